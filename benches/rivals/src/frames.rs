//! Whole frames, drawn call by call by overblend, Blend2D and pixman.

use crate::{
    backends::{BACKENDS, BLEND2D},
    cases::{BYTES, SRGB},
    contenders::{blend2d, pixman},
    scenes::{Draw, Kind, Painter, SIZE, Scene, Setter, What},
    support::pixels::{linear, srgb},
    timing::{medians, time},
};
use anyhow::{Result, ensure};
use overblend::{
    Alpha, Backend, Blender, Error, Format, Image, ImageMut, Layer, Layout, Mask, MaskLayout, Op,
};
use std::path::Path;

pub const COLUMNS: [&str; 7] =
    [BACKENDS[0], BACKENDS[1], BACKENDS[2], BLEND2D[0], BLEND2D[1], BLEND2D[2], "pixman"];
const PIXMAN: usize = COLUMNS.len() - 1;

pub struct Frame {
    pub name: &'static str,
    pub draws: usize,
    /// By [`COLUMNS`].
    pub milliseconds: [Option<f64>; COLUMNS.len()],
}

impl Frame {
    /// Of one of [`BACKENDS`], to the faster rival.
    pub fn ratio(&self, backend: usize) -> Option<f64> {
        let rivals = [self.milliseconds[BACKENDS.len() + backend], self.milliseconds[PIXMAN]];
        Some(rivals.into_iter().flatten().reduce(f64::min)? / self.milliseconds[backend]?)
    }
}

fn draw(scene: &Scene, frame: &mut ImageMut<'_>) -> Result<(), Error> {
    let blender =
        Blender::new(Op::SrcOver, frame.format(), frame.format()).with_backend(frame.backend());
    for draws in scene.draws.chunk_by(|a, b| a.color == b.color) {
        let paint = blender.paint(draws[0].color);
        for &Draw { what, color, area: [x, y, width, height] } in draws {
            let (span, at) = (4 * x as usize..4 * (x + width) as usize, (x as i32, y as i32));
            match what {
                What::Rectangle => frame
                    .composite(Op::SrcOver, Layer::rectangle(color, width, height).at(at.0, at.1)),
                What::Run(coverage) => paint.run(&mut frame.row_mut(y)?[span], coverage),
                What::Covered(index, [left, row]) => {
                    let bitmap = &scene.bitmaps[index];
                    let coverage = &bitmap.bytes[row as usize * bitmap.stride + left as usize..]
                        [..width as usize];
                    paint.covered(&mut frame.row_mut(y)?[span], coverage)
                }
                What::Bitmap(index) if scene.bitmaps[index].kind == Kind::Image => {
                    let image =
                        Image::new(&scene.bitmaps[index].bytes, width, height, frame.format())?;
                    frame.composite(Op::SrcOver, Layer::image(image).at(at.0, at.1))
                }
                What::Bitmap(index) => {
                    let bitmap = &scene.bitmaps[index];
                    let layout =
                        if bitmap.kind == Kind::Gray { MaskLayout::A8 } else { MaskLayout::Bgra8 };
                    let mask =
                        Mask::with_stride(&bitmap.bytes, width, height, bitmap.stride, layout)?;
                    frame.composite(Op::SrcOver, Layer::solid(color).mask(mask).at(at.0, at.1))
                }
            }?;
        }
    }
    Ok(())
}

