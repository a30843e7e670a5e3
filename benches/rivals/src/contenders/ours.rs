//! overblend, on its fastest back ends.

use super::{Contender, Kind};
use crate::{
    arena::Buffers,
    cases::{Calls, Case, Rect},
    race::time,
    support::pixels::mask_row_size,
};
use overblend::{Backend, Blender, Error, Image, ImageMut, Layer, Mask};

pub fn contenders(case: &Case, buffers: Buffers) -> impl Iterator<Item = Contender<'_>> {
    let backends: Vec<_> = Backend::available().collect();
    backends.into_iter().rev().take(if case.is_job() { 2 } else { 3 }).map(move |backend| {
        let (rects, blender) =
            (case.rects(), Blender::new(case.op, case.dst, case.src).with_backend(backend));
        let draw = move || {
            buffers.lend(|dst, src, mask| match case.calls {
                Calls::Spans(_) => time(|| spans(case, &blender, &rects, dst, src)),
                _ => time(|| {
                    layers(case, backend, &rects, dst, src, mask).expect("the case is valid")
                }),
            })
        };
        Contender { kind: Kind::Ours, ..Contender::rival(backend.name(), draw) }
    })
}

fn spans(case: &Case, blender: &Blender, rects: &[Rect], dst: &mut [u8], src: &[u8]) {
    for rect in rects {
        let start = 4 * (rect.y * case.width + rect.x) as usize;
        let span = start..start + 4 * rect.width as usize;
        blender.row(&mut dst[span.clone()], &src[span]).expect("the lengths match");
    }
}

fn layers(
    case: &Case,
    backend: Backend,
    rects: &[Rect],
    dst: &mut [u8],
    src: &[u8],
    mask: &[u8],
) -> Result<(), Error> {
    let mut frame = ImageMut::new(dst, case.width, case.height, case.dst)?.with_backend(backend);
    let image = Image::new(src, case.width, case.height, case.src)?;
    let stride = |layout| mask_row_size(layout, case.width as usize);
    let view = |layout| Mask::with_stride(mask, case.width, case.height, stride(layout), layout);
    let (mask, op, opacity) = (case.mask().map(view).transpose()?, case.op, case.opacity);
    // A loop for each kind of layer, as a renderer has.
    macro_rules! each {
        (|$x:ident, $y:ident, $w:ident, $h:ident| $layer:expr) => {
            for &Rect { x: $x, y: $y, width: $w, height: $h } in rects {
                frame.composite(op, $layer.at($x as i32, $y as i32).opacity(opacity))?;
            }
        };
    }
    match (case.color(), mask) {
        (Some(color), None) => each!(|x, y, w, h| Layer::rectangle(color, w, h)),
        (Some(color), Some(mask)) => {
            each!(|x, y, w, h| Layer::solid(color).mask(mask.sub_mask(x, y, w, h)?))
        }
        (None, None) => each!(|x, y, w, h| Layer::image(image.sub_image(x, y, w, h)?)),
        (None, Some(mask)) => each!(|x, y, w, h| {
            Layer::image(image.sub_image(x, y, w, h)?).mask(mask.sub_mask(x, y, w, h)?)
        }),
    }
    Ok(())
}
