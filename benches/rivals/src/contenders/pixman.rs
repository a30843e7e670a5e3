//! pixman.

use super::{contender::Contender, pixman_api::*};
use crate::{
    arena::{Buffer, Buffers},
    cases::{Case, Rect},
    scenes::{Bitmap, Draw, Kind, Painter, SIZE, Scene, What},
};
use overblend::{MaskLayout, Op};
use std::{collections::HashMap, ptr::null_mut};

/// Every colour is made beforehand, which no renderer could do.
pub fn painter(scene: &Scene, pixels: *mut u32) -> Painter<'_> {
    // SAFETY: the bitmaps and the frame have this geometry, and outlast the painter.
    let (images, frame): (Vec<_>, _) = unsafe {
        let image = |Bitmap { kind, width, height, stride, bytes }: &Bitmap| {
            let format = if *kind == Kind::Gray { 0x0801_8000 } else { 0x2002_8888 };
            let image = pixman_image_create_bits(
                format,
                *width,
                *height,
                bytes.as_ptr().cast_mut(),
                *stride as u32,
            );
            pixman_image_set_component_alpha(image, (*kind == Kind::Lcd).into());
            image
        };
        (
            scene.bitmaps.iter().map(image).collect(),
            pixman_image_create_bits(0x2002_8888, SIZE.0, SIZE.1, pixels.cast(), 4 * SIZE.0),
        )
    };
    let mut colors = HashMap::new();
    let call = |&Draw { what, color: color @ [r, g, b, a], area }: &Draw| {
        let mut ink = |color| *colors.entry(color).or_insert_with(|| solid(color));
        match what {
            What::Rectangle => (ink(color), null_mut(), [0, 0], area),
            What::Run(coverage) => (
                ink([r, g, b, (u16::from(a) * u16::from(coverage) / 255) as u8]),
                null_mut(),
                [0, 0],
                area,
            ),
            What::Covered(i, from) => (ink(color), images[i], from, area),
            What::Bitmap(i) if scene.bitmaps[i].kind == Kind::Image => {
                (images[i], null_mut(), [0, 0], area)
            }
            What::Bitmap(i) => (ink(color), images[i], [0, 0], area),
        }
    };
    let calls: Vec<_> = scene.draws.iter().map(call).collect();
    Box::new(move || {
        for &(src, mask, [left, top], [x, y, width, height]) in &calls {
            // SAFETY: the images are alive, and a null mask means none.
            unsafe {
                pixman_image_composite32(
                    Op::SrcOver as u32,
                    src,
                    mask,
                    frame,
                    0,
                    0,
                    left,
                    top,
                    x,
                    y,
                    width,
                    height,
                )
            }
        }
    })
}

/// The few small objects that this makes are left to the end of the program.
pub fn contender(case: &Case, buffers: Buffers) -> Option<Contender<'_>> {
    let (dst_format, src_format) = (format_code(case.dst)?, format_code(case.src)?);
    let op = op_code(case.op, case.overlap)?;
    let wrap = |Buffer { start, stride, .. }, format| {
        // SAFETY: the buffer has this geometry, and lasts as long as the program.
        unsafe { pixman_image_create_bits(format, case.width, case.height, start, stride as u32) }
    };
    let src = case.color().map_or_else(|| wrap(buffers.src, src_format), solid);
    let mask = match case.mask() {
        Some(MaskLayout::A8) => wrap(buffers.mask, 0x0801_8000),
        Some(MaskLayout::Rgba8) => {
            // pixman's fast loops are for masks in the order of BGRA.
            let mut swapped = buffers.lend(|_, _, mask| mask.to_vec());
            swapped.chunks_mut(4).for_each(|weights| weights.swap(0, 2));
            let mask =
                wrap(Buffer { start: swapped.leak().as_mut_ptr(), ..buffers.mask }, 0x2002_8888);
            // SAFETY: the image is alive.
            unsafe { pixman_image_set_component_alpha(mask, 1) };
            mask
        }
        Some(_) => return None,
        None if case.opacity < 1.0 => solid([255, 255, 255, (case.opacity * 255.0).round() as u8]),
        None => null_mut(),
    };
    let dst = wrap(buffers.dst, dst_format);
    assert!(!src.is_null() && !dst.is_null());

    Some(Contender::by_rects("pixman", case, move |Rect { x, y, width, height }| {
        // SAFETY: the images are alive, and a null mask means none.
        unsafe { pixman_image_composite32(op, src, mask, dst, x, y, x, y, x, y, width, height) }
    }))
}
