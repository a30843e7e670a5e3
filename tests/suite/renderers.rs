//! What a scan converter or a tiled renderer asks for: paints, clips and tiles.

use crate::{
    helpers::*,
    oracle::storage::{self, valid_pixels},
    support::{dice::Dice, job::*, pixels::*},
};
use overblend::*;

fn any_ink(dice: &mut Dice) -> Color {
    let color = any_color(dice);
    if dice.one_in(3) { color.premultiplied() } else { color }
}

#[test]
fn a_paint_gives_short_runs_the_bytes_of_a_long_row() {
    const LEN: usize = 150;
    check(4000, |dice| {
        let (any, format) = (any_op(dice), any_format(dice));
        let op = dice.pick(&[any, any, Op::SrcOver, Op::Clear, Op::DstOut]);
        let (ink, size) = (any_ink(dice), format.bytes_per_pixel());
        let mut before = any_pixels(dice, format.layout(), LEN);
        let mut coverage = any_weights(dice, LEN);
        if dice.one_in(3) {
            before.chunks_mut(size).for_each(|pixel| set_alpha(format.layout(), pixel, true));
        }
        let (run, is_even) = (dice.pick(&[1, 2, 3, 4, 7, 16, 70]), dice.one_in(2));
        if is_even {
            coverage.chunks_mut(run).for_each(|run| run.fill(run[0]));
        }
        let (blender, mut expected) = (Blender::new(op, format, format), before.clone());
        let span = Span::solid(ink).coverage(Mask::a8(&coverage, LEN as u32, 1).unwrap());
        blender.with_backend(Backend::SCALAR).span(&mut expected, span).unwrap();
        for backend in Backend::available() {
            let (paint, mut row) = (blender.with_backend(backend).paint(ink), before.clone());
            for (pixels, coverage) in row.chunks_mut(run * size).zip(coverage.chunks(run)) {
                if is_even {
                    paint.run(pixels, coverage[0])
                } else {
                    paint.covered(pixels, coverage)
                }
                .unwrap();
            }
            let [row, expected] =
                [row, expected.clone()].map(|row| with_plain_nans(format.layout(), row));
            assert_same_pixels(format, &row, &expected, || {
                format!("{backend}: {ink:?} {op} {format}, runs of {run}, even: {is_even}")
            });
        }
    });
}

#[test]
fn a_paint_through_a_mask_and_a_clip_gives_the_bytes_of_a_span() {
    check(8000, |dice| {
        let (any, other) = (any_op(dice), any_format(dice));
        let (op, format) = (
            dice.pick(&[any, Op::SrcOver, Op::Clear, Op::DstOut]),
            dice.pick(&[&renderer_formats()[..], &[other]].concat()),
        );
        let (ink, len, level) = (any_ink(dice), dice.pick(&[1, 3, 4, 9, 64, 65]), dice.byte());
        let before = any_pixels(dice, format.layout(), len);
        let [mask, coverage, clip] =
            [(); 3].map(|()| dice.one_in(2).then(|| any_weights(dice, len)));
        let [mask, coverage, clip] = [&mask, &coverage, &clip].map(Option::as_deref);
        let view = |weights| Mask::a8(weights, len as u32, 1).unwrap();
        let span = clip
            .map(view)
            .into_iter()
            .fold(mask.map(view).into_iter().fold(Span::solid(ink), Span::mask), Span::clip);
        let span = coverage
            .map_or(span.constant_coverage(level), |coverage| span.coverage(view(coverage)));
        let (blender, mut expected) = (Blender::new(op, format, format), before.clone());
        blender.with_backend(Backend::SCALAR).span(&mut expected, span).unwrap();
        for backend in Backend::available() {
            let (paint, mut row) = (blender.with_backend(backend).paint(ink), before.clone());
            match coverage {
                Some(coverage) => paint.covered_through(&mut row, coverage, mask, clip),
                None => paint.run_through(&mut row, level, mask, clip),
            }
            .unwrap();
            let [row, expected] =
                [row, expected.clone()].map(|row| with_plain_nans(format.layout(), row));
            assert_same_pixels(format, &row, &expected, || {
                format!("{backend}: {op} on {format} of {span:?}")
            });
        }
    });
}

#[test]
fn a_paint_refuses_bad_rows_and_colours() {
    let (blender, mut row) = (Blender::new(Op::SrcOver, PREMULTIPLIED, PREMULTIPLIED), [7u8; 8]);
    let paint = blender.paint(Color::WHITE);
    assert_eq!(paint.run(&mut row[..7], 9).unwrap_err().kind(), ErrorKind::SizeMismatch);
    assert_eq!(paint.covered(&mut row, &[9; 3]).unwrap_err().kind(), ErrorKind::SizeMismatch);
    for level in [0, 9, 255] {
        let error = paint.run_through(&mut row, level, None, Some(&[9; 3])).unwrap_err();
        assert_eq!(error.to_string(), "the clip has 3 pixels, but the destination has 2");
    }
    assert!(paint.covered_through(&mut row, &[9; 2], Some(&[9]), None).is_err());
    assert_eq!(
        blender.paint([f32::NAN; 4]).run(&mut row, 9).unwrap_err().kind(),
        ErrorKind::InvalidNumber
    );
    assert_eq!(row, [7; 8]);
}

