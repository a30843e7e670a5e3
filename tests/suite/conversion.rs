//! Conversion between formats.

use crate::{
    helpers::*,
    oracle::storage::{self, valid_pixels},
    support::{dice::Dice, pixels::*},
};
use half::f16;
use overblend::*;

/// Float arithmetic can put a value that is this close to a tie on its other side.
const CORRECTLY_ROUNDED: f64 = 0.5 + 1e-4;

fn assert_converts(from: Format, to: Format, src: &[u8], bound: f64) {
    let result = convert_row(Backend::best(), from, to, src);
    for (src, got) in src.chunks(from.bytes_per_pixel()).zip(result.chunks(to.bytes_per_pixel())) {
        let error = storage::error(to, got, storage::decode(from, src));
        assert!(error <= bound, "{error} off: {src:?} of {from} gave {got:?} of {to}");
    }
}

#[test]
fn every_8_bit_colour_and_alpha_is_correctly_rounded() {
    let formats = || all_formats().into_iter().filter(|format| format.layout() == Layout::Rgba8);
    let pairs = (0..=u16::MAX).map(u16::to_le_bytes);
    for from in formats() {
        let is_held = |&[c, a]: &[u8; 2]| from.alpha() != Alpha::PremultipliedEncoded || c <= a;
        let src: Vec<u8> = pairs.clone().filter(is_held).flat_map(|[c, a]| [c, 0, a, a]).collect();
        formats().for_each(|to| assert_converts(from, to, &src, CORRECTLY_ROUNDED));
    }
}

#[test]
fn any_format_converts_to_any_other() {
    let mut dice = Dice::seeded(5);
    for from in all_formats() {
        let src = valid_pixels(&mut dice, from, 24);
        for to in all_formats() {
            let bound = match float_size(to.layout()) {
                4 => 2e-6,
                2 => 5e-4,
                _ if storage::full_codes(to.layout()).contains(&65535.0) => 0.6,
                _ => CORRECTLY_ROUNDED,
            };
            assert_converts(from, to, &src, bound);
        }
    }
}

#[test]
fn bytes_widen_exactly() {
    for code in 0..=255u8 {
        let pixel = [code, code, code, 77];
        let floats: [f32; 4] = convert(PNG, srgb(Layout::RgbaF32, Alpha::Straight), pixel);
        assert_eq!(floats, pixel.map(|code| f32::from(code) / 255.0));
        let shorts: [u16; 4] = convert(PNG, srgb(Layout::Rgba16, Alpha::Straight), pixel);
        assert_eq!(shorts, pixel.map(|code| u16::from(code) * 257));
    }
}

#[test]
fn half_floats_match_the_half_crate() {
    let halves = linear(Layout::RgbaF16, Alpha::Premultiplied);
    let all = || (0..=u16::MAX).map(f16::from_bits);
    let as_halves =
        |value: f16| [value, f16::ZERO, f16::ZERO, f16::ONE].map(f16::to_le_bytes).concat();
    let as_floats = |value: f32| [value, 0.0, 0.0, 1.0].map(f32::to_le_bytes).concat();
    // Each half, the tie above it, and the floats on either side of that tie.
    let near = || {
        all().map(|half| half.to_f32().to_bits()).flat_map(|bits| {
            [0, 0xfff, 0x1000, 0x1001, 0x40_0000].map(|up| f32::from_bits(bits.wrapping_add(up)))
        })
    };
    for backend in Backend::available() {
        let widened =
            convert_row(backend, halves, FLOATS, &all().flat_map(as_halves).collect::<Vec<_>>());
        let expected = all().flat_map(|half| as_floats(half.to_f32())).collect();
        assert!(
            with_plain_nans(Layout::RgbaF32, widened) == with_plain_nans(Layout::RgbaF32, expected),
            "{backend}"
        );

        let narrowed =
            convert_row(backend, FLOATS, halves, &near().flat_map(as_floats).collect::<Vec<_>>());
        let expected = near().flat_map(|float| as_halves(f16::from_f32(float))).collect();
        assert!(
            with_plain_nans(Layout::RgbaF16, narrowed)
                == with_plain_nans(Layout::RgbaF16, expected),
            "{backend}"
        );
    }
}

