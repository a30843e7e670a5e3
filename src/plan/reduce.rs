//! Most jobs are a simpler one in disguise.

use super::Job;
use crate::{Alpha, Op, Op::*, Overlap, pixel::layout::Family};

/// What the destination makes of the operator, whatever the weights.
#[inline]
pub(super) fn for_destination(job: &Job) -> Op {
    match job.op {
        // αd = 1
        DstOver | Saturate if job.dst.is_opaque() => Dst,
        SrcIn if job.dst.is_opaque() => Src,
        SrcOut if job.dst.is_opaque() => Clear,
        SrcAtop if job.dst.is_opaque() => SrcOver,
        DstAtop if job.dst.is_opaque() => DstIn,
        Xor if job.dst.is_opaque() => DstOut,
        op if job.dst.family() != Family::Matte => op,
        // Only alpha is stored.
        SrcIn | Modulate => DstIn,
        SrcAtop => Dst,
        Saturate | PlusDarker => Plus,
        DstAtop => Src,
        op if op == DstOver || op.is_mode() => SrcOver,
        op => op,
    }
}

/// Drops the options that make no difference.
pub(super) fn options(job: &mut Job) {
    if job.dst.is_opaque() || matches!(job.op, Clear | Src | Dst | Plus) {
        job.overlap = Overlap::Uncorrelated;
    }
    if job.dst.family() == Family::Matte || matches!(job.op, Clear | Dst | DstIn | DstOut) {
        job.blend = SrcOver;
    }
    if job.op == SrcOver && job.overlap == Overlap::Uncorrelated {
        (job.op, job.blend) = (job.blend, SrcOver);
    }
    job.dithers &= !job.dst.layout().is_float();
}

/// What an opaque source with no weights makes of the operator.
#[inline]
pub(super) fn for_opaque_source(job: &Job) -> Op {
    match job.op {
        SrcOver => Src,
        DstIn => Dst,
        DstOut => Clear,
        SrcAtop => SrcIn,
        DstAtop => DstOver,
        Xor => SrcOut,
        Plus if job.dst.family() == Family::Matte => Src,
        op => op,
    }
}

/// Whether [`Op::Dst`] changes no byte. Otherwise it writes opaque alpha, or clears or clamps
/// something that the format cannot hold.
#[inline]
pub(super) fn destination_is_tidy(job: &Job) -> bool {
    let layout = job.dst.layout();
    let is_free = job.dst.alpha() == Alpha::Premultiplied || !layout.has_alpha();
    !layout.is_float() && (is_free || job.dst.family() == Family::Matte && !job.dst.is_opaque())
}
