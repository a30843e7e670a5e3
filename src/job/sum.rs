//! The unary operators and the cross-dissolve, where they are sums of stored values.

use crate::{Format, view::Rows};

/// Rows, and a factor for each of red, green, blue and alpha. The first three are equal.
pub(crate) type Term<'a> = (Rows<'a>, [f32; 4]);

/// One or two terms, in the format and of the size of `dst`. The factors of two add up to 1.
pub(crate) struct Sum<'a> {
    pub(crate) format: Format,
    pub(crate) dst: Rows<'a>,
    pub(crate) first: Term<'a>,
    pub(crate) second: Option<Term<'a>>,
}

impl Sum<'_> {
    /// Whether colour must be decoded before the factors apply.
    #[inline]
    pub(crate) fn needs_curve(&self) -> bool {
        !self.format.is_linear() && (self.second.is_some() || self.first.1[0] != 1.0)
    }

    /// Factors for 8 bits, as products of two codes.
    #[inline]
    pub(crate) fn products(factors: [f32; 4]) -> [u16; 4] {
        factors.map(|factor| (factor * 65025.0 + 0.5) as u16)
    }

    /// Factors for light, as fractions of 65,535.
    #[inline]
    pub(crate) fn fractions(factors: [f32; 4]) -> [u16; 4] {
        factors.map(|factor| (factor * 65535.0 + 0.5) as u16)
    }

    /// Factors for 16 bits, as fractions of 2³².
    #[inline]
    pub(crate) fn long_fractions(factors: [f32; 4]) -> [u32; 4] {
        factors.map(|factor| (factor * 4_294_967_296.0) as u32)
    }
}
