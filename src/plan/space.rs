//! The working spaces. The formats and the operator choose one, and it defines the arithmetic.

use super::{Job, MASK, MASK_PLACES};
use crate::{Alpha, Format, Layout, Op, Transfer, pixel::layout::Family::*};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Space {
    /// Premultiplied `Linear` codes, with 16-bit products.
    Bytes,
    /// 8-bit codes with a curve, or on a straight destination, mixed by shares.
    Light,
    /// Plain over, either way round, on premultiplied `Linear` 16-bit codes.
    Shorts,
    /// Everything else, in blocks of `f32`.
    Floats,
}

const SHORTS: Format = Format::new(Layout::Rgba16, Alpha::Premultiplied, Transfer::Linear);

impl Space {
    /// Masks have no say, since a full one must give the bytes of none.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn of(job: &Job) -> Self {
        let Job { op, dst, src, .. } = *job;
        let (to, from) = (dst.family(), src.family());
        let is_packed = to == Packed || from == Packed;
        if job.needs_floats() {
            Self::Floats
        } else if from == Deep {
            let is_plain_over = matches!(op, Op::SrcOver | Op::DstOver)
                && !(job.is_solid || job.is_faded || job.has_level);
            if is_plain_over && src == SHORTS && dst == SHORTS {
                Self::Shorts
            } else {
                Self::Floats
            }
        } else if to == Matte {
            if op == Op::Divide || dst.is_opaque() { Self::Floats } else { Self::Bytes }
        } else if to == Deep
            || to == Gray && !matches!(from, Gray | Matte)
            || !dst.has_curve_of(src) && from != Matte
        {
            Self::Floats
        } else if dst.is_linear() && dst.alpha() != Alpha::Straight {
            // Widening a packed channel rounds, which two modes would double. And a conversion
            // must round only once.
            let rounds_twice = matches!(op, Op::Overlay | Op::HardLight) && is_packed
                || op == Op::Src && to == Packed && src.alpha() == Alpha::Straight;
            if op.works_on_bytes() && !rounds_twice { Self::Bytes } else { Self::Floats }
        } else {
            // Sixteen bits of dark light cannot be divided by a small alpha.
            let magnifies = is_fixed(dst)
                && dst.multiplies()
                && src.alpha() == Alpha::Premultiplied
                && from != Matte;
            // Shares cannot saturate before coverage mixes them.
            let saturates = op == Op::Plus && job.has_level;
            // A level then goes the way of a mask, which strays.
            let converts = op == Op::Src && job.has_level && !keeps_codes(job);
            if op.terms().is_none() || is_packed || magnifies || saturates || converts {
                Self::Floats
            } else {
                Self::Light
            }
        }
    }

    /// The masks that the arithmetic of the job without them cannot take. The job then runs in
    /// floats, and takes that other job's bytes wherever these masks are full.
    #[inline]
    pub(crate) fn stray_masks(self, job: &Job) -> [bool; MASK_PLACES] {
        let Job { op, dst, .. } = *job;
        let converts_exactly = self == Self::Bytes || self == Self::Light && keeps_codes(job);
        let is_conversion = op == Op::Src && !(job.is_faded || job.has_level || job.needs_floats());
        core::array::from_fn(|place| {
            job.masks[place].is_some_and(|mask| {
                let shares_exceed_one = mask.is_per_channel()
                    && is_fixed(dst)
                    && dst.multiplies()
                    && !(op == Op::SrcOver && mask.takes_greatest());
                let needs_luminance = mask.is_per_channel() && dst.family() == Gray;
                is_conversion && !converts_exactly
                    || self == Self::Shorts
                    || job.fine_masks >> place & 1 == 1 && self != Self::Floats
                    || needs_luminance && self != Self::Floats
                    || self == Self::Light && (shares_exceed_one || op == Op::Plus && place != MASK)
            })
        })
    }
}

/// Whether the light space mixes in fixed point for this destination.
#[inline]
fn is_fixed(dst: Format) -> bool {
    !matches!(dst.transfer(), Transfer::Gamma(_))
}

/// Whether converting the source to the destination, which has its curve, changes no colour code.
#[inline]
fn keeps_codes(&Job { dst, src, .. }: &Job) -> bool {
    src.is_opaque()
        || src.alpha() == dst.alpha() && src.alpha() != Alpha::PremultipliedEncoded
        || src.alpha() == Alpha::Premultiplied && dst.is_opaque()
}
