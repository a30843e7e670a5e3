//! A job's masks of whole bytes, for the general loops.

use super::walk::{At, Plane, Walk};
use crate::{
    Layout, MaskLayout,
    job::{Job, MASK, MASK_PLACES, Operands},
    simd::{Bytes, Simd, Words},
    view::Rows,
};

#[derive(Clone, Copy)]
pub(super) struct Mask<'a> {
    pub(super) plane: Plane<'a>,
    pub(super) order: [u8; 4],
    pub(super) takes_greatest: bool,
}

impl<'a> Mask<'a> {
    /// A mask to read in the order of `to`, which has alpha last.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn new<S: Simd>(
        walk: Walk<S>,
        layout: MaskLayout,
        rows: &Rows<'a>,
        to: Layout,
    ) -> Self {
        Self {
            plane: walk.any_plane(rows),
            order: to.order_from(layout.order()),
            takes_greatest: layout.takes_greatest(),
        }
    }

    /// A weight for each byte.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn bytes<S: Simd>(&self, at: At<S>) -> Bytes<S> {
        if self.plane.size() == 1 { at.spread(self.plane) } else { self.channels(at) }
    }

    /// [`bytes`](Self::bytes) by a call, for the rare paths of large loops.
    #[inline]
    pub(super) fn call_for_bytes<S: Simd>(&self, at: &At<S>) -> Bytes<S> {
        out_of_line!(self.bytes(*at))
    }

    /// [`bytes`](Self::bytes) for a per-channel mask.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn channels<S: Simd>(&self, at: At<S>) -> Bytes<S> {
        let stored = if self.plane.size() == 3 {
            at.load::<3>(self.plane)
        } else {
            at.load::<4>(self.plane)
        };
        let weights = stored.reorder(self.order);
        if !self.takes_greatest {
            return weights.bytes();
        }
        let greatest =
            (weights << 8).bytes().max((weights << 16).bytes()).max((weights << 24).bytes());
        (weights & 0x00ff_ffff | greatest.words() & 0xff00_0000).bytes()
    }
}

pub(super) struct Masks<'a> {
    all: [Mask<'a>; MASK_PLACES],
    count: usize,
    weighing: usize,
    first_coverage: usize,
}

impl<'a> Masks<'a> {
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn new<S: Simd>(
        walk: Walk<S>,
        job: &Job,
        operands: &Operands<'a>,
        to: Layout,
    ) -> Self {
        let mut all =
            [Mask { plane: Plane::ABSENT, order: [0; 4], takes_greatest: false }; MASK_PLACES];
        let mut count = 0;
        for (layout, rows) in job.masks.iter().zip(&operands.masks) {
            if let Some(layout) = layout {
                all[count] = Mask::new(walk, *layout, rows, to);
                count += 1;
            }
        }
        let first_coverage = usize::from(job.masks[MASK].is_some());
        Self {
            all,
            count,
            weighing: if job.coverage_weighs() { count } else { first_coverage },
            first_coverage,
        }
    }

    /// It is absent if there are none.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn first(&self) -> Mask<'a> {
        self.all[0]
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn all(&self) -> &[Mask<'a>] {
        &self.all[..self.count]
    }

    /// Those that scale the source.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn weighing(&self) -> &[Mask<'a>] {
        &self.all[..self.weighing]
    }

    /// Those that mix the result with the destination.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn mixing(&self) -> &[Mask<'a>] {
        &self.all[self.weighing..self.count]
    }

    /// Those under whose 0 the destination keeps its bytes.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn coverage(&self) -> &[Mask<'a>] {
        &self.all[self.first_coverage..self.count]
    }
}

/// The plane of a job that has at most one mask, of single bytes. It is absent if there is none.
#[cfg_attr(inlines, inline(always))]
pub(super) fn only_mask<'a, S: Simd>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'a>,
) -> Plane<'a> {
    if job.has_masks() { walk.plane::<1>(&operands.masks[job.first_mask()]) } else { Plane::ABSENT }
}

/// Gives back the `stored` pixels where any of `coverage` is 0.
#[cfg_attr(inlines, inline(always))]
pub(super) fn keep_uncovered<S: Simd>(
    coverage: &[Mask<'_>],
    at: At<S>,
    mut result: Words<S>,
    stored: Words<S>,
) -> Words<S> {
    for mask in coverage {
        result = result.unless(mask.bytes(at).words().equals(0), stored);
    }
    result
}
