//! Premultiplied, linear RGBA of floats or 16 bits, left interleaved as it is stored.
//!
//! A lane holds a channel and not a pixel. The arithmetic is that of the stages.

use crate::{
    Alpha, Layout, Op,
    kernel::walk::{At, Plane, Walk, from_fn4, map4},
    plan::{Job, Kernel, Operands, Sum},
    simd::{Amount, Floats, Simd, Words},
    view::Rows,
};

/// The bytes of a channel, and whether it is a float.
trait Sample {
    const SIZE: usize;
    const IS_FLOAT: bool;
}

macro_rules! samples {
    ($($name:ident: $size:literal, $is_float:literal;)*) => {$(
        struct $name;

        impl Sample for $name {
            const SIZE: usize = $size;
            const IS_FLOAT: bool = $is_float;
        }
    )*};
}

samples! {
    Single: 4, true;
    Half: 2, true;
    Short: 2, false;
}

pub(super) fn kernel<S: Simd>(job: &Job) -> Option<Kernel> {
    let is_plain =
        job.dst.alpha() == Alpha::Premultiplied && job.dst.is_linear() && job.src == job.dst;
    let is_porter_duff = (Op::SrcOver as u8..=Op::Plus as u8).contains(&(job.op as u8));
    let has_effects = job.is_solid || job.has_masks() || job.has_level || job.needs_floats();
    match (job.dst.layout(), job.op == Op::SrcOver && !job.is_faded) {
        _ if !is_plain || !is_porter_duff || has_effects => None,
        (Layout::RgbaF32, true) => Some(over::<S, Single>),
        (Layout::RgbaF32, false) => Some(porter_duff::<S, Single>),
        (Layout::RgbaF16, true) => Some(over::<S, Half>),
        (Layout::RgbaF16, false) => Some(porter_duff::<S, Half>),
        (Layout::Rgba16, _) => Some(porter_duff::<S, Short>),
        _ => None,
    }
}

fn over<S: Simd, T: Sample>(_: &Job, Operands { dst, src, .. }: &Operands<'_>) {
    vectorize!(
        S::TOKEN,
        each::<S, T>(
            [dst, src, dst],
            inline!(|s, d, care| s + care.weigh(d, 1.0 - s.spread_last_lane()))
        )
    );
}

fn porter_duff<S: Simd, T: Sample>(job: &Job, operands: &Operands<'_>) {
    vectorize!(S::TOKEN, {
        let [a, b, c, e, _] = job.op.terms().unwrap_or_default().map(f32::from);
        let (Operands { dst, src, opacity, .. }, is_faded) = (*operands, job.is_faded);
        // An operator with one term adds nothing to it, which keeps the sign of a zero.
        let [no_s, no_d] =
            [[a, b], [c, e]].map(|terms| if terms == [0.0; 2] { 1 << 31 } else { 0 });
        each::<S, T>(
            [&dst, &src, &dst],
            inline!(|s, d, care| {
                let s = if is_faded { care.weigh(s, s.constant(opacity)) } else { s };
                let of_s = care.weigh(s, d.spread_last_lane() * b + a);
                let of_d = care.weigh(d, s.spread_last_lane() * e + c);
                care.clamp_alpha(match care {
                    Care::None => of_s + of_d,
                    Care::Full => {
                        (of_s.bits() | no_s).as_floats() + (of_d.bits() | no_d).as_floats()
                    }
                })
            }),
        );
    });
}

/// See [`Engine::sum`](crate::plan::Engine::sum).
pub(in crate::kernel) fn sum<S: Simd>(sum: &Sum<'_>) {
    fn of<S: Simd, T: Sample>(&Sum { dst, first: (a, f), second, .. }: &Sum<'_>) {
        vectorize!(S::TOKEN, {
            let (b, g) = second.unwrap_or((a, f));
            let f = Words::repeat(S::TOKEN, bytemuck::cast(f)).as_floats();
            let g = Words::repeat(S::TOKEN, bytemuck::cast(g)).as_floats();
            each::<S, T>(
                [&dst, &a, &b],
                inline!(|a, b, care| {
                    care.clamp_alpha(if second.is_some() {
                        care.weigh(a, f) + care.weigh(b, g)
                    } else {
                        care.weigh(a, f)
                    })
                }),
            );
        });
    }

    if sum.format.layout() == Layout::RgbaF32 { of::<S, Single>(sum) } else { of::<S, Half>(sum) }
}