#[test]
fn a_premultiplied_colour_draws_like_such_a_pixel() {
    check(1000, |dice| {
        let (op, format) = (any_op(dice), any_format(dice));
        let alpha = if format.alpha() == Alpha::Premultiplied {
            Alpha::Premultiplied
        } else {
            Alpha::PremultipliedEncoded
        };
        let src = Format::new(Layout::Rgba8, alpha, format.transfer());
        let before = valid_pixels(dice, format, 1);
        let pixel: [u8; 4] = valid_pixels(dice, src, 1).try_into().unwrap();
        let blender = Blender::new(op, format, src);
        let mut by_color = before.clone();
        let mut by_pixel = before;
        blender.solid(&mut by_color, Color::from(pixel).premultiplied()).unwrap();
        blender.row(&mut by_pixel, &pixel).unwrap();
        let [a, b] = [by_color, by_pixel].map(|bytes| storage::read(format.layout(), &bytes));
        let codes = storage::full_codes(format.layout()).map(|full| full.min(255.0));
        assert!(
            (0..4).all(|i| (a[i] - b[i]).abs() * codes[i] < 1.001),
            "{pixel:?} {op} {format}: {a:?}, {b:?}"
        );
    });
}

#[test]
fn constant_coverage_on_an_image_span() {
    for (op, expected) in [(Op::SrcOver, [20, 0, 230, 255]), (Op::Src, [20, 0, 204, 230])] {
        let mut row = [[0u8, 0, 255, 255]; 3];
        let blender = Blender::new(op, PREMULTIPLIED, PREMULTIPLIED);
        let span = Span::pixels(&[[100u8, 0, 0, 128]; 3]);
        blender.span(&mut row, span.constant_coverage(0)).unwrap();
        blender.span(&mut row, span.constant_coverage(51)).unwrap();
        assert!(
            row.iter().flatten().zip(expected.iter().cycle()).all(|(a, b)| a.abs_diff(*b) <= 1),
            "{row:?}"
        );
    }
}

/// A layer somewhere on a canvas, with a clip of another size.
struct Clipped {
    op: Op,
    format: Format,
    canvas: Vec<u8>,
    source: Source,
    at: (i32, i32),
    clip: Vec<u8>,
    clip_size: (u32, u32),
}

const SIDE: u32 = 80;

impl Clipped {
    fn any(dice: &mut Dice) -> Self {
        let (op, format) = (any_op(dice), any_format(dice));
        let recipe = Recipe { coverage: None, ..Recipe::weighted(dice, format) };
        let width = 1 + dice.below(90);
        let height = 1 + dice.below(4);
        let clip_size = (dice.below(100) as u32, dice.below(7) as u32);
        let source = Source::new(dice, recipe, width, height);
        let at = (dice.below(30) as i32 - 10, dice.below(5) as i32 - 1);
        let clip = any_weights(dice, (clip_size.0 * clip_size.1) as usize);
        Self {
            op,
            format,
            canvas: valid_pixels(dice, format, 5 * SIDE as usize),
            source,
            at,
            clip,
            clip_size,
        }
    }

