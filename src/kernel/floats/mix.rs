//! The stages that apply an operator to two blocks, with all weights.

use super::{
    modes,
    rule::{self, Coefficients},
};
use crate::{
    Op,
    job::{Block, Clamp, MAX_BLOCK, Rule, Weights},
    kernel::{
        pixels::{Pixels, Planes, Rgb, vectors, vectors_mut},
        walk::wide,
    },
    scalar::floats as reference,
    simd::{Floats, Simd},
};
use core::{iter::zip, slice::ChunksExact};

/// Takes the source, the destination, and a block to work in.
pub(crate) type Mix = fn(&Rule, &Weights<'_>, &Block, &mut Block, &mut Block);

/// A vector's bytes of the mask. With no mask they are full, which costs less than a branch.
#[cfg_attr(inlines, inline(always))]
fn codes<'a, S: Simd>(weights: &Weights<'a>) -> ChunksExact<'a, u8> {
    weights.bytes.unwrap_or(&[u8::MAX; MAX_BLOCK]).chunks_exact(S::LANES)
}

/// What scales the source, but for a block of weights.
#[cfg_attr(inlines, inline(always))]
fn weigh<S: Simd>(weights: &Weights<'_>, codes: &[u8]) -> Floats<S> {
    wide::read::<S, 1>(S::TOKEN, codes)[0].to_floats() * (1.0 / 255.0) * weights.strength
}

stage!(
    /// For a rule that is plain and has no mode, with no blocks of weights and no constant
    /// coverage.
    #[reach(Sse41UpLarge, reference::mix)]
    fn two_weights(
        rule: &Rule,
        weights: &Weights<'_>,
        src: &Block,
        dst: &mut Block,
        _spare: &mut Block,
    ) {
        by_two_coefficients::<S>(
            &rule.plain(None),
            &{ *weights },
            vectors::<S>(src),
            vectors_mut::<S>(dst),
        );
    }
);

#[cfg_attr(inlines, inline(always))]
fn by_two_coefficients<S: Simd>(
    rule: &Rule,
    weights: &Weights<'_>,
    src: &[Planes<S>],
    dst: &mut [Planes<S>],
) {
    for ((s, planes), codes) in zip(zip(src, dst), codes::<S>(weights)) {
        let (s, d) = (Pixels::read(S::TOKEN, s), Pixels::read(S::TOKEN, planes));
        let coefficients = Coefficients::new(rule, s.a, d.a, (weigh(weights, codes), None));
        *planes = coefficients.apply_to_all::<false>(rule, s.rgb, d.rgb, d.rgb).planes();
    }
}

stage!(
    /// For a blend mode, with the same weights.
    #[reach(Sse41UpLarge, reference::mix)]
    fn three_weights(
        rule: &Rule,
        weights: &Weights<'_>,
        src: &Block,
        dst: &mut Block,
        spare: &mut Block,
    ) {
        let (src, dst, spare) = (vectors::<S>(src), vectors_mut::<S>(dst), vectors_mut::<S>(spare));
        let is_finite = modes::blend_blocks::<S>(rule, [src, dst], spare);
        let (rule, weights) = (&rule.plain(Some(Op::Multiply)), &{ *weights });
        let all = zip(zip(src, dst), zip(&*spare, codes::<S>(weights)));
        macro_rules! each {
            (|$s:ident, $d:ident, $blended:ident, $weight:ident| $result:expr) => {
                for ((s, planes), (blended, codes)) in all {
                    let read = inline_fn!(|planes| Pixels::<S>::read(S::TOKEN, planes));
                    let ($s, $d, $blended, $weight) =
                        (read(s), read(planes), read(blended).rgb, weigh::<S>(weights, codes));
                    *planes = $result.planes();
                }
            };
        }
        let least_gain = Floats::splat(S::TOKEN, if rule.is_src_straight { 0.0 } else { 1.0 });
        match (is_finite, rule.is_dst_opaque) {
            (true, true) => each!(|s, d, blended, weight| {
                let rgb = d.rgb * (1.0 - s.a * weight) + blended * (weight * s.a.max(least_gain));
                Pixels { rgb, ..d }
            }),
            (true, false) => each!(|s, d, blended, weight| {
                Coefficients::of_mode(rule, s.a, d.a, weight)
                    .apply_to_all::<true>(rule, s.rgb, d.rgb, blended)
            }),
            (false, _) => each!(|s, d, blended, weight| {
                Coefficients::of_mode(rule, s.a, d.a, weight)
                    .apply_to_all::<false>(rule, s.rgb, d.rgb, blended)
            }),
        }
    }
);

