//! Transfer curves: how stored colour relates to light.

pub(crate) mod power;
pub(crate) mod quick;
pub(crate) mod srgb;

use crate::{Error, name};
use core::{fmt, str::FromStr};

/// The curve between stored colour and linear light. Alpha is never encoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Transfer {
    /// Values are used as stored. On ordinary images this is what browsers and Cairo do.
    Linear,
    /// The exact piecewise sRGB curve. Blending then happens in linear light.
    Srgb,
    /// A power curve, made by [`Transfer::gamma`].
    Gamma(Gamma),
}

/// The exponent of a [`Transfer::Gamma`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Gamma {
    bits: u32,
}

impl Transfer {
    /// The curve `light = stored ^ exponent`. An exponent of 1 gives [`Linear`](Self::Linear).
    ///
    /// # Errors
    ///
    /// Refuses an exponent outside 0.2 to 5, where `f32` could no longer tell dark codes apart.
    pub const fn gamma(exponent: f32) -> Result<Self, Error> {
        if exponent == 1.0 {
            Ok(Self::Linear)
        } else if exponent >= 0.2 && exponent <= 5.0 {
            Ok(Self::Gamma(Gamma { bits: exponent.to_bits() }))
        } else {
            Err(Error::invalid_number("gamma", exponent, "from 0.2 to 5"))
        }
    }

    /// No exponent has the bits 0 or 1.
    #[inline]
    pub(crate) const fn to_bits(self) -> u32 {
        match self {
            Self::Linear => 0,
            Self::Srgb => 1,
            Self::Gamma(gamma) => gamma.bits,
        }
    }

    #[inline]
    pub(crate) const fn from_bits(bits: u32) -> Self {
        match bits {
            0 => Self::Linear,
            1 => Self::Srgb,
            _ => Self::Gamma(Gamma { bits }),
        }
    }
}

impl Gamma {
    /// The power that turns stored colour into light.
    #[must_use]
    pub const fn exponent(self) -> f32 {
        f32::from_bits(self.bits)
    }
}

impl fmt::Debug for Gamma {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.exponent().fmt(f)
    }
}

/// Writes `linear`, `srgb` or the like of `gamma-2.2`.
impl fmt::Display for Transfer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Linear => f.pad("linear"),
            Self::Srgb => f.pad("srgb"),
            Self::Gamma(gamma) => write!(f, "gamma-{}", gamma.exponent()),
        }
    }
}

impl FromStr for Transfer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if let Some((prefix, exponent)) = text.split_once(['-', '_'])
            && name::spells(prefix, "gamma")
            && let Ok(exponent) = exponent.parse()
        {
            return Self::gamma(exponent);
        }
        name::find("transfer", text, [("linear", Self::Linear), ("srgb", Self::Srgb)])
    }
}
