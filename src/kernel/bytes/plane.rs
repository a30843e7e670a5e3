//! A destination of one byte a pixel: a matte, or grey.
//!
//! The source is a plane like it, or has constant alpha: a colour, or on a matte an opaque image. A
//! matte also takes the alphas of four-byte pixels.

use super::{
    formulas::{self, match_operator},
    source::Source,
};
use crate::{
    Op,
    job::{Job, Operands},
    kernel::{
        masks::only_mask,
        walk::{At, Plane, Walk, map4},
    },
    simd::{Amount, Bytes, Fractions, Products, Simd},
};

/// Draws with a loop for each of the operators that are left once a job on a matte is reduced, but
/// for subtract.
#[cfg_attr(inlines, inline(always))]
fn each_on_matte<S: Simd, A: Amount<S>>(
    walk: Walk<S>,
    op: Op,
    dst: Plane<'_>,
    source: impl Fn(At<S, true>) -> A + Copy,
) {
    if op == Op::SrcOver {
        // Every blend mode comes to this, so it has its own code for the ends of rows too.
        return walk.each_bytewise(inline!(|at| {
            let (s, d) = (source(at), at.load(dst));
            at.store(dst, formulas::src_over(s, s, d, d));
        }));
    }
    match_operator!(
        op,
        [Src src, DstIn dst_in, SrcOut src_out, DstOut dst_out, Xor xor, Plus plus],
        _ => crate::error::broken(),
        |_, formula| walk.each_whole(inline!(|at: At<S, true>| {
            let (s, d) = (source(at), at.load(dst));
            at.store(dst, formula(s, s, d, d));
        }))
    );
    walk.each_end(inline!(|at: At<S, true>| at.store(dst, on_matte(op, source(at), at.load(dst)))));
}

/// The formula of one of those operators, chosen inside a loop.
#[cfg_attr(inlines, inline(always))]
fn on_matte<S: Simd, A: Amount<S>>(op: Op, s: A, d: Bytes<S>) -> Bytes<S> {
    match op {
        Op::Src => formulas::src(s, s, d, d),
        Op::SrcOver => formulas::src_over(s, s, d, d),
        Op::DstIn => formulas::dst_in(s, s, d, d),
        Op::SrcOut => formulas::src_out(s, s, d, d),
        Op::DstOut => formulas::dst_out(s, s, d, d),
        Op::Xor => formulas::xor(s, s, d, d),
        Op::Plus => formulas::plus(s, s, d, d),
        _ => formulas::subtract(s, s, d, d),
    }
}

/// The opacity, times the source's alpha if that is constant, times the constant coverage.
#[cfg_attr(inlines, inline(always))]
fn strength<S: Simd>(simd: S, job: &Job, operands: &Operands<'_>) -> Products<S> {
    let alpha =
        if job.is_solid && !job.src.is_opaque() { operands.color_8888() >> 24 } else { 255 };
    let strength =
        Products::splat(simd, operands.wide_opacity()) * Fractions::splat(simd, alpha as u16 * 257);
    if job.has_constant_alpha() {
        strength * Fractions::splat(simd, operands.constant_coverage_fraction())
    } else {
        strength
    }
}

kernel!(
    /// A matte on a matte.
    #[reach(Sse41UpSpecial)]
    fn matte(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, src) = (walk.target::<1>(&operands.dst), walk.plane::<1>(&operands.src));
        each_on_matte(walk, job.op, dst, inline!(|at| at.load(src)));
    }
);

kernel!(
    /// A matte on a matte under [`Op::Plus`], which is how glyphs are gathered into one mask.
    #[reach(Sse41UpSpecial)]
    fn plus(walk: Walk<S>, _job: &Job, operands: &Operands) {
        let (dst, src) = (walk.target::<1>(&operands.dst), walk.plane::<1>(&operands.src));
        walk.each_bytewise(inline!(|at| at.store(dst, at.load(src) + at.load(dst))));
    }
);

kernel!(
    /// A source of constant alpha on a matte.
    #[reach(Sse41UpSpecial)]
    fn constant(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, s) = (walk.target::<1>(&operands.dst), strength(walk.simd, job, operands));
        each_on_matte(walk, job.op, dst, inline!(|_| s));
    }
);

kernel!(
    /// On a matte, a source of constant alpha through a mask, or a matte with opacity.
    #[reach(Sse41UpSpecial)]
    fn masked(walk: Walk<S>, job: &Job, operands: &Operands) {
        let weights = if job.has_constant_alpha() {
            &operands.masks[job.first_mask()]
        } else {
            &operands.src
        };
        let (dst, weights) = (walk.target::<1>(&operands.dst), walk.plane::<1>(weights));
        let strength = strength(walk.simd, job, operands);
        each_on_matte(walk, job.op, dst, inline!(|at| strength * at.load(weights)));
    }
);

