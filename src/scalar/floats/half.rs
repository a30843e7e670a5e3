//! Half-precision floats: a sign, 5 bits of exponent and 10 of mantissa.

use super::float::round;

const INFINITY: u32 = 0x7c00;
const NAN: u32 = 0x7e00;

/// The distance between neighbouring halves that have this exponent field.
fn step(exponent: u32) -> f32 {
    f32::from_bits((exponent + 127 - 25) << 23)
}

pub(super) fn to_f32(half: u32) -> f32 {
    let (exponent, mantissa) = (half >> 10 & 0x1f, half & 0x3ff);
    let magnitude = match (exponent, mantissa) {
        (0, _) => mantissa as f32 * step(1),
        (0x1f, 0) => f32::INFINITY,
        (0x1f, _) => f32::NAN,
        _ => (mantissa + 0x400) as f32 * step(exponent),
    };
    if half & 0x8000 == 0 { magnitude } else { -magnitude }
}

pub(super) fn from_f32(value: f32) -> u32 {
    let magnitude = value.abs();
    let bits = if value.is_nan() {
        NAN
    } else if magnitude >= 65536.0 {
        INFINITY
    } else {
        let exponent = (magnitude.to_bits() >> 23).saturating_sub(127 - 15).max(1);
        // The count of steps includes the leading one, and may carry into the next exponent.
        ((exponent - 1) << 10) + round(magnitude / step(exponent)).cast_unsigned()
    };
    if value.is_sign_negative() { bits + 0x8000 } else { bits }
}
