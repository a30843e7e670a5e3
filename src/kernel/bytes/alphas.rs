//! A destination of alpha alone, at a byte a pixel. The source is a matte, has four bytes, or
//! has one alpha.

use super::{
    formulas::{self, Formula},
    quads::{Operator, loops},
};
use crate::{
    Layout, Op,
    kernel::{
        masks::only_mask,
        walk::{At, Plane, Run, Walk, map4, store_each},
    },
    plan::{Job, Kernel, Operands},
    simd::{Bytes, Fractions, Products, Simd},
};

#[derive(Clone, Copy)]
pub(super) enum Shape {
    /// A matte.
    Plain,
    /// One alpha, with opacity and a level.
    Solid,
    /// One alpha through a mask, or a matte with opacity.
    Masked,
    /// An image of four bytes, with no weights.
    Quads,
}

loops! {
    [Plain plain, Solid solid, Masked masked, Quads quads]
    Src src, SrcOver src_over, DstIn dst_in, SrcOut src_out, DstOut dst_out, Xor xor, Plus plus
}

pub(super) fn choose<S: Simd>(job: &Job) -> Kernel {
    let has_quads = !is_even(job) && job.src.layout() != Layout::A8;
    let general = if has_quads { weighed_quads::<S> as Kernel } else { general::<S> };
    let shape = match (is_even(job), job.has_masks()) {
        _ if has_quads && job.is_bare() => Shape::Quads,
        (true, false) => Shape::Solid,
        _ if has_quads || job.has_level => return general,
        (false, false) if !job.is_faded => Shape::Plain,
        (false, true) => return general,
        _ => Shape::Masked,
    };
    if const { S::IS_COMMON } { kernel::<S>(job.op, shape).unwrap_or(general) } else { general }
}

/// Whether the source has one alpha all over.
#[cfg_attr(optimized, inline(always))]
fn is_even(job: &Job) -> bool {
    job.is_solid || job.src.is_opaque()
}

/// The opacity, times the source's alpha if that is even.
#[cfg_attr(optimized, inline(always))]
fn strength<S: Simd>(simd: S, job: &Job, operands: &Operands<'_>) -> Products<S> {
    let alpha = if job.is_solid && !job.src.is_opaque() { operands.quad() >> 24 } else { 255 };
    Products::splat(simd, operands.wide_opacity()) * Fractions::splat(simd, alpha as u16 * 257)
}

#[cfg_attr(optimized, inline(always))]
fn plain<S: Simd>(
    walk: Walk<S>,
    _: &Job,
    operands: &Operands<'_>,
    _: impl Operator,
    formula: impl Formula<S, Bytes<S>>,
) {
    let (dst, src) = (walk.target::<1>(&operands.dst), walk.plane::<1>(&operands.src));
    walk.each_bytewise(inline!(|at| {
        let (s, d) = (at.load(src), at.load(dst));
        at.store(dst, formula(s, s, d, d));
    }));
}

#[cfg_attr(optimized, inline(always))]
fn solid<S: Simd>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
    _: impl Operator,
    formula: impl Formula<S, Products<S>>,
) {
    let dst = walk.target::<1>(&operands.dst);
    let s =
        strength(walk.simd, job, operands) * Fractions::splat(walk.simd, operands.level_fraction());
    walk.each_bytewise(inline!(|at| {
        let d = at.load(dst);
        at.store(dst, formula(s, s, d, d));
    }));
}

#[cfg_attr(optimized, inline(always))]
fn masked<S: Simd>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
    _: impl Operator,
    formula: impl Formula<S, Products<S>>,
) {
    let weights = if is_even(job) { &operands.masks[job.first_mask()] } else { &operands.src };
    let (dst, weights) = (walk.target::<1>(&operands.dst), walk.plane::<1>(weights));
    let strength = strength(walk.simd, job, operands);
    walk.each_bytewise(inline!(|at| {
        let (s, d) = (strength * at.load(weights), at.load(dst));
        at.store(dst, formula(s, s, d, d));
    }));
}

kernel!(
    fn general(walk: Walk<S>, &job: &Job, operands: &Operands) {
        let dst = walk.target::<1>(&operands.dst);
        let src = if is_even(&job) { Plane::ABSENT } else { walk.plane::<1>(&operands.src) };
        let mask = only_mask(walk, &job, operands);
        let strength = strength(walk.simd, &job, operands);
        let level = Fractions::splat(walk.simd, operands.level_fraction());
        walk.each_bytewise(inline!(|at| {
            let s = if src.size == 1 { strength * at.load(src) } else { strength };
            let s = if mask.size == 1 { s * at.load(mask) } else { s };
            let (s, d) = (if job.has_level { s * level } else { s }, at.load(dst));
            at.store(dst, any(job.op, s, d));
        }));
    }
);

#[cfg_attr(optimized, inline(always))]
fn quads<S: Simd>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
    _: impl Operator,
    formula: impl Formula<S, Bytes<S>>,
) {
    each_alpha(walk, job, operands, Plane::ABSENT, inline!(|s, _, d| formula(s, s, d, d)));
}

kernel!(
    fn weighed_quads(walk: Walk<S>, &job: &Job, operands: &Operands) {
        let strength = strength(walk.simd, &job, operands);
        let level = Fractions::splat(walk.simd, operands.level_fraction());
        let blend = inline_fn!(|s: Bytes<S>, weights: Option<Bytes<S>>, d| {
            let s = if let Some(weights) = weights { strength * s * weights } else { strength * s };
            any(job.op, if job.has_level { s * level } else { s }, d)
        });
        each_alpha(walk, &job, operands, only_mask(walk, &job, operands), blend);
    }
);

/// Stores `blend` of the alphas of a four-byte source, the `mask` if any, and the destination.
#[cfg_attr(optimized, inline(always))]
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
    if operands.dst.width() >= Run::<S>::LEN {
        return walk.each_overlapping_run(
            inline!(|run| {
                let weights = if mask.size == 1 { Some(run.bytes(mask)) } else { None };
                blend(Bytes::in_order(map4(run.vectors(), alphas)), weights, run.bytes(dst))
            }),
            inline!(|run, result| run.store_bytes(dst, result)),
        );
    }
    walk.each_four_rows(inline!(|ats| {
        let bytes =
            inline_fn!(|plane| Bytes::of_quarters(map4(ats, inline!(|at| at.load::<1>(plane)))));
        let weights = if mask.size == 1 { Some(bytes(mask)) } else { None };
        let result = blend(Bytes::of_quarters(map4(ats, alphas)), weights, bytes(dst));
        store_each::<S, 1>(ats, dst, result.quarters());
    }));
}

/// The operators that are left once a job on alpha alone is reduced.
#[cfg_attr(optimized, inline(always))]
fn any<S: Simd>(op: Op, s: Products<S>, d: Bytes<S>) -> Bytes<S> {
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
