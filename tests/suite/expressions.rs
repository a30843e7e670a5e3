//! Whole expressions.

use crate::{
    helpers::*,
    oracle::{
        self,
        operators::PORTER_DUFF,
        storage::{self, valid_pixels},
    },
    support::{dice::Dice, job::*, pixels::*, tree::*},
};
use overblend::*;
use std::cell::Cell;

fn assert_trees_within(what: &str, bound: f64, ops: &[Op], formats: &[Format]) {
    let worst = Cell::new(0f64);
    check(600, |dice| {
        let format = dice.pick(formats);
        let source = |dice: &mut Dice, width, height| {
            let mut recipe = Recipe::weighted(dice, format);
            if dice.one_in(2) {
                recipe = Recipe::plain(recipe.content);
            }
            let mut source = Source::new(dice, recipe, width, height);
            if let Content::Pixels(format) = recipe.content {
                source.pixels = valid_pixels(dice, format, width * height);
            }
            source
        };
        let (width, height) = dice.pick(&[(40, 2), (40, 2), (270, 1), (9, 33)]);
        let most_leaves = dice.pick(&[3, 8, 30]);
        let leaves = 1 + dice.below(most_leaves);
        let grammar = Grammar {
            op: &|dice| dice.pick(ops),
            source: &source,
            largest_factor: 1.0,
            has_options: false,
        };
        let tree = Tree::grow(dice, &grammar, leaves, (width, height));
        let scene =
            Scene { format, width, height, dst: valid_pixels(dice, format, width * height), tree };
        let size = format.bytes_per_pixel();
        for (i, (got, dst)) in
            scene.render(Backend::best()).chunks(size).zip(scene.dst.chunks(size)).enumerate()
        {
            let at = ((i % width) as i64, (i / width) as i64);
            let exact = oracle::evaluate(&scene.tree, format, storage::decode(format, dst), at);
            let error = storage::error(format, got, exact);
            worst.set(worst.get().max(error));
            assert!(error <= bound, "{error} off at {at:?}: {got:?} of {format} is not {exact:?}");
        }
    });
    println!("worst error of {what}: {:.7}", worst.get());
}

#[test]
fn porter_duff_trees_are_within_six_tenths() {
    let formats = [
        PNG,
        STRAIGHT,
        PREMULTIPLIED,
        srgb(Layout::Bgra8, Alpha::Premultiplied),
        srgb(Layout::Rgb8, Alpha::Opaque),
    ];
    let ops = [PORTER_DUFF, &[Op::SrcOver, Op::DstOver].repeat(6)].concat();
    assert_trees_within("8-bit Porter-Duff trees", 0.6, &ops, &formats);
}

#[test]
fn trees_of_arithmetic_match_the_oracle() {
    assert_trees_within(
        "f32 trees",
        1e-5,
        &[Op::SrcOver, Op::Subtract, Op::Modulate, Op::Xor],
        &[FLOATS],
    );
}

#[test]
fn back_ends_and_cuts_agree() {
    check(700, |dice| {
        let cut = dice.below(600);
        Scene::any(dice).assert_back_ends_and_cuts_agree(cut);
    });
}

#[test]
fn one_operator_gives_what_an_unbounded_composite_does() {
    check(3000, |dice| {
        let op = dice.pick(Op::ALL);
        let recipe = Recipe::any(dice, FLOATS);
        let (source, x) = (Source::new(dice, recipe, 30, 1), dice.below(60) as i32 - 20);
        // Outside the layer, composite leaves even an invalid alpha alone.
        let mut rendered: Vec<f32> =
            valid_pixels(dice, FLOATS, 50).chunks(4).map(bytemuck::pod_read_unaligned).collect();
        let mut composited = rendered.clone();
        let layer = source.layer().at(x, 0);
        ImageMut::new(&mut rendered, 50, 1, FLOATS)
            .unwrap()
            .render(&Expr::from(layer).apply(op, Expr::destination()))
            .unwrap();
        ImageMut::new(&mut composited, 50, 1, FLOATS)
            .unwrap()
            .composite(op, layer.unbounded())
            .unwrap();
        // A conversion is rounded more finely than a blend.
        let tolerance = if op == Op::Src { 1e-4 } else { 0.0 };
        for (a, b) in rendered.into_iter().zip(composited) {
            assert!(
                a == b || (a - b).abs() <= tolerance * a.abs().max(1.0) || a.is_nan() && b.is_nan(),
                "{op}: {a} is not {b}"
            );
        }
    });
}

