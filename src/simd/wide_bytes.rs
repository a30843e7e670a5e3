//! Vectors with 16 bits for each byte of a [`Bytes`], in the order of [`Simd::interleave_u8`].

use super::{Bytes, Pieces, Simd, Words, products::Halves};
use core::ops::{Add, Mul, Not, Sub};

/// Products of two bytes, so that 255² stands for one. Sums and differences saturate, and `!x` is
/// one minus `x`. Light in fixed point uses the same sums and products.
#[derive(Clone, Copy)]
pub(crate) struct Products<S: Simd> {
    pub(super) simd: S,
    pub(super) halves: Halves<S>,
}

/// Factors, with 65,535 for one.
#[derive(Clone, Copy)]
pub(crate) struct Fractions<S: Simd> {
    pub(super) simd: S,
    pub(super) halves: Halves<S>,
}

impl<S: Simd> Fractions<S> {
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn splat(simd: S, value: u16) -> Self {
        Self { simd, halves: [simd.splat(u32::from(value) * 0x1_0001); 2] }
    }

    /// From the lanes of four vectors, for the bytes of a plane that was made from four such.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn of_quarters([a, b, c, d]: [Words<S>; 4]) -> Self {
        let simd = a.simd;
        Self { simd, halves: [simd.pack_u32(a.raw, b.raw), simd.pack_u32(c.raw, d.raw)] }
    }

    /// Each lane, which is below 65,536, for all four of its bytes.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn of_pixels(lanes: Words<S>) -> Self {
        let Words { simd, raw } = lanes | lanes << 16;
        Self { simd, halves: simd.interleave_u32(raw, raw) }
    }

    /// The first half of the bytes' fractions, and the second.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn halves(self) -> [Words<S>; 2] {
        let Self { simd, halves: [low, high] } = self;
        [Words { simd, raw: low }, Words { simd, raw: high }]
    }

    /// Its bits, as values to multiply.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn values(self) -> Products<S> {
        Products { simd: self.simd, halves: self.halves }
    }
}

impl<S: Simd> Products<S> {
    pub(crate) const ONE: u16 = 255 * 255;

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn splat(simd: S, value: u16) -> Self {
        Fractions::splat(simd, value).values()
    }

