//! Vectors of floats.

use super::{Condition, Simd, Words};
use core::ops::Sub;

/// An `f32` in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Floats<S: Simd> {
    pub(super) simd: S,
    pub(super) raw: S::Vector,
}

impl<S: Simd> Floats<S> {
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn from_raw(simd: S, raw: S::Vector) -> Self {
        Self { simd, raw }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn splat(simd: S, value: f32) -> Self {
        Self { simd, raw: simd.splat(value.to_bits()) }
    }

    /// `value` in every lane of a vector like this one.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn constant(self, value: f32) -> Self {
        Self::splat(self.simd, value)
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn bits(self) -> Words<S> {
        Words { simd: self.simd, raw: self.raw }
    }

    /// See [`Simd::round_to_i32`].
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn round(self) -> Words<S> {
        Words { simd: self.simd, raw: self.simd.round_to_i32(self.raw) }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn sqrt(self) -> Self {
        Self { raw: self.simd.sqrt_f32(self.raw), ..self }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn abs(self) -> Self {
        (self.bits() & 0x7fff_ffff).as_floats()
    }

    /// NaN gives `other`.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn min(self, other: Self) -> Self {
        Self { raw: self.simd.min_f32(self.raw, other.raw), ..self }
    }

    /// NaN gives `other`.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn max(self, other: Self) -> Self {
        Self { raw: self.simd.max_f32(self.raw, other.raw), ..self }
    }

    /// For values that have been computed, and so are no signalling NaNs. NaN gives `low`.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn clamp(self, low: f32, high: f32) -> Self {
        self.max(self.constant(low)).min(self.constant(high))
    }

    /// Any NaN gives `low`. The addition quiets a signalling one, which x86 has no need of.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn at_least(self, low: Self) -> Self {
        if cfg!(target_arch = "x86_64") { self } else { self + 0.0 }.max(low)
    }

    /// Clamps to 0..=1. NaN gives 0.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn saturate(self) -> Self {
        inline_late!(self.at_least(self.constant(0.0)).min(self.constant(1.0)))
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn equals(self, other: Self) -> Condition<S> {
        Condition { simd: self.simd, mask: self.simd.eq_f32(self.raw, other.raw) }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn below(self, other: Self) -> Condition<S> {
        Condition { simd: self.simd, mask: self.simd.lt_f32(self.raw, other.raw) }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn at_most(self, other: Self) -> Condition<S> {
        Condition { simd: self.simd, mask: self.simd.le_f32(self.raw, other.raw) }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn zero_where(self, condition: Condition<S>) -> Self {
        self.bits().zero_where(condition).as_floats()
    }

    /// 0 where `other` is 0.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn zero_with(self, other: Self) -> Self {
        Self { raw: self.simd.zero_with(self.raw, other.raw), ..self }
    }

    /// A product in which a factor of 0 wins even over infinity and NaN.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn weigh(self, factor: Self) -> Self {
        (self * factor).zero_with(factor)
    }

    /// A quotient that is 0 where the divisor is.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn ratio(self, divisor: Self) -> Self {
        inline_late!((self / divisor).zero_with(divisor))
    }

    /// See [`Simd::spread_last_lane`].
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn spread_last_lane(self) -> Self {
        Self { raw: self.simd.spread_last_lane(self.raw), ..self }
    }
}

operator!(Floats, f32, Add::add = add_f32);
operator!(Floats, f32, Sub::sub = sub_f32);
operator!(Floats, f32, Mul::mul = mul_f32);
operator!(Floats, f32, Div::div = div_f32);

impl<S: Simd> Sub<Floats<S>> for f32 {
    type Output = Floats<S>;

    #[cfg_attr(inlines, inline(always))]
    fn sub(self, other: Floats<S>) -> Floats<S> {
        other.constant(self) - other
    }
}