#[test]
fn named_methods_are_their_operators() {
    let (a, b) = (Color::rgba8(200, 30, 90, 100), Color::rgba8(10, 220, 50, 180));
    let render = |expr: Expr<'_>| on_pixel(FLOATS, [0f32; 4], |image| image.render(&expr));
    let methods = [Expr::over, Expr::inside, Expr::outside, Expr::atop, Expr::xor, Expr::plus];
    for (method, op) in methods.into_iter().zip([
        Op::SrcOver,
        Op::SrcIn,
        Op::SrcOut,
        Op::SrcAtop,
        Op::Xor,
        Op::Plus,
    ]) {
        assert_eq!(render(method(a.into(), b)), render(Expr::from(a).apply(op, b)));
    }
    assert_eq!(
        render(Expr::from(Color::WHITE).cross_dissolve(Color::BLACK, 0.25)),
        [0.75, 0.75, 0.75, 1.0]
    );
}

#[test]
fn untouched_float_pixels_keep_their_bits() {
    let (format, pixel) = (srgb(Layout::RgbaF32, Alpha::Straight), [0.123f32, 0.456, 0.789, 0.3]);
    let expr = Expr::from(Layer::rectangle(Color::WHITE, 1, 1).at(-5, 0)).over(Expr::destination());
    assert_eq!(on_pixel(format, pixel, |image| image.render(&expr)), pixel);
    assert_eq!(on_pixel(format, pixel, |image| image.dissolve(1.0)), pixel);
}

