//! The operators, on premultiplied linear pixels.

use super::{
    modes::{self, bounded, separable, with_overlap},
    pixels::{Pixels, zip_blocks},
};
use crate::{
    Op,
    plan::{Block, TRANSPARENT},
    simd::Simd,
};

pub(super) fn combine<S: Simd>(simd: S, op: Op, src: &Block, dst: &mut Block) {
    apply(simd, (op, false), src, dst);
}

pub(super) fn blend_alone<S: Simd>(simd: S, mode: Op, src: &Block, dst: &mut Block) {
    apply(simd, (mode, true), src, dst);
}

/// The operator, and whether a mode's colour is wanted alone.
type Task = (Op, bool);

fn apply<S: Simd>(simd: S, task: Task, src: &Block, dst: &mut Block) {
    // A function of its own for each formula, with the alpha of its result clamped.
    macro_rules! each {
        ($name:ident, |$s:ident, $d:ident $(, $task:pat_param)?| $formula:expr) => {{
            fn $name<S: Simd>(simd: S, _task: Task, src: &Block, dst: &mut Block) {
                $(let $task = _task;)?
                vectorize!(
                    simd,
                    zip_blocks(
                        simd,
                        src,
                        dst,
                        inline!(|$s, $d| {
                            let Pixels { rgb, a } = $formula;
                            Pixels { rgb, a: a.saturate() }
                        })
                    )
                );
            }
            $name(simd, task, src, dst)
        }};
        (
            $name:ident, $frame:ident,
            |$s:ident, $sa:pat_param, $d:ident, $da:pat_param| $formula:expr
        ) => {
            each!($name, |s, d, (_, is_alone)| {
                with_overlap(s, d, $frame(s, d, inline!(|$s, $sa, $d, $da| $formula)), is_alone)
            })
        };
    }

    match task.0 {
        Op::Clear => dst.fill(TRANSPARENT),
        Op::Src => dst.copy_from_slice(src),
        Op::Dst => {}
        Op::SrcOver => each!(src_over, |s, d| over(s, d)),
        Op::DstOver => each!(dst_over, |s, d| over(d, s)),
        Op::SrcIn => each!(src_in, |s, d| s.weigh(d.a)),
        Op::DstIn => each!(dst_in, |s, d| d.weigh(s.a)),
        Op::SrcOut => each!(src_out, |s, d| s.weigh(1.0 - d.a)),
        Op::DstOut => each!(dst_out, |s, d| d.weigh(1.0 - s.a)),
        Op::SrcAtop => each!(src_atop, |s, d| s.weigh(d.a) + d.weigh(1.0 - s.a)),
        Op::DstAtop => each!(dst_atop, |s, d| s.weigh(1.0 - d.a) + d.weigh(s.a)),
        Op::Xor => each!(xor, |s, d| s.weigh(1.0 - d.a) + d.weigh(1.0 - s.a)),

        Op::Plus => each!(plus, |s, d| s + d),
        Op::Subtract => each!(subtract, |s, d| s.zip(d, inline!(|s, d| s - d))),
        Op::Modulate => each!(modulate, |s, d| s.zip(d, inline!(|s, d| s.weigh(d).zero_with(s)))),
        Op::Divide => each!(divide, |s, d| s.zip(d, inline!(|s, d| s.ratio(d).zero_with(s)))),

        Op::Multiply => each!(multiply, separable, |s, _, d, _| s * d),
        Op::Screen => each!(screen, separable, |s, sa, d, da| s * da + d * sa - s * d),
        Op::Overlay => each!(overlay, separable, |s, sa, d, da| modes::hard_light(d, da, s, sa)),
        Op::Darken => each!(darken, separable, |s, sa, d, da| (s * da).min(d * sa)),
        Op::Lighten => each!(lighten, separable, |s, sa, d, da| (s * da).max(d * sa)),
        Op::HardLight => {
            each!(hard_light, separable, |s, sa, d, da| modes::hard_light(s, sa, d, da))
        }
        Op::Difference => each!(difference, separable, |s, sa, d, da| (s * da - d * sa).abs()),
        Op::Exclusion => each!(exclusion, separable, |s, sa, d, da| s * (da - d) + d * (sa - s)),

        Op::ColorDodge => each!(color_dodge, bounded, |s, sa, d, da| modes::dodge(s, sa, d, da)),
        Op::ColorBurn => each!(color_burn, bounded, |s, sa, d, da| modes::burn(s, sa, d, da)),
        Op::SoftLight => each!(soft_light, bounded, |s, sa, d, da| modes::soft_light(s, sa, d, da)),
        Op::Hue => each!(hue, bounded, |s, sa, d, da| modes::hue(s, sa, d, da)),
        Op::Saturation => {
            each!(saturation, bounded, |s, sa, d, da| modes::saturation(s, sa, d, da))
        }
        Op::Color => each!(color, bounded, |s, sa, d, da| modes::color(s, sa, d, da)),
        Op::Luminosity => each!(luminosity, bounded, |s, sa, d, da| modes::color(d, da, s, sa)),
        _ => each!(editors, |s, d, (mode, is_alone)| with_overlap(
            s,
            d,
            bounded(s, d, inline!(|s, sa, d, da| modes::editors(mode, s, sa, d, da))),
            is_alone
        )),
    }
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn over<S: Simd>(top: Pixels<S>, bottom: Pixels<S>) -> Pixels<S> {
    top + bottom.weigh(1.0 - top.a)
}

#[cfg(feature = "alloc")]
pub(super) fn arithmetic<S: Simd>(simd: S, [k1, k2, k3, k4]: [f32; 4], a: &Block, b: &mut Block) {
    vectorize!(
        simd,
        zip_blocks(
            simd,
            a,
            b,
            inline!(|a, b| {
                let sum = a.zip(
                    b,
                    inline!(|a, b| ((a * b).weigh(a.constant(k1))
                        + a.weigh(a.constant(k2))
                        + b.weigh(a.constant(k3))
                        + k4)
                        .saturate()),
                );
                sum.map(inline!(|c| c.min(sum.a)))
            })
        )
    );
}
