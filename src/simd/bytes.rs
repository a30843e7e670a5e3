//! Vectors of bytes that stand for 0..=1, and their exact products.

use super::{Simd, Words};
use core::ops::{Add, Mul, Not, Sub};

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
    #[inline(always)]
    pub(crate) fn splat(simd: S, pixel: u32) -> Self {
        Words::splat(simd, pixel).bytes()
    }

    #[inline(always)]
    pub(crate) fn words(self) -> Words<S> {
        Words { simd: self.simd, raw: self.raw }
    }

    /// The last byte of each lane, in all four.
    #[inline(always)]
    pub(crate) fn alpha(self) -> Self {
        self.words().reorder([3; 4]).bytes()
    }

    #[inline(always)]
    pub(crate) fn min(self, other: Self) -> Self {
        Self { raw: self.simd.min_u8(self.raw, other.raw), ..self }
    }

    #[inline(always)]
    pub(crate) fn max(self, other: Self) -> Self {
        Self { raw: self.simd.max_u8(self.raw, other.raw), ..self }
    }

    /// Multiplies the bytes of each lane by that lane's `fraction` of 65,536, correctly rounded.
    #[inline(always)]
    pub(crate) fn scale(self, fraction: Words<S>) -> Self {
        let simd = self.simd;
        let fraction = fraction.reorder([0, 1, 0, 1]).raw;
        let (high_bytes, half) = (simd.splat(0xff00_ff00), simd.splat(0x0080_0080));
        let even = simd.add_u16(simd.mul_high_u16(simd.shl8_u16(self.raw), fraction), half);
        let odd = simd.add_u16(simd.mul_high_u16(simd.and(self.raw, high_bytes), fraction), half);
        Self { simd, raw: simd.or(simd.shr8_u16(even), simd.and(odd, high_bytes)) }
    }
}

operator!(Bytes, u32, Add::add = saturating_add_u8);
operator!(Bytes, u32, Sub::sub = saturating_sub_u8);
operator!(Bytes, u32, BitAnd::bitand = and);
operator!(Bytes, u32, BitOr::bitor = or);

impl<S: Simd> Not for Bytes<S> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self { raw: self.simd.xor(self.raw, self.simd.splat(u32::MAX)), ..self }
    }
}

impl<S: Simd> Mul for Bytes<S> {
    type Output = Products<S>;

    #[inline(always)]
    fn mul(self, other: Self) -> Products<S> {
        Products { simd: self.simd, halves: self.simd.mul_wide_u8(self.raw, other.raw) }
    }
}

impl<S: Simd> Products<S> {
    /// Back to bytes, for values that cannot exceed one.
    #[inline(always)]
    pub(crate) fn round(self) -> Bytes<S> {
        Bytes { simd: self.simd, raw: self.simd.div255(self.halves) }
    }

    /// Back to bytes, for any values.
    #[inline(always)]
    pub(crate) fn saturate(self) -> Bytes<S> {
        Bytes { simd: self.simd, raw: self.simd.saturating_div255(self.halves) }
    }

    #[inline(always)]
    pub(crate) fn min(self, other: Self) -> Self {
        self.zip(other, inline!(|a, b| self.simd.min_u16(a, b)))
    }

    #[inline(always)]
    fn zip(self, other: Self, f: impl Fn(S::Vector, S::Vector) -> S::Vector) -> Self {
        let ([a, b], [c, d]) = (self.halves, other.halves);
        Self { halves: [f(a, c), f(b, d)], ..self }
    }
}

impl<S: Simd> Add for Products<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, inline!(|a, b| self.simd.saturating_add_u16(a, b)))
    }
}

impl<S: Simd> Sub for Products<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, inline!(|a, b| self.simd.saturating_sub_u16(a, b)))
    }
}
