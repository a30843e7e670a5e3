//! The light space: each channel's two colours are decoded, mixed by coefficients that follow from
//! the alphas and weights, and encoded.
//!
//! Coefficients are floats. Colours mix in 16-bit fixed point, but under a power curve in floats,
//! since 16 bits are too few near its black.

use super::{
    Inputs, blend_each,
    float::{clamp, max, min, round},
    porter_duff::{self, Fraction},
};
use crate::{
    Alpha, Format, Op, Transfer,
    error::broken,
    job::{Job, Operands},
    pixel::transfer::{quick::QuickCurve, srgb::FIXED},
};
use core::ops::Sub;

/// The coefficient, or the alpha, that stands for one.
pub(crate) const WHOLE: f32 = 255.0 * 255.0;

/// A fainter alpha is stored as 0, so the colour does not matter.
pub(crate) const FAINTEST: f32 = 64.0;

/// With no curve, light is 256 times the code. This rounds it, and makes up for two products.
pub(crate) const ROUNDING: u16 = 129;

/// An alpha from 0 to 255.
#[derive(Clone, Copy, PartialEq)]
struct Code(f32);

impl Sub for Code {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Fraction for Code {
    const ZERO: Self = Self(0.0);
    const ONE: Self = Self(255.0);
}

/// Each operator of this space is one of Porter and Duff's, plus a multiple of `s·d`.
fn operator(op: Op) -> (porter_duff::Operator<Code>, i8) {
    match op {
        Op::Multiply => (porter_duff::xor, 1),
        Op::Screen => (porter_duff::plus, -1),
        _ => (porter_duff::operator(op).unwrap_or_else(|| broken()), 0),
    }
}

/// What the source's colour, the destination's and their product count for in one channel.
#[derive(Clone, Copy)]
struct Coefficients {
    source: f32,
    backdrop: f32,
    /// Under screen it is taken off.
    both: f32,
    alpha: f32,
    /// From 0 to 1.
    coverage: f32,
}

/// They are products of two codes, which are whole numbers unless something weighs them.
fn coefficients(
    job: &Job,
    operands: &Operands<'_>,
    inputs: &Inputs,
    channel: usize,
) -> Coefficients {
    let product = |masks: [Option<[u8; 4]>; 3], start| {
        masks
            .iter()
            .flatten()
            .fold(start, |all, mask| all * (f32::from(mask[channel]) * (1.0 / 255.0)))
    };
    let mut weight = product(inputs.weighing, operands.opacity);
    let mut coverage = product(inputs.mixing, 1.0);
    *(if job.coverage_weighs() { &mut weight } else { &mut coverage }) *=
        operands.constant_coverage;

    let (sa, da) = (f32::from(inputs.s[3]) * weight, f32::from(inputs.d[3]));
    let (operator, sign) = operator(job.op);
    let (Code(fs), Code(fd)) = match job.keeps_alpha {
        true => porter_duff::locked(operator, Code(sa), Code(da)),
        false => operator(Code(sa), Code(da)),
    };
    let (of_source, both) = (fs * coverage, f32::from(sign.abs()) * coverage);
    let of_backdrop = (1.0 - coverage) * 255.0 + fd * coverage;
    // What turns each stored colour into a premultiplied and weighed one.
    let gains = [
        if job.src.needs_premultiply() { sa } else { weight * 255.0 },
        if job.dst.needs_premultiply() { da } else { 255.0 },
    ];
    Coefficients {
        source: gains[0] * of_source,
        backdrop: gains[1] * of_backdrop,
        both: gains[0] * gains[1] * both,
        alpha: min(sa * of_source + da * of_backdrop + sa * da * both * f32::from(sign), WHOLE),
        coverage,
    }
}

pub(crate) fn blend(job: &Job, operands: &Operands<'_>) {
    let (_, sign) = operator(job.op);
    let power = match job.dst.transfer() {
        Transfer::Gamma(gamma) => Some(QuickCurve::new(gamma)),
        _ => None,
    };
    blend_each(job, operands, &|inputs @ &Inputs { s, d, .. }| {
        let alpha = coefficients(job, operands, inputs, 3).alpha;
        let alpha_code = round(alpha * (1.0 / 255.0)) as u8;
        let divisor = if job.dst.needs_premultiply() { max(alpha, FAINTEST) } else { WHOLE };
        let [r, g, b] = [0, 1, 2].map(|i| {
            let Coefficients { source, backdrop, both, coverage, .. } =
                coefficients(job, operands, inputs, i);
            let coefficients = [source, backdrop, both];
            let colors = [(job.src, s[i], s[3]), (job.dst, d[i], d[3])];
            let encoded_alpha = is_encoded(job.dst).then_some(alpha);
            let code = match &power {
                None => mix_fixed(
                    colors,
                    job.is_tinted().then(|| operands.tint_fractions([0, 1, 2, 3])[i]),
                    coefficients.map(|coefficient| round(coefficient * (65535.0 / divisor)) as u16),
                    sign,
                    job.needs_ceiling().then(|| round(coverage * 65535.0) as u16),
                    encoded_alpha,
                ),
                Some(power) => mix_floats(
                    power,
                    colors,
                    if job.is_tinted() { operands.tint[i] } else { 1.0 },
                    coefficients.map(|coefficient| coefficient * (1.0 / divisor)),
                    sign,
                    encoded_alpha,
                ),
            };
            if is_encoded(job.dst) { code.min(alpha_code) } else { code }
        });
        [r, g, b, alpha_code]
    });
}

/// The sRGB code that lies `fraction` of the way from one to another, in light.
pub(super) fn between(from: u8, to: u8, fraction: u16) -> u8 {
    (FIXED.encoder.at(high(FIXED.light(from), !fraction) + high(FIXED.light(to), fraction)) >> 8)
        as u8
}

#[inline]
pub(super) fn high(x: u16, fraction: u16) -> u16 {
    ((u32::from(x) * u32::from(fraction)) >> 16) as u16
}

/// A channel's format, its code, and the code of its alpha.
type Stored = (Format, u8, u8);

fn is_encoded(format: Format) -> bool {
    format.alpha() == Alpha::PremultipliedEncoded
}

fn mix_fixed(
    colors: [Stored; 2],
    tint: Option<u16>,
    [source, backdrop, both]: [u16; 3],
    sign: i8,
    ceiling: Option<u16>,
    encoded_alpha: Option<f32>,
) -> u8 {
    let [s, d] = colors.map(|(format, code, alpha)| {
        if format.is_linear() {
            return u16::from(code) << 8;
        } else if !is_encoded(format) {
            return FIXED.light(code);
        }
        // The straight code, with eight bits of fraction.
        let gain = round(255.0 * 256.0 * 64.0 / f32::from(alpha.max(1)));
        FIXED.decoder.at(((i32::from(code.min(alpha)) * gain) >> 6) as u16)
    });
    let s = tint.map_or(s, |tint| high(s, tint));
    let (backdrop, both) = (high(d, backdrop), high(high(s, d), both));
    let backdrop =
        if sign < 0 { backdrop.saturating_sub(both) } else { backdrop.saturating_add(both) };
    let mixed = high(s, source).saturating_add(backdrop);
    let mixed = ceiling.map_or(mixed, |coverage| mixed.min(coverage + high(d, !coverage)));
    let code = match colors[1].0.is_linear() {
        true => mixed.saturating_add(ROUNDING),
        false => FIXED.encoder.at(mixed),
    };
    let scaled =
        |alpha| high(code.saturating_sub(128) + 1, round(alpha * (65535.0 / WHOLE)) as u16) + 128;
    (encoded_alpha.map_or(code, scaled) >> 8) as u8
}

fn mix_floats(
    power: &QuickCurve,
    colors: [Stored; 2],
    tint: f32,
    [source, backdrop, both]: [f32; 3],
    sign: i8,
    encoded_alpha: Option<f32>,
) -> u8 {
    let [s, d] = colors.map(|(format, code, alpha)| {
        let code = match is_encoded(format) {
            true => f32::from(code.min(alpha)) * (255.0 / f32::from(alpha.max(1))),
            false => f32::from(code),
        };
        power.decoder.at(code) * code
    });
    let s = s * tint;
    let mixed = s * source + d * backdrop + s * d * (both * f32::from(sign));
    let code = power.encoder.at(clamp(mixed, QuickCurve::DARKEST, 1.0));
    round(encoded_alpha.map_or(code, |alpha| code * (alpha * (1.0 / WHOLE)))) as u8
}
