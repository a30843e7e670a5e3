//! What holds to the bit, in every format.

use crate::{
    helpers::*,
    oracle::storage::{self, valid_pixels},
    support::{dice::Dice, job::*, pixels::*},
};
use overblend::*;

const LEN: usize = 203;

fn for_each_format_and_back_end(test: impl Fn(&mut Dice, Format, Backend)) {
    let extremes = [0.2, 5.0].map(|gamma| Transfer::gamma(gamma).unwrap());
    let extremes = Layout::ALL
        .iter()
        .flat_map(|&layout| extremes.map(|gamma| Format::new(layout, Alpha::Straight, gamma)));
    for format in all_formats().into_iter().chain(extremes) {
        Backend::available().for_each(|backend| test(&mut Dice::seeded(4), format, backend));
    }
}

fn make_opaque(format: Format, mut pixels: Vec<u8>) -> Vec<u8> {
    pixels
        .chunks_mut(format.bytes_per_pixel())
        .for_each(|pixel| set_alpha(format.layout(), pixel, true));
    pixels
}

#[test]
fn a_clear_source_leaves_the_destination() {
    for_each_format_and_back_end(|dice, format, backend| {
        let dst = valid_pixels(dice, format, LEN);
        let mut expected = dst.clone();
        for pixel in expected.chunks_mut(format.bytes_per_pixel()) {
            if format.alpha() == Alpha::Straight && storage::read(format.layout(), pixel)[3] == 0.0
            {
                pixel.fill(0);
            }
        }
        let mut result = dst.clone();
        Blender::new(Op::SrcOver, format, format)
            .with_backend(backend)
            .solid(&mut result, Color::TRANSPARENT)
            .unwrap();
        assert_same_pixels(format, &result, &expected, || format!("{format} on {backend}"));
        if format.alpha() != Alpha::Opaque {
            let result = blend_rows(backend, Op::SrcOver, format, &vec![0; dst.len()], &dst);
            assert_same_pixels(format, &result, &expected, || format!("{format} on {backend}"));
        }
    });
}

#[test]
fn an_opaque_source_replaces_anything() {
    for_each_format_and_back_end(|dice, format, backend| {
        let src = make_opaque(format, valid_pixels(dice, format, LEN));
        let result =
            blend_rows(backend, Op::SrcOver, format, &src, &any_pixels(dice, format.layout(), LEN));
        assert_same_pixels(format, &result, &src, || format!("{format} on {backend}"));
    });
}

#[test]
fn anything_over_an_opaque_pixel_is_opaque() {
    check(3000, |dice| {
        let mut job = Job { op: Op::SrcOver, ..Job::any(dice) };
        job.dst = make_opaque(job.format, job.dst);
        let result = job.run(Backend::best());
        assert_eq!(make_opaque(job.format, result.clone()), result);
    });
}

#[test]
fn coverage_0_changes_nothing() {
    check(3000, |dice| {
        let mut job = Job::any_with_options(dice);
        let (len, size) = (job.source.width as usize, job.format.bytes_per_pixel());
        job.source.recipe.coverage = Some(MaskLayout::A8);
        job.source.coverage = any_weights(dice, len);
        let before = with_plain_nans(job.format.layout(), job.dst.clone());
        let after = job.run(Backend::best());
        for i in (0..len).filter(|&i| job.source.coverage[i] == 0) {
            assert_eq!(after[i * size..][..size], before[i * size..][..size]);
        }
    });
}

#[test]
fn a_full_mask_or_coverage_equals_none() {
    check(20_000, |dice| {
        let (mut job, layout) = (Job::any_with_options(dice), dice.pick(&MASKS));
        if dice.one_in(2) {
            job.source.recipe = Recipe::plain(job.source.recipe.content);
        }
        let full = vec![255; mask_row_size(layout, job.source.width as usize)];
        let mut with = job.clone();
        if dice.one_in(2) {
            (job.source.recipe.mask, with.source.recipe.mask, with.source.mask) =
                (None, Some(layout), full);
        } else {
            (job.source.recipe.coverage, with.source.recipe.coverage, with.source.coverage) =
                (None, Some(layout), full);
        }
        let [with_bytes, without_bytes] = [&with, &job].map(|job| job.run(Backend::best()));
        assert_same_pixels(job.format, &with_bytes, &without_bytes, || {
            format!("{} on {}, {:?}", job.op, job.format, with.source.recipe)
        });
    });
}

