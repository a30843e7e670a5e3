//! Draws a glyph and a sprite on a 565 panel, checks them, and prints the bytes of stack that took.
//!
//! `cargo run --release` runs it in QEMU.

#![no_std]
#![no_main]

use core::hint::black_box;
use cortex_m_semihosting::{debug, hio};
use overblend::{planned::Kernel, *};

const PANEL: Format = Format::new(Layout::Rgb565, Alpha::Opaque, Transfer::Linear);
const ART: Format = Format::new(Layout::Bgra8, Alpha::Premultiplied, Transfer::Linear);

const TEXT: Kernel = Kernel::color(Op::SrcOver, PANEL).mask(MaskLayout::A8);
const SPRITE: Kernel = Kernel::image(Op::SrcOver, PANEL, ART);

#[inline(never)]
fn draw(pixels: &mut [u16], glyph: &[u8], sprite: &[u32]) -> Result<(), Error> {
    if cfg!(feature = "blank") {
        return black_box(Ok(()));
    }
    let mut frame = ImageMut::new(pixels, 16, 16, PANEL)?;
    TEXT.draw(&mut frame, Layer::solid(Color::WHITE).mask(Mask::a8(glyph, 8, 8)?))?;
    SPRITE.draw(&mut frame, Layer::image(Image::new(sprite, 8, 8, ART)?).at(12, 12))
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let (mut pixels, glyph, sprite) = ([0; 16 * 16], [128; 64], [0x8080_0000; 64]);
    let drawn = draw(&mut pixels, black_box(&glyph), black_box(&sprite));
    let is_right = drawn.is_ok() && [pixels[0], pixels[8], pixels[255]] == [0x8410, 0, 0x8000];
    let stack = stack_used(cortex_m::register::msp::read());
    let digits = [1000, 100, 10, 1].map(|place| b'0' + (stack / place % 10) as u8);
    let is_said = hio::hstdout().and_then(|mut out| out.write_all(&digits)).is_ok();
    stop(is_right && is_said)
}

/// How far below `top` the stack has lost the paint that it got at reset.
fn stack_used(top: u32) -> u32 {
    // SAFETY: these words are RAM that nothing else has, and all have been written.
    let is_painted =
        |&address: &u32| unsafe { (address as *const u32).read_volatile() } == 0xcccc_cccc;
    top - (cortex_m_rt::heap_start() as u32..top)
        .step_by(4)
        .find(|address| !is_painted(address))
        .unwrap_or(top)
}

fn stop(is_well: bool) -> ! {
    debug::exit(if is_well { debug::EXIT_SUCCESS } else { debug::EXIT_FAILURE });
    loop {
        cortex_m::asm::wfi();
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    stop(false)
}
