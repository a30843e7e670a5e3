//! A [`Rule`] on a vector of pixels. See [`crate::scalar`] for the same on one.

use crate::{
    Op, Overlap,
    error::rarely,
    job::{Clamp, Rule},
    kernel::pixels::{Pixels, Rgb},
    simd::{Floats, Simd},
};

/// What scales the source in one channel, and the coverage that folds into the weights, if any.
pub(super) type Strength<S> = (Floats<S>, Option<Floats<S>>);

/// What the alphas and one channel's strength make of each colour.
#[derive(Clone, Copy)]
pub(super) struct Coefficients<S: Simd> {
    pub(super) source: Floats<S>,
    pub(super) backdrop: Floats<S>,
    /// That of the mode's colour.
    both: Floats<S>,
    /// The area that both cover.
    overlap: Floats<S>,
    pub(super) alpha: Floats<S>,
}

impl<S: Simd> Coefficients<S> {
    /// For colours as they were decoded. All channels have the same strength.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn new(rule: &Rule, sa: Floats<S>, da: Floats<S>, strength: Strength<S>) -> Self {
        let coefficients = Self::premultiplied(rule, sa, da, strength);
        coefficients.as_decoded(rule, sa, da, coefficients.alpha)
    }

    /// [`new`](Self::new) for a blend mode with no options.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn of_mode(
        rule: &Rule,
        own_alpha: Floats<S>,
        da: Floats<S>,
        weight: Floats<S>,
    ) -> Self {
        let sa = own_alpha * weight;
        let (mut source, backdrop, overlap) = (weight * (1.0 - da), 1.0 - sa, sa * da);
        let mut alpha = (own_alpha * source + da * backdrop + overlap).min(da.constant(1.0));
        if rule.keeps_alpha {
            rarely();
            (source, alpha) = (da.constant(0.0), da);
        }
        Self { source, backdrop, both: weight, overlap, alpha }
            .as_decoded(rule, own_alpha, da, alpha)
    }

    /// For premultiplied colours.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn premultiplied(
        rule: &Rule,
        own_alpha: Floats<S>,
        da: Floats<S>,
        (weight, coverage): Strength<S>,
    ) -> Self {
        let ([a, b, c, e], sa) = (rule.terms, own_alpha * weight);
        let (zero, one) = (sa.constant(0.0), sa.constant(1.0));
        let overlap = match rule.overlap {
            Overlap::Uncorrelated => sa * da,
            Overlap::Disjoint => (sa.min(da) - (one - sa.max(da))).max(zero),
            Overlap::Conjoint => sa.min(da),
        };
        let covered = inline_fn!(|own, other: Floats<S>| match rule.overlap {
            Overlap::Uncorrelated => other,
            _ => other.equals(one).select(other, overlap.ratio(own)),
        });
        let (mut source, mut backdrop) =
            (weight * (covered(sa, da) * b + a), covered(da, sa) * e + c);
        if let Some(coverage) = coverage {
            (source, backdrop) = (source * coverage, backdrop * coverage + (one - coverage));
        }
        let apart = own_alpha * source + da * backdrop;
        let (source, both, alpha) = match (rule.mode, rule.overlap) {
            (None, _) => (source, zero, apart),
            _ if rule.replaces_source => (source * (one - da), source, apart),
            (Some(Op::Divide), _) => (source, weight, sa.ratio(da)),
            (_, Overlap::Uncorrelated) => (source, weight, apart + overlap),
            _ => (
                source,
                weight * (overlap / (sa * da).max(sa.constant(f32::MIN_POSITIVE))),
                apart + overlap,
            ),
        };
        let mut alpha = if rule.darkens { alpha - overlap } else { alpha }.clamp(0.0, 1.0);
        if rule.keeps_alpha {
            rarely();
            alpha = da;
        }
        Self { source, backdrop, both, overlap, alpha }
    }

    /// Adapts them to straight colours, where the rule has those. `alpha` is that of the result.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn as_decoded(
        mut self,
        rule: &Rule,
        sa: Floats<S>,
        da: Floats<S>,
        alpha: Floats<S>,
    ) -> Self {
        if rule.is_src_straight {
            (self.source, self.both) = (self.source * sa, self.both * sa);
        }
        let divides = rule.mode == Some(Op::Divide);
        if rule.is_dst_straight {
            let inverse = coefficient(alpha.constant(1.0), alpha);
            let coefficient = inline_fn!(|weight| if rule.is_finite {
                weight * inverse
            } else {
                coefficient(weight, alpha)
            });
            (self.source, self.backdrop) =
                (coefficient(self.source), coefficient(self.backdrop * da));
            if rule.mode.is_some() {
                self.both = coefficient(if divides { self.both.ratio(da) } else { self.both * da });
            }
            if rule.darkens {
                self.overlap = coefficient(self.overlap);
            }
        }
        self
    }

    /// One colour sample. Those that are `FINITE` need no care for a weight of 0.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn apply<const FINITE: bool>(
        self,
        rule: &Rule,
        s: Floats<S>,
        d: Floats<S>,
        blended: Floats<S>,
    ) -> Floats<S> {
        let weigh =
            inline_fn!(|x: Floats<S>, weight| if FINITE { x * weight } else { x.weigh(weight) });
        let mut sum = weigh(s, self.source) + weigh(d, self.backdrop);
        if rule.mode.is_some() {
            sum = sum + weigh(blended, self.both);
        }
        if rule.darkens { (sum - self.overlap).max(sum.constant(0.0).min(sum)) } else { sum }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn apply_to_all<const FINITE: bool>(
        self,
        rule: &Rule,
        s: Rgb<S>,
        d: Rgb<S>,
        blended: Rgb<S>,
    ) -> Pixels<S> {
        let each = inline_fn!(|s, d, blended| self.apply::<FINITE>(rule, s, d, blended));
        Pixels::new([
            each(s.r, d.r, blended.r),
            each(s.g, d.g, blended.g),
            each(s.b, d.b, blended.b),
            self.alpha,
        ])
    }
}

