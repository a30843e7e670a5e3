//! Views of the `image` crate's buffers.

pub mod imageops;
mod picture;
mod visible;

pub use picture::{Picture, PictureMut, overlay};

use crate::{Alpha, Error, Format, Image, ImageMut, Layout, Transfer};
use bytemuck::Pod;
use core::ops::{Deref, DerefMut};
use image::{ImageBuffer, Luma, LumaA, Pixel, Rgb, Rgba};

/// A pixel type of the `image` crate that has a [`Layout`]: [`Rgba`], [`Rgb`] and [`LumaA`], of
/// `u8`, `u16` or `f32`.
pub trait ImagePixel: Pixel<Subpixel: Pod> + sealed::Sealed {
    /// How the pixel lies in memory.
    const LAYOUT: Layout;
}

mod sealed {
    pub trait Sealed {}
}

/// Calls `$macro` with every [`ImagePixel`] and its layout.
macro_rules! with_pixels {
    ($macro:ident) => {
        $macro! {
            Rgba<u8> => Rgba8, Rgba<u16> => Rgba16, Rgba<f32> => RgbaF32,
            Rgb<u8> => Rgb8, Rgb<u16> => Rgb16, Rgb<f32> => RgbF32,
            LumaA<u8> => GrayAlpha8, LumaA<u16> => GrayAlpha16, LumaA<f32> => GrayAlphaF32,
            Luma<u8> => Gray8, Luma<u16> => Gray16, Luma<f32> => GrayF32
        }
    };
}
use with_pixels;

macro_rules! layouts {
    ($($pixel:ty => $layout:ident),*) => {$(
        impl sealed::Sealed for $pixel {}

        impl ImagePixel for $pixel {
            const LAYOUT: Layout = Layout::$layout;
        }
    )*};
}

with_pixels!(layouts);

impl<'a> Image<'a> {
    /// Borrows a buffer of the `image` crate, whose alpha is straight.
    ///
    /// Pass [`Transfer::Srgb`] to blend an ordinary picture in linear light, or
    /// [`Transfer::Linear`] to blend its values as they are stored. If the buffer holds
    /// premultiplied data, as from an EXR file, follow with [`with_format`](Self::with_format).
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
