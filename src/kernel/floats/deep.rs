//! Premultiplied, linear RGBA of floats or 16 bits, left interleaved as it is stored.
//!
//! A lane holds a channel and not a pixel. The arithmetic is that of the stages.

use crate::{
    Alpha, Layout, Op,
    kernel::walk::{At, Plane, Walk},
    plan::{Job, Kernel, Operands},
    simd::{Floats, Simd, Words},
};

/// The bytes of a channel, and whether it is a float.
pub(super) trait Sample {
    const SIZE: usize;
    const IS_FLOAT: bool;
}

macro_rules! samples {
    ($($layout:ident $name:ident: $size:literal, $is_float:literal;)*) => {
        $(mod $name {
            use super::*;

            struct Channel;

            impl Sample for Channel {
                const SIZE: usize = $size;
                const IS_FLOAT: bool = $is_float;
            }

            pub(super) fn over<S: Simd>(_: &Job, operands: &Operands<'_>) {
                vectorize!(S::TOKEN, each::<S, Channel>(operands, inline!(|s, d| s + d.weigh(1.0 - s.spread_last_lane()))));
            }

            pub(super) fn porter_duff<S: Simd>(job: &Job, operands: &Operands<'_>) {
                vectorize!(S::TOKEN, by_terms::<S, Channel>(job, operands));
            }
        })*

        fn of_layout<S: Simd>(layout: Layout, is_plain_over: bool) -> Option<Kernel> {
            match layout {
                $(Layout::$layout => Some(if is_plain_over { $name::over::<S> } else { $name::porter_duff::<S> }),)*
                _ => None,
            }
        }
    };
}

samples! {
    RgbaF32 single: 4, true;
    RgbaF16 half: 2, true;
    Rgba16 short: 2, false;
}

pub(super) fn kernel<S: Simd>(job: &Job) -> Option<Kernel> {
    let is_plain =
        job.dst.alpha() == Alpha::Premultiplied && job.dst.is_linear() && job.src == job.dst;
    let is_porter_duff = (Op::SrcOver as u8..=Op::Plus as u8).contains(&(job.op as u8));
    let has_effects = job.is_solid || job.has_masks() || job.has_level || job.cuts();
    (is_plain && is_porter_duff && !has_effects)
        .then(|| of_layout::<S>(job.dst.layout(), job.op == Op::SrcOver && !job.is_faded))?
}

#[cfg_attr(optimized, inline(always))]
fn by_terms<S: Simd, T: Sample>(job: &Job, operands: &Operands<'_>) {
    let [a, b, c, e, _] = job.op.terms().unwrap_or_default().map(f32::from);
    let (opacity, is_faded) = (operands.opacity, job.is_faded);
    // An operator with one term adds nothing to it, which keeps the sign of a zero.
    let [nothing_of_s, nothing_of_d] =
        [[a, b], [c, e]].map(|terms| if terms == [0.0; 2] { 1 << 31 } else { 0 });
    each::<S, T>(
        operands,
        inline!(|s, d| {
            let s = if is_faded { s.weigh(s.constant(opacity)) } else { s };
            let of_s = s.weigh(d.spread_last_lane() * b + a).bits() | nothing_of_s;
            let of_d = d.weigh(s.spread_last_lane() * e + c).bits() | nothing_of_d;
            let sum = of_s.as_floats() + of_d.as_floats();
            if T::IS_FLOAT { with_alpha_clamped(sum) } else { sum }
        }),
    );
}

/// Replaces each vector by `blend` of the source and the destination.
#[cfg_attr(optimized, inline(always))]
fn each<S: Simd, T: Sample>(
    operands: &Operands<'_>,
    blend: impl Fn(Floats<S>, Floats<S>) -> Floats<S>,
) {
    let (dst, src) = (operands.dst.in_units_of(T::SIZE), operands.src.in_units_of(T::SIZE));
    let walk = Walk::over(S::TOKEN, &dst);
    let (dst, src) = match T::SIZE {
        2 => (walk.target::<2>(&dst), walk.plane::<2>(&src)),
        _ => (walk.target::<4>(&dst), walk.plane::<4>(&src)),
    };
    walk.each(inline!(|at| store::<S, T>(
        at,
        dst,
        blend(load::<S, T>(at, src), load::<S, T>(at, dst))
    )));
}

#[cfg_attr(optimized, inline(always))]
fn load<S: Simd, T: Sample>(at: At<S>, plane: Plane<'_>) -> Floats<S> {
    let stored = if T::SIZE == 2 { at.load::<2>(plane) } else { at.load::<4>(plane) };
    match (T::SIZE, T::IS_FLOAT) {
        (2, false) => stored.to_floats() * (1.0 / 65535.0),
        (2, true) => with_alpha_clamped(Floats::from_raw(
            stored.simd(),
            stored.simd().f16_to_f32(stored.raw()),
        )),
        _ => with_alpha_clamped(stored.as_floats()),
    }
}

#[cfg_attr(optimized, inline(always))]
fn store<S: Simd, T: Sample>(at: At<S>, plane: Plane<'_>, values: Floats<S>) {
    let bits = values.bits();
    match (T::SIZE, T::IS_FLOAT) {
        (2, false) => at.store::<2>(plane, (values.min(values.constant(1.0)) * 65535.0).round()),
        (2, true) => {
            at.store::<2>(plane, Words::from_raw(bits.simd(), bits.simd().f32_to_f16(bits.raw())))
        }
        _ => at.store::<4>(plane, bits),
    }
}

#[cfg_attr(optimized, inline(always))]
fn with_alpha_clamped<S: Simd>(pixels: Floats<S>) -> Floats<S> {
    let is_alpha = Words::repeat(pixels.bits().simd(), bytemuck::cast([1u32, 1, 1, 0])).equals(0);
    is_alpha.select(pixels.saturate(), pixels)
}
