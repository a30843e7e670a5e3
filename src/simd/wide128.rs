//! The 128-bit back ends, on `wide`.
//!
//! `wide` picks its instructions at compile time, so it serves for what every 128-bit unit has.
//! [`Extras`] is where one CPU does better.

use super::{FixedCurve, Simd, Table, Token, Words, half, light, partial, products};
use bytemuck::{Pod, cast};
use wide::{f32x4, i16x8, i32x4, u8x16, u16x8, u32x4};

/// The register type of the 128-bit back ends.
pub(super) type V = u32x4;

/// 1.5 × 2²³. Adding it leaves the rounded value in a float's low bits.
const MAGIC: f32 = 12_582_912.0;

/// Defines methods of [`Simd`] as calls to methods of [`Extras`].
macro_rules! forward {
    ($(fn $name:ident($($arg:ident: $ty:ty),*) -> $out:ty = $extra:ident;)*) => {$(
        #[cfg_attr(optimized, inline(always))]
        fn $name(self, $($arg: $ty),*) -> $out {
            self.$extra($($arg),*)
        }
    )*};
}

/// The methods of [`Simd`] that differ between 128-bit CPUs, with portable defaults.
pub(crate) trait Extras: Token {
    /// Whether `shuffle` is one instruction even when its indices are not constants.
    const HAS_BYTE_SHUFFLE: bool;

    methods! {
        fn shuffle_bytes(v: V, indices: V) -> V = binary(v, indices, u8x16::shuffle);
        fn blend(mask: V, yes: V, no: V) -> V = mask.select(yes, no);
        // `wide` leaves the NaN rule of its fast minimum open, so it is spelled out.
        fn lesser(a: V, b: V) -> V =
            cast(floats(a).simd_lt(floats(b)).select(floats(a), floats(b)));
        fn greater(a: V, b: V) -> V =
            cast(floats(a).simd_gt(floats(b)).select(floats(a), floats(b)));
        fn lesser_u16(a: V, b: V) -> V = binary(a, b, u16x8::min);
        fn greater_u16(a: V, b: V) -> V = binary(a, b, u16x8::max);
        fn pair_bytes(low: V, high: V) -> [V; 2] = {
            [binary(low, high, u8x16::interleave_low), binary(low, high, u8x16::interleave_high)]
        };
        fn widen_bytes(v: V) -> V = cast(i16x8::from_u8x16_low(cast(v)).interleave_low(i16x8::ZERO));
        fn high_product(a: V, b: V) -> V = binary(a, b, u16x8::mul_keep_high);
        fn pick8(table: &[f32; 8], indices: V) -> V = {
            let [a, b, c, d] = (indices & V::splat(7)).to_array();
            cast([table[a as usize], table[b as usize], table[c as usize], table[d as usize]])
        };
        fn nearest(v: V) -> V =
            cast::<_, V>(floats(v) + f32x4::splat(MAGIC)) - V::splat(MAGIC.to_bits());
        fn shuffle_bytes_or_zero(v: V, indices: V) -> V =
            binary(v, indices, u8x16::shuffle_zeroing);
    }

    #[cfg_attr(optimized, inline(always))]
    fn scaled(self, a: V, b: V) -> V {
        self.high_product(a, b)
    }

    #[cfg_attr(optimized, inline(always))]
    fn widen_half(self, v: V) -> V {
        half::widen(Words::from_raw(self, v)).raw()
    }

    #[cfg_attr(optimized, inline(always))]
    fn narrow_half(self, v: V) -> V {
        half::narrow(Words::from_raw(self, v)).raw()
    }

    #[cfg_attr(optimized, inline(always))]
    fn widening_mul(self, a: V, b: V) -> [V; 2] {
        products::multiply(self, a, b)
    }

    #[cfg_attr(optimized, inline(always))]
    fn narrow(self, products: [V; 2]) -> V {
        products::div255(self, products)
    }

    #[cfg_attr(optimized, inline(always))]
    fn narrow_sum(self, a: [V; 2], b: [V; 2]) -> V {
        products::div255_sum(self, a, b)
    }

    #[cfg_attr(optimized, inline(always))]
    fn mix_bytes(self, from: V, to: V, t: V) -> V {
        products::mix(self, from, to, t)
    }
}

