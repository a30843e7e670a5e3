//! One stored pixel, to and from premultiplied linear light.

use super::{
    Pixel, curve,
    float::{min, ratio, round, saturate, weigh},
    half,
};
use crate::{
    Alpha,
    pixel::layout::{Field, Sample},
    pixel::transfer::srgb,
    plan::{Codec, LUMINANCE},
};

pub(super) fn read(stored: &[u8]) -> u128 {
    stored.iter().rfold(0, |bits, &byte| bits << 8 | u128::from(byte))
}

pub(super) fn write(bits: u128, stored: &mut [u8]) {
    for (byte, value) in stored.iter_mut().zip(bits.to_le_bytes()) {
        *byte = value;
    }
}

pub(super) fn decode(codec: &Codec, stored: u128) -> Pixel {
    let code = |field: Field| (codec.layout.unswapped(stored) >> field.shift) as u32 & field.max();
    let value = |field: Field| match codec.layout.sample() {
        _ if field.bits == 0 => 0.0,
        Sample::F32 => f32::from_bits(code(field)),
        Sample::F16 => half::to_f32(code(field)),
        _ if codec.is_precise => code(field) as f32 / field.max() as f32,
        _ => code(field) as f32 * (1.0 / field.max() as f32),
    };

    let [r, g, b, a] = codec.layout.fields();
    let alpha = if codec.alpha == Alpha::Opaque { 1.0 } else { saturate(value(a)) };
    let color = |field| {
        let light = if codec.uses_tables {
            srgb::LINEAR.values[code(field) as usize]
        } else if codec.uses_pieces {
            curve::srgb_light(code(field) as f32, code(a) as f32)
        } else if codec.alpha == Alpha::PremultipliedEncoded {
            curve::decode(codec.transfer, saturate(ratio(value(field), alpha)))
        } else {
            curve::decode(codec.transfer, value(field))
        };
        if codec.multiplies { weigh(light, alpha) } else { light }
    };
    [color(r), color(g), color(b), alpha]
}

pub(super) fn encode(codec: &Codec, [r, g, b, alpha]: Pixel) -> u128 {
    let code = |value: f32, field: Field| match codec.layout.sample() {
        Sample::F32 => value.to_bits(),
        Sample::F16 => half::from_f32(value),
        _ => quantize(value, field.max()),
    };
    let color_code = |light: f32, field| {
        if codec.uses_pieces {
            let straight = curve::estimate_srgb_code(light * (1.0 / alpha), srgb::WHITE);
            return round(min(straight, 255.0) * alpha).cast_unsigned();
        }
        let light = if codec.multiplies { ratio(light, alpha) } else { light };
        if codec.uses_tables {
            curve::srgb_code(light, codec.is_precise)
        } else if codec.alpha == Alpha::PremultipliedEncoded {
            code(curve::encode(codec.transfer, saturate(light)) * alpha, field)
        } else {
            code(curve::encode(codec.transfer, light), field)
        }
    };
    let place = |code: u32, field: Field| u128::from(code & field.max()) << field.shift;

    let [color_fields @ .., alpha_field] = codec.layout.fields();
    let alpha_code = code(if codec.alpha == Alpha::Opaque { 1.0 } else { alpha }, alpha_field);
    if codec.alpha == Alpha::Straight && alpha_code == 0 {
        return 0;
    }
    let colors = if codec.layout.is_gray() { [luminance([r, g, b]); 3] } else { [r, g, b] };
    let channels = colors.into_iter().zip(color_fields);
    codec.layout.unswapped(channels.fold(place(alpha_code, alpha_field), |bits, (light, field)| {
        bits | place(color_code(light, field), field)
    }))
}

/// The nearest code, where `max` stands for 1.
pub(super) fn quantize(value: f32, max: u32) -> u32 {
    round(saturate(value) * max as f32).cast_unsigned()
}

pub(super) fn luminance([r, g, b]: [f32; 3]) -> f32 {
    if r == g && g == b { g } else { r * LUMINANCE[0] + g * LUMINANCE[1] + b * LUMINANCE[2] }
}
