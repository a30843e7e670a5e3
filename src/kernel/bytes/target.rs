//! A destination whose pixels have a byte for each channel.

use crate::{
    Op,
    job::{Job, MASK, Operands},
    kernel::walk::{At, Plane, Walk},
    simd::{Bytes, Simd},
};

#[derive(Clone, Copy)]
pub(in crate::kernel) struct Target<'a, const SIZE: usize = 4> {
    pub(super) plane: Plane<'a>,
    /// The alpha byte of an opaque format, which every draw sets.
    pub(super) fill: u32,
    /// Whether the first mask is coverage, under whose 0 even that byte stays.
    pub(super) keeps: bool,
}

impl<'a, const SIZE: usize> Target<'a, SIZE> {
    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn new<S: Simd>(
        walk: Walk<S>,
        job: &Job,
        operands: &Operands<'a>,
    ) -> Self {
        let fill = if SIZE == 4 { job.dst.fill() } else { 0 };
        let keeps = fill != 0 && job.masks[MASK].is_none();
        Self { plane: walk.target::<SIZE>(&operands.dst), fill, keeps }
    }

    /// Whether over with a weight of 0 writes nothing, not even alpha.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn ignores_zero(self) -> bool {
        self.fill == 0 || self.keeps
    }

    /// Replaces a vector by `blend` of it, which applies `op` under `weights`.
    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn update<S: Simd>(
        self,
        at: At<S>,
        op: Op,
        weights: Bytes<S>,
        blend: impl Fn(Bytes<S>) -> Bytes<S>,
    ) {
        let (before, after) = match op {
            // On an opaque destination these are reduced to others.
            Op::DstOver | Op::SrcIn | Op::SrcOut | Op::SrcAtop | Op::DstAtop | Op::Xor => (0, 0),
            // A mode keeps it opaque, and the rest do not use its alpha for colour.
            _ if op.is_mode() => (self.fill, 0),
            _ => (0, self.fill),
        };
        let stored = at.load::<SIZE>(self.plane);
        let result = blend((stored | before).bytes()).words() | after;
        at.store::<SIZE>(
            self.plane,
            if self.keeps { result.unless(weights.words().equals(0), stored) } else { result },
        );
    }
}
