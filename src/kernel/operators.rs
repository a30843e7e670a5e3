//! The operators, on premultiplied linear pixels.

use super::{
    modes::{self, bounded, separable},
    pixels::{Pixels, zip_blocks},
};
use crate::{
    Op,
    engine::{Block, TRANSPARENT},
    simd::Simd,
};

pub(super) fn combine<S: Simd>(simd: S, op: Op, src: &Block, dst: &mut Block) {
    // A loop of its own for each formula, with the alpha of its result clamped.
    macro_rules! each {
        (|$s:ident, $d:ident| $formula:expr) => {
            zip_blocks(
                simd,
                src,
                dst,
                inline!(|$s, $d| {
                    let Pixels { rgb, a } = $formula;
                    Pixels { rgb, a: a.saturate() }
                }),
            )
        };
        ($frame:ident, |$s:ident, $sa:pat_param, $d:ident, $da:pat_param| $formula:expr) => {
            each!(|s, d| $frame(s, d, inline!(|$s, $sa, $d, $da| $formula)))
        };
    }

    match op {
        Op::Clear => dst.fill(TRANSPARENT),
        Op::Src => dst.copy_from_slice(src),
        Op::Dst => {}
        Op::SrcOver => each!(|s, d| over(s, d)),
        Op::DstOver => each!(|s, d| over(d, s)),
        Op::SrcIn => each!(|s, d| s.weigh(d.a)),
        Op::DstIn => each!(|s, d| d.weigh(s.a)),
        Op::SrcOut => each!(|s, d| s.weigh(1.0 - d.a)),
        Op::DstOut => each!(|s, d| d.weigh(1.0 - s.a)),
        Op::SrcAtop => each!(|s, d| s.weigh(d.a) + d.weigh(1.0 - s.a)),
        Op::DstAtop => each!(|s, d| s.weigh(1.0 - d.a) + d.weigh(s.a)),
        Op::Xor => each!(|s, d| s.weigh(1.0 - d.a) + d.weigh(1.0 - s.a)),

        Op::Plus => each!(|s, d| s + d),
        Op::Subtract => each!(|s, d| s.zip(d, inline!(|s, d| s - d))),
        Op::Modulate => each!(|s, d| s.zip(d, inline!(|s, d| s.weigh(d).zero_with(s)))),
        Op::Divide => each!(|s, d| s.zip(d, inline!(|s, d| s.ratio(d).zero_with(s)))),

        Op::Multiply => each!(separable, |s, _, d, _| s * d),
        Op::Screen => each!(separable, |s, sa, d, da| s * da + d * sa - s * d),
        Op::Overlay => each!(separable, |s, sa, d, da| modes::hard_light(d, da, s, sa)),
        Op::Darken => each!(separable, |s, sa, d, da| (s * da).min(d * sa)),
        Op::Lighten => each!(separable, |s, sa, d, da| (s * da).max(d * sa)),
        Op::HardLight => each!(separable, |s, sa, d, da| modes::hard_light(s, sa, d, da)),
        Op::Difference => each!(separable, |s, sa, d, da| (s * da - d * sa).abs()),
        Op::Exclusion => each!(separable, |s, sa, d, da| s * (da - d) + d * (sa - s)),

        Op::ColorDodge => each!(bounded, |s, sa, d, da| modes::dodge(s, sa, d, da)),
        Op::ColorBurn => each!(bounded, |s, sa, d, da| modes::burn(s, sa, d, da)),
        Op::SoftLight => each!(bounded, |s, sa, d, da| modes::soft_light(s, sa, d, da)),
        Op::Hue => each!(bounded, |s, sa, d, da| modes::hue(s, sa, d, da)),
        Op::Saturation => each!(bounded, |s, sa, d, da| modes::saturation(s, sa, d, da)),
        Op::Color => each!(bounded, |s, sa, d, da| modes::color(s, sa, d, da)),
        Op::Luminosity => each!(bounded, |s, sa, d, da| modes::color(d, da, s, sa)),
    }
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn over<S: Simd>(top: Pixels<S>, bottom: Pixels<S>) -> Pixels<S> {
    top + bottom.weigh(1.0 - top.a)
}
