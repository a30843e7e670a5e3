//! Loops with no operator: fills, copies, and changes of order and depth.

use super::{
    floats::byte_codec::{pack, unpack},
    packed,
    walk::Walk,
};
use crate::{
    Alpha, Format,
    pixel::layout::Family,
    simd::{Simd, Words},
    view::Rows,
};

/// From this many bytes in a row on, the platform's copy is the faster.
const LONG_ROW: usize = 4096;

/// See [`Engine::fill`](crate::plan::Engine::fill).
#[cfg_attr(optimized, inline(always))]
pub(super) fn fill<S: Simd>(simd: S, pixel: u128, dst: &Rows<'_>) {
    let word = match dst.pixel_size() {
        1 => pixel as u32 * 0x0101_0101,
        2 => pixel as u32 * 0x0001_0001,
        3 => return fill_triples(simd, pixel as u32, dst),
        4 => pixel as u32,
        8 => return fill_pattern(simd, [pixel as u64; 2], dst),
        _ => return fill_pattern(simd, [pixel as u64, (pixel >> 64) as u64], dst),
    };
    vectorize!(simd, fill_bytes(Words::splat(simd, word), dst));
}

fn fill_pattern<S: Simd>(simd: S, pattern: [u64; 2], dst: &Rows<'_>) {
    vectorize!(simd, fill_bytes(Words::repeat(simd, bytemuck::cast(pattern)), dst));
}

#[cfg_attr(optimized, inline(always))]
fn fill_bytes<S: Simd>(pattern: Words<S>, dst: &Rows<'_>) {
    let (unit, dst) = (dst.pixel_size(), dst.in_units_of(1));
    let walk = Walk::over(pattern.simd(), &dst);
    let dst = walk.target::<1>(&dst);
    walk.each_overlapping::<true>(dst, unit, inline!(|at| at.store(dst, pattern.bytes())));
}

fn fill_triples<S: Simd>(simd: S, pixel: u32, dst: &Rows<'_>) {
    vectorize!(simd, {
        let walk = Walk::over(simd, dst);
        let dst = walk.target::<3>(dst);
        walk.each_overlapping::<false>(
            dst,
            3,
            inline!(|at| at.store::<3>(dst, Words::splat(simd, pixel))),
        );
    });
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn copy<S: Simd>(simd: S, dst: &Rows<'_>, src: &Rows<'_>) {
    if dst.row_len() >= LONG_ROW && !src.is_writable() {
        return (0..dst.height()).for_each(|y| dst.write(0, y, src.row(y)));
    }
    vectorize!(simd, {
        let (dst, src) = (dst.in_units_of(1), src.in_units_of(1));
        let walk = Walk::over(simd, &dst);
        let (dst, src) = (walk.target::<1>(&dst), walk.plane::<1>(&src));
        walk.each_overlapping::<true>(dst, 1, inline!(|at| at.store(dst, at.load(src))));
    });
}

/// The formats of a destination and a source.
pub(super) type Formats = [Format; 2];

/// See [`Engine::repack`](crate::plan::Engine::repack).
#[cfg_attr(optimized, inline(always))]
pub(super) fn repack<S: Simd>(
    simd: S,
    formats @ [to, from]: &Formats,
    dst: &Rows<'_>,
    src: &Rows<'_>,
) {
    let repack = match (dst.pixel_size(), src.pixel_size()) {
        (4, 4) => reorder::<S, 4, 4>,
        _ if to.family() == Family::Packed => packed::narrow::<S>,
        _ if from.family() == Family::Packed => packed::widen::<S>,
        (4, 3) => reorder::<S, 4, 3>,
        (4, 2) => reorder::<S, 4, 2>,
        (4, _) => reorder::<S, 4, 1>,
        (3, _) => reorder::<S, 3, 4>,
        (2, _) => reorder::<S, 2, 4>,
        _ => reorder::<S, 1, 4>,
    };
    repack(simd, formats, dst, src);
}

fn reorder<S: Simd, const TO: usize, const FROM: usize>(
    simd: S,
    formats: &Formats,
    dst: &Rows<'_>,
    src: &Rows<'_>,
) {
    vectorize!(simd, {
        let (walk, [to, from]) = (Walk::over(simd, dst), *formats);
        let (dst, src) = (walk.target::<TO>(dst), walk.plane::<FROM>(src));
        let order = to.layout().order_from(from.layout().byte_orders()[0]);
        let alpha = to.layout().alpha_byte();
        let fill = if to.is_opaque() || from.is_opaque() { alpha } else { 0 };
        let blanks =
            TO.is_multiple_of(2) && FROM.is_multiple_of(2) && to.alpha() == Alpha::Straight;
        walk.each(inline!(|at| {
            let moved = at.load::<FROM>(src).reorder(order) | fill;
            at.store::<TO>(
                dst,
                if blanks { moved.zero_where((moved & alpha).equals(0)) } else { moved },
            );
        }));
    });
}

kernel!(
    pub(super) fn unpremultiply(walk: Walk<S>, job: &Job, operands: &Operands) {
        // The excess outweighs the rounding errors of the floats, so halves round up. It is too
        // small to carry any other quotient, which is at least 1/510 away, past a half.
        const JUST_OVER_255: f32 = 255.0 * (1.0 + 1.0 / 1_048_576.0);

        let (dst, src) = (walk.target::<4>(&operands.dst), walk.plane::<4>(&operands.src));
        let to_rgba = job.src.layout().byte_orders()[0];
        let from_rgba = job.dst.layout().byte_orders()[1];
        walk.each(inline!(|at| {
            let rgba = at.load::<4>(src).reorder(to_rgba).bytes();
            let codes = unpack(rgba.min(rgba.alpha()).words());
            let gain = codes.a.constant(JUST_OVER_255) / codes.a.max(codes.a.constant(1.0));
            at.store::<4>(
                dst,
                (pack(codes.rgb * gain) | rgba.words() & 0xff00_0000).reorder(from_rgba),
            );
        }));
    }
);
