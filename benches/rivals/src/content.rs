//! Generated pixels and masks.

use crate::{
    cases::{CELL, Case, Content, Weights},
    support::{
        dice::Dice,
        pixels::{linear, mask_row_size},
    },
};
use overblend::{Alpha, Blender, Format, Layout, Op};

/// Stores straight RGBA bytes, which are in the transfer of `format`.
pub fn store(straight: &[u8], format: Format) -> Vec<u8> {
    let mut stored = vec![0; straight.len() / 4 * format.bytes_per_pixel()];
    let from = Format::new(Layout::Rgba8, Alpha::Straight, format.transfer());
    Blender::new(Op::Src, format, from).row(&mut stored, straight).expect("the lengths match");
    if matches!(
        format.layout(),
        Layout::Argb1555 | Layout::Argb4444 | Layout::Argb2101010 | Layout::Abgr2101010
    ) {
        // Alpha is rounded first, so that colour stays within it.
        let coarse = Format::new(format.layout(), Alpha::Straight, format.transfer());
        let mut rounded = stored.clone();
        Blender::new(Op::Src, coarse, from).row(&mut rounded, straight).expect("the lengths match");
        Blender::new(Op::Src, format, coarse)
            .row(&mut stored, &rounded)
            .expect("the lengths match");
    }
    stored
}

/// Any colour, at any alpha.
pub fn random(seed: u64, pixels: usize, format: Format) -> Vec<u8> {
    let mut dice = Dice::seeded(seed);
    store(&(0..4 * pixels).map(|_| dice.byte()).collect::<Vec<_>>(), format)
}

pub fn backdrop(case: &Case) -> Vec<u8> {
    let mut dice = Dice::seeded(2);
    let byte = |i| if i % 4 == 3 && case.has_opaque_backdrop { 255 } else { dice.byte() };
    store(&(0..4 * case.pixels()).map(byte).collect::<Vec<_>>(), case.dst)
}

pub fn source(case: &Case) -> Vec<u8> {
    match &case.content {
        Content::Solid(_) | Content::Random => random(1, case.pixels(), case.src),
        Content::Sprites => store(&sprites(case.width, case.height), case.src),
        Content::File(pixels) => store(pixels, case.src),
    }
}

/// Opaque discs of 40 to 120 pixels across, with soft edges, on a transparent sheet.
fn sprites(width: u32, height: u32) -> Vec<u8> {
    const TILE: u32 = 128;
    let mut dice = Dice::seeded(3);
    let radii: Vec<f32> = (0..97).map(|_| 20.0 + dice.below(41) as f32).collect();
    let pixel = |i: u32| {
        let (x, y) = (i % width, i / width);
        let radius = radii[(x / TILE + 13 * (y / TILE)) as usize % radii.len()];
        let distance = ((x % TILE) as f32 - 63.5).hypot((y % TILE) as f32 - 63.5);
        [dice.byte(), dice.byte(), dice.byte(), ((radius - distance) * 128.0) as u8]
    };
    (0..width * height).flat_map(pixel).collect()
}

pub fn mask(case: &Case) -> Vec<u8> {
    let mut dice = Dice::seeded(4);
    match case.weights {
        Weights::None => Vec::new(),
        Weights::Random(layout) => {
            (0..mask_row_size(layout, case.pixels())).map(|_| dice.byte()).collect()
        }
        Weights::Glyphs => {
            let shapes: Vec<u8> = (0..251).map(|_| dice.byte()).collect();
            let weight = |i: u32| {
                let (x, y) = (i % case.width, i / case.width);
                let shape = shapes[(x / CELL.0 + 31 * (y / CELL.1)) as usize % shapes.len()];
                glyph(shape, (x % CELL.0) as f32, (y % CELL.1) as f32)
            };
            (0..case.width * case.height).map(weight).collect()
        }
    }
}

/// An anti-aliased bowl, with stems and gaps that depend on `shape`. One in six is a space.
fn glyph(shape: u8, x: f32, y: f32) -> u8 {
    let bowl = ((x - 5.5).hypot(y - 8.5) - 3.4).abs();
    let stem = (x - f32::from(2 + shape % 8) - 0.3).abs().max((y - 7.0).abs() - 5.0);
    let distance = match shape % 6 {
        0 => return 0,
        1 => bowl,
        2 => stem,
        _ => bowl.min(stem),
    };
    ((1.5 - distance) * 255.0) as u8
}

/// The format in which a library that knows only RGBA sees `format`.
pub fn as_rgba(format: Format) -> Format {
    let layout = if format.bytes_per_pixel() == 4 { Layout::Rgba8 } else { format.layout() };
    // Pillow also ignores gamma.
    if format.alpha() == Alpha::Straight {
        linear(layout, format.alpha())
    } else {
        Format::new(layout, format.alpha(), format.transfer())
    }
}
