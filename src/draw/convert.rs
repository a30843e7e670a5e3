//! Conversion between formats.

use crate::{
    Error, Format, Image, ImageMut, Layer, Op,
    error::{Cause, check_size},
    pipeline::{Plan, Row, Scratch, Style},
};

impl ImageMut<'_> {
    /// Overwrites this image with `src`, converted to this image's format.
    ///
    /// Conversions between 8-bit formats are correctly rounded.
    ///
    /// # Errors
    ///
    /// Refuses a source of another size.
    pub fn convert_from(&mut self, src: Image<'_>) -> Result<(), Error> {
        check_size("source", src.size(), self.size())?;
        self.composite(Op::Src, Layer::image(src))
    }

    /// Converts the pixels to `format` where they are. The view has that format afterwards.
    ///
    /// ```
    /// # use overblend::*;
    /// let straight = Format::new(Layout::Rgba8, Alpha::Straight, Transfer::Linear);
    /// let premultiplied = Format::new(Layout::Bgra8, Alpha::Premultiplied, Transfer::Linear);
    /// let mut pixel = [255u8, 100, 0, 51];
    /// ImageMut::new(&mut pixel, 1, 1, straight)?.convert_in_place(premultiplied)?;
    /// assert_eq!(pixel, [0, 20, 51, 51]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Refuses a format whose pixels have another size.
    pub fn convert_in_place(&mut self, format: Format) -> Result<(), Error> {
        let size = format.bytes_per_pixel();
        if size != self.format.bytes_per_pixel() {
            return Err(Cause::PixelSizeMismatch { from: self.format, to: format }.into());
        }
        let plan = Plan::new(self.backend, Op::Src, format, Style::image(self.format));
        // 3072 bytes are whole groups of pixels of every size.
        let mut copy = [0; 3072];
        Scratch::with(&plan, self.area(), |scratch| {
            self.for_each_row(|_, row| {
                for dst in row.chunks_mut(copy.len()) {
                    copy[..dst.len()].copy_from_slice(dst);
                    plan.run(scratch, dst, dst.len() / size, Row::bare(&copy));
                }
            });
        });
        self.format = format;
        Ok(())
    }
}
