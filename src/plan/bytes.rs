//! The loops of the bytes space. Special ones are the general one with fewer branches.

use crate::{
    Alpha, Layout,
    Op::*,
    job::{Job, Loop, MASK, Masks},
    kernel::bytes::{clipped, fields, general, narrow, operators, over, plane, text},
    pixel::layout::Family,
    scalar,
};

const REFERENCE: Loop = Loop { run: scalar::bytes::blend, name: &"bytes::reference" };

/// For four-byte pixels on those with alpha last, with masks of whole bytes.
#[inline(never)]
pub(super) const fn choose(job: &Job) -> Loop {
    choose_inline(job)
}

/// [`choose`], inlined for a caller that knows much of the job.
#[cfg_attr(inlines, inline(always))]
pub(super) const fn choose_inline(job: &Job) -> Loop {
    first!(
        match (job.has_locked_formula(), job.is_solid) {
            (true, false) if job.is_unweighted() && !job.src.needs_premultiply() =>
                operators::locked_image(job.backend),
            (true, _) => None,
            (false, true) => for_color(job),
            (false, false) => for_image(job),
        },
        general(job.backend),
        REFERENCE
    )
}

#[cfg_attr(inlines, inline(always))]
const fn for_color(job: &Job) -> Option<Loop> {
    let backend = job.backend;
    // Coverage draws these constant results over the destination.
    let is_constant =
        matches!(job.op, Src | Clear) && job.masks[MASK].is_none() && job.is_covered();
    match (job.op, job.mask_kind()) {
        (SrcOver, Masks::None) => over::color(backend),
        (SrcOver, Masks::One) if job.is_opaque_source() => text::ink(backend),
        (SrcOver, Masks::One) => over::masked_color(backend),
        (SrcOver, Masks::Two) => clipped::ink(backend),
        (SrcOver, Masks::PerChannel) => text::lcd_ink(backend),
        (Src, Masks::None) if !job.has_constant_coverage => operators::fill(backend),
        (_, Masks::None) if is_constant => over::color(backend),
        (_, Masks::One) if is_constant && !job.has_constant_coverage => text::ink(backend),
        _ if job.mixes_result() => None,
        (DstOut | Plus, Masks::PerChannel) if !job.has_constant_coverage => text::lcd_pass(backend),
        (Plus, Masks::None) => operators::plus_color(backend),
        (Clear | Dst | Subtract | Modulate, _) => None,
        (_, Masks::None) => operators::color(backend),
        // Coverage of 0 must leave the alpha byte of an opaque format.
        (_, Masks::One) if job.is_covered() && job.dst.is_opaque() => None,
        (_, Masks::One) => operators::masked_color(backend),
        _ => None,
    }
}

#[cfg_attr(inlines, inline(always))]
const fn for_image(job: &Job) -> Option<Loop> {
    let (backend, has_opacity) = (job.backend, job.has_opacity);
    let is_plain = !has_opacity && job.src.layout().is(job.dst.layout());
    match (job.op, job.src.alpha(), job.mask_kind()) {
        _ if job.has_constant_coverage => None,
        (SrcOver, Alpha::Straight, Masks::None) if !has_opacity => over::straight_image(backend),
        (SrcOver, Alpha::Straight, Masks::None | Masks::One) => {
            over::weighed_straight_image(backend)
        }
        (Src, Alpha::Straight, Masks::None) if !has_opacity => over::premultiply(backend),
        (_, Alpha::Straight, _) => weighed_image(job),
        (SrcOver, Alpha::Opaque, Masks::None) => over::faded_opaque_image(backend),
        (SrcOver, _, Masks::None) if is_plain => over::image(backend),
        (SrcOver, _, Masks::None) => over::faded_image(backend),
        (_, _, Masks::One | Masks::Two) if has_opacity => weighed_image(job),
        (SrcOver, Alpha::Opaque, Masks::One) => over::masked_opaque_image(backend),
        (SrcOver, _, Masks::One) => over::masked_image(backend),
        (SrcOver, _, Masks::Two) => clipped::image(backend),
        (_, _, Masks::One) if job.mixes_result() => operators::covered_image(backend),
        (Clear | Dst | Subtract | Modulate, ..) => None,
        _ if is_opaque_mode(job) && operators::opaque_image(backend).is_some() => {
            operators::opaque_image(backend)
        }
        (Plus, _, Masks::None) if is_plain => operators::plus_image(backend),
        (_, _, Masks::None) if is_plain => operators::image(backend),
        _ => weighed_image(job),
    }
}

