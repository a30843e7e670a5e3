//! Short forms for the tests.

use crate::support::{
    dice::Dice,
    pixels::{linear, srgb},
};
use bytemuck::Pod;
use overblend::*;
use proptest::{
    prelude::any,
    test_runner::{Config, RngSeed, TestRunner},
};
use std::fmt::Debug;

pub const STRAIGHT: Format = linear(Layout::Rgba8, Alpha::Straight);
pub const PREMULTIPLIED: Format = linear(Layout::Rgba8, Alpha::Premultiplied);
pub const PNG: Format = srgb(Layout::Rgba8, Alpha::Straight);
pub const FLOATS: Format = linear(Layout::RgbaF32, Alpha::Premultiplied);

/// Checks a property on seeded cases. `PROPTEST_RNG_SEED` picks other ones, and `PROPTEST_CASES`
/// their number.
pub fn check(cases: u32, property: impl Fn(&mut Dice)) {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    let mut config =
        Config { cases, failure_persistence: None, max_shrink_iters: 200, ..Config::default() };
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1984);
    }
    let outcome = TestRunner::new(config).run(&any::<([u8; 24], u64)>(), |(script, seed)| {
        property(&mut Dice::new(&script, seed));
        Ok(())
    });
    outcome.unwrap();
}

/// The pixel that `draw` makes of `dst`, which must be the same on every back end, and all along
/// a row that takes both whole and partial vectors.
pub fn on_pixel<P: Pod + PartialEq + Debug>(
    format: Format,
    dst: P,
    draw: impl Fn(&mut ImageMut<'_>) -> Result<(), Error>,
) -> P {
    let results = Backend::available().flat_map(|backend| {
        let mut row = [dst; WIDTH];
        draw(&mut ImageMut::new(&mut row, WIDTH as u32, 1, format).unwrap().with_backend(backend))
            .unwrap();
        row
    });
    let results: Vec<P> = results.collect();
    assert!(results.iter().all(|pixel| *pixel == results[0]), "{results:?}");
    results[0]
}

/// The width of the row in [`on_pixel`].
pub const WIDTH: usize = 19;

pub fn row_image<P: Pod>(row: &[P], format: Format) -> Image<'_> {
    Image::new(row, (size_of_val(row) / format.bytes_per_pixel()) as u32, 1, format).unwrap()
}

pub fn blend<P: Pod + PartialEq + Debug>(op: Op, format: Format, src: P, dst: P) -> P {
    on_pixel(format, dst, |image| image.composite(op, row_image(&[src; WIDTH], format).into()))
}

pub fn convert<S: Pod, D: Pod + PartialEq + Debug>(from: Format, to: Format, src: S) -> D {
    on_pixel(to, D::zeroed(), |image| image.convert_from(row_image(&[src; WIDTH], from)))
}

/// `op` on whole rows of one format.
pub fn blend_rows<P: Pod>(
    backend: Backend,
    op: Op,
    format: Format,
    src: &[P],
    dst: &[P],
) -> Vec<P> {
    let mut result = dst.to_vec();
    Blender::new(op, format, format).with_backend(backend).row(&mut result, src).unwrap();
    result
}

pub fn convert_row(backend: Backend, from: Format, to: Format, src: &[u8]) -> Vec<u8> {
    let mut dst = vec![0; src.len() / from.bytes_per_pixel() * to.bytes_per_pixel()];
    Blender::new(Op::Src, to, from).with_backend(backend).row(&mut dst, src).unwrap();
    dst
}
