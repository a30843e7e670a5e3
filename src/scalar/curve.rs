//! Transfer curves. Negative values mirror positive ones, and NaN and infinity pass through.

use super::float::{clamp, round};
use crate::{
    Transfer,
    pixel::transfer::{power, srgb},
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

/// The 8-bit sRGB code for `light`: the nearest if `is_precise`, or else within 0.57 of exact.
pub(super) fn srgb_code(light: f32, is_precise: bool) -> u32 {
    let x = clamp(light + srgb::OCTAVE_OFFSET, srgb::OCTAVE_OFFSET, srgb::LAST_OCTAVE_END);
    let octave = (x.to_bits() >> 23) as usize % 8;
    let estimate = polynomial(x, srgb::CUBICS.each_ref().map(|row| row[octave]));
    if !is_precise {
        return round(estimate).cast_unsigned();
    }
    let at_least = round(estimate - 0.25).cast_unsigned();
    at_least + u32::from(srgb::THRESHOLDS.values[at_least as usize] <= light)
}

fn mirrored(x: f32, curve: impl Fn(f32) -> f32) -> f32 {
    if x.is_finite() { curve(x.abs()).copysign(x) } else { x }
}

/// `x^y` for finite `x ≥ 0`. Denormal arguments and results are 0.
fn pow(x: f32, y: f32) -> f32 {
    if x < f32::MIN_POSITIVE {
        return 0.0;
    }
    let shifted = x.to_bits() + (1f32.to_bits() - power::MANTISSA_START);
    let exponent = (shifted >> 23) as f32 - 127.0;
    let mantissa = f32::from_bits((shifted & 0x7f_ffff) + power::MANTISSA_START);
    let t = (mantissa - 1.0) / (mantissa + 1.0);
    let log2 = exponent + t * polynomial(t * t, power::LOG2);

    let power = clamp(log2 * y, -127.0, 128.0);
    let whole = round(power);
    let two_to_the_whole = f32::from_bits((whole + 127).cast_unsigned() << 23);
    polynomial(power - whole as f32, power::EXP2) * two_to_the_whole
}

/// Horner's rule, with the constant term first.
fn polynomial<const N: usize>(x: f32, coefficients: [f32; N]) -> f32 {
    coefficients[..N - 1].iter().rfold(coefficients[N - 1], |sum, c| sum * x + c)
}
