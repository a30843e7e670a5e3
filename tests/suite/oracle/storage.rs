//! What stored pixels stand for.

use super::Light;
use crate::support::{
    dice::Dice,
    pixels::{float_size, near_a_pole},
};
use half::f16;
use overblend::{Alpha, Color, Format, Layout, Transfer};
use std::array::from_fn;

/// The lowest bit and the width of red, green, blue and alpha. A missing channel has no width.
fn channels(layout: Layout) -> [(u32, u32); 4] {
    let in_order = |names: &str, bits: u32| {
        let at = |name| names.find([name, if name == 'a' { 'a' } else { 'y' }]);
        ['r', 'g', 'b', 'a'].map(|name| at(name).map_or((0, 0), |i| (i as u32 * bits, bits)))
    };
    match layout {
        Layout::Rgba8 => [(0, 8), (8, 8), (16, 8), (24, 8)],
        Layout::Bgra8 => in_order("bgra", 8),
        Layout::Argb8 => in_order("argb", 8),
        Layout::Abgr8 => in_order("abgr", 8),
        Layout::Rgb8 => in_order("rgb", 8),
        Layout::A8 => in_order("a", 8),
        Layout::GrayAlpha8 => in_order("ya", 8),
        Layout::Rgb565 => [(11, 5), (5, 6), (0, 5), (0, 0)],
        Layout::Argb1555 => [(10, 5), (5, 5), (0, 5), (15, 1)],
        Layout::Rgba16 | Layout::RgbaF16 => in_order("rgba", 16),
        Layout::Rgb16 => in_order("rgb", 16),
        Layout::GrayAlpha16 => in_order("ya", 16),
        Layout::RgbaF32 => in_order("rgba", 32),
        Layout::RgbF32 => in_order("rgb", 32),
        Layout::GrayAlphaF32 => in_order("ya", 32),
        Layout::Gray8 => in_order("y", 8),
        Layout::Gray16 => in_order("y", 16),
        Layout::GrayF32 => in_order("y", 32),
        Layout::Bgr8 => in_order("bgr", 8),
        Layout::Bgr565 => [(0, 5), (5, 6), (11, 5), (0, 0)],
        Layout::Rgb565Be => channels(Layout::Rgb565),
        Layout::Argb4444 => in_order("bgra", 4),
        Layout::Argb2101010 => [(20, 10), (10, 10), (0, 10), (30, 2)],
        Layout::Abgr2101010 => [(0, 10), (10, 10), (20, 10), (30, 2)],
        _ => panic!("the oracle does not know {layout}"),
    }
}

/// The code for 1 in each channel of an integer layout.
pub fn full_codes(layout: Layout) -> [f64; 4] {
    channels(layout).map(|(_, bits)| ((1u64 << bits) - 1) as f64)
}

/// The stored channels, with 1 for full.
pub fn read(layout: Layout, bytes: &[u8]) -> [f64; 4] {
    if layout == Layout::Rgb565Be {
        return read(Layout::Rgb565, &[bytes[1], bytes[0]]);
    }
    let pixel = bytes[..layout.bytes_per_pixel()]
        .iter()
        .rev()
        .fold(0, |all, &byte| all << 8 | u128::from(byte));
    channels(layout).map(|(low, bits)| {
        let full = (1 << bits) - 1;
        let code = pixel >> low & full;
        match float_size(layout) {
            4 => f32::from_bits(code as u32).into(),
            2 => f16::from_bits(code as u16).to_f64(),
            _ => code as f64 / full.max(1) as f64,
        }
    })
}

/// The reverse of [`read`], rounding down.
fn write(layout: Layout, values: [f64; 4]) -> Vec<u8> {
    if layout == Layout::Rgb565Be {
        return write(Layout::Rgb565, values).into_iter().rev().collect();
    }
    let mut pixel = 0u128;
    for ((low, bits), value) in channels(layout).into_iter().zip(values) {
        let full = (1u128 << bits) - 1;
        let code = match float_size(layout) {
            4 => u128::from((value as f32).to_bits() - u32::from(f64::from(value as f32) > value)),
            2 => u128::from(
                f16::from_f64(value).to_bits() - u16::from(f16::from_f64(value).to_f64() > value),
            ),
            _ => (value * full as f64 + 1e-9) as u128,
        };
        pixel = pixel & !(full << low) | (code & full) << low;
    }
    pixel.to_le_bytes()[..layout.bytes_per_pixel()].to_vec()
}

pub fn to_light(transfer: Transfer, stored: f64) -> f64 {
    let x = stored.abs();
    let light = match transfer {
        Transfer::Srgb if x <= 0.04045 => x / 12.92,
        Transfer::Srgb => ((x + 0.055) / 1.055).powf(2.4),
        Transfer::Gamma(gamma) => x.powf(gamma.exponent().into()),
        _ => x,
    };
    light.copysign(stored)
}

pub fn from_light(transfer: Transfer, light: f64) -> f64 {
    let x = light.abs();
    let stored = match transfer {
        _ if x == 1.0 => x,
        Transfer::Srgb if x <= 0.0031308 => x * 12.92,
        Transfer::Srgb => 1.055 * x.powf(1.0 / 2.4) - 0.055,
        Transfer::Gamma(gamma) => x.powf(1.0 / f64::from(gamma.exponent())),
        _ => x,
    };
    stored.copysign(light)
}

