//! Porter–Duff and plus between `Linear` formats, on stored pixels where they lie.
//!
//! The arithmetic is that of the stages on blocks, kept in registers. The loops take rows of whole
//! vectors, and at most one mask of bytes.

use super::{
    rule::{self, Shares, Strength},
    storage::{Quads, Scales, Storage},
};
use crate::{
    Backend, Layout,
    error::rarely,
    job::{Clamp, Codec, Job, Loop, MASK, Operands, Rule},
    kernel::{
        masks::only_mask,
        walk::{At, Plane, Walk, from_fn4},
    },
    simd::{Floats, Simd, Words},
};

/// A job's weights, and what they leave alone.
#[derive(Clone, Copy)]
struct Weighing<'a> {
    mask: Plane<'a>,
    strength: f32,
    level: f32,
    /// Whether there is coverage that folds into the shares, and whether the mask is that.
    folds: bool,
    covers: bool,
    /// Where coverage is 0, even the bytes that the arithmetic would tidy must stay.
    keeps: bool,
}

impl<'a> Weighing<'a> {
    #[inline(never)]
    fn new<S: Simd>(walk: Walk<S>, rule: &Rule, job: &Job, operands: &Operands<'a>) -> Self {
        let (strength, level) = rule.strength_and_level(operands.opacity, operands.level);
        let folds = job.is_covered() && !rule.coverage_weighs;
        let is_coverage = job.has_masks() && job.masks[MASK].is_none();
        Self {
            mask: only_mask(walk, job, operands),
            strength,
            level,
            folds,
            covers: folds && is_coverage,
            keeps: is_coverage && !job.dst.is_always_tidy(),
        }
    }

    #[cfg_attr(inlines, inline(always))]
    fn mask<S: Simd>(&self, at: At<S>) -> Floats<S> {
        at.load::<1>(self.mask).to_floats() * (1.0 / 255.0)
    }

    /// For a job with no coverage to fold.
    #[cfg_attr(inlines, inline(always))]
    fn weight<S: Simd>(&self, at: At<S>) -> Floats<S> {
        let strength = Floats::splat(S::TOKEN, self.strength);
        if self.mask.size == 1 { self.mask(at) * strength } else { strength }
    }

    #[cfg_attr(inlines, inline(always))]
    fn strength<S: Simd>(&self, at: At<S>) -> Strength<S> {
        if !self.folds {
            return (self.weight(at), None);
        }
        rarely();
        let level = Floats::splat(S::TOKEN, self.level);
        match self.covers {
            false => (self.weight(at), Some(level)),
            true => (level.constant(self.strength), Some(self.mask(at) * level)),
        }
    }

    #[cfg_attr(inlines, inline(always))]
    fn store<S: Simd, const SIZE: usize>(
        &self,
        at: At<S>,
        dst: Plane<'_>,
        mut words: [Words<S>; 4],
    ) {
        if self.keeps {
            rarely();
            let (is_uncovered, stored) =
                (at.load::<1>(self.mask).equals(0), at.load_wide::<SIZE>(dst));
            words = from_fn4(inline!(|i| words[i].unless(is_uncovered, stored[i])));
        }
        at.store_wide::<SIZE>(dst, words);
    }
}

/// The rule, and the codecs of the destination and the source.
#[inline(never)]
fn prepare(job: &Job) -> (Rule, [Codec; 2]) {
    (Rule::of(job), Codec::for_mixing(job))
}

/// For a rule that is plain, or is a sum on grey. The source has four bytes, or is an image of the
/// destination's layout.
pub(crate) const fn porter_duff(backend: Backend, dst: Layout) -> Option<Loop> {
    with_storage!(
        dst,
        walking!(backend, Rare, porter_duff, |walk, job, operands| {
            by_two_shares::<S, LIKE, SIZE>(walk, job, operands)
        }),
        [
            Rgba8 Bgra8 Argb8 Abgr8, Gray8, GrayAlpha8, Argb1555 Argb4444,
            Argb2101010 Abgr2101010, Gray16, GrayAlpha16, Rgb16, Rgba16, GrayF32,
            GrayAlphaF32, RgbF32, RgbaF32
        ],
        None
    )
}

#[cfg_attr(inlines, inline(always))]
fn by_two_shares<S: Simd, const LIKE: usize, const SIZE: usize>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
) {
    let (rule, [to, from]) = prepare(job);
    let weighing = Weighing::new(walk, &rule, job, operands);
    let (is_float, has_alpha) =
        (Storage::<S, LIKE, SIZE>::IS_FLOAT, Storage::<S, LIKE, SIZE>::HAS_ALPHA);
    let saturates = rule.clamp == Clamp::Channels;
    let rule = &Rule {
        is_finite: !is_float,
        is_dst_straight: has_alpha && rule.is_dst_straight,
        ..rule.plain(None)
    };
    let scales = [Scales::<S>::of_any(&to), Scales::of_any(&from)];
    let [to, from] = walk.simd.in_memory(&scales);
    let storage = Storage::<S, LIKE, SIZE> { is_in_codes: true, ..Storage::new(to) };
    let (of_quads, of_alike) =
        (Quads::new(from), Storage::<S, LIKE, SIZE> { is_in_codes: true, ..Storage::new(from) });

    let dst = walk.target::<SIZE>(&operands.dst);
    let src = if job.is_solid { Plane::ABSENT } else { walk.any_plane(&operands.src) };
    let has_quads = !job.is_solid && job.src.layout().is_quad();
    let draw = inline_fn!(|is_gray: bool, saturates: bool| {
        let quads = inline_fn!(|words: Words<S>| {
            let pixels = of_quads.load([words; 4], false);
            if is_gray && !saturates { pixels.gray() } else { pixels }
        });
        let color = &quads(Words::splat(walk.simd, operands.quad()));
        let color = walk.simd.in_memory(color);
        walk.each_whole(inline!(|at: At<S>| {
            let s = if has_quads {
                quads(at.load::<4>(src))
            } else if const { !Layout::ALL[LIKE].is_quad() } && !saturates && src.size == SIZE {
                of_alike.load(at.load_wide::<SIZE>(src), false)
            } else {
                *color
            };
            let d = storage.load(at.load_wide::<SIZE>(dst), false);
            let shares = Shares::new(rule, s.a, d.a, weighing.strength(at));
            let mut result = match is_float {
                true => shares.apply_to_all::<false>(rule, s.rgb, d.rgb, d.rgb),
                false => shares.apply_to_all::<true>(rule, s.rgb, d.rgb, d.rgb),
            };
            if saturates {
                result.rgb = rule::clamp(&Rule { clamp: Clamp::Channels, ..*rule }, result);
                result = result.gray();
            }
            weighing.store::<S, SIZE>(at, dst, storage.store(result));
        }));
    });
    match const { Layout::ALL[LIKE].is_gray() } {
        true if !is_float && saturates => draw(true, true),
        is_gray => draw(is_gray, false),
    }
}
