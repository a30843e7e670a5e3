//! Transfer curves. See [`crate::scalar`] for the same steps on one value.

use super::pixels::Rgb;
use crate::{
    simd::{Floats, Simd},
    transfer::{power, srgb},
};

/// One direction of a curve that is computed.
#[derive(Clone, Copy)]
pub(super) enum Curve {
    SrgbDecode,
    SrgbEncode,
    Power(f32),
}

impl Curve {
    /// Negative values mirror positive ones, and NaN and infinity pass through.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(self, value: Floats<S>) -> Floats<S> {
        let x = value.abs();
        let (base, exponent) = match self {
            Self::SrgbDecode => ((x + srgb::OFFSET) / (1.0 + srgb::OFFSET), srgb::EXPONENT),
            Self::SrgbEncode => (x, 1.0 / srgb::EXPONENT),
            Self::Power(exponent) => (x, exponent),
        };
        let raised = pow(base, exponent);
        let magnitude = match self {
            Self::SrgbDecode => {
                x.at_most(x.constant(srgb::STORED_KNEE)).select(x * (1.0 / srgb::SLOPE), raised)
            }
            Self::SrgbEncode => x
                .at_most(x.constant(srgb::LIGHT_KNEE))
                .select(x * srgb::SLOPE, raised + (raised - 1.0) * srgb::OFFSET),
            Self::Power(_) => raised,
        };
        let signed = (magnitude.bits() | value.bits() & 0x8000_0000).as_floats();
        x.below(x.constant(f32::INFINITY)).select(signed, value)
    }
}

/// The 8-bit sRGB codes for `light`, not yet rounded.
#[inline(always)]
pub(super) fn estimate_srgb_codes<S: Simd>(light: Rgb<S>) -> Rgb<S> {
    let x = light.map(inline!(|c| (c + srgb::OCTAVE_OFFSET).clamp(srgb::OCTAVE_OFFSET, srgb::LAST_OCTAVE_END)));
    // Step by step across the channels, so that their long chains overlap.
    let mut sum = x.map(inline!(|x| (x.bits() >> 23).lookup8(&srgb::CUBICS[3])));
    for coefficients in srgb::CUBICS[..3].iter().rev() {
        sum = sum.zip(x, inline!(|sum, x| sum * x + (x.bits() >> 23).lookup8(coefficients)));
    }
    sum
}

#[inline(always)]
fn pow<S: Simd>(x: Floats<S>, y: f32) -> Floats<S> {
    let shifted = x.bits() + (1f32.to_bits() - power::MANTISSA_START);
    let exponent = (shifted >> 23).to_floats() - 127.0;
    let mantissa = ((shifted & 0x7f_ffff) + power::MANTISSA_START).as_floats();
    let t = (mantissa - 1.0) / (mantissa + 1.0);
    let log2 = exponent + t * polynomial(t * t, power::LOG2);

    let power = (log2 * y).clamp(-127.0, 128.0);
    let whole = power.round();
    let raised =
        polynomial(power - whole.to_floats(), power::EXP2) * ((whole + 127) << 23).as_floats();
    raised.zero_where(x.below(x.constant(f32::MIN_POSITIVE)))
}

#[inline(always)]
fn polynomial<S: Simd, const N: usize>(x: Floats<S>, coefficients: [f32; N]) -> Floats<S> {
    let mut sum = x.constant(coefficients[N - 1]);
    for &coefficient in coefficients[..N - 1].iter().rev() {
        sum = sum * x + coefficient;
    }
    sum
}
