//! The steps of mixing in 16-bit fixed point, each on the planes of four vectors: sRGB, and
//! straight `Linear` destinations.

use super::{
    coefficients::{Coefficients, Mixing, codes, factors, undoing, whole_products},
    sides::{Side, has_shortcuts},
};
use crate::{
    Op,
    job::{Job, Masks, Operands},
    kernel::planes::{Planes, Splitter},
    kernel::walk::{Four, Walk, from_fn4, map4},
    pixel::transfer::srgb::FIXED,
    scalar::light::{ROUNDING, WHOLE},
    simd::{Amount, Bytes, Floats, Fractions, Products, Simd},
};

/// Red, green and blue.
pub(super) type Light<S> = [Products<S>; 3];

/// What the alphas and weights come to.
#[derive(Clone, Copy)]
pub(super) struct Outcome<S: Simd> {
    pub(super) alpha: Bytes<S>,
    /// That alpha in 16 bits, where the result is multiplied by it.
    pub(super) factor: Option<Fractions<S>>,
}

/// Jobs whose coefficients are whole codes, which need no floats unless they divide.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum IntegerCoefficients {
    No,
    /// Any operator on an unweighted source that is premultiplied or opaque.
    ByTerms,
    /// Over, of such a source.
    Over,
    /// Over, of an unweighted source whose colour is multiplied by alpha.
    ByAlpha,
    /// Over, of an opaque source through one mask, wherever a second one is full.
    ByMask,
}

impl IntegerCoefficients {
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn of(job: &Job) -> Self {
        let is_over = job.op == Op::SrcOver;
        let has_one_mask = (job.mask_places().count_ones() == 1
            || matches!(job.mask_kind(), Masks::Two))
            && job.is_opaque_source();
        match (job.is_unweighted(), job.src.needs_premultiply()) {
            (true, false) if is_over => Self::Over,
            (true, false) if !job.dst.needs_premultiply() => Self::ByTerms,
            (true, true) if is_over => Self::ByAlpha,
            _ if is_over && has_one_mask => Self::ByMask,
            _ => Self::No,
        }
    }
}

pub(super) struct Steps<'a, S: Simd> {
    pub(super) src: Side<'a>,
    pub(super) dst: Side<'a>,
    pub(super) of_src: Splitter<S>,
    pub(super) of_dst: Splitter<S>,
    pub(super) mixing: Mixing<'a>,
    pub(super) job: Job,
    pub(super) integers: IntegerCoefficients,
    pub(super) has_shortcuts: bool,
    terms: [i8; 5],
}

impl<'a, S: Simd> Steps<'a, S> {
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn new(walk: Walk<S>, job: Job, operands: &Operands<'a>) -> Self {
        let [src, dst] = Side::both(walk, &job, operands);
        Self {
            src,
            dst,
            of_src: Splitter::of(walk.simd, job.src),
            of_dst: Splitter::of(walk.simd, job.dst),
            mixing: Mixing::new(walk.on_baseline(), &job, operands),
            job,
            integers: IntegerCoefficients::of(&job),
            has_shortcuts: has_shortcuts(&job),
            terms: job.terms(),
        }
    }

