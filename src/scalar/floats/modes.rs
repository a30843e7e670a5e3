//! The blend modes. Each function gives `αs·αd·B(d/αd, s/αs)` from premultiplied colour.

use super::{
    Pixel,
    float::{at_least_0, max, min, ratio, sqrt, weigh},
};
use crate::{
    Op,
    error::broken,
    op::{ABOVE_DENORMALS, TIE, porter_duff},
};
use core::array::from_fn;

pub(super) type Rgb = [f32; 3];

/// A blend mode's `αs·αd·B`. Straight pixels come with alpha 1.
pub(super) fn blend(mode: Op, s: Pixel, d: Pixel) -> Rgb {
    let (sa, da) = (s[3], d[3]);
    let each = |mode: fn(f32, f32, f32, f32) -> f32| {
        bounded(s, d, |s, d| from_fn(|i| mode(s[i], sa, d[i], da)))
    };
    match mode {
        // This keeps an infinity from meeting the zeros of a transparent pixel.
        _ if s == [0.0; 4] || d == [0.0; 4] => [0.0; 3],
        Op::Modulate => separable(s, d, |s, d| if s == 0.0 { 0.0 } else { weigh(s, d) }),
        Op::Divide => separable(s, d, |s, d| if s == 0.0 { 0.0 } else { ratio(s, d) }),
        Op::Multiply => separable(s, d, |s, d| s * d),
        Op::Screen => separable(s, d, |s, d| s * da + d * sa - s * d),
        Op::Overlay => separable(s, d, |s, d| hard_light(d, da, s, sa)),
        Op::Darken => separable(s, d, |s, d| min(s * da, d * sa)),
        Op::Lighten => separable(s, d, |s, d| max(s * da, d * sa)),
        Op::HardLight => separable(s, d, |s, d| hard_light(s, sa, d, da)),
        Op::Difference => separable(s, d, |s, d| (s * da - d * sa).abs()),
        Op::Exclusion => separable(s, d, |s, d| s * (da - d) + d * (sa - s)),
        Op::ColorDodge => each(dodge),
        Op::ColorBurn => each(burn),
        Op::SoftLight => each(soft_light),
        Op::Hue => bounded(s, d, |s, d| hue(s, sa, d, da)),
        Op::Saturation => bounded(s, d, |s, d| saturation(s, sa, d, da)),
        Op::Color => bounded(s, d, |s, d| color(s, sa, d, da)),
        Op::Luminosity => bounded(s, d, |s, d| color(d, da, s, sa)),
        Op::LinearDodge => scaled(s, d, |s, b, one| min(b + s, one)),
        Op::LinearBurn => scaled(s, d, |s, b, one| max(b + s - one, 0.0)),
        Op::LinearLight => scaled(s, d, |s, b, one| min(max(b + (s + s - one), 0.0), one)),
        Op::VividLight => each(vivid_light),
        Op::PinLight => scaled(s, d, |s, b, one| max(s + s - one, min(b, s + s))),
        Op::HardMix => scaled(s, d, hard_mix),
        Op::DarkerColor => bounded(s, d, |s, d| extreme(-1.0, s, sa, d, da)),
        Op::LighterColor => bounded(s, d, |s, d| extreme(1.0, s, sa, d, da)),
        Op::ColorSubtract => scaled(s, d, |s, b, _| max(b - s, 0.0)),
        Op::ColorDivide => each(brighten),
        porter_duff!() | Op::Plus | Op::Subtract | Op::Saturate | Op::PlusDarker => broken(),
    }
}

/// A mode whose formula holds for colour of any size, channel by channel.
fn separable(s: Pixel, d: Pixel, mode: impl Fn(f32, f32) -> f32) -> Rgb {
    from_fn(|i| mode(s[i], d[i]))
}

/// A mode that is defined only for colour from 0 to alpha. Light beyond that is added as it is.
fn bounded(s: Pixel, d: Pixel, mode: impl Fn(Rgb, Rgb) -> Rgb) -> Rgb {
    let within = |p: Pixel| -> Rgb { from_fn(|i| min(at_least_0(p[i]), p[3])) };
    let (s_within, d_within) = (within(s), within(d));
    let blended = mode(s_within, d_within);
    from_fn(|i| blended[i] + ((s[i] - s_within[i]) * d[3] + (d[i] - d_within[i]) * s[3]))
}

