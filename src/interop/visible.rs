//! Over as the `image` crate draws it: pixels under a clear source keep their bytes, even those
//! that a draw would normalize.

use crate::{Error, Image, ImageMut, Layer, Layout, Mask, Op};
use arrayvec::ArrayVec;
use wide::u8x16;

/// The pixels with alpha that are drawn at a time.
pub(super) const TILE: usize = 4096;

/// Up to this many clear pixels in a tile, saving what lies under them costs less than coverage.
const FEW: usize = 64;

/// A source with alpha is at most a tile.
pub(super) fn draw(mut dst: ImageMut<'_>, src: Image<'_>) {
    let drawn = match src.format().layout() {
        Layout::Rgba8 => draw_visible::<4, 1>(&mut dst, src),
        Layout::Rgba16 => draw_visible::<8, 2>(&mut dst, src),
        Layout::RgbaF32 => draw_visible::<16, 4>(&mut dst, src),
        Layout::GrayAlpha8 => draw_visible::<2, 1>(&mut dst, src),
        Layout::GrayAlpha16 => draw_visible::<4, 2>(&mut dst, src),
        Layout::GrayAlphaF32 => draw_visible::<8, 4>(&mut dst, src),
        _ if src.format() == dst.format() => dst.composite(Op::Src, src.into()),
        _ => dst.composite(Op::SrcOver, src.into()),
    };
    debug_assert!(drawn.is_ok(), "the layer is valid");
}

/// For pixels of `SIZE` bytes, whose last `ALPHA` bytes are alpha.
fn draw_visible<const SIZE: usize, const ALPHA: usize>(
    dst: &mut ImageMut<'_>,
    src: Image<'_>,
) -> Result<(), Error> {
    let (width, height) = src.size();
    let Some(clear) = few_clear::<SIZE, ALPHA>(src) else {
        let mut visible = [0; TILE];
        for (y, visible) in (0..height).zip(visible.chunks_exact_mut(width as usize)) {
            for (pixel, visible) in src.rows.row(y as usize).as_chunks().0.iter().zip(visible) {
                *visible = if is_clear::<SIZE, ALPHA>(pixel) { 0 } else { u8::MAX };
            }
        }
        let coverage = Mask::a8(&visible, width, height)?;
        return dst.composite(Op::SrcOver, Layer::image(src).coverage(coverage));
    };
    let saved: ArrayVec<_, FEW> =
        clear.iter().map(|&(x, y)| dst.pixels.shared().read(x, y)).collect();
    dst.composite(Op::SrcOver, src.into())?;
    for ((x, y), pixel) in clear.into_iter().zip(saved) {
        let rows = dst.pixels.rows();
        rows.write(x, y, &pixel.to_le_bytes()[..rows.pixel_size()]);
    }
    Ok(())
}

/// Where the clear pixels are, if they are few.
fn few_clear<const SIZE: usize, const ALPHA: usize>(
    src: Image<'_>,
) -> Option<ArrayVec<(usize, usize), FEW>> {
    const BLOCK: usize = 128;
    let others = u8x16::from_array(core::array::from_fn(|i| u8::from(i % SIZE != SIZE - 1)));
    let mut clear = ArrayVec::new();
    for y in 0..src.rows.height() {
        let mut look = |first: usize, bytes: &[u8]| {
            let pixels = (first..).zip(bytes.as_chunks().0);
            let mut found = pixels.filter(|(_, pixel)| is_clear::<SIZE, ALPHA>(pixel));
            found.try_for_each(|(x, _)| clear.try_push((x, y)).ok())
        };
        let (blocks, rest) = src.rows.row(y).as_chunks::<BLOCK>();
        for (i, block) in blocks.iter().enumerate() {
            // The last bytes of the pixels rule most blocks out.
            let least =
                block.as_chunks().0.iter().fold(u8x16::MAX, |a, &b| a.min(u8x16::from_array(b)));
            if (least | others).simd_eq(u8x16::ZERO).any() {
                look(i * BLOCK / SIZE, block)?;
            }
        }
        look(blocks.len() * BLOCK / SIZE, rest)?;
    }
    Some(clear)
}

#[inline]
fn is_clear<const SIZE: usize, const ALPHA: usize>(pixel: &[u8; SIZE]) -> bool {
    // Whole words vectorise better than single bytes do.
    let mut last = [0; 4];
    last[4 - SIZE.min(4)..].copy_from_slice(&pixel[SIZE.saturating_sub(4)..]);
    u32::from_le_bytes(last) >> (32 - 8 * ALPHA) == 0
}