    /// One of `values` for each of a lane's four bytes.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn repeat(simd: S, values: [u16; 4]) -> Self {
        Self { simd, halves: simd.for_each_byte(values) }
    }

    /// The reverse of [`Fractions::of_quarters`].
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn quarters(self) -> [Words<S>; 4] {
        self.below(Self::splat(self.simd, 0))
    }

    /// [`quarters`](Self::quarters), with `upper` in the high half of each lane.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn below(self, upper: Self) -> [Words<S>; 4] {
        let (simd, [p, q], [r, s]) = (self.simd, self.halves, upper.halves);
        let ([a, b], [c, d]) = (simd.interleave_u16(p, r), simd.interleave_u16(q, s));
        [
            Words { simd, raw: a },
            Words { simd, raw: b },
            Words { simd, raw: c },
            Words { simd, raw: d },
        ]
    }

    /// Back to bytes, for values that cannot exceed one.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn round(self) -> Bytes<S> {
        Bytes::from_raw(self.simd, inline_late!(self.simd.div255(self.halves)))
    }

    /// The sum as bytes, saturating. Only `any` may exceed one.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn round_sum(product: Self, any: Self) -> Bytes<S> {
        Bytes::from_raw(any.simd, inline_late!(any.simd.div255_sum(product.halves, any.halves)))
    }

    /// The sum with a product as bytes, where that cannot exceed one.
    #[cfg_attr(optimises, inline(always))]
    pub(crate) fn round_with(self, a: Bytes<S>, b: Bytes<S>) -> Bytes<S> {
        Bytes::from_raw(
            self.simd,
            inline_late!(self.simd.scale_u8(a.raw, b.raw, Some(self.halves), a.is_uniform.into())),
        )
    }

    /// One byte's value of the first lane, in all of them.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn spread(self, byte: u8) -> Self {
        Self::splat(self.simd, bytemuck::cast_slice(&self.halves)[usize::from(byte)])
    }

    /// A difference that cannot be negative.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn less(self, other: Self) -> Self {
        self.zip(other, inline!(|a, b| self.simd.sub_u32(a, b)))
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn min(self, other: Self) -> Self {
        self.zip(other, inline!(|a, b| self.simd.min_u16(a, b)))
    }

    /// With 0 for the last byte of each lane.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn without_alpha(self) -> Self {
        let color = Self::repeat(self.simd, [u16::MAX, u16::MAX, u16::MAX, 0]);
        self.zip(color, inline!(|a, color| self.simd.and(a, color)))
    }

    /// The high 16 bits of each product.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn high(self, factors: Fractions<S>) -> Self {
        self.zip(factors.values(), inline!(|a, b| self.simd.scale_u16(a, b)))
    }

    /// The low 16 bits of each product.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn low(self, factors: Fractions<S>) -> Self {
        self.zip(factors.values(), inline!(|a, b| self.simd.mul_low_u16(a, b)))
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn shift_right(self, count: u32) -> Self {
        self.zip(self, inline!(|a, _| self.simd.shr_u16(a, count)))
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn high_bytes(self) -> Bytes<S> {
        self.shift_right(8).low_bytes()
    }

    /// For values below 256.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn low_bytes(self) -> Bytes<S> {
        Bytes::from_raw(self.simd, self.simd.pack_u16(self.halves))
    }

    /// Its bits, as factors.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn factors(self) -> Fractions<S> {
        Fractions { simd: self.simd, halves: self.halves }
    }

    /// See [`Simd::evaluate`].
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn through<const DARK: u32>(self, pieces: &Pieces<DARK>) -> Self {
        Self { halves: self.simd.evaluate(pieces, self.halves), ..self }
    }

    #[cfg_attr(inlines, inline(always))]
    fn zip(self, other: Self, f: impl Fn(S::Vector, S::Vector) -> S::Vector) -> Self {
        let ([a, b], [c, d]) = (self.halves, other.halves);
        Self { halves: [f(a, c), f(b, d)], ..self }
    }
}

halves_operator!(Products, Add::add = saturating_add_u16);
halves_operator!(Products, Sub::sub = saturating_sub_u16);

impl<S: Simd> Not for Products<S> {
    type Output = Self;

    #[cfg_attr(inlines, inline(always))]
    fn not(self) -> Self {
        Self::splat(self.simd, Self::ONE).less(self)
    }
}

/// For values up to one. The product is less than 1 off, and it is exact where the value is a whole
/// number of bytes and the factor is one too, and where the factor is 0 or one.
impl<S: Simd> Mul<Fractions<S>> for Products<S> {
    type Output = Self;

    #[cfg_attr(inlines, inline(always))]
    fn mul(self, factors: Fractions<S>) -> Self {
        let simd = self.simd;
        inline_late!(
            self.zip(Self::splat(simd, 1), inline!(|a, one| simd.add_u32(a, one))).high(factors)
        )
    }
}

impl<S: Simd> Mul<Bytes<S>> for Products<S> {
    type Output = Self;

    #[cfg_attr(inlines, inline(always))]
    fn mul(self, factors: Bytes<S>) -> Self {
        self * factors.fractions()
    }
}

