//! The blend modes. See [`crate::scalar`] for the same formulas on one pixel.

use super::pixels::{Pixels, Rgb};
use crate::{
    Op,
    op::TIE,
    simd::{Floats, Simd},
};

/// A mode's `αs·αd·B(d/αd, s/αs)`, from `s`, `αs`, `d` and `αd`.
pub(super) trait Mode<Color, S: Simd>:
    Fn(Color, Floats<S>, Color, Floats<S>) -> Color
{
}

impl<Color, S: Simd, F: Fn(Color, Floats<S>, Color, Floats<S>) -> Color> Mode<Color, S> for F {}

/// Adds the parts that only one of the two pixels covers to the part that both do, unless that
/// `is_alone`.
#[cfg_attr(optimized, inline(always))]
pub(super) fn with_overlap<S: Simd>(
    s: Pixels<S>,
    d: Pixels<S>,
    overlap: Rgb<S>,
    is_alone: bool,
) -> Pixels<S> {
    let either_is_transparent = s.is_transparent() | d.is_transparent();
    let rgb = overlap.map(inline!(|both| both.zero_where(either_is_transparent)));
    if is_alone {
        return Pixels { rgb, ..d };
    }
    Pixels { rgb: (s.weigh(1.0 - d.a) + d.weigh(1.0 - s.a)).rgb + rgb, a: s.a + d.a * (1.0 - s.a) }
}

/// A mode whose formula holds for colour of any size, channel by channel.
#[cfg_attr(optimized, inline(always))]
pub(super) fn separable<S: Simd>(
    s: Pixels<S>,
    d: Pixels<S>,
    mode: impl Mode<Floats<S>, S>,
) -> Rgb<S> {
    s.rgb.zip(d.rgb, inline!(|sc, dc| mode(sc, s.a, dc, d.a)))
}

/// A mode that is defined only for colour from 0 to alpha. Light beyond that is added as it is.
#[cfg_attr(optimized, inline(always))]
pub(super) fn bounded<S: Simd>(s: Pixels<S>, d: Pixels<S>, mode: impl Mode<Rgb<S>, S>) -> Rgb<S> {
    let s_within = s.rgb.map(inline!(|c| c.at_least_0().min(s.a)));
    let d_within = d.rgb.map(inline!(|c| c.at_least_0().min(d.a)));
    let s_beyond = s.rgb.zip(s_within, inline!(|c, within| (c - within) * d.a));
    let d_beyond = d.rgb.zip(d_within, inline!(|c, within| (c - within) * s.a));
    mode(s_within, s.a, d_within, d.a) + (s_beyond + d_beyond)
}

/// The editors' modes, which share one loop.
#[cfg_attr(optimized, inline(always))]
pub(super) fn editors<S: Simd>(
    mode: Op,
    s: Rgb<S>,
    sa: Floats<S>,
    d: Rgb<S>,
    da: Floats<S>,
) -> Rgb<S> {
    let (source, backdrop, one, zero) = (s * da, d * sa, sa * da, sa.constant(0.0));
    macro_rules! each {
        (|$s:ident, $b:ident| $formula:expr) => {
            source.zip(backdrop, inline!(|$s, $b| $formula))
        };
    }
    match mode {
        Op::LinearDodge => each!(|s, b| (b + s).min(one)),
        Op::LinearBurn => each!(|s, b| (b + s - one).max(zero)),
        Op::LinearLight => each!(|s, b| (b + (s + s - one)).max(zero).min(one)),
        Op::VividLight => s.zip(d, inline!(|s, d| vivid_light(s, sa, d, da))),
        Op::PinLight => each!(|s, b| (s + s - one).max(b.min(s + s))),
        Op::HardMix => each!(|s, b| one
            .below(s + b + one.below(b + b).select(one * TIE, 0.0 - one * TIE))
            .select(one, zero)),
        Op::ColorSubtract => each!(|s, b| (b - s).max(zero)),
        Op::ColorDivide => s.zip(d, inline!(|s, d| brighten(s, sa, d, da))),
        _ => {
            let sign = if mode == Op::DarkerColor { -1.0 } else { 1.0 };
            let source_wins = (one * TIE).below((luminosity(source) - luminosity(backdrop)) * sign);
            each!(|s, b| source_wins.select(s, b))
        }
    }
}