/// Whether values may be negative or not finite, or alpha above one. Nearly none are.
#[derive(Clone, Copy)]
enum Care {
    None,
    Full,
}

impl Care {
    #[cfg_attr(optimized, inline(always))]
    fn weigh<S: Simd>(self, x: Floats<S>, factor: Floats<S>) -> Floats<S> {
        match self {
            Self::None => x * factor,
            Self::Full => x.weigh(factor),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn clamp_alpha<S: Simd>(self, pixels: Floats<S>) -> Floats<S> {
        let simd = pixels.bits().simd();
        match self {
            Self::None => pixels.min(up_to(simd, f32::INFINITY).as_floats()),
            Self::Full => up_to(simd, 0.0).equals(0).select(pixels, pixels.saturate()),
        }
    }
}

/// Pixels of `color`, with alpha 1.
#[cfg_attr(optimized, inline(always))]
fn up_to<S: Simd>(simd: S, color: f32) -> Words<S> {
    Words::repeat(simd, bytemuck::cast([color, color, color, 1.0]))
}

/// Overwrites the first rows with `blend` of the other two.
#[cfg_attr(optimized, inline(always))]
fn each<S: Simd, T: Sample>(
    [dst, a, b]: [&Rows<'_>; 3],
    blend: impl Fn(Floats<S>, Floats<S>, Care) -> Floats<S> + Copy,
) {
    let [dst, a, b] = [dst.in_units_of(T::SIZE), a.in_units_of(T::SIZE), b.in_units_of(T::SIZE)];
    let walk = Walk::over(S::TOKEN, &dst);
    let [dst, a, b] = match T::SIZE {
        2 => [walk.target::<2>(&dst), walk.plane::<2>(&a), walk.plane::<2>(&b)],
        _ => [walk.target::<4>(&dst), walk.plane::<4>(&a), walk.plane::<4>(&b)],
    };
    if !T::IS_FLOAT {
        return walk.each(inline!(|at| store::<S, T>(
            at,
            dst,
            blend(load::<S, T>(at, a), load::<S, T>(at, b), Care::None)
        )));
    }
    walk.each_but_rare_runs(
        inline!(|run| {
            let ats = run.vectors();
            let pairs = map4(ats, inline!(|at| (load::<S, T>(at, a), load::<S, T>(at, b))));
            // As integers, negative floats and NaN lie above all the others.
            let [p, q, r, s] = map4(pairs, inline!(|(a, b)| a.bits().max(b.bits())));
            let limit = up_to(walk.simd, f32::MAX);
            let are_ordinary = (p.max(q).max(r.max(s)).max(limit) ^ limit).bytes().is_zero();
            if are_ordinary {
                from_fn4(inline!(|i| store::<S, T>(
                    ats[i],
                    dst,
                    blend(pairs[i].0, pairs[i].1, Care::None)
                )));
            }
            are_ordinary
        }),
        inline!(|at| {
            let a = Care::Full.clamp_alpha(load::<S, T>(at, a));
            let b = Care::Full.clamp_alpha(load::<S, T>(at, b));
            store::<S, T>(at, dst, blend(a, b, Care::Full));
        }),
    );
}

#[cfg_attr(optimized, inline(always))]
fn load<S: Simd, T: Sample>(at: At<S>, plane: Plane<'_>) -> Floats<S> {
    match (T::SIZE, T::IS_FLOAT) {
        (2, false) => at.load::<2>(plane).to_floats() * (1.0 / 65535.0),
        (2, true) => at.load_f16(plane),
        _ => at.load::<4>(plane).as_floats(),
    }
}

#[cfg_attr(optimized, inline(always))]
fn store<S: Simd, T: Sample>(at: At<S>, plane: Plane<'_>, values: Floats<S>) {
    match (T::SIZE, T::IS_FLOAT) {
        (2, false) => at.store::<2>(plane, (values.min(values.constant(1.0)) * 65535.0).round()),
        (2, true) => at.store_f16(plane, values),
        _ => at.store::<4>(plane, values.bits()),
    }
}
