//! Float operations with one meaning on every CPU.

/// NaN gives `b`.
pub(super) fn min(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// NaN gives `b`.
pub(super) fn max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// For an `x` that has been computed, and so is no signalling NaN. NaN gives `low`.
pub(super) fn clamp(x: f32, low: f32, high: f32) -> f32 {
    min(max(x, low), high)
}

/// Any NaN gives 0.
///
/// On AArch64 the compiler turns a comparison with a constant into an instruction that lets a
/// signalling NaN through. The addition makes it a quiet one.
pub(super) fn at_least_0(x: f32) -> f32 {
    max(x + 0.0, 0.0)
}

/// Clamps to 0..=1. NaN gives 0.
pub(super) fn saturate(x: f32) -> f32 {
    min(at_least_0(x), 1.0)
}

/// A product in which a factor of 0 wins even over infinity and NaN.
pub(super) fn weigh(x: f32, factor: f32) -> f32 {
    if factor == 0.0 { 0.0 } else { x * factor }
}

/// A quotient that is 0 where the divisor is.
pub(super) fn ratio(x: f32, divisor: f32) -> f32 {
    if divisor == 0.0 { 0.0 } else { x / divisor }
}

/// The nearest integer, ties to even, for magnitudes below 2²².
pub(super) fn round(x: f32) -> i32 {
    // Floats around 1.5 × 2²³ have no fraction bits, so the sum does the rounding.
    const NO_FRACTION: f32 = 12_582_912.0;
    ((x + NO_FRACTION) - NO_FRACTION) as i32
}

/// Correctly rounded. `core` has none.
pub(super) fn sqrt(x: f32) -> f32 {
    wide::f32x4::splat(x).sqrt().to_array()[0]
}
