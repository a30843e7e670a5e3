//! overblend, on its three fastest back ends.

use super::{Contender, Kind};
use crate::{
    arena::Buffers,
    cases::{Calls, Case, INK, Rect},
    race::time,
};
use overblend::{Backend, Blender, Error, Image, ImageMut, Layer, Mask};

pub fn contenders(case: &Case, buffers: Buffers) -> impl Iterator<Item = Contender<'_>> {
    let backends: Vec<_> = Backend::available().collect();
    backends.into_iter().rev().take(3).map(move |backend| {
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
    let mask = case.has_mask().then(|| Mask::a8(mask, case.width, case.height)).transpose()?;
    let [b, g, r, a] = INK.to_le_bytes();
    for &Rect { x, y, width, height } in rects {
        let mut layer = if case.is_solid() {
            Layer::solid([r, g, b, a])
        } else {
            Layer::image(image.sub_image(x, y, width, height)?)
        };
        if let Some(mask) = mask {
            layer = layer.mask(mask.sub_mask(x, y, width, height)?);
        }
        frame.composite(case.op, layer.at(x as i32, y as i32).opacity(case.opacity))?;
    }
    Ok(())
}
