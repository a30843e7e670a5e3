//! A case as calls of overblend. This is compiled for today's library, and for the latest release.

use super::library::{Backend, Blender, Error, Image, ImageMut, Layer, Mask, MaskLayout, Overlap};
use crate::{
    cases::{Calls, Case, FACTOR, Rect, Unary},
    support::pixels::mask_row_size,
    timing::time,
};
use std::{fmt::Debug, str::FromStr, time::Duration};

/// Times one draw, given the destination, the source, the mask and where a cross-dissolve starts.
pub fn prepare<'a>(
    case: &'a Case,
    backend: &str,
) -> impl Fn(&mut [u8], [&[u8]; 3]) -> Duration + use<'a> {
    let (rects, backend) = (case.rects(), same(backend));
    let blender = Blender::new(same(case.op), same(case.dst), same(case.src)).with_backend(backend);
    // Parsing is slow, so it stays out of the timed calls.
    let job = (blender.op(), blender.dst_format(), blender.src_format(), backend);
    move |dst, [src, mask, from]| match case.calls {
        _ if case.unary.is_some() => {
            time(|| unary(case, job, dst, src, from).expect("the case is valid"))
        }
        Calls::Spans(_) => time(|| spans(case, &blender, &rects, dst, src)),
        _ => time(|| layers(case, job, &rects, dst, src, mask).expect("the case is valid")),
    }
}

type Job = (super::library::Op, super::library::Format, super::library::Format, Backend);

/// The value of that name in this library.
fn same<T: FromStr<Err: Debug>>(value: impl ToString) -> T {
    value.to_string().parse().expect("every release knows the name")
}

fn mask_layout(layout: overblend::MaskLayout) -> MaskLayout {
    match layout {
        overblend::MaskLayout::A1 => MaskLayout::A1,
        overblend::MaskLayout::A8 => MaskLayout::A8,
        overblend::MaskLayout::Rgb8 => MaskLayout::Rgb8,
        overblend::MaskLayout::Rgba8 => MaskLayout::Rgba8,
        _ => panic!("no case has a mask of {layout:?}"),
    }
}

fn unary(
    case: &Case,
    (_, format, _, backend): Job,
    dst: &mut [u8],
    src: &[u8],
    from: &[u8],
) -> Result<(), Error> {
    let width = case.drawn_width();
    let height = case.height;
    let stride = case.width as usize * case.dst.bytes_per_pixel();
    let mut frame =
        ImageMut::with_stride(dst, width, height, stride, format)?.with_backend(backend);
    let view = |pixels| Image::with_stride(pixels, width, height, stride, format);
    match case.unary {
        Some(Unary::Dissolve) => frame.dissolve(FACTOR),
        Some(Unary::Darken) => frame.darken(FACTOR),
        Some(Unary::Opaque) => frame.opaque(FACTOR),
        _ => frame.cross_dissolve(view(from)?, view(src)?, FACTOR),
    }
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
    (op, format, src_format, backend): Job,
    rects: &[Rect],
    dst: &mut [u8],
    src: &[u8],
    mask: &[u8],
) -> Result<(), Error> {
    let mut frame = ImageMut::new(dst, case.width, case.height, format)?.with_backend(backend);
    let image = Image::new(src, case.width, case.height, src_format)?;
    let stride = |layout| mask_row_size(layout, case.width as usize);
    let view = |layout| {
        Mask::with_stride(mask, case.width, case.height, stride(layout), mask_layout(layout))
    };
    let (mask, opacity) = (case.mask().map(view).transpose()?, case.opacity);
    // A loop for each kind of layer, as a renderer has.
    macro_rules! each {
        (|$x:ident, $y:ident, $w:ident, $h:ident| $layer:expr) => {
            for &Rect { x: $x, y: $y, width: $w, height: $h } in rects {
                frame.composite(op, $layer.at($x as i32, $y as i32).opacity(opacity))?;
            }
        };
    }
    match (case.color(), mask) {
        (color, mask) if case.overlap != overblend::Overlap::Uncorrelated => each!(|x, y, w, h| {
            let layer = color
                .map_or(image.sub_image(x, y, w, h)?.into(), |color| Layer::rectangle(color, w, h));
            mask.map(|mask| mask.sub_mask(x, y, w, h))
                .transpose()?
                .into_iter()
                .fold(layer, Layer::mask)
                .overlap(if case.overlap == overblend::Overlap::Disjoint {
                    Overlap::Disjoint
                } else {
                    Overlap::Conjoint
                })
        }),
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
