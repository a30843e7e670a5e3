//! Formats, and rows of awkward pixels.

use super::dice::Dice;
use overblend::{Alpha, Color, Format, Image, Layout, Mask, MaskLayout, Transfer};

pub const QUADS: [Layout; 4] = [Layout::Rgba8, Layout::Bgra8, Layout::Argb8, Layout::Abgr8];
pub const MASKS: [MaskLayout; 12] = {
    use MaskLayout::*;
    [A8, A8, A8, A1, Rgb8, Rgba8, Bgra8, Rgbx8, A4, A1Lsb, Alpha, Luminance]
};

/// The format of the images that stand for masks.
pub const MASK_IMAGE: Format = srgb(Layout::Argb8, Alpha::Straight);

pub fn mask_view(layout: MaskLayout, bytes: &[u8], width: u32, height: u32) -> Mask<'_> {
    let image = || Image::new(bytes, width, height, MASK_IMAGE).unwrap();
    match layout {
        MaskLayout::Alpha => Mask::alpha(image()),
        MaskLayout::Luminance => Mask::luminance(image()),
        _ => Mask::with_stride(bytes, width, height, mask_row_size(layout, width as usize), layout),
    }
    .unwrap()
}

pub const fn linear(layout: Layout, alpha: Alpha) -> Format {
    Format::new(layout, alpha, Transfer::Linear)
}

pub const fn srgb(layout: Layout, alpha: Alpha) -> Format {
    Format::new(layout, alpha, Transfer::Srgb)
}

pub fn transfers() -> [Transfer; 3] {
    [Transfer::Linear, Transfer::Srgb, Transfer::gamma(2.2).unwrap()]
}

/// Every layout, alpha kind and kind of transfer.
pub fn all_formats() -> Vec<Format> {
    let mut formats = Vec::new();
    for &layout in Layout::ALL {
        for &alpha in Alpha::ALL {
            formats.extend(
                transfers()
                    .map(|transfer| Format::new(layout, alpha, transfer))
                    .into_iter()
                    .filter(|f| f.alpha() == alpha),
            );
        }
    }
    formats
}

/// Most often, one of the formats that have integer arithmetic.
pub fn any_format(dice: &mut Dice) -> Format {
    let layout = dice.pick(Layout::ALL);
    let alpha = dice.pick(Alpha::ALL);
    let transfer = dice.pick(&transfers());
    match dice.below(4) {
        0 => Format::new(layout, alpha, transfer),
        1 => Format::new(dice.pick(&QUADS), alpha, transfer),
        2 => Format::new(dice.pick(&narrow_layouts()), alpha, transfer),
        _ => dice.pick(&renderer_formats()),
    }
}

/// Those with up to 8 bits a channel.
pub fn narrow_layouts() -> Vec<Layout> {
    use Layout::*;
    [&QUADS[..], &[Rgb8, A8, GrayAlpha8, Rgb565, Argb1555, Gray8, Bgr8, Bgr565, Rgb565Be, Argb4444]]
        .concat()
}

/// What renderers draw on with values as stored. Jobs on these are reduced the most.
pub fn renderer_formats() -> [Format; 7] {
    use {Alpha::*, Layout::*};
    [
        (Bgra8, Premultiplied),
        (Bgra8, Opaque),
        (Rgba8, Premultiplied),
        (Rgb8, Opaque),
        (Rgb565, Opaque),
        (Argb1555, Premultiplied),
        (A8, Premultiplied),
    ]
    .map(|(layout, alpha)| linear(layout, alpha))
}

pub fn any_color(dice: &mut Dice) -> Color {
    let [r, g, b, a] = [(); 4].map(|()| dice.fraction());
    let (byte, short) = (|x: f64| (x * 255.0) as u8, |x: f64| (x * 65535.0) as u16);
    match dice.below(6) {
        0 => Color::rgba_f32(r as f32, g as f32, b as f32, a as f32),
        1 => Color::rgba16(short(r), short(g), short(b), short(a)),
        2 | 3 => Color::rgba8(byte(r), byte(g), byte(b), 255),
        _ => Color::rgba8(byte(r), byte(g), byte(b), byte(a)),
    }
}

/// The bytes of a float sample, or 0 for an integer layout.
pub fn float_size(layout: Layout) -> usize {
    match layout {
        Layout::RgbaF16 => 2,
        Layout::RgbaF32 | Layout::RgbF32 | Layout::GrayAlphaF32 | Layout::GrayF32 => 4,
        _ => 0,
    }
}

#[rustfmt::skip]
pub const SPECIAL_FLOATS: [f32; 14] = [
    0.0, 1.0, -0.0, f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 1e-40, -1e-42, f32::MIN_POSITIVE,
    f32::MAX, -0.5, 2.5, 65520.0, 3e-8,
];

