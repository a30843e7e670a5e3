//! NaN, infinity, −0, denormal, negative and HDR values.

use crate::{helpers::*, support::pixels::*};
use overblend::*;

const GRAY: [f32; 4] = [0.25, 0.25, 0.25, 0.5];
const INF: f32 = f32::INFINITY;
const SIGNALLING_NAN: f32 = f32::from_bits(0x7f80_0001);

#[test]
fn colour_is_not_clamped_and_alpha_is() {
    assert_eq!(blend(Op::SrcOver, FLOATS, [4.0, -1.0, INF, 0.5], GRAY), [4.125, -0.875, INF, 0.75]);
    assert_eq!(blend(Op::Plus, FLOATS, [0.9f32; 4], [0.5; 4]), [1.4, 1.4, 1.4, 1.0]);
    assert_eq!(blend(Op::Subtract, FLOATS, [0.25f32; 4], [0.5; 4]), [-0.25, -0.25, -0.25, 0.0]);
    assert_eq!(
        blend(Op::Multiply, FLOATS, [2f32, 2.0, 2.0, 1.0], [3.0, 0.5, 0.0, 1.0]),
        [6.0, 1.0, 0.0, 1.0]
    );
    for (alpha, read_as) in
        [(7.0, 1.0), (INF, 1.0), (-1.0, 0.0), (f32::NAN, 0.0), (SIGNALLING_NAN, 0.0)]
    {
        for op in [Op::SrcOver, Op::Xor] {
            assert_eq!(
                blend(op, FLOATS, [0.5, 0.5, 0.5, alpha], GRAY),
                blend(op, FLOATS, [0.5, 0.5, 0.5, read_as], GRAY)
            );
        }
    }
}

#[test]
fn bounded_modes_add_the_light_beyond_alpha() {
    for op in [
        Op::ColorDodge,
        Op::ColorBurn,
        Op::SoftLight,
        Op::Hue,
        Op::Saturation,
        Op::Color,
        Op::Luminosity,
    ] {
        assert_eq!(blend(op, FLOATS, [2.0, 0.5, 0.0, 0.0], GRAY), [2.25, 0.75, 0.25, 0.5], "{op}");
        assert_eq!(blend(op, FLOATS, GRAY, [2.0, 0.5, 0.0, 0.0]), [2.25, 0.75, 0.25, 0.5], "{op}");
    }
}

#[test]
fn a_weight_of_0_removes_nan_and_infinity() {
    let wild = [f32::NAN, INF, -INF, 0.5];
    assert_eq!(blend(Op::SrcOver, FLOATS, [0.5, 0.5, 0.5, 1.0], wild), [0.5, 0.5, 0.5, 1.0]);
    let wild_row = [wild; WIDTH];
    let faded = Layer::image(row_image(&wild_row, FLOATS)).opacity(0.0);
    assert_eq!(on_pixel(FLOATS, GRAY, |image| image.composite(Op::SrcOver, faded)), GRAY);
    for op in [Op::Multiply, Op::Hue, Op::Xor] {
        assert_eq!(blend(op, FLOATS, [0.0; 4], [INF, 0.0, 0.0, 1.0]), [INF, 0.0, 0.0, 1.0]);
        assert_eq!(blend(op, FLOATS, [INF, 0.0, 0.0, 1.0], [0.0; 4]), [INF, 0.0, 0.0, 1.0]);
    }
}

#[test]
fn integers_saturate_and_take_nan_as_0() {
    for transfer in transfers() {
        let to = Format::new(Layout::Rgba8, Alpha::Premultiplied, transfer);
        assert_eq!(convert::<_, [u8; 4]>(FLOATS, to, [f32::NAN, INF, -INF, 2.0]), [0, 255, 0, 255]);
        assert_eq!(
            convert::<_, [u8; 4]>(FLOATS, to, [SIGNALLING_NAN, 1e-40, 1.5, -0.0]),
            [0, 0, 255, 0]
        );
    }
}