/// A mask that strays is drawn in one way where few pixels are full, and in another where many are.
#[test]
fn each_full_pixel_of_a_mask_equals_none() {
    check(600, |dice| {
        let (format, len) = (any_format(dice), dice.pick(&[40, 700, 2100]));
        let recipe = Recipe::plain(Recipe::any(dice, format).content);
        let op = dice.pick(&[Op::Src, Op::Src, Op::SrcOver, Op::Plus]);
        let job = Job::new(dice, op, format, recipe, len);
        let rarity = dice.pick(&[3, 60, 300]);
        let mask: Vec<u8> = (0..len).map(|_| if dice.one_in(rarity) { 255 } else { 90 }).collect();
        let mut with = job.clone();
        (with.source.recipe.mask, with.source.mask) = (Some(MaskLayout::A8), mask.clone());
        let [with, without] = [with, job].map(|job| {
            let all = job.run(Backend::best());
            let pixels = all.chunks(format.bytes_per_pixel()).zip(&mask);
            pixels
                .filter(|(_, weight)| **weight == 255)
                .flat_map(|(pixel, _)| pixel)
                .copied()
                .collect::<Vec<_>>()
        });
        assert_same_pixels(format, &with, &without, || format!("{op} on {format}, {recipe:?}"));
    });
}

#[test]
fn decode_then_encode_returns_every_code() {
    let codes: Vec<u8> = (0..=u16::MAX).flat_map(u16::to_le_bytes).collect();
    let gammas = [0.2, 0.45, 1.8, 2.2, 5.0].map(|gamma| Transfer::gamma(gamma).unwrap());
    for transfer in [Transfer::Linear, Transfer::Srgb].into_iter().chain(gammas) {
        for layout in [Layout::Rgb8, Layout::Rgb565, Layout::Rgb16] {
            let (format, codes) = (Format::new(layout, Alpha::Opaque, transfer), codes.repeat(3));
            let light = convert_row(Backend::best(), format, FLOATS, &codes);
            assert!(convert_row(Backend::best(), FLOATS, format, &light) == codes, "{format}");
            assert!(
                blend_rows(Backend::best(), Op::Dst, format, &codes, &codes) == codes,
                "{format}"
            );
        }
    }
}

#[test]
fn a_clear_source_leaves_every_code() {
    let codes: Vec<u8> = (0..=u16::MAX).flat_map(u16::to_le_bytes).collect();
    for layout in [Layout::Gray16, Layout::Rgb565, Layout::Rgba16] {
        let (format, mut row) = (srgb(layout, Alpha::Premultiplied), codes.clone());
        let blender = Blender::new(Op::SrcOver, format, format);
        blender.solid(&mut row, Color::TRANSPARENT).unwrap();
        blender.span(&mut row, Span::solid(Color::TRANSPARENT).dither(0, 0)).unwrap();
        assert!(row == codes, "{format}");
    }
    let mut ten_bits: Vec<u32> = (0..1024).map(|code| (3 << 30) | (code * 0x10_0401)).collect();
    let (format, before) = (srgb(Layout::Argb2101010, Alpha::Opaque), ten_bits.clone());
    Blender::new(Op::SrcOver, format, format).solid(&mut ten_bits, Color::TRANSPARENT).unwrap();
    assert_eq!(ten_bits, before);
}

#[test]
fn a_result_does_not_depend_on_its_neighbours() {
    check(1500, |dice| {
        let job = Job::any_with_options(dice);
        let mut pixels = job.dst.clone();
        let mut image = ImageMut::new(&mut pixels, job.source.width, 1, job.format).unwrap();
        for x in 0..job.source.width {
            image
                .sub_image(x, 0, 1, 1)
                .unwrap()
                .composite(job.op, job.source.layer().at(-(x as i32), 0))
                .unwrap();
        }
        let one_by_one = with_plain_nans(job.format.layout(), pixels);
        assert_same_pixels(job.format, &one_by_one, &job.run(Backend::best()), || {
            format!("{:?}", job.source.recipe)
        });
    });
}

#[test]
fn a_full_luminance_mask_leaves_an_alpha_mask_as_it_is() {
    let (mut dice, format) = (Dice::seeded(1), srgb(Layout::Rgba8, Alpha::Premultiplied));
    let recipe = Recipe { mask: Some(MaskLayout::Alpha), ..Recipe::plain(Content::Pixels(format)) };
    let without = Job::new(&mut dice, Op::SrcOver, format, recipe, 2000);
    let mut with = without.clone();
    with.source.recipe.coverage = Some(MaskLayout::Luminance);
    with.source.coverage = vec![255; mask_row_size(MaskLayout::Luminance, 2000)];
    assert!(with.run(Backend::best()) == without.run(Backend::best()));
}
