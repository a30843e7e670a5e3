//! Formats, masks and operators with the values that public bug reports ask for.

use crate::{
    helpers::*,
    oracle::{
        image_weight, operators,
        storage::{self, valid_pixels},
    },
    support::pixels::*,
};
use overblend::*;

const BGRA: Format = linear(Layout::Bgra8, Alpha::Straight);

fn gray(code: u8) -> [u8; 4] {
    [code, code, code, 255]
}

fn through(layout: MaskLayout, weights: [u8; 4], ink: [u8; 4], dst: [u8; 4]) -> [u8; 4] {
    let weights = [weights; WIDTH];
    let mask = mask_view(layout, weights.as_flattened(), WIDTH as u32, 1);
    on_pixel(STRAIGHT, dst, |image| image.composite(Op::SrcOver, Layer::solid(ink).mask(mask)))
}

#[test]
fn masks_of_other_libraries() {
    assert_eq!(
        through(MaskLayout::Rgbx8, [255, 255, 255, 0], [200, 0, 0, 255], [0; 4]),
        [200, 0, 0, 255]
    );
    assert_eq!(
        through(MaskLayout::Bgra8, 0xffff_0000_u32.to_le_bytes(), gray(255), gray(0)),
        [255, 0, 0, 255]
    );
    for (layout, bits, expected) in [
        (MaskLayout::A4, [0x1f, 0x80], [255, 136, 0]),
        (MaskLayout::A1Lsb, [0b1010, 0], [255, 0, 255]),
    ] {
        let (mut row, mask) = ([0u8; 3], Mask::with_stride(&bits, 4, 1, 2, layout).unwrap());
        let layer = Layer::solid(Color::BLACK).mask(mask.sub_mask(1, 0, 3, 1).unwrap());
        ImageMut::new(&mut row, 3, 1, linear(Layout::A8, Alpha::Straight))
            .unwrap()
            .composite(Op::SrcOver, layer)
            .unwrap();
        assert_eq!(row, expected);
    }
    assert_eq!(
        Mask::with_stride(&[0; 4], 1, 1, 4, MaskLayout::Luminance).unwrap_err().kind(),
        ErrorKind::InvalidCombination
    );
}

#[test]
fn any_image_is_a_mask() {
    check(1500, |dice| {
        let of_mask = any_format(dice);
        let layout = dice.pick(&[MaskLayout::Alpha, MaskLayout::Luminance]);
        let format = dice.pick(&[PREMULTIPLIED, PNG, FLOATS]);
        let pixels = valid_pixels(dice, of_mask, 40);
        let mask = if layout == MaskLayout::Alpha { Mask::alpha } else { Mask::luminance }(
            row_image(&pixels, of_mask),
        )
        .unwrap();
        let [expected, got] = [Backend::SCALAR, Backend::best()].map(|backend| {
            let mut row = vec![0u8; 40 * format.bytes_per_pixel()];
            let mut image = ImageMut::new(&mut row, 40, 1, format).unwrap().with_backend(backend);
            image.composite(Op::SrcOver, Layer::solid(Color::WHITE).mask(mask)).unwrap();
            row
        });
        assert_eq!(got, expected);
        for (got, pixel) in
            got.chunks(format.bytes_per_pixel()).zip(pixels.chunks(of_mask.bytes_per_pixel()))
        {
            let weight = image_weight(layout, storage::decode(of_mask, pixel));
            let bound = if format == FLOATS { 1e-5 } else { 1.0 };
            assert!(
                storage::error(format, got, [weight; 4]) <= bound,
                "{layout:?} of {of_mask}: {got:?} is not {weight}"
            );
        }
    });
}

