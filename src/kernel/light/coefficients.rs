//! What the alphas and weights make of each colour.

use crate::{
    Layout,
    job::{Job, Operands},
    kernel::{
        masks::{Mask, Masks},
        pixels::Pixels,
        walk::{At, Four, Plane, Walk, map4},
    },
    scalar::light::{FAINTEST, WHOLE},
    simd::{Baseline, Bytes, Floats, Products, Simd, Words},
};

/// What the source's colour, the destination's and their product count for in one channel.
#[derive(Clone, Copy)]
pub(super) struct Coefficients<T> {
    pub(super) source: T,
    pub(super) backdrop: T,
    /// Under screen it is taken off.
    pub(super) both: T,
}

/// Those of one channel, for each quarter of a plane.
pub(super) type QuarterCoefficients<S> = [Coefficients<Floats<S>>; 4];

/// A job's operator and weights, read once before a loop.
pub(super) struct Mixing<'a> {
    pub(super) masks: Masks<'a>,
    pub(super) is_per_channel: bool,
    /// That of the product of the colours.
    pub(super) sign: f32,
    /// See [`Job::needs_ceiling`].
    pub(super) needs_ceiling: bool,
    terms: [f32; 4],
    opacity: f32,
    /// The constant coverage, as a weight and as coverage.
    constant_coverages: [f32; 2],
    is_weighed: bool,
    mixes_result: bool,
    src_needs_premultiply: bool,
    dst_needs_premultiply: bool,
}

impl<'a> Mixing<'a> {
    /// One copy serves all back ends.
    #[inline(never)]
    pub(super) fn new(walk: Walk<Baseline>, job: &Job, operands: &Operands<'a>) -> Self {
        let [a, b, c, e, f] = job.terms();
        Self {
            masks: Masks::new(walk, job, operands, Layout::Rgba8),
            is_per_channel: job.has_per_channel_mask(),
            sign: f.into(),
            needs_ceiling: job.needs_ceiling(),
            terms: [f32::from(a) * 255.0, b.into(), f32::from(c) * 255.0, e.into()],
            opacity: operands.opacity,
            constant_coverages: if job.coverage_weighs() {
                [operands.constant_coverage, 1.0]
            } else {
                [1.0, operands.constant_coverage]
            },
            is_weighed: !job.is_unweighted(),
            mixes_result: job.mixes_result(),
            src_needs_premultiply: job.src.needs_premultiply(),
            dst_needs_premultiply: job.dst.needs_premultiply(),
        }
    }

    /// The weight and the coverage of `N` vectors, whose masks have a byte a pixel.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn weights<S: Simd, const N: usize>(
        &self,
        simd: S,
        load: impl Fn(Plane<'_>) -> [Words<S>; N],
    ) -> [[Floats<S>; N]; 2] {
        let mut weights = [[Floats::splat(simd, self.opacity); N], [Floats::splat(simd, 1.0); N]];
        if !self.is_weighed {
            return weights;
        }
        for (i, mask) in self.masks.all().iter().enumerate() {
            let (codes, weighs) = (load(mask.plane), i < self.masks.weighing().len());
            for n in 0..N {
                let factor = codes[n].to_floats() * (1.0 / 255.0);
                if weighs {
                    weights[0][n] = weights[0][n] * factor
                } else {
                    weights[1][n] = weights[1][n] * factor
                }
            }
        }
        for (weights, constant_coverage) in weights.iter_mut().zip(self.constant_coverages) {
            for weight in weights {
                *weight = *weight * constant_coverage;
            }
        }
        weights
    }

