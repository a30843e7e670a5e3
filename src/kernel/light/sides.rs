//! The source and the destination of a job on four-byte pixels in any order.

use crate::{
    Alpha, Format, Op,
    kernel::walk::{At, Plane, Walk},
    plan::{Job, Operands},
    simd::{Amount, Simd, Words},
};

#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    /// Absent for a colour.
    pub(super) plane: Plane<'a>,
    color: u32,
    pub(super) fill: u32,
    pub(super) alpha_byte: u32,
    pub(super) to_rgba: [u8; 4],
    pub(super) alpha: Alpha,
}

impl<'a> Side<'a> {
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn both<S: Simd>(walk: Walk<S>, job: &Job, operands: &Operands<'a>) -> [Self; 2] {
        let src = if job.is_solid { Plane::ABSENT } else { walk.plane::<4>(&operands.src) };
        let side = |plane, format: Format| Self {
            plane,
            color: if job.is_solid { operands.quad() } else { 0 },
            fill: format.fill(),
            alpha_byte: format.layout().alpha_byte(),
            to_rgba: format.layout().byte_orders()[0],
            alpha: format.alpha(),
        };
        [side(src, job.src), side(walk.target::<4>(&operands.dst), job.dst)]
    }

    /// Stored pixels, with the alpha of an opaque format filled in.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn load<S: Simd>(&self, simd: S, at: At<S>) -> Words<S> {
        (if self.plane.size == 4 {
            at.load::<4>(self.plane)
        } else {
            Words::splat(simd, self.color)
        }) | self.fill
    }

    #[cfg_attr(optimized, inline(always))]
    pub(super) fn is_encoded(&self) -> bool {
        self.alpha == Alpha::PremultipliedEncoded
    }

    /// Stored pixels without what the format cannot hold.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn tidy<S: Simd>(&self, stored: Words<S>) -> Words<S> {
        match self.alpha {
            Alpha::Straight => stored.zero_where((stored & self.alpha_byte).equals(0)),
            Alpha::PremultipliedEncoded => {
                stored.bytes().min(stored.bytes().spread(self.to_rgba[3])).words()
            }
            _ => stored | self.fill,
        }
    }

    /// Whether pixels with no more than the bits of `any` are all transparent.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn are_clear<S: Simd>(&self, any: Words<S>) -> bool {
        // Premultiplied colour shows even without alpha.
        (any & if self.alpha == Alpha::Premultiplied { u32::MAX } else { self.alpha_byte })
            .bytes()
            .is_zero()
    }

    /// Whether pixels with at least the bits of `all` are all opaque.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn are_opaque<S: Simd>(&self, all: Words<S>) -> bool {
        (!all.bytes() & self.alpha_byte).is_zero()
    }
}

/// Whether clear and opaque runs of the source need no mixing.
#[cfg_attr(optimized, inline(always))]
pub(super) fn has_shortcuts(job: &Job) -> bool {
    job.op == Op::SrcOver && job.is_bare()
}
