//! Transfer curves. See [`crate::scalar`] for the same steps on one value.
//!
//! Each step is taken on all three channels before the next, so that their long chains of
//! dependent instructions overlap.

use crate::{
    Transfer,
    job::Codec,
    kernel::pixels::Rgb,
    pixel::transfer::{
        power,
        srgb::{self, Power},
    },
    simd::{Floats, Simd, Words},
};

#[derive(Clone, Copy)]
pub(super) enum Direction {
    Decode,
    Encode,
}

/// Any curve. Negative values mirror positive ones, and NaN and infinity pass through.
#[cfg_attr(inlines, inline(always))]
pub(super) fn by_series<S: Simd>(codec: &Codec, direction: Direction, values: Rgb<S>) -> Rgb<S> {
    let (x, transfer) = (values.map(inline!(|value| value.abs())), codec.format.transfer());
    let (base, exponent) = match (transfer, direction) {
        (Transfer::Gamma(gamma), Direction::Decode) => (x, gamma.exponent()),
        (Transfer::Gamma(gamma), Direction::Encode) => (x, 1.0 / gamma.exponent()),
        (_, Direction::Decode) => (x.map(inline!(|x| (x + srgb::OFFSET) / SPAN)), srgb::EXPONENT),
        (_, Direction::Encode) => (x, 1.0 / srgb::EXPONENT),
    };
    let raised = pow(base, exponent);
    let magnitudes = match (transfer, direction) {
        (Transfer::Gamma(_), _) => raised,
        (_, Direction::Decode) => srgb_decoded(x, raised),
        (_, Direction::Encode) => srgb_encoded(x, raised),
    };
    values.zip(
        magnitudes,
        inline!(|value, magnitude| {
            let signed = (magnitude.bits() | value.bits() & 0x8000_0000).as_floats();
            value.abs().below(value.constant(f32::INFINITY)).select(signed, value)
        }),
    )
}

/// [`by_series`] by a call, for the rare values that need it.
#[inline]
fn call_series<S: Simd>(codec: &Codec, direction: Direction, values: Rgb<S>) -> Rgb<S> {
    out_of_line!(by_series(codec, direction, values))
}

const SPAN: f32 = 1.0 + srgb::OFFSET;

#[cfg_attr(inlines, inline(always))]
pub(super) fn decode_fitted<S: Simd, const TERMS: usize>(
    codec: &Codec,
    power: &Power<TERMS>,
    x: Rgb<S>,
) -> Rgb<S> {
    let raised = raise(power, x.map(inline!(|x| (x + srgb::OFFSET) * (1.0 / SPAN))));
    within_powers(codec, Direction::Decode, x, srgb_decoded(x, raised))
}

#[cfg_attr(inlines, inline(always))]
pub(super) fn encode_fitted<S: Simd, const TERMS: usize>(
    codec: &Codec,
    power: &Power<TERMS>,
    x: Rgb<S>,
) -> Rgb<S> {
    within_powers(codec, Direction::Encode, x, srgb_encoded(x, raise(power, x)))
}

/// The `fitted` curve of `x`, but the series where that lies beyond the powers. Nearly none does.
#[cfg_attr(inlines, inline(always))]
fn within_powers<S: Simd>(
    codec: &Codec,
    direction: Direction,
    x: Rgb<S>,
    fitted: Rgb<S>,
) -> Rgb<S> {
    let last = srgb::POWERS_END.to_bits() - 1;
    let is_within =
        inline_fn!(|bits: Words<S>| bits.max(Words::splat(S::TOKEN, last)).equals(last));
    if is_within(x.r.bits().max(x.g.bits()).max(x.b.bits())).all() {
        return fitted;
    }
    // The call gets a copy, so that the original can stay in registers.
    let series = call_series(codec, direction, x.map(inline!(|x| (x.bits() | 0).as_floats())));
    let choose =
        inline_fn!(|x: Floats<S>, fitted, series| is_within(x.bits()).select(fitted, series));
    Rgb {
        r: choose(x.r, fitted.r, series.r),
        g: choose(x.g, fitted.g, series.g),
        b: choose(x.b, fitted.b, series.b),
    }
}

