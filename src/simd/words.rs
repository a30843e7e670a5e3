//! Vectors of 32-bit integers, and conditions on their lanes.

use super::{Bytes, Floats, Simd, Table};
use core::ops::{BitAnd, BitOr, Shl, Shr};

/// A `u32` in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Words<S: Simd> {
    pub(super) simd: S,
    pub(super) raw: S::Vector,
}

/// A truth value for each lane.
#[derive(Clone, Copy)]
pub(crate) struct Condition<S: Simd> {
    pub(super) simd: S,
    pub(super) mask: S::Mask,
}

/// A vector, or a `u32` for all its lanes.
pub(crate) trait IntoWords<S: Simd> {
    fn into_words(self) -> Words<S>;
}

impl<S: Simd> IntoWords<S> for Words<S> {
    #[cfg_attr(inlines, inline(always))]
    fn into_words(self) -> Self {
        self
    }
}

impl<S: Simd> IntoWords<S> for u32 {
    #[cfg_attr(inlines, inline(always))]
    fn into_words(self) -> Words<S> {
        Words::splat(S::TOKEN, self)
    }
}

/// Defines methods on the two 16-bit halves of each lane, by those of the same names in [`Simd`].
macro_rules! on_halves {
    ($($name:ident),*) => {$(
        #[cfg_attr(inlines, inline(always))]
        pub(crate) fn $name(self, other: impl IntoWords<S>) -> Self {
            Self { raw: self.simd.$name(self.raw, other.into_words().raw), ..self }
        }
    )*};
}