#[test]
fn operators_of_editors() {
    assert_eq!(
        blend(Op::ColorSubtract, STRAIGHT, gray(50), [200, 150, 30, 255]),
        [150, 100, 0, 255]
    );
    assert!([gray(127), gray(128)].contains(&blend(
        Op::ColorDivide,
        STRAIGHT,
        gray(200),
        gray(100)
    )));
    assert_eq!(blend(Op::PlusDarker, STRAIGHT, gray(102), gray(204)), gray(51));
    assert_eq!(
        blend(Op::VividLight, STRAIGHT, [0u8, 255, 0, 255], [255, 0, 9, 255]),
        [0, 255, 0, 255]
    );
    for backdrop in 0..=255 {
        assert_eq!(
            blend(Op::HardMix, STRAIGHT, gray(255 - backdrop), gray(backdrop)),
            gray(if backdrop > 127 { 255 } else { 0 })
        );
    }
    // These two have one luminosity.
    for op in [Op::DarkerColor, Op::LighterColor] {
        assert_eq!(blend(op, STRAIGHT, [59u8, 0, 0, 255], [0, 30, 0, 255]), [0, 30, 0, 255]);
    }
}

#[test]
fn shapes_that_share_an_edge() {
    let half = Layer::solid([255, 0, 0, 128]);
    let draw = |overlap| {
        on_pixel(PREMULTIPLIED, [127u8, 0, 0, 127], |image| {
            image.composite(Op::SrcOver, half.overlap(overlap))
        })
    };
    assert_eq!(
        [Overlap::Uncorrelated, Overlap::Disjoint, Overlap::Conjoint]
            .map(|overlap| draw(overlap)[3]),
        [191, 255, 128]
    );
}

#[test]
fn combinations_with_no_meaning_are_refused() {
    let white = Layer::solid(Color::WHITE);
    let cases = [
        (Op::Divide, white.overlap(Overlap::Disjoint), "this overlap has no meaning for divide"),
        (
            Op::Saturate,
            white.overlap(Overlap::Conjoint),
            "this overlap has no meaning for saturate",
        ),
        (Op::SrcIn, white.blend(Op::Xor), "xor is no blend mode"),
        (
            Op::Screen,
            white.blend(Op::Hue),
            "hue can blend under a Porter-Duff operator, which screen is not",
        ),
    ];
    for (op, layer, message) in cases {
        let mut pixel = [9u8; 4];
        let mut image = ImageMut::new(&mut pixel, 1, 1, PNG).unwrap();
        for result in [
            image.composite(op, layer),
            image.par_composite(op, layer),
            image.render(&Expr::from(layer).apply(op, Expr::destination())),
        ] {
            assert_eq!(
                result.map_err(|error| (error.kind(), error.to_string())),
                Err((ErrorKind::InvalidCombination, message.into()))
            );
        }
        assert!(
            image.render(&Expr::from(white).arithmetic(white, [0.0, f32::NAN, 0.0, 0.0])).is_err()
        );
        assert!(
            Blender::new(Op::Divide, PNG, PNG)
                .span(&mut pixel, Span::solid(Color::WHITE).overlap(Overlap::Conjoint))
                .is_err()
        );
        assert_eq!(pixel, [9; 4]);
    }
}

#[test]
fn arithmetic_follows_svg() {
    check(500, |dice| {
        let k = [(); 4].map(|()| (dice.fraction() * 3.0 - 1.0) as f32);
        let [a, b] = [(); 2].map(|()| valid_pixels(dice, PNG, 1));
        let (first, second) = (Expr::from(row_image(&a, PNG)), row_image(&b, PNG));
        // The larger operand goes first inside.
        let first = if dice.one_in(2) { first.darken(1.0) } else { first };
        let mut pixel = [0u8; 4];
        ImageMut::new(&mut pixel, 1, 1, PNG).unwrap().render(&first.arithmetic(second, k)).unwrap();
        let exact = operators::arithmetic(
            k.map(f64::from),
            storage::decode(PNG, &a),
            storage::decode(PNG, &b),
        );
        assert!(storage::error(PNG, &pixel, exact) <= 0.6, "{k:?}: {pixel:?} is not {exact:?}");
    });
}