/// A source's colour or alpha: bytes as they are stored, or products once they are weighed. Where
/// products are whole bytes, both give the same results.
pub(crate) trait Amount<S: Simd>:
    Copy
    + Not<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Bytes<S>, Output = Products<S>>
{
    fn as_products(self) -> Products<S>;
    fn as_bytes(self) -> Bytes<S>;
    fn is_zero(self) -> bool;
    /// The rounded sum with a product of at most one, saturating.
    fn plus(self, product: Products<S>) -> Bytes<S>;
    /// The rounded product.
    #[cfg_attr(inlines, inline(always))]
    fn scale(self, other: Bytes<S>) -> Bytes<S> {
        (self * other).round()
    }
    /// [`plus`](Self::plus) the product of two more.
    #[cfg_attr(inlines, inline(always))]
    fn plus_scaled(self, factor: Self, other: Bytes<S>) -> Bytes<S> {
        self.plus(factor * other)
    }
    /// The bytes that lie this far from `from` towards `to`.
    fn mix(self, from: Bytes<S>, to: Bytes<S>) -> Bytes<S>;
    /// The rounded sum with `other`, less what the two share: twice in colour, and once in alpha.
    fn plus_unshared(self, other: Bytes<S>, shared: Products<S>) -> Bytes<S>;
}

impl<S: Simd> Amount<S> for Bytes<S> {
    #[cfg_attr(inlines, inline(always))]
    fn as_products(self) -> Products<S> {
        self * Self::splat(self.simd, u32::MAX)
    }

    #[cfg_attr(inlines, inline(always))]
    fn as_bytes(self) -> Self {
        self
    }

    #[cfg_attr(inlines, inline(always))]
    fn is_zero(self) -> bool {
        self.words().equals(0).all()
    }

    #[cfg_attr(inlines, inline(always))]
    fn plus(self, product: Products<S>) -> Self {
        self + product.round()
    }

    #[cfg_attr(optimises, inline(always))]
    fn scale(self, other: Self) -> Self {
        let (a, b, is_uniform) = self.uniform_first(other);
        Self::from_raw(self.simd, inline_late!(self.simd.scale_u8(a, b, None, is_uniform)))
    }

    #[cfg_attr(optimises, inline(always))]
    fn plus_scaled(self, factor: Self, other: Self) -> Self {
        self + factor.scale(other)
    }

    #[cfg_attr(optimises, inline(always))]
    fn mix(self, from: Self, to: Self) -> Self {
        Self::from_raw(
            self.simd,
            inline_late!(self.simd.mix_u8(from.raw, to.raw, self.raw, self.is_uniform.into())),
        )
    }

    #[cfg_attr(inlines, inline(always))]
    fn plus_unshared(self, other: Self, shared: Products<S>) -> Self {
        // Twice a value rounds to the sum of two roundings of it, a quarter down and a quarter up.
        let quotient = inline_fn!(|biases: [u16; 4], gains: [u16; 4]| {
            shared
                .zip(
                    Products::repeat(self.simd, biases),
                    inline!(|x, bias| self.simd.add_u16(x, bias)),
                )
                .high(Products::repeat(self.simd, gains).factors())
                .low_bytes()
        });
        (self - quotient([192, 192, 192, 128], [257; 4]))
            + (other - quotient([64; 4], [257, 257, 257, 0]))
    }
}

impl<S: Simd> Amount<S> for Products<S> {
    #[cfg_attr(inlines, inline(always))]
    fn as_products(self) -> Self {
        self
    }

    #[cfg_attr(inlines, inline(always))]
    fn as_bytes(self) -> Bytes<S> {
        self.round()
    }

    #[cfg_attr(inlines, inline(always))]
    fn is_zero(self) -> bool {
        Bytes::from_raw(self.simd, self.simd.or(self.halves[0], self.halves[1])).is_zero()
    }

    #[cfg_attr(inlines, inline(always))]
    fn plus(self, product: Self) -> Bytes<S> {
        Self::round_sum(self, product)
    }

    #[cfg_attr(inlines, inline(always))]
    fn mix(self, from: Bytes<S>, to: Bytes<S>) -> Bytes<S> {
        Self::round_sum(self * to, !self * from)
    }

    #[cfg_attr(inlines, inline(always))]
    fn plus_unshared(self, other: Bytes<S>, shared: Self) -> Bytes<S> {
        Self::round_sum(self - shared, other.as_products() - shared.without_alpha())
    }
}
