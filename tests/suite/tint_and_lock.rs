//! What a tint and an alpha lock promise exactly. Their bounds are with the other accuracy tests.

use crate::{
    helpers::*,
    oracle::storage,
    support::{job::*, patch::Patch, pixels::*},
};
use overblend::*;

fn draw(
    op: Op,
    format: Format,
    src: [u8; 4],
    dst: [u8; 4],
    set: fn(Layer<'_>) -> Layer<'_>,
) -> [u8; 4] {
    let row = [src; WIDTH];
    let (image, color) = (set(row_image(&row, STRAIGHT).into()), set(Layer::solid(src)));
    let result = on_pixel(format, dst, |frame| frame.composite(op, image));
    assert_eq!(on_pixel(format, dst, |frame| frame.composite(op, color)), result);
    let expression = Expr::from(image).apply(op, Expr::destination());
    assert_eq!(on_pixel(format, dst, |frame| frame.render(&expression)), result);
    result
}

#[test]
fn known_values() {
    let (sprite, sky) = ([200, 100, 50, 255], [20, 200, 240, 255]);
    for format in [STRAIGHT, PREMULTIPLIED] {
        let tinted =
            draw(Op::SrcOver, format, sprite, sky, |layer| layer.tint([255, 128, 64, 204]));
        assert_eq!(tinted, [164, 80, 58, 255]);
    }
    let shade = |format, dst| {
        draw(Op::Multiply, format, [128, 128, 255, 255], dst, |layer| layer.keep_alpha())
    };
    assert_eq!(shade(STRAIGHT, [200, 40, 40, 128]), [100, 20, 40, 128]);
    assert_eq!(shade(PREMULTIPLIED, [100, 20, 20, 128]), [50, 10, 20, 128]);
    let add =
        |format, dst| draw(Op::Plus, format, [200, 20, 0, 255], dst, |layer| layer.keep_alpha());
    assert_eq!(add(STRAIGHT, [200, 40, 40, 128]), [255, 60, 40, 128]);
    assert_eq!(add(PREMULTIPLIED, [100, 20, 20, 128]), [128, 30, 20, 128]);
}

#[test]
fn a_tint_may_brighten_or_glow() {
    let (gray, dark) = ([100, 100, 100, 255], [10, 10, 10, 255]);
    let over = |set| draw(Op::SrcOver, PREMULTIPLIED, gray, dark, set);
    assert_eq!(over(|layer| layer.tint([2.0, 1.0, 0.5, 1.0])), [200, 100, 50, 255]);
    assert_eq!(
        over(|layer| layer.tint(Color::rgba8(255, 51, 0, 0).premultiplied())),
        [110, 30, 10, 255]
    );
    assert_eq!(
        over(|layer| layer.tint(Color::rgba8(102, 51, 0, 102).premultiplied())),
        [46, 26, 6, 255]
    );
}

#[test]
fn a_white_tint_is_an_opacity() {
    check(1500, |dice| {
        let (mut job, alpha) = (Job::any(dice), dice.pick(&[255, 255, 77]));
        job.source.recipe.opacity = f32::from(alpha) / 255.0;
        let expected = job.run(Backend::best());
        (job.source.recipe.opacity, job.source.recipe.tint) =
            (1.0, Some([255, 255, 255, alpha].into()));
        assert_eq!(job.run(Backend::best()), expected, "{job:?}");
    });
}

#[test]
fn a_lock_keeps_every_alpha() {
    check(4000, |dice| {
        let (op, format) = (dice.pick(&lockable()), any_format(dice));
        let recipe =
            Recipe::any(dice, format).with_options(dice, op).perhaps_tinted_or_locked(dice, op);
        let mut job = Job::new(dice, op, format, Recipe { keeps_alpha: true, ..recipe }, 37);
        job.dst = storage::valid_pixels(dice, format, 37);
        let alphas = |row: &[u8]| -> Vec<f64> {
            row.chunks(format.bytes_per_pixel())
                .map(|pixel| storage::decode(format, pixel)[3])
                .collect()
        };
        assert_eq!(alphas(&job.run(Backend::best())), alphas(&job.dst), "{job:?}");
    });
}

#[test]
fn full_weights_change_nothing_and_no_coverage_keeps_every_byte() {
    check(3000, |dice| {
        let (op, format) =
            (dice.pick(&[Op::SrcOver, Op::Plus, Op::Screen, Op::Hue]), any_format(dice));
        let recipe = Recipe::plain(Recipe::any(dice, format).content).tinted_or_locked(dice, op);
        let mut job = Job::new(dice, op, format, recipe, 37);
        let (unweighed, layout) =
            (job.run(Backend::best()), dice.pick(&[MaskLayout::A8, MaskLayout::Rgb8]));
        let weights = |code| vec![code; mask_row_size(layout, 37)];
        (job.source.recipe.coverage, job.source.coverage) = (Some(layout), weights(0));
        assert_eq!(
            job.run(Backend::best()),
            with_plain_nans(format.layout(), job.dst.clone()),
            "{job:?}"
        );
        job.source.coverage = weights(255);
        assert_eq!(job.run(Backend::best()), unweighed, "{job:?}");
        (job.source.recipe.mask, job.source.mask) = (Some(layout), weights(255));
        assert_eq!(job.run(Backend::best()), unweighed, "{job:?}");
    });
}

#[test]
fn an_expression_agrees_with_composite() {
    check(1500, |dice| {
        let ops = [any_op(dice), dice.pick(&lockable())];
        let op = dice.pick(&ops);
        let recipe = Recipe::weighted(dice, FLOATS).tinted_or_locked(dice, op);
        let content = Content::Pixels(dice.pick(&[STRAIGHT, PREMULTIPLIED]));
        let mut patch = Patch::new(dice, op, FLOATS, Recipe { content, ..recipe }, (21, 1));
        patch.dst = storage::valid_pixels(dice, FLOATS, 21);
        let (layer, mut rendered) =
            (patch.source.layer().at(-(patch.overhang as i32), 0), patch.dst.clone());
        let expression = Expr::from(layer).apply(op, Expr::destination());
        ImageMut::new(&mut rendered, 21, 1, FLOATS).unwrap().render(&expression).unwrap();
        for (got, expected) in rendered.chunks(16).zip(patch.expected().chunks(16)) {
            let error = storage::error(FLOATS, got, storage::decode(FLOATS, expected));
            // Dividing by a denormal gives infinity.
            assert!(error < 1e-5 || got == expected, "{error}: {op} {:?}", patch.source.recipe);
        }
    });
}

#[test]
fn what_has_no_meaning_is_refused() {
    let mut pixel = [7u8; 4];
    let mut frame = ImageMut::new(&mut pixel, 1, 1, STRAIGHT).unwrap();
    let locked = Layer::solid(Color::WHITE).keep_alpha();
    for &op in Op::ALL.iter().filter(|op| !lockable().contains(op)) {
        let error = frame.composite(op, locked).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidCombination);
        assert_eq!(
            error.to_string(),
            format!("keep_alpha needs over, plus or a blend mode, not {op}")
        );
        assert_eq!(frame.render(&Expr::from(locked).apply(op, Expr::destination())), Err(error));
    }
    let error =
        frame.composite(Op::Src, Layer::solid(Color::WHITE).tint([f32::NAN; 4])).unwrap_err();
    assert_eq!(error.to_string(), "a channel of the tint is NaN, but must be finite");
    assert_eq!(pixel, [7; 4]);
}
