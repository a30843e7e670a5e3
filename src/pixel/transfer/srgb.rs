//! The constants of the sRGB curve, and its tables for 8-bit codes.
//!
//! - `LINEAR` decodes each code.
//! - `QUARTICS` decode what lies between codes: one for each half of an octave of
//!   `stored + OFFSET`, chosen by three bits of it, is within five parts in ten million.
//! - `CUBICS` encode: one cubic for each octave of `light + OCTAVE_OFFSET`, chosen by the low
//!   three bits of its exponent, gives the code to within 0.07.
//! - `THRESHOLDS` holds the least light that rounds above each code, to round exactly.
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

#[allow(clippy::approx_constant, clippy::excessive_precision, reason = "generated")]
mod tables {
    use crate::simd::{FixedCurve, Table};

    include!(concat!(env!("OUT_DIR"), "/srgb_tables.rs"));
}

pub(crate) use tables::{CUBICS, FIXED, LINEAR, OCTAVE_OFFSET, QUARTICS, THRESHOLDS};
