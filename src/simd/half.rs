//! Half-precision floats for CPUs without instructions for them.

use super::{Simd, Words};

/// The difference between the two formats' exponent biases, in place in an `f32`.
const REBIAS: u32 = (127 - 15) << 23;
const SMALLEST_NORMAL: f32 = 1.0 / 16384.0;

#[cfg_attr(inlines, inline(always))]
pub(super) fn widen<S: Simd>(half: Words<S>) -> Words<S> {
    let (magnitude, exponent) = (half & 0x7fff, half & 0x7c00);
    let normal = (magnitude << 13) + REBIAS;
    let denormal = (magnitude.to_floats() * (SMALLEST_NORMAL / 1024.0)).bits();
    let widened = normal
        .unless(exponent.equals(0), denormal)
        .unless(exponent.equals(0x7c00), normal + REBIAS);
    widened | (half & 0x8000) << 16
}

#[cfg_attr(inlines, inline(always))]
pub(super) fn narrow<S: Simd>(bits: Words<S>) -> Words<S> {
    let value = bits.as_floats().abs();
    // 65,536 turns into the bits of infinity.
    let limited = value.min(value.constant(65536.0));
    let is_odd = (limited.bits() >> 13) & 1;
    let normal = (limited.bits() - REBIAS + 0xfff + is_odd) >> 13;
    let small = limited.min(value.constant(SMALLEST_NORMAL));
    let denormal = (small * (1024.0 / SMALLEST_NORMAL)).round();
    let number = normal.unless(value.below(value.constant(SMALLEST_NORMAL)), denormal);
    let nan = Words::splat(bits.simd(), 0x7e00);
    nan.unless(value.equals(value), number) | (bits >> 16) & 0x8000
}
