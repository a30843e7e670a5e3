//! Faults that compositing libraries keep having, each with its right value.

use crate::{helpers::*, support::pixels::*};
use overblend::*;

type Rgba = [u8; 4];

fn over(format: Format, src: Rgba, dst: Rgba) -> Rgba {
    blend(Op::SrcOver, format, src, dst)
}

#[test]
fn opaque_does_not_decay_to_254() {
    assert_eq!(over(STRAIGHT, [10, 20, 30, 77], [255; 4]), [181, 184, 187, 255]);
    assert!((0..=255).all(|alpha| over(STRAIGHT, [10, 20, 30, alpha], [255; 4])[3] == 255));
}

#[test]
fn colour_survives_low_alpha() {
    assert_eq!(over(STRAIGHT, [0, 0, 90, 2], [0; 4]), [0, 0, 90, 2]);
}

#[test]
fn no_dark_fringe() {
    assert_eq!(over(STRAIGHT, [255, 255, 255, 128], [0; 4]), [255, 255, 255, 128]);
}

#[test]
fn no_fringe_through_a_mask() {
    let layer =
        Layer::solid([60, 70, 80, 255]).mask(Mask::a8(&[100; WIDTH], WIDTH as u32, 1).unwrap());
    assert_eq!(
        on_pixel(STRAIGHT, [0u8; 4], |image| image.composite(Op::SrcOver, layer)),
        [60, 70, 80, 100]
    );
}

#[test]
fn backdrop_alpha_counts() {
    assert_eq!(over(STRAIGHT, [10, 10, 200, 60], [200, 10, 10, 90]), [112, 10, 98, 129]);
}

#[test]
fn no_division_by_zero() {
    assert_eq!(over(STRAIGHT, [9, 9, 9, 0], [7, 7, 7, 0]), [0; 4]);
}

#[test]
fn colour_above_alpha_saturates() {
    assert_eq!(over(PREMULTIPLIED, [180, 40, 0, 60], [250, 250, 250, 255]), [255, 231, 191, 255]);
    let glow: Rgba = [255, 255, 255, 10];
    assert_eq!(blend(Op::Xor, PREMULTIPLIED, glow, glow), [255, 255, 255, 19]);
}

#[test]
fn emission_is_not_skipped_as_clear() {
    assert_eq!(over(PREMULTIPLIED, [102, 77, 51, 0], [20, 30, 40, 255]), [122, 107, 91, 255]);
}

#[test]
fn white_survives_premultiplying() {
    for white in (1..=255).map(|alpha| [255, 255, 255, alpha]) {
        let premultiplied: Rgba = convert::<Rgba, _>(STRAIGHT, PREMULTIPLIED, white);
        assert_eq!(convert::<_, Rgba>(PREMULTIPLIED, STRAIGHT, premultiplied), white);
    }
}

#[test]
fn unpremultiplying_does_not_overflow() {
    let [from, to] =
        [Alpha::Premultiplied, Alpha::Straight].map(|alpha| linear(Layout::Rgba16, alpha));
    let straight: [u16; 4] = convert(from, to, [65000u16, 65535, 65535, 64000]);
    assert_eq!(straight, [65535, 65535, 65535, 64000]);
}

#[test]
fn gamma_counts() {
    for (transfer, gray) in transfers().into_iter().zip([128, 188, 186]) {
        let format = Format::new(Layout::Rgba8, Alpha::Straight, transfer);
        assert_eq!(over(format, [255, 255, 255, 128], [0, 0, 0, 255]), [gray, gray, gray, 255]);
    }
}

#[test]
fn no_muddy_edge() {
    assert_eq!(over(PNG, [255, 0, 0, 128], [0, 255, 0, 255]), [188, 187, 0, 255]);
}

#[test]
fn both_meanings_of_premultiplied_agree() {
    for (alpha, code) in [(Alpha::Premultiplied, 137), (Alpha::PremultipliedEncoded, 64)] {
        assert_eq!(
            over(srgb(Layout::Rgba8, alpha), [code, code, code, 64], [96, 96, 96, 255]),
            [157, 157, 157, 255]
        );
    }
}

#[test]
fn opacity_scales_the_source() {
    let layer = Layer::image(row_image(&[[255u8; 4]; WIDTH], STRAIGHT)).opacity(0.35);
    assert_eq!(
        on_pixel(STRAIGHT, [0u8, 0, 0, 255], |image| image.composite(Op::SrcOver, layer)),
        [89, 89, 89, 255]
    );
}

