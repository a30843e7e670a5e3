//! The constants of `x^y = 2^(y·log₂ x)`.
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
