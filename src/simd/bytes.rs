//! Vectors of bytes that stand for 0..=1.

use super::{FixedCurve, Fractions, Products, Simd, Words};
use core::ops::{Mul, Not};

/// Four bytes in each lane. Sums and differences saturate, and `!x` is one minus `x`.
#[derive(Clone, Copy)]
pub(crate) struct Bytes<S: Simd> {
    pub(super) simd: S,
    pub(super) raw: S::Vector,
    pub(super) is_uniform: S::Uniformity,
}

impl<S: Simd> Bytes<S> {
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn from_raw(simd: S, raw: S::Vector) -> Self {
        Self { simd, raw, is_uniform: false.into() }
    }

    /// The two factors of a product, with one that is known to be uniform first.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn uniform_first(self, other: Self) -> (S::Vector, S::Vector, bool) {
        match other.is_uniform.into() {
            true => (other.raw, self.raw, true),
            false => (self.raw, other.raw, self.is_uniform.into()),
        }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn splat(simd: S, pixel: u32) -> Self {
        Words::splat(simd, pixel).bytes()
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn words(self) -> Words<S> {
        Words { simd: self.simd, raw: self.raw }
    }

    /// One byte of each lane, in all four.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn spread(self, byte: u8) -> Self {
        Self {
            raw: inline_late!(self.simd.spread_byte(self.raw, byte)),
            is_uniform: true.into(),
            ..self
        }
    }

    /// The last byte of each lane, in all four.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn alpha(self) -> Self {
        self.spread(3)
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn min(self, other: Self) -> Self {
        Self::from_raw(self.simd, self.simd.min_u8(self.raw, other.raw))
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn max(self, other: Self) -> Self {
        Self::from_raw(self.simd, self.simd.max_u8(self.raw, other.raw))
    }

    /// All ones in each byte that is 0.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn are_zero(self) -> Self {
        Self::from_raw(self.simd, self.simd.is_zero_u8(self.raw))
    }

    /// Each byte as a fraction of 65,535.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn fractions(self) -> Fractions<S> {
        Fractions { simd: self.simd, halves: self.simd.interleave_u8(self.raw, self.raw) }
    }

    /// Each byte as a `u16`.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn widen(self) -> Products<S> {
        self.below(Self::splat(self.simd, 0))
    }

    /// Each byte as a `u16`, with that of `upper` as its high byte.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn below(self, upper: Self) -> Products<S> {
        Products { simd: self.simd, halves: self.simd.interleave_u8(self.raw, upper.raw) }
    }

    /// See [`Simd::lookup_bytes`].
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn lookup(self, table: &[u8; 256]) -> Self {
        Self::from_raw(self.simd, self.simd.lookup_bytes(table, self.raw))
    }

    /// See [`Simd::widen_565`].
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn of_565([low, high]: [Words<S>; 2]) -> [Self; 3] {
        let (simd, [r, g, b]) = (low.simd, low.simd.widen_565([low.raw, high.raw]));
        [Self::from_raw(simd, r), Self::from_raw(simd, g), Self::from_raw(simd, b)]
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn to_565([r, g, b]: [Self; 3]) -> [Words<S>; 2] {
        let (simd, [low, high]) = (r.simd, r.simd.narrow_565([r.raw, g.raw, b.raw]));
        [Words { simd, raw: low }, Words { simd, raw: high }]
    }

    /// See [`Simd::decode_planes`].
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn decode_planes([r, g, b]: [Self; 3], curve: &FixedCurve) -> [Products<S>; 3] {
        let (simd, [r, g, b]) = (r.simd, r.simd.decode_planes(curve, [r.raw, g.raw, b.raw]));
        [Products { simd, halves: r }, Products { simd, halves: g }, Products { simd, halves: b }]
    }

    /// A plane that was made from four vectors, with its bytes in the order of the pixels.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn in_order(self) -> Self {
        Self::from_raw(self.simd, self.simd.sort_plane(self.raw))
    }

    /// The bytes of a plane, as the lanes of the four vectors that it was made from.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn quarters(self) -> [Words<S>; 4] {
        self.widen().quarters()
    }

    /// The reverse of [`quarters`](Self::quarters).
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn of_quarters(quarters: [Words<S>; 4]) -> Self {
        Fractions::of_quarters(quarters).values().low_bytes()
    }

    /// See [`Simd::decode_light`].
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn decode(self, curve: &FixedCurve) -> Products<S> {
        Products { simd: self.simd, halves: inline_late!(self.simd.decode_light(curve, self.raw)) }
    }
}

operator!(Bytes, u32, Add::add = saturating_add_u8);
operator!(Bytes, u32, Sub::sub = saturating_sub_u8);
operator!(Bytes, u32, BitAnd::bitand = and);
operator!(Bytes, u32, BitOr::bitor = or);
operator!(Bytes, u32, BitXor::bitxor = xor);

impl<S: Simd> Not for Bytes<S> {
    type Output = Self;

    #[cfg_attr(inlines, inline(always))]
    fn not(self) -> Self {
        Self { raw: self.simd.xor(self.raw, self.simd.splat(u32::MAX)), ..self }
    }
}

impl<S: Simd> Mul for Bytes<S> {
    type Output = Products<S>;

    #[cfg_attr(inlines, inline(always))]
    fn mul(self, other: Self) -> Products<S> {
        let (a, b, is_uniform) = self.uniform_first(other);
        Products {
            simd: self.simd,
            halves: inline_late!(self.simd.mul_uniform_u8(a, b, is_uniform)),
        }
    }
}
