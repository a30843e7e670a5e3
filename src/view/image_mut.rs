//! A view of pixels to write. What draws on it is in [`crate::draw`].

use super::{Image, Rect, grid::Grid};
use crate::{
    Backend, Error, Format,
    error::{Size, check_pixel_size},
};
use bytemuck::Pod;
use core::{fmt, iter};

/// Mutably borrowed pixels with their size and [`Format`]: the destination of all drawing.
///
/// The buffer may be a slice of any plain type, at any alignment, and longer than needed. Bytes
/// between rows, and pixels outside what is drawn, are never written.
pub struct ImageMut<'a> {
    bytes: &'a mut [u8],
    grid: Grid,
    pub(crate) format: Format,
    pub(crate) backend: Backend,
    /// Where this view starts in the one that it was cut from, to anchor screen-door patterns.
    pub(crate) origin: (u32, u32),
}

impl<'a> ImageMut<'a> {
    /// A view of rows with no padding.
    ///
    /// # Errors
    ///
    /// Refuses a buffer that is too short, or a size that overflows `usize`.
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
    pub fn with_stride<T: Pod>(
        pixels: &'a mut [T],
        width: u32,
        height: u32,
        stride: usize,
        format: Format,
    ) -> Result<Self, Error> {
        Self::check(bytemuck::cast_slice_mut(pixels), (width, height), Some(stride), format)
    }

    fn check(
        bytes: &'a mut [u8],
        size: Size,
        stride: Option<usize>,
        format: Format,
    ) -> Result<Self, Error> {
        let grid = Image::check(bytes, size, stride, format)?.grid;
        Ok(Self { bytes, grid, format, backend: Backend::best(), origin: (0, 0) })
    }

    /// Draws with `backend` instead of the fastest.
    #[must_use]
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// The same bytes with another meaning. See [`Image::with_format`].
    ///
    /// # Errors
    ///
    /// Refuses a format whose pixels have another size.
    pub fn with_format(self, format: Format) -> Result<Self, Error> {
        check_pixel_size("relabel", self.format, format)?;
        Ok(Self { format, ..self })
    }

    /// The same pixels, to read.
    #[must_use]
    pub fn as_image(&self) -> Image<'_> {
        Image { bytes: self.bytes, grid: self.grid, format: self.format }
    }

    /// A rectangle of this image, with its own (0, 0). Drawing on it is clipped to it.
    ///
    /// # Errors
    ///
    /// Refuses a rectangle that reaches outside the image.
    pub fn sub_image(
        &mut self,
        x: u32,
        y: u32,
        width: u32,
        height: u32,
    ) -> Result<ImageMut<'_>, Error> {
        let (grid, range) = self.grid.part(x, y, (width, height))?;
        let origin = (self.origin.0 + x, self.origin.1 + y);
        Ok(ImageMut { bytes: &mut self.bytes[range], grid, origin, ..*self })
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
        let (mut rest, mut top) = (self.sub_image(0, 0, self.width(), self.height())?, 0);
        Ok(iter::from_fn(move || {
            let band = rest.split_off_top(rows)?;
            top += band.height();
            Some((top - band.height(), band))
        }))
    }

    /// Takes up to `rows` rows off this view, unless it has none.
    fn split_off_top(&mut self, rows: u32) -> Option<Self> {
        let (width, height) = self.size();
        let rows = Some(rows.min(height)).filter(|&rows| rows > 0)?;
        let (grid, first) = self.grid.part(0, 0, (width, rows)).ok()?;
        let (rest, second) = self.grid.part(0, rows, (width, height - rows)).ok()?;
        let (bytes, rest_bytes) =
            core::mem::take(&mut self.bytes).split_at_mut(second.start.max(first.end));
        let band = Self { bytes, grid, ..*self };
        (self.bytes, self.grid) = (rest_bytes, rest);
        self.origin.1 += rows;
        Some(band)
    }

    /// The width in pixels.
    #[must_use]
    pub fn width(&self) -> u32 {
        self.grid.width
    }

    /// The height in pixels.
    #[must_use]
    pub fn height(&self) -> u32 {
        self.grid.height
    }

    /// The distance between the starts of rows, in bytes.
    #[must_use]
    pub fn stride(&self) -> usize {
        self.grid.stride
    }

    /// What the bytes mean.
    #[must_use]
    pub fn format(&self) -> Format {
        self.format
    }

    /// The back end that draws on this image.
    #[must_use]
    pub fn backend(&self) -> Backend {
        self.backend
    }

    pub(crate) fn size(&self) -> Size {
        self.grid.size()
    }

    pub(crate) fn rect(&self) -> Rect {
        Rect::new(0, 0, self.size())
    }

    /// The pixels are in memory, so their count cannot overflow.
    pub(crate) fn area(&self) -> usize {
        self.width() as usize * self.height() as usize
    }

    /// Calls `body` with the number and bytes of each row, unless the rows are empty.
    pub(crate) fn for_each_row(&mut self, mut body: impl FnMut(u32, &mut [u8])) {
        if self.width() > 0 {
            (0..self.height()).for_each(|y| body(y, &mut self.bytes[self.grid.row(0, y)]));
        }
    }

    /// The bytes from a pixel inside the image to the end of the buffer.
    #[inline]
    pub(crate) fn bytes_from(&mut self, x: i64, y: i64) -> &mut [u8] {
        &mut self.bytes[self.grid.row(x as u32, y as u32).start..]
    }

    /// `len` pixels from one inside the image. They may run on through packed rows.
    #[inline]
    pub(crate) fn span_mut(&mut self, x: i64, y: i64, len: usize) -> &mut [u8] {
        let size = self.format.bytes_per_pixel();
        &mut self.bytes_from(x, y)[..len * size]
    }
}

impl fmt::Debug for ImageMut<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_image().describe("ImageMut", f)
    }
}
