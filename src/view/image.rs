//! A view of pixels to read.

use super::{Rows, Shared};
use crate::{
    Error, Format,
    error::{Size, check_pixel_size},
};
use bytemuck::Pod;
use core::fmt;

/// Borrowed pixels with their size and [`Format`].
///
/// The buffer may be a slice of any plain type, at any alignment, and longer than needed. An
/// image with no pixels is valid.
#[derive(Clone, Copy)]
pub struct Image<'a> {
    pub(crate) rows: Shared<'a>,
    pub(crate) format: Format,
}

impl<'a> Image<'a> {
    /// A view of rows with no padding.
    ///
    /// The slice is read as bytes, whatever its type. Numbers with no type are `i32`s, so
    /// `[100, 100, 100, 255]` is four pixels of RGBA and not one: write `[100u8, 100, 100, 255]`.
    ///
    /// # Errors
    ///
    /// Refuses a buffer that is too short, or a size that overflows `usize`.
    #[inline]
    pub fn new<T: Pod>(
        pixels: &'a [T],
        width: u32,
        height: u32,
        format: Format,
    ) -> Result<Self, Error> {
        Self::check(bytemuck::cast_slice(pixels), (width, height), None, format)
    }

    /// A view of rows that start `stride` bytes apart. The last row needs no padding.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new), and refuses a stride that is shorter than a row.
    #[inline]
    pub fn with_stride<T: Pod>(
        pixels: &'a [T],
        width: u32,
        height: u32,
        stride: usize,
        format: Format,
    ) -> Result<Self, Error> {
        Self::check(bytemuck::cast_slice(pixels), (width, height), Some(stride), format)
    }

    #[inline]
    fn check(
        bytes: &'a [u8],
        size: Size,
        stride: Option<usize>,
        format: Format,
    ) -> Result<Self, Error> {
        Ok(Self {
            rows: Shared::new(Rows::new(bytes, size, 8 * format.bytes_per_pixel() as u8, stride)?),
            format,
        })
    }

    /// The same bytes with another meaning, such as premultiplied data in a buffer of the `image`
    /// crate. Nothing is converted.
    ///
    /// # Errors
    ///
    /// Refuses a format whose pixels have another size.
    pub fn with_format(self, format: Format) -> Result<Self, Error> {
        check_pixel_size("relabel", self.format, format)?;
        Ok(Self { format, ..self })
    }

    /// The same pixels with the last row first: a bottom-up BMP or OpenGL image, the right way up.
    #[must_use]
    #[inline]
    pub fn flipped(self) -> Self {
        Self { rows: self.rows.flipped(), ..self }
    }

    /// A rectangle of this image, such as one sprite of a sheet.
    ///
    /// # Errors
    ///
    /// Refuses a rectangle that reaches outside the image.
    #[inline]
    pub fn sub_image(self, x: u32, y: u32, width: u32, height: u32) -> Result<Self, Error> {
        Ok(Self { rows: self.rows.try_part(x, y, (width, height))?, ..self })
    }

    /// The width in pixels.
    #[must_use]
    #[inline]
    pub fn width(&self) -> u32 {
        self.size().0
    }

    /// The height in pixels.
    #[must_use]
    #[inline]
    pub fn height(&self) -> u32 {
        self.size().1
    }

    /// The distance between the starts of rows, in bytes.
    #[must_use]
    pub fn stride(&self) -> usize {
        self.rows.stride()
    }

    /// What the bytes mean.
    #[must_use]
    #[inline]
    pub fn format(&self) -> Format {
        self.format
    }

    #[inline]
    pub(crate) fn size(&self) -> Size {
        self.rows.size()
    }

    pub(super) fn describe(&self, name: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct(name)
            .field("width", &self.width())
            .field("height", &self.height())
            .field("stride", &self.stride())
            .field("format", &self.format)
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for Image<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.describe("Image", f)
    }
}
