//! Video, from the definitions of Y′CbCr.

use super::{operators::straight, storage, weights};
use crate::support::{
    job::{Content, Source},
    pixels::mask_row_size,
    video::{Planes, Shot, Top},
};
use overblend::{MaskLayout, Transfer, video::*};

fn bits(layout: FrameLayout) -> i32 {
    if layout.to_string().ends_with("le") { 10 } else { 8 }
}

/// The plane and the byte of a sample. Channels are Y′, Cb, Cr and alpha.
pub fn place(planes: &Planes, channel: usize, x: usize, y: usize) -> (usize, usize) {
    let layout = planes.format.layout;
    let (plane, index) = match (layout, channel) {
        (FrameLayout::Nv12 | FrameLayout::P010le, 1 | 2) => (1, 2 * x + channel - 1),
        (FrameLayout::Nv21, 1 | 2) => (1, 2 * x + 2 - channel),
        (_, 3) => (planes.all.len() - 1, x),
        _ => (channel, x),
    };
    (plane, y * planes.all[plane].1 + index * sample_size(layout))
}

pub fn sample_size(layout: FrameLayout) -> usize {
    if bits(layout) == 8 { 1 } else { 2 }
}

pub fn code(planes: &Planes, channel: usize, x: usize, y: usize) -> f64 {
    let (plane, at) = place(planes, channel, x, y);
    let bytes = &planes.all[plane].0[at..];
    f64::from(match planes.format.layout {
        layout if bits(layout) == 8 => bytes[0].into(),
        FrameLayout::P010le => u16::from_le_bytes([bytes[0], bytes[1]]) >> 6,
        _ => u16::from_le_bytes([bytes[0], bytes[1]]).min(1023),
    })
}

/// The real-valued codes of a straight colour.
pub fn encode(format: FrameFormat, [r, g, b]: [f64; 3]) -> [f64; 3] {
    let (kr, kb) = match format.matrix {
        Matrix::Bt601 => (0.299, 0.114),
        Matrix::Bt709 => (0.2126, 0.0722),
        _ => (0.2627, 0.0593),
    };
    let y = kr * r + (1.0 - kr - kb) * g + kb * b;
    let (cb, cr, n) = ((b - y) / (2.0 - 2.0 * kb), (r - y) / (2.0 - 2.0 * kr), bits(format.layout));
    let (step, max) = (2f64.powi(n - 8), 2f64.powi(n) - 1.0);
    match format.range {
        Range::Limited => {
            [16.0 + 219.0 * y, 128.0 + 224.0 * cb, 128.0 + 224.0 * cr].map(|code| code * step)
        }
        _ => [max * y, 128.0 * step + max * cb, 128.0 * step + max * cr],
    }
}

/// The codes and the alpha of a pixel of a layer.
fn of_layer(source: &Source, format: FrameFormat, x: usize, y: usize) -> ([f64; 3], f64) {
    let (recipe, width) = (source.recipe, source.width as usize);
    let (light, transfer) = match recipe.content {
        Content::Solid(color) => (storage::decode_color(color, Transfer::Linear), Transfer::Linear),
        Content::Pixels(own) => (
            storage::decode(own, &source.pixels[(y * width + x) * own.bytes_per_pixel()..]),
            own.transfer(),
        ),
    };
    let tint = recipe.tint.map_or([1.0; 4], |tint| storage::decode_color(tint, Transfer::Linear));
    let weight = |layout: Option<MaskLayout>, bytes: &[u8]| {
        layout
            .map_or(1.0, |layout| weights(layout, &bytes[y * mask_row_size(layout, width)..], x)[3])
    };
    let stored =
        [0, 1, 2].map(|i| storage::from_light(transfer, straight(light)[i]) * straight(tint)[i]);
    let weights = weight(recipe.mask, &source.mask) * weight(recipe.coverage, &source.coverage);
    (
        encode(format, stored.map(|c| c.clamp(0.0, 1.0))),
        light[3] * tint[3] * f64::from(recipe.opacity) * weights,
    )
}

/// The offsets and the weights of the pixels around a sample, in one direction.
fn taps(is_halved: bool, sits_on_pixel: bool) -> &'static [(i64, f64)] {
    match (is_halved, sits_on_pixel) {
        (false, _) => &[(0, 1.0)],
        (true, false) => &[(0, 0.5), (1, 0.5)],
        (true, true) => &[(-1, 0.25), (0, 0.5), (1, 0.25)],
    }
}

/// The real-valued code of a sample after the draw, and the alpha that it has had.
pub fn sample(shot: &Shot, channel: usize, x: usize, y: usize) -> (f64, f64) {
    let (Planes { format, width, height, .. }, (left, top)) =
        (&shot.below, (i64::from(shot.at.0), i64::from(shot.at.1)));
    let name = format.layout.to_string();
    let across = channel > 0 && !name.contains("444");
    let down = across && !name.contains("422");
    let (own_x, own_y) = ((x as i64) << u8::from(across), (y as i64) << u8::from(down));
    let (mut alpha, mut sum) = (0.0, 0.0);
    for &(dy, wy) in taps(down, format.siting == Siting::TopLeft) {
        for &(dx, wx) in taps(across, format.siting != Siting::Center) {
            let px = (own_x + dx).clamp(0, i64::from(*width) - 1) - left;
            let py = (own_y + dy).clamp(0, i64::from(*height) - 1) - top;
            let inside = |x, y, width: u32, height: u32| {
                (0..width.into()).contains(&x) && (0..height.into()).contains(&y)
            };
            let (value, weight) = match &shot.top {
                Top::Layer(source) if inside(px, py, source.width, source.height) => {
                    let (codes, alpha) = of_layer(source, *format, px as usize, py as usize);
                    (codes[channel], alpha)
                }
                // A frame changes only the samples that it has, and its first pixels repeat.
                Top::Frame(over, opacity)
                    if inside(own_x - left, own_y - top, over.width, over.height)
                        && inside(px.max(0), py.max(0), over.width, over.height) =>
                {
                    let at = |own: i64, is_halved: bool| (own >> u8::from(is_halved)) as usize;
                    let alpha = match over.all.len() > format.layout.planes() {
                        true => {
                            code(over, 3, px.max(0) as usize, py.max(0) as usize)
                                / (2f64.powi(bits(format.layout)) - 1.0)
                        }
                        false => 1.0,
                    };
                    (
                        code(over, channel, at(own_x - left, across), at(own_y - top, down)),
                        alpha * f64::from(*opacity),
                    )
                }
                _ => (0.0, 0.0),
            };
            (alpha, sum) = (alpha + wx * wy * weight, sum + wx * wy * weight * value);
        }
    }
    let exact = code(&shot.below, channel, x, y) * (1.0 - alpha) + sum;
    (exact.min(2f64.powi(bits(format.layout)) - 1.0), alpha)
}
