//! Colour in 16-bit linear light, and [`FixedCurve`] on vectors.

use super::{FixedCurve, Fraction, Simd, Words, pieces::Planes};
use core::ops::Mul;

/// A `u16` for each byte of a vector, in the order of [`Simd::interleave_u8`].
pub(super) type Halves<S> = [<S as Simd>::Vector; 2];

/// The light of the first three bytes of each lane. Sums and differences saturate.
#[derive(Clone, Copy)]
pub(crate) struct Light<S: Simd> {
    simd: S,
    halves: Halves<S>,
}

impl<S: Simd> Light<S> {
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn decode(curve: &FixedCurve, codes: Words<S>) -> Self {
        Self { simd: codes.simd, halves: codes.simd.decode_light(curve, codes.raw) }
    }

    /// The fourth byte of each lane is unspecified.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn encode(self, curve: &FixedCurve) -> Words<S> {
        Words { simd: self.simd, raw: self.simd.encode_light(curve, self.halves) }
    }
}

/// Rounds down.
impl<S: Simd> Mul<Fraction<S>> for Light<S> {
    type Output = Self;

    #[cfg_attr(optimized, inline(always))]
    fn mul(self, fraction: Fraction<S>) -> Self {
        let (simd, [a, b]) = (self.simd, self.halves);
        let [first, second] = simd.double_lanes(fraction.raw);
        Self { simd, halves: [simd.scale_u16(a, first), simd.scale_u16(b, second)] }
    }
}

halves_operator!(Light, Add::add = saturating_add_u16);
halves_operator!(Light, Sub::sub = saturating_sub_u16);

/// [`Simd::decode_light`] by shuffles.
#[cfg_attr(optimized, inline(always))]
pub(super) fn decode<S: Simd>(simd: S, curve: &FixedCurve, codes: S::Vector) -> Halves<S> {
    let pieces = simd.and(simd.shr_u16(codes, 4), simd.splat(0x0f0f_0f0f));
    let [constant, linear, square] = &curve.decoder_planes;
    let [low, high] = pick(simd, constant, pieces);
    let constant = simd.interleave_u8(
        simd.or(low, simd.shuffle_or_zero(simd.repeat(curve.corrections), codes)),
        high,
    );
    let ([l0, l1], [s0, s1]) = (pick(simd, linear, pieces), pick(simd, square, pieces));
    let (linear, square) = (simd.interleave_u8(l0, l1), simd.interleave_u8(s0, s1));
    let f = simd
        .interleave_u8(simd.splat(0), simd.and(simd.shl_u16(codes, 4), simd.splat(0xf0f0_f0f0)));
    halves::<S>(inline!(|i| {
        let slope = simd.add_u16(linear[i], simd.mul_high_u16(square[i], f[i]));
        simd.saturating_add_u16(constant[i], simd.mul_high_u16(slope, f[i]))
    }))
}

/// [`Simd::encode_light`] by shuffles.
#[cfg_attr(optimized, inline(always))]
pub(super) fn encode<S: Simd>(simd: S, curve: &FixedCurve, light: Halves<S>) -> S::Vector {
    // For bright light the first saturates, or at least passes 15, and so picks zeros.
    let dark_pieces = simd.pack_u16(halves::<S>(inline!(|i| simd.shr_u16(light[i], 7))));
    let bright_pieces = simd.pack_u16(halves::<S>(inline!(|i| simd.shr_u16(light[i], 12))));
    evaluate(
        simd,
        light,
        inline!(|coefficient| {
            let [[dark_low, dark_high], bright] = &curve.encoder_planes[coefficient];
            let [low, high] = pick(simd, bright, bright_pieces);
            simd.interleave_u8(
                simd.xor(low, simd.shuffle_or_zero(simd.repeat(*dark_low), dark_pieces)),
                simd.xor(high, simd.shuffle_or_zero(simd.repeat(*dark_high), dark_pieces)),
            )
        }),
    )
}

/// The codes for `light`, given a way to look up each row of [`FixedCurve::encoder`] for it.
#[cfg_attr(optimized, inline(always))]
pub(super) fn evaluate<S: Simd>(
    simd: S,
    light: Halves<S>,
    lookup: impl Fn(usize) -> Halves<S>,
) -> S::Vector {
    let (stretch, square) = (lookup(3), lookup(2));
    let f = halves::<S>(inline!(|i| simd.mul_low_u16(light[i], stretch[i])));
    let (bend, linear) = (halves::<S>(inline!(|i| simd.mul_high_u16(square[i], f[i]))), lookup(1));
    let rise = halves::<S>(inline!(|i| simd.mul_high_u16(simd.sub_u16(linear[i], bend[i]), f[i])));
    let constant = lookup(0);
    simd.pack_u16(halves::<S>(inline!(|i| simd.shr_u16(simd.add_u16(constant[i], rise[i]), 8))))
}

#[cfg_attr(optimized, inline(always))]
fn pick<S: Simd>(simd: S, &[low, high]: &Planes, indices: S::Vector) -> [S::Vector; 2] {
    [simd.shuffle(simd.repeat(low), indices), simd.shuffle(simd.repeat(high), indices)]
}

#[cfg_attr(optimized, inline(always))]
fn halves<S: Simd>(half: impl Fn(usize) -> S::Vector) -> Halves<S> {
    [half(0), half(1)]
}