    /// Whether the destination's colour is divided by alpha. In most of a window it is opaque.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn divides(&self, da: Bytes<S>) -> bool {
        self.job.dst.needs_premultiply() && !(!da).is_zero()
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn decode(&self, side: &Side<'_>, planes: Planes<S>) -> Light<S> {
        let light = self.stored_light(side, planes);
        let Some(tint) = side.tint else { return light };
        map3([0, 1, 2], inline!(|i| light[i].high(Fractions::splat(S::TOKEN, tint[i]))))
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn stored_light(&self, side: &Side<'_>, [r, g, b, a]: Planes<S>) -> Light<S> {
        if self.job.dst.is_linear() {
            return map3([r, g, b], inline!(|codes| Bytes::splat(S::TOKEN, 0).below(codes)));
        } else if !side.is_encoded() || (!a).is_zero() {
            return Bytes::decode_planes([r, g, b], &FIXED);
        }
        // What takes a code to 256 times the straight one: a whole factor, and sixty-fourths.
        let gains = map4(
            codes(a),
            inline!(|a| (a.constant(255.0 * 256.0 * 64.0) / a.max(a.constant(1.0))).round()),
        );
        let whole = Fractions::of_quarters(map4(gains, inline!(|gain| gain >> 6)));
        let part = Fractions::of_quarters(map4(gains, inline!(|gain| (gain & 63) << 10)));
        map3(
            [r, g, b],
            inline!(|codes| {
                let codes = codes.min(a).widen();
                (codes.low(whole) + codes.high(part)).through(&FIXED.decoder)
            }),
        )
    }

    /// Those of a job that has [`IntegerCoefficients`], where nothing is divided. Under a mask,
    /// `sa` is that.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn integer_coefficients(
        &self,
        sa: Bytes<S>,
        da: Bytes<S>,
    ) -> (Coefficients<Fractions<S>>, Outcome<S>) {
        let full = Bytes::splat(S::TOKEN, u32::MAX);
        let [source, backdrop] = match self.integers {
            IntegerCoefficients::ByTerms => factors(self.terms, sa, da),
            IntegerCoefficients::Over => [full, !sa],
            _ => [sa, !sa],
        };
        let alpha = match self.integers == IntegerCoefficients::ByTerms && self.terms[4] == 0 {
            _ if self.job.keeps_alpha => da,
            true => Products::round_sum(sa * source, da * backdrop),
            false => sa.plus(!sa * da),
        };
        (
            Coefficients {
                source: source.fractions(),
                backdrop: backdrop.fractions(),
                both: full.fractions(),
            },
            Outcome { alpha, factor: None },
        )
    }

