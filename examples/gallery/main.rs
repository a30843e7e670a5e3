//! Draws a chart of every operator, effect and layout, each in linear light beside the naive way.
//!
//! ```text
//! cargo run --release --example gallery [-- OUT.png]
//! ```

#[path = "../support/mod.rs"]
mod support;
mod tiles;

use overblend::{Color, Layer, Op, Transfer};
use support::{Picture, Result, Stencil};
use tiles::{SIDE, Tile};

const COLUMNS: u32 = 7;
const MARGIN: u32 = 16;
/// A pair of tiles with its label.
const CELL: (u32, u32) = (2 * SIDE + 2 + MARGIN, SIDE + 26);
const HEADING: u32 = 30;
const TITLE: u32 = 40;

fn main() -> Result {
    let sections = tiles::sections();
    let section_height = |tiles: &[Tile]| HEADING + CELL.1 * (tiles.len() as u32).div_ceil(COLUMNS);
    let height = TITLE + sections.iter().map(|(_, tiles)| section_height(tiles)).sum::<u32>();
    let mut chart = Picture::paint(MARGIN + COLUMNS * CELL.0, height, |_, _| [24, 26, 32, 255]);

    write(
        &mut chart,
        "In each pair: gamma-correct on the left, naive (values as stored) on the right.",
        1,
        (MARGIN, MARGIN),
    )?;
    let mut top = TITLE;
    for (heading, tiles) in &sections {
        write(&mut chart, heading, 2, (MARGIN, top + 4))?;
        for (i, tile) in (0..).zip(tiles) {
            draw_pair(
                &mut chart,
                tile,
                (MARGIN + i % COLUMNS * CELL.0, top + HEADING + i / COLUMNS * CELL.1),
            )?;
        }
        top += section_height(tiles);
    }
    chart.save("gallery.png")
}

fn draw_pair(chart: &mut Picture, tile: &Tile, (left, top): (u32, u32)) -> Result {
    for (left, transfer) in [(left, Transfer::Srgb), (left + SIDE + 2, Transfer::Linear)] {
        let (board, result) = (Picture::checkerboard(SIDE, SIDE), tile.draw(transfer)?);
        let mut chart = chart.view_mut(transfer)?;
        for picture in [&board, &result] {
            chart.composite(
                Op::SrcOver,
                Layer::image(picture.view(transfer)?).at(left as i32, top as i32),
            )?;
        }
    }
    write(chart, &tile.label, 1, (left, top + SIDE + 5))
}

fn write(chart: &mut Picture, text: &str, scale: u32, (x, y): (u32, u32)) -> Result {
    let letters = Stencil::text(text, scale);
    let layer =
        Layer::solid(Color::rgba8(230, 232, 238, 255)).mask(letters.mask()?).at(x as i32, y as i32);
    Ok(chart.view_mut(Transfer::Srgb)?.composite(Op::SrcOver, layer)?)
}
