//! Whole pictures of the `image` crate, and drawing one over another.

use super::ImagePixel;
use crate::{Image, ImageMut, Op, Transfer, view::Rect};
use core::ops::{Deref, DerefMut};
use image::{DynamicImage, GenericImageView, ImageBuffer, imageops::replace};

/// The left, top, width and height of a rectangle inside a picture.
pub(super) type Part = [u32; 4];

pub(super) mod sealed {
    use super::{Image, ImageMut, Part};

    pub trait Read {
        fn size(&self) -> (u32, u32);

        /// Lends a view of the values as they are stored.
        fn read(&self, part: Part, body: &mut dyn FnMut(Image<'_>));
    }

    pub trait Write: Read {
        fn write(&mut self, part: Part, body: &mut dyn FnMut(ImageMut<'_>));
    }
}

/// What [`overlay`] takes: an [`ImageBuffer`] of [`ImagePixel`]s, or a [`DynamicImage`].
pub trait Picture: sealed::Read {}

/// A [`Picture`] that can be drawn on.
pub trait PictureMut: sealed::Write {}

impl<T: sealed::Read> Picture for T {}
impl<T: sealed::Write> PictureMut for T {}

impl<P: ImagePixel, C: Deref<Target = [P::Subpixel]>> sealed::Read for ImageBuffer<P, C> {
    fn size(&self) -> (u32, u32) {
        self.dimensions()
    }

    fn read(&self, [x, y, width, height]: Part, body: &mut dyn FnMut(Image<'_>)) {
        let whole = Image::from_buffer(self, Transfer::Linear);
        whole.and_then(|whole| whole.sub_image(x, y, width, height)).into_iter().for_each(body);
    }
}

impl<P: ImagePixel, C: DerefMut<Target = [P::Subpixel]>> sealed::Write for ImageBuffer<P, C> {
    fn write(&mut self, [x, y, width, height]: Part, body: &mut dyn FnMut(ImageMut<'_>)) {
        if let Ok(mut whole) = ImageMut::from_buffer(self, Transfer::Linear) {
            whole.sub_image(x, y, width, height).into_iter().for_each(body);
        }
    }
}

/// Evaluates `$body` with the buffer of a dynamic image, or `$other` if its pixels have no layout.
macro_rules! with_buffer {
    ($image:expr, |$buffer:ident| $body:expr, $other:expr) => {
        match $image {
            DynamicImage::ImageRgba8($buffer) => $body,
            DynamicImage::ImageRgba16($buffer) => $body,
            DynamicImage::ImageRgba32F($buffer) => $body,
            DynamicImage::ImageRgb8($buffer) => $body,
            DynamicImage::ImageRgb16($buffer) => $body,
            DynamicImage::ImageRgb32F($buffer) => $body,
            DynamicImage::ImageLumaA8($buffer) => $body,
            DynamicImage::ImageLumaA16($buffer) => $body,
            DynamicImage::ImageLuma8($buffer) => $body,
            DynamicImage::ImageLuma16($buffer) => $body,
            _ => $other,
        }
    };
}

impl sealed::Read for DynamicImage {
    fn size(&self) -> (u32, u32) {
        self.dimensions()
    }

    fn read(&self, part @ [x, y, width, height]: Part, body: &mut dyn FnMut(Image<'_>)) {
        with_buffer!(self, |buffer| buffer.read(part, body), {
            self.crop_imm(x, y, width, height).to_rgba32f().read([0, 0, width, height], body);
        });
    }
}

impl sealed::Write for DynamicImage {
    fn write(&mut self, part @ [x, y, width, height]: Part, body: &mut dyn FnMut(ImageMut<'_>)) {
        with_buffer!(self, |buffer| buffer.write(part, body), {
            let mut copy = self.crop_imm(x, y, width, height).to_rgba32f();
            copy.write([0, 0, width, height], body);
            replace(self, &Self::from(copy), x.into(), y.into());
        });
    }
}

/// The parts of a bottom and a top picture that meet when the top one is at (`x`, `y`).
pub(super) fn meeting(bottom: (u32, u32), top: (u32, u32), x: i64, y: i64) -> Option<[Part; 2]> {
    let [x, y] = [x, y].map(|offset| offset.clamp(-(1 << 40), 1 << 40));
    let Rect { left, top, right, bottom } =
        Rect::new(x, y, top).overlap(Rect::new(0, 0, bottom))?;
    let part = |x, y| [left - x, top - y, right - left, bottom - top].map(|n: i64| n as u32);
    Some([part(0, 0), part(x, y)])
}

/// Draws `top` over `bottom` at (`x`, `y`), for any two pixel types.
///
/// Like `image::imageops::overlay` it blends values as they are stored. It differs in rounding to
/// the nearest code, and in clearing the colour of fully transparent results. To replace that
/// function in existing code, use [`imageops::overlay`](crate::imageops::overlay). For linear
/// light, see [`Image::from_buffer`].
///
/// ```
/// use image::{Rgb, RgbImage, Rgba, RgbaImage};
///
/// let mut canvas = RgbImage::from_pixel(8, 8, Rgb([255; 3]));
/// let top = RgbaImage::from_pixel(4, 4, Rgba([10, 20, 30, 77]));
/// overblend::overlay(&mut canvas, &top, -2, 6);
/// assert_eq!(canvas[(1, 7)], Rgb([181, 184, 187]));
/// ```
pub fn overlay<B: PictureMut, T: Picture>(bottom: &mut B, top: &T, x: i64, y: i64) {
    let Some([below, above]) = meeting(bottom.size(), top.size(), x, y) else { return };
    top.read(above, &mut |top| {
        bottom.write(below, &mut |mut bottom| {
            let drawn = bottom.composite(Op::SrcOver, top.into());
            debug_assert!(drawn.is_ok(), "a layer with no effects is always valid");
        });
    });
}