/// An editor's mode, on `s·αd`, `d·αs` and `αs·αd`, which stand for the source, the backdrop and 1.
fn scaled(s: Pixel, d: Pixel, mode: impl Fn(f32, f32, f32) -> f32) -> Rgb {
    let (sa, da) = (s[3], d[3]);
    bounded(s, d, |s, d| from_fn(|i| mode(s[i] * da, d[i] * sa, sa * da)))
}

fn vivid_light(s: f32, sa: f32, d: f32, da: f32) -> f32 {
    let burns = s + s <= sa;
    let room = if burns { s } else { sa - s };
    let lift = if room == 0.0 {
        sa * da
    } else {
        brighten(room + room, sa, if burns { da - d } else { d }, da)
    };
    if burns { sa * da - lift } else { lift }
}

fn hard_mix(s: f32, b: f32, one: f32) -> f32 {
    let bias = if one < b + b { one * TIE } else { 0.0 - one * TIE };
    if one < s + b + bias { one } else { 0.0 }
}

/// The source where its luminosity, times `sign`, is the higher.
fn extreme(sign: f32, s: Rgb, sa: f32, d: Rgb, da: f32) -> Rgb {
    let (s, d) = (s.map(|c| c * da), d.map(|c| c * sa));
    if sa * da * TIE < (luminosity(s) - luminosity(d)) * sign { s } else { d }
}

fn hard_light(s: f32, sa: f32, d: f32, da: f32) -> f32 {
    let lift = s + s - sa;
    if lift <= 0.0 { (s + s) * d } else { sa * d + lift * (da - d) }
}

fn dodge(s: f32, sa: f32, d: f32, da: f32) -> f32 {
    brighten(sa - s, sa, d, da)
}

/// Dodge, on the complements of both colours and of the result.
fn burn(s: f32, sa: f32, d: f32, da: f32) -> f32 {
    sa * da - brighten(s, sa, da - d, da)
}

/// Divides `d` by `room`. At the pole the quotient is infinite, and the minimum caps it.
fn brighten(room: f32, sa: f32, d: f32, da: f32) -> f32 {
    if d == 0.0 { 0.0 } else { sa * min(d / room * sa, da) }
}

fn soft_light(s: f32, sa: f32, d: f32, da: f32) -> f32 {
    let (lift, backdrop) = (s + s - sa, d * (1.0 / max(da, f32::MIN_POSITIVE)));
    let reach = if lift <= 0.0 {
        backdrop * (1.0 - backdrop)
    } else if backdrop <= 0.25 {
        ((backdrop * 16.0 - 12.0) * backdrop + 3.0) * backdrop
    } else {
        sqrt(backdrop) - backdrop
    };
    sa * d + lift * da * reach
}

fn hue(s: Rgb, sa: f32, d: Rgb, da: f32) -> Rgb {
    with_luminosity(with_spread(s, spread(d) * sa), luminosity(d) * sa, sa * da)
}

fn saturation(s: Rgb, sa: f32, d: Rgb, da: f32) -> Rgb {
    with_luminosity(with_spread(d, spread(s) * da), luminosity(d) * sa, sa * da)
}

fn color(s: Rgb, sa: f32, d: Rgb, da: f32) -> Rgb {
    with_luminosity(s.map(|c| c * da), luminosity(d) * sa, sa * da)
}

fn least([r, g, b]: Rgb) -> f32 {
    min(min(r, g), b)
}

fn greatest([r, g, b]: Rgb) -> f32 {
    max(max(r, g), b)
}

/// W3C's `Sat`.
fn spread(color: Rgb) -> f32 {
    greatest(color) - least(color)
}

/// W3C's `Lum`.
fn luminosity([r, g, b]: Rgb) -> f32 {
    r * 0.3 + g * 0.59 + b * 0.11
}

/// W3C's `SetSat`.
fn with_spread(color: Rgb, target: f32) -> Rgb {
    let above_least = color.map(|c| (c - least(color)) * ABOVE_DENORMALS);
    let stretch = ratio(target, greatest(above_least));
    above_least.map(|c| c * stretch)
}

/// W3C's `SetLum` and `ClipColor`, for colour from 0 to `alpha`.
fn with_luminosity(color: Rgb, target: f32, alpha: f32) -> Rgb {
    let target = min(target, alpha);
    let offsets = color.map(|c| c - luminosity(color));
    let (down, up) = (0.0 - least(offsets), greatest(offsets));
    let shrink = if target < down {
        target / down
    } else if alpha - target < up {
        (alpha - target) / up
    } else {
        1.0
    };
    offsets.map(|offset| target + offset * shrink)
}
