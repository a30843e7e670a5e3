//! Vectors of bytes that stand for 0..=1, and their exact products.

use super::{Fraction, Simd, Words};
use core::ops::{Mul, Not};

/// Four bytes in each lane. Sums and differences saturate, and `!x` is one minus `x`.
#[derive(Clone, Copy)]
pub(crate) struct Bytes<S: Simd> {
    pub(super) simd: S,
    pub(super) raw: S::Vector,
}

/// A 16-bit product for each byte of a [`Bytes`]. Sums and differences saturate.
#[derive(Clone, Copy)]
pub(crate) struct Products<S: Simd> {
    simd: S,
    halves: [S::Vector; 2],
}

impl<S: Simd> Bytes<S> {
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn splat(simd: S, pixel: u32) -> Self {
        Words::splat(simd, pixel).bytes()
    }

    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn words(self) -> Words<S> {
        Words { simd: self.simd, raw: self.raw }
    }

    /// One byte of each lane, in all four.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn spread(self, byte: u8) -> Self {
        self.words().reorder([byte; 4]).bytes()
    }

    /// The last byte of each lane, in all four.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn alpha(self) -> Self {
        self.spread(3)
    }

    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn min(self, other: Self) -> Self {
        Self { raw: self.simd.min_u8(self.raw, other.raw), ..self }
    }

    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn max(self, other: Self) -> Self {
        Self { raw: self.simd.max_u8(self.raw, other.raw), ..self }
    }

    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn is_zero(self) -> bool {
        self.words().equals(0).all()
    }

    /// The product with one.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn widen(self) -> Products<S> {
        let (simd, zero) = (self.simd, self.simd.splat(0));
        let (once, times_256) =
            (simd.interleave_u8(self.raw, zero), simd.interleave_u8(zero, self.raw));
        Products { simd, halves: times_256 }.less(Products { simd, halves: once })
    }

    /// See [`Simd::mix_u8`].
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn mix(self, to: Self, t: Self) -> Self {
        Self { raw: self.simd.mix_u8(self.raw, to.raw, t.raw), ..self }
    }

    /// For lanes of four equal bytes: that value, times 257.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn fraction(self) -> Fraction<S> {
        Fraction { simd: self.simd, raw: self.raw }
    }

    /// Multiplies the bytes of each lane by that lane's `fraction` of 65,536, correctly rounded.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn scale(self, fraction: Fraction<S>) -> Self {
        let (simd, fraction) = (self.simd, fraction.raw);
        let (high_bytes, half) = (simd.splat(0xff00_ff00), simd.splat(0x0080_0080));
        let even = simd.add_u16(simd.scale_u16(simd.shl_u16(self.raw, 8), fraction), half);
        let odd = simd.add_u16(simd.scale_u16(simd.and(self.raw, high_bytes), fraction), half);
        Self { simd, raw: simd.or(simd.shr_u16(even, 8), simd.and(odd, high_bytes)) }
    }
}

operator!(Bytes, u32, Add::add = saturating_add_u8);
operator!(Bytes, u32, Sub::sub = saturating_sub_u8);
operator!(Bytes, u32, BitAnd::bitand = and);
operator!(Bytes, u32, BitOr::bitor = or);

impl<S: Simd> Not for Bytes<S> {
    type Output = Self;

    #[cfg_attr(optimized, inline(always))]
    fn not(self) -> Self {
        Self { raw: self.simd.xor(self.raw, self.simd.splat(u32::MAX)), ..self }
    }
}

impl<S: Simd> Mul for Bytes<S> {
    type Output = Products<S>;

    #[cfg_attr(optimized, inline(always))]
    fn mul(self, other: Self) -> Products<S> {
        Products { simd: self.simd, halves: self.simd.mul_wide_u8(self.raw, other.raw) }
    }
}

impl<S: Simd> Products<S> {
    /// Back to bytes, for values that cannot exceed one.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn round(self) -> Bytes<S> {
        Bytes { simd: self.simd, raw: self.simd.div255(self.halves) }
    }

    /// The sum as bytes, saturating. Only `any` may exceed one.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn round_sum(product: Self, any: Self) -> Bytes<S> {
        Bytes { simd: any.simd, raw: any.simd.div255_sum(product.halves, any.halves) }
    }

    /// A difference that cannot be negative.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn less(self, other: Self) -> Self {
        self.zip(other, inline!(|a, b| self.simd.sub_u16(a, b)))
    }

    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn min(self, other: Self) -> Self {
        self.zip(other, inline!(|a, b| self.simd.min_u16(a, b)))
    }

    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn max(self, other: Self) -> Self {
        self.zip(other, inline!(|a, b| self.simd.max_u16(a, b)))
    }

    /// With 0 for the last byte of each lane.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn without_alpha(self) -> Self {
        let color = self.simd.repeat(bytemuck::cast([[u16::MAX, u16::MAX, u16::MAX, 0]; 2]));
        self.zip(self, inline!(|a, _| self.simd.and(a, color)))
    }

    #[cfg_attr(optimized, inline(always))]
    fn zip(self, other: Self, f: impl Fn(S::Vector, S::Vector) -> S::Vector) -> Self {
        let ([a, b], [c, d]) = (self.halves, other.halves);
        Self { halves: [f(a, c), f(b, d)], ..self }
    }
}

halves_operator!(Products, Add::add = saturating_add_u16);
halves_operator!(Products, Sub::sub = saturating_sub_u16);
