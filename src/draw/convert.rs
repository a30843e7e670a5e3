//! Conversion between formats.

use crate::{
    Alpha, Error, Format, Image, ImageMut, Layer, Op, Transfer,
    error::{check_pixel_size, check_size},
    job::{Job, Operands},
    kernel::moves,
    plan::plan,
    view::Rows,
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

    /// Overwrites this image with the stored values of `src`, changing only their order and depth.
    ///
    /// Neither format's transfer is applied, and nothing is premultiplied or divided, so colour
    /// under alpha 0 stays. An opaque source gives alpha 1, and an opaque destination drops alpha.
    ///
    /// ```
    /// # use overblend::*;
    /// let [rgba, bgra] = [Layout::Rgba8, Layout::Bgra8]
    ///     .map(|layout| Format::new(layout, Alpha::Straight, Transfer::Srgb));
    /// let mut pixel = [0u8; 4];
    /// let hidden = Image::new(&[90u8, 120, 200, 0], 1, 1, rgba)?;
    /// ImageMut::new(&mut pixel, 1, 1, bgra)?.copy_from(hidden)?;
    /// assert_eq!(pixel, [200, 120, 90, 0]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Refuses a source of another size.
    pub fn copy_from(&mut self, src: Image<'_>) -> Result<(), Error> {
        // Between these formats, a conversion does no arithmetic.
        let as_stored = |format: Format| {
            let is_opaque = format.alpha() == Alpha::Opaque;
            let alpha = if is_opaque { Alpha::Opaque } else { Alpha::Premultiplied };
            Format::new(format.layout(), alpha, Transfer::Linear)
        };
        let format = as_stored(self.format);
        let mut stored = self.sub_image(0, 0, self.width(), self.height())?.with_format(format)?;
        stored.convert_from(src.with_format(as_stored(src.format()))?)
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
        check_pixel_size("convert in place", self.format, format)?;
        let (job, dst) = (Job::new(self.backend, Op::Src, format, self.format), self.pixels.rows());
        if !dst.is_empty() {
            let (plan, mut copy, mut whole) = (plan(&job), [0; 4096], Operands::new(dst, dst));
            whole.join();
            whole.for_each_chunk(copy.len() / size, &mut |part| {
                let (width, height) = (part.dst.width(), part.dst.height());
                let spare = Rows::line_mut(&mut copy, width * height, size);
                moves::copy(job.backend)(&spare.fold(width, height, width), &part.dst);
                let src = Rows::line(&copy, width * height, size).fold(width, height, width);
                plan.run(&Operands::new(part.dst, src));
            });
        }
        (self.format, self.latest) = (format, super::Latest::NONE);
        Ok(())
    }
}