stage!(
    /// For any rule. Each step is a loop of its own, since the CPU overlaps short ones better.
    #[reach(Sse41UpLarge, reference::mix)]
    fn any_weights(
        rule: &Rule,
        weights: &Weights<'_>,
        src: &Block,
        dst: &mut Block,
        spare: &mut Block,
    ) {
        let (rule, weights) = (&{ *rule }, &{ *weights });
        let (src, dst, spare) = (vectors::<S>(src), vectors_mut::<S>(dst), vectors_mut::<S>(spare));
        modes::blend_blocks::<S>(rule, [src, dst], spare);

        let is_covered = weights.coverage.is_some() || weights.constant_coverage != 1.0;
        if !is_covered
            && weights.mask.is_none()
            && rule.clamp == Clamp::Nothing
            && rule.mode.is_none()
            && !rule.stops_at_white
        {
            let rule = &Rule { mode: None, ..*rule };
            return by_two_coefficients::<S>(rule, weights, src, dst);
        }
        let folds = is_covered && rule.folds_coverage();
        for (i, ((s, planes), (blended, weight))) in
            zip(zip(src, dst), zip(&*spare, codes::<S>(weights))).enumerate()
        {
            let read = inline_fn!(|planes| Pixels::read(S::TOKEN, planes));
            let (s, d, blended, weight) =
                (read(s), read(planes), read(blended).rgb, weigh(weights, weight));
            let scaled = inline_fn!(|block: Option<&Block>, factor| match block {
                Some(block) => Pixels::read(S::TOKEN, &vectors::<S>(block)[i]) * factor,
                None => Pixels::uniform(factor),
            });
            let mask = scaled(weights.mask, weight);
            let coverage = scaled(weights.coverage, weight.constant(weights.constant_coverage));
            let coefficients =
                Coefficients::new(rule, s.a, d.a, (mask.a, folds.then_some(coverage.a)));
            let mut result = coefficients.apply_to_all::<false>(rule, s.rgb, d.rgb, blended);
            if weights.is_per_channel {
                let pixels = [s, d, Pixels { rgb: blended, a: coefficients.alpha }, mask, coverage];
                result.rgb = each_channel(rule, folds, &pixels);
            }
            if rule.stops_at_white {
                result.rgb = rule::stop_at_white(rule, d.rgb, result);
            }
            if rule.clamp != Clamp::Nothing {
                result.rgb = rule::clamp(rule, result);
            }
            let is_done = folds || !is_covered;
            *planes =
                if is_done { result } else { rule::cover(rule, d, result, coverage) }.planes();
        }
    }
);

/// The colour under any rule and any weights for each channel. It takes the source, the
/// destination, the mode's colour with the result's alpha, the mask and the coverage.
#[cfg_attr(inlines, inline(always))]
fn each_channel<S: Simd>(
    rule: &Rule,
    folds: bool,
    &[s, d, blended, w, c]: &[Pixels<S>; 5],
) -> Rgb<S> {
    let is_uniform = w.rgb.is_gray() & c.rgb.is_gray();
    let gray = s.rgb.map(inline!(|color| is_uniform.select(s.rgb.luminance(), color)));
    let colors = if rule.turns_gray { gray } else { s.rgb };
    let each = inline_fn!(|weight, coverage, colors: [Floats<S>; 3]| {
        Coefficients::premultiplied(rule, s.a, d.a, (weight, folds.then_some(coverage)))
            .as_decoded(rule, s.a, d.a, blended.a)
            .apply::<false>(rule, colors[0], colors[1], colors[2])
    });
    Rgb {
        r: each(w.rgb.r, c.rgb.r, [colors.r, d.rgb.r, blended.rgb.r]),
        g: each(w.rgb.g, c.rgb.g, [colors.g, d.rgb.g, blended.rgb.g]),
        b: each(w.rgb.b, c.rgb.b, [colors.b, d.rgb.b, blended.rgb.b]),
    }
}

#[cfg(feature = "alloc")]
stage!(
    /// SVG's `k1·a·b + k2·a + k3·b + k4`, clamped, into `b`.
    #[reach(Sse41UpLarge, reference::arithmetic)]
    fn arithmetic(k: [f32; 4], a: &Block, b: &mut Block) {
        let [k1, k2, k3, k4] =
            crate::kernel::walk::map4(k, inline!(|k| Floats::splat(S::TOKEN, k)));
        crate::kernel::pixels::zip_blocks(
            S::TOKEN,
            a,
            b,
            inline!(|a, b| {
                let sum = a.zip(
                    b,
                    inline!(|a, b| ((a * b).weigh(k1) + a.weigh(k2) + b.weigh(k3) + k4).saturate()),
                );
                sum.map(inline!(|c| c.min(sum.a)))
            }),
        );
    }
);
