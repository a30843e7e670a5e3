//! A source as products, which weights multiply with no rounding to codes.

use super::formulas::{ALPHA, Formula, src_over};
use crate::{
    Alpha, Op,
    plan::{Job, Operands},
    simd::{Amount, Bytes, Fractions, Products, Simd, Words},
};

#[derive(Clone, Copy)]
pub(super) struct Source<S: Simd> {
    pub(super) color: Products<S>,
    /// In every channel, since a mask may give each its own.
    pub(super) alpha: Products<S>,
}

impl<S: Simd> Source<S> {
    /// From pixels with alpha last.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn new(pixels: Bytes<S>, is_straight: bool, opacity: Products<S>) -> Self {
        let alpha = opacity * pixels.alpha();
        Self { color: if is_straight { alpha * (pixels | ALPHA) } else { opacity * pixels }, alpha }
    }

    /// A result that coverage is to mix in: it is drawn over the destination, and hides all of it.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn hiding(result: Bytes<S>) -> Self {
        Self {
            color: result.as_products(),
            alpha: Products::splat(result.words().simd(), Products::<S>::ONE),
        }
    }

    /// A solid source with its opacity.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn solid(simd: S, job: &Job, operands: &Operands<'_>) -> Self {
        let pixels = stored(simd, job, operands);
        let is_straight = job.src.alpha() == Alpha::Straight;
        if job.is_faded {
            return Self::new(pixels, is_straight, Products::splat(simd, operands.wide_opacity()));
        }
        let gain = pixels.alpha() | if is_straight { ALPHA } else { u32::MAX };
        Self { color: pixels * gain, alpha: pixels.alpha().as_products() }
    }

    /// The colour of [`solid`](Self::solid), rounded.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn solid_codes(simd: S, job: &Job, operands: &Operands<'_>) -> Bytes<S> {
        match job.src.is_opaque() && !job.is_faded {
            true => stored(simd, job, operands),
            false => Self::solid(simd, job, operands).color.round(),
        }
    }

    /// [`solid`](Self::solid), for loops that apply no coverage to a result. Those of over also
    /// take [`Op::Src`] and [`Op::Clear`] with coverage, whose results are constants.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn ink(simd: S, job: &Job, operands: &Operands<'_>) -> Self {
        let solid = Self::solid(simd, job, operands);
        match job.op {
            _ if !job.mixes_result() => solid,
            Op::Clear => Self::hiding(Bytes::splat(simd, 0)),
            _ => Self::hiding(solid.color.round()),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub(super) fn scale(self, weights: Fractions<S>) -> Self {
        Self { color: self.color * weights, alpha: self.alpha * weights }
    }

    #[cfg_attr(optimized, inline(always))]
    pub(super) fn weigh(self, weights: Bytes<S>) -> Self {
        self.scale(weights.fractions())
    }

    #[cfg_attr(optimized, inline(always))]
    pub(super) fn on(self, d: Bytes<S>, formula: impl Formula<S, Products<S>>) -> Bytes<S> {
        formula(self.color, self.alpha, d, d.alpha())
    }

    #[cfg_attr(optimized, inline(always))]
    pub(super) fn over(self, d: Bytes<S>) -> Bytes<S> {
        src_over(self.color, self.alpha, d, d)
    }
}

/// Over of a solid source, given a weight for each byte and the destination.
#[cfg_attr(optimized, inline(always))]
pub(super) fn solid_over<S: Simd>(
    simd: S,
    job: &Job,
    operands: &Operands<'_>,
) -> impl Fn(Bytes<S>, Bytes<S>) -> Bytes<S> {
    let ink = Source::solid(simd, job, operands);
    let (color, hides) = (ink.color.round(), job.src.is_opaque() && !job.is_faded);
    inline_fn!(move |weights: Bytes<S>, d| match hides {
        true => weights.mix(d, color),
        false => ink.weigh(weights).over(d),
    })
}

/// A solid source in the destination's order.
#[cfg_attr(optimized, inline(always))]
fn stored<S: Simd>(simd: S, job: &Job, operands: &Operands<'_>) -> Bytes<S> {
    Words::splat(simd, operands.quad()).reorder(job.dst.layout().byte_orders()[1]).bytes()
}
