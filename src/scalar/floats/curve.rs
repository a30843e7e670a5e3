//! Transfer curves. Negative values mirror positive ones, and NaN and infinity pass through.

use super::float::{clamp, min, round};
use crate::{
    Transfer,
    pixel::transfer::{
        power::{polynomial, pow},
        srgb,
    },
};

pub(super) fn decode(transfer: Transfer, stored: f32) -> f32 {
    mirrored(stored, |x| match transfer {
        Transfer::Linear => x,
        Transfer::Srgb if x <= srgb::STORED_KNEE => x * (1.0 / srgb::SLOPE),
        Transfer::Srgb => pow((x + srgb::OFFSET) / (1.0 + srgb::OFFSET), srgb::EXPONENT),
        Transfer::Gamma(gamma) => pow(x, gamma.exponent()),
    })
}

pub(super) fn encode(transfer: Transfer, light: f32) -> f32 {
    mirrored(light, |x| match transfer {
        Transfer::Linear => x,
        Transfer::Srgb if x <= srgb::LIGHT_KNEE => x * srgb::SLOPE,
        Transfer::Srgb => {
            // This form of `1.055·root − 0.055` is exact at 1.
            let root = pow(x, 1.0 / srgb::EXPONENT);
            root + (root - 1.0) * srgb::OFFSET
        }
        Transfer::Gamma(gamma) => pow(x, 1.0 / gamma.exponent()),
    })
}

/// The straight light of a `PremultipliedEncoded` sRGB code.
pub(super) fn srgb_light(code: f32, alpha_code: f32) -> f32 {
    let stored = code * (1.0 / alpha_code);
    if alpha_code <= code {
        return 1.0;
    } else if stored <= srgb::STORED_KNEE {
        return stored * (1.0 / srgb::SLOPE);
    }
    let x = stored + srgb::OFFSET;
    polynomial(x, &srgb::QUARTICS.each_ref().map(|row| row[(x.to_bits() >> 22) as usize % 8]))
}

/// The 8-bit sRGB code for `light`, not yet rounded. `end` limits `light + OCTAVE_OFFSET`.
pub(super) fn estimate_srgb_code(light: f32, end: f32) -> f32 {
    let x = clamp(light + srgb::OCTAVE_OFFSET, srgb::OCTAVE_OFFSET, end);
    let octave = (min(x, srgb::LAST_OCTAVE_END).to_bits() >> 23) as usize % 8;
    polynomial(x, &srgb::CUBICS.each_ref().map(|row| row[octave]))
}

/// The 8-bit sRGB code for `light`: the nearest if `is_precise`, or else within 0.57 of exact.
pub(super) fn srgb_code(light: f32, is_precise: bool) -> u32 {
    let estimate = estimate_srgb_code(light, srgb::LAST_OCTAVE_END);
    if !is_precise {
        return round(estimate).cast_unsigned();
    }
    let at_least = round(estimate - 0.25).cast_unsigned();
    at_least + u32::from(srgb::THRESHOLDS.values[at_least as usize] <= light)
}

fn mirrored(x: f32, curve: impl Fn(f32) -> f32) -> f32 {
    if x.is_finite() { curve(x.abs()).copysign(x) } else { x }
}
