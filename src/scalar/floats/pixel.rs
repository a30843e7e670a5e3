//! One stored pixel, to and from premultiplied linear light.

use super::{
    Pixel, curve,
    float::{at_least_0, min, ratio, round, saturate, weigh},
    half,
};
use crate::{
    Alpha,
    job::{Codec, Curve, LUMINANCE},
    pixel::layout::{Field, Sample},
    pixel::transfer::srgb,
};

pub(super) fn read(stored: &[u8]) -> u128 {
    stored.iter().rfold(0, |bits, &byte| bits << 8 | u128::from(byte))
}

pub(super) fn write(bits: u128, stored: &mut [u8]) {
    for (byte, value) in stored.iter_mut().zip(bits.to_le_bytes()) {
        *byte = value;
    }
}

/// All steps but a curve that is a stage of its own, and what follows that.
pub(super) fn load(codec: &Codec, stored: u128) -> Pixel {
    let layout = codec.layout();
    let code = |field: Field| (layout.unswapped(stored) >> field.shift) as u32 & field.max();
    let value = |field: Field, unit: f32| match layout.sample() {
        _ if field.bits == 0 => 0.0,
        Sample::F32 => f32::from_bits(code(field)) * unit,
        Sample::F16 => half::to_f32(code(field)) * unit,
        _ if codec.is_precise => code(field) as f32 / field.max() as f32,
        _ => code(field) as f32 * (unit / field.max() as f32),
    };

    let [r, g, b, a] = layout.fields();
    let alpha = if codec.format.is_opaque() { 1.0 } else { saturate(value(a, 1.0)) };
    let color = |field| {
        let light = match codec.curve {
            Curve::Table => srgb::LINEAR.values[code(field) as usize],
            Curve::Pieces => curve::srgb_light(code(field) as f32, code(a) as f32),
            _ => value(field, codec.unit()),
        };
        if codec.needs_premultiply && !codec.has_curve_stage() {
            weigh(light, alpha)
        } else {
            light
        }
    };
    [color(r), color(g), color(b), alpha]
}

pub(super) fn decode(codec: &Codec, [r, g, b, alpha]: Pixel) -> Pixel {
    let is_encoded = codec.format.has(Alpha::PremultipliedEncoded);
    let [r, g, b] = [r, g, b].map(|c| {
        let light = curve::decode(codec, if is_encoded { min(1.0, ratio(c, alpha)) } else { c });
        if codec.needs_premultiply { weigh(light, alpha) } else { light }
    });
    [r, g, b, alpha]
}

/// The reverse of [`decode`]. With no curve it only divides.
pub(super) fn encode(codec: &Codec, [r, g, b, alpha]: Pixel) -> Pixel {
    let [r, g, b] = [r, g, b].map(|c| {
        let light = if codec.needs_premultiply { ratio(c, alpha) } else { c };
        match (codec.curve, codec.format.alpha()) {
            (Curve::None, _) => light,
            (_, Alpha::PremultipliedEncoded) => weigh(curve::encode(codec, min(1.0, light)), alpha),
            _ => curve::encode(codec, light),
        }
    });
    [r, g, b, alpha]
}

/// The reverse of [`load`], for a colour that is grey if the layout is.
pub(super) fn store(codec: &Codec, [r, g, b, alpha]: Pixel) -> u128 {
    let layout = codec.layout();
    let code = |value: f32, field: Field, unit: f32| match (layout.sample(), field.max() as f32) {
        (Sample::F32, _) => value.to_bits(),
        (Sample::F16, _) => half::from_f32(value),
        (_, max) => round(min(at_least_0(value * (max / unit)), max)).cast_unsigned(),
    };
    let color_code = |light: f32, field| {
        let divides = codec.needs_premultiply && !codec.has_curve_stage();
        if codec.curve == Curve::Pieces {
            let light = if divides { light * (1.0 / alpha) } else { light };
            return round(min(curve::estimate_srgb_code(light, srgb::WHITE), 255.0) * alpha)
                .cast_unsigned();
        }
        let light = if divides { ratio(light, alpha) } else { light };
        match codec.curve {
            Curve::Table => curve::srgb_code(light, codec.is_precise),
            _ => code(light, field, codec.unit()),
        }
    };
    let place = |code: u32, field: Field| u128::from(code & field.max()) << field.shift;

    let [color_fields @ .., alpha_field] = layout.fields();
    let alpha_code = code(if codec.format.is_opaque() { 1.0 } else { alpha }, alpha_field, 1.0);
    if codec.format.has(Alpha::Straight) && alpha_code == 0 {
        return 0;
    }
    let channels = [r, g, b].into_iter().zip(color_fields);
    layout.unswapped(channels.fold(place(alpha_code, alpha_field), |bits, (light, field)| {
        bits | place(color_code(light, field), field)
    }))
}

pub(super) fn luminance([r, g, b]: [f32; 3]) -> f32 {
    if r == g && g == b { g } else { r * LUMINANCE[0] + g * LUMINANCE[1] + b * LUMINANCE[2] }
}
