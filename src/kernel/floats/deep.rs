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
        each::<S, T>([dst, src, dst], inline!(|s, d, care| apply(Op::SrcOver, s, d, care)))
    );
}

fn porter_duff<S: Simd, T: Sample>(job: &Job, operands: &Operands<'_>) {
    vectorize!(S::TOKEN, {
        let (Operands { dst, src, opacity, .. }, Job { op, is_faded, .. }) = (*operands, *job);
        let fade = inline_fn!(|s: Floats<S>, care: Care| care.weigh(s, s.constant(opacity)));
        each_by_fours::<S, T>(
            [&dst, &src, &dst],
            inline!(|mut pairs| {
                if is_faded {
                    pairs = map4(pairs, inline!(|(s, d)| (fade(s, Care::None), d)));
                }
                // One branch for four vectors makes the operator's terms constants.
                let all =
                    inline_fn!(|op| map4(pairs, inline!(|(s, d)| apply(op, s, d, Care::None))));
                match op {
                    Op::SrcOver => all(Op::SrcOver),
                    Op::DstOver => all(Op::DstOver),
                    Op::SrcIn => all(Op::SrcIn),
                    Op::DstIn => all(Op::DstIn),
                    Op::SrcOut => all(Op::SrcOut),
                    Op::DstOut => all(Op::DstOut),
                    Op::SrcAtop => all(Op::SrcAtop),
                    Op::DstAtop => all(Op::DstAtop),
                    Op::Xor => all(Op::Xor),
                    _ => all(Op::Plus),
                }
            }),
            inline!(|s, d, care| apply(op, if is_faded { fade(s, care) } else { s }, d, care)),
        );
    });
}

#[cfg_attr(optimized, inline(always))]
fn apply<S: Simd>(op: Op, s: Floats<S>, d: Floats<S>, care: Care) -> Floats<S> {
    let [a, b, c, e, _] = op.terms().unwrap_or_default();
    let term = inline_fn!(|x: Floats<S>, other: Floats<S>, factor: [i8; 2]| match factor {
        [1, 0] => x,
        [0, _] => care.weigh(x, other.spread_last_lane()),
        _ => care.weigh(x, 1.0 - other.spread_last_lane()),
    });
    // An operator with one term adds nothing to it, which keeps the sign of a zero.
    let result = match [[a, b], [c, e]] {
        [of_s, [0, 0]] => term(s, d, of_s),
        [[0, 0], of_d] => term(d, s, of_d),
        [of_s, of_d] => term(s, d, of_s) + term(d, s, of_d),
    };
    if op == Op::Plus { care.clamp_alpha(result) } else { result }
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
    rows: [&Rows<'_>; 3],
    blend: impl Fn(Floats<S>, Floats<S>, Care) -> Floats<S> + Copy,
) {
    let four = inline_fn!(|pairs| map4(pairs, inline!(|(a, b)| blend(a, b, Care::None))));
    each_by_fours::<S, T>(rows, four, blend);
}

/// The same, with `four` for vectors that need no care.
#[cfg_attr(optimized, inline(always))]
fn each_by_fours<S: Simd, T: Sample>(
    [dst, a, b]: [&Rows<'_>; 3],
    four: impl Fn([(Floats<S>, Floats<S>); 4]) -> [Floats<S>; 4],
    blend: impl Fn(Floats<S>, Floats<S>, Care) -> Floats<S>,
) {
    let [dst, a, b] = [dst.in_units_of(T::SIZE), a.in_units_of(T::SIZE), b.in_units_of(T::SIZE)];
    let walk = Walk::over(S::TOKEN, &dst);
    let [dst, a, b] = match T::SIZE {
        2 => [walk.target::<2>(&dst), walk.plane::<2>(&a), walk.plane::<2>(&b)],
        _ => [walk.target::<4>(&dst), walk.plane::<4>(&a), walk.plane::<4>(&b)],
    };
    walk.each_but_rare_runs(
        inline!(|run| {
            let ats = run.vectors();
            let pairs = map4(ats, inline!(|at| (load::<S, T>(at, a), load::<S, T>(at, b))));
            // As integers, negative floats and NaN lie above all the others.
            let [p, q, r, s] = map4(pairs, inline!(|(a, b)| a.bits().max(b.bits())));
            let limit = up_to(walk.simd, f32::MAX);
            let are_ordinary =
                !T::IS_FLOAT || (p.max(q).max(r.max(s)).max(limit) ^ limit).bytes().is_zero();
            if are_ordinary {
                let results = four(pairs);
                from_fn4(inline!(|i| store::<S, T>(ats[i], dst, results[i])));
            }
            are_ordinary
        }),
        inline!(|at| {
            let care = if T::IS_FLOAT { Care::Full } else { Care::None };
            let (a, b) = (load::<S, T>(at, a), load::<S, T>(at, b));
            store::<S, T>(at, dst, blend(care.clamp_alpha(a), care.clamp_alpha(b), care));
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