#[test]
fn layouts_of_panels_and_scanners() {
    let opaque = |name: &str| linear(name.parse().unwrap(), Alpha::Opaque);
    assert_eq!(
        on_pixel(opaque("gray8"), 100u8, |image| image
            .composite(Op::SrcOver, Layer::solid([0, 0, 0, 128]))),
        50
    );
    assert_eq!(convert::<_, [u8; 2]>(STRAIGHT, opaque("rgb565-be"), [255u8, 0, 0, 255]), [0xf8, 0]);
    assert_eq!(
        convert::<_, [u8; 4]>(opaque("argb2101010"), BGRA, 512u32 << 20 | 512 << 10 | 512),
        gray(128)
    );
}

#[test]
fn rows_that_run_bottom_up() {
    check(1000, |dice| {
        let (format, width, height) = (any_format(dice), 1 + dice.below(40), 1 + dice.below(9));
        let row = width * format.bytes_per_pixel();
        let layout = dice.pick(&MASKS);
        let op = dice.pick(Op::ALL);
        let [src, dst] = [(); 2].map(|()| any_pixels(dice, format.layout(), width * height));
        let (mask_row, size) = (mask_row_size(layout, width), (width as u32, height as u32));
        let mask = any_weights(dice, mask_row * height);
        let flips = [(); 3].map(|()| dice.one_in(2));
        let draw = |[flips_src, flips_mask, flips_dst]: [bool; 3]| {
            let stored = |bytes: &[u8], row, is_flipped| {
                if is_flipped {
                    bytes.rchunks(row).flatten().copied().collect()
                } else {
                    bytes.to_vec()
                }
            };
            let src = stored(&src, row, flips_src);
            let mask = stored(&mask, mask_row, flips_mask);
            let mut dst = stored(&dst, row, flips_dst);
            let image = Image::new(&src, size.0, size.1, format).unwrap();
            let mask = mask_view(layout, &mask, size.0, size.1);
            let layer = Layer::image(if flips_src { image.flipped() } else { image })
                .mask(if flips_mask { mask.flipped() } else { mask });
            let frame = ImageMut::new(&mut dst, size.0, size.1, format).unwrap();
            let mut frame = if flips_dst { frame.flipped() } else { frame };
            assert_eq!(frame.stride(), row);
            frame.composite(op, layer.at(0, -1)).unwrap();
            with_plain_nans(format.layout(), stored(&dst, row, flips_dst))
        };
        assert_eq!(draw(flips), draw([false; 3]));
    });
}

#[test]
fn a_dithered_fade_keeps_its_mean_in_each_tile() {
    const LEN: usize = 2048;
    let fade: Vec<_> = (0..16 * LEN).map(|i| gray((198 - i % LEN * 177 / LEN) as u8)).collect();
    for (transfer, renders) in
        [(Transfer::Linear, false), (Transfer::Srgb, false), (Transfer::Linear, true)]
    {
        let [src, format] = [Layout::Rgba8, Layout::Rgb565]
            .map(|layout| Format::new(layout, Alpha::Opaque, transfer));
        let mut panel = vec![0u16; 16 * LEN];
        let layer = Layer::image(Image::new(&fade, LEN as u32, 16, src).unwrap()).dither();
        let mut frame = ImageMut::new(&mut panel, LEN as u32, 16, format).unwrap();
        if renders { frame.render(&layer.into()) } else { frame.composite(Op::Src, layer) }
            .unwrap();
        for left in (0..LEN).step_by(16) {
            let error = |i: usize| f64::from(panel[i] >> 11) * 255.0 / 31.0 - f64::from(fade[i][0]);
            let mean = (0..256).map(|i| error(i / 16 * LEN + left + i % 16)).sum::<f64>() / 256.0;
            assert!(mean.abs() < 0.25, "{mean} off at {left} in {format}");
        }
    }
}

#[test]
fn dithering_leaves_what_fits() {
    check(1500, |dice| {
        let format = any_format(dice);
        let before = valid_pixels(dice, format, 256);
        let [plain, dithered] = [false, true].map(|dithers| {
            let (mut pixels, nothing) = (before.clone(), Layer::solid(Color::TRANSPARENT));
            ImageMut::new(&mut pixels, 16, 16, format)
                .unwrap()
                .composite(Op::SrcOver, if dithers { nothing.dither() } else { nothing })
                .unwrap();
            pixels
        });
        assert!(plain == dithered, "{format}");
    });
}
