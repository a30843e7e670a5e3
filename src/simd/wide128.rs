//! The 128-bit back ends, on `wide`.
//!
//! `wide` picks its instructions at compile time, so it serves for what every 128-bit unit has.
//! [`Simd128`] is where one CPU does better.

use super::{
    FixedCurve, PAD_TRIPLES, Pieces, ROUNDER, Simd, TRIM_TRIPLES, Table, Token, Words, half, light,
    packed, partial, products,
};
use bytemuck::{Pod, must_cast as cast};
use wide::{f32x4, i16x8, i32x4, u8x16, u16x8, u32x4};

/// The register type of the 128-bit back ends.
pub(super) type V = u32x4;

/// Defines methods of [`Simd`] as calls to those of the same names in [`Simd128`].
macro_rules! forward {
    ($(fn $name:ident($($arg:ident: $ty:ty),*) -> $out:ty;)*) => {$(
        #[cfg_attr(inlines, inline(always))]
        fn $name(self, $($arg: $ty),*) -> $out {
            Simd128::$name(self, $($arg),*)
        }
    )*};
}

/// Defines methods of [`Simd128`] by way of others, given a name for `self`.
macro_rules! defaults {
    ($(fn $name:ident($simd:ident, $($arg:ident: $ty:ty),*) -> $out:ty = $body:expr;)*) => {$(
        #[cfg_attr(inlines, inline(always))]
        fn $name(self, $($arg: $ty),*) -> $out {
            let $simd = self;
            $body
        }
    )*};
}

/// The methods of [`Simd`] that differ between 128-bit CPUs, with portable defaults.
pub(crate) trait Simd128: Token {
    type Uniformity: Copy + From<bool> + Into<bool>;
    /// Whether `shuffle` is one instruction even when its indices are not constants.
    const HAS_BYTE_SHUFFLE: bool;
    const HAS_PLANES: bool = false;

    /// # Safety
    ///
    /// As for [`Simd::load_planes`].
    #[cfg_attr(inlines, inline(always))]
    unsafe fn load_planes<const SIZE: usize>(self, _from: *const u8, _count: usize) -> [V; 4] {
        crate::error::broken()
    }

    /// # Safety
    ///
    /// As for [`Simd::store_planes`].
    #[cfg_attr(inlines, inline(always))]
    unsafe fn store_planes<const SIZE: usize>(self, _planes: [V; 4], _to: *mut u8, _count: usize) {
        crate::error::broken()
    }

    methods! {
        fn shuffle(v: V, indices: V) -> V = match Self::HAS_BYTE_SHUFFLE {
            true => binary(v, indices, u8x16::shuffle),
            false => shuffle_each(v, indices),
        };
        fn select(mask: V, yes: V, no: V) -> V = mask.select(yes, no);
        // `wide` leaves the NaN rule of its fast minimum open, so it is spelled out.
        fn min_f32(a: V, b: V) -> V =
            cast(floats(a).simd_lt(floats(b)).select(floats(a), floats(b)));
        fn max_f32(a: V, b: V) -> V =
            cast(floats(a).simd_gt(floats(b)).select(floats(a), floats(b)));
        fn min_u16(a: V, b: V) -> V = binary(a, b, u16x8::min);
        fn interleave_u8(low: V, high: V) -> [V; 2] = {
            [binary(low, high, u8x16::interleave_low), binary(low, high, u8x16::interleave_high)]
        };
        fn widen_bytes(v: V) -> V =
            cast(i16x8::from_u8x16_low(cast(v)).interleave_low(i16x8::ZERO));
        fn pack_u32(a: V, b: V) -> V = {
            let [a0, _, a1, _, a2, _, a3, _] = shorts(a).to_array();
            let [b0, _, b1, _, b2, _, b3, _] = shorts(b).to_array();
            cast([a0, a1, a2, a3, b0, b1, b2, b3])
        };
        fn pack_u16(halves: [V; 2]) -> V =
            cast(u8x16::narrow_i16x8(cast(halves[0]), cast(halves[1])));
        fn mul_rounded_i16(a: V, b: V) -> V = binary(a, b, i16x8::mul_scale_round);
        fn mul_high_u16(a: V, b: V) -> V = binary(a, b, u16x8::mul_keep_high);
        fn lookup8(table: &[f32; 8], indices: V) -> V = {
            let [a, b, c, d] = (indices & V::splat(7)).to_array();
            cast([table[a as usize], table[b as usize], table[c as usize], table[d as usize]])
        };
        fn round_to_i32(v: V) -> V =
            cast::<_, V>(floats(v) + f32x4::splat(ROUNDER)) - V::splat(ROUNDER.to_bits());
        fn shuffle_or_zero(v: V, indices: V) -> V =
            binary(v, indices, u8x16::shuffle_zeroing);
    }

