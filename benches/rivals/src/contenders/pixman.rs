//! pixman.

use super::Contender;
use crate::{
    arena::{Buffer, Buffers},
    cases::{BYTES, Case, FLOATS, INK, Rect, SRGB},
};
use overblend::Op;
use std::{ffi::c_void, ptr::null_mut};

type Image = *mut c_void;

const A8: u32 = 0x0801_8000;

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

/// The few small objects that this makes are left to the end of the program.
pub fn contender(case: &Case, buffers: Buffers) -> Option<Contender<'_>> {
    let formats = [(BYTES, 0x2002_8888), (SRGB, 0x200a_8888), (FLOATS, 0x10cb_4444)];
    let (_, format) = formats.into_iter().find(|&(format, _)| case.both_are(format))?;
    // Both libraries list the Porter-Duff operators, and the blend modes, in one order.
    let op = match case.op as u32 {
        porter_duff if porter_duff <= Op::Plus as u32 => porter_duff,
        mode => 0x30 + mode.checked_sub(Op::Multiply as u32)?,
    };
    let wrap = |Buffer { start, stride, .. }, format| {
        // SAFETY: the buffer has this geometry, and lasts as long as the program.
        unsafe { pixman_image_create_bits(format, case.width, case.height, start, stride as u32) }
    };
    let [b, g, r, a] = INK.to_le_bytes().map(|code| u16::from(code) * 257);
    let src = if case.is_solid() {
        pixman_image_create_solid_fill(&[r, g, b, a])
    } else {
        wrap(buffers.src, format)
    };
    let mask = if case.has_mask() {
        wrap(buffers.mask, A8)
    } else if case.opacity < 1.0 {
        pixman_image_create_solid_fill(&[(case.opacity * 65535.0) as u16; 4])
    } else {
        null_mut()
    };
    let dst = wrap(buffers.dst, format);
    assert!(!src.is_null() && !dst.is_null());

    Some(Contender::by_rects("pixman", case, move |Rect { x, y, width, height }| {
        // SAFETY: the images are alive, and a null mask means none.
        unsafe { pixman_image_composite32(op, src, mask, dst, x, y, x, y, x, y, width, height) }
    }))
}
