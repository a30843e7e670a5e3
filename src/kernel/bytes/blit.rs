//! The skeleton of the special loops: load a source, its weights and the destination, apply a
//! formula, and store the result.
//!
//! A formula is written once, and runs in one of two ways. Mostly a vector holds whole pixels. On a
//! CPU whose loads split pixels into planes, it holds one channel, and the formula runs once for
//! each. Whatever follows from the alphas and weights is then found only once, and nothing is
//! shuffled.

use super::{
    inputs::{Absent, Input, Inputs},
    target::Target,
};
use crate::{
    Op,
    error::{broken, rarely},
    job::{Job, MASK, Operands},
    kernel::{
        masks::{Mask, only_mask},
        strips::{Strips, has_strips},
        walk::{At, Plane, Rest, Run, Walk, from_fn4},
    },
    simd::{Amount, Bytes, Simd},
};

/// A loop on pixels of `SIZE` bytes. It starts with a solid source and no mask.
#[derive(Clone, Copy)]
pub(super) struct Blit<'a, S, const SIZE: usize, Src = Absent, Weights = Absent> {
    pub(super) dst: Target<'a, SIZE>,
    pub(super) src: Src,
    pub(super) mask: Weights,
    draw: (Walk<S>, &'a Job, &'a Operands<'a>),
}

/// The strips of planes that over need not blend.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Skip {
    Nothing,
    /// Where the mask is 0.
    Masked,
    /// Where the source is all transparent, or all opaque.
    ClearAndOpaque,
}

impl<'a, S: Simd, const SIZE: usize> Blit<'a, S, SIZE> {
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn new(walk: Walk<S>, job: &'a Job, operands: &'a Operands<'a>) -> Self {
        let dst = Target { keeps: false, ..Target::new(walk, job, operands) };
        Self { dst, src: Absent, mask: Absent, draw: (walk, job, operands) }
    }

    /// The source is an image instead.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn image<Src>(self, src: Src) -> Blit<'a, S, SIZE, Src> {
        Blit { dst: self.dst, src, mask: Absent, draw: self.draw }
    }
}

impl<'a, S: Simd, const SIZE: usize, Src> Blit<'a, S, SIZE, Src> {
    /// The job has one mask of bytes.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn masked(self) -> Blit<'a, S, SIZE, Src, Plane<'a>> {
        let (walk, job, operands) = self.draw;
        self.through(walk.plane::<1>(&operands.masks[job.first_mask()]))
    }

    /// It may have one.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn maybe_masked(self) -> Blit<'a, S, SIZE, Src, Plane<'a>> {
        let (walk, job, operands) = self.draw;
        self.through(only_mask(walk, job, operands))
    }

    /// It has a mask with a weight for each channel, which is no coverage.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn masked_per_channel(self) -> Blit<'a, S, SIZE, Src, Mask<'a>> {
        let (walk, job, operands) = self.draw;
        let Some(layout) = job.masks[MASK] else { broken() };
        let mask = Mask::new(walk, layout, &operands.masks[MASK], job.dst.layout());
        Blit { dst: self.dst, src: self.src, mask, draw: self.draw }
    }

    #[cfg_attr(inlines, inline(always))]
    fn through(self, mask: Plane<'a>) -> Blit<'a, S, SIZE, Src, Plane<'a>> {
        let keeps = self.dst.fill != 0 && mask.size() == 1 && self.draw.1.masks[MASK].is_none();
        Blit { dst: Target { keeps, ..self.dst }, src: self.src, mask, draw: self.draw }
    }
}

