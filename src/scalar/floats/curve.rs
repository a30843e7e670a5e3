//! Transfer curves. Negative values mirror positive ones, and NaN and infinity pass through.

use super::float::{clamp, min, round};
use crate::{
    Transfer,
    job::{Codec, Curve},
    pixel::transfer::{
        power::{polynomial, pow},
        srgb::{self, Power},
    },
};

pub(super) fn decode(codec: &Codec, stored: f32) -> f32 {
    const SPAN: f32 = 1.0 + srgb::OFFSET;
    mirrored(stored, |x| match (codec.format.transfer(), fitted(codec, stored)) {
        (Transfer::Gamma(gamma), _) => pow(x, gamma.exponent()),
        _ if x <= srgb::STORED_KNEE => x * (1.0 / srgb::SLOPE),
        (_, Curve::Rough) => raise(&srgb::ROUGH_DECODING, (x + srgb::OFFSET) * (1.0 / SPAN)),
        (_, Curve::Fine) => raise(&srgb::DECODING, (x + srgb::OFFSET) * (1.0 / SPAN)),
        _ => pow((x + srgb::OFFSET) / SPAN, srgb::EXPONENT),
    })
}

pub(super) fn encode(codec: &Codec, light: f32) -> f32 {
    mirrored(light, |x| {
        let root = match (codec.format.transfer(), fitted(codec, light)) {
            (Transfer::Gamma(gamma), _) => return pow(x, 1.0 / gamma.exponent()),
            _ if x <= srgb::LIGHT_KNEE => return x * srgb::SLOPE,
            (_, Curve::Rough) => raise(&srgb::ROUGH_ENCODING, x),
            (_, Curve::Fine) => raise(&srgb::ENCODING, x),
            _ => pow(x, 1.0 / srgb::EXPONENT),
        };
        // This form of `1.055·root − 0.055` is exact at 1.
        root + (root - 1.0) * srgb::OFFSET
    })
}

/// The codec's curve, unless the value lies beyond its powers.
fn fitted(codec: &Codec, value: f32) -> Curve {
    if value.to_bits() < srgb::POWERS_END.to_bits() { codec.curve } else { Curve::Series }
}

fn raise<const TERMS: usize>(power: &Power<TERMS>, x: f32) -> f32 {
    let exponent = (x.to_bits() >> 23) as usize;
    let t = f32::from_bits(x.to_bits() & 0x7f_ffff | 1f32.to_bits()) - 1.0;
    let half = |first: usize| {
        let terms = power.terms[first..].iter().copied().step_by(2).rev();
        terms.reduce(|sum, term| sum * (t * t) + term).unwrap_or_default()
    };
    ((half(0) + half(1) * t) * t + 1.0)
        * (power.fine[exponent % 8] * power.coarse[exponent / 8 % 8])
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
