//! Views of the `image` crate's buffers.

use crate::{Alpha, Error, Format, Image, ImageMut, Layer, Layout, Op, Transfer};
use bytemuck::Pod;
use core::ops::{Deref, DerefMut};
use image::{DynamicImage, ImageBuffer, LumaA, Pixel, Rgb, Rgba};

/// A pixel type of the `image` crate that has a [`Layout`]: [`Rgba`], [`Rgb`] and [`LumaA`], of
/// `u8`, `u16` or `f32`.
pub trait ImagePixel: Pixel<Subpixel: Pod> + sealed::Sealed {
    /// How the pixel lies in memory.
    const LAYOUT: Layout;
}

mod sealed {
    use crate::{Image, ImageMut};

    pub trait Sealed {}

    pub trait Read {
        /// Lends a view of the values as they are stored.
        fn read(&self, body: &mut dyn FnMut(Image<'_>));
    }

    pub trait Write {
        fn write(&mut self, body: &mut dyn FnMut(ImageMut<'_>));
    }
}

macro_rules! layouts {
    ($($pixel:ty => $layout:ident),*) => {$(
        impl sealed::Sealed for $pixel {}

        impl ImagePixel for $pixel {
            const LAYOUT: Layout = Layout::$layout;
        }
    )*};
}

layouts! {
    Rgba<u8> => Rgba8, Rgba<u16> => Rgba16, Rgba<f32> => RgbaF32,
    Rgb<u8> => Rgb8, Rgb<u16> => Rgb16, Rgb<f32> => RgbF32,
    LumaA<u8> => GrayAlpha8, LumaA<u16> => GrayAlpha16, LumaA<f32> => GrayAlphaF32
}

impl<'a> Image<'a> {
    /// Borrows a buffer of the `image` crate, whose alpha is straight.
    ///
    /// Pass [`Transfer::Srgb`] to blend an ordinary picture in linear light, or
    /// [`Transfer::Linear`] to blend its values as they are stored.
    ///
    /// ```
    /// use image::{Rgb, RgbImage, Rgba, RgbaImage};
    /// use overblend::{Image, ImageMut, Op, Transfer};
    ///
    /// let mut photo = RgbImage::new(4, 4);
    /// let haze = RgbaImage::from_pixel(4, 4, Rgba([255, 255, 255, 128]));
    /// let layer = Image::from_buffer(&haze, Transfer::Srgb)?.into();
    /// ImageMut::from_buffer(&mut photo, Transfer::Srgb)?.composite(Op::SrcOver, layer)?;
    /// assert_eq!(photo[(0, 0)], Rgb([188; 3]));
    /// # Ok::<(), overblend::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Refuses a container that has become shorter than the image, which a `Vec` never does.
    pub fn from_buffer<P, C>(
        buffer: &'a ImageBuffer<P, C>,
        transfer: Transfer,
    ) -> Result<Self, Error>
    where
        P: ImagePixel,
        C: Deref<Target = [P::Subpixel]>,
    {
        let format = Format::new(P::LAYOUT, Alpha::Straight, transfer);
        Self::new(buffer, buffer.width(), buffer.height(), format)
    }
}

impl<'a> ImageMut<'a> {
    /// Borrows a buffer of the `image` crate to draw on. See [`Image::from_buffer`].
    pub fn from_buffer<P, C>(
        buffer: &'a mut ImageBuffer<P, C>,
        transfer: Transfer,
    ) -> Result<Self, Error>
    where
        P: ImagePixel,
        C: DerefMut<Target = [P::Subpixel]>,
    {
        let (width, height) = buffer.dimensions();
        Self::new(buffer, width, height, Format::new(P::LAYOUT, Alpha::Straight, transfer))
    }
}

/// What [`overlay`] takes: an [`ImageBuffer`] of [`ImagePixel`]s, or a [`DynamicImage`].
pub trait Picture: sealed::Read {}

/// A [`Picture`] that can be drawn on.
pub trait PictureMut: sealed::Write {}

impl<T: sealed::Read> Picture for T {}
impl<T: sealed::Write> PictureMut for T {}

impl<P: ImagePixel, C: Deref<Target = [P::Subpixel]>> sealed::Read for ImageBuffer<P, C> {
    fn read(&self, body: &mut dyn FnMut(Image<'_>)) {
        Image::from_buffer(self, Transfer::Linear).into_iter().for_each(body);
    }
}

impl<P: ImagePixel, C: DerefMut<Target = [P::Subpixel]>> sealed::Write for ImageBuffer<P, C> {
    fn write(&mut self, body: &mut dyn FnMut(ImageMut<'_>)) {
        ImageMut::from_buffer(self, Transfer::Linear).into_iter().for_each(body);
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
            _ => $other,
        }
    };
}

impl sealed::Read for DynamicImage {
    fn read(&self, body: &mut dyn FnMut(Image<'_>)) {
        with_buffer!(self, |buffer| buffer.read(body), self.to_luma_alpha16().read(body));
    }
}

impl sealed::Write for DynamicImage {
    fn write(&mut self, body: &mut dyn FnMut(ImageMut<'_>)) {
        with_buffer!(self, |buffer| buffer.write(body), {
            let mut copy = self.to_luma_alpha16();
            copy.write(body);
            let (copy, is_8_bit) = (Self::from(copy), self.as_luma8().is_some());
            *self = if is_8_bit { copy.into_luma8().into() } else { copy.into_luma16().into() };
        });
    }
}

/// Draws `top` over `bottom` at (`x`, `y`), in place of `image::imageops::overlay`.
///
/// Like that function it blends values as they are stored. It differs in rounding to the nearest
/// code, in clearing the colour of fully transparent results, and in taking any two pixel types.
/// A [`DynamicImage`] of grey without alpha is copied; nothing else is.
/// For linear light, see [`Image::from_buffer`].
///
/// ```
/// use image::{Rgba, RgbaImage};
/// use overblend::overlay; // Was `image::imageops::overlay`.
///
/// let mut canvas = RgbaImage::from_pixel(8, 8, Rgba([255; 4]));
/// overlay(&mut canvas, &RgbaImage::from_pixel(4, 4, Rgba([10, 20, 30, 77])), -2, 6);
/// assert_eq!(canvas[(1, 7)], Rgba([181, 184, 187, 255]));
/// ```
pub fn overlay<B: PictureMut, T: Picture>(bottom: &mut B, top: &T, x: i64, y: i64) {
    top.read(&mut |top| {
        bottom.write(&mut |mut bottom| {
            let drawn = bottom.composite(Op::SrcOver, Layer::image(top).moved(x, y));
            debug_assert!(drawn.is_ok(), "a layer with no effects is always valid");
        });
    });
}
