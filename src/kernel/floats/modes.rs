//! The blend modes. See [`crate::scalar`] for the same formulas on one pixel.

use crate::{
    Op,
    kernel::pixels::{Pixels, Rgb},
    op::TIE,
    simd::{Floats, Simd},
};

/// A mode's `αs·αd·B(d/αd, s/αs)`. Straight pixels come with alpha 1. Colour that `is_within` 0 to
/// alpha takes fewer steps.
#[cfg_attr(inlines, inline(always))]
pub(super) fn blend<S: Simd>(mode: Op, s: Pixels<S>, d: Pixels<S>, is_within: bool) -> Rgb<S> {
    let (sa, da) = (s.a, d.a);
    macro_rules! each {
        (|$s:ident, $d:ident| $formula:expr) => {
            s.rgb.zip(d.rgb, inline!(|$s, $d| $formula))
        };
    }
    match mode {
        Op::Modulate => each!(|s, d| s.weigh(d).zero_with(s)),
        Op::Divide => each!(|s, d| s.ratio(d).zero_with(s)),
        Op::Multiply => each!(|s, d| s * d),
        Op::Screen => each!(|s, d| s * da + d * sa - s * d),
        Op::Overlay => each!(|s, d| hard_light(d, da, s, sa)),
        Op::Darken => each!(|s, d| (s * da).min(d * sa)),
        Op::Lighten => each!(|s, d| (s * da).max(d * sa)),
        Op::HardLight => each!(|s, d| hard_light(s, sa, d, da)),
        Op::Difference => each!(|s, d| (s * da - d * sa).abs()),
        Op::Exclusion => each!(|s, d| s * (da - d) + d * (sa - s)),
        // The others are defined only for colour up to alpha. Light beyond that is added as it is.
        _ => {
            let within =
                inline_fn!(|p: Pixels<S>| p.rgb.map(inline!(|c| c.at_least(0.0).min(p.a))));
            let (s_within, d_within) =
                if is_within { (s.rgb, d.rgb) } else { (within(s), within(d)) };
            let blended = bounded(mode, s_within, sa, d_within, da);
            if is_within {
                return blended;
            }
            let s_beyond = s.rgb.zip(s_within, inline!(|c, within| (c - within) * da));
            blended + (s_beyond + d.rgb.zip(d_within, inline!(|c, within| (c - within) * sa)))
        }
    }
}

#[cfg_attr(inlines, inline(always))]
fn bounded<S: Simd>(mode: Op, s: Rgb<S>, sa: Floats<S>, d: Rgb<S>, da: Floats<S>) -> Rgb<S> {
    let (one, zero) = (sa * da, sa.constant(0.0));
    // The editors' modes, on what stands for the source and the backdrop.
    macro_rules! scaled {
        (|$s:ident, $b:ident| $formula:expr) => {
            (s * da).zip(d * sa, inline!(|$s, $b| $formula))
        };
    }
    match mode {
        Op::ColorDodge => s.zip(d, inline!(|s, d| brighten(sa - s, sa, d, da))),
        Op::ColorBurn => s.zip(d, inline!(|s, d| one - brighten(s, sa, da - d, da))),
        Op::SoftLight => soft_light(s, sa, d, da),
        Op::Hue => with_luminosity(with_spread(s, spread(d) * sa), luminosity(d) * sa, one),
        Op::Saturation => with_luminosity(with_spread(d, spread(s) * da), luminosity(d) * sa, one),
        Op::Color => with_luminosity(s * da, luminosity(d) * sa, one),
        Op::Luminosity => with_luminosity(d * sa, luminosity(s) * da, one),
        Op::LinearDodge => scaled!(|s, b| (b + s).min(one)),
        Op::LinearBurn => scaled!(|s, b| (b + s - one).max(zero)),
        Op::LinearLight => scaled!(|s, b| (b + (s + s - one)).max(zero).min(one)),
        Op::VividLight => s.zip(d, inline!(|s, d| vivid_light(s, sa, d, da))),
        Op::PinLight => scaled!(|s, b| (s + s - one).max(b.min(s + s))),
        Op::HardMix => scaled!(|s, b| {
            let bias = one.below(b + b).select(one * TIE, 0.0 - one * TIE);
            one.below(s + b + bias).select(one, zero)
        }),
        Op::ColorSubtract => scaled!(|s, b| (b - s).max(zero)),
        Op::ColorDivide => s.zip(d, inline!(|s, d| brighten(s, sa, d, da))),
        _ => {
            let sign = if mode == Op::DarkerColor { -1.0 } else { 1.0 };
            let source_wins = (one * TIE).below((luminosity(s * da) - luminosity(d * sa)) * sign);
            scaled!(|s, b| source_wins.select(s, b))
        }
    }
}