    fn draw(
        &self,
        backend: Backend,
        draw: impl FnOnce(&mut ImageMut<'_>, Layer<'_>, Mask<'_>) -> Result<(), Error>,
    ) -> Vec<u8> {
        let mut canvas = self.canvas.clone();
        let mut frame =
            ImageMut::new(&mut canvas, SIDE, 5, self.format).unwrap().with_backend(backend);
        let clip = Mask::a8(&self.clip, self.clip_size.0, self.clip_size.1).unwrap();
        draw(&mut frame, self.source.layer().at(self.at.0, self.at.1), clip).unwrap();
        with_plain_nans(self.format.layout(), canvas)
    }

    /// The part of the clip that lies under the layer.
    fn as_coverage(&self) -> Vec<u8> {
        let weight =
            |x: i32, y: i32| match (u32::try_from(x + self.at.0), u32::try_from(y + self.at.1)) {
                (Ok(x), Ok(y)) if x < self.clip_size.0 && y < self.clip_size.1 => {
                    self.clip[(y * self.clip_size.0 + x) as usize]
                }
                _ => 0,
            };
        (0..self.source.height as i32)
            .flat_map(|y| (0..self.source.width as i32).map(move |x| weight(x, y)))
            .collect()
    }
}

#[test]
fn a_clip_is_coverage_that_lies_on_the_destination() {
    check(3000, |dice| {
        let case = Clipped::any(dice);
        let coverage = case.as_coverage();
        let coverage = Mask::a8(&coverage, case.source.width, case.source.height).unwrap();
        let expected = case.draw(Backend::SCALAR, |frame, layer, _| {
            frame.composite(case.op, layer.coverage(coverage))
        });
        for backend in Backend::available() {
            let got =
                case.draw(backend, |frame, layer, clip| frame.composite(case.op, layer.clip(clip)));
            assert_same_pixels(case.format, &got, &expected, || {
                format!("{backend}: {} on {} with {:?}", case.op, case.format, case.source.recipe)
            });
        }
    });
}

#[test]
fn a_clip_holds_an_unbounded_layer_and_an_expression() {
    let (clip, red) = (Mask::a8(&[255, 51, 255, 0], 4, 1).unwrap(), [255u8, 0, 0, 255]);
    let layer = Layer::rectangle(red, 1, 1).at(2, 0).clip(clip);
    let expected = [[0; 4], [204; 4], red, [255; 4], [255; 4]];
    let mut rows = [[[255u8; 4]; 5]; 2];
    let [mut drawn, mut rendered] =
        rows.each_mut().map(|row| ImageMut::new(row, 5, 1, PREMULTIPLIED).unwrap());
    drawn.composite(Op::Src, layer.unbounded()).unwrap();
    rendered.render(&Expr::from(layer).apply(Op::Src, Expr::destination())).unwrap();
    assert_eq!(rows, [expected; 2]);
}

#[test]
fn tiles_on_threads_draw_what_one_call_does() {
    let mut dice = Dice::seeded(8);
    let before = any_pixels(&mut dice, Layout::Rgba8, 600 * 400);
    let clip = any_weights(&mut dice, 500 * 390);
    let clip = Mask::a8(&clip, 500, 390).unwrap();
    let layer = Layer::rectangle([9, 200, 90, 140], 500, 390).screen_door();
    let draw = |draw: &dyn Fn(&mut ImageMut<'_>)| {
        let mut pixels = before.clone();
        draw(&mut ImageMut::new(&mut pixels, 600, 400, PNG).unwrap());
        pixels
    };
    let in_tiles = draw(&|frame| {
        let tiles = frame.tiles(250, 170).unwrap();
        std::thread::scope(|scope| {
            for ((x, y), mut tile) in tiles {
                scope.spawn(move || {
                    tile.composite(Op::Xor, layer.at(33 - x as i32, 5 - y as i32)).unwrap()
                });
            }
        });
    });
    assert!(in_tiles == draw(&|frame| frame.composite(Op::Xor, layer.at(33, 5)).unwrap()));
    let clipped = layer.at(33, 5).clip(clip);
    assert!(
        draw(&|frame| frame.par_composite(Op::Xor, clipped).unwrap())
            == draw(&|frame| frame.composite(Op::Xor, clipped).unwrap())
    );
    draw(&|frame| {
        assert!(
            frame.tiles(0, 1).is_err() && frame.tiles(1, 0).is_err() && frame.row_mut(400).is_err()
        )
    });
}

#[test]
fn sparse_scenes_render_like_dense_ones() {
    check(200, |dice| {
        let format = any_format(dice);
        let before = any_pixels(dice, format.layout(), 120 * 90);
        let sprite = |dice: &mut Dice| {
            let recipe = if dice.one_in(2) {
                Recipe::plain(Content::Pixels(format))
            } else {
                Recipe::weighted(dice, format)
            };
            let op = dice.pick(&[Op::SrcOver, Op::SrcOver, Op::Xor, Op::Multiply]);
            let [width, height] = [(); 2].map(|()| 1 + dice.below(30));
            (
                op,
                Source::new(dice, recipe, width, height),
                [(); 2].map(|()| dice.below(120) as i32 - 15),
            )
        };
        let sprites: Vec<_> = (0..dice.below(12)).map(|_| sprite(dice)).collect();
        let render = |below: Expr<'_>| {
            let mut pixels = before.clone();
            let layers =
                sprites.iter().map(|(op, source, [x, y])| (*op, source.layer().at(*x, *y)));
            ImageMut::new(&mut pixels, 120, 90, format)
                .unwrap()
                .render(&below.stack(layers))
                .unwrap();
            with_plain_nans(format.layout(), pixels)
        };
        // A unary operator reaches every pixel.
        let dense = render(Expr::destination().dissolve(1.0));
        assert_same_pixels(format, &render(Expr::destination()), &dense, || format.to_string());
    });
}