#[cfg_attr(optimized, inline(always))]
fn vivid_light<S: Simd>(s: Floats<S>, sa: Floats<S>, d: Floats<S>, da: Floats<S>) -> Floats<S> {
    let burns = (s + s).at_most(sa);
    let room = burns.select(s, sa - s);
    let lift = room
        .equals(s.constant(0.0))
        .select(sa * da, brighten(room + room, sa, burns.select(da - d, d), da));
    burns.select(sa * da - lift, lift)
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn hard_light<S: Simd>(
    s: Floats<S>,
    sa: Floats<S>,
    d: Floats<S>,
    da: Floats<S>,
) -> Floats<S> {
    let lift = s + s - sa;
    lift.at_most(s.constant(0.0)).select((s + s) * d, sa * d + lift * (da - d))
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn dodge<S: Simd>(s: Rgb<S>, sa: Floats<S>, d: Rgb<S>, da: Floats<S>) -> Rgb<S> {
    s.zip(d, inline!(|s, d| brighten(sa - s, sa, d, da)))
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn burn<S: Simd>(s: Rgb<S>, sa: Floats<S>, d: Rgb<S>, da: Floats<S>) -> Rgb<S> {
    s.zip(d, inline!(|s, d| sa * da - brighten(s, sa, da - d, da)))
}

#[cfg_attr(optimized, inline(always))]
fn brighten<S: Simd>(room: Floats<S>, sa: Floats<S>, d: Floats<S>, da: Floats<S>) -> Floats<S> {
    (sa * (d * sa / room).min(da)).zero_with(d)
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn soft_light<S: Simd>(s: Rgb<S>, sa: Floats<S>, d: Rgb<S>, da: Floats<S>) -> Rgb<S> {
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

#[cfg_attr(optimized, inline(always))]
pub(super) fn hue<S: Simd>(s: Rgb<S>, sa: Floats<S>, d: Rgb<S>, da: Floats<S>) -> Rgb<S> {
    with_luminosity(with_spread(s, spread(d) * sa), luminosity(d) * sa, sa * da)
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn saturation<S: Simd>(s: Rgb<S>, sa: Floats<S>, d: Rgb<S>, da: Floats<S>) -> Rgb<S> {
    with_luminosity(with_spread(d, spread(s) * da), luminosity(d) * sa, sa * da)
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn color<S: Simd>(s: Rgb<S>, sa: Floats<S>, d: Rgb<S>, da: Floats<S>) -> Rgb<S> {
    with_luminosity(s * da, luminosity(d) * sa, sa * da)
}

#[cfg_attr(optimized, inline(always))]
fn spread<S: Simd>(color: Rgb<S>) -> Floats<S> {
    color.greatest() - color.least()
}

#[cfg_attr(optimized, inline(always))]
fn luminosity<S: Simd>(color: Rgb<S>) -> Floats<S> {
    color.dot([0.3, 0.59, 0.11])
}

#[cfg_attr(optimized, inline(always))]
fn with_spread<S: Simd>(color: Rgb<S>, target: Floats<S>) -> Rgb<S> {
    let least = color.least();
    color.map(inline!(|c| c - least)) * target.ratio(spread(color))
}

#[cfg_attr(optimized, inline(always))]
fn with_luminosity<S: Simd>(color: Rgb<S>, target: Floats<S>, alpha: Floats<S>) -> Rgb<S> {
    let (target, present) = (target.min(alpha), luminosity(color));
    let offsets = color.map(inline!(|c| c - present));
    let (down, up) = (0.0 - offsets.least(), offsets.greatest());
    let (too_low, too_high) = (target.below(down), (alpha - target).below(up));
    let shrink = too_low.select(target, alpha - target) / too_low.select(down, up);
    let shrink = (too_low | too_high).select(shrink, alpha.constant(1.0));
    offsets.map(inline!(|offset| target + offset * shrink))
}