    /// The coefficients of every colour, times `unit`, and the result's alpha out of [`WHOLE`]. The
    /// given alphas are codes.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn uniform<S: Simd>(
        &self,
        sa: Floats<S>,
        da: Floats<S>,
        [weight, coverage]: [Floats<S>; 2],
        unit: f32,
    ) -> (Coefficients<Floats<S>>, Floats<S>) {
        let (coefficients, alpha) = self.channel(sa, da, weight, coverage);
        (self.normalized(coefficients, self.gain(alpha, unit)), alpha)
    }

    /// Sets the `coefficients` for planes of the source's alpha and the destination's, and returns
    /// the result's alpha. Only per-channel masks set more than the first channel's.
    #[inline]
    pub(super) fn of_planes<S: Simd>(
        &self,
        four: &Four<S>,
        alphas: &[Bytes<S>; 2],
        unit: f32,
        coefficients: &mut [QuarterCoefficients<S>; 3],
    ) -> [Floats<S>; 4] {
        out_of_line!({
            let (sa, da) = (codes(alphas[0]), codes(alphas[1]));
            let mut alpha = sa;
            if self.is_per_channel {
                for (i, at) in four.vectors().into_iter().enumerate() {
                    ([coefficients[0][i], coefficients[1][i], coefficients[2][i]], alpha[i]) =
                        self.per_channel(at, sa[i], da[i], unit);
                }
            } else {
                let [weight, coverage] =
                    self.weights(S::TOKEN, inline!(|plane| four.load::<1>(&plane)));
                for i in 0..4 {
                    (coefficients[0][i], alpha[i]) =
                        self.uniform(sa[i], da[i], [weight[i], coverage[i]], unit);
                }
            }
            alpha
        })
    }

    /// The coefficients and the alpha for one vector's red, green and blue, each with weights of
    /// its own.
    #[cfg_attr(inlines, inline(always))]
    fn per_channel<S: Simd>(
        &self,
        at: At<S>,
        sa: Floats<S>,
        da: Floats<S>,
        unit: f32,
    ) -> ([Coefficients<Floats<S>>; 3], Floats<S>) {
        let weight = product(self.masks.weighing(), at, sa.constant(self.opacity))
            * sa.constant(self.constant_coverages[0]);
        let coverage = product(self.masks.mixing(), at, sa.constant(1.0))
            * sa.constant(self.constant_coverages[1]);
        let (_, alpha) = self.channel(sa, da, weight.a, coverage.a);
        let (gain, w, c) = (self.gain(alpha, unit), weight.rgb, coverage.rgb);
        let coefficients = [
            self.normalized(self.channel(sa, da, w.r, c.r).0, gain),
            self.normalized(self.channel(sa, da, w.g, c.g).0, gain),
            self.normalized(self.channel(sa, da, w.b, c.b).0, gain),
        ];
        (coefficients, alpha)
    }

    /// The steps that it leaves out multiply by 1 or add 0.
    #[cfg_attr(inlines, inline(always))]
    fn channel<S: Simd>(
        &self,
        sa: Floats<S>,
        da: Floats<S>,
        weight: Floats<S>,
        coverage: Floats<S>,
    ) -> (Coefficients<Floats<S>>, Floats<S>) {
        let [a, b, c, e] = self.terms;
        let sa = sa * weight;
        let (mut of_source, mut of_backdrop) = (da * b + a, sa * e + c);
        if self.mixes_result {
            (of_source, of_backdrop) =
                (of_source * coverage, (1.0 - coverage) * 255.0 + of_backdrop * coverage);
        }
        let gain = if self.src_needs_premultiply { sa } else { weight * 255.0 };
        let backdrop = da * of_backdrop;
        let (mut alpha, mut both) = (sa * of_source + backdrop, sa.constant(0.0));
        if self.sign != 0.0 {
            alpha = alpha + sa * da * coverage * self.sign;
            both = if self.dst_needs_premultiply { gain * da } else { gain * 255.0 } * coverage;
        }
        let backdrop = if self.dst_needs_premultiply { backdrop } else { of_backdrop * 255.0 };
        (Coefficients { source: gain * of_source, backdrop, both }, alpha.min(sa.constant(WHOLE)))
    }

    #[cfg_attr(inlines, inline(always))]
    fn gain<S: Simd>(&self, alpha: Floats<S>, unit: f32) -> Floats<S> {
        match self.dst_needs_premultiply {
            true => undoing(alpha, unit),
            false => alpha.constant(unit / WHOLE),
        }
    }

    #[cfg_attr(inlines, inline(always))]
    fn normalized<S: Simd>(
        &self,
        Coefficients { source, backdrop, both }: Coefficients<Floats<S>>,
        gain: Floats<S>,
    ) -> Coefficients<Floats<S>> {
        Coefficients { source: source * gain, backdrop: backdrop * gain, both: both * gain }
    }
}

/// What an operator's `terms` multiply the source and the destination by, given their alphas.
#[cfg_attr(inlines, inline(always))]
pub(super) fn factors<S: Simd>(
    [a, b, c, e, _]: [i8; 5],
    sa: Bytes<S>,
    da: Bytes<S>,
) -> [Bytes<S>; 2] {
    // Each is 0, 1, an alpha or its complement.
    let all = |term| if term != 0 { u32::MAX } else { 0 };
    [da & all(b) ^ all(a), sa & all(e) ^ all(c)]
}

/// The coefficients and the alpha that [`Mixing`] starts from, for an unweighted source. They are
/// then whole numbers. `needs_premultiply` is that of the source and of the destination.
#[cfg_attr(inlines, inline(always))]
pub(super) fn whole_products<S: Simd>(
    terms: [i8; 5],
    sa: Bytes<S>,
    da: Bytes<S>,
    needs_premultiply: [bool; 2],
) -> (Coefficients<Products<S>>, Products<S>) {
    let [of_source, of_backdrop] = factors(terms, sa, da);
    let mut coefficients =
        Coefficients { source: sa * of_source, backdrop: da * of_backdrop, both: sa * da };
    let sum = match terms[4] {
        0 => coefficients.source + coefficients.backdrop,
        1 => coefficients.source + coefficients.both + coefficients.backdrop,
        _ => coefficients.source - coefficients.both + coefficients.backdrop,
    };
    if needs_premultiply != [true; 2] {
        let unless = |needs_premultiply| if needs_premultiply { 0 } else { u32::MAX };
        let (sa, da) = (sa | unless(needs_premultiply[0]), da | unless(needs_premultiply[1]));
        coefficients =
            Coefficients { source: sa * of_source, backdrop: da * of_backdrop, both: sa * da };
    }
    (coefficients, sum.min(Products::splat(S::TOKEN, Products::<S>::ONE)))
}

/// What takes a part of `alpha` to a fraction of `unit`.
#[cfg_attr(inlines, inline(always))]
pub(super) fn undoing<S: Simd>(alpha: Floats<S>, unit: f32) -> Floats<S> {
    alpha.constant(unit) / alpha.max(alpha.constant(FAINTEST))
}

#[cfg_attr(inlines, inline(always))]
fn product<S: Simd>(masks: &[Mask<'_>], at: At<S>, start: Floats<S>) -> Pixels<S> {
    let mut product = Pixels::uniform(start);
    for mask in masks {
        product = product.zip(
            Pixels::unpack(mask.call_for_bytes(&at).words()),
            inline!(|product, code| product * (code * (1.0 / 255.0))),
        );
    }
    product
}

#[cfg_attr(inlines, inline(always))]
pub(super) fn codes<S: Simd>(plane: Bytes<S>) -> [Floats<S>; 4] {
    map4(plane.quarters(), inline!(|codes| codes.to_floats()))
}
