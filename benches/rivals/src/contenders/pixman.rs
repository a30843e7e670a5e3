//! pixman.

use super::Contender;
use crate::{
    arena::{Buffer, Buffers},
    cases::{Case, FLOATS, Rect, SRGB},
};
use overblend::{Alpha, Format, Layout, MaskLayout, Op, Transfer};
use std::{ffi::c_void, ptr::null_mut};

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
            Layout::A8 => 0x0801_8000,
            _ => return None,
        },
        _ => return None,
    };
    Some(if format.alpha() == Alpha::Opaque { code & !0xf000 } else { code })
}

/// The few small objects that this makes are left to the end of the program.
pub fn contender(case: &Case, buffers: Buffers) -> Option<Contender<'_>> {
    let (dst_format, src_format) = (format_code(case.dst)?, format_code(case.src)?);
    // Both libraries list the Porter-Duff operators, and the blend modes, in one order.
    let op = match case.op as u32 {
        porter_duff if porter_duff <= Op::Plus as u32 => porter_duff,
        mode => 0x30 + mode.checked_sub(Op::Multiply as u32)?,
    };
    let wrap = |Buffer { start, stride, .. }, format| {
        // SAFETY: the buffer has this geometry, and lasts as long as the program.
        unsafe { pixman_image_create_bits(format, case.width, case.height, start, stride as u32) }
    };
    let solid = |[r, g, b, a]: [u8; 4]| {
        let premultiplied = |c| ((u32::from(c) * u32::from(a) + 127) / 255 * 257) as u16;
        pixman_image_create_solid_fill(&[r, g, b, 255].map(premultiplied))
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
