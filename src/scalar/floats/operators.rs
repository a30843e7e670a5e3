//! The operators, on premultiplied linear pixels.

use super::{
    Pixel,
    float::{max, min, ratio, saturate, weigh},
    modes::{self, Rgb, bounded, scaled, separable},
};
use crate::Op;
use core::array::from_fn;

pub(super) fn apply(op: Op, s: Pixel, d: Pixel) -> Pixel {
    let (sa, da) = (s[3], d[3]);
    let porter_duff = |fs, fd| from_fn(|i| weigh(s[i], fs) + weigh(d[i], fd));
    let arithmetic = |f: fn(f32, f32) -> f32| from_fn(|i| f(s[i], d[i]));

    let [r, g, b, a] = match op {
        Op::Clear => [0.0; 4],
        Op::Src => s,
        Op::Dst => d,
        Op::SrcOver => porter_duff(1.0, 1.0 - sa),
        Op::DstOver => porter_duff(1.0 - da, 1.0),
        Op::SrcIn => s.map(|s| weigh(s, da)),
        Op::DstIn => d.map(|d| weigh(d, sa)),
        Op::SrcOut => s.map(|s| weigh(s, 1.0 - da)),
        Op::DstOut => d.map(|d| weigh(d, 1.0 - sa)),
        Op::SrcAtop => porter_duff(da, 1.0 - sa),
        Op::DstAtop => porter_duff(1.0 - da, sa),
        Op::Xor => porter_duff(1.0 - da, 1.0 - sa),

        Op::Plus => arithmetic(|s, d| s + d),
        Op::Subtract => arithmetic(|s, d| s - d),
        Op::Modulate => arithmetic(|s, d| if s == 0.0 { 0.0 } else { weigh(s, d) }),
        Op::Divide => arithmetic(|s, d| if s == 0.0 { 0.0 } else { ratio(s, d) }),

        _ => modes::with_overlap(s, d, blend(op, s, d)),
    };
    [r, g, b, saturate(a)]
}

/// A blend mode's `αs·αd·B`.
pub(super) fn blend(mode: Op, s: Pixel, d: Pixel) -> Rgb {
    let (sa, da) = (s[3], d[3]);
    let each = |mode: fn(f32, f32, f32, f32) -> f32| {
        bounded(s, d, |s, d| from_fn(|i| mode(s[i], sa, d[i], da)))
    };
    match mode {
        // This keeps an infinity from meeting the zeros of a transparent pixel.
        _ if s == [0.0; 4] || d == [0.0; 4] => [0.0; 3],
        Op::Multiply => separable(s, d, |s, d| s * d),
        Op::Screen => separable(s, d, |s, d| s * da + d * sa - s * d),
        Op::Overlay => separable(s, d, |s, d| modes::hard_light(d, da, s, sa)),
        Op::Darken => separable(s, d, |s, d| min(s * da, d * sa)),
        Op::Lighten => separable(s, d, |s, d| max(s * da, d * sa)),
        Op::HardLight => separable(s, d, |s, d| modes::hard_light(s, sa, d, da)),
        Op::Difference => separable(s, d, |s, d| (s * da - d * sa).abs()),
        Op::Exclusion => separable(s, d, |s, d| s * (da - d) + d * (sa - s)),
        Op::ColorDodge => each(modes::dodge),
        Op::ColorBurn => each(modes::burn),
        Op::SoftLight => each(modes::soft_light),
        Op::Hue => bounded(s, d, |s, d| modes::hue(s, sa, d, da)),
        Op::Saturation => bounded(s, d, |s, d| modes::saturation(s, sa, d, da)),
        Op::Color => bounded(s, d, |s, d| modes::color(s, sa, d, da)),
        Op::Luminosity => bounded(s, d, |s, d| modes::color(d, da, s, sa)),
        Op::LinearDodge => scaled(s, d, |s, b, one| min(b + s, one)),
        Op::LinearBurn => scaled(s, d, |s, b, one| max(b + s - one, 0.0)),
        Op::LinearLight => scaled(s, d, |s, b, one| min(max(b + (s + s - one), 0.0), one)),
        Op::VividLight => each(modes::vivid_light),
        Op::PinLight => scaled(s, d, |s, b, one| max(s + s - one, min(b, s + s))),
        Op::HardMix => scaled(s, d, modes::hard_mix),
        Op::DarkerColor => bounded(s, d, |s, d| modes::extreme(-1.0, s, sa, d, da)),
        Op::LighterColor => bounded(s, d, |s, d| modes::extreme(1.0, s, sa, d, da)),
        Op::ColorSubtract => scaled(s, d, |s, b, _| max(b - s, 0.0)),
        Op::ColorDivide => each(modes::brighten),
        _ => [0.0; 3],
    }
}
