//! Between pixels of 5, 6 and 5 bits and a plane of bytes for each field, for CPUs with no better
//! way than this.

use super::{Bytes, Simd, Words, products::Halves};

/// Each field's shift and greatest code.
const FIELDS: [(u32, u32); 3] = [(11, 31), (5, 63), (0, 31)];
/// A value in both halves of a lane.
const BOTH: u32 = 0x1_0001;

#[cfg_attr(inlines, inline(always))]
pub(super) fn widen<S: Simd>(simd: S, [low, high]: Halves<S>) -> [S::Vector; 3] {
    let plane = inline_fn!(|(shift, max): (u32, u32)| {
        // With five bits below it, a field is one product away from its nearest 8-bit code.
        let codes = inline_fn!(|raw| {
            let lifted = Words { simd, raw }.shl_u16(5u32.saturating_sub(shift));
            let moved = lifted.shr_u16(shift.saturating_sub(5)) & ((max << 5) * BOTH);
            moved.mul_rounded_i16((255 * 1024 + max / 2) / max * BOTH).raw
        });
        simd.pack_u16([codes(low), codes(high)])
    });
    [plane(FIELDS[0]), plane(FIELDS[1]), plane(FIELDS[2])]
}

#[cfg_attr(inlines, inline(always))]
pub(super) fn narrow<S: Simd>(simd: S, planes: [S::Vector; 3]) -> Halves<S> {
    let field = inline_fn!(|i: usize, half: usize| {
        let ((shift, max), raw) =
            (FIELDS[i], Bytes::from_raw(simd, planes[i]).widen().halves[half]);
        Words { simd, raw }.mul_rounded_i16(((max << 15) + 127) / 255 * BOTH).shl_u16(shift)
    });
    let half = inline_fn!(|half| (field(0, half) | field(1, half) | field(2, half)).raw);
    [half(0), half(1)]
}
