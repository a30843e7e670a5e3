//! Power curves, by `x^y = 2^(y·log₂ x)`.
//!
//! The platform's `powf` differs between systems, so the scalar and SIMD kernels both evaluate
//! these two series. Coefficients run from the constant term up.

use core::f64::consts::LN_2;

/// The bits of √½. Mantissas are reduced to √½..√2, around the logarithm's zero.
pub(crate) const MANTISSA_START: u32 = core::f32::consts::FRAC_1_SQRT_2.to_bits();

/// `log₂ m = t·LOG2(t²)` with `t = (m − 1) ÷ (m + 1)`: the series of `2·atanh t ÷ ln 2`.
pub(crate) const LOG2: [f32; 5] = {
    let mut series = [0.0; 5];
    let mut i = 0;
    while i < series.len() {
        series[i] = (2.0 / LN_2 / (2 * i + 1) as f64) as f32;
        i += 1;
    }
    series
};

/// `2^f = EXP2(f)` for `|f| ≤ ½`: the series of `exp(f·ln 2)`.
pub(crate) const EXP2: [f32; 8] = {
    let mut series = [0.0; 8];
    let (mut i, mut term) = (0, 1.0);
    while i < series.len() {
        series[i] = term as f32;
        i += 1;
        term *= LN_2 / i as f64;
    }
    series
};

/// `x^y` for finite `x ≥ 0`. Denormal arguments and results are 0.
pub(crate) const fn pow(x: f32, y: f32) -> f32 {
    // Floats around 1.5 × 2²³ have no fraction bits, so a sum with it rounds.
    const NO_FRACTION: f32 = 12_582_912.0;
    if x < f32::MIN_POSITIVE {
        return 0.0;
    }
    let shifted = x.to_bits() + (1f32.to_bits() - MANTISSA_START);
    let exponent = (shifted >> 23) as f32 - 127.0;
    let mantissa = f32::from_bits((shifted & 0x7f_ffff) + MANTISSA_START);
    let t = (mantissa - 1.0) / (mantissa + 1.0);
    let log2 = exponent + t * polynomial(t * t, &LOG2);

    let power = (log2 * y).clamp(-127.0, 128.0);
    let whole = (power + NO_FRACTION) - NO_FRACTION;
    polynomial(power - whole, &EXP2) * f32::from_bits(((whole as i32 + 127) as u32) << 23)
}

/// Horner's rule, with the constant term first.
pub(crate) const fn polynomial(x: f32, coefficients: &[f32]) -> f32 {
    let mut i = coefficients.len() - 1;
    let mut sum = coefficients[i];
    while i > 0 {
        i -= 1;
        sum = sum * x + coefficients[i];
    }
    sum
}