/// Applies `f` to two registers, read as its lane type.
#[cfg_attr(optimized, inline(always))]
fn binary<T: Pod>(a: V, b: V, f: impl Fn(T, T) -> T) -> V {
    cast(f(cast(a), cast(b)))
}

#[cfg_attr(optimized, inline(always))]
fn floats(v: V) -> f32x4 {
    cast(v)
}

#[cfg_attr(optimized, inline(always))]
fn shorts(v: V) -> u16x8 {
    cast(v)
}

impl<T: Extras> Simd for T {
    const LANES: usize = 4;
    type Vector = V;
    type Mask = V;

    methods! {
        fn load(bytes: &[u8]) -> V = partial::load(bytes);
        fn store(v: V, bytes: &mut [u8]) -> () = partial::store(v, bytes);
        fn load_u16s(bytes: &[u8]) -> V = {
            cast(shorts(partial::load(&bytes[..8])).interleave_low(u16x8::ZERO))
        };
        fn store_u8s(v: V, bytes: &mut [u8]) -> () = {
            let halved = cast(u8x16::narrow_i16x8(cast(v), cast(v)));
            partial::store(cast(u8x16::narrow_i16x8(halved, halved)), &mut bytes[..4]);
        };
        fn store_u16s(v: V, bytes: &mut [u8]) -> () = {
            let [a, _, b, _, c, _, d, _] = shorts(v).to_array();
            partial::store(cast([a, b, c, d, 0, 0, 0, 0]), &mut bytes[..8]);
        };
        fn splat(value: u32) -> V = V::splat(value);
        fn repeat(bytes: [u8; 16]) -> V = cast(bytes);

        fn and(a: V, b: V) -> V = a & b;
        fn or(a: V, b: V) -> V = a | b;
        fn xor(a: V, b: V) -> V = a ^ b;
        fn both(a: V, b: V) -> V = a & b;
        fn either(a: V, b: V) -> V = a | b;
        fn all(mask: V) -> bool = mask.all();

        fn add_u32(a: V, b: V) -> V = a + b;
        fn sub_u32(a: V, b: V) -> V = a - b;
        fn shl_u32(v: V, count: u32) -> V = v << count;
        fn shr_u32(v: V, count: u32) -> V = v >> count;
        fn eq_u32(a: V, b: V) -> V = a.simd_eq(b);

        fn add_u16(a: V, b: V) -> V = cast(shorts(a) + shorts(b));
        fn saturating_add_u16(a: V, b: V) -> V = binary(a, b, u16x8::saturating_add);
        fn saturating_sub_u16(a: V, b: V) -> V = binary(a, b, u16x8::saturating_sub);

        fn sub_u16(a: V, b: V) -> V = cast(shorts(a) - shorts(b));
        fn mul_low_u16(a: V, b: V) -> V = cast(shorts(a) * shorts(b));
        fn shl_u16(v: V, count: u32) -> V = cast(shorts(v) << count);
        fn shr_u16(v: V, count: u32) -> V = cast(shorts(v) >> count);
        fn pack_u16(halves: [V; 2]) -> V =
            cast(u8x16::narrow_i16x8(cast(halves[0]), cast(halves[1])));

        fn saturating_add_u8(a: V, b: V) -> V = binary(a, b, u8x16::saturating_add);
        fn saturating_sub_u8(a: V, b: V) -> V = binary(a, b, u8x16::saturating_sub);
        fn min_u8(a: V, b: V) -> V = binary(a, b, u8x16::min);
        fn max_u8(a: V, b: V) -> V = binary(a, b, u8x16::max);

        fn add_f32(a: V, b: V) -> V = cast(floats(a) + floats(b));
        fn sub_f32(a: V, b: V) -> V = cast(floats(a) - floats(b));
        fn mul_f32(a: V, b: V) -> V = cast(floats(a) * floats(b));
        fn div_f32(a: V, b: V) -> V = cast(floats(a) / floats(b));
        fn sqrt_f32(v: V) -> V = cast(floats(v).sqrt());
        fn eq_f32(a: V, b: V) -> V = cast(floats(a).simd_eq(floats(b)));
        fn ne_f32(a: V, b: V) -> V = !cast::<_, V>(floats(a).simd_eq(floats(b)));
        fn lt_f32(a: V, b: V) -> V = cast(floats(a).simd_lt(floats(b)));
        fn le_f32(a: V, b: V) -> V = cast(floats(a).simd_le(floats(b)));
        fn i32_to_f32(v: V) -> V = cast(cast::<V, i32x4>(v).round_float());

        fn double_lanes(v: V) -> [V; 2] = [v.interleave_low(v), v.interleave_high(v)];
        fn unzip(a: V, b: V) -> [V; 2] = {
            let (low, high) = (a.interleave_low(b), a.interleave_high(b));
            [low.interleave_low(high), low.interleave_high(high)]
        };
        fn zip(even: V, odd: V) -> [V; 2] = [even.interleave_low(odd), even.interleave_high(odd)];
        fn spread_triples(v: V) -> V = v;
        fn gather_triples(v: V) -> V = v;
        fn spread_last_lane(v: V) -> V = v.shuffle_consts::<3, 3, 3, 3>();
        fn lookup256(table: &Table, indices: V) -> [V; 3] = table.lookup::<4, _>(indices);
    }

