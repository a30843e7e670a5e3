//! The unary operators.

use crate::{Error, Op};

/// An operator on one picture, with its factor.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Unary {
    Darken(f32),
    Dissolve(f32),
    Opaque(f32),
}

impl Unary {
    /// The operator and the opacity with which black has the same effect.
    pub(crate) fn as_black(self) -> Option<(Op, f32)> {
        match self {
            Self::Darken(factor @ ..=1.0) => Some((Op::SrcAtop, 1.0 - factor)),
            Self::Dissolve(factor @ ..=1.0) => Some((Op::DstIn, factor)),
            _ => None,
        }
    }

    /// What red, green, blue and alpha are multiplied by.
    pub(crate) fn factors(self) -> Result<[f32; 4], Error> {
        let (what, factor, factors) = match self {
            Self::Darken(f) => ("the darken factor", f, [f, f, f, 1.0]),
            Self::Dissolve(f) => ("the dissolve factor", f, [f; 4]),
            Self::Opaque(f) => ("the opaque factor", f, [1.0, 1.0, 1.0, f]),
        };
        if factor.is_finite() && factor >= 0.0 {
            Ok(factors)
        } else {
            Err(Error::invalid_number(what, factor, "finite and not negative"))
        }
    }
}