#[cfg_attr(inlines, inline(always))]
const fn weighed_image(job: &Job) -> Option<Loop> {
    match (job.op, job.mask_kind()) {
        (SrcOver | Clear | Dst | Subtract | Modulate, _) => None,
        _ if job.mixes_result() || job.is_covered() && job.dst.is_opaque() => None,
        (_, Masks::None | Masks::One) => operators::weighed_image(job.backend),
        _ => None,
    }
}

#[inline]
pub(super) const fn is_opaque_mode(job: &Job) -> bool {
    job.op.is_mode() && job.dst.is_opaque() && job.src.is_opaque() && job.is_unweighted()
}

/// For a matte, a source that is a matte, has constant alpha or has four bytes, and at most one
/// mask of bytes.
pub(super) const fn on_matte(job: &Job) -> Loop {
    let (backend, is_8888) =
        (job.backend, !job.has_constant_alpha() && job.src.is_in(Family::Rgba8888));
    let special = match (job.has_constant_alpha(), job.has_masks()) {
        _ if is_8888 && job.is_unweighted() => plane::alphas(backend),
        _ if is_8888 || matches!(job.op, Subtract) => None,
        (true, false) => plane::constant(backend),
        (true, true) => plane::masked(backend),
        (false, false) if job.has_constant_coverage => None,
        (false, false) if job.has_opacity => plane::masked(backend),
        (false, false) if matches!(job.op, Plus) => plane::plus(backend),
        (false, false) => plane::matte(backend),
        (false, true) => None,
    };
    first!(
        special,
        if is_8888 { plane::weighed_alphas(backend) } else { plane::general(backend) },
        REFERENCE
    )
}

/// For a job that [mixes fields](Job::mixes_fields), with masks of whole bytes.
#[inline]
pub(super) const fn on_fields(job: &Job) -> Loop {
    let special = match job.mask_kind() {
        Masks::None => fields::constant(job.backend),
        // Coverage of 0 must leave the unused alpha bits of an opaque format.
        _ if job.is_covered() && !job.dst.is_always_normalized() => None,
        Masks::One if !job.has_constant_coverage => fields::masked(job.backend),
        _ => None,
    };
    let reference = Loop { run: scalar::bytes::mix_fields, ..REFERENCE };
    first!(special, fields::general(job.backend), reference)
}

/// Over on the other layouts, as they are stored. The rest is staged.
pub(super) const fn unstaged(job: &Job) -> Option<Loop> {
    let Job { backend, dst, src, is_solid, .. } = *job;
    let (is_alike, is_text) =
        (!is_solid && src.layout().is(dst.layout()), is_solid && job.is_opaque_source());
    let has_planes = backend.isa().has_planes()
        && !job.is_tinted()
        && !dst.layout().has_alpha()
        && src.is_in(Family::Rgba8888);
    match (dst.family(), job.mask_kind()) {
        _ if job.mixes_fields() => Some(on_fields(job)),
        _ if !matches!(job.op, SrcOver) || job.has_constant_coverage && !is_solid => None,
        (_, Masks::Two | Masks::PerChannel | Masks::Other) => None,
        (Family::Rgba8888, Masks::One) if is_text => text::ink(backend),
        (Family::Rgba8888, Masks::None)
            if is_alike && !job.has_opacity && src.has(Alpha::Premultiplied) =>
        {
            over::image_with_alpha_first(backend)
        }
        (Family::Rgb888, Masks::One) if is_solid => narrow::masked_color(backend),
        (Family::Rgb888, _) if is_solid => narrow::color(backend),
        // With weights, long rows of packed pixels are faster in passes, unless loads give planes.
        (Family::Packed, _) if !job.is_unweighted() && !has_planes => None,
        (Family::Packed | Family::Rgb888, _) if is_alike || src.is_in(Family::Rgba8888) => {
            narrow::image(backend, dst)
        }
        _ if !dst.layout().is(Layout::Gray8) || !(is_solid || is_alike) => None,
        (_, Masks::One) if job.is_opaque_source() => plane::masked_gray(backend),
        _ => plane::gray(backend),
    }
}