    /// The coefficients of any operator with an unweighted source, on a destination that is divided
    /// by its alpha. The products are whole numbers until that division.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn divided_coefficients(
        &self,
        sa: Bytes<S>,
        da: Bytes<S>,
    ) -> (Coefficients<Fractions<S>>, Outcome<S>) {
        let (Coefficients { source, backdrop, both }, alpha) =
            whole_products(self.terms, sa, da, [true; 2]);
        let alphas = map4(alpha.quarters(), inline!(|alpha| alpha.to_floats()));
        let gains = map4(alphas, inline!(|alpha| undoing(alpha, 65535.0)));
        let coefficient = inline_fn!(|product: Products<S>| {
            let parts = product.quarters();
            Fractions::of_quarters(from_fn4(inline!(|i| (parts[i].to_floats() * gains[i]).round())))
        });
        let (source, backdrop) = (coefficient(source), coefficient(backdrop));
        (
            Coefficients {
                source,
                backdrop,
                both: if self.terms[4] == 0 { source } else { coefficient(both) },
            },
            Outcome { alpha: alpha.round(), factor: self.factor(alphas) },
        )
    }

    /// The coefficients of any job whose masks have a byte a pixel.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn float_coefficients(
        &self,
        sa: Bytes<S>,
        da: Bytes<S>,
        four: &Four<S>,
    ) -> (Coefficients<Fractions<S>>, Outcome<S>) {
        let (mixing, sa, da) = (&self.mixing, codes(sa), codes(da));
        let [weight, coverage] = mixing.weights(S::TOKEN, inline!(|plane| four.load::<1>(&plane)));
        let quarters =
            from_fn4(inline!(|i| mixing.uniform(sa[i], da[i], [weight[i], coverage[i]], 65535.0)));
        (
            rounded(map4(quarters, inline!(|quarter| quarter.0)), mixing),
            self.outcome(map4(quarters, inline!(|quarter| quarter.1))),
        )
    }

    /// Those of red, green and blue, under masks with a weight for each channel.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn per_channel_coefficients(
        &self,
        sa: Bytes<S>,
        da: Bytes<S>,
        four: &Four<S>,
    ) -> ([Coefficients<Fractions<S>>; 3], Outcome<S>) {
        let zero = Floats::splat(S::TOKEN, 0.0);
        let mut channels = [[Coefficients { source: zero, backdrop: zero, both: zero }; 4]; 3];
        // The call gets copies, so that the originals can stay in registers.
        let alpha = self.mixing.of_planes(&{ *four }, &[sa, da], 65535.0, &mut channels);
        (map3(channels, inline!(|quarters| rounded(quarters, &self.mixing))), self.outcome(alpha))
    }

    #[cfg_attr(inlines, inline(always))]
    fn outcome(&self, alpha: [Floats<S>; 4]) -> Outcome<S> {
        let codes = map4(alpha, inline!(|a| (a * (1.0 / 255.0)).round()));
        Outcome { alpha: Bytes::of_quarters(codes), factor: self.factor(alpha) }
    }

    #[cfg_attr(inlines, inline(always))]
    fn factor(&self, alpha: [Floats<S>; 4]) -> Option<Fractions<S>> {
        match self.dst.is_encoded() {
            true => Some(Fractions::of_quarters(map4(
                alpha,
                inline!(|a| (a * (65535.0 / WHOLE)).round()),
            ))),
            false => None,
        }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn mix(
        &self,
        s: &Light<S>,
        d: &Light<S>,
        coefficients: [&Coefficients<Fractions<S>>; 3],
    ) -> Light<S> {
        let mut backdrop = map3([0, 1, 2], inline!(|i| d[i].high(coefficients[i].backdrop)));
        if self.terms[4] != 0 {
            let both =
                map3([0, 1, 2], inline!(|i| s[i].high(d[i].factors()).high(coefficients[i].both)));
            backdrop = match self.terms[4] {
                1 => map3([0, 1, 2], inline!(|i| backdrop[i] + both[i])),
                _ => map3([0, 1, 2], inline!(|i| backdrop[i] - both[i])),
            };
        }
        map3([0, 1, 2], inline!(|i| s[i].high(coefficients[i].source) + backdrop[i]))
    }

    /// Caps `mixed` for a job that [needs a ceiling](Job::needs_ceiling).
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn saturate(&self, mixed: Light<S>, d: &Light<S>, four: &Four<S>) -> Light<S> {
        let [_, coverage] = self.mixing.weights(S::TOKEN, inline!(|plane| four.load::<1>(&plane)));
        let coverage = map4(coverage, inline!(|coverage| (coverage * 65535.0).round()));
        let rest = Fractions::of_quarters(map4(coverage, inline!(|coverage| coverage ^ 0xffff)));
        let coverage = Fractions::of_quarters(coverage).values();
        map3([0, 1, 2], inline!(|i| mixed[i].min(coverage + d[i].high(rest))))
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn encode(&self, light: Light<S>, outcome: &Outcome<S>) -> Planes<S> {
        let simd = S::TOKEN;
        let mut codes = match self.job.dst.is_linear() {
            true => map3(light, inline!(|x| x + Products::splat(simd, ROUNDING))),
            false => map3(light, inline!(|x| x.through(&FIXED.encoder))),
        };
        if let Some(alpha) = outcome.factor {
            let half = Products::splat(simd, 128);
            codes = map3(codes, inline!(|codes| (codes - half) * alpha + half));
        }
        let [r, g, b] = map3(codes, inline!(|codes| codes.high_bytes()));
        [r, g, b, outcome.alpha]
    }
}

#[cfg_attr(inlines, inline(always))]
pub(super) fn map3<T: Copy, U>([a, b, c]: [T; 3], f: impl Fn(T) -> U) -> [U; 3] {
    [f(a), f(b), f(c)]
}

#[cfg_attr(inlines, inline(always))]
fn rounded<S: Simd>(
    quarters: [Coefficients<Floats<S>>; 4],
    mixing: &Mixing<'_>,
) -> Coefficients<Fractions<S>> {
    let source =
        Fractions::of_quarters(map4(quarters, inline!(|coefficients| coefficients.source.round())));
    Coefficients {
        source,
        backdrop: Fractions::of_quarters(map4(
            quarters,
            inline!(|coefficients| coefficients.backdrop.round()),
        )),
        both: match mixing.sign == 0.0 {
            true => source,
            false => Fractions::of_quarters(map4(
                quarters,
                inline!(|coefficients| coefficients.both.round()),
            )),
        },
    }
}