#[cfg_attr(inlines, inline(always))]
fn vivid_light<S: Simd>(s: Floats<S>, sa: Floats<S>, d: Floats<S>, da: Floats<S>) -> Floats<S> {
    let burns = (s + s).at_most(sa);
    let room = burns.select(s, sa - s);
    let lift = room
        .equals(s.constant(0.0))
        .select(sa * da, brighten(room + room, sa, burns.select(da - d, d), da));
    burns.select(sa * da - lift, lift)
}

#[cfg_attr(inlines, inline(always))]
fn hard_light<S: Simd>(s: Floats<S>, sa: Floats<S>, d: Floats<S>, da: Floats<S>) -> Floats<S> {
    let lift = s + s - sa;
    lift.at_most(s.constant(0.0)).select((s + s) * d, sa * d + lift * (da - d))
}

#[cfg_attr(inlines, inline(always))]
fn brighten<S: Simd>(room: Floats<S>, sa: Floats<S>, d: Floats<S>, da: Floats<S>) -> Floats<S> {
    (sa * (d * sa / room).min(da)).zero_with(d)
}

#[cfg_attr(inlines, inline(always))]
fn soft_light<S: Simd>(s: Rgb<S>, sa: Floats<S>, d: Rgb<S>, da: Floats<S>) -> Rgb<S> {
    let per_alpha = da.constant(1.0) / da.max(da.constant(f32::MIN_POSITIVE));
    s.zip(
        d,
        inline!(|s, d| {
            let (lift, backdrop) = (s + s - sa, d * per_alpha);
            let cubic = ((backdrop * 16.0 - 12.0) * backdrop + 3.0) * backdrop;
            let lighter =
                backdrop.at_most(s.constant(0.25)).select(cubic, backdrop.sqrt() - backdrop);
            let reach = lift.at_most(s.constant(0.0)).select(backdrop * (1.0 - backdrop), lighter);
            sa * d + lift * da * reach
        }),
    )
}

#[cfg_attr(inlines, inline(always))]
fn spread<S: Simd>(color: Rgb<S>) -> Floats<S> {
    color.greatest() - color.least()
}

#[cfg_attr(inlines, inline(always))]
fn luminosity<S: Simd>(color: Rgb<S>) -> Floats<S> {
    color.dot([0.3, 0.59, 0.11])
}

#[cfg_attr(inlines, inline(always))]
fn with_spread<S: Simd>(color: Rgb<S>, target: Floats<S>) -> Rgb<S> {
    let least = color.least();
    color.map(inline!(|c| c - least)) * target.ratio(spread(color))
}

#[cfg_attr(inlines, inline(always))]
fn with_luminosity<S: Simd>(color: Rgb<S>, target: Floats<S>, alpha: Floats<S>) -> Rgb<S> {
    let (target, present) = (target.min(alpha), luminosity(color));
    let offsets = color.map(inline!(|c| c - present));
    let (down, up) = (0.0 - offsets.least(), offsets.greatest());
    let (too_low, too_high) = (target.below(down), (alpha - target).below(up));
    let shrink = too_low.select(target, alpha - target) / too_low.select(down, up);
    let shrink = (too_low | too_high).select(shrink, alpha.constant(1.0));
    offsets.map(inline!(|offset| target + offset * shrink))
}
