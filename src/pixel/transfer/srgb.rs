//! The constants of the sRGB curve, and its tables for 8-bit codes.
//!
//! - `LINEAR` decodes each code.
//! - `QUARTICS` decode what lies between codes: one for each half of an octave of
//!   `stored + OFFSET`, chosen by three bits of it, is within five parts in ten million.
//! - `CUBICS` encode: one cubic for each octave of `light + OCTAVE_OFFSET`, chosen by the low
//!   three bits of its exponent, gives the code to within 0.07.
//! - `THRESHOLDS` holds the least light that rounds above each code, to round exactly.
//! - `DECODING` and `ENCODING` are the curve's two powers, for samples of any depth. The `ROUGH`
//!   ones are enough for 10 bits.
//! - `FIXED` is both directions in 16-bit fixed point, for the light space.

/// Where the straight part of the curve ends, as stored and as light.
pub(crate) const STORED_KNEE: f32 = 0.04045;
pub(crate) const LIGHT_KNEE: f32 = 0.003_130_8;
pub(crate) const SLOPE: f32 = 12.92;
pub(crate) const OFFSET: f32 = 0.055;
pub(crate) const EXPONENT: f32 = 2.4;

/// The top of the cubics' range. It encodes to 254.56, so all light above it is 255 too.
pub(crate) const LAST_OCTAVE_END: f32 = 1f32.next_down();

/// White, for codes that are multiplied before they are rounded. The last cubic reaches it.
pub(crate) const WHITE: f32 = 1.0 + OCTAVE_OFFSET;

/// A fixed power of `x`: a polynomial in its mantissa, times two factors for its exponent.
pub(crate) struct Power<const TERMS: usize> {
    /// With `t` the mantissa less 1, its power is `1 + t·terms(t)`.
    pub(crate) terms: [f32; TERMS],
    /// By the low three bits of the exponent field, and by the next three.
    pub(crate) fine: [f32; 8],
    pub(crate) coarse: [f32; 8],
}

/// The powers hold below this. As bits, negative values and NaN lie above it.
pub(crate) const POWERS_END: f32 = 65536.0;

#[allow(clippy::approx_constant, clippy::excessive_precision, reason = "generated")]
mod tables {
    use super::Power;
    use crate::simd::{FixedCurve, Table};

    include!(concat!(env!("OUT_DIR"), "/srgb_tables.rs"));
}

pub(crate) use tables::*;