/// Against a `format` with a curve, only pixman races, and blends the stored values.
fn race(name: &'static str, scene: &Scene, format: Format) -> Result<Frame> {
    let paper = vec![0xffe8_ecf0_u32; (SIZE.0 * SIZE.1) as usize];
    let pixels = paper.clone().leak().as_mut_ptr();
    // SAFETY: the pixels are leaked, and one borrow ends before anything else uses them.
    let borrow =
        move || unsafe { std::slice::from_raw_parts_mut(pixels, (SIZE.0 * SIZE.1) as usize) };
    let ours = |name: &str| -> Option<Painter<'_>> {
        let backend: Backend = name.parse().ok()?;
        Some(Box::new(move || {
            let frame = ImageMut::new(borrow(), SIZE.0, SIZE.1, format).expect("the size is right");
            draw(scene, &mut frame.with_backend(backend)).expect("the scene is valid");
        }))
    };
    let blend2d = |backend| blend2d::painter(scene, pixels, backend).filter(|_| format == BYTES);
    let mut painters = [
        ours(BACKENDS[0]),
        ours(BACKENDS[1]),
        ours(BACKENDS[2]),
        blend2d(0),
        blend2d(1),
        blend2d(2),
        Some(pixman::painter(scene, pixels)),
    ];
    let mut turn = |i: usize| {
        borrow().copy_from_slice(&paper);
        painters[i].as_mut().map(time)
    };

    turn(PIXMAN);
    let expected: Vec<u8> = bytemuck::cast_slice(borrow()).to_vec();
    let mut present = [false; COLUMNS.len()];
    for i in 0..COLUMNS.len() {
        present[i] = turn(i).is_some();
        let worst = expected
            .iter()
            .zip(bytemuck::cast_slice::<_, u8>(borrow()))
            .map(|(a, b)| a.abs_diff(*b))
            .max();
        ensure!(
            !present[i] || format != BYTES || worst <= Some(6),
            "{} is {worst:?} off pixman in {name}",
            COLUMNS[i]
        );
    }
    let racers: Vec<_> = (0..COLUMNS.len()).filter(|&i| present[i]).collect();
    let seconds = medians(racers.len(), 25, |i| turn(racers[i]).unwrap_or_default());
    let mut milliseconds = [None; COLUMNS.len()];
    for (&i, seconds) in racers.iter().zip(seconds) {
        milliseconds[i] = Some(1e3 * seconds);
    }
    Ok(Frame { name, draws: scene.draws.len(), milliseconds })
}

pub fn run(filter: &str) -> Result<Vec<Frame>> {
    type Make = fn(Setter) -> Scene;
    let frames: [(&str, Make, Format, f64); 6] = [
        ("a page of text", |setter| setter.page(false), BYTES, 1.5),
        ("a page of LCD text", |setter| setter.page(true), BYTES, 1.5),
        ("the spans of vector shapes", Setter::shapes, BYTES, 1.5),
        ("a desktop", Setter::desktop, BYTES, 1.5),
        (
            "the page in linear light, against pixman's naive one",
            |setter| setter.page(false),
            SRGB,
            1.0,
        ),
        ("the LCD page likewise", |setter| setter.page(true), SRGB, 1.0),
    ];
    let is_wanted =
        |name: &str| filter.split('|').any(|wanted| format!("Frames: {name}").contains(wanted));
    let one = |(name, make, format, goal): (&'static str, Make, Format, f64)| {
        let frame = race(name, &make(Setter::new()?), format)?;
        println!(
            "{name}: {:.2?}, avx2 {:.2?}, sse4.1 {:.2?}, goal {goal} ({} draws, {:.2?} ms)",
            frame.ratio(0),
            frame.ratio(1),
            frame.ratio(2),
            frame.draws,
            frame.milliseconds
        );
        Ok(frame)
    };
    frames.into_iter().filter(|(name, ..)| is_wanted(name)).map(one).collect()
}

/// Grey text above LCD text, naive on the left and in linear light on the right.
pub fn save_sample(path: &Path) -> Result<()> {
    const PANEL: [u32; 2] = [400, 186];
    let mut pixels = vec![0u8; (16 * PANEL[0] * PANEL[1]) as usize];
    for (column, row) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let (mut setter, [left, top]) = (Setter::new()?, [column * PANEL[0], row * PANEL[1]]);
        let colors = [
            ([255; 4], [0, 0, 0, 255]),
            ([0, 0, 0, 255], [255; 4]),
            ([0, 170, 60, 255], [255, 40, 40, 255]),
        ];
        for ((paper, ink), top) in colors.into_iter().zip((top..).step_by(62)) {
            setter.rectangle(paper, [left, top, PANEL[0], 62]);
            setter.text(ink, 14, row == 1, [left + 6, top + 3, PANEL[0] - 12, 58]);
        }
        let format = [linear, srgb][column as usize](Layout::Rgba8, Alpha::Opaque);
        draw(&setter.scene, &mut ImageMut::new(&mut pixels, 2 * PANEL[0], 2 * PANEL[1], format)?)?;
    }
    Ok(image::save_buffer(path, &pixels, 2 * PANEL[0], 2 * PANEL[1], image::ColorType::Rgba8)?)
}
