//! Splitting pixels into planes repays its cost only on long rows, so these cut a rectangle of the
//! light space between two loops. The planner gives them only jobs that both loops take.

use crate::{
    Alpha,
    error::broken,
    job::{Job, Loop, Operands},
    kernel::light::{glyph, lanes, planes},
    view::Rows,
};

/// From this width on, text is faster in planes, unless the curves take only a few permutes.
const WIDE_TEXT: usize = 24;

/// Narrow text takes the loop for glyphs.
pub(crate) const TEXT: Loop = Loop {
    name: &"light::text",
    run: |job, operands| {
        let is_narrow = job.backend.isa().lanes() == 16 || operands.dst.width() < WIDE_TEXT;
        let fits = is_narrow && (!job.dst.needs_premultiply() || is_opaque(job, &operands.dst));
        call(if fits { glyph(job.backend) } else { planes(job.backend) }, job, operands);
    },
};

/// Whole runs of four vectors go into planes, and the column beside them does not.
pub(crate) const PLANES_AND_LANES: Loop = Loop {
    name: &"light::by_width",
    run: |job, operands| {
        let (backend, (width, height)) =
            (job.backend, (operands.dst.width(), operands.dst.height()));
        let in_runs = width & !(4 * backend.isa().lanes() - 1);
        operands.for_each_part((if in_runs > 0 { in_runs } else { width }, height), &mut |part| {
            let fits = part.dst.width() != in_runs
                && (!job.dst.has(Alpha::PremultipliedEncoded) || is_opaque(job, &part.dst));
            call(if fits { lanes(backend) } else { planes(backend) }, job, part);
        });
    },
};

/// The loops for short rows cannot divide by alpha, which opaque pixels do not need.
fn is_opaque(job: &Job, dst: &Rows<'_>) -> bool {
    dst.all_have(job.dst.layout().alpha_byte())
}

#[inline]
fn call(found: Option<Loop>, job: &Job, operands: &Operands<'_>) {
    (found.unwrap_or_else(|| broken()).run)(job, operands);
}