kernel!(
    /// On a matte, a matte or a source of constant alpha with any weights.
    #[reach(Sse41UpLarge)]
    fn general(walk: Walk<S>, &job: &Job, operands: &Operands) {
        let dst = walk.target::<1>(&operands.dst);
        let src =
            if job.has_constant_alpha() { Plane::ABSENT } else { walk.plane::<1>(&operands.src) };
        let (mask, strength) =
            (only_mask(walk, &job, operands), strength(walk.simd, &job, operands));
        let constant_coverage = Fractions::splat(walk.simd, operands.constant_coverage_fraction());
        // Glyphs are gathered through a mask in this way.
        if cfg!(for_speed)
            && job.op == Op::Plus
            && src.size() == 1
            && mask.size() == 1
            && !job.has_opacity
            && !job.has_constant_coverage
        {
            return walk.each_bytewise(inline!(
                |at| at.store(dst, at.load(src).scale(at.load(mask)) + at.load(dst))
            ));
        }
        walk.each_bytewise(inline!(|at| {
            let s = if src.size() == 1 {
                strength * at.load(src) * constant_coverage
            } else {
                strength
            };
            let s = if mask.size() == 1 { s * at.load(mask) } else { s };
            at.store(dst, on_matte(job.op, s, at.load(dst)));
        }));
    }
);

kernel!(
    /// On a matte, the alphas of four-byte pixels with no weights.
    #[reach(Avx2Only)]
    fn alphas(walk: Walk<S>, &job: &Job, operands: &Operands) {
        each_alpha(walk, &job, operands, Plane::ABSENT, inline!(|s, _, d| on_matte(job.op, s, d)));
    }
);

kernel!(
    /// On a matte, the alphas of four-byte pixels with any weights.
    #[reach(Sse41UpLarge)]
    fn weighed_alphas(walk: Walk<S>, &job: &Job, operands: &Operands) {
        let strength = strength(walk.simd, &job, operands);
        let constant_coverage = Fractions::splat(walk.simd, operands.constant_coverage_fraction());
        let blend = inline_fn!(|s: Bytes<S>, weights: Option<Bytes<S>>, d| {
            let s = if job.has_constant_coverage {
                strength * s * constant_coverage
            } else {
                strength * s
            };
            on_matte(job.op, if let Some(weights) = weights { s * weights } else { s }, d)
        });
        each_alpha(walk, &job, operands, only_mask(walk, &job, operands), blend);
    }
);

/// Stores `blend` of the alphas of a four-byte source, the `mask` if any, and the destination.
#[cfg_attr(inlines, inline(always))]
fn each_alpha<S: Simd>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
    mask: Plane<'_>,
    blend: impl Fn(Bytes<S>, Option<Bytes<S>>, Bytes<S>) -> Bytes<S>,
) {
    let (dst, src) = (walk.target::<1>(&operands.dst), walk.plane::<4>(&operands.src));
    let alpha = job.src.layout().byte_orders()[0][3];
    let alphas = inline_fn!(|at: At<S>| at.load::<4>(src).byte(alpha));
    let rest = walk.each_run(
        true,
        inline!(|run| {
            let s = Bytes::of_quarters(map4(run.vectors(), alphas)).in_order();
            let weights = if mask.size() == 1 { Some(run.bytes(mask)) } else { None };
            run.store_bytes(dst, blend(s, weights, run.bytes(dst)));
        }),
    );
    rest.each(inline!(|at| {
        let weights = if mask.size() == 1 { Some(at.load::<1>(mask).bytes()) } else { None };
        at.store::<1>(dst, blend(alphas(at).bytes(), weights, at.load::<1>(dst).bytes()).words());
    }));
}

kernel!(
    /// Over on grey, of an opaque source through 8-bit weights: text, or a plane of video.
    #[reach(Sse41Up)]
    fn masked_gray(walk: Walk<S>, job: &Job, operands: &Operands) {
        let dst = walk.target::<1>(&operands.dst);
        let mask = walk.plane::<1>(&operands.masks[job.first_mask()]);
        if job.is_solid {
            let ink = Bytes::splat(walk.simd, operands.color_8888()).spread(0);
            return walk
                .each_bytewise(inline!(|at| at.store(dst, at.load(mask).mix(at.load(dst), ink))));
        }
        let src = walk.plane::<1>(&operands.src);
        walk.each_bytewise(inline!(
            |at| at.store(dst, at.load(mask).mix(at.load(dst), at.load(src)))
        ));
    }
);

kernel!(
    /// Over on grey, with opacity and at most one mask. A colour may have constant coverage too.
    #[reach(Sse41UpSpecial)]
    fn gray(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, mask) = (walk.target::<1>(&operands.dst), only_mask(walk, job, operands));
        let over = inline_fn!(|at: At<S, true>, s: Source<S>| {
            at.store(
                dst,
                if mask.size() == 1 { s.weigh(at.load(mask)) } else { s }.over(at.load(dst)),
            );
        });
        let constant_coverage = Fractions::splat(walk.simd, operands.constant_coverage_fraction());
        let opacity = Products::splat(walk.simd, operands.wide_opacity());
        if job.is_solid {
            let color = Bytes::splat(walk.simd, operands.color_8888());
            let alpha = opacity * color.alpha();
            let gain = if job.src.needs_premultiply() { alpha } else { opacity };
            let ink = Source { color: gain * color.spread(0), alpha }.scale(constant_coverage);
            return walk.each_bytewise(inline!(|at| over(at, ink)));
        }
        let src = walk.plane::<1>(&operands.src);
        walk.each_bytewise(inline!(|at| over(
            at,
            Source { color: opacity * at.load(src), alpha: opacity }
        )));
    }
);
