//! A view of pixels to write. What draws on it is in [`crate::draw`].

use super::{Exclusive, Image, Rect};
use crate::{
    Backend, Error, Format,
    draw::Latest,
    error::{Size, check_pixel_size},
};
use bytemuck::Pod;
use core::fmt;

/// Mutably borrowed pixels with their size and [`Format`]: the destination of all drawing.
///
/// The buffer may be a slice of any plain type, at any alignment, and longer than needed. Bytes
/// between rows, and pixels outside what is drawn, are never written.
pub struct ImageMut<'a> {
    pub(crate) pixels: Exclusive<'a>,
    pub(crate) format: Format,
    pub(crate) backend: Backend,
    /// Where this view starts in the one that it was cut from, to anchor screen-door patterns.
    pub(crate) origin: (u32, u32),
    /// For this format and back end.
    pub(crate) latest: Latest,
}

impl<'a> ImageMut<'a> {
    /// A view of rows with no padding.
    ///
    /// # Errors
    ///
    /// Refuses a buffer that is too short, or a size that overflows `usize`.
    #[inline]
    pub fn new<T: Pod>(
        pixels: &'a mut [T],
        width: u32,
        height: u32,
        format: Format,
    ) -> Result<Self, Error> {
        Self::check(bytemuck::cast_slice_mut(pixels), (width, height), None, format)
    }

    /// A view of rows that start `stride` bytes apart. The last row needs no padding.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new), and refuses a stride that is shorter than a row.
    #[inline]
    pub fn with_stride<T: Pod>(
        pixels: &'a mut [T],
        width: u32,
        height: u32,
        stride: usize,
        format: Format,
    ) -> Result<Self, Error> {
        Self::check(bytemuck::cast_slice_mut(pixels), (width, height), Some(stride), format)
    }

    #[inline]
    fn check(
        bytes: &'a mut [u8],
        size: Size,
        stride: Option<usize>,
        format: Format,
    ) -> Result<Self, Error> {
        Ok(Self::of(
            Exclusive::new(bytes, size, 8 * format.bytes_per_pixel() as u8, stride)?,
            format,
        ))
    }

    #[inline]
    pub(super) fn of(pixels: Exclusive<'a>, format: Format) -> Self {
        Self { pixels, format, backend: Backend::best(), origin: (0, 0), latest: Latest::NONE }
    }