    forward! {
        fn select(mask: V, yes: V, no: V) -> V = blend;
        fn min_u16(a: V, b: V) -> V = lesser_u16;
        fn min_f32(a: V, b: V) -> V = lesser;
        fn max_f32(a: V, b: V) -> V = greater;
        fn mul_high_u16(a: V, b: V) -> V = high_product;
        fn scale_u16(a: V, b: V) -> V = scaled;
        fn f16_to_f32(v: V) -> V = widen_half;
        fn f32_to_f16(v: V) -> V = narrow_half;
        fn interleave_u8(low: V, high: V) -> [V; 2] = pair_bytes;
        fn mul_wide_u8(a: V, b: V) -> [V; 2] = widening_mul;
        fn div255(products: [V; 2]) -> V = narrow;
        fn div255_sum(a: [V; 2], b: [V; 2]) -> V = narrow_sum;
        fn max_u16(a: V, b: V) -> V = greater_u16;
        fn round_to_i32(v: V) -> V = nearest;
        fn shuffle(v: V, indices: V) -> V = shuffle_bytes;
        fn shuffle_or_zero(v: V, indices: V) -> V = shuffle_bytes_or_zero;
        fn mix_u8(from: V, to: V, t: V) -> V = mix_bytes;
        fn lookup8(table: &[f32; 8], indices: V) -> V = pick8;
    }

    #[cfg_attr(optimized, inline(always))]
    fn load_u8s(self, bytes: &[u8]) -> V {
        self.widen_bytes(partial::load_bytes::<4>(bytes))
    }

    #[cfg_attr(optimized, inline(always))]
    fn decode_light(self, curve: &FixedCurve, codes: V) -> [V; 2] {
        if T::HAS_BYTE_SHUFFLE {
            return light::decode(self, curve, codes);
        }
        let (codes, mut light): ([[u8; 4]; 4], [[u16; 4]; 4]) = (cast(codes), Default::default());
        for (light, [r, g, b, _]) in light.iter_mut().zip(codes) {
            *light = [curve.light(r), curve.light(g), curve.light(b), 0];
        }
        cast(light)
    }

    #[cfg_attr(optimized, inline(always))]
    fn encode_light(self, curve: &FixedCurve, light: [V; 2]) -> V {
        if T::HAS_BYTE_SHUFFLE {
            return light::encode(self, curve, light);
        }
        let (light, mut codes): ([[u16; 4]; 4], [[u8; 4]; 4]) = (cast(light), Default::default());
        for (codes, [r, g, b, _]) in codes.iter_mut().zip(light) {
            *codes = [curve.code(r), curve.code(g), curve.code(b), 0];
        }
        cast(codes)
    }

    #[cfg_attr(optimized, inline(always))]
    fn reorder(self, v: V, order: [u8; 4]) -> V {
        if T::HAS_BYTE_SHUFFLE {
            return self.shuffle(v, super::reorder_indices(self, order));
        }
        let byte = |i: u32| ((v >> (8 * u32::from(order[i as usize]))) & V::splat(0xff)) << (8 * i);
        byte(0) | byte(1) | byte(2) | byte(3)
    }
}
