//! A prepared paint against the loop that a renderer would write for itself.

use crate::{
    cases::{BYTES, TINT},
    timing::{medians, time},
};
use overblend::{Blender, Op};
use std::hint::black_box;

/// Premultiplied over, with two channels in each product.
#[inline(always)]
fn plain_run(row: &mut [u32], color: u32, coverage: u8) {
    let scale = |pixel: u32, by: u32| {
        let pair = |pair: u32| {
            let product = (pair & 0x00ff_00ff) * by + 0x0080_0080;
            (product + (product >> 8 & 0x00ff_00ff)) >> 8 & 0x00ff_00ff
        };
        pair(pixel) | pair(pixel >> 8) << 8
    };
    let source = scale(color, coverage.into());
    row.iter_mut().for_each(|pixel| *pixel = source + scale(*pixel, 255 - (source >> 24)));
}

pub fn against_plain_loop(len: usize) -> (f64, String) {
    const RUNS: usize = 256;
    let (paint, color) =
        black_box((Blender::new(Op::SrcOver, BYTES, BYTES).paint(TINT), 0x9913_3a73));
    let runs: Vec<_> = (0..RUNS).map(|i| (21 * i..21 * i + len, (i % 254 + 1) as u8)).collect();
    let mut row = vec![0xff80_4020_u32; 21 * RUNS];
    let seconds = medians(2, 61, |i| {
        let runs = black_box(&runs).iter().cloned();
        time(|| match i {
            0 => runs.for_each(|(run, coverage)| {
                paint.run(&mut row[run], coverage).expect("pixels are whole")
            }),
            _ => runs.for_each(|(run, coverage)| plain_run(&mut row[run], color, coverage)),
        })
    });
    let [ours, plain] = [0, 1].map(|i| seconds[i] * 1e9 / RUNS as f64);
    (plain / ours, format!("{ours:.1} ns against {plain:.1} ns for each run"))
}
