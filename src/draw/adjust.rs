//! The unary operators in place, and the cross-dissolve.

use super::unary::Unary;
use crate::{
    Color, Error, Image, ImageMut, Layer, MaskLayout, Op,
    error::{check_fraction, check_size},
    plan::{
        Codec, GROUP, Job, Operands, Plan, Space, Sum,
        floats::{Piece, Scratch, tile_size, with_tile},
    },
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
        let format = self.format.canonical();
        if self.rows.is_empty() {
            return Ok(());
        } else if [from, to].iter().all(|image| image.format().canonical() == format) {
            let sum = Sum {
                format,
                dst: self.rows,
                first: (from.rows, [1.0 - t; 4]),
                second: Some((to.rows, [t; 4])),
            };
            if sum.is_direct() && self.backend.engine().sum(&sum) || self.cover(from, to, t) {
                return Ok(());
            }
        }
        // The second image travels in the place of a mask.
        let mut job = Job::new(self.backend, Op::Plus, self.format, from.format());
        let (dst, codec) = (self.rows(), Codec::new(job.dst));
        let mut operands = Operands::new(dst, from.rows);
        (operands.masks[0], job.masks[0]) = (to.rows, Some(MaskLayout::A8));
        let inputs = [(from, 1.0 - t), (to, t)].map(|(image, opacity)| {
            let job =
                Job { is_faded: true, ..Job::new(job.backend, Op::Plus, job.dst, image.format()) };
            (job, Codec::new(image.format()), opacity)
        });
        for_each_tile(&job, &operands, |Scratch { bench, source, result, tile, .. }, part| {
            let groups = (part.dst.width() * part.dst.height()).div_ceil(GROUP);
            let (source, result) = (&mut source[..groups], &mut result[..groups]);
            let blocks = [(part.src, &mut *source), (part.masks[0], &mut *result)];
            for ((job, codec, opacity), (src, block)) in inputs.iter().zip(blocks) {
                bench.load(
                    &Piece::whole(job, codec, &Operands { src, opacity: *opacity, ..*part }),
                    block,
                );
            }
            bench.engine.combine(Op::Plus, source, result);
            with_tile(bench.engine, &part.dst, tile, false, |dst| {
                bench.engine.store(&codec, result, dst)
            });
        });
        Ok(())
    }

    /// The cross-dissolve as a copy, and then [`Op::Src`] with coverage, if that is worth it.
    fn cover(&mut self, from: Image<'_>, to: Image<'_>, t: f32) -> bool {
        let copy = Job::new(self.backend, Op::Src, self.format, self.format);
        let job = Job { has_level: true, ..copy };
        if !rounds_once(&job) {
            return false;
        }
        let plan = Plan::new(job);
        let mut operands = Operands { level: t, ..Operands::new(self.rows, to.rows) };
        // The first image travels in the place of a mask.
        operands.masks[0] = from.rows;
        let width = self.rows.width().min(2048);
        let carrier = Job { masks: [Some(MaskLayout::A8), None, None], ..job };
        operands.for_each_part(&carrier, (width, 2048 / width), &mut |part| {
            job.backend.engine().copy(&part.dst, &part.masks[0]);
            plan.run(part);
        });
        true
    }

    fn scale(&mut self, unary: Unary) -> Result<(), Error> {
        let (factors, codec) = (unary.factors()?, Codec::new(self.format));
        let sum = Sum {
            format: self.format.canonical(),
            dst: self.rows,
            first: (self.rows, factors),
            second: None,
        };
        if self.rows.is_empty() || sum.is_direct() && self.backend.engine().sum(&sum) {
            return Ok(());
        }
        if let Some((op, opacity)) = unary.as_black() {
            let black = Layer::solid(Color::BLACK).opacity(opacity);
            if rounds_once(&black.source.job.on(self.format, op, self.backend)) {
                return self.composite(op, black);
            }
        }
        let (job, dst) = (Job::new(self.backend, Op::Src, self.format, self.format), self.rows());
        for_each_tile(
            &job,
            &Operands::new(dst, dst),
            |Scratch { bench, result, saved, tile, .. }, part| {
                with_tile(bench.engine, &part.dst, tile, true, |dst| {
                    let result = &mut result[..dst.len() / codec.size() / GROUP];
                    let saved = &mut saved[..dst.len()];
                    if codec.is_lossy() {
                        saved.copy_from_slice(dst);
                    }
                    bench.engine.load(&codec, dst, result);
                    bench.engine.scale(factors, result);
                    bench.store(&codec, result, &[saved], dst);
                });
            },
        );
        Ok(())
    }
}

/// Whether a job is as accurate as in floats, and faster.
fn rounds_once(job: &Job) -> bool {
    Space::of(job) == Space::Light
}

fn for_each_tile(
    job: &Job,
    operands: &Operands<'_>,
    body: impl Fn(&mut Scratch<'_>, &Operands<'_>),
) {
    let operands = &mut { *operands };
    operands.join(job);
    Scratch::on_stack(
        job.backend.engine(),
        operands.dst.width() * operands.dst.height(),
        &mut |scratch| {
            let size = tile_size(operands.dst.width(), scratch.capacity());
            operands.for_each_part(job, size, &mut |part| body(scratch, part));
        },
    );
}
