//! From a job to its kernel: reduce it, find its space, and stage what that space cannot read.
//!
//! Nothing here depends on the CPU. The loops come from an [`Engine`].

mod bit_masks;
mod conversion;
mod engine;
mod fill;
pub(crate) mod floats;
mod job;
mod reduce;
mod regions;
mod space;
mod staging;
mod sum;
mod tables;

pub(crate) use conversion::stored_color;
#[cfg(feature = "alloc")]
pub(crate) use engine::Sheet;
pub(crate) use engine::{Bits, Block, Engine, FloatStages, GROUP, Ink, ShortRows, TRANSPARENT};
pub(crate) use floats::{Codec, LUMINANCE};
pub(crate) use job::{CLIP, COVERAGE, Job, MASK, MASK_PLACES, Operands};
pub(crate) use regions::Regions;
pub(crate) use space::Space;
pub(crate) use sum::Sum;

use crate::{Alpha, Op, pixel::layout::Family};

/// Draws a rectangle.
pub(crate) type Kernel = fn(&Job, &Operands<'_>);

/// A reduced job, and its kernel.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    job: Job,
    kernel: Kernel,
}

impl Plan {
    #[inline]
    pub(crate) fn new(mut job: Job) -> Self {
        Self { kernel: choose(&mut job), job }
    }

    /// The reduced job.
    #[inline]
    pub(crate) fn job(&self) -> &Job {
        &self.job
    }

    /// [`run`](Self::run), as one long row if no rows have a gap between them.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn join_and_run(&self, operands: &mut Operands<'_>) {
        operands.join(&self.job);
        self.run(operands);
    }

    #[inline]
    pub(crate) fn run(&self, operands: &Operands<'_>) {
        (self.kernel)(&self.job, operands);
    }
}

fn choose(job: &mut Job) -> Kernel {
    job.op = reduce::for_destination(job);
    if job.needs_floats() {
        reduce::options(job);
    }
    if job.op == Op::Saturate
        && job.is_bare()
        && job.src.is_opaque()
        && job.is_between_plain_bytes()
    {
        // Both ways round correctly there.
        job.op = Op::DstOver;
    }
    let (space, is_bare) = (Space::of(job), job.is_bare());
    if is_bare && job.src.is_opaque() {
        let op = reduce::for_opaque_source(job);
        // In floats the simpler operator may differ in the sign of 0, and a conversion rounds
        // more finely.
        let is_copy = job.src == job.dst && !job.is_solid;
        if space != Space::Floats || !job.dst.layout().is_float() && (op != Op::Src || is_copy) {
            job.op = op;
        }
    }
    match job.op {
        Op::Src if is_bare => return conversion::choose(job),
        Op::Clear if !job.is_covered() => return fill::clear,
        Op::Dst if reduce::destination_is_tidy(job) => return |_, _| {},
        Op::Dst
            if !job.is_covered()
                && job.dst.family() == Family::Quad
                && job.dst.alpha() != Alpha::PremultipliedEncoded =>
        {
            return conversion::tidy;
        }
        _ => {}
    }
    match space {
        Space::Bytes if job.dst.family() != Family::Gray && job.fine_masks == 0 => {
            staging::choose(job, space)
        }
        Space::Shorts if !job.has_masks() => job.backend.engine().shorts(),
        _ if fill::is_constant(job) => fill::with_result,
        Space::Bytes | Space::Light
            if !job.has_masks() || space.stray_masks(job) == [false; MASK_PLACES] =>
        {
            staging::choose(job, space)
        }
        _ => job.backend.engine().floats(job).unwrap_or(floats::blend),
    }
}
