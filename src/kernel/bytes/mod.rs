//! The bytes space: one general loop, and special ones that give its bits.

mod alphas;
mod clipped;
mod formulas;
pub(super) mod general;
mod over;
pub(super) mod quads;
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
    special.unwrap_or(general::general::<S>)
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
    if has_bytes && (is_constant || is_over && job.src.is_opaque() && !job.is_faded) {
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
    let alpha = job.src.alpha();
    let is_plain =
        job.is_bare() && alpha != Alpha::Straight && job.src.layout() == job.dst.layout();
    if is_plain && job.op == Op::SrcOver && alpha != Alpha::Opaque {
        return Some(over::image::<S>);
    }
    if const { !S::IS_COMMON } {
        return None;
    }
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
        _ => None,
    }
}
