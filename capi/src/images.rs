//! The functions on whole images.

use crate::{
    enums::look_up,
    memory::referent,
    status::{Failure, Status, guard},
    types::{Color, Format, Image, Options},
};
use overblend::{Expr, ImageMut, Layer, Op};
use std::ptr::NonNull;

/// Draws `src` on `dst` with an `OverblendOp`. `options` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn overblend_composite(
    dst: *const Image,
    op: u32,
    src: *const Image,
    options: *const Options,
) -> Status {
    // SAFETY: the caller keeps the header's rules, and only the destination is written.
    guard(|| unsafe {
        let (mut dst, memory) = Image::destination(dst)?;
        let layer = Options::apply(options, Layer::image(Image::source(src, memory)?), memory)?;
        Ok(dst.composite(look_up("operator", op, Op::ALL)?, layer)?)
    })
}

/// Draws a colour on `dst` with an `OverblendOp`: through the mask or coverage in `options`, or
/// else all over. `options` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn overblend_fill(
    dst: *const Image,
    op: u32,
    color: Color,
    options: *const Options,
) -> Status {
    // SAFETY: as in `overblend_composite`.
    guard(|| unsafe {
        let (mut dst, memory) = Image::destination(dst)?;
        let layer = Options::apply(options, Layer::solid(color), memory)?;
        Ok(dst.composite(look_up("operator", op, Op::ALL)?, layer)?)
    })
}

/// Overwrites `dst` with `src`, which has the same size, converted to its format.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn overblend_convert(dst: *const Image, src: *const Image) -> Status {
    // SAFETY: as in `overblend_composite`.
    guard(|| unsafe {
        let (mut dst, memory) = Image::destination(dst)?;
        Ok(dst.convert_from(Image::source(src, memory)?)?)
    })
}

/// Converts the pixels of `image` to `format`, whose pixels have the same size, and sets its
/// format to that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn overblend_convert_in_place(image: *mut Image, format: Format) -> Status {
    // SAFETY: as in `overblend_composite`. The struct is known not to be null when it is set.
    guard(|| unsafe {
        Image::destination(image)?.0.convert_in_place(format.check()?)?;
        (*image).format = format;
        Ok(())
    })
}

/// Applies an `OverblendUnary` to `image` in linear light. `factor` is finite and not negative.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn overblend_unary(image: *const Image, unary: u32, factor: f32) -> Status {
    // SAFETY: as in `overblend_composite`.
    guard(|| unsafe {
        let all: [fn(&mut ImageMut<'_>, f32) -> _; 3] = [
            |image, factor| image.darken(factor),
            |image, factor| image.dissolve(factor),
            |image, factor| image.opaque(factor),
        ];
        let apply = look_up("unary operator", unary, &all)?;
        Ok(apply(&mut Image::destination(image)?.0, factor)?)
    })
}

/// Overwrites `dst` with SVG's `k[0]·a·b + k[1]·a + k[2]·b + k[3]`, clamped. `k` has four finite
/// numbers. The images lie at (0, 0), and are transparent outside.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn overblend_arithmetic(
    dst: *const Image,
    a: *const Image,
    b: *const Image,
    k: *const f32,
) -> Status {
    // SAFETY: as in `overblend_composite`.
    guard(|| unsafe {
        let ((mut dst, memory), &k) =
            (Image::destination(dst)?, referent("list of constants", k.cast::<[f32; 4]>())?);
        Ok(dst.render(
            &Expr::from(Image::source(a, memory)?).arithmetic(Image::source(b, memory)?, k),
        )?)
    })
}

/// Sets `tile` to a rectangle of `image`. Threads may draw on tiles that share no pixel.
///
/// To dither on it or use the screen door, give `x` and `y` to the layer as `tile_x` and `tile_y`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn overblend_tile(
    image: *const Image,
    x: u32,
    y: u32,
    width: u32,
    height: u32,
    tile: *mut Image,
) -> Status {
    // SAFETY: the caller vouches for both structs, and no pixel is touched.
    guard(|| unsafe {
        let (mut view, memory) = Image::destination(image)?;
        let size = view.sub_image(x, y, width, height)?.format().bytes_per_pixel();
        let whole = *image;
        let offset = whole.stride.wrapping_mul(y as usize).wrapping_add(x as usize * size);
        let len = if width == 0 || height == 0 {
            0
        } else {
            memory.stride * (height as usize - 1) + width as usize * size
        };
        let tile = NonNull::new(tile).ok_or_else(|| Failure::null("place for the tile"))?;
        tile.write(Image {
            pixels: whole.pixels.wrapping_byte_add(offset),
            size: len,
            width,
            height,
            ..whole
        });
        Ok(())
    })
}

/// Overwrites `dst` with `from` at `t` = 0, turning into `to` at `t` = 1. All have one size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn overblend_cross_dissolve(
    dst: *const Image,
    from: *const Image,
    to: *const Image,
    t: f32,
) -> Status {
    // SAFETY: as in `overblend_composite`.
    guard(|| unsafe {
        let (mut dst, memory) = Image::destination(dst)?;
        Ok(dst.cross_dissolve(Image::source(from, memory)?, Image::source(to, memory)?, t)?)
    })
}
