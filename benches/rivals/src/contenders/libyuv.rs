//! libyuv. Its over always writes opaque alpha, which shows in its error.

use super::Contender;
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
