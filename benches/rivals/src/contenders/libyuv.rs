//! libyuv. Its over always writes opaque alpha, which shows in its error.

use super::contender::Contender;
use crate::{
    arena::Buffers,
    cases::{BYTES, Case, Rect, STRAIGHT},
};
use overblend::Op;

#[link(name = "yuv")]
unsafe extern "C" {
    fn ARGBBlend(
        top: *const u8,
        top_stride: u32,
        bottom: *const u8,
        bottom_stride: u32,
        dst: *mut u8,
        dst_stride: u32,
        width: u32,
        height: u32,
    ) -> i32;
    fn ARGBAttenuate(
        src: *const u8,
        src_stride: u32,
        dst: *mut u8,
        dst_stride: u32,
        width: u32,
        height: u32,
    ) -> i32;
    fn ARGBToI420(
        src: *const u8,
        src_stride: u32,
        y: *mut u8,
        y_stride: u32,
        u: *mut u8,
        u_stride: u32,
        v: *mut u8,
        v_stride: u32,
        width: u32,
        height: u32,
    ) -> i32;
    fn ARGBExtractAlpha(
        src: *const u8,
        src_stride: u32,
        dst: *mut u8,
        dst_stride: u32,
        width: u32,
        height: u32,
    ) -> i32;
    fn I420Blend(
        top_y: *const u8,
        top_y_stride: u32,
        top_u: *const u8,
        top_u_stride: u32,
        top_v: *const u8,
        top_v_stride: u32,
        bottom_y: *const u8,
        bottom_y_stride: u32,
        bottom_u: *const u8,
        bottom_u_stride: u32,
        bottom_v: *const u8,
        bottom_v_stride: u32,
        alpha: *const u8,
        alpha_stride: u32,
        y: *mut u8,
        y_stride: u32,
        u: *mut u8,
        u_stride: u32,
        v: *mut u8,
        v_stride: u32,
        width: u32,
        height: u32,
    ) -> i32;
    fn ARGBUnattenuate(
        src: *const u8,
        src_stride: u32,
        dst: *mut u8,
        dst_stride: u32,
        width: u32,
        height: u32,
    ) -> i32;
}

pub fn contender(case: &Case, Buffers { src, dst, .. }: Buffers) -> Option<Contender<'_>> {
    let convert = match (case.op, case.dst, case.src) {
        (Op::SrcOver, BYTES, BYTES) if case.is_bare() => None,
        (Op::Src, BYTES, STRAIGHT) => {
            Some(ARGBAttenuate as unsafe extern "C" fn(_, _, _, _, _, _) -> _)
        }
        (Op::Src, STRAIGHT, BYTES) => Some(ARGBUnattenuate as _),
        _ => return None,
    };
    let stride = dst.stride as u32;
    Some(Contender::by_rects("libyuv", case, move |rect @ Rect { width, height, .. }| {
        let (src, dst) = (src.at(rect).cast_const(), dst.at(rect));
        // SAFETY: the rectangle lies in both buffers, and the blend may run in place.
        let status = unsafe {
            match convert {
                Some(convert) => convert(src, stride, dst, stride, width, height),
                None => ARGBBlend(src, stride, dst, stride, dst, stride, width, height),
            }
        };
        assert_eq!(status, 0);
    }))
}

/// Where Y′, Cb, Cr and alpha start in a packed `yuva420p` frame of even sides.
fn starts(width: u32, height: u32) -> [usize; 4] {
    assert!(width.is_multiple_of(2) && height.is_multiple_of(2));
    [0, 4, 5, 6].map(|quarters| quarters * width as usize * height as usize / 4)
}

/// From straight BGRA to a packed `yuva420p` frame, in two calls.
pub fn convert_to_frame(bgra: &[u8], frame: &mut [u8], width: u32, height: u32) {
    let (starts, half) = (starts(width, height), width / 2);
    assert!(bgra.len() >= 4 * starts[1] && frame.len() >= starts[3] + starts[1]);
    let (src, frame) = (bgra.as_ptr(), frame.as_mut_ptr());
    let [y, u, v, a] = starts.map(|start| frame.wrapping_add(start));
    // SAFETY: the sizes are checked above.
    let status = unsafe {
        ARGBToI420(src, 4 * width, y, width, u, half, v, half, width, height)
            | ARGBExtractAlpha(src, 4 * width, a, width, width, height)
    };
    assert_eq!(status, 0);
}

/// A packed `yuva420p` frame over a `yuv420p` one.
pub fn blend_frame(top: &[u8], frame: &mut [u8], width: u32, height: u32) {
    let (starts, half) = (starts(width, height), width / 2);
    assert!(frame.len() >= starts[3] && top.len() >= starts[3] + starts[1]);
    let ([top_y, top_u, top_v, a], frame) =
        (starts.map(|start| top[start..].as_ptr()), frame.as_mut_ptr());
    let [y, u, v, _] = starts.map(|start| frame.wrapping_add(start));
    // SAFETY: the sizes are checked above, and the blend may run in place.
    let status = unsafe {
        I420Blend(
            top_y, width, top_u, half, top_v, half, y, width, u, half, v, half, a, width, y, width,
            u, half, v, half, width, height,
        )
    };
    assert_eq!(status, 0);
}