impl<S: Simd, const SIZE: usize, Src: Input, Weights: Input> Blit<'_, S, SIZE, Src, Weights> {
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn walk(self) -> Walk<S> {
        self.draw.0
    }

    /// Draws the job by a `formula` of over.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn draw(self, skip: Skip, formula: impl Fn(Inputs<S>) -> Bytes<S> + Copy) {
        if !self.try_in_planes(skip, formula) {
            self.walk().each(inline!(|at| self.blend(at, Op::SrcOver, formula)));
        }
    }

    /// [`draw`](Self::draw), four vectors at a time. `finish` may take care of such a run in a
    /// quicker way, and then returns true.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn draw_in_runs(
        self,
        skip: Skip,
        finish: impl Fn(Run<S>) -> bool,
        formula: impl Fn(Inputs<S>) -> Bytes<S> + Copy,
    ) {
        if !self.try_in_planes(skip, formula) {
            self.walk().each_but_runs(finish, inline!(|at| self.blend(at, Op::SrcOver, formula)));
        }
    }

    /// Calls `draw` on it. Where the portable back end is the best, it pays to have a copy for
    /// formats with alpha, in which the compiler can see that there is nothing to fill or keep.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn specialized(self, draw: impl Fn(Self)) {
        if const { cfg!(for_speed) && !cfg!(has_better) }
            && self.dst.fill == 0
            && let Some(src) = self.src.if_in_order()
        {
            return draw(Self { dst: Target { fill: 0, keeps: false, ..self.dst }, src, ..self });
        }
        draw(self);
    }

    /// Replaces one vector of whole pixels by a `formula` of `op`.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn blend(self, at: At<S>, op: Op, formula: impl Fn(Inputs<S>) -> Bytes<S>) {
        let inputs = self.inputs(at, Bytes::splat(S::TOKEN, 0));
        let blend = inline_fn!(|d: Bytes<S>| formula(Inputs { d, da: d.alpha(), ..inputs }));
        self.dst.update(at, op, inputs.weights, blend);
    }

    /// Those for one vector of whole pixels, for a formula that does not use the destination's
    /// alpha.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn inputs(self, at: At<S>, d: Bytes<S>) -> Inputs<S> {
        let (s, weights) = (self.src.load(at), self.mask.load(at));
        let (sa, has_mask) = (s.alpha(), self.mask.plane().size() > 0);
        Inputs { channel: None, s, sa, d, da: d, weights, has_mask }
    }

    /// Draws the whole job a channel at a time and returns true, if the CPU and the layouts allow.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn try_in_planes(self, skip: Skip, formula: impl Fn(Inputs<S>) -> Bytes<S>) -> bool {
        if const { !S::HAS_PLANES || !Weights::HAS_PLANES } {
            return false;
        }
        let can = self.walk().is_all_strips() && self.has_strips();
        if can {
            self.each_strip(skip, formula);
        }
        can
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn has_strips(self) -> bool {
        let (job, size) = (self.draw.1, self.src.plane().size());
        has_strips::<S>(job.dst.layout())
            && (size == 0
                || (size == 4 || size == 3 && SIZE == 3) && has_strips::<S>(job.src.layout()))
    }

    /// Draws the strips of a job that [has them](Self::has_strips), and returns what is left.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn each_strip(self, skip: Skip, formula: impl Fn(Inputs<S>) -> Bytes<S>) -> Rest<S> {
        let ((walk, job, _), mask) = (self.draw, self.mask.plane());
        let (to, is_opaque) = (job.dst.layout(), SIZE < 4 || job.dst.is_opaque());
        let dst = Strips::<S>::new(self.dst.plane, to, false, to);
        let src = Strips::<S>::new(self.src.plane(), job.src.layout(), job.src.is_opaque(), to);
        // Otherwise the alpha byte of an opaque format must be written.
        let may_skip = self.dst.ignores_zero();
        let (full, is_straight) = (Bytes::splat(walk.simd, u32::MAX), job.src.needs_premultiply());
        let has_mask = mask.size() == 1;
        walk.each_strip(
            true,
            inline!(|strip| {
                let weights = if has_mask { strip.bytes(mask) } else { full };
                // One byte in a scalar register rules most strips out.
                if skip == Skip::Masked && weights.words().first() as u8 == 0 {
                    rarely();
                    if may_skip && weights.is_zero() {
                        return;
                    }
                }
                let s @ [r, g, b, sa] = match src.plane.size() {
                    4 => src.load::<4>(strip),
                    3 if const { S::HAS_PLANES && SIZE == 3 } => src.load::<3>(strip),
                    _ => [full; 4],
                };
                if skip == Skip::ClearAndOpaque && matches!(sa.words().first() as u8, 0 | u8::MAX) {
                    if (!sa).is_zero() {
                        return dst.store::<SIZE>(strip, s);
                    } else if may_skip && if is_straight { sa } else { r | g | b | sa }.is_zero() {
                        return;
                    }
                }
                let d = dst.load::<SIZE>(strip);
                let da = if is_opaque { full } else { d[3] };
                let result = from_fn4(inline!(|i| match i {
                    3 if is_opaque => match self.dst.keeps {
                        true => d[3] | !weights.are_zero(),
                        false => full,
                    },
                    _ => {
                        let (channel, s, d) = (Some(i as u8), s[i], d[i]);
                        formula(Inputs { channel, s, sa, d, da, weights, has_mask })
                    }
                }));
                dst.store::<SIZE>(strip, result);
            }),
        )
    }
}
