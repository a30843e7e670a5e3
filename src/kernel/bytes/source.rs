//! A source as products, which weights multiply with no rounding to codes.

use super::formulas::{ALPHA, src_over};
use crate::{
    Alpha, Op,
    job::{Job, Operands},
    simd::{Amount, Bytes, Fractions, Products, Simd, Words},
};

#[derive(Clone, Copy)]
pub(super) struct Source<S: Simd> {
    pub(super) color: Products<S>,
    /// In every channel, since a mask may give each its own.
    pub(super) alpha: Products<S>,
}

/// A source's opacity, and its tint.
#[derive(Clone, Copy)]
pub(super) struct Fade<S: Simd> {
    pub(super) opacity: Products<S>,
    /// The product of the two for each byte, in the destination's order.
    pub(super) gains: Products<S>,
    pub(super) is_tinted: bool,
}

impl<S: Simd> Fade<S> {
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn new(job: &Job, operands: &Operands<'_>) -> Self {
        let fade = Self::untinted(operands);
        if !job.is_tinted() {
            return fade;
        }
        let gains = operands.wide_gains(job.dst.layout().byte_orders()[1]);
        Self { gains: Products::repeat(S::TOKEN, gains), is_tinted: true, ..fade }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn untinted(operands: &Operands<'_>) -> Self {
        let opacity = Products::splat(S::TOKEN, operands.wide_opacity());
        Self { opacity, gains: opacity, is_tinted: false }
    }

    /// Over, of an opaque source.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn mix(self, d: Bytes<S>, s: Bytes<S>) -> Bytes<S> {
        Products::round_sum(self.gains * s, !self.opacity * d)
    }
}

impl<S: Simd> Source<S> {
    /// From pixels with alpha last.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn new(pixels: Bytes<S>, is_straight: bool, fade: Fade<S>) -> Self {
        Self::of([pixels, pixels | ALPHA, pixels.alpha()], is_straight, fade)
    }

    /// From channels as they are, the same as if they were opaque, and their alphas.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn of([s, opaque, sa]: [Bytes<S>; 3], is_straight: bool, fade: Fade<S>) -> Self {
        let alpha = fade.opacity * sa;
        let color = match is_straight {
            true if fade.is_tinted => fade.gains * sa * opaque,
            true => alpha * opaque,
            false => fade.gains * s,
        };
        Self { color, alpha }
    }

    /// A result that coverage is to mix in: it is drawn over the destination, and hides all of it.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn hiding(result: Bytes<S>) -> Self {
        Self {
            color: result.as_products(),
            alpha: Products::splat(result.words().simd(), Products::<S>::ONE),
        }
    }

    /// A solid source with its opacity.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn solid(simd: S, job: &Job, operands: &Operands<'_>) -> Self {
        let pixels = stored(simd, job, operands);
        let is_straight = job.src.alpha() == Alpha::Straight;
        if job.has_opacity {
            return Self::new(pixels, is_straight, Fade::untinted(operands));
        }
        let gain = pixels.alpha() | if is_straight { ALPHA } else { u32::MAX };
        Self { color: pixels * gain, alpha: pixels.alpha().as_products() }
    }

    /// The colour of [`solid`](Self::solid), rounded.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn solid_codes(simd: S, job: &Job, operands: &Operands<'_>) -> Bytes<S> {
        match job.src.is_opaque() && !job.has_opacity {
            true => stored(simd, job, operands),
            false => Self::solid(simd, job, operands).color.round(),
        }
    }

    /// [`solid`](Self::solid) with its constant coverage, for loops that apply no coverage to a
    /// result. Those of over also take [`Op::Src`] and [`Op::Clear`] with coverage, whose results
    /// are constants.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn ink(simd: S, job: &Job, operands: &Operands<'_>) -> Self {
        let solid = Self::solid(simd, job, operands);
        let ink = match job.op {
            _ if !job.mixes_result() => solid,
            Op::Clear => Self::hiding(Bytes::splat(simd, 0)),
            _ => Self::hiding(solid.color.round()),
        };
        if job.has_constant_coverage {
            ink.scale(Fractions::splat(simd, operands.constant_coverage_fraction()))
        } else {
            ink
        }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn scale(self, weights: Fractions<S>) -> Self {
        Self { color: self.color * weights, alpha: self.alpha * weights }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn weigh(self, weights: Bytes<S>) -> Self {
        self.scale(weights.fractions())
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn parts(self) -> (Products<S>, Products<S>) {
        (self.color, self.alpha)
    }

    /// As whole codes.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn rounded(self) -> Self {
        Self { color: self.color.round().as_products(), alpha: self.alpha.round().as_products() }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn over(self, d: Bytes<S>) -> Bytes<S> {
        src_over(self.color, self.alpha, d, d)
    }
}

/// Over of a solid source, given a weight for each byte and the destination.
#[cfg_attr(inlines, inline(always))]
pub(super) fn solid_over<S: Simd>(
    simd: S,
    job: &Job,
    operands: &Operands<'_>,
) -> impl Fn(Bytes<S>, Bytes<S>) -> Bytes<S> + Copy {
    let ink = Source::ink(simd, job, operands);
    let (color, is_opaque_source) = (ink.color.round(), job.is_opaque_source());
    inline_fn!(move |weights: Bytes<S>, d| match is_opaque_source {
        true => weights.mix(d, color),
        false => ink.weigh(weights).over(d),
    })
}

/// A solid source in the destination's order.
#[cfg_attr(inlines, inline(always))]
fn stored<S: Simd>(simd: S, job: &Job, operands: &Operands<'_>) -> Bytes<S> {
    Words::splat(simd, operands.color_8888()).reorder(job.dst.layout().byte_orders()[1]).bytes()
}
