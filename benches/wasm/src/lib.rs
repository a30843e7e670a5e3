//! Races overblend, plain loops and tiny-skia in WebAssembly. Start it with the `run` script.

#[allow(dead_code, reason = "the tests use more of it")]
#[path = "../../../tests/support/dice.rs"]
mod dice;
mod plain;

use bytemuck::{cast_slice, cast_slice_mut};
use dice::Dice;
use overblend::{Alpha, Blender, Error, Format, ImageMut, Layout, Op, Transfer};
use plain::{JOBS, Job};
use std::array::from_fn;
use tiny_skia::{BlendMode, PixmapMut, PixmapPaint, PixmapRef, Transform};

const WIDTH: usize = 256;
const HEIGHT: usize = 32;
const SIZE: (u32, u32) = (WIDTH as u32, HEIGHT as u32);
const ROUNDS: usize = 41;
const DRAWS: usize = 8;

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn milliseconds() -> f64;
    safe fn print(text: *const u8, len: usize);
}

type Draw<'a> = Box<dyn Fn(&mut [u32]) + 'a>;

fn pixels(dice: &mut Dice, format: Format) -> Result<Vec<u32>, Error> {
    let straight: Vec<_> = (0..WIDTH * HEIGHT).map(|_| dice.word()).collect();
    let mut stored = vec![0; WIDTH * HEIGHT * format.bytes_per_pixel() / 4];
    let from = Format::new(Layout::Rgba8, Alpha::Straight, Transfer::Linear);
    Blender::new(Op::Src, format, from).row(&mut stored, &straight).map(|()| stored)
}

fn ours(job: &Job, dst: &mut [u32], src: &[u32], mask: &[u8]) -> Result<(), Error> {
    ImageMut::new(dst, SIZE.0, SIZE.1, job.dst)?.composite(job.op, job.layer(SIZE, src, mask)?)
}

fn tiny_skia<'a>(job: &'a Job, src: &'a [u32], mask: &[u8]) -> Option<Draw<'a>> {
    let blend_mode = match job.op {
        _ if job.dst != job.src || job.dst.alpha() == Alpha::Straight => return None,
        Op::Multiply => BlendMode::Multiply,
        Op::Screen => BlendMode::Screen,
        Op::Plus => BlendMode::Plus,
        Op::DstIn => BlendMode::DestinationIn,
        _ => BlendMode::SourceOver,
    };
    let size = tiny_skia::IntSize::from_wh(SIZE.0, SIZE.1)?;
    let mask = tiny_skia::Mask::from_vec(mask.to_vec(), size).filter(|_| job.has_mask);
    let src = PixmapRef::from_bytes(cast_slice(src), SIZE.0, SIZE.1)?;
    Some(Box::new(move |dst| {
        let mut dst =
            PixmapMut::from_bytes(cast_slice_mut(dst), SIZE.0, SIZE.1).expect("the size is right");
        let Some([r, g, b, a]) = job.color else {
            let paint = PixmapPaint { opacity: job.opacity, blend_mode, ..Default::default() };
            return dst.draw_pixmap(0, 0, src, &paint, Transform::identity(), mask.as_ref());
        };
        let mut paint = tiny_skia::Paint { anti_alias: false, ..Default::default() };
        paint.set_color_rgba8(r, g, b, a);
        dst.fill_rect(
            size.to_int_rect(0, 0).to_rect(),
            &paint,
            Transform::identity(),
            mask.as_ref(),
        );
    }))
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// A row of the table.
fn race(job: &Job) -> Result<String, Error> {
    let dice = &mut Dice::seeded(1);
    let (backdrop, src) = (&pixels(dice, job.dst)?, &pixels(dice, job.src)?);
    let mask = &(0..WIDTH * HEIGHT).map(|_| dice.byte()).collect::<Vec<_>>();
    let plain = |i: usize| -> Option<Draw<'_>> {
        let row = *job.loops.get(i)?;
        Some(Box::new(move |dst| plain::draw(row, SIZE, dst, src, mask)))
    };
    let own: Draw<'_> = Box::new(|dst| ours(job, dst, src, mask).expect("the job is valid"));
    let mut expected = backdrop.clone();
    own(&mut expected);
    let contenders = [Some(own), plain(0), plain(1), tiny_skia(job, src, mask)];

    let mut copies = vec![backdrop.clone(); DRAWS];
    let mut turn = |draw: &Draw<'_>| {
        copies.iter_mut().for_each(|copy| copy.copy_from_slice(backdrop));
        let start = milliseconds();
        copies.iter_mut().for_each(|copy| draw(copy));
        let time = milliseconds() - start;
        assert!(plain::distance(job.dst, &copies[0], &expected) <= 3, "another picture");
        (DRAWS * WIDTH * HEIGHT) as f64 / time / 1e3
    };
    let rounds: Vec<[Option<f64>; 4]> =
        (0..ROUNDS).map(|_| from_fn(|i| contenders[i].as_ref().map(&mut turn))).collect();
    // A shared machine changes its pace, so ratios are taken within each round.
    let ratio = |i: usize| {
        Some(median(rounds.iter().map(|round| Some(round[0]? / round[i]?)).collect::<Option<_>>()?))
    };
    let cell = |ratio: Option<f64>| ratio.map(|ratio| format!("{ratio:.2}×")).unwrap_or_default();
    let speed = median(rounds.iter().filter_map(|round| round[0]).collect());
    let plain = [ratio(1), ratio(2)].into_iter().flatten().reduce(f64::min);
    Ok(format!("| {} | {speed:.0} | {} | {} |", job.name, cell(plain), cell(ratio(3))))
}

#[unsafe(no_mangle)]
extern "C" fn run() {
    let header = "| job | Mpx/s | against the better plain loop | against tiny-skia |\n| --- | --- | --- | --- |";
    for line in [header.into()]
        .into_iter()
        .chain(JOBS.iter().map(|job| race(job).expect("the job is valid")))
    {
        print(line.as_ptr(), line.len());
    }
}
