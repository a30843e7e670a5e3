//! The light space: each channel's two colours are decoded, mixed by shares that follow from the
//! alphas and weights, and encoded.
//!
//! Shares are floats. Colours mix in 16-bit fixed point, but under a power curve in floats, since
//! 16 bits are too few near its black.

use super::{
    Inputs, blend_each,
    float::{clamp, max, min, round},
};
use crate::{
    Alpha, Format, Transfer,
    pixel::transfer::{quick::QuickCurve, srgb::FIXED},
    plan::{Job, Operands},
    simd::FixedCurve,
};

/// What the source's colour, the destination's and their product count for in one channel.
#[derive(Clone, Copy)]
struct Shares {
    source: f32,
    backdrop: f32,
    /// Under screen it is taken off.
    both: f32,
    alpha: f32,
}

fn unit(code: u8) -> f32 {
    f32::from(code) * (1.0 / 255.0)
}

fn shares(job: &Job, operands: &Operands<'_>, inputs: &Inputs, channel: usize) -> Shares {
    let product = |masks: [Option<[u8; 4]>; 3], start| {
        masks.iter().flatten().fold(start, |product, mask| product * unit(mask[channel]))
    };
    let (mut weight, mut coverage) =
        (product(inputs.weighing, operands.opacity), product(inputs.mixing, 1.0));
    *(if job.coverage_weighs() { &mut weight } else { &mut coverage }) *= operands.level;

    let [a, b, c, e, f] = job.op.terms().unwrap_or_default().map(f32::from);
    let (sa, da) = (unit(inputs.s[3]) * weight, unit(inputs.d[3]));
    let (of_source, both) = ((da * b + a) * coverage, f.abs() * coverage);
    let of_backdrop = (1.0 - coverage) + (sa * e + c) * coverage;
    // What turns each stored colour into a premultiplied and weighed one.
    let gains = [
        if job.src.multiplies() { sa } else { weight },
        if job.dst.multiplies() { da } else { 1.0 },
    ];
    Shares {
        source: gains[0] * of_source,
        backdrop: gains[1] * of_backdrop,
        both: gains[0] * gains[1] * both,
        alpha: min(sa * of_source + da * of_backdrop + sa * da * both * f, 1.0),
    }
}

pub(super) fn blend(job: &Job, operands: &Operands<'_>) {
    let sign = job.op.terms().unwrap_or_default()[4];
    let power = match job.dst.transfer() {
        Transfer::Gamma(gamma) => Some(QuickCurve::new(gamma)),
        _ => None,
    };
    blend_each(job, operands, |inputs @ &Inputs { s, d, .. }| {
        let alpha = shares(job, operands, inputs, 3).alpha;
        let alpha_code = round(alpha * 255.0) as u8;
        // A fainter alpha is stored as 0, so the colour does not matter.
        let divisor = if job.dst.multiplies() { max(alpha, 1.0 / 1024.0) } else { 1.0 };
        let [r, g, b] = [0, 1, 2].map(|i| {
            let Shares { source, backdrop, both, .. } = shares(job, operands, inputs, i);
            let (shares, colors) =
                ([source, backdrop, both], [(job.src, s[i], s[3]), (job.dst, d[i], d[3])]);
            let encoded_alpha = is_encoded(job.dst).then_some(alpha);
            let code = match &power {
                None => mix_fixed(
                    colors,
                    shares.map(|share| round(share * (65535.0 / divisor)) as u16),
                    sign,
                    encoded_alpha,
                ),
                Some(power) => mix_floats(
                    power,
                    colors,
                    shares.map(|share| share * (1.0 / divisor)),
                    sign,
                    encoded_alpha,
                ),
            };
            if is_encoded(job.dst) { code.min(alpha_code) } else { code }
        });
        [r, g, b, alpha_code]
    });
}

/// Opaque `light` over the sRGB codes of a pixel that is not divided by its alpha. The shares are
/// then whole codes.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn cover(light: [u16; 3], codes: [u8; 3], coverage: u8) -> [u8; 3] {
    let share = u16::from(coverage) * 257;
    let mix = |i: usize| high(light[i], share).saturating_add(high(FIXED.light(codes[i]), !share));
    [0, 1, 2].map(|i| (FIXED.encoder.at(mix(i)) >> 8) as u8)
}

#[inline]
fn high(x: u16, fraction: u16) -> u16 {
    ((u32::from(x) * u32::from(fraction)) >> 16) as u16
}

/// A channel's format, its code, and the code of its alpha.
type Stored = (Format, u8, u8);

fn is_encoded(format: Format) -> bool {
    format.alpha() == Alpha::PremultipliedEncoded
}

fn mix_fixed(
    colors: [Stored; 2],
    [source, backdrop, both]: [u16; 3],
    sign: i8,
    encoded_alpha: Option<f32>,
) -> u8 {
    let [s, d] = colors.map(|(format, code, alpha)| {
        if format.is_linear() {
            return u16::from(code) * 257;
        } else if !is_encoded(format) {
            return FIXED.light(code);
        }
        // The straight code, with eight bits of fraction.
        let gain = round(255.0 * 256.0 * 64.0 / f32::from(alpha.max(1)));
        let (x, [nudge, end]) =
            (((i32::from(code.min(alpha)) * gain) >> 6) as u16, FixedCurve::NUDGE);
        FIXED.decoder.at(x + end.saturating_sub(x).min(nudge))
    });
    let (backdrop, both) = (high(d, backdrop), high(high(s, d), both));
    let backdrop =
        if sign < 0 { backdrop.saturating_sub(both) } else { backdrop.saturating_add(both) };
    let mixed = high(s, source).saturating_add(backdrop);
    // With no curve this is 256 ÷ 257. The 130 rounds, and makes up for the products.
    let code = if colors[1].0.is_linear() {
        high(mixed.saturating_add(130), 65281)
    } else {
        FIXED.encoder.at(mixed)
    };
    let scaled = |alpha| high(code.saturating_sub(128) + 1, round(alpha * 65535.0) as u16) + 128;
    (encoded_alpha.map_or(code, scaled) >> 8) as u8
}

fn mix_floats(
    power: &QuickCurve,
    colors: [Stored; 2],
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
    let mixed = s * source + d * backdrop + s * d * (both * f32::from(sign));
    let code = power.encoder.at(clamp(mixed, QuickCurve::DARKEST, 1.0));
    round(code * encoded_alpha.unwrap_or(1.0)) as u8
}
