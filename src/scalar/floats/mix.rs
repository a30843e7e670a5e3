//! An operator on one pixel of floats, with its weights and options.
//!
//! Of a [`Rule`] this reads the [`Operation`] and how colours are stored. It does not read the
//! terms that the SIMD code works from, so a mistake in those shows as a difference.

use super::{
    Pixel,
    float::{max, min, ratio, saturate, weigh},
    modes,
    pixel::luminance,
};
use crate::{
    Op, Overlap,
    error::broken,
    job::{Clamp, Operation, Rule},
    op::{non_separable_mode, porter_duff, separable_mode},
    scalar::porter_duff::{self, Fraction},
};
use core::array::from_fn;

/// What the alphas and one channel's weight make of premultiplied colours.
struct Coefficients {
    source: f32,
    backdrop: f32,
    /// That of the mode's colour.
    both: f32,
    /// The area that both cover.
    overlap: f32,
    alpha: f32,
}

impl Fraction for f32 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;
}

/// What an operator keeps of the two colours as they are, and how it takes their areas to overlap.
fn operator(Operation { op, overlap, .. }: Operation) -> (porter_duff::Operator<f32>, Overlap) {
    match op {
        porter_duff!() | Op::Plus => {
            (porter_duff::operator(op).unwrap_or_else(|| broken()), overlap)
        }
        Op::Subtract => (|_, _| (1.0, -1.0), overlap),
        Op::Saturate => (porter_duff::dst_over, Overlap::Disjoint),
        // The area that both cover is then taken off.
        Op::PlusDarker => (porter_duff::plus, Overlap::Disjoint),
        // These add a colour of their own where both are.
        Op::Modulate | Op::Divide => (porter_duff::clear, overlap),
        separable_mode!() | non_separable_mode!() => (porter_duff::xor, overlap),
    }
}

/// What makes a third colour from the two, if anything does.
fn mode(Operation { op, blend, .. }: Operation) -> Option<Op> {
    match op {
        _ if blend != Op::SrcOver => Some(blend),
        Op::Modulate | Op::Divide => Some(op),
        _ => op.is_mode().then_some(op),
    }
}

fn coefficients(
    operation: Operation,
    own_alpha: f32,
    da: f32,
    [weight, coverage]: [f32; 2],
) -> Coefficients {
    let ((operator, kind), sa) = (operator(operation), own_alpha * weight);
    let overlap = match kind {
        Overlap::Uncorrelated => sa * da,
        Overlap::Disjoint => max(min(sa, da) - (1.0 - max(sa, da)), 0.0),
        Overlap::Conjoint => min(sa, da),
    };
    // How much of one side's area the other covers. With no correlation, that is the other's alpha.
    let covered = |own: f32, other: f32| match kind {
        Overlap::Uncorrelated => other,
        _ if other == 1.0 => other,
        _ => ratio(overlap, own),
    };
    let (fs, fd) = match operation.keeps_alpha {
        true => porter_duff::locked(operator, sa, da),
        false => operator(covered(da, sa), covered(sa, da)),
    };
    let (source, backdrop) = (weight * fs * coverage, fd * coverage + (1.0 - coverage));
    let apart = own_alpha * source + da * backdrop;
    let (source, both, alpha) = match (mode(operation), kind) {
        (None, _) => (source, 0.0, apart),
        // A mode under another operator takes the source's place where there is a destination.
        _ if operation.blend != Op::SrcOver && operation.keeps_alpha => (0.0, weight, apart),
        _ if operation.blend != Op::SrcOver => (source * (1.0 - da), source, apart),
        (Some(Op::Divide), _) => (source, weight, ratio(sa, da)),
        (_, Overlap::Uncorrelated) => (source, weight, apart + overlap),
        _ => (source, weight * (overlap / max(sa * da, f32::MIN_POSITIVE)), apart + overlap),
    };
    let alpha = match operation.op {
        _ if operation.keeps_alpha => da,
        Op::PlusDarker => saturate(alpha - overlap),
        _ => saturate(alpha),
    };
    Coefficients { source, backdrop, both, overlap, alpha }
}

/// What colour is divided by, if it is straight.
fn divisor(rule: &Rule, alpha: f32) -> f32 {
    if rule.is_dst_straight && alpha != 0.0 { alpha } else { 1.0 }
}