/// The pixels that a blend mode takes: straight ones get alpha 1.
#[cfg_attr(inlines, inline(always))]
pub(super) fn for_mode<S: Simd>(is_straight: bool, pixels: Pixels<S>) -> Pixels<S> {
    if is_straight { Pixels { a: pixels.a.constant(1.0), ..pixels } } else { pixels }
}

/// What straight colour is divided by.
#[cfg_attr(inlines, inline(always))]
fn divisor<S: Simd>(alpha: Floats<S>) -> Floats<S> {
    alpha.equals(alpha.constant(0.0)).select(alpha.constant(1.0), alpha)
}

#[cfg_attr(inlines, inline(always))]
fn coefficient<S: Simd>(weight: Floats<S>, alpha: Floats<S>) -> Floats<S> {
    (weight / divisor(alpha)).min(alpha.constant(f32::MAX))
}

/// Straight white at `alpha`, in the terms of the destination's colour.
#[cfg_attr(inlines, inline(always))]
fn straight_white<S: Simd>(rule: &Rule, alpha: Floats<S>) -> Floats<S> {
    let white = alpha.constant(rule.unit);
    if rule.is_dst_straight { white } else { white * alpha }
}

/// See [`Rule::stops_at_white`].
#[cfg_attr(inlines, inline(always))]
pub(super) fn stop_at_white<S: Simd>(rule: &Rule, d: Rgb<S>, sum: Pixels<S>) -> Rgb<S> {
    let white = straight_white(rule, sum.a);
    d.zip(sum.rgb, inline!(|d, sum| d.max(white).min(sum)))
}

#[cfg_attr(inlines, inline(always))]
pub(super) fn clamp<S: Simd>(rule: &Rule, Pixels { rgb, a }: Pixels<S>) -> Rgb<S> {
    let (zero, white) = (a.constant(0.0), a.constant(rule.unit));
    let white = match (rule.clamps_at_alpha, rule.is_dst_straight) {
        (true, _) => straight_white(rule, a),
        (false, true) => white / divisor(a),
        (false, false) => white,
    };
    if rule.clamp == Clamp::Channels {
        return rgb.map(inline!(|c| c.max(zero).min(white)));
    }
    let luminance = rgb.luminance();
    rgb.map(inline!(|c| white.below(luminance).select(white, c.zero_where(luminance.below(zero)))))
}

/// Moves a `result` back towards `d`, the further the lower its `coverage`.
#[cfg_attr(inlines, inline(always))]
pub(super) fn cover<S: Simd>(
    rule: &Rule,
    d: Pixels<S>,
    result: Pixels<S>,
    coverage: Pixels<S>,
) -> Pixels<S> {
    let (zero, one) = (d.a.constant(0.0), d.a.constant(1.0));
    let between =
        inline_fn!(|d: Floats<S>, result: Floats<S>, of_d: Floats<S>, of_result: Floats<S>| {
            (of_d.equals(zero) & of_result.equals(one))
                .select(result, d.weigh(of_d) + result.weigh(of_result))
        });
    let premultiplied = inline_fn!(|d: Floats<S>, result, c| d
        .equals(result)
        .select(result, between(d, result, one - c, c)));
    let alpha = premultiplied(d.a, result.a, coverage.a);
    let straight = inline_fn!(|color, new, c| {
        between(
            color,
            new,
            coefficient(d.a * (one - c), alpha),
            coefficient(divisor(result.a) * c, alpha),
        )
    });
    let (from, to, c) = (d.rgb, result.rgb, coverage.rgb);
    Pixels::new(match rule.is_dst_straight {
        true => [
            straight(from.r, to.r, c.r),
            straight(from.g, to.g, c.g),
            straight(from.b, to.b, c.b),
            alpha,
        ],
        false => [
            premultiplied(from.r, to.r, c.r),
            premultiplied(from.g, to.g, c.g),
            premultiplied(from.b, to.b, c.b),
            alpha,
        ],
    })
}
