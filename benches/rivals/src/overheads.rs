//! Work that should cost next to nothing.

use crate::{
    cases::{BYTES, TINT},
    timing::{medians, time},
};
use overblend::{Blender, Color, Expr, Image, ImageMut, Layer, Mask, Op, Span};
use std::hint::black_box;

const CALLS: usize = 256;

/// How many times as fast the first is as the second. Each is called with every index.
fn per_call(mut first: impl FnMut(usize), mut second: impl FnMut(usize)) -> (f64, String) {
    let seconds = medians(2, 61, |i| match i {
        0 => time(|| (0..CALLS).for_each(&mut first)),
        _ => time(|| (0..CALLS).for_each(&mut second)),
    });
    let [first, second] = [0, 1].map(|i| seconds[i] * 1e9 / CALLS as f64);
    (second / first, format!("{first:.1} ns against {second:.1} ns"))
}

pub fn new_blender() -> (f64, String) {
    let format = BYTES.to_string().parse().expect("every release knows the name");
    per_call(
        |_| {
            _ = black_box(&Blender::new(black_box(Op::SrcOver), black_box(BYTES), black_box(BYTES)))
        },
        |_| {
            _ = black_box(&released::Blender::new(
                black_box(released::Op::SrcOver),
                black_box(format),
                black_box(format),
            ))
        },
    )
}

/// One pixel of an edge with a clip, against one without, by spans or else by a paint.
pub fn clipped_edge(by_spans: bool) -> (f64, String) {
    let blender = black_box(Blender::new(Op::SrcOver, BYTES, BYTES));
    let (paint, color) = black_box((blender.paint(TINT), Color::from(TINT)));
    let weights: [u8; CALLS] = black_box(std::array::from_fn(|i| (i % 254 + 1) as u8));
    let [mut first, mut second] = [[[0xff80_4020_u32; 8]; CALLS]; 2];
    let edge = |i: usize| Span::solid(color).constant_coverage(weights[i]);
    let clip = |i: usize| &weights[CALLS - 1 - i..][..1];
    let valid = "the lengths match";
    match by_spans {
        true => per_call(
            |i| {
                blender
                    .span(&mut first[i][..1], edge(i).clip(Mask::a8(clip(i), 1, 1).expect(valid)))
                    .expect(valid)
            },
            |i| blender.span(&mut second[i][..1], edge(i)).expect(valid),
        ),
        false => per_call(
            |i| {
                paint
                    .run_through(black_box(&mut first[i][..1]), weights[i], None, Some(clip(i)))
                    .expect(valid)
            },
            |i| paint.run(black_box(&mut second[i][..1]), weights[i]).expect(valid),
        ),
    }
}

/// Groups of small layers on a frame of 1920×1080, against the same on a frame that just holds
/// them.
pub fn nested_groups() -> (f64, String) {
    let art = vec![0x8040_2010_u32; 32 * 32];
    let sprite = Layer::image(Image::new(&art, 32, 32, BYTES).expect("the size is right"));
    let groups = [
        Expr::from(sprite).xor(sprite.at(16, 16)),
        Expr::from(sprite).over(sprite.at(16, 0)).dissolve(0.5),
        Expr::from(Color::WHITE).inside(sprite.at(0, 16)),
    ];
    let scene = groups.into_iter().fold(Expr::destination(), |below, group| group.over(below));
    let mut pixels = vec![0xff80_4020_u32; 1920 * 1080];
    let seconds = medians(2, 61, |i| {
        let (width, height) = [(1920, 1080), (48, 48)][i];
        let frame = ImageMut::with_stride(&mut pixels, width, height, 4 * 1920, BYTES);
        time(|| frame.and_then(|mut frame| frame.render(&scene)).expect("the scene is valid"))
    });
    (
        seconds[1] / seconds[0],
        format!("{:.1} µs against {:.1} µs", seconds[0] * 1e6, seconds[1] * 1e6),
    )
}
