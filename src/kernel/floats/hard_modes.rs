//! The modes that the bytes space lacks, on premultiplied pixels of four bytes.
//!
//! This is the stages' arithmetic, less the steps that do nothing for such pixels.

use super::{
    byte_codec::{pack, unpack},
    modes::{self, Mode},
    operators::combine,
    pixels::{Pixels, Rgb, vectors, vectors_mut},
};
use crate::{
    Alpha, MaskLayout, Op, Transfer,
    kernel::{
        masks::only_mask,
        walk::{Plane, Walk},
    },
    plan::{Job, Kernel, MASK, Operands, TRANSPARENT},
    simd::{Amount, Bytes, Simd, Words},
};

macro_rules! modes {
    ($($op:ident $name:ident = $mode:expr;)*) => {
        $(kernel!(
            fn $name(walk: Walk<S>, job: &Job, operands: &Operands) {
                blend(walk, job, operands, $mode);
            }
        );)*

        pub(super) fn kernel<S: Simd>(job: &Job) -> Option<Kernel> {
            match job.op {
                _ if !is_simple(job) => None,
                $(Op::$op => Some($name::<S>),)*
                op if op.is_mode() && op as u8 >= Op::LinearDodge as u8 => Some(editors::<S>),
                _ => None,
            }
        }
    };
}

modes! {
    ColorDodge color_dodge = inline!(|s, sa, d, da| modes::dodge(s, sa, d, da));
    ColorBurn color_burn = inline!(|s, sa, d, da| modes::burn(s, sa, d, da));
    SoftLight soft_light = inline!(|s, sa, d, da| modes::soft_light(s, sa, d, da));
    Hue hue = inline!(|s, sa, d, da| modes::hue(s, sa, d, da));
    Saturation saturation = inline!(|s, sa, d, da| modes::saturation(s, sa, d, da));
    Color color = inline!(|s, sa, d, da| modes::color(s, sa, d, da));
    Luminosity luminosity = inline!(|s, sa, d, da| modes::color(d, da, s, sa));
}

kernel!(
    fn editors(walk: Walk<S>, job: &Job, operands: &Operands) {
        let mode = job.op;
        blend(walk, job, operands, inline!(|s, sa, d, da| modes::editors(mode, s, sa, d, da)));
    }
);

fn is_simple(job: &Job) -> bool {
    job.dst.layout().is_quad()
        && job.src.layout().is_quad()
        && job.dst.alpha() != Alpha::Straight
        && [job.dst.transfer(), job.src.transfer()] == [Transfer::Linear; 2]
        && (!job.has_masks() || job.has_only(MaskLayout::A8))
        && !job.needs_floats()
}

#[cfg_attr(optimized, inline(always))]
fn blend<S: Simd>(walk: Walk<S>, &job: &Job, operands: &Operands<'_>, mode: impl Mode<Rgb<S>, S>) {
    let (simd, dst) = (walk.simd, walk.target::<4>(&operands.dst));
    let (src, color) = if job.is_solid {
        (Plane::ABSENT, operands.quad())
    } else {
        (walk.plane::<4>(&operands.src), 0)
    };
    let weights = only_mask(walk, &job, operands);
    let [mask, coverage] =
        if job.masks[MASK].is_some() { [weights, Plane::ABSENT] } else { [Plane::ABSENT, weights] };
    let [to_rgba, from_rgba] = job.dst.layout().byte_orders();
    let src_order = job.src.layout().byte_orders()[0];
    let (fill, src_fill, opacity) = (job.dst.fill(), job.src.fill(), operands.opacity);
    let is_straight = job.src.alpha() == Alpha::Straight;

    walk.each_in_one_loop(inline!(|at| {
        let s = if src.size == 4 { at.load::<4>(src) } else { Words::splat(simd, color) };
        let stored = at.load::<4>(dst);
        let (s, d) = ((s | src_fill).reorder(src_order), (stored | fill).reorder(to_rgba));
        let glows =
            !(glow(d.bytes()) | glow(s.bytes()) & if is_straight { 0 } else { u32::MAX }).is_zero();
        let (mut s, d) = (decode(s), decode(d));
        if is_straight {
            s.rgb = s.rgb * s.a;
        }
        if job.is_faded {
            s = s * s.a.constant(opacity);
        }
        if mask.size == 1 {
            s = s * (at.load::<1>(mask).to_floats() * (1.0 / 255.0));
        }
        let Pixels { rgb, a } = if glows {
            by_the_stage(simd, job.op, s, d)
        } else {
            let apart = s.rgb * (1.0 - d.a) + d.rgb * (1.0 - s.a);
            Pixels { rgb: apart + mode(s.rgb, s.a, d.rgb, d.a), a: s.a + d.a * (1.0 - s.a) }
        };
        let mut result = Pixels { rgb: rgb.map(inline!(|c| c.saturate())), a };
        let mut covers = Words::splat(simd, 1);
        if job.is_covered() {
            result.a = a.saturate();
            if coverage.size == 1 {
                covers = at.load::<1>(coverage);
                result = d.mix(result, Pixels::uniform(covers.to_floats() * (1.0 / 255.0)));
            }
            if job.has_level {
                result = d.mix(result, Pixels::uniform(a.constant(operands.level)));
            }
        }
        let rgba = pack(result.rgb * a.constant(255.0)) | (result.a * 255.0).round() << 24;
        at.store::<4>(dst, (rgba.reorder(from_rgba) | fill).unless(covers.equals(0), stored));
    }));
}

#[cfg_attr(optimized, inline(always))]
fn glow<S: Simd>(pixels: Bytes<S>) -> Bytes<S> {
    pixels - pixels.alpha()
}

#[cfg_attr(optimized, inline(always))]
fn decode<S: Simd>(rgba: Words<S>) -> Pixels<S> {
    let codes = unpack(rgba);
    codes * codes.a.constant(1.0 / 255.0)
}

#[cfg_attr(optimized, inline(always))]
fn by_the_stage<S: Simd>(simd: S, op: Op, s: Pixels<S>, d: Pixels<S>) -> Pixels<S> {
    let [src, dst] = &mut [[TRANSPARENT]; 2];
    (vectors_mut::<S>(src)[0], vectors_mut::<S>(dst)[0]) = (s.planes(), d.planes());
    combine(simd, op, src, dst);
    Pixels::read(simd, &vectors::<S>(dst)[0])
}
