//! The stages that apply an operator to two blocks, with all weights.

use super::{
    modes,
    rule::{self, Shares, Strength},
};
use crate::{
    Op,
    job::{Block, Clamp, Rule, Weights},
    kernel::{
        pixels::{Pixels, Rgb, vectors, vectors_mut},
        walk::wide,
    },
    scalar::floats as reference,
    simd::{Floats, Simd},
};
use core::iter::zip;

/// Takes the source, and then the destination.
pub(crate) type Mix = fn(&Rule, &Weights<'_>, &Block, &mut Block);

/// What scales the source in the vector at `index`, but for a block of weights.
#[cfg_attr(inlines, inline(always))]
fn byte_weights<S: Simd>(weights: &Weights<'_>, index: usize) -> Floats<S> {
    match weights.bytes {
        Some(bytes) => {
            let [codes, ..] = wide::read::<S, 1>(S::TOKEN, &bytes[index * S::LANES..]);
            codes.to_floats() * (1.0 / 255.0) * weights.strength
        }
        None => Floats::splat(S::TOKEN, weights.strength),
    }
}

stage!(
    /// For a rule that is plain and has no mode, with no blocks of weights and no level.
    #[reach(Large, reference::mix)]
    fn two_weights(rule: &Rule, weights: &Weights<'_>, src: &Block, dst: &mut Block) {
        let (rule, weights) = (&rule.plain(None), &{ *weights });
        for (i, (s, planes)) in zip(vectors::<S>(src), vectors_mut::<S>(dst)).enumerate() {
            let (s, d) = (Pixels::read(S::TOKEN, s), Pixels::read(S::TOKEN, planes));
            let shares = Shares::new(rule, s.a, d.a, (byte_weights(weights, i), None));
            *planes = shares.apply_to_all::<false>(rule, s.rgb, d.rgb, d.rgb).planes();
        }
    }
);

stage!(
    /// For any rule.
    #[reach(Large, reference::mix)]
    fn any_weights(rule: &Rule, weights: &Weights<'_>, src: &Block, dst: &mut Block) {
        let (simd, rule, weights) = (S::TOKEN, &{ *rule }, &{ *weights });
        let is_covered = weights.coverage.is_some() || weights.level != 1.0;
        let (folds, is_simple) = (
            rule.folds_coverage(),
            rule.is_plain()
                && rule.mode.is_some_and(Op::is_mode)
                && !is_covered
                && weights.mask.is_none(),
        );
        for (i, (s, planes)) in zip(vectors::<S>(src), vectors_mut::<S>(dst)).enumerate() {
            let (s, d) = (Pixels::read(simd, s), Pixels::read(simd, planes));
            let blended = match rule.mode {
                Some(mode) => blend(
                    rule,
                    mode,
                    rule::for_mode(rule.is_src_straight, s),
                    rule::for_mode(rule.is_dst_straight, d),
                ),
                None => d.rgb,
            };
            if is_simple {
                let rule = &rule.plain(Some(Op::Multiply));
                let shares = Shares::of_mode(rule, s.a, d.a, byte_weights(weights, i));
                *planes = match rule.is_finite {
                    true => shares.apply_to_all::<true>(rule, s.rgb, d.rgb, blended),
                    false => shares.apply_to_all::<false>(rule, s.rgb, d.rgb, blended),
                }
                .planes();
                continue;
            }
            let scaled = inline_fn!(|block: Option<&Block>, factor| match block {
                Some(block) => Pixels::read(simd, &vectors::<S>(block)[i]) * factor,
                None => Pixels::uniform(factor),
            });
            let mask = scaled(weights.mask, byte_weights(weights, i));
            let coverage = scaled(weights.coverage, Floats::splat(simd, weights.level));
            let strength =
                inline_fn!(|mask, coverage| (mask, if folds { Some(coverage) } else { None }));
            let shares = Shares::new(rule, s.a, d.a, strength(mask.a, coverage.a));
            let mut result = shares.apply_to_all::<false>(rule, s.rgb, d.rgb, blended);
            if weights.is_per_channel {
                let (w, c, mut s) = (mask.rgb, coverage.rgb, s);
                if rule.turns_gray {
                    s.rgb =
                        s.rgb
                            .map(inline!(|color| (w.is_gray() & c.is_gray())
                                .select(s.rgb.luminance(), color)));
                }
                let each = inline_fn!(|strength, colors| one_channel(
                    rule,
                    [s.a, d.a, shares.alpha],
                    strength,
                    colors
                ));
                result.rgb = Rgb {
                    r: each(strength(w.r, c.r), [s.rgb.r, d.rgb.r, blended.r]),
                    g: each(strength(w.g, c.g), [s.rgb.g, d.rgb.g, blended.g]),
                    b: each(strength(w.b, c.b), [s.rgb.b, d.rgb.b, blended.b]),
                };
            }
            if rule.clamp != Clamp::Nothing {
                result.rgb = rule::clamp(rule, result);
            }
            *planes =
                if is_covered && !folds { rule::cover(rule, d, result, coverage) } else { result }
                    .planes();
        }
    }
);

#[cfg_attr(inlines, inline(always))]
fn blend<S: Simd>(rule: &Rule, mode: Op, s: Pixels<S>, d: Pixels<S>) -> Rgb<S> {
    let blended = modes::blend(mode, s, d, rule.is_within);
    if rule.is_finite {
        return blended;
    }
    // This keeps an infinity from meeting the zeros of a transparent pixel.
    let either_is_transparent = s.is_transparent() | d.is_transparent();
    blended.map(inline!(|c| c.zero_where(either_is_transparent)))
}

/// A channel with a strength of its own, given the alphas of source, destination and result.
#[cfg_attr(inlines, inline(always))]
fn one_channel<S: Simd>(
    rule: &Rule,
    [sa, da, alpha]: [Floats<S>; 3],
    strength: Strength<S>,
    [s, d, blended]: [Floats<S>; 3],
) -> Floats<S> {
    Shares::premultiplied(rule, sa, da, strength)
        .as_decoded(rule, sa, da, alpha)
        .apply::<false>(rule, s, d, blended)
}

#[cfg(feature = "alloc")]
stage!(
    /// SVG's `k1·a·b + k2·a + k3·b + k4`, clamped, into `b`.
    #[reach(Large, reference::arithmetic)]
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
