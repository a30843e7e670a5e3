//! The blend modes between opaque pixels, where constant alphas take most of a formula away.

use super::{
    formulas::{self, ALPHA, Formula},
    over::Picture,
    quads::{Operator, loops},
    source::Source,
};
use crate::{
    Op,
    kernel::walk::{At, Walk},
    plan::{Job, Kernel, Operands},
    simd::{Bytes, Simd},
};

#[derive(Clone, Copy)]
pub(super) enum Shape {
    Image,
    Color,
}

loops! {
    [Image image, Color color]
    Multiply multiply, Screen screen, Overlay overlay, Darken darken, Lighten lighten,
    HardLight hard_light, Difference difference, Exclusion exclusion
}

#[cfg_attr(optimized, inline(always))]
fn image<S: Simd>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
    _: impl Operator,
    formula: impl Formula<S, Bytes<S>>,
) {
    let src = Picture::new(walk, job, operands);
    draw(walk, operands, inline!(|at| at.load::<4>(src.plane).reorder(src.order).bytes()), formula);
}

#[cfg_attr(optimized, inline(always))]
fn color<S: Simd>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
    _: impl Operator,
    formula: impl Formula<S, Bytes<S>>,
) {
    let ink = Source::solid_codes(walk.simd, job, operands);
    draw(walk, operands, inline!(|_| ink), formula);
}

#[cfg_attr(optimized, inline(always))]
fn draw<S: Simd>(
    walk: Walk<S>,
    operands: &Operands<'_>,
    source: impl Fn(At<S>) -> Bytes<S>,
    formula: impl Formula<S, Bytes<S>>,
) {
    let (dst, one) = (walk.target::<4>(&operands.dst), Bytes::splat(walk.simd, u32::MAX));
    walk.each(inline!(|at| {
        let result = formula(source(at), one, at.load::<4>(dst).bytes(), one);
        at.store::<4>(dst, result.words() | ALPHA);
    }));
}