#[test]
fn in_place_equals_a_copy() {
    check(1000, |dice| {
        let from = any_format(dice);
        let size = from.bytes_per_pixel();
        let to = std::iter::repeat_with(|| any_format(dice))
            .find(|to| to.bytes_per_pixel() == size)
            .unwrap();
        let width = dice.pick(&[0, 3, 70, 3100]);
        let before = any_pixels(dice, from.layout(), 2 * width + 1);
        let mut pixels = before.clone();
        let mut image =
            ImageMut::with_stride(&mut pixels, width as u32, 2, (width + 1) * size, from).unwrap();
        image.convert_in_place(to).unwrap();
        assert_eq!(image.format(), to);

        let mut expected = convert_row(Backend::best(), from, to, &before);
        expected[width * size..][..size].copy_from_slice(&before[width * size..][..size]);
        assert!(with_plain_nans(to.layout(), pixels) == with_plain_nans(to.layout(), expected));
    });
}

#[test]
fn a_copy_keeps_stored_values_and_colour_under_alpha_0() {
    let hidden = [[90u8, 120, 200, 0]; WIDTH];
    let copy = |image: &mut ImageMut<'_>| image.copy_from(row_image(&hidden, PNG));
    assert_eq!(on_pixel(srgb(Layout::Bgra8, Alpha::Straight), [1u8; 4], copy), [200, 120, 90, 0]);
    assert_eq!(on_pixel(srgb(Layout::Rgb8, Alpha::Opaque), [1u8; 3], copy), [90, 120, 200]);
    let deep = linear(Layout::Rgba16, Alpha::Straight);
    assert_eq!(on_pixel(deep, [1u16; 4], copy), [90 * 257, 120 * 257, 200 * 257, 0]);
    let screen = row_image(&hidden, srgb(Layout::Bgra8, Alpha::Opaque));
    assert_eq!(on_pixel(PNG, [1u8; 4], |image| image.copy_from(screen)), [200, 120, 90, 255]);
}

#[test]
fn every_packed_pixel_is_correctly_rounded() {
    let layouts = narrow_layouts()
        .into_iter()
        .filter(|&layout| storage::full_codes(layout)[0] < 255.0 && layout != Layout::A8);
    let packed: Vec<_> = layouts.map(|layout| linear(layout, Alpha::Premultiplied)).collect();
    let codes: Vec<u8> = (0..=u16::MAX).step_by(3).flat_map(u16::to_le_bytes).collect();
    let pairs: Vec<u8> =
        (0..=u16::MAX).map(u16::to_le_bytes).flat_map(|[c, a]| [c, c, a, a]).collect();
    for &format in &packed {
        for &to in packed.iter().chain(&[PREMULTIPLIED, STRAIGHT]) {
            assert_converts(format, to, &codes, CORRECTLY_ROUNDED);
        }
        assert_converts(PREMULTIPLIED, format, &pairs, CORRECTLY_ROUNDED);
        assert_converts(STRAIGHT, format, &pairs, CORRECTLY_ROUNDED);
    }
}

/// Large conversions go by tables.
#[test]
fn a_large_conversion_gives_the_bytes_of_small_ones() {
    let mut formats = all_formats();
    formats
        .retain(|format| matches!(format.layout(), Layout::Bgra8 | Layout::Argb8 | Layout::Rgb8));
    check(150, |dice| {
        let (from, to) = (dice.pick(&formats), dice.pick(&formats));
        let src = any_pixels(
            dice,
            from.layout(),
            if from.alpha() == Alpha::PremultipliedEncoded { 33_000 } else { 2100 },
        );
        let pieces = src.chunks(100 * from.bytes_per_pixel());
        let expected: Vec<u8> =
            pieces.flat_map(|piece| convert_row(Backend::best(), from, to, piece)).collect();
        for backend in Backend::available() {
            assert!(convert_row(backend, from, to, &src) == expected, "{backend}: {from} to {to}");
        }
    });
}
