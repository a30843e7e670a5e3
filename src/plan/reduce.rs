//! Most jobs are a simpler one in disguise.

use super::space::Space;
use crate::{
    Alpha, Op,
    Op::*,
    Overlap,
    job::{Job, Tint},
    pixel::layout::Family,
};

/// Makes a job the simplest with the same result, and returns the space that defines that result.
#[cfg_attr(inlines, inline(always))]
pub(crate) const fn reduce(job: &mut Job) -> Space {
    if job.keeps_alpha || job.is_tinted() {
        reduce_lock_and_tint(job);
    }
    if job.has_opacity && job.is_solid && job.src.is_opaque() && job.src.is_in(Family::Rgba8888) {
        // It is one more translucent colour, so a planned kernel needs no plan for it.
        job.src = job.src.with_alpha(Alpha::Straight);
    }
    job.op = for_destination(job);
    if job.needs_floats() {
        drop_idle_options(job);
    }
    let is_opaque = job.is_unweighted() && job.src.is_opaque() && !job.keeps_alpha;
    if is_opaque && matches!(job.op, Saturate) && job.is_between_plain_bytes() {
        // Both ways round correctly there.
        job.op = DstOver;
    }
    let space = Space::of(job);
    if is_opaque {
        job.op = match (for_opaque_source(job), space) {
            // The simpler operator may differ in the sign of 0.
            (_, Space::Floats) if job.dst.layout().is_float() => job.op,
            // A conversion rounds more finely, unless it is a copy.
            (Src, Space::Floats) if job.is_solid || !job.src.is(job.dst) => job.op,
            (op, _) => op,
        };
    }
    space
}

/// What the destination makes of the operator, whatever the weights.
#[inline]
const fn for_destination(job: &Job) -> Op {
    match (job.op, job.dst.is_opaque(), job.dst.is_in(Family::Matte)) {
        // αd = 1
        (DstOver | Saturate, true, _) => Dst,
        (SrcIn, true, _) => Src,
        (SrcOut, true, _) => Clear,
        (SrcAtop, true, _) => SrcOver,
        (DstAtop, true, _) => DstIn,
        (Xor, true, _) => DstOut,
        // Only alpha is stored.
        (SrcIn | Modulate, _, true) => DstIn,
        (SrcAtop, _, true) => Dst,
        (Saturate | PlusDarker, _, true) => Plus,
        (DstAtop, _, true) => Src,
        (op, _, true) if matches!(op, DstOver) || op.is_mode() => SrcOver,
        (op, ..) => op,
    }
}

const fn reduce_lock_and_tint(job: &mut Job) {
    let is_matte = job.dst.is_in(Family::Matte);
    if matches!(job.tint, Tint::Dims) && (is_matte || job.src.is_in(Family::Matte)) {
        // There is no colour to dim.
        job.tint = Tint::None;
    }
    if job.keeps_alpha {
        (job.op, job.blend) = match (job.op, job.blend) {
            _ if is_matte => (Dst, SrcOver),
            (SrcOver, SrcOver) => (SrcAtop, SrcOver),
            (SrcOver, mode) => (mode, SrcOver),
            both => both,
        };
        // On opaque pixels a lock only makes plus stop at white, as integers do by themselves.
        let stops_floats = matches!(job.op, Plus) && job.dst.layout().is_float();
        job.keeps_alpha = !is_matte && (!job.dst.is_opaque() || stops_floats);
        job.overlap = Overlap::Uncorrelated;
    }
}

const fn drop_idle_options(job: &mut Job) {
    let overlap = if job.dst.is_opaque() { Overlap::Uncorrelated } else { job.overlap };
    let blend = if job.dst.is_in(Family::Matte) { SrcOver } else { job.blend };
    (job.op, job.overlap, job.blend) = job.op.without_idle_options(overlap, blend);
    job.dithers &= !job.dst.layout().is_float();
}

/// What an opaque source with no weights makes of the operator.
#[inline]
const fn for_opaque_source(job: &Job) -> Op {
    match job.op {
        SrcOver => Src,
        DstIn => Dst,
        DstOut => Clear,
        SrcAtop => SrcIn,
        DstAtop => DstOver,
        Xor => SrcOut,
        Plus if job.dst.is_in(Family::Matte) => Src,
        op => op,
    }
}