/// Floats that lie a few steps from a pole of some mode, or from each other: 0, where a step is a
/// denormal, the least normal float, a half, or 1.
pub fn near_a_pole<const N: usize>(dice: &mut Dice) -> [f32; N] {
    let pole = dice.pick(&[0.0, 0.0, 0.0, f32::MIN_POSITIVE, 1e-30, 0.5, 1.0]).to_bits();
    let reach = dice.pick(&[2, 4, 100_000]);
    [(); N].map(|()| match dice.below(8) {
        0 => dice.pick(&[0.0, 1.0]),
        _ if pole == 0 => f32::from_bits(dice.below(reach) as u32),
        _ => f32::from_bits(pole - dice.below(reach) as u32),
    })
}

fn any_pixel(dice: &mut Dice, layout: Layout) -> Vec<u8> {
    let size = layout.bytes_per_pixel();
    if float_size(layout) == 4 && dice.one_in(6) {
        let mut samples = near_a_pole::<4>(dice);
        if size.is_multiple_of(8) && !dice.one_in(4) {
            samples[size / 4 - 1] = dice.fraction() as f32;
        }
        return samples[..size / 4].iter().flat_map(|sample| sample.to_le_bytes()).collect();
    }
    let float = |dice: &mut Dice| match dice.below(16) {
        0 => dice.pick(&SPECIAL_FLOATS).to_bits(),
        1 => dice.word(),
        _ => (dice.fraction() as f32).to_bits(),
    };
    let half =
        |dice: &mut Dice| (if dice.one_in(4) { dice.word() } else { dice.word() % 0x3c01 }) as u16;
    match float_size(layout) {
        4 => (0..size / 4).flat_map(|_| float(dice).to_le_bytes()).collect(),
        2 => (0..size / 2).flat_map(|_| half(dice).to_le_bytes()).collect(),
        _ => (0..size)
            .map(|_| if dice.one_in(8) { dice.pick(&[0, 1, 254, 255]) } else { dice.byte() })
            .collect(),
    }
}

/// Overwrites a pixel's alpha with 0 or 1.
pub fn set_alpha(layout: Layout, pixel: &mut [u8], is_opaque: bool) {
    let last = pixel.len();
    let (at, one): (usize, &[u8]) = match layout {
        Layout::Argb8 | Layout::Abgr8 => (0, &[0xff]),
        Layout::Rgba8 | Layout::Bgra8 | Layout::A8 | Layout::GrayAlpha8 => (last - 1, &[0xff]),
        Layout::Rgba16 | Layout::GrayAlpha16 => (last - 2, &[0xff, 0xff]),
        Layout::RgbaF16 => (last - 2, &[0x00, 0x3c]),
        Layout::RgbaF32 | Layout::GrayAlphaF32 => (last - 4, &[0, 0, 0x80, 0x3f]),
        Layout::Argb1555 => return pixel[1] = pixel[1] & 0x7f | u8::from(is_opaque) << 7,
        Layout::Argb4444 => return pixel[1] = pixel[1] & 0x0f | (u8::from(is_opaque) * 0xf0),
        Layout::Argb2101010 | Layout::Abgr2101010 => {
            return pixel[3] = pixel[3] & 0x3f | (u8::from(is_opaque) * 0xc0);
        }
        _ => return,
    };
    for (byte, one) in pixel[at..].iter_mut().zip(one) {
        *byte = if is_opaque { *one } else { 0 };
    }
}

/// Arbitrary pixels, in runs that are long enough for the kernels' shortcuts, and nearly so.
pub fn any_pixels(dice: &mut Dice, layout: Layout, len: usize) -> Vec<u8> {
    let (mut bytes, mut kind) = (Vec::new(), 0);
    for i in 0..len {
        if i == 0 || dice.one_in(32) {
            kind = dice.below(6);
        }
        let mut pixel = any_pixel(dice, layout);
        match kind {
            3 => pixel.fill(0),
            4 | 5 => set_alpha(layout, &mut pixel, kind == 5),
            _ => {}
        }
        bytes.extend(pixel);
    }
    bytes
}

pub fn mask_row_size(layout: MaskLayout, width: usize) -> usize {
    match layout {
        MaskLayout::A1 | MaskLayout::A1Lsb => width.div_ceil(8),
        MaskLayout::A4 => width.div_ceil(2),
        MaskLayout::Rgb8 => 3 * width,
        MaskLayout::A8 => width,
        _ => 4 * width,
    }
}

/// Arbitrary weights, with runs of nothing and of everything.
pub fn any_weights(dice: &mut Dice, len: usize) -> Vec<u8> {
    let mut kind = 0;
    (0..len)
        .map(|i| {
            if i == 0 || dice.one_in(32) {
                kind = dice.below(4);
            }
            [dice.byte(), dice.byte(), 0, 255][kind]
        })
        .collect()
}

/// Gives every NaN one pattern, since payloads may differ between CPUs.
pub fn with_plain_nans(layout: Layout, mut bytes: Vec<u8>) -> Vec<u8> {
    let is_nan = |sample: &[u8]| match *sample {
        [a, b] => u16::from_le_bytes([a, b]) & 0x7fff > 0x7c00,
        [a, b, c, d] => f32::from_le_bytes([a, b, c, d]).is_nan(),
        _ => false,
    };
    for sample in bytes.chunks_mut(float_size(layout).max(1)).filter(|sample| is_nan(sample)) {
        sample.fill(0xff);
    }
    bytes
}
