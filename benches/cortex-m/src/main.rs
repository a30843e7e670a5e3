//! Draws jobs between marks, for `benches/count.py`. Start it with the `run` script.

#![no_std]
#![no_main]

#[allow(dead_code, reason = "the tests use more of it")]
#[path = "../../../tests/support/dice.rs"]
mod dice;
#[path = "../../wasm/src/plain.rs"]
mod plain;

use core::{array::from_fn, hint::black_box, iter::zip};
use cortex_m_semihosting::{debug, hprintln};
use dice::Dice;
use overblend::{planned::Kernel, *};
use plain::{JOBS, Job};

const WIDTH: usize = 128;
const HEIGHT: usize = 8;
const LEN: usize = WIDTH * HEIGHT;
const SIZE: (u32, u32) = (WIDTH as u32, HEIGHT as u32);

const fn kernel(job: &Job) -> Kernel {
    let kernel = match job.color {
        Some(_) => Kernel::color(job.op, job.dst),
        None => Kernel::image(job.op, job.dst, job.src),
    };
    let kernel = if job.has_mask { kernel.mask(MaskLayout::A8) } else { kernel };
    if job.opacity < 1.0 { kernel.opacity() } else { kernel }
}

static KERNELS: [Kernel; JOBS.len()] = {
    let (mut kernels, mut i) = ([kernel(&JOBS[0]); _], 0);
    while i < kernels.len() {
        (kernels[i], i) = (kernel(&JOBS[i]), i + 1);
    }
    kernels
};

#[unsafe(no_mangle)]
#[inline(never)]
extern "C" fn mark() {
    black_box(());
}

/// Any colour at any alpha.
fn pixels(dice: &mut Dice, format: Format) -> [u32; LEN] {
    from_fn(|_| {
        let [r, g, b, a] = dice.word().to_le_bytes();
        let gain = if format.alpha() == Alpha::Premultiplied { a } else { 255 };
        let [r, g, b] = [r, g, b].map(|c| (u16::from(c) * u16::from(gain) / 255) as u8);
        u32::from_le_bytes([r, g, b, a])
    })
}

fn count(job: &Job, contender: &str, backdrop: &[u32], draw: &dyn Fn(&mut [u32])) -> [u32; LEN] {
    hprintln!("Cortex-M4\t{}\t{}\t{}", job.name, contender, LEN);
    let mut copies = [[0; LEN]; 4];
    copies.iter_mut().for_each(|copy| copy[..backdrop.len()].copy_from_slice(backdrop));
    for range in [0..1, 1..2, 2..4] {
        copies[black_box(range)].iter_mut().for_each(|copy| draw(&mut copy[..backdrop.len()]));
        mark();
    }
    copies[0]
}

fn ours(
    job: &Job,
    kernel: &Kernel,
    dst: &mut [u32],
    src: &[u32],
    mask: &[u8],
) -> Result<(), Error> {
    kernel.draw(&mut ImageMut::new(dst, SIZE.0, SIZE.1, job.dst)?, job.layer(SIZE, src, mask)?)
}

#[cortex_m_rt::entry]
fn main() -> ! {
    for (job, kernel) in zip(&JOBS, &KERNELS) {
        let dice = &mut Dice::seeded(1);
        let (backdrop, src) = (pixels(dice, job.dst), pixels(dice, job.src));
        let backdrop = &backdrop[..LEN * job.dst.bytes_per_pixel() / 4];
        let mask: [u8; LEN] = from_fn(|_| dice.byte());
        let expected = count(job, "overblend", backdrop, &|dst| {
            assert!(ours(job, kernel, dst, &src, &mask).is_ok())
        });
        for (&row, name) in zip(job.loops, ["by channel", "by pairs"]) {
            let drawn = count(job, name, backdrop, &|dst| plain::draw(row, SIZE, dst, &src, &mask));
            assert!(plain::distance(job.dst, &drawn, &expected) <= 3);
        }
    }
    stop(debug::EXIT_SUCCESS)
}

fn stop(status: debug::ExitStatus) -> ! {
    debug::exit(status);
    loop {
        cortex_m::asm::wfi();
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    stop(debug::EXIT_FAILURE)
}
