//! Planes repay their cost only on long rows, so these hand each rectangle to the loop that suits
//! it.

use super::{
    fixed::{general, runs},
    glyphs::glyph,
    lanes::lanes,
    steps::Whole,
};
use crate::{
    Alpha, Backend, Op, Transfer,
    error::broken,
    job::{Job, Loop, Operands},
    simd::Isa,
    view::Rows,
};

/// From this width on, text is faster in planes, unless the curves take only a few permutes.
const WIDE_TEXT: usize = 24;

/// For an opaque colour through one mask, over sRGB pixels with alpha last.
#[inline]
pub(crate) const fn text(backend: Backend) -> Option<Loop> {
    fn run(job: &Job, operands: &Operands<'_>) {
        let is_narrow = job.backend.isa().lanes() == 16 || operands.dst.width() < WIDE_TEXT;
        let fits = is_narrow && (!job.dst.multiplies() || is_opaque(job, &operands.dst));
        call(if fits { glyph(job.backend) } else { general(job.backend) }, job, operands);
    }
    if glyph(backend).is_some() { Some(Loop { run, name: &"light::text" }) } else { None }
}

/// For any job in fixed point. Whole runs stay in registers, and what is beside them out of planes.
#[inline]
pub(crate) const fn by_width(backend: Backend) -> Option<Loop> {
    fn run(job: &Job, operands: &Operands<'_>) {
        let (backend, (width, height)) =
            (job.backend, (operands.dst.width(), operands.dst.height()));
        let in_runs = width & !(4 * Isa::lanes(backend.isa()) - 1);
        // The general loop has the shortcuts for an opaque source through masks.
        let is_rare = job.has_per_channel_mask() || job.needs_ceiling();
        if is_rare || in_runs > 0 && Whole::of(job) == Whole::ByMask {
            return call(general(backend), job, operands);
        }
        operands.for_each_part((if in_runs > 0 { in_runs } else { width }, height), &mut |part| {
            let found = match part.dst.width() == in_runs {
                true => runs(backend),
                false if stays_in_lanes(job, &part.dst) => lanes(backend),
                false => general(backend),
            };
            call(found, job, part);
        });
    }
    if runs(backend).is_some() { Some(Loop { run, name: &"light::by_width" }) } else { None }
}

fn stays_in_lanes(job: &Job, dst: &Rows<'_>) -> bool {
    job.dst.transfer() == Transfer::Srgb
        && job.dst.layout().is_quad()
        && job.src.layout().is_quad()
        && !matches!(job.op, Op::Multiply | Op::Screen)
        && !job.src.has(Alpha::PremultipliedEncoded)
        && (!job.dst.has(Alpha::PremultipliedEncoded)
            || job.op == Op::SrcOver && is_opaque(job, dst))
}

/// Only opaque pixels need no division.
fn is_opaque(job: &Job, dst: &Rows<'_>) -> bool {
    dst.all_have(job.dst.layout().alpha_byte())
}

/// A back end that has a special loop has the general one too.
#[inline]
fn call(found: Option<Loop>, job: &Job, operands: &Operands<'_>) {
    (found.unwrap_or_else(|| broken()).run)(job, operands);
}
