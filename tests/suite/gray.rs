//! Dithering, weights and keys, above all on grey, where colour is mixed once more.

use crate::{
    helpers::*,
    oracle::storage::{self, valid_pixels},
    support::{dice::Dice, job::*, pixels::*},
};
use overblend::*;

const GRAY: Format = linear(Layout::Gray8, Alpha::Opaque);
const GRAYS: [Layout; 6] = [
    Layout::Gray8,
    Layout::Gray16,
    Layout::GrayF32,
    Layout::GrayAlpha8,
    Layout::GrayAlpha16,
    Layout::GrayAlphaF32,
];

fn often_gray(dice: &mut Dice) -> Format {
    let format = any_format(dice);
    let gray = Format::new(dice.pick(&GRAYS), format.alpha(), format.transfer());
    dice.pick(&[format, gray])
}

fn full_codes(format: Format) -> [f64; 4] {
    if float_size(format.layout()) > 0 { [1.0; 4] } else { storage::full_codes(format.layout()) }
}

/// The mean of each channel's codes, after drawing on a tile of the pattern that was all `pixel`.
fn mean(
    format: Format,
    pixel: &[u8],
    draw: impl Fn(&mut ImageMut<'_>) -> Result<(), Error>,
) -> [f64; 4] {
    let mut tile = pixel.repeat(256);
    draw(&mut ImageMut::new(&mut tile, 16, 16, format).unwrap()).unwrap();
    let full = full_codes(format);
    let codes = tile.chunks(pixel.len()).map(|pixel| storage::read(format.layout(), pixel));
    codes.fold([0.0; 4], |sum, codes| std::array::from_fn(|i| sum[i] + codes[i] * full[i] / 256.0))
}

#[test]
fn dithered_magenta_has_its_luminance() {
    let magenta = Layer::solid([255, 0, 255, 255]).dither();
    assert!(
        (mean(GRAY, &[0], |tile| tile.composite(Op::SrcOver, magenta))[0] - 72.62).abs() < 0.01
    );
    assert!((mean(GRAY, &[0], |tile| tile.render(&magenta.into()))[0] - 72.62).abs() < 0.01);
}

#[test]
fn bright_colour_turns_gray_before_it_is_clamped() {
    let (red, weights) = (Layer::solid([3f32, 0.0, 0.0, 1.0]), [254; 256]);
    let mask = Mask::a8(&weights, 16, 16).unwrap();
    for op in [Op::Src, Op::SrcOver] {
        for layer in [
            red,
            red.dither(),
            red.opacity(0.999),
            red.mask(mask),
            red.coverage(mask),
            red.screen_door(),
        ] {
            let gray = mean(GRAY, &[0], |tile| tile.composite(op, layer))[0];
            assert!((gray - 162.6).abs() < 1.0, "{gray} for {op} of {layer:?}");
        }
    }
}

#[test]
fn dithering_keeps_the_mean() {
    check(1500, |dice| {
        let (format, color) = (often_gray(dice), any_color(dice));
        // With no colour under alpha 0 or above alpha, the mean of such pixels says nothing.
        let format = Format::new(
            format.layout(),
            dice.pick(&[Alpha::Premultiplied, Alpha::Opaque]),
            format.transfer(),
        );
        if float_size(format.layout()) > 0 {
            return;
        }
        let (op, pixel) = (
            dice.pick(&[Op::Src, Op::SrcOver, Op::SrcAtop, Op::Xor]),
            valid_pixels(dice, format, 1),
        );
        let light = crate::oracle::operators::apply(
            op,
            storage::decode_color(color, format.transfer()),
            storage::decode(format, &pixel),
        );
        let (exact, full) = (storage::encode(format, light), storage::full_codes(format.layout()));
        let got = mean(format, &pixel, |tile| tile.composite(op, Layer::solid(color).dither()));
        // Sixteen bits are dithered by seven eighths of a step.
        let bound = if full[0] > 1023.0 { 0.15 } else { 0.01 };
        for i in (0..4).filter(|&i| full[i] > 0.0) {
            assert!(
                (got[i] - exact[i] * full[i]).abs() < bound,
                "{op} of {color:?} on {format}: {got:?} is not {exact:?}"
            );
        }
    });
}

#[test]
fn a_result_is_continuous_as_a_weight_nears_1() {
    check(4000, |dice| {
        let (format, op) = (often_gray(dice), dice.pick(&Op::ALL[..=Op::Lighten as usize]));
        let format = Format::new(
            format.layout(),
            dice.pick(&[Alpha::Premultiplied, Alpha::Opaque]),
            Transfer::Linear,
        );
        let bright =
            Color::rgba_f32(3.0 * dice.fraction() as f32, dice.fraction() as f32, 0.0, 1.0);
        let (any, pixel) = (any_color(dice), valid_pixels(dice, format, 1));
        let (layer, nearly) = (Layer::solid(dice.pick(&[any, bright])), [254; 3 * 256]);
        if op == Op::Divide {
            return;
        }
        let [a8, lcd] = [Mask::a8(&nearly, 16, 16).unwrap(), Mask::rgb8(&nearly, 16, 16).unwrap()];
        let whole = mean(format, &pixel, |tile| tile.composite(op, layer));
        for weighed in [
            layer.opacity(0.996),
            layer.mask(a8),
            layer.mask(lcd),
            layer.coverage(a8),
            layer.clip(lcd),
            layer.dither(),
        ] {
            let near = mean(format, &pixel, |tile| tile.composite(op, weighed));
            for (i, full) in full_codes(format).into_iter().enumerate() {
                let rounding = if float_size(format.layout()) > 0 { 0.0 } else { 2.0 };
                let bound = 0.03 * full.max(whole[i].abs()) + rounding;
                assert!(
                    (near[i] - whole[i]).abs() <= bound,
                    "{op} on {format}: {near:?} is far from {whole:?} for {weighed:?}"
                );
            }
        }
    });
}

fn is_keyed_out(format: Format, pixel: &[u8], key: Color) -> bool {
    let row = pixel.repeat(WIDTH);
    let layer = Layer::image(row_image(&row, format)).color_key(key);
    on_pixel(FLOATS, [0.5f32; 4], |image| image.composite(Op::Src, layer)) == [0.0; 4]
}

#[test]
fn a_key_equal_to_a_stored_pixel_removes_it() {
    let gray = srgb(Layout::GrayF32, Alpha::Opaque);
    for value in (0..=255u8).map(|code| f32::from(code) / 255.0).chain([0.25]) {
        assert!(
            is_keyed_out(gray, &value.to_le_bytes(), [value, value, value, 1.0].into()),
            "{value}"
        );
    }
    assert!(is_keyed_out(gray, &(-0f32).to_le_bytes(), Color::BLACK));
    assert!(!is_keyed_out(gray, &0.26f32.to_le_bytes(), [0.25f32; 4].into()));
    check(3000, |dice| {
        let format = often_gray(dice);
        let mut pixel = valid_pixels(dice, format, 1);
        set_alpha(format.layout(), &mut pixel, true);
        let codes = storage::read(format.layout(), &pixel);
        if format.layout() != Layout::A8 {
            let key = Color::from([0, 1, 2, 0].map(|i| codes[i] as f32));
            assert!(is_keyed_out(format, &pixel, key), "{key:?} on {format}");
        }
    });
}

#[test]
fn a_colour_on_gray_matches_an_image_of_it() {
    check(2000, |dice| {
        let (format, color) = (
            linear(dice.pick(&[Layout::Gray8, Layout::GrayAlpha8]), dice.pick(Alpha::ALL)),
            dice.word().to_le_bytes(),
        );
        let recipe =
            Recipe { content: Content::Solid(color.into()), ..Recipe::weighted(dice, format) };
        let mut solid = Job::new(dice, Op::SrcOver, format, recipe, 40);
        solid.dst = valid_pixels(dice, format, 40);
        let mut image = solid.clone();
        (image.source.recipe.content, image.source.pixels) =
            (Content::Pixels(STRAIGHT), color.repeat(40));
        let [a, b] = [solid, image].map(|job| job.run(Backend::best()));
        assert!(a.iter().zip(&b).all(|(a, b)| a.abs_diff(*b) <= 1), "{a:?} {b:?} {recipe:?}");
    });
}