impl<S: Simd> Words<S> {
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn from_raw(simd: S, raw: S::Vector) -> Self {
        Self { simd, raw }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn splat(simd: S, value: u32) -> Self {
        Self { simd, raw: simd.splat(value) }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn simd(self) -> S {
        self.simd
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn raw(self) -> S::Vector {
        self.raw
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn bytes(self) -> Bytes<S> {
        Bytes::from_raw(self.simd, self.raw)
    }

    /// The floats with these bits.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn as_floats(self) -> Floats<S> {
        Floats { simd: self.simd, raw: self.raw }
    }

    /// The floats with these values, read as signed.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn to_floats(self) -> Floats<S> {
        Floats { simd: self.simd, raw: self.simd.i32_to_f32(self.raw) }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn equals(self, value: u32) -> Condition<S> {
        Condition { simd: self.simd, mask: self.simd.eq_u32(self.raw, self.simd.splat(value)) }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn matches(self, other: Self) -> Condition<S> {
        Condition { simd: self.simd, mask: self.simd.eq_u32(self.raw, other.raw) }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn first(self) -> u32 {
        bytemuck::pod_read_unaligned(&bytemuck::bytes_of(&self.raw)[..4])
    }

    /// One byte of each lane.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn byte(self, index: u8) -> Self {
        Self { raw: inline_late!(self.simd.pick_byte(self.raw, self.simd.picker(index))), ..self }
    }

    /// The byte of each lane that a [`Simd::picker`] names.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn pick(self, picker: Self) -> Self {
        Self { raw: self.simd.pick_byte(self.raw, picker.raw), ..self }
    }

    /// See [`Simd::shl_by`].
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn up_by(self, counts: Self) -> Self {
        Self { raw: self.simd.shl_by(self.raw, counts.raw), ..self }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn down_by(self, counts: Self) -> Self {
        Self { raw: self.simd.shr_by(self.raw, counts.raw), ..self }
    }

    /// What [`in_order`](Self::in_order) takes to do a [`reorder`](Self::reorder).
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn order(simd: S, order: [u8; 4]) -> Self {
        Self { simd, raw: super::reorder_indices(simd, order) }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn in_order(self, order: Self) -> Self {
        match const { S::LANES == 1 } {
            true => self.reorder(bytemuck::cast_slice(&[order.raw])[0]),
            false => self.shuffle(order),
        }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn max(self, other: Self) -> Self {
        Self { raw: self.simd.max_u32(self.raw, other.raw), ..self }
    }

    /// See [`Simd::reorder`].
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn reorder(self, order: [u8; 4]) -> Self {
        Self { raw: inline_late!(self.simd.reorder(self.raw, order)), ..self }
    }

    /// Turns four vectors into four others, whose first holds the first lane of each 128-bit part
    /// of all four, and so on. Twice gives them back.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn transpose([a, b, c, d]: [Self; 4]) -> [Self; 4] {
        inline_late!({
            let simd = a.simd;
            let [a, c] = simd.interleave_u32(a.raw, c.raw);
            let [b, d] = simd.interleave_u32(b.raw, d.raw);
            let ([a, b], [c, d]) = (simd.interleave_u32(a, b), simd.interleave_u32(c, d));
            [
                Self { simd, raw: a },
                Self { simd, raw: b },
                Self { simd, raw: c },
                Self { simd, raw: d },
            ]
        })
    }

    /// See [`Simd::shuffle`].
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn shuffle(self, indices: Self) -> Self {
        Self { raw: self.simd.shuffle(self.raw, indices.raw), ..self }
    }

    /// See [`Simd::repeat`].
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn repeat(simd: S, bytes: [u8; 16]) -> Self {
        Self { simd, raw: simd.repeat(bytes) }
    }

    /// Shifts each half of a lane right.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn shr_u16(self, count: u32) -> Self {
        Self { raw: self.simd.shr_u16(self.raw, count), ..self }
    }

    /// Shifts each half of a lane left.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn shl_u16(self, count: u32) -> Self {
        Self { raw: self.simd.shl_u16(self.raw, count), ..self }
    }

    on_halves!(add_u16, sub_u16, saturating_sub_u16, min_u16);
    on_halves!(mul_low_u16, scale_u16, mul_rounded_i16, dot_u16);
    #[cfg(feature = "video")]
    on_halves!(mean_u16);

    /// Replaces the lanes where `condition` holds.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn unless(self, condition: Condition<S>, other: Self) -> Self {
        Self { raw: self.simd.select(condition.mask, other.raw, self.raw), ..self }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn zero_where(self, condition: Condition<S>) -> Self {
        self.unless(condition, Self::splat(self.simd, 0))
    }

    /// See [`Simd::lookup8`].
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn lookup8(self, table: &[f32; 8]) -> Floats<S> {
        Floats { simd: self.simd, raw: self.simd.lookup8(table, self.raw) }
    }

    /// See [`Simd::lookup256`].
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn lookup256(self, table: &Table) -> [Floats<S>; 3] {
        let simd = self.simd;
        let [first, second, third] = simd.lookup256(table, self.raw);
        [Floats { simd, raw: first }, Floats { simd, raw: second }, Floats { simd, raw: third }]
    }
}

operator!(Words, u32, Add::add = add_u32);
operator!(Words, u32, Sub::sub = sub_u32);
operator!(Words, u32, BitAnd::bitand = and);
operator!(Words, u32, BitOr::bitor = or);
operator!(Words, u32, BitXor::bitxor = xor);

impl<S: Simd> Shl<u32> for Words<S> {
    type Output = Self;

    #[cfg_attr(inlines, inline(always))]
    fn shl(self, count: u32) -> Self {
        Self { raw: self.simd.shl_u32(self.raw, count), ..self }
    }
}

impl<S: Simd> Shr<u32> for Words<S> {
    type Output = Self;

    #[cfg_attr(inlines, inline(always))]
    fn shr(self, count: u32) -> Self {
        Self { raw: self.simd.shr_u32(self.raw, count), ..self }
    }
}

impl<S: Simd> Condition<S> {
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn all(self) -> bool {
        self.simd.all(self.mask)
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn select(self, yes: Floats<S>, no: Floats<S>) -> Floats<S> {
        no.bits().unless(self, yes.bits()).as_floats()
    }
}

impl<S: Simd> BitAnd for Condition<S> {
    type Output = Self;

    #[cfg_attr(inlines, inline(always))]
    fn bitand(self, other: Self) -> Self {
        Self { mask: self.simd.both(self.mask, other.mask), ..self }
    }
}

impl<S: Simd> BitOr for Condition<S> {
    type Output = Self;

    #[cfg_attr(inlines, inline(always))]
    fn bitor(self, other: Self) -> Self {
        Self { mask: self.simd.either(self.mask, other.mask), ..self }
    }
}