pub(super) fn mix(rule: &Rule, s: Pixel, [weights, coverage]: [Pixel; 2], d: Pixel) -> Pixel {
    let is_uniform = |[r, g, b, _]: Pixel| r == g && g == b;
    let turns_gray = rule.turns_gray && is_uniform(weights) && is_uniform(coverage);
    let s = if turns_gray { super::gray(s) } else { s };
    match rule.folds_coverage() {
        true => apply(rule, s, [weights, coverage], d),
        false => cover(rule, d, apply(rule, s, [weights, [1.0; 4]], d), coverage),
    }
}

fn apply(rule: &Rule, s: Pixel, weights: [Pixel; 2], d: Pixel) -> Pixel {
    // What makes each colour a premultiplied one, and the alpha that it goes with as it is.
    let split = |is_straight, [r, g, b, a]: Pixel| match is_straight {
        true => (a, [r, g, b, 1.0]),
        false => (1.0, [r, g, b, a]),
    };
    let (s_gain, s_own) = split(rule.is_src_straight, s);
    let (d_gain, d_own) = split(rule.is_dst_straight, d);
    let operation @ Operation { op, keeps_alpha, .. } = rule.operation;
    let blended = mode(operation).map(|mode| modes::blend(mode, s_own, d_own));
    let alpha = coefficients(operation, s[3], d[3], weights.map(|w| w[3])).alpha;
    // A product is quicker, but only a quotient gives a float back to the bit.
    let coefficient = |weight: f32| match rule.is_finite {
        true => weight * min(1.0 / divisor(rule, alpha), f32::MAX),
        false => min(weight / divisor(rule, alpha), f32::MAX),
    };
    let color: [f32; 3] = from_fn(|i| {
        let Coefficients { source, backdrop, both, overlap, .. } =
            coefficients(operation, s[3], d[3], weights.map(|w| w[i]));
        let mut sum =
            weigh(s[i], coefficient(source * s_gain)) + weigh(d[i], coefficient(backdrop * d_gain));
        if let Some(blended) = blended {
            let divides = op == Op::Divide;
            let both = if divides { ratio(both * s_gain, d_gain) } else { both * s_gain * d_gain };
            sum += weigh(blended[i], coefficient(both));
        }
        if op == Op::PlusDarker { max(sum - coefficient(overlap), min(0.0, sum)) } else { sum }
    });
    let straight_white = if rule.is_dst_straight { rule.unit } else { rule.unit * alpha };
    // Under a lock a sum stops at white, or at the destination's colour if that is above.
    let color = match keeps_alpha && op == Op::Plus {
        true => from_fn(|i| min(max(d[i], straight_white), color[i])),
        false => color,
    };
    let white =
        if rule.clamps_at_alpha { straight_white } else { rule.unit / divisor(rule, alpha) };
    let [r, g, b] = match rule.clamp {
        Clamp::Channels => color.map(|c| min(max(c, 0.0), white)),
        Clamp::Luminance if white < luminance(color) => [white; 3],
        Clamp::Luminance if luminance(color) < 0.0 => [0.0; 3],
        _ => color,
    };
    [r, g, b, alpha]
}

/// Moves a `result` back towards `d`, the further the lower its `coverage`.
fn cover(rule: &Rule, d: Pixel, result: Pixel, coverage: Pixel) -> Pixel {
    let between = |i: usize, of_d: f32, of_result: f32| {
        let is_there = of_d == 0.0 && of_result == 1.0;
        if is_there { result[i] } else { weigh(d[i], of_d) + weigh(result[i], of_result) }
    };
    let premultiplied = |i: usize| match d[i] == result[i] {
        true => result[i],
        false => between(i, 1.0 - coverage[i], coverage[i]),
    };
    let alpha = premultiplied(3);
    from_fn(|i| {
        if i == 3 || !rule.is_dst_straight {
            return premultiplied(i);
        }
        let coefficient = |weight: f32| min(weight / divisor(rule, alpha), f32::MAX);
        between(
            i,
            coefficient(d[3] * (1.0 - coverage[i])),
            coefficient(divisor(rule, result[3]) * coverage[i]),
        )
    })
}