    /// Draws with `backend` instead of the fastest.
    #[must_use]
    #[inline]
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { backend, latest: Latest::NONE, ..self }
    }

    /// Says that this view is a part of a larger picture, and starts at (`x`, `y`) of that. The
    /// patterns of [`Layer::dither`](crate::Layer::dither) and of the screen door then run on
    /// through all parts. [`sub_image`](Self::sub_image), [`bands`](Self::bands) and
    /// [`tiles`](Self::tiles) do this by themselves.
    #[must_use]
    #[inline]
    pub fn with_origin(self, x: u32, y: u32) -> Self {
        Self { origin: (x, y), ..self }
    }

    /// The same bytes with another meaning. See [`Image::with_format`].
    ///
    /// # Errors
    ///
    /// Refuses a format whose pixels have another size.
    pub fn with_format(self, format: Format) -> Result<Self, Error> {
        check_pixel_size("relabel", self.format, format)?;
        Ok(Self { format, latest: Latest::NONE, ..self })
    }

    /// The same pixels with the last row first. See [`Image::flipped`].
    #[must_use]
    pub fn flipped(self) -> Self {
        Self { pixels: self.pixels.flipped(), ..self }
    }

    /// The same pixels, to read.
    #[must_use]
    pub fn as_image(&self) -> Image<'_> {
        Image { rows: self.pixels.shared(), format: self.format }
    }

    /// A rectangle of this image, with its own (0, 0). Drawing on it is clipped to it.
    ///
    /// # Errors
    ///
    /// Refuses a rectangle that reaches outside the image.
    #[inline]
    pub fn sub_image(
        &mut self,
        x: u32,
        y: u32,
        width: u32,
        height: u32,
    ) -> Result<ImageMut<'_>, Error> {
        let part = self.parts();
        Ok(part((x, y), self.pixels.try_part(x, y, (width, height))?))
    }

    /// What makes a view of pixels that start at some (`x`, `y`) of this one.
    #[inline]
    fn parts(&self) -> impl Fn((u32, u32), Exclusive<'_>) -> ImageMut<'_> + use<> {
        let Self { format, backend, origin: (left, top), .. } = *self;
        move |(x, y), pixels| {
            let origin = (left.wrapping_add(x), top.wrapping_add(y));
            ImageMut { pixels, format, backend, origin, latest: Latest::NONE }
        }
    }

    /// Splits the image into bands of `rows` rows, the last perhaps shorter, for other threads
    /// to draw on. Each comes with the row of this image at which it starts.
    ///
    /// ```
    /// # use overblend::*;
    /// # let format = Format::new(Layout::Rgba8, Alpha::Premultiplied, Transfer::Linear);
    /// let mut pixels = vec![0u32; 64 * 64];
    /// let mut frame = ImageMut::new(&mut pixels, 64, 64, format)?;
    /// let square = Layer::rectangle(Color::WHITE, 40, 40);
    /// let bands = frame.bands(32)?;
    /// std::thread::scope(|scope| {
    ///     for (top, mut band) in bands {
    ///         scope.spawn(move || band.composite(Op::SrcOver, square.at(12, 12 - top as i32)));
    ///     }
    /// });
    /// assert_eq!(pixels.iter().filter(|&&pixel| pixel == u32::MAX).count(), 40 * 40);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Refuses 0 rows.
    pub fn bands(
        &mut self,
        rows: u32,
    ) -> Result<impl Iterator<Item = (u32, ImageMut<'_>)> + Send, Error> {
        if rows == 0 {
            return Err(Error::invalid_number("the height of a band", 0.0, "at least 1"));
        }
        Ok(self.cut(self.width(), 1, rows).map(|((_, top), band)| (top, band)))
    }

    /// Splits the image into tiles, row by row, for other threads to draw on. Those at the right
    /// and at the bottom may be smaller. Each comes with the place of its top left corner.
    ///
    /// ```
    /// # use overblend::*;
    /// # let format = Format::new(Layout::Rgba8, Alpha::Premultiplied, Transfer::Linear);
    /// let mut pixels = vec![0u32; 64 * 64];
    /// let mut frame = ImageMut::new(&mut pixels, 64, 64, format)?;
    /// let square = Layer::rectangle(Color::WHITE, 40, 40);
    /// let tiles = frame.tiles(32, 32)?;
    /// std::thread::scope(|scope| {
    ///     for ((x, y), mut tile) in tiles {
    ///         let square = square.at(12 - x as i32, 12 - y as i32);
    ///         scope.spawn(move || tile.composite(Op::SrcOver, square));
    ///     }
    /// });
    /// assert_eq!(pixels.iter().filter(|&&pixel| pixel == u32::MAX).count(), 40 * 40);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Refuses a width or a height of 0.
    pub fn tiles(
        &mut self,
        width: u32,
        height: u32,
    ) -> Result<impl Iterator<Item = ((u32, u32), ImageMut<'_>)> + Send, Error> {
        if width == 0 || height == 0 {
            return Err(Error::invalid_number("a side of a tile", 0.0, "at least 1"));
        }
        Ok(self.cut(width, self.width().div_ceil(width), height))
    }

    fn cut(
        &mut self,
        width: u32,
        columns: u32,
        height: u32,
    ) -> impl Iterator<Item = ((u32, u32), ImageMut<'_>)> + Send {
        let part = self.parts();
        let tiles = self.pixels.tiles((width, height), columns);
        tiles.map(move |(corner, pixels)| (corner, part(corner, pixels)))
    }

    /// The bytes of one row, for a [`Blender`](crate::Blender) or a [`Paint`](crate::Paint).
    ///
    /// # Errors
    ///
    /// Refuses a row that is outside the image.
    #[inline]
    pub fn row_mut(&mut self, y: u32) -> Result<&mut [u8], Error> {
        self.pixels.row_mut(y)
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
        self.pixels.shared().stride()
    }

    /// What the bytes mean.
    #[must_use]
    #[inline]
    pub fn format(&self) -> Format {
        self.format
    }

    /// The back end that draws on this image.
    #[must_use]
    pub fn backend(&self) -> Backend {
        self.backend
    }

    #[inline]
    pub(crate) fn size(&self) -> Size {
        self.pixels.shared().size()
    }

    #[inline]
    pub(crate) fn rect(&self) -> Rect {
        Rect::new(0, 0, self.size())
    }
}

impl fmt::Debug for ImageMut<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_image().describe("ImageMut", f)
    }
}
