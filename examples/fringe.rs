//! Shows why chroma is weighed by alpha. The source is a white disc whose transparent pixels are
//! green. On the left it is converted first and blended afterwards, and on the right it is drawn.
//!
//! ```text
//! cargo run --example fringe [-- OUT.png]
//! ```

mod support;

use overblend::{Color, Layer, Op, Transfer, video::*};
use support::{Picture, Result, Stencil, edge};

const SIDE: u32 = 24;
const ZOOM: u32 = 12;
const FORMAT: FrameFormat =
    FrameFormat::new(FrameLayout::Yuv420p).with_range(Range::Full).with_siting(Siting::Center);

fn main() -> Result {
    let disc =
        Picture::paint(SIDE, SIDE, |x, y| match edge(8.6 - (x - 12.0).hypot(y - 12.0), 1.0) {
            0 => [0, 255, 0, 0],
            alpha => [255, 255, 255, alpha],
        });
    let backdrop = || frame_of(Layer::solid([70, 70, 70, 255]));

    let pixels: Vec<_> = disc.pixels.iter().map(|&[r, g, b, _]| [r, g, b, 255]).collect();
    let converted = frame_of(Picture { pixels, ..disc }.view(Transfer::Linear)?.into())?;
    let alphas: Vec<_> = disc.pixels.iter().map(|pixel| pixel[3]).collect();
    let top = Frame::packed(&converted, SIDE, SIDE, FORMAT)?.with_alpha(&alphas, SIDE as usize)?;
    let mut naive = backdrop()?;
    FrameMut::packed(&mut naive, SIDE, SIDE, FORMAT)?.draw_frame(&top, 0, 0, 1.0)?;

    let mut drawn = backdrop()?;
    FrameMut::packed(&mut drawn, SIDE, SIDE, FORMAT)?.draw(disc.view(Transfer::Linear)?.into())?;

    let mut chart = Picture::paint(2 * SIDE * ZOOM, SIDE * ZOOM, |x, y| {
        let (x, y) = (x as u32 / ZOOM, y as u32 / ZOOM);
        shown(if x < SIDE { &naive } else { &drawn }, x % SIDE, y)
    });
    for (left, label) in [(0, "converted, then blended"), (SIDE * ZOOM, "FrameMut::draw")] {
        let letters = Stencil::text(label, 1);
        let layer = Layer::solid(Color::WHITE).mask(letters.mask()?).at(left as i32 + 8, 8);
        chart.view_mut(Transfer::Linear)?.composite(Op::SrcOver, layer)?;
    }
    chart.save("fringe.png")
}

fn frame_of(opaque: Layer<'_>) -> Result<Vec<u8>> {
    let mut samples = vec![0; (SIDE * SIDE * 3 / 2) as usize];
    FrameMut::packed(&mut samples, SIDE, SIDE, FORMAT)?.draw(opaque)?;
    Ok(samples)
}

/// The colour of a pixel, by BT.709.
fn shown(samples: &[u8], x: u32, y: u32) -> [u8; 4] {
    let (luma, chroma) = samples.split_at((SIDE * SIDE) as usize);
    let (luma, index) =
        (f32::from(luma[(y * SIDE + x) as usize]), (y / 2 * SIDE / 2 + x / 2) as usize);
    let [cb, cr] = [0, chroma.len() / 2].map(|plane| f32::from(chroma[plane + index]) - 128.0);
    let (r, b) = (luma + 1.5748 * cr, luma + 1.8556 * cb);
    [r, (luma - 0.2126 * r - 0.0722 * b) / 0.7152, b, 255.0].map(|c| c.round() as u8)
}
