//! Draws jobs between marks, for `benches/count.py`. Start it with the `run` script.

#[path = "../../rivals/src/cases/names.rs"]
mod names;
#[cfg(feature = "pixman")]
mod pixman;
#[path = "../../../tests/support/mod.rs"]
mod support;

use names::Named;
use overblend::{Alpha, Blender, Error, Format, Image, ImageMut, Layer, Layout, Mask, Op};
use std::{env, hint::black_box, sync::LazyLock};
use support::{dice::Dice, pixels::mask_row_size};

/// That of every buffer. Rectangles are narrower, so that their rows are not packed.
const CANVAS: (u32, u32) = (272, 16);
const SIZES: [(u32, u32); 2] = [(256, 16), (10, 14)];
const RANDOM_JOBS: usize = 100;

struct Buffers {
    dst: Vec<u8>,
    src: Vec<u8>,
    mask: Vec<u8>,
}

impl Buffers {
    /// Any colour at any alpha, and any weights.
    fn new(job: &Named) -> Result<Self, Error> {
        const LEN: usize = (CANVAS.0 * CANVAS.1) as usize;
        // QEMU logs every block, so this is not made anew for each job.
        static NOISE: LazyLock<Vec<u8>> = LazyLock::new(|| {
            let mut dice = Dice::seeded(1);
            (0..3 * 4 * LEN).map(|_| dice.byte()).collect()
        });
        let noise = |part: usize| &NOISE[part * 4 * LEN..][..4 * LEN];
        let pixels = |format: Format, part| {
            let mut stored = vec![0; LEN * format.bytes_per_pixel()];
            let straight = Format::new(Layout::Rgba8, Alpha::Straight, format.transfer());
            Blender::new(Op::Src, format, straight).row(&mut stored, noise(part))?;
            Ok::<_, Error>(stored)
        };
        Ok(Self { dst: pixels(job.dst, 0)?, src: pixels(job.src, 1)?, mask: noise(2).to_vec() })
    }
}

#[unsafe(no_mangle)]
#[inline(never)]
extern "C" fn mark() {
    black_box(());
}

/// The first draw lets a library remember what it likes.
fn count(label: [&str; 3], (width, height): (u32, u32), draw: &mut dyn FnMut()) {
    println!("{} at {width}×{height}\t{}\t{}\t{}", label[0], label[1], label[2], width * height);
    for draws in [1, 1, 2] {
        (0..black_box(draws)).for_each(|_| draw());
        mark();
    }
}

fn ours(label: [&str; 2], job: &Named, (width, height): (u32, u32)) -> Result<(), Error> {
    let Buffers { mut dst, src, mask } = Buffers::new(job)?;
    let mut frame = ImageMut::new(&mut dst, CANVAS.0, CANVAS.1, job.dst)?;
    let image = Image::new(&src, CANVAS.0, CANVAS.1, job.src)?;
    let view = |layout| {
        Mask::with_stride(
            &mask,
            CANVAS.0,
            CANVAS.1,
            mask_row_size(layout, CANVAS.0 as usize),
            layout,
        )
    };
    let mask = job.mask.map(view).transpose()?;
    let mut draw = || {
        let layer = match job.color {
            Some(color) => Layer::rectangle(color, width, height),
            None => Layer::image(image.sub_image(0, 0, width, height)?),
        };
        let layer = match mask {
            Some(mask) => layer.mask(mask.sub_mask(0, 0, width, height)?),
            None => layer,
        };
        frame.composite(job.op, layer.opacity(job.opacity))
    };
    count([label[0], label[1], "overblend"], (width, height), &mut || {
        draw().expect("the job is valid")
    });
    Ok(())
}

/// Takes the names of jobs. With none it draws pixman's list, and random jobs from `SEED`.
fn main() -> Result<(), Error> {
    let named: Vec<String> = env::args().skip(1).collect();
    let mut dice = Dice::seeded(env::var("SEED").map_or(0, |seed| seed.parse().expect("a number")));
    let groups = match named.is_empty() {
        true => vec![
            (
                "pixman's list",
                names::LIST.split_whitespace().map(String::from).collect(),
                &SIZES[..],
            ),
            ("Random jobs", (0..RANDOM_JOBS).map(|_| names::any(&mut dice)).collect(), &SIZES),
        ],
        false => vec![("Jobs", named, &SIZES[..1])],
    };
    for (group, jobs, sizes) in groups {
        for (&size, name) in sizes.iter().flat_map(|size| jobs.iter().map(move |name| (size, name)))
        {
            let job = names::parse(name);
            ours([group, name], &job, size)?;
            #[cfg(feature = "pixman")]
            pixman::draw([group, name], &job, size)?;
        }
    }
    Ok(())
}
