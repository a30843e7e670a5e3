//! Draws what goes wrong when pixels are given the wrong format, beside the right result.
//!
//! ```text
//! cargo run --release --example formats [-- OUT.png]
//! ```

mod support;

use overblend::{Alpha, Color, Format, Image, Layer, Layout, Op, Transfer};
use support::{Picture, Result, Stencil, edge};

const SIDE: u32 = 176;

fn main() -> Result {
    let disc = |[r, g, b]: [u8; 3]| {
        Picture::paint(SIDE, SIDE, move |x, y| {
            [r, g, b, edge(58.0 - (x - 88.0).hypot(y - 88.0), 44.0)]
        })
    };
    let (red, mut premultiplied) = (disc([255, 0, 0]), disc([255, 255, 255]));
    let rgba = |alpha, transfer| Format::new(Layout::Rgba8, alpha, transfer);
    premultiplied
        .view_mut(Transfer::Linear)?
        .convert_in_place(rgba(Alpha::Premultiplied, Transfer::Linear))?;

    let (green, pale) = ([0, 255, 0, 255], [190, 215, 255, 255]);
    let panels = [
        ("Srgb: linear light", green, &red, rgba(Alpha::Straight, Transfer::Srgb)),
        ("Linear: as stored", green, &red, rgba(Alpha::Straight, Transfer::Linear)),
        ("premultiplied", pale, &premultiplied, rgba(Alpha::Premultiplied, Transfer::Linear)),
        ("taken for straight", pale, &premultiplied, rgba(Alpha::Straight, Transfer::Linear)),
    ];
    let mut picture = Picture::paint(4 * (SIDE + 8) + 8, SIDE + 34, |_, _| [24, 26, 32, 255]);
    for (left, (label, backdrop, source, format)) in (8..).step_by(SIDE as usize + 8).zip(panels) {
        let (mut canvas, letters) = (picture.view_mut(format.transfer())?, Stencil::text(label, 1));
        canvas.composite(Op::Src, Layer::rectangle(backdrop, SIDE, SIDE).at(left, 8))?;
        canvas.composite(
            Op::SrcOver,
            Layer::image(Image::new(&source.pixels, SIDE, SIDE, format)?).at(left, 8),
        )?;
        canvas.composite(
            Op::SrcOver,
            Layer::solid(Color::WHITE).mask(letters.mask()?).at(left, SIDE as i32 + 17),
        )?;
    }
    picture.save("formats.png")
}
