//! WebAssembly's simd128, which has no high product, and whose shuffles take 18 bytes of code each.

use super::{
    Baseline, Token,
    wide128::{Simd128, V},
};
use bytemuck::must_cast as cast;
use core::arch::wasm32::*;

/// 256 times `x ÷ 255`, and a fraction. That is `t + t ÷ 256` for `t = x + 128`.
#[cfg_attr(inlines, inline(always))]
fn fine_quotient(x: v128) -> v128 {
    let t = u16x8_add(x, u16x8_splat(128));
    u16x8_add(t, u16x8_shr(t, 8))
}

#[cfg_attr(inlines, inline(always))]
fn div255(x: v128) -> v128 {
    u16x8_shr(fine_quotient(x), 8)
}

/// The products of the even bytes, or of the odd ones. Widening those takes no shuffle. If `a`
/// `is_uniform`, both halves of it are the same.
#[cfg_attr(inlines, inline(always))]
fn product(a: V, b: V, is_odd: bool, is_uniform: bool) -> v128 {
    let widen = |v, is_odd| {
        if is_odd { u16x8_shr(cast(v), 8) } else { v128_and(cast(v), u16x8_splat(0xff)) }
    };
    u16x8_mul(widen(a, is_odd && !is_uniform), widen(b, is_odd))
}

/// `sum ÷ 255` of the even bytes and of the odd ones.
#[cfg_attr(inlines, inline(always))]
fn by_parity(sum: impl Fn(bool) -> v128) -> V {
    cast(v128_or(div255(sum(false)), v128_andnot(fine_quotient(sum(true)), u16x8_splat(0xff))))
}

impl Simd128 for Baseline {
    type Uniformity = bool;
    const HAS_BYTE_SHUFFLE: bool = true;

    #[cfg(feature = "video")]
    methods! {
        fn mean_u16(a: V, b: V) -> V = cast(u16x8_avgr(cast(a), cast(b)));
    }

    methods! {
        fn min_f32(a: V, b: V) -> V = cast(f32x4_pmin(cast(b), cast(a)));
        fn max_f32(a: V, b: V) -> V = cast(f32x4_pmax(cast(b), cast(a)));
        fn pack_u32(a: V, b: V) -> V = cast(u16x8_narrow_i32x4(cast(a), cast(b)));
        fn widen_bytes(v: V) -> V = cast(u32x4_extend_low_u16x8(u16x8_extend_low_u8x16(cast(v))));
        fn lookup8(table: &[f32; 8], indices: V) -> V = {
            let [low, high]: [v128; 2] = cast(*table);
            let slots = cast(indices & V::splat(7));
            let starts = u32x4_mul(slots, u32x4_splat(0x0404_0404));
            let bytes = u32x4_add(starts, u32x4_splat(0x0302_0100));
            // A swizzle gives zero for an index beyond its vector.
            let in_high = v128_xor(bytes, u8x16_splat(16));
            cast(v128_or(u8x16_swizzle(low, bytes), u8x16_swizzle(high, in_high)))
        };
        fn mul_wide_u8(a: V, b: V) -> [V; 2] = {
            let (a, b) = (cast(a), cast(b));
            cast([u16x8_extmul_low_u8x16(a, b), u16x8_extmul_high_u8x16(a, b)])
        };
        fn scale_u8(a: V, b: V, addends: Option<[V; 2]>, is_uniform: bool) -> V = by_parity(inline!(|is_odd| {
            let [low, high] = cast(addends.unwrap_or_default());
            let addends = match is_odd {
                false => u16x8_shuffle::<0, 2, 4, 6, 8, 10, 12, 14>(low, high),
                true => u16x8_shuffle::<1, 3, 5, 7, 9, 11, 13, 15>(low, high),
            };
            u16x8_add(product(a, b, is_odd, is_uniform), addends)
        }));
        fn mix_u8(from: V, to: V, t: V, is_uniform: bool) -> V = by_parity(inline!(|is_odd| {
            u16x8_add(product(!t, from, is_odd, is_uniform), product(t, to, is_odd, is_uniform))
        }));
        // Engines build a shuffle's indices anew in each round of a loop.
        fn spread_byte(v: V, index: u8) -> V =
            (v >> (8 * u32::from(index)) & V::splat(0xff)) * V::splat(0x0101_0101);
        fn dot_u16(a: V, b: V) -> V = cast(i32x4_dot_i16x8(cast(a), cast(b)));
        fn div255(products: [V; 2]) -> V =
            cast(u8x16_narrow_i16x8(div255(cast(products[0])), div255(cast(products[1]))));
        fn div255_sum(a: [V; 2], b: [V; 2]) -> V = {
            let one = u16x8_splat(255 * 255);
            let sum = |a, b| cast(u16x8_min(u16x8_add_sat(cast(a), cast(b)), one));
            Simd128::div255(Self::TOKEN, [sum(a[0], b[0]), sum(a[1], b[1])])
        };
    }
}
