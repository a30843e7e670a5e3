//! The bytes space: one general loop, and special ones that give its bits.

mod alphas;
mod clipped;
mod formulas;
mod general;
mod opaque;
mod over;
pub(super) mod quads;
mod shapes;
pub(super) mod short_rows;
mod source;
pub(super) mod sum;
mod text;

use crate::{
    Alpha, Layout, MaskLayout, Op,
    plan::{Job, Kernel, MASK},
    simd::Simd,
};
use quads::Shape;

#[cfg_attr(optimized, inline(always))]
pub(super) fn kernel<S: Simd>(job: &Job) -> Kernel {
    if job.dst.layout() == Layout::A8 {
        return alphas::choose::<S>(job);
    }
    let special = if job.is_solid { for_color::<S>(job) } else { for_image::<S>(job) };
    for_opaque_mode::<S>(job).or(special).unwrap_or(general::general::<S>)
}

#[cfg_attr(optimized, inline(always))]
fn for_opaque_mode<S: Simd>(job: &Job) -> Option<Kernel> {
    if const { !S::IS_COMMON } || !(job.dst.is_opaque() && job.src.is_opaque() && job.is_bare()) {
        return None;
    }
    opaque::kernel::<S>(
        job.op,
        if job.is_solid { opaque::Shape::Color } else { opaque::Shape::Image },
    )
}

/// See [`Engine::bytes_unstaged`](crate::plan::Engine::bytes_unstaged).
#[cfg_attr(optimized, inline(always))]
pub(super) fn unstaged<S: Simd>(job: &Job) -> Option<Kernel> {
    if !job.dst.layout().is_quad() {
        Some(general::unstaged::<S>)
    } else if is_plain_over(job) {
        Some(over::image_with_alpha_first::<S>)
    } else {
        is_text(job).then_some(text::ink::<S>)
    }
}

/// Over of a premultiplied image in the destination's order.
#[inline]
fn is_plain_over(job: &Job) -> bool {
    let is_premultiplied = !matches!(job.src.alpha(), Alpha::Straight | Alpha::Opaque);
    let is_alike = !job.is_solid && job.src.layout() == job.dst.layout();
    job.op == Op::SrcOver && job.is_bare() && is_premultiplied && is_alike
}

/// Over of an opaque colour through 8-bit weights.
#[inline]
fn is_text(job: &Job) -> bool {
    let hides = job.is_solid && job.src.is_opaque() && !job.is_faded && !job.has_level;
    job.op == Op::SrcOver && hides && job.has_only(MaskLayout::A8)
}

#[cfg_attr(optimized, inline(always))]
fn for_color<S: Simd>(job: &Job) -> Option<Kernel> {
    if job.op == Op::Src && !job.has_masks() && !job.has_level {
        return Some(quads::fill::<S>);
    }
    let is_over = job.op == Op::SrcOver;
    // Coverage draws these constant results over the destination.
    let is_constant =
        matches!(job.op, Op::Src | Op::Clear) && job.masks[MASK].is_none() && job.is_covered();
    let has_bytes = job.has_only(MaskLayout::A8) && !job.has_level;
    if is_text(job) || has_bytes && is_constant {
        return Some(text::ink::<S>);
    }
    if const { !S::IS_COMMON } {
        return None;
    }
    match job.masks {
        [None, None, None] if is_constant => quads::kernel::<S>(Op::SrcOver, Shape::Solid),
        _ if job.mixes_result() => None,
        [None, None, None] => quads::kernel::<S>(job.op, Shape::Solid),
        _ if has_bytes && (is_over || !(job.is_covered() && job.dst.is_opaque())) => {
            quads::kernel::<S>(job.op, Shape::Masked)
        }
        _ if is_over && job.has_two_a8() => Some(clipped::ink::<S>),
        [Some(mask), None, None] if mask.is_per_channel() && !job.has_level => match job.op {
            Op::SrcOver => Some(text::lcd_ink::<S>),
            Op::DstOut | Op::Plus => Some(text::lcd_pass::<S>),
            _ => None,
        },
        _ => None,
    }
}

#[cfg_attr(optimized, inline(always))]
fn for_image<S: Simd>(job: &Job) -> Option<Kernel> {
    if is_plain_over(job) {
        return Some(over::image::<S>);
    }
    if const { !S::IS_COMMON } {
        return None;
    }
    let alpha = job.src.alpha();
    let is_plain =
        job.is_bare() && alpha != Alpha::Straight && job.src.layout() == job.dst.layout();
    let has_bytes = job.has_only(MaskLayout::A8) && !job.is_faded;
    match (job.op, alpha) {
        _ if job.has_level => None,
        _ if is_plain => quads::kernel::<S>(job.op, Shape::Plain),
        (Op::SrcOver, Alpha::Straight) if job.is_bare() => Some(over::straight_image::<S>),
        (Op::Src, Alpha::Straight) if job.is_bare() => Some(over::premultiply::<S>),
        (Op::SrcOver, Alpha::Straight) if !job.has_masks() || job.has_only(MaskLayout::A8) => {
            Some(over::weighed_straight_image::<S>)
        }
        (_, Alpha::Straight) => None,
        (Op::SrcOver, Alpha::Opaque) if !job.has_masks() => Some(over::faded_opaque_image::<S>),
        _ if !job.has_masks() => quads::kernel::<S>(job.op, Shape::Faded),
        (Op::SrcOver, Alpha::Opaque) if has_bytes => Some(over::masked_opaque_image::<S>),
        (Op::SrcOver, _) if job.has_two_a8() && !job.is_faded => Some(clipped::image::<S>),
        (Op::SrcOver, _) if has_bytes => Some(over::masked_image::<S>),
        _ if has_bytes && job.mixes_result() => Some(shapes::covered::<S>),
        _ if has_bytes => Some(shapes::masked::<S>),
        _ => None,
    }
}
