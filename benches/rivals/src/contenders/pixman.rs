//! pixman.

use super::Contender;
use crate::{
    arena::{Buffer, Buffers},
    cases::{Case, FLOATS, Rect, SRGB},
    frames::{
        Painter,
        scenes::{Bitmap, Draw, Kind, SIZE, Scene, What},
    },
};
use overblend::{Alpha, Format, Layout, MaskLayout, Op, Overlap, Transfer};
use std::{collections::HashMap, ffi::c_void, ptr::null_mut};

type Image = *mut c_void;

#[link(name = "pixman-1")]
unsafe extern "C" {
    fn pixman_image_create_bits(
        format: u32,
        width: u32,
        height: u32,
        bits: *mut u8,
        stride: u32,
    ) -> Image;
    safe fn pixman_image_create_solid_fill(color: &[u16; 4]) -> Image;
    fn pixman_image_set_component_alpha(image: Image, is_on: u32);
    fn pixman_image_composite32(
        op: u32,
        src: Image,
        mask: Image,
        dst: Image,
        src_x: u32,
        src_y: u32,
        mask_x: u32,
        mask_y: u32,
        dst_x: u32,
        dst_y: u32,
        width: u32,
        height: u32,
    );
}

/// pixman's code for a format: bits a pixel, order, and the bits of alpha, red, green and blue.
fn format_code(format: Format) -> Option<u32> {
    let code = match (format.transfer(), format.alpha()) {
        _ if format == SRGB => 0x200a_8888,
        _ if format == FLOATS => 0x10cb_4444,
        (Transfer::Linear, Alpha::Premultiplied | Alpha::Opaque) => match format.layout() {
            Layout::Bgra8 => 0x2002_8888,
            Layout::Rgba8 => 0x2003_8888,
            Layout::Rgb8 => 0x1803_0888,
            Layout::Rgb565 => 0x1002_0565,
            Layout::Argb1555 => 0x1002_1555,
            Layout::Bgr8 => 0x1802_0888,
            Layout::Bgr565 => 0x1003_0565,
            Layout::Argb4444 => 0x1002_4444,
            Layout::Argb2101010 => 0x2002_2aaa,
            Layout::Abgr2101010 => 0x2003_2aaa,
            Layout::A8 => 0x0801_8000,
            _ => return None,
        },
        _ => return None,
    };
    Some(if format.alpha() == Alpha::Opaque { code & !0xf000 } else { code })
}

fn solid([r, g, b, a]: [u8; 4]) -> Image {
    let premultiplied = |c| ((u32::from(c) * u32::from(a) + 127) / 255 * 257) as u16;
    pixman_image_create_solid_fill(&[r, g, b, 255].map(premultiplied))
}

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
    // Both libraries list the Porter-Duff operators, and the blend modes, in one order.
    let op = match case.op as u32 {
        _ if case.op == Op::Saturate => 0x0d,
        porter_duff if case.overlap == Overlap::Disjoint => 0x10 + porter_duff,
        porter_duff if case.overlap == Overlap::Conjoint => 0x20 + porter_duff,
        porter_duff if porter_duff <= Op::Plus as u32 => porter_duff,
        mode => {
            0x30 + mode
                .checked_sub(Op::Multiply as u32)
                .filter(|_| mode <= Op::Luminosity as u32)?
        }
    };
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