fn alpha_kind(format: Format) -> Alpha {
    match (format.alpha(), format.transfer()) {
        (Alpha::PremultipliedEncoded, Transfer::Linear) => Alpha::Premultiplied,
        (alpha, _) => alpha,
    }
}

pub fn decode(format: Format, bytes: &[u8]) -> Light {
    let [r, g, b, a] = read(format.layout(), bytes);
    let a = if format.alpha() == Alpha::Opaque { 1.0 } else { a.clamp(0.0, 1.0) };
    let light = |c| to_light(format.transfer(), c);
    let [r, g, b] = [r, g, b].map(|c| match alpha_kind(format) {
        Alpha::Straight => light(c) * a,
        Alpha::PremultipliedEncoded if a == 0.0 => 0.0,
        Alpha::PremultipliedEncoded => light((c / a).min(1.0)) * a,
        _ => light(c),
    });
    [r, g, b, a]
}

/// A colour shows its channels only when it is printed.
pub fn decode_color(color: Color, transfer: Transfer) -> Light {
    let text = format!("{color:?}");
    let (name, list) = text.trim_end_matches(']').split_once('[').unwrap();
    let full = [("rgba8", 255.0), ("rgba16", 65535.0)]
        .iter()
        .find(|(end, _)| name.ends_with(end))
        .map_or(1.0, |pair| pair.1);
    let channels: Vec<f64> =
        list.split(", ").map(|c| f64::from(c.parse::<f32>().unwrap()) / full).collect();
    from_fn(|i| if i < 3 { to_light(transfer, channels[i]) * channels[3] } else { channels[3] })
}

/// The real-valued stored channels, with 1 for full.
pub fn encode(format: Format, [r, g, b, a]: Light) -> [f64; 4] {
    let layout = format.layout();
    let is_gray = channels(layout)[0] == channels(layout)[1];
    let color = if is_gray { [0.2126 * r + 0.7152 * g + 0.0722 * b; 3] } else { [r, g, b] };
    let stored = |c| from_light(format.transfer(), c);
    let [r, g, b] = color.map(|c| match alpha_kind(format) {
        Alpha::Straight | Alpha::PremultipliedEncoded if a == 0.0 => 0.0,
        Alpha::Straight => stored(c / a),
        Alpha::PremultipliedEncoded => stored((c / a).min(1.0)) * a,
        _ => stored(c),
    });
    let values = [r, g, b, if format.alpha() == Alpha::Opaque { 1.0 } else { a }];
    from_fn(|i| match (channels(layout)[i].1, float_size(layout)) {
        (0, _) => 0.0,
        (_, 0) => values[i].clamp(0.0, 1.0),
        _ => values[i],
    })
}

/// How far a stored pixel is from `exact`: in codes, or for floats relative to at least 1.
pub fn error(format: Format, bytes: &[u8], exact: Light) -> f64 {
    error_beyond(format, bytes, exact, 0.0)
}

/// The [`error`] that is left if the colour's light may be off by `slack`.
pub fn error_beyond(format: Format, bytes: &[u8], [r, g, b, a]: Light, slack: f64) -> f64 {
    let [low, high] = [-slack, slack].map(|by| encode(format, [r + by, g + by, b + by, a]));
    let got = read(format.layout(), bytes);
    let mut expected: [f64; 4] = from_fn(|i| got[i].max(low[i]).min(high[i]));
    if format.alpha() == Alpha::Straight && got[3] == 0.0 {
        expected[..3].fill(0.0);
    }
    let errors = (0..4).map(|i| {
        let is_float = float_size(format.layout()) > 0;
        let unit = if is_float {
            1.0 / expected[i].abs().max(1.0)
        } else {
            full_codes(format.layout())[i]
        };
        (got[i] - expected[i]).abs() * unit
    });
    errors.fold(0.0, |worst, error| if error.is_nan() { f64::INFINITY } else { error.max(worst) })
}

/// Pixels whose colour does not exceed their alpha, in runs of opaque ones at times.
pub fn valid_pixels(dice: &mut Dice, format: Format, len: usize) -> Vec<u8> {
    let (layout, is_opaque) = (format.layout(), format.alpha() == Alpha::Opaque || dice.one_in(8));
    let mut pixel = || {
        let wanted = if is_opaque { 1.0 } else { dice.fraction().powi(dice.pick(&[1, 1, 1, 4])) };
        let alpha = if is_opaque { 1.0 } else { read(layout, &write(layout, [wanted; 4]))[3] };
        // Colours near white and near grey are where the modes have their poles.
        let (center, reach) = (dice.fraction(), dice.pick(&[1.0, 1.0, 1.0, 1e-2, 1e-4]));
        let straight = match float_size(layout) == 4 && dice.one_in(6) {
            true => near_a_pole(dice).map(f64::from),
            false => [(); 3].map(|()| center + (dice.fraction() - center) * reach),
        };
        let [r, g, b] = straight.map(|c| match alpha_kind(format) {
            Alpha::Premultiplied => c * from_light(format.transfer(), alpha),
            Alpha::PremultipliedEncoded => c * alpha,
            _ => c,
        });
        write(layout, [r, g, b, alpha])
    };
    (0..len).flat_map(|_| pixel()).collect()
}
