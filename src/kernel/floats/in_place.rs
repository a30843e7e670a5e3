//! Operators between `Linear` formats, on stored pixels where they lie.
//!
//! The arithmetic is that of the stages on blocks, kept in registers. The loops take rows of whole
//! vectors, and at most one mask of bytes.

use super::{
    modes,
    rule::{self, Coefficients, Strength},
    storage::{Scales, Storage, Storage8888},
};
use crate::{
    Alpha, Backend, Format, Layout, Op, Overlap, Transfer,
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
    constant_coverage: f32,
    /// Whether there is coverage that folds into the coefficients, and whether the mask is that.
    folds: bool,
    covers: bool,
    /// Where coverage is 0, even the bytes that the arithmetic would normalize must stay.
    keeps: bool,
}

impl<'a> Weighing<'a> {
    #[inline(never)]
    fn new<S: Simd>(walk: Walk<S>, rule: &Rule, job: &Job, operands: &Operands<'a>) -> Self {
        let (strength, constant_coverage) =
            rule.strength_and_coverage(operands.opacity, operands.constant_coverage);
        let folds = job.is_covered() && !rule.coverage_weighs;
        let is_coverage = job.has_masks() && job.masks[MASK].is_none();
        Self {
            mask: only_mask(walk, job, operands),
            strength,
            constant_coverage,
            folds,
            covers: folds && is_coverage,
            keeps: is_coverage && !job.dst.is_always_normalized(),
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
        if self.mask.size() == 1 { self.mask(at) * strength } else { strength }
    }

    #[cfg_attr(inlines, inline(always))]
    fn strength<S: Simd>(&self, at: At<S>) -> Strength<S> {
        if !self.folds {
            return (self.weight(at), None);
        }
        rarely();
        let constant_coverage = Floats::splat(S::TOKEN, self.constant_coverage);
        match self.covers {
            false => (self.weight(at), Some(constant_coverage)),
            true => {
                (constant_coverage.constant(self.strength), Some(self.mask(at) * constant_coverage))
            }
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

/// For a rule that is plain, or is a sum on grey. The source has four bytes, or is an image of the
/// destination's layout.
pub(crate) const fn porter_duff(backend: Backend, dst: Layout) -> Option<Loop> {
    if let Layout::RgbaF32 = dst {
        // NumPy's usual floats are worth AVX-512's own loop.
        return walking!(backend, Avx2Up, porter_duff, |walk, job, operands| {
            by_two_coefficients::<S, { Layout::RgbaF32 as usize }, 16>(walk, job, operands)
        });
    }
    with_storage!(
        dst,
        walking!(backend, Avx2Only, porter_duff, |walk, job, operands| {
            by_two_coefficients::<S, LIKE, SIZE>(walk, job, operands)
        }),
        [
            Rgba8 Bgra8 Argb8 Abgr8, Gray8, GrayAlpha8, Argb1555 Argb4444,
            Argb2101010 Abgr2101010, Gray16, GrayAlpha16, Rgb16, Rgba16, GrayF32,
            GrayAlphaF32, RgbF32
        ],
        // The bytes space has the opaque ones of these, and half floats are as fast in blocks.
        Layout::Rgb8 | Layout::Bgr8 | Layout::Rgb565 | Layout::Bgr565 | Layout::Rgb565Be
            | Layout::A8 | Layout::RgbaF16 | Layout::RgbaF32 => None
    )
}

#[cfg_attr(inlines, inline(always))]
fn by_two_coefficients<S: Simd, const LIKE: usize, const SIZE: usize>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
) {
    let (rule, [to, from]) = (Rule::of(job), Codec::for_mixing(job));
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
    let (of_8888, of_alike) = (
        Storage8888::new(from),
        Storage::<S, LIKE, SIZE> { is_in_codes: true, ..Storage::new(from) },
    );

    let dst = walk.target::<SIZE>(&operands.dst);
    let src = if job.is_solid { Plane::ABSENT } else { walk.any_plane(&operands.src) };
    let is_8888 = !job.is_solid && job.src.layout().is_8888();
    let tint = job.is_tinted().then_some(&operands.tint);
    let draw = inline_fn!(|is_gray: bool, saturates: bool| {
        let rgba = inline_fn!(|words: Words<S>| {
            let pixels = of_8888.load([words; 4], false).tinted::<true>(tint);
            if is_gray && !saturates { pixels.gray() } else { pixels }
        });
        let color = &rgba(Words::splat(walk.simd, operands.color_8888()));
        let color = walk.simd.in_memory(color);
        walk.each_whole(inline!(|at: At<S>| {
            let s = if is_8888 {
                rgba(at.load::<4>(src))
            } else if const { !Layout::ALL[LIKE].is_8888() } && !saturates && src.size() == SIZE {
                let s = of_alike.load(at.load_wide::<SIZE>(src), false);
                match const { Layout::ALL[LIKE].is_gray() } {
                    true => s,
                    false if is_float => s.tinted::<false>(tint),
                    false => s.tinted::<true>(tint),
                }
            } else {
                *color
            };
            let d = storage.load(at.load_wide::<SIZE>(dst), false);
            let coefficients = Coefficients::new(rule, s.a, d.a, weighing.strength(at));
            let mut result = match is_float {
                true => coefficients.apply_to_all::<false>(rule, s.rgb, d.rgb, d.rgb),
                false => coefficients.apply_to_all::<true>(rule, s.rgb, d.rgb, d.rgb),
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

kernel!(
    /// A blend mode between straight `f32` RGBA, as NumPy and the `image` crate hold it. In one
    /// pass, memory is read during the arithmetic.
    #[reach(Avx2Up)]
    fn straight_mode(walk: Walk<S>, job: &Job, operands: &Operands) {
        type Wide<'a, S> = Storage<'a, S, { Layout::RgbaF32 as usize }, 16>;
        const FORMAT: Format = Format::new(Layout::RgbaF32, Alpha::Straight, Transfer::Linear);
        let rule = &Rule {
            is_src_straight: true,
            is_dst_straight: true,
            keeps_alpha: job.keeps_alpha,
            ..Rule::new(Op::Multiply, Overlap::Uncorrelated, Op::SrcOver)
        };
        let (weighing, scales) = (
            Weighing::new(walk, rule, job, operands),
            Wide::<S>::scales(&Codec::unmultiplied(FORMAT)),
        );
        let storage = Wide { is_in_codes: true, ..Wide::new(&scales) };
        let (dst, src) = (walk.target::<16>(&operands.dst), walk.plane::<16>(&operands.src));
        let (mode, takes_any) = (job.op, job.op.takes_any_color());
        walk.each_whole(inline!(|at: At<S>| {
            let (s, d) = (
                storage.load(at.load_wide::<16>(src), false),
                storage.load(at.load_wide::<16>(dst), false),
            );
            let coefficients = Coefficients::of_mode(rule, s.a, d.a, weighing.weight(at));
            let (above, below) = (rule::for_mode(true, s), rule::for_mode(true, d));
            let is_within =
                takes_any || (above.beyond_alpha() | below.beyond_alpha()).equals(0).all();
            let blended = modes::blend(mode, above, below, is_within);
            let result = coefficients.apply_to_all::<false>(rule, s.rgb, d.rgb, blended);
            weighing.store::<S, 16>(at, dst, storage.store(result));
        }));
    }
);