    /// On NEON, the compiler would otherwise find the address of each vector in a table apart.
    #[cfg_attr(inlines, inline(always))]
    fn table<T>(self, table: &T) -> &T {
        table
    }

    #[cfg(feature = "video")]
    methods! {
        fn mean_u16(a: V, b: V) -> V = cast(shorts(a | b) - (shorts(a ^ b) >> 1));
    }

    defaults! {
        fn scale_u16(simd, a: V, b: V) -> V = Simd128::mul_high_u16(simd, a, b);
        fn part_of_u15(simd, value: V, fraction: V) -> V =
            Simd128::mul_high_u16(simd, value, fraction);
        fn dot_u16(simd, a: V, b: V) -> V = {
            let products = simd.mul_low_u16(a, b);
            simd.add_u16(products, products >> 16)
        };
        fn f16_to_f32(simd, v: V) -> V = half::widen(Words::from_raw(simd, v)).raw();
        fn f32_to_f16(simd, v: V) -> V = half::narrow(Words::from_raw(simd, v)).raw();
        // The same for the first four `u16`s.
        fn widen_four_halves(simd, v: V) -> V =
            Simd128::f16_to_f32(simd, binary(v, V::ZERO, u16x8::interleave_low));
        fn narrow_four_halves(simd, v: V) -> V =
            Simd128::pack_u32(simd, Simd128::f32_to_f16(simd, v), V::ZERO);
        fn mul_wide_u8(simd, a: V, b: V) -> [V; 2] = products::multiply(simd, a, b);
        fn div255(simd, products: [V; 2]) -> V = products::div255(simd, products);
        fn div255_sum(simd, a: [V; 2], b: [V; 2]) -> V = products::div255_sum(simd, a, b);
        fn scale_u8(simd, a: V, b: V, addends: Option<[V; 2]>, is_uniform: bool) -> V =
            products::scale(simd, a, b, addends, is_uniform);
        fn mix_u8(simd, from: V, to: V, t: V, is_uniform: bool) -> V =
            products::mix(simd, from, to, t, is_uniform);
        fn spread_byte(simd, v: V, index: u8) -> V = simd.reorder(v, [index; 4]);
        fn widen_565(simd, pixels: [V; 2]) -> [V; 3] = packed::widen(simd, pixels);
        fn narrow_565(simd, planes: [V; 3]) -> [V; 2] = packed::narrow(simd, planes);
        fn decode_planes(simd, curve: &FixedCurve, planes: [V; 3]) -> [[V; 2]; 3] =
            light::decode_each(simd, curve, planes);
    }
}

// With no byte shuffle these three go lane by lane, which is too much code to repeat.

#[inline(never)]
fn shuffle_each(v: V, indices: V) -> V {
    binary(v, indices, u8x16::shuffle)
}

#[inline(never)]
fn decode_each(curve: &FixedCurve, codes: V) -> [V; 2] {
    cast(cast::<V, [u8; 16]>(codes).map(|code| curve.light(code)))
}

#[inline(never)]
fn evaluate_each<const DARK: u32>(pieces: &Pieces<DARK>, x: [V; 2]) -> [V; 2] {
    cast(cast::<_, [u16; 16]>(x).map(|x| pieces.at(x)))
}

/// Applies `f` to two registers, read as its lane type.
#[cfg_attr(inlines, inline(always))]
fn binary<T: Pod>(a: V, b: V, f: impl Fn(T, T) -> T) -> V {
    cast(f(cast(a), cast(b)))
}

#[cfg_attr(inlines, inline(always))]
fn floats(v: V) -> f32x4 {
    cast(v)
}

#[cfg_attr(inlines, inline(always))]
fn shorts(v: V) -> u16x8 {
    cast(v)
}

impl<T: Simd128> Simd for T {
    const LANES: usize = 4;
    const HAS_PLANES: bool = <T as Simd128>::HAS_PLANES;
    type Vector = V;
    type Mask = V;
    type Uniformity = <T as Simd128>::Uniformity;