#[test]
fn a_mode_keeps_the_source_over_nothing() {
    assert_eq!(
        blend::<Rgba>(Op::Multiply, STRAIGHT, [30, 160, 220, 255], [0; 4]),
        [30, 160, 220, 255]
    );
}

#[test]
fn dodge_and_burn_at_their_poles() {
    assert_eq!(blend::<Rgba>(Op::ColorDodge, STRAIGHT, [255; 4], [0, 1, 0, 255]), [0, 255, 0, 255]);
    assert_eq!(
        blend::<Rgba>(Op::ColorBurn, STRAIGHT, [0, 0, 0, 255], [255, 254, 255, 255]),
        [255, 0, 255, 255]
    );
}

#[test]
fn hue_on_tied_channels() {
    assert_eq!(
        blend::<Rgba>(Op::Hue, STRAIGHT, [255, 0, 0, 255], [128, 128, 128, 255]),
        [128, 128, 128, 255]
    );
}

#[test]
fn depth_is_scaled_and_not_cast() {
    let narrowed: Rgba =
        convert(linear(Layout::Rgba16, Alpha::Straight), STRAIGHT, [0u16, 0, 0, 32768]);
    assert_eq!(narrowed[3], 128);
}

#[test]
fn negative_offsets_clip() {
    let pixel = |x: usize, y: usize| [x as u8, y as u8, 1, 255];
    let src: Vec<Rgba> = (0..100).map(|i| pixel(i % 10, i / 10)).collect();
    let mut dst = [[0u8; 4]; 400];
    let layer = Layer::image(Image::new(&src, 10, 10, STRAIGHT).unwrap()).at(-4, -6);
    ImageMut::new(&mut dst, 20, 20, STRAIGHT).unwrap().composite(Op::SrcOver, layer).unwrap();
    for (i, got) in dst.into_iter().enumerate() {
        let (x, y) = (i % 20, i / 20);
        assert_eq!(got, if x < 6 && y < 4 { pixel(x + 4, y + 6) } else { [0; 4] });
    }
}

#[test]
fn strides_need_no_alignment() {
    let (src, dst): (Vec<u8>, Vec<u8>) = (0..48).map(|i| (i * 5, 250 - i * 3)).unzip();
    let mut result = dst.clone();
    let layer = Layer::image(Image::with_stride(&src, 2, 5, 10, STRAIGHT).unwrap());
    ImageMut::with_stride(&mut result, 2, 5, 10, STRAIGHT)
        .unwrap()
        .composite(Op::SrcOver, layer)
        .unwrap();
    for ((src, dst), result) in src.chunks(10).zip(dst.chunks(10)).zip(result.chunks(10)) {
        assert_eq!(
            result[..8],
            blend_rows(Backend::SCALAR, Op::SrcOver, STRAIGHT, &src[..8], &dst[..8])
        );
        assert_eq!(result[8..], dst[8..]);
    }
}

#[test]
fn every_pair_unpremultiplies_alike_on_every_back_end() {
    let pairs = || (0..=u16::MAX).map(u16::to_le_bytes);
    let src: Vec<u8> = pairs().flat_map(|[c, a]| [c, c, c, a]).collect();
    let straight =
        |c: u8, a: u8| if a == 0 { 0 } else { (f64::from(c) * 255.0 / f64::from(a)).round() as u8 };
    let expected: Vec<u8> =
        pairs().flat_map(|[c, a]| [straight(c, a), straight(c, a), straight(c, a), a]).collect();
    for backend in Backend::available() {
        assert!(convert_row(backend, PREMULTIPLIED, STRAIGHT, &src) == expected, "{backend}");
    }
}

#[test]
fn fifty_faint_draws_end_at_50_and_one_expression_at_56_or_57() {
    let (veil, black) = (Layer::solid(Color::WHITE).opacity(0.005), [0u8, 0, 0, 255]);
    let drawn = on_pixel(STRAIGHT, black, |image| {
        (0..50).try_for_each(|_| image.composite(Op::SrcOver, veil))
    });
    assert_eq!(drawn, [50, 50, 50, 255]);
    let rendered = on_pixel(STRAIGHT, black, |image| {
        image.render(&Expr::destination().stack([(Op::SrcOver, veil); 50]))
    });
    assert!([[56, 56, 56, 255], [57, 57, 57, 255]].contains(&rendered));
}
