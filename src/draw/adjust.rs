//! The unary operators in place, and the cross-dissolve.

use super::unary::Unary;
use crate::{
    Backend, Color, Error, Image, ImageMut, Layer, Op, Overlap, Transfer,
    error::{check_fraction, check_size},
    job::{Block, Codec, GROUP, Job, MASK, Operands, Rule, Sum},
    kernel::{floats, moves},
    plan::{self, Space},
    run::{
        Reader, Writer,
        floats::{Piece, Scratch, for_each_tile, with_tile},
    },
};
use bytemuck::cast_slice_mut;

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
        if self.rect().is_empty() {
            return Ok(());
        } else if [from, to].iter().all(|image| image.format().canonical() == format) {
            let sum = Sum {
                format,
                dst: self.pixels.rows(),
                first: (*from.rows, [1.0 - t; 4]),
                second: Some((*to.rows, [t; 4])),
            };
            if run_sum(self.backend, &sum) || self.cover(from, to, t) {
                return Ok(());
            }
        }
        let (backend, writer) = (self.backend, self.writer());
        let inputs = [(from, 1.0 - t), (to, t)].map(|(image, factor)| {
            (
                Job::new(backend, Op::Plus, format, image.format()),
                Reader::of(backend, image.format()),
                factor,
            )
        });
        let plus = Rule::new(Op::Plus, Overlap::Uncorrelated, Op::SrcOver);
        in_tiles(backend, both(self, from, to), &mut |scratch, [first, second, tile], part| {
            let blocks = [(part.src, &mut *first), (part.masks[MASK], &mut *second)];
            for ((job, reader, factor), (src, block)) in inputs.iter().zip(blocks) {
                scratch.load(&Piece::whole(job, &Operands { src, ..*part }), reader, block);
                floats::scale(backend)([*factor; 4], block);
            }
            scratch.mix_unweighted(&plus, floats::two_weights(backend), first, second);
            let draw = |dst: &mut [u8]| writer.write(second, &[], dst);
            // SAFETY: it reads only a block.
            #[allow(unsafe_code)]
            unsafe {
                with_tile(backend, &part.dst, cast_slice_mut(tile), false, draw)
            };
        });
        Ok(())
    }

    /// The cross-dissolve as a copy, and then [`Op::Src`] with coverage, if that is worth it.
    fn cover(&mut self, from: Image<'_>, to: Image<'_>, t: f32) -> bool {
        let job = Job {
            has_constant_coverage: true,
            ..Job::new(self.backend, Op::Src, self.format, self.format)
        };
        if !rounds_once(&job) {
            return false;
        }
        let plan = plan::plan(&job);
        both(self, to, from).for_each_chunk(2048, &mut |part| {
            moves::copy(job.backend)(&part.dst, &part.masks[MASK]);
            plan.run(&Operands { constant_coverage: t, ..Operands::new(part.dst, part.src) });
        });
        true
    }

    fn scale(&mut self, unary: Unary) -> Result<(), Error> {
        let (factors, backend, format) = (unary.factors()?, self.backend, self.format.canonical());
        let rows = self.pixels.rows();
        let sum = Sum { format, dst: rows, first: (rows, factors), second: None };
        if rows.is_empty() || run_sum(backend, &sum) {
            return Ok(());
        }
        if let Some((op, opacity)) = unary.as_black() {
            let black = Layer::solid(Color::BLACK).opacity(opacity);
            if rounds_once(&black.source.job.on(format, op, backend)) {
                return self.composite(op, black);
            }
        }
        let (reader, writer, job) = (
            Reader::of(backend, format),
            self.writer(),
            Job::new(backend, Op::Src, format, format),
        );
        let rows = self.pixels.rows();
        in_tiles(
            backend,
            Operands::new(rows, rows),
            &mut |scratch, [result, before, tile], part| {
                let draw = |dst: &mut [u8]| {
                    reader.read(dst, result);
                    if writer.codec.is_lossy() {
                        before.copy_from_slice(result);
                    }
                    floats::scale(backend)(factors, result);
                    scratch.overwrite(
                        &Piece::whole(&job, part),
                        &writer,
                        (result, before, None),
                        dst,
                    );
                };
                // SAFETY: it takes only the size of `part`, since `overwrite` is given no source.
                #[allow(unsafe_code)]
                unsafe {
                    with_tile(backend, &part.dst, cast_slice_mut(tile), true, draw)
                };
            },
        );
        Ok(())
    }

    fn writer(&self) -> Writer {
        Writer::new(self.backend, Codec::new(self.format), true, false)
    }
}

/// Returns whether there is a loop for it.
fn run_sum(backend: Backend, sum: &Sum<'_>) -> bool {
    plan::sum(backend, sum).map(|run| run(sum)).is_some()
}

/// Whether a job on integers is as accurate as in the stages, and faster. The back end has no say,
/// since the two ways may round differently.
fn rounds_once(job: &Job) -> bool {
    let job = &mut { *job };
    match plan::reduce(job) {
        // The quick form of a power curve is a tenth of a code off in each direction.
        Space::LinearLight16 => !matches!(job.dst.transfer(), Transfer::Gamma(_)),
        Space::Floats => !job.dst.layout().is_float() && job.dst.is_linear(),
        _ => false,
    }
}

/// Operands whose second image travels in the place of a mask.
fn both<'a>(dst: &'a mut ImageMut<'_>, first: Image<'a>, second: Image<'a>) -> Operands<'a> {
    let mut operands = Operands::new(dst.pixels.rows(), *first.rows);
    operands.masks[MASK] = *second.rows;
    operands
}

type Body<'a> = dyn FnMut(&mut Scratch<'_>, [&mut Block; 3], &Operands<'_>) + 'a;

fn in_tiles(backend: Backend, mut operands: Operands<'_>, body: &mut Body<'_>) {
    operands.join();
    Scratch::on_stack(
        backend,
        None,
        (operands.pixels(), false),
        [true; 3],
        &mut |scratch, mut blocks| {
            for_each_tile(&operands, blocks[0].len() * GROUP, &mut |part| {
                body(
                    scratch,
                    blocks.each_mut().map(|block| &mut block[..part.pixels().div_ceil(GROUP)]),
                    part,
                );
            });
        },
    );
}
