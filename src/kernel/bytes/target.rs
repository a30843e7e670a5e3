//! A destination of four-byte pixels, which may be opaque.

use super::{formulas::ALPHA, source::Picture};
use crate::{
    Op,
    job::{Job, MASK, Operands},
    kernel::walk::{At, Plane, Walk},
    simd::{Bytes, Simd},
};

#[derive(Clone, Copy)]
pub(in crate::kernel) struct Target<'a> {
    pub(in crate::kernel) plane: Plane<'a>,
    pub(super) fill: u32,
    /// Whether the first mask is coverage, under whose 0 even an alpha byte stays.
    pub(super) keeps: bool,
}

impl<'a> Target<'a> {
    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn new<S: Simd>(
        walk: Walk<S>,
        job: &Job,
        operands: &Operands<'a>,
    ) -> Self {
        Self::with_alpha_in(ALPHA, walk, job, operands)
    }

    /// The same, for the loops that also take pixels with alpha first.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn with_alpha_in<S: Simd>(
        alpha_byte: u32,
        walk: Walk<S>,
        job: &Job,
        operands: &Operands<'a>,
    ) -> Self {
        let (plane, is_opaque) = (walk.target::<4>(&operands.dst), job.dst.is_opaque());
        Self {
            plane,
            fill: if is_opaque { alpha_byte } else { 0 },
            keeps: is_opaque && job.masks[MASK].is_none(),
        }
    }

    /// Calls `draw` on it. On the portable back end it pays to have a copy for formats with alpha, in which the
    /// compiler can see that there is nothing to fill or keep.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn by_alpha(self, draw: impl Fn(Self)) {
        match const { cfg!(for_speed) && !cfg!(has_better) } && self.fill == 0 {
            true => draw(Self { fill: 0, keeps: false, ..self }),
            false => draw(self),
        }
    }

    /// The same, where that copy is also for a source that needs no reordering.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn by_alpha_and_order(self, src: Picture<'a>, draw: impl Fn(Self, Picture<'a>)) {
        const SAME: [u8; 4] = [0, 1, 2, 3];
        match const { cfg!(for_speed) && !cfg!(has_better) } && self.fill == 0 && src.order == SAME
        {
            true => draw(Self { fill: 0, keeps: false, ..self }, Picture { order: SAME, ..src }),
            false => draw(self, src),
        }
    }

    /// Whether over with a weight of 0 writes nothing, not even alpha.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn ignores_zero(self) -> bool {
        self.fill == 0 || self.keeps
    }

    /// Replaces a vector by `blend` of it, which applies `op`.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn update<S: Simd>(self, at: At<S>, op: Op, blend: impl Fn(Bytes<S>) -> Bytes<S>) {
        let (before, after) = match op {
            // On an opaque destination these are reduced to others.
            Op::DstOver | Op::SrcIn | Op::SrcOut | Op::SrcAtop | Op::DstAtop | Op::Xor => (0, 0),
            // A mode keeps it opaque, and the rest do not use its alpha for colour.
            _ if op.is_mode() => (self.fill, 0),
            _ => (0, self.fill),
        };
        let d = at.load::<4>(self.plane) | before;
        at.store::<4>(self.plane, blend(d.bytes()).words() | after);
    }

    /// The same for a `blend` that does not use the destination's alpha, under `weights` for which
    /// 0 leaves a pixel.
    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn draw_over<S: Simd>(
        self,
        at: At<S>,
        weights: Bytes<S>,
        blend: impl Fn(Bytes<S>) -> Bytes<S>,
    ) {
        let stored = at.load::<4>(self.plane);
        let result = blend(stored.bytes()).words() | self.fill;
        at.store::<4>(
            self.plane,
            if self.keeps { result.unless(weights.words().equals(0), stored) } else { result },
        );
    }
}
