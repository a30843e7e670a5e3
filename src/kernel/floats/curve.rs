//! Transfer curves. See [`crate::scalar`] for the same steps on one value.
//!
//! Each step is taken on all three channels before the next, so that their long chains of
//! dependent instructions overlap.

use super::pixels::Rgb;
use crate::{
    pixel::transfer::{power, srgb},
    simd::{Floats, Simd},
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
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn apply<S: Simd>(self, values: Rgb<S>) -> Rgb<S> {
        let x = values.map(inline!(|value| value.abs()));
        let (base, exponent) = match self {
            Self::SrgbDecode => {
                (x.map(inline!(|x| (x + srgb::OFFSET) / (1.0 + srgb::OFFSET))), srgb::EXPONENT)
            }
            Self::SrgbEncode => (x, 1.0 / srgb::EXPONENT),
            Self::Power(exponent) => (x, exponent),
        };
        let raised = pow(base, exponent);
        let magnitudes = match self {
            Self::SrgbDecode => x.zip(
                raised,
                inline!(|x, raised| {
                    x.at_most(x.constant(srgb::STORED_KNEE)).select(x * (1.0 / srgb::SLOPE), raised)
                }),
            ),
            Self::SrgbEncode => x.zip(
                raised,
                inline!(|x, root| {
                    let curved = root + (root - 1.0) * srgb::OFFSET;
                    x.at_most(x.constant(srgb::LIGHT_KNEE)).select(x * srgb::SLOPE, curved)
                }),
            ),
            Self::Power(_) => raised,
        };
        values.zip(
            magnitudes,
            inline!(|value, magnitude| {
                let signed = (magnitude.bits() | value.bits() & 0x8000_0000).as_floats();
                value.abs().below(value.constant(f32::INFINITY)).select(signed, value)
            }),
        )
    }
}

/// The straight light of `PremultipliedEncoded` sRGB codes.
#[cfg_attr(optimized, inline(always))]
pub(super) fn srgb_light<S: Simd>(codes: Rgb<S>, alpha_code: Floats<S>) -> Rgb<S> {
    let one = alpha_code.constant(1.0);
    let stored = codes * (one / alpha_code);
    let x = stored.map(inline!(|stored| stored + srgb::OFFSET));
    let curved = horner(x, 5, inline!(|x, power| (x.bits() >> 22).lookup8(&srgb::QUARTICS[power])));
    let light = stored.zip(
        curved,
        inline!(|x, curved| {
            x.at_most(x.constant(srgb::STORED_KNEE)).select(x * (1.0 / srgb::SLOPE), curved)
        }),
    );
    codes.zip(light, inline!(|code, light| alpha_code.at_most(code).select(one, light)))
}

/// The 8-bit sRGB codes for `light`, not yet rounded. `end` limits `light + OCTAVE_OFFSET`.
#[cfg_attr(optimized, inline(always))]
pub(super) fn estimate_srgb_codes<S: Simd>(light: Rgb<S>, end: f32) -> Rgb<S> {
    let (start, last) = (srgb::OCTAVE_OFFSET, srgb::LAST_OCTAVE_END);
    let x = light.map(inline!(|c| (c + start).clamp(start, end)));
    let octave = inline_fn!(|x: Floats<S>| if end > last { x.min(x.constant(last)) } else { x }
        .bits()
        >> 23);
    horner(x, 4, inline!(|x, power| octave(x).lookup8(&srgb::CUBICS[power])))
}

#[cfg_attr(optimized, inline(always))]
fn pow<S: Simd>(x: Rgb<S>, y: f32) -> Rgb<S> {
    let shifted =
        x.map(inline!(|x| (x.bits() + (1f32.to_bits() - power::MANTISSA_START)).as_floats()));
    let t = shifted.map(inline!(|shifted| {
        let mantissa = ((shifted.bits() & 0x7f_ffff) + power::MANTISSA_START).as_floats();
        (mantissa - 1.0) / (mantissa + 1.0)
    }));
    let series = horner(
        t.map(inline!(|t| t * t)),
        power::LOG2.len(),
        inline!(|x, i| x.constant(power::LOG2[i])),
    );
    let exponent = shifted.map(inline!(|shifted| (shifted.bits() >> 23).to_floats() - 127.0));
    let log2 = exponent + t.zip(series, inline!(|t, series| t * series));

    let power = log2.map(inline!(|log2| (log2 * y).clamp(-127.0, 128.0)));
    let rest = power.map(inline!(|power| power - power.round().to_floats()));
    let series = horner(rest, power::EXP2.len(), inline!(|x, i| x.constant(power::EXP2[i])));
    let raised = series
        .zip(power, inline!(|series, power| series * ((power.round() + 127) << 23).as_floats()));
    raised.zip(x, inline!(|raised, x| raised.zero_where(x.below(x.constant(f32::MIN_POSITIVE)))))
}

/// The polynomial of so many `terms`, given a channel's `coefficient` for each power.
#[cfg_attr(optimized, inline(always))]
fn horner<S: Simd>(
    x: Rgb<S>,
    terms: usize,
    coefficient: impl Fn(Floats<S>, usize) -> Floats<S>,
) -> Rgb<S> {
    let mut sum = x.map(inline!(|x| coefficient(x, terms - 1)));
    for power in (0..terms - 1).rev() {
        sum = sum.zip(x, inline!(|sum, x| sum * x + coefficient(x, power)));
    }
    sum
}
