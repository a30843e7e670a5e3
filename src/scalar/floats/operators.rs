//! The operators, on premultiplied linear pixels.

use super::{
    Pixel,
    float::{max, min, ratio, saturate, weigh},
    modes::{self, bounded, separable},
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

        Op::Multiply => separable(s, d, |s, d| s * d),
        Op::Screen => separable(s, d, |s, d| s * da + d * sa - s * d),
        Op::Overlay => separable(s, d, |s, d| modes::hard_light(d, da, s, sa)),
        Op::Darken => separable(s, d, |s, d| min(s * da, d * sa)),
        Op::Lighten => separable(s, d, |s, d| max(s * da, d * sa)),
        Op::HardLight => separable(s, d, |s, d| modes::hard_light(s, sa, d, da)),
        Op::Difference => separable(s, d, |s, d| (s * da - d * sa).abs()),
        Op::Exclusion => separable(s, d, |s, d| s * (da - d) + d * (sa - s)),

        Op::ColorDodge => bounded(s, d, |s, d| from_fn(|i| modes::dodge(s[i], sa, d[i], da))),
        Op::ColorBurn => bounded(s, d, |s, d| from_fn(|i| modes::burn(s[i], sa, d[i], da))),
        Op::SoftLight => bounded(s, d, |s, d| from_fn(|i| modes::soft_light(s[i], sa, d[i], da))),
        Op::Hue => bounded(s, d, |s, d| modes::hue(s, sa, d, da)),
        Op::Saturation => bounded(s, d, |s, d| modes::saturation(s, sa, d, da)),
        Op::Color => bounded(s, d, |s, d| modes::color(s, sa, d, da)),
        Op::Luminosity => bounded(s, d, |s, d| modes::color(d, da, s, sa)),
    };
    [r, g, b, saturate(a)]
}