    methods! {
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
        fn max_u32(a: V, b: V) -> V = a.max(b);
        fn eq_u32(a: V, b: V) -> V = a.simd_eq(b);

        fn add_u16(a: V, b: V) -> V = cast(shorts(a) + shorts(b));
        fn saturating_add_u16(a: V, b: V) -> V = binary(a, b, u16x8::saturating_add);
        fn saturating_sub_u16(a: V, b: V) -> V = binary(a, b, u16x8::saturating_sub);

        fn sub_u16(a: V, b: V) -> V = cast(shorts(a) - shorts(b));
        fn mul_low_u16(a: V, b: V) -> V = cast(shorts(a) * shorts(b));

        fn shl_u16(v: V, count: u32) -> V = cast(shorts(v) << count);
        fn shr_u16(v: V, count: u32) -> V = cast(shorts(v) >> count);

        fn saturating_add_u8(a: V, b: V) -> V = binary(a, b, u8x16::saturating_add);
        fn saturating_sub_u8(a: V, b: V) -> V = binary(a, b, u8x16::saturating_sub);
        fn min_u8(a: V, b: V) -> V = binary(a, b, u8x16::min);
        fn max_u8(a: V, b: V) -> V = binary(a, b, u8x16::max);
        fn is_zero_u8(v: V) -> V = binary(v, V::ZERO, |a: u8x16, b| a.simd_eq(b));

        fn add_f32(a: V, b: V) -> V = cast(floats(a) + floats(b));
        fn sub_f32(a: V, b: V) -> V = cast(floats(a) - floats(b));
        fn mul_f32(a: V, b: V) -> V = cast(floats(a) * floats(b));
        fn div_f32(a: V, b: V) -> V = cast(floats(a) / floats(b));
        fn sqrt_f32(v: V) -> V = cast(floats(v).sqrt());
        fn eq_f32(a: V, b: V) -> V = cast(floats(a).simd_eq(floats(b)));
        fn zero_with(v: V, other: V) -> V = v & !cast::<_, V>(floats(other).simd_eq(f32x4::ZERO));
        fn lt_f32(a: V, b: V) -> V = cast(floats(a).simd_lt(floats(b)));
        fn le_f32(a: V, b: V) -> V = cast(floats(a).simd_le(floats(b)));
        fn i32_to_f32(v: V) -> V = cast(cast::<V, i32x4>(v).round_float());

        fn interleave_u16(low: V, high: V) -> [V; 2] =
            [binary(low, high, u16x8::interleave_low), binary(low, high, u16x8::interleave_high)];
        fn interleave_u32(low: V, high: V) -> [V; 2] =
            [low.interleave_low(high), low.interleave_high(high)];
        fn spread_last_lane(v: V) -> V = v.shuffle_consts::<3, 3, 3, 3>();
        fn lookup256(table: &Table, indices: V) -> [V; 3] = table.lookup::<4, _>(indices);
    }

    #[cfg(feature = "video")]
    forward! {
        fn mean_u16(a: V, b: V) -> V;
    }

