//! Blend2D, through its C API, on a synchronous context with its JIT.

use super::Contender;
use crate::{
    arena::{Buffer, Buffers},
    cases::{BYTES, Case, INK, Rect},
};
use overblend::Op;
use std::{ffi::c_void, ptr::null};

/// Every Blend2D object is a handle of 16 bytes, which may be moved.
#[repr(C, align(16))]
#[derive(Default)]
struct Object([u64; 2]);

const PRGB32: u32 = 1;
const A8: u32 = 3;
const READ_WRITE: u32 = 3;

#[link(name = "blend2d", kind = "static")]
#[link(name = "stdc++")]
unsafe extern "C" {
    fn blImageInitAsFromData(
        image: &mut Object,
        width: u32,
        height: u32,
        format: u32,
        pixels: *mut u8,
        stride: usize,
        access: u32,
        destroy: *const c_void,
        user_data: *const c_void,
    ) -> u32;
    fn blPatternInitAs(
        pattern: &mut Object,
        image: &Object,
        area: *const c_void,
        extend: u32,
        transform: *const c_void,
    ) -> u32;
    fn blContextInitAs(context: &mut Object, image: &mut Object, options: *const c_void) -> u32;
    fn blContextSetCompOp(context: &mut Object, op: u32) -> u32;
    fn blContextSetGlobalAlpha(context: &mut Object, alpha: f64) -> u32;
    fn blContextBlitImageI(
        context: &mut Object,
        at: &[u32; 2],
        image: &Object,
        area: &[u32; 4],
    ) -> u32;
    fn blContextFillMaskIRgba32(
        context: &mut Object,
        at: &[u32; 2],
        mask: &Object,
        area: &[u32; 4],
        color: u32,
    ) -> u32;
    fn blContextFillMaskIExt(
        context: &mut Object,
        at: &[u32; 2],
        mask: &Object,
        area: &[u32; 4],
        style: &Object,
    ) -> u32;
}

fn comp_op(op: Op) -> Option<u32> {
    use Op::*;
    let runs: [(u32, &[Op]); 3] = [
        (
            0,
            &[
                SrcOver, Src, SrcIn, SrcOut, SrcAtop, DstOver, Dst, DstIn, DstOut, DstAtop, Xor,
                Clear, Plus,
            ],
        ),
        (15, &[Multiply, Screen, Overlay, Darken, Lighten, ColorDodge, ColorBurn]),
        (25, &[HardLight, SoftLight, Difference, Exclusion]),
    ];
    runs.iter()
        .find_map(|(first, ops)| Some(first + ops.iter().position(|&other| other == op)? as u32))
}

/// The few small objects that this makes are left to the end of the program.
pub fn contender(case: &Case, buffers: Buffers) -> Option<Contender<'_>> {
    let op = comp_op(case.op).filter(|_| case.both_are(BYTES))?;
    let wrap = |Buffer { start, stride, .. }, format| {
        let mut image = Object::default();
        // SAFETY: the buffer has this geometry, and lasts as long as the program.
        let status = unsafe {
            blImageInitAsFromData(
                &mut image,
                case.width,
                case.height,
                format,
                start,
                stride,
                READ_WRITE,
                null(),
                null(),
            )
        };
        assert_eq!(status, 0);
        image
    };
    let (src, mut dst) = (wrap(buffers.src, PRGB32), wrap(buffers.dst, PRGB32));
    let mask = case.has_mask().then(|| wrap(buffers.mask, A8));
    let (mut context, mut pattern) = (Object::default(), Object::default());
    // SAFETY: each object is initialised before its use, and the options may be null.
    let statuses = unsafe {
        [
            blPatternInitAs(&mut pattern, &src, null(), 0, null()),
            blContextInitAs(&mut context, &mut dst, null()),
            blContextSetCompOp(&mut context, op),
            blContextSetGlobalAlpha(&mut context, case.opacity.into()),
        ]
    };
    assert_eq!(statuses, [0; 4]);

    let is_solid = case.is_solid();
    Some(Contender::by_rects("Blend2D", case, move |Rect { x, y, width, height }| {
        let (at, area) = (&[x, y], &[x, y, width, height]);
        // SAFETY: the objects are alive, and the area lies in all of them.
        let status = unsafe {
            match &mask {
                Some(mask) if is_solid => {
                    blContextFillMaskIRgba32(&mut context, at, mask, area, INK)
                }
                Some(mask) => blContextFillMaskIExt(&mut context, at, mask, area, &pattern),
                None => blContextBlitImageI(&mut context, at, &src, area),
            }
        };
        assert_eq!(status, 0);
    }))
}
