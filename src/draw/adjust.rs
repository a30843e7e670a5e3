//! The unary operators in place, and the cross-dissolve.

use crate::{
    Error, Image, ImageMut, Op,
    draw::unary::Unary,
    engine::{Codec, GROUP},
    error::{check_fraction, check_size},
    pipeline::{Piece, Row, Scratch, Style, for_each_block},
};

/// The unary operators work in linear light, and refuse a factor that is negative or not finite.
impl ImageMut<'_> {
    /// Multiplies colour by `factor`, and leaves alpha.
    pub fn darken(&mut self, factor: f32) -> Result<(), Error> {
        self.scale(Unary::Darken(factor))
    }

    /// Multiplies premultiplied colour and alpha by `factor`: a fade.
    #[doc(alias = "fade")]
    pub fn dissolve(&mut self, factor: f32) -> Result<(), Error> {
        self.scale(Unary::Dissolve(factor))
    }

    /// Multiplies alpha by `factor`, and leaves premultiplied colour. Below 1 the image hides
    /// less of what is behind it while giving off as much light, like a flame.
    pub fn opaque(&mut self, factor: f32) -> Result<(), Error> {
        self.scale(Unary::Opaque(factor))
    }

    /// Overwrites this image with `from` dissolved by `1 − t`, plus `to` dissolved by `t`, in one
    /// pass.
    ///
    /// # Errors
    ///
    /// Refuses a `t` outside 0 to 1, and images of another size than this one.
    pub fn cross_dissolve(&mut self, from: Image<'_>, to: Image<'_>, t: f32) -> Result<(), Error> {
        let t = check_fraction("the cross-dissolve's t", t)?;
        check_size("first image", from.size(), self.size())?;
        check_size("second image", to.size(), self.size())?;
        let inputs = [(from, 1.0 - t), (to, t)].map(|(image, opacity)| {
            (image, Style { opacity, ..Style::image(image.format()) }, Codec::new(image.format()))
        });
        let codec = Codec::new(self.format);
        self.for_each_block(|scratch, x, y, len, dst| {
            let Scratch { bench, source, result, .. } = scratch;
            let groups = len.div_ceil(GROUP);
            let (source, result) = (&mut source[..groups], &mut result[..groups]);
            for ((image, style, codec), block) in inputs.iter().zip([&mut *source, &mut *result]) {
                let row = Row::bare(image.bytes_from(x, y));
                bench.load(&Piece { style, codec, row, lead: 0, len }, block);
            }
            bench.engine.combine(Op::Plus, source, result);
            bench.engine.store(&codec, result, dst);
        });
        Ok(())
    }

    fn scale(&mut self, unary: Unary) -> Result<(), Error> {
        let (factors, codec) = (unary.factors()?, Codec::new(self.format));
        self.for_each_block(|scratch, _, _, len, dst| {
            let Scratch { bench, result, saved, .. } = scratch;
            let (result, saved) = (&mut result[..len.div_ceil(GROUP)], &mut saved[..dst.len()]);
            if codec.is_lossy() {
                saved.copy_from_slice(dst);
            }
            bench.engine.load(&codec, dst, result);
            bench.engine.scale(factors, result);
            bench.store(&codec, result, &[saved], dst);
        });
        Ok(())
    }

    /// Calls `body` with the position, length and padded bytes of each block of the image.
    fn for_each_block(&mut self, body: impl Fn(&mut Scratch<'_>, u32, u32, usize, &mut [u8])) {
        let size = self.format.bytes_per_pixel();
        Scratch::on_stack(self.backend.engine(), self.area(), &mut |scratch| {
            self.for_each_row(|y, row| {
                for_each_block(row, size, scratch.capacity(), |x, len, dst| {
                    body(scratch, x as u32, y, len, dst)
                });
            });
        });
    }
}
