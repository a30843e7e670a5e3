//! Vectors of 16-bit fractions.

use super::{Simd, Words};
use core::ops::Not;

/// A value from 0 to 65,535 that stands for 0..=1, in both halves of each lane. Products round
/// down, sums and differences saturate, and `!x` is one minus `x`.
#[derive(Clone, Copy)]
pub(crate) struct Fraction<S: Simd> {
    pub(super) simd: S,
    pub(super) raw: S::Vector,
}

impl<S: Simd> Fraction<S> {
    /// From the low half of each lane.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn new(value: Words<S>) -> Self {
        Self { simd: value.simd, raw: value.reorder([0, 1, 0, 1]).raw }
    }

    /// The nearest to `value`, ties to even, but at most 65,535. Unlike a vector's rounding, the
    /// compiler moves this out of loops.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn nearest(simd: S, value: f32) -> Self {
        // Adding 2²³ leaves the rounded value in the low bits.
        Self::splat(simd, (value.min(65535.0) + 8_388_608.0).to_bits() as u16)
    }

    #[cfg_attr(optimized, inline(always))]
    fn splat(simd: S, value: u16) -> Self {
        Self { simd, raw: simd.splat(u32::from(value) * 0x1_0001) }
    }

    /// A product that is exact for a `weight` of 1.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn weigh(self, weight: Self) -> Self {
        self - self * !weight
    }

    /// The nearest 8-bit code, in the last byte of each lane.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn to_last_byte(self) -> Words<S> {
        let high_byte = Self { raw: self.simd.shr_u16(self.raw, 8), ..self };
        Words { simd: self.simd, raw: (self - high_byte + 128).raw } & 0xff00_0000
    }
}

operator!(Fraction, u16, Add::add = saturating_add_u16);
operator!(Fraction, u16, Sub::sub = saturating_sub_u16);
operator!(Fraction, u16, Mul::mul = scale_u16);

impl<S: Simd> Not for Fraction<S> {
    type Output = Self;

    #[cfg_attr(optimized, inline(always))]
    fn not(self) -> Self {
        Self { raw: self.simd.xor(self.raw, self.simd.splat(u32::MAX)), ..self }
    }
}