/// Builds, clones, renders and drops the largest expressions on a small stack.
#[test]
fn the_limit_is_reached_in_every_shape_without_deep_recursion() {
    let test = || {
        const SIDE: usize = 256;
        let matte = linear(Layout::A8, Alpha::Premultiplied);
        let dot = |i: usize| {
            Expr::from(
                Layer::rectangle([0, 0, 0, 3], 1, 1)
                    .at((i % SIDE) as i32, (i / SIDE % SIDE) as i32),
            )
        };
        let layers = Expr::MAX_NODES / 2;
        let bottom_up = (1..layers).fold(dot(0), |below, i| dot(i).plus(below));
        let top_down = (1..layers).fold(dot(0), |above, i| above.plus(dot(i)));
        let mut balanced: Vec<_> = (0..layers).map(dot).collect();
        while balanced.len() > 1 {
            let second_half = balanced.split_off(balanced.len() / 2);
            balanced = balanced.into_iter().zip(second_half).map(|(a, b)| a.plus(b)).collect();
        }
        for expr in [bottom_up, top_down, balanced.remove(0)] {
            let mut pixels = vec![0u8; SIDE * SIDE];
            let mut image = ImageMut::new(&mut pixels, SIDE as u32, SIDE as u32, matte).unwrap();
            let at_limit = expr.clone().darken(1.0);
            image.render(&at_limit).unwrap();
            assert_eq!(
                image.render(&at_limit.darken(1.0)).unwrap_err().kind(),
                ErrorKind::ExpressionTooLarge
            );
            assert!(pixels.iter().all(|&alpha| alpha == 6));
        }
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn plus_through_coverage_saturates_as_in_composite() {
    let weights = [128; WIDTH];
    let white = Layer::solid(Color::WHITE).coverage(Mask::a8(&weights, WIDTH as u32, 1).unwrap());
    let expr = Expr::from(white).plus(Expr::destination());
    assert_eq!(on_pixel(PREMULTIPLIED, [200u8; 4], |image| image.render(&expr)), [228; 4]);
    assert_eq!(
        on_pixel(PREMULTIPLIED, [200u8; 4], |image| image.composite(Op::Plus, white)),
        [228; 4]
    );
}

#[test]
fn one_layer_on_integers_agrees_with_composite() {
    check(20_000, |dice| {
        // Straight colour at a faint alpha magnifies the rounding of either, and so do the poles.
        let (op, layout) =
            (dice.pick(&Op::ALL[..=Op::Lighten as usize]), dice.pick(&narrow_layouts()));
        let format = Format::new(
            layout,
            dice.pick(&[Alpha::Premultiplied, Alpha::Opaque]),
            dice.pick(&transfers()[..2]),
        );
        let (recipe, len) = (Recipe::weighted(dice, format), 40);
        let recipe = Recipe { keeps_alpha: lockable().contains(&op) && dice.one_in(4), ..recipe };
        // Arbitrary bytes have colour above alpha.
        let may_glow = dice.one_in(2);
        let pixels = |dice: &mut Dice, format: Format, len| match format.layout() {
            layout if may_glow && float_size(layout) == 0 => any_pixels(dice, layout, len),
            _ => valid_pixels(dice, format, len),
        };
        let (mut source, clip) = (Source::new(dice, recipe, len - 9, 1), any_weights(dice, len));
        if let Content::Pixels(format) = recipe.content {
            source.pixels = pixels(dice, format, len - 9);
        }
        let (layer, before) = (source.layer().at(4, 0), pixels(dice, format, len));
        let layer = dice.pick(&[layer, layer.clip(Mask::a8(&clip, len as u32 - 2, 1).unwrap())]);
        let [mut rendered, mut composited] = [before.clone(), before];
        ImageMut::new(&mut rendered, len as u32, 1, format)
            .unwrap()
            .render(&Expr::from(layer).apply(op, Expr::destination()))
            .unwrap();
        ImageMut::new(&mut composited, len as u32, 1, format)
            .unwrap()
            .composite(op, layer.unbounded())
            .unwrap();
        let size = format.bytes_per_pixel();
        for (a, b) in rendered.chunks(size).zip(composited.chunks(size)) {
            let (a, b) = (storage::read(layout, a), storage::read(layout, b));
            assert!(
                (0..4).all(|i| (a[i] - b[i]).abs() <= 2.0),
                "{op} on {format}: {a:?} is not {b:?} for {layer:?}"
            );
        }
    });
}

#[test]
fn light_above_alpha_saturates_before_coverage_under_all_but_over() {
    let weights = [128; WIDTH];
    let coverage = Mask::a8(&weights, WIDTH as u32, 1).unwrap();
    let (glow, gray) = ([[255u8, 255, 255, 0]; WIDTH], [200u8, 200, 200, 255]);
    for (format, half_way) in
        [(PREMULTIPLIED, 228), (srgb(Layout::Rgba8, Alpha::Premultiplied), 230)]
    {
        let color = Layer::solid(Color::from(glow[0]).premultiplied());
        for layer in [Layer::image(row_image(&glow, format)), color] {
            let layer = layer.coverage(coverage);
            for (op, code) in
                [(Op::SrcAtop, half_way), (Op::Multiply, half_way), (Op::SrcOver, 255)]
            {
                let (expr, expected) =
                    (Expr::from(layer).apply(op, Expr::destination()), [code, code, code, 255]);
                assert_eq!(on_pixel(format, gray, |image| image.composite(op, layer)), expected);
                assert_eq!(on_pixel(format, gray, |image| image.render(&expr)), expected);
            }
        }
    }
}

#[test]
fn a_locked_plus_stops_at_white_wherever_it_is() {
    let white = Layer::solid(Color::WHITE).keep_alpha();
    let layers = [(Op::Plus, white), (Op::SrcOver, Layer::solid(Color::TRANSPARENT))];
    let expr = Expr::destination().stack(layers);
    assert_eq!(on_pixel(PREMULTIPLIED, [100u8; 4], |image| image.render(&expr)), [100; 4]);
    let (before, after) = ([1.0, 0.25, 3.0, 1.0], [1f32, 1.0, 3.0, 1.0]);
    for alpha in [Alpha::Premultiplied, Alpha::Straight, Alpha::Opaque] {
        let format = linear(Layout::RgbaF32, alpha);
        assert_eq!(on_pixel(format, before, |image| image.composite(Op::Plus, white)), after);
        assert_eq!(on_pixel(format, before, |image| image.render(&expr)), after);
    }
    let gray = linear(Layout::GrayF32, Alpha::Opaque);
    assert_eq!(on_pixel(gray, 0.5f32, |image| image.composite(Op::Plus, white)), 1.0);
}
