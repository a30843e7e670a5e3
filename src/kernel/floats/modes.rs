//! The W3C blend modes. See [`crate::scalar`] for the same formulas on one pixel.

use super::pixels::{Pixels, Rgb};
use crate::simd::{Floats, Simd};

/// A mode's `αs·αd·B(d/αd, s/αs)`, from `s`, `αs`, `d` and `αd`.
pub(super) trait Mode<Color, S: Simd>:
    Fn(Color, Floats<S>, Color, Floats<S>) -> Color
{
}

impl<Color, S: Simd, F: Fn(Color, Floats<S>, Color, Floats<S>) -> Color> Mode<Color, S> for F {}

#[cfg_attr(optimized, inline(always))]
fn with_overlap<S: Simd>(s: Pixels<S>, d: Pixels<S>, overlap: Rgb<S>) -> Pixels<S> {
    let either_is_transparent = s.is_transparent() | d.is_transparent();
    let apart = (s.weigh(1.0 - d.a) + d.weigh(1.0 - s.a)).rgb;
    let rgb =
        apart.zip(overlap, inline!(|apart, both| apart + both.zero_where(either_is_transparent)));
    Pixels { rgb, a: s.a + d.a * (1.0 - s.a) }
}

/// A mode whose formula holds for colour of any size, channel by channel.
#[cfg_attr(optimized, inline(always))]
pub(super) fn separable<S: Simd>(
    s: Pixels<S>,
    d: Pixels<S>,
    mode: impl Mode<Floats<S>, S>,
) -> Pixels<S> {
    with_overlap(s, d, s.rgb.zip(d.rgb, inline!(|sc, dc| mode(sc, s.a, dc, d.a))))
}

/// A mode that is defined only for colour from 0 to alpha. Light beyond that is added as it is.
#[cfg_attr(optimized, inline(always))]
pub(super) fn bounded<S: Simd>(
    s: Pixels<S>,
    d: Pixels<S>,
    mode: impl Mode<Rgb<S>, S>,
) -> Pixels<S> {
    let s_within = s.rgb.map(inline!(|c| c.at_least_0().min(s.a)));
    let d_within = d.rgb.map(inline!(|c| c.at_least_0().min(d.a)));
    let s_beyond = s.rgb.zip(s_within, inline!(|c, within| (c - within) * d.a));
    let d_beyond = d.rgb.zip(d_within, inline!(|c, within| (c - within) * s.a));
    with_overlap(s, d, mode(s_within, s.a, d_within, d.a) + (s_beyond + d_beyond))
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
