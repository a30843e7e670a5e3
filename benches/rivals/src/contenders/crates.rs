//! The tiny-skia and image crates.

use super::contender::Contender;
use crate::{
    arena::Buffers,
    cases::{BYTES, Calls, Case, STRAIGHT},
    timing::time,
};
use image::{ImageBuffer, Rgba, imageops};
use overblend::Op;
use tiny_skia::{BlendMode, PixmapMut, PixmapPaint, PixmapRef, Transform};

fn blend_mode(op: Op) -> Option<BlendMode> {
    use BlendMode::*;
    #[rustfmt::skip]
    let modes = [
        SourceOver, DestinationOver, SourceIn, DestinationIn, SourceOut, DestinationOut, SourceAtop,
        DestinationAtop, Xor, Plus, Multiply, Screen, Overlay, Darken, Lighten, ColorDodge,
        ColorBurn, HardLight, SoftLight, Difference, Exclusion, Hue, Saturation, Color, Luminosity,
    ];
    let name = format!("{op:?}").replace("Src", "Source").replace("Dst", "Destination");
    modes.into_iter().find(|mode| format!("{mode:?}") == name)
}

pub fn tiny_skia(case: &Case, buffers: Buffers) -> Option<Contender<'_>> {
    let can_draw = case.both_are(BYTES) && case.mask().is_none() && case.calls == Calls::Whole;
    let blend_mode = blend_mode(case.op).filter(|_| can_draw)?;
    let paint = PixmapPaint { opacity: case.opacity, blend_mode, ..PixmapPaint::default() };
    let draw = move || {
        buffers.lend(|dst, src, _| {
            let src =
                PixmapRef::from_bytes(src, case.width, case.height).expect("the size is right");
            let mut dst =
                PixmapMut::from_bytes(dst, case.width, case.height).expect("the size is right");
            // It has no strides, so it draws the margin too.
            let time = time(|| dst.draw_pixmap(0, 0, src, &paint, Transform::identity(), None));
            time * case.drawn_width() / case.width
        })
    };
    Some(Contender { sees_rgba: true, ..Contender::rival("tiny-skia", draw) })
}

pub fn image(case: &Case, buffers: Buffers) -> Option<Contender<'_>> {
    let draw = move || {
        buffers.lend(|dst, src, _| {
            let [mut dst, src] = [dst, src].map(|bytes| {
                ImageBuffer::<Rgba<u8>, _>::from_raw(case.width, case.height, bytes)
                    .expect("the size is right")
            });
            time(|| imageops::overlay(&mut dst, &src, 0, 0)) * case.drawn_width() / case.width
        })
    };
    (case.op == Op::SrcOver && case.both_are(STRAIGHT)).then(|| Contender::rival("image", draw))
}