    forward! {
        fn select(mask: V, yes: V, no: V) -> V;
        fn pack_u32(a: V, b: V) -> V;
        fn min_u16(a: V, b: V) -> V;
        fn min_f32(a: V, b: V) -> V;
        fn max_f32(a: V, b: V) -> V;
        fn mul_high_u16(a: V, b: V) -> V;
        fn mul_rounded_i16(a: V, b: V) -> V;
        fn scale_u16(a: V, b: V) -> V;
        fn f16_to_f32(v: V) -> V;
        fn f32_to_f16(v: V) -> V;
        fn interleave_u8(low: V, high: V) -> [V; 2];
        fn mul_wide_u8(a: V, b: V) -> [V; 2];
        fn div255(products: [V; 2]) -> V;
        fn div255_sum(a: [V; 2], b: [V; 2]) -> V;
        fn round_to_i32(v: V) -> V;
        fn shuffle(v: V, indices: V) -> V;
        fn shuffle_or_zero(v: V, indices: V) -> V;
        fn mix_u8(from: V, to: V, t: V, is_uniform: bool) -> V;
        fn spread_byte(v: V, index: u8) -> V;
        fn pack_u16(halves: [V; 2]) -> V;
        fn lookup8(table: &[f32; 8], indices: V) -> V;
        fn dot_u16(a: V, b: V) -> V;
        fn part_of_u15(value: V, fraction: V) -> V;
        fn scale_u8(a: V, b: V, addends: Option<[V; 2]>, is_uniform: bool) -> V;
        fn widen_565(pixels: [V; 2]) -> [V; 3];
        fn narrow_565(planes: [V; 3]) -> [V; 2];
        fn decode_planes(curve: &FixedCurve, planes: [V; 3]) -> [[V; 2]; 3];
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn load_planes<const SIZE: usize>(self, from: *const u8, count: usize) -> [V; 4] {
        // SAFETY: the caller promises the same.
        unsafe { Simd128::load_planes::<SIZE>(self, from, count) }
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn store_planes<const SIZE: usize>(self, planes: [V; 4], to: *mut u8, count: usize) {
        // SAFETY: the caller promises the same.
        unsafe { Simd128::store_planes::<SIZE>(self, planes, to, count) }
    }

    #[inline]
    unsafe fn load<const SIZE: usize>(self, from: *const u8, count: usize) -> V {
        // SAFETY: each arm reads `count` pixels, which the caller vouches for.
        unsafe {
            match SIZE {
                _ if count < 4 => partial::load_few::<SIZE>(from, count),
                1 => self.widen_bytes(cast([partial::read(from, 4), 0])),
                2 => cast(shorts(cast([partial::read(from, 8), 0])).interleave_low(u16x8::ZERO)),
                3 => {
                    let triples = [partial::read(from, 8), partial::read(from.add(8), 4)];
                    Simd128::shuffle(self, cast(triples), cast(PAD_TRIPLES))
                }
                _ => from.cast::<V>().read_unaligned(),
            }
        }
    }

    #[inline]
    unsafe fn store<const SIZE: usize>(self, v: V, to: *mut u8, count: usize) {
        // SAFETY: each arm writes `count` pixels, which the caller vouches for.
        unsafe {
            match SIZE {
                _ if count < 4 => partial::store_few::<SIZE>(v, to, count),
                1 | 2 => {
                    let low = v & V::splat(u32::MAX >> (32 - 8 * SIZE));
                    let packed = Simd128::pack_u32(self, low, low);
                    let packed =
                        if SIZE == 1 { Simd128::pack_u16(self, [packed; 2]) } else { packed };
                    partial::write(cast::<V, [u64; 2]>(packed)[0], to, 4 * SIZE);
                }
                3 => {
                    let triples = Simd128::shuffle(self, v, cast(TRIM_TRIPLES));
                    partial::write(cast::<V, [u64; 2]>(triples)[0], to, 8);
                    partial::write(triples.to_array()[2].into(), to.add(8), 4);
                }
                _ => to.cast::<V>().write_unaligned(v),
            }
        }
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn load_bytes(self, from: *const u8, count: usize) -> V {
        // SAFETY: the caller vouches for `count` bytes.
        unsafe {
            if count < 16 { partial::load_ends(from, count) } else { self.load::<4>(from, 4) }
        }
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn store_bytes(self, v: V, to: *mut u8, count: usize) {
        // SAFETY: the caller vouches for `count` bytes.
        unsafe {
            if count < 16 { partial::store_ends(v, to, count) } else { self.store::<4>(v, to, 4) }
        }
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn load_f16(self, from: *const u8) -> V {
        // SAFETY: the caller vouches for 8 bytes.
        self.widen_four_halves(cast([unsafe { partial::read(from, 8) }, 0]))
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn store_f16(self, v: V, to: *mut u8) {
        // SAFETY: the caller vouches for 8 bytes.
        unsafe { partial::write(cast::<V, [u64; 2]>(self.narrow_four_halves(v))[0], to, 8) }
    }

    #[cfg_attr(inlines, inline(always))]
    fn decode_light(self, curve: &FixedCurve, codes: V) -> [V; 2] {
        if T::HAS_BYTE_SHUFFLE {
            return light::decode(self, self.table(curve), codes);
        }
        decode_each(curve, codes)
    }

    #[cfg_attr(inlines, inline(always))]
    fn evaluate<const DARK: u32>(self, pieces: &Pieces<DARK>, x: [V; 2]) -> [V; 2] {
        if T::HAS_BYTE_SHUFFLE {
            return light::evaluate_by_shuffles(self, self.table(pieces), x);
        }
        evaluate_each(pieces, x)
    }

    #[cfg_attr(inlines, inline(always))]
    fn reorder(self, v: V, order: [u8; 4]) -> V {
        if T::HAS_BYTE_SHUFFLE {
            return Simd128::shuffle(self, v, super::reorder_indices(self, order));
        }
        let byte = |i: u32| ((v >> (8 * u32::from(order[i as usize]))) & V::splat(0xff)) << (8 * i);
        byte(0) | byte(1) | byte(2) | byte(3)
    }
}