#[test]
fn denormals_are_kept_and_negative_zero_is_zero() {
    assert_eq!(
        blend(Op::SrcOver, FLOATS, [1e-40f32, -0.0, 0.0, 0.0], [1e-40, 0.0, -0.0, 0.0]),
        [1e-40 + 1e-40, 0.0, 0.0, 0.0]
    );
    assert_eq!(blend(Op::Divide, FLOATS, [1f32; 4], [-0.0, 0.0, 0.5, 0.0]), [0.0, 0.0, 2.0, 0.0]);
}

#[test]
fn curves_mirror_negative_values_and_go_on_above_1() {
    let squared = Format::new(Layout::RgbaF32, Alpha::Premultiplied, Transfer::gamma(2.0).unwrap());
    assert_eq!(
        convert::<_, [f32; 4]>(squared, FLOATS, [-0.5, 4.0, INF, 1.0]),
        [-0.25, 16.0, INF, 1.0]
    );
    assert_eq!(
        convert::<_, [f32; 4]>(squared, FLOATS, [1e-40f32, 1e-25, 1e30, 1.0]),
        [0.0, 0.0, INF, 1.0]
    );
}

#[test]
fn neighbours_are_unharmed() {
    for format in [FLOATS, srgb(Layout::RgbaF32, Alpha::Straight)] {
        for (backend, &op) in
            Backend::available().flat_map(|backend| Op::ALL.iter().map(move |op| (backend, op)))
        {
            let calm = vec![GRAY; 2 * SPECIAL_FLOATS.len() + 1];
            let mut wild = calm.clone();
            wild.chunks_mut(2)
                .zip(SPECIAL_FLOATS)
                .for_each(|(pair, special)| pair[1] = [special; 4]);
            let expected = blend_rows(backend, op, format, &calm, &calm)[0];
            for (src, dst) in [(&wild, &calm), (&calm, &wild), (&wild, &wild)] {
                let result = blend_rows(backend, op, format, src, dst);
                assert!(
                    result.iter().step_by(2).all(|pixel| *pixel == expected),
                    "{op} on {backend}"
                );
                assert!(
                    result.iter().all(|pixel| (0.0..=1.0).contains(&pixel[3])),
                    "{op} on {backend}"
                );
            }
        }
    }
}

#[test]
fn expressions_write_no_negative_zero() {
    let rendered = on_pixel(FLOATS, [(-0f32).to_bits(); 4], |image| {
        image.render(&Expr::destination().darken(1.0))
    });
    assert_eq!(rendered, [0; 4]);
}

#[test]
fn hue_and_saturation_take_a_denormal_difference_between_channels() {
    let straight = linear(Layout::RgbaF32, Alpha::Straight);
    let (faint, red) = ([0.0, 0.0, 1e-40, 1.0], [1f32, 0.0, 0.0, 1.0]);
    for format in [FLOATS, straight] {
        let [r, g, b, a] = blend(Op::Hue, format, faint, red);
        assert!((r - 0.213_483).abs() < 1e-6 && r == g && b > 0.999_999 && a == 1.0, "{r} {b}");
        assert!(blend(Op::Saturation, format, red, faint).iter().all(|c| (0.0..=1.0).contains(c)));
    }
    for (alpha, expected) in [(1.0, [54, 54, 255, 255]), (0.0, [255, 0, 0, 255])] {
        let row = [[0.0, 0.0, 1e-40f32, alpha]; WIDTH];
        let hue =
            |image: &mut ImageMut<'_>| image.composite(Op::Hue, row_image(&row, straight).into());
        assert_eq!(on_pixel(STRAIGHT, [255u8, 0, 0, 255], hue), expected);
    }
}

#[test]
fn negative_colour_is_kept_where_it_is_premultiplied_after_a_curve() {
    let squared = Transfer::gamma(2.0).unwrap();
    let encoded = Format::new(Layout::RgbaF32, Alpha::PremultipliedEncoded, squared);
    let (stored, light) = ([-0.25, 0.25, 0.5, 0.5], [-0.125, 0.125, 0.5, 0.5]);
    assert_eq!(convert::<_, [f32; 4]>(encoded, FLOATS, stored), light);
    assert_eq!(convert::<_, [f32; 4]>(FLOATS, encoded, light), stored);
    assert_eq!(blend(Op::SrcOver, encoded, stored, [0.0; 4]), stored);
}