#[cfg_attr(inlines, inline(always))]
fn raise<S: Simd, const TERMS: usize>(power: &Power<TERMS>, x: Rgb<S>) -> Rgb<S> {
    let t = x.map(inline!(|x| (x.bits() & 0x7f_ffff | 1f32.to_bits()).as_floats() - 1.0));
    // The even and the odd terms are summed side by side, which halves the wait.
    let squares = t.map(inline!(|t| t * t));
    let half = inline_fn!(|first: usize| {
        horner(
            squares,
            (TERMS - first).div_ceil(2),
            inline!(|t, i| t.constant(power.terms[first + 2 * i])),
        )
    });
    let slope = half(0) + half(1).zip(t, inline!(|odd, t| odd * t));
    slope.zip(t, inline!(|slope, t| slope * t + 1.0)).zip(
        x,
        inline!(|raised, x| {
            raised
                * ((x.bits() >> 23).lookup8(&power.fine) * (x.bits() >> 26).lookup8(&power.coarse))
        }),
    )
}

/// The whole curve, given its power.
#[cfg_attr(inlines, inline(always))]
fn srgb_decoded<S: Simd>(x: Rgb<S>, raised: Rgb<S>) -> Rgb<S> {
    x.zip(
        raised,
        inline!(|x, raised| x
            .at_most(x.constant(srgb::STORED_KNEE))
            .select(x * (1.0 / srgb::SLOPE), raised)),
    )
}

#[cfg_attr(inlines, inline(always))]
fn srgb_encoded<S: Simd>(x: Rgb<S>, roots: Rgb<S>) -> Rgb<S> {
    x.zip(
        roots,
        inline!(|x, root| {
            let curved = root + (root - 1.0) * srgb::OFFSET;
            x.at_most(x.constant(srgb::LIGHT_KNEE)).select(x * srgb::SLOPE, curved)
        }),
    )
}

/// The 8-bit sRGB codes for `light`: the nearest if `is_precise`, or else within 0.57 of exact.
#[cfg_attr(inlines, inline(always))]
pub(super) fn srgb_codes<S: Simd>(light: Rgb<S>, is_precise: bool) -> [Words<S>; 3] {
    let estimate = estimate_srgb_codes(light, srgb::LAST_OCTAVE_END);
    if !is_precise {
        return [estimate.r.round(), estimate.g.round(), estimate.b.round()];
    }
    let at_least = estimate.map(inline!(|code| code - 0.25));
    let [r, g, b] = at_least.pack().lookup256(&srgb::THRESHOLDS);
    let code = inline_fn!(|at_least: Floats<S>, threshold: Floats<S>, light| {
        at_least.round().unless(threshold.at_most(light), at_least.round() + 1)
    });
    [code(at_least.r, r, light.r), code(at_least.g, g, light.g), code(at_least.b, b, light.b)]
}

/// The straight light of `PremultipliedEncoded` sRGB codes.
#[cfg_attr(inlines, inline(always))]
pub(super) fn srgb_light<S: Simd>(codes: Rgb<S>, alpha_code: Floats<S>) -> Rgb<S> {
    let one = alpha_code.constant(1.0);
    let stored = codes * (one / alpha_code);
    let x = stored.map(inline!(|stored| stored + srgb::OFFSET));
    let curved = horner(x, 5, inline!(|x, power| (x.bits() >> 22).lookup8(&srgb::QUARTICS[power])));
    let light = srgb_decoded(stored, curved);
    codes.zip(light, inline!(|code, light| alpha_code.at_most(code).select(one, light)))
}

/// The 8-bit sRGB codes for `light`, not yet rounded. `end` limits `light + OCTAVE_OFFSET`.
#[cfg_attr(inlines, inline(always))]
pub(super) fn estimate_srgb_codes<S: Simd>(light: Rgb<S>, end: f32) -> Rgb<S> {
    let (start, last) = (srgb::OCTAVE_OFFSET, srgb::LAST_OCTAVE_END);
    let x = light.map(inline!(|c| (c + start).clamp(start, end)));
    let octave = inline_fn!(|x: Floats<S>| if end > last { x.min(x.constant(last)) } else { x }
        .bits()
        >> 23);
    horner(x, 4, inline!(|x, power| octave(x).lookup8(&srgb::CUBICS[power])))
}

#[cfg_attr(inlines, inline(always))]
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
#[cfg_attr(inlines, inline(always))]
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
