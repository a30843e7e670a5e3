//! Blend2D, through its C API, on a synchronous context with its JIT.

use super::contender::Contender;
use crate::{
    arena::{Buffer, Buffers},
    cases::{BYTES, Case, Rect},
    scenes::{Bitmap, Draw, Kind, Painter, SIZE, Scene, What},
};
use overblend::{Alpha, Format, Layout, MaskLayout, Op, Overlap, Transfer};
use std::{ffi::c_void, ptr::null};

/// Every Blend2D object is a handle of 16 bytes, which may be moved.
#[repr(C, align(16))]
#[derive(Default)]
struct Object([u64; 2]);

const A8: u32 = 3;
const READ_WRITE: u32 = 3;
/// A context's options against each of our back ends: none, or a JIT of its own with no CPU feature
/// above AVX2, or above SSE4.2.
const OPTIONS: [[u32; 8]; 3] =
    [[0; 8], [0x0a00_0000, 0, 0x7f, 0, 0, 0, 0, 0], [0x0a00_0000, 0, 0x1f, 0, 0, 0, 0, 0]];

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
    fn blContextInitAs(context: &mut Object, image: &mut Object, options: &[u32; 8]) -> u32;
    fn blContextDestroy(context: &mut Object) -> u32;
    fn blContextFillRectIRgba32(context: &mut Object, area: &[u32; 4], color: u32) -> u32;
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

fn format_code(format: Format) -> Option<u32> {
    match (format.layout(), format.alpha(), format.transfer()) {
        _ if format == BYTES => Some(1),
        (Layout::Bgra8, Alpha::Opaque, Transfer::Linear) => Some(2),
        (Layout::A8, ..) => Some(A8),
        _ => None,
    }
}

struct Context(Object);

impl Drop for Context {
    fn drop(&mut self) {
        // SAFETY: it was initialised, and is not used again.
        unsafe { blContextDestroy(&mut self.0) };
    }
}

/// The pixels must have this geometry, and outlast the image.
fn wrap(start: *mut u8, (width, height): (u32, u32), stride: usize, format: u32) -> Object {
    let mut image = Object::default();
    // SAFETY: both callers keep to that.
    let status = unsafe {
        blImageInitAsFromData(
            &mut image,
            width,
            height,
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
}

/// Blend2D has no LCD text.
pub fn painter(scene: &Scene, pixels: *mut u32, backend: usize) -> Option<Painter<'_>> {
    let image = |bitmap: &Bitmap| match bitmap.kind {
        Kind::Lcd => None,
        _ if bitmap.bytes.is_empty() => Some(Object::default()),
        kind => Some(wrap(
            bitmap.bytes.as_ptr().cast_mut(),
            (bitmap.width, bitmap.height),
            bitmap.stride,
            if kind == Kind::Gray { A8 } else { 1 },
        )),
    };
    let images = scene.bitmaps.iter().map(image).collect::<Option<Vec<_>>>()?;
    let mut context = Object::default();
    let mut frame = wrap(pixels.cast(), SIZE, 4 * SIZE.0 as usize, 1);
    // SAFETY: this initialises the context.
    let status = unsafe { blContextInitAs(&mut context, &mut frame, &OPTIONS[backend]) };
    assert_eq!(status, 0);
    let mut context = Context(context);
    Some(Box::new(move || {
        let Context(context) = &mut context;
        for &Draw { what, color: [r, g, b, a], area: area @ [x, y, width, height] } in &scene.draws
        {
            let color = |alpha: u8| u32::from_le_bytes([b, g, r, alpha]);
            // SAFETY: the objects are alive, and the areas lie inside them.
            unsafe {
                match what {
                    What::Rectangle => blContextFillRectIRgba32(context, &area, color(a)),
                    What::Run(coverage) => blContextFillRectIRgba32(
                        context,
                        &area,
                        color((u16::from(a) * u16::from(coverage) / 255) as u8),
                    ),
                    What::Covered(i, [left, top]) => blContextFillMaskIRgba32(
                        context,
                        &[x, y],
                        &images[i],
                        &[left, top, width, 1],
                        color(a),
                    ),
                    What::Bitmap(i) if scene.bitmaps[i].kind == Kind::Image => {
                        blContextBlitImageI(context, &[x, y], &images[i], &[0, 0, width, height])
                    }
                    What::Bitmap(i) => blContextFillMaskIRgba32(
                        context,
                        &[x, y],
                        &images[i],
                        &[0, 0, width, height],
                        color(a),
                    ),
                }
            };
        }
    }))
}

/// The few small objects that this makes are left to the end of the program.
pub fn contender(case: &Case, buffers: Buffers, backend: usize) -> Option<Contender<'_>> {
    let op = comp_op(case.op).filter(|_| {
        case.mask().is_none_or(|mask| mask == MaskLayout::A8)
            && case.overlap == Overlap::Uncorrelated
    })?;
    let (dst_format, src_format) = (format_code(case.dst)?, format_code(case.src)?);
    let wrap = |Buffer { start, stride, .. }, format| {
        wrap(start, (case.width, case.height), stride, format)
    };
    let (src, mut dst) = (wrap(buffers.src, src_format), wrap(buffers.dst, dst_format));
    let mask = case.mask().map(|_| wrap(buffers.mask, A8));
    let (mut context, mut pattern) = (Object::default(), Object::default());
    // SAFETY: each object is initialised before its use.
    let statuses = unsafe {
        [
            blPatternInitAs(&mut pattern, &src, null(), 0, null()),
            blContextInitAs(&mut context, &mut dst, &OPTIONS[backend]),
            blContextSetCompOp(&mut context, op),
            blContextSetGlobalAlpha(&mut context, case.opacity.into()),
        ]
    };
    assert_eq!(statuses, [0; 4]);

    let mut context = Context(context);
    let color = case.color().map(|[r, g, b, a]| u32::from_le_bytes([b, g, r, a]));
    let name = crate::backends::BLEND2D[backend];
    Some(Contender::by_rects(name, case, move |Rect { x, y, width, height }| {
        let (Context(context), at, area) = (&mut context, &[x, y], &[x, y, width, height]);
        // SAFETY: the objects are alive, and the area lies in all of them. A job that Blend2D
        // refuses shows in the picture.
        unsafe {
            match (color, &mask) {
                (Some(color), Some(mask)) => {
                    blContextFillMaskIRgba32(context, at, mask, area, color)
                }
                (Some(color), None) => blContextFillRectIRgba32(context, area, color),
                (None, Some(mask)) => blContextFillMaskIExt(context, at, mask, area, &pattern),
                (None, None) => blContextBlitImageI(context, at, &src, area),
            }
        };
    }))
}
