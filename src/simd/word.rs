//! One pixel in an ordinary register, for CPUs with no vectors.
//!
//! Bytes widen by a mask and a shift, the even ones and then the odd, so nothing is shuffled.

use super::{FixedCurve, Isa, Pieces, Simd, Table, Token, Words, half, partial, saturating};

#[derive(Clone, Copy)]
pub(crate) struct Word;

impl Token for Word {
    const TOKEN: Self = Self;
    const ISA: Isa = Isa::Portable;
}

const EVEN: u32 = 0x00ff_00ff;

/// `f` of each pair of `u16`s.
#[cfg_attr(inlines, inline(always))]
fn halves(a: u32, b: u32, f: impl Fn(u32, u32) -> u32) -> u32 {
    f(a & 0xffff, b & 0xffff) & 0xffff | f(a >> 16, b >> 16) << 16
}

/// `f` of each byte.
#[cfg_attr(inlines, inline(always))]
fn bytes(v: u32, f: impl Fn(u8) -> u8) -> u32 {
    let [a, b, c, d] = v.to_le_bytes();
    u32::from_le_bytes([f(a), f(b), f(c), f(d)])
}

#[cfg_attr(inlines, inline(always))]
fn floats(a: u32, b: u32, f: impl Fn(f32, f32) -> f32) -> u32 {
    f(f32::from_bits(a), f32::from_bits(b)).to_bits()
}

#[cfg_attr(inlines, inline(always))]
fn even_and_odd(v: u32) -> [u32; 2] {
    [v & EVEN, v >> 8 & EVEN]
}

/// The products of two pairs of bytes, each in a half.
#[cfg_attr(inlines, inline(always))]
fn pair_product(a: u32, b: u32) -> u32 {
    (a & 0xff) * (b & 0xff) + (a >> 16) * (b & 0xff_0000)
}

/// Where the target has vectors after all, the compiler would add a large copy of each loop for
/// them.
#[cfg_attr(inlines, inline(always))]
fn keep_scalar() {
    if cfg!(has_vectors) {
        core::hint::black_box(());
    }
}

impl Simd for Word {
    const LANES: usize = 1;
    const PARTS: usize = 1;

    type Vector = u32;
    type Mask = bool;
    type Uniformity = bool;

    #[cfg_attr(inlines, inline(always))]
    unsafe fn load<const SIZE: usize>(self, from: *const u8, _count: usize) -> u32 {
        // SAFETY: the caller vouches for one pixel.
        unsafe { partial::read(from, SIZE) as u32 }
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn store<const SIZE: usize>(self, v: u32, to: *mut u8, _count: usize) {
        keep_scalar();
        // SAFETY: the caller vouches for one pixel.
        unsafe { partial::write(v.into(), to, SIZE) }
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn load_bytes(self, from: *const u8, count: usize) -> u32 {
        // SAFETY: the caller vouches for `count` bytes.
        unsafe { partial::read(from, count) as u32 }
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn store_bytes(self, v: u32, to: *mut u8, count: usize) {
        keep_scalar();
        // SAFETY: the caller vouches for `count` bytes.
        unsafe { partial::write(v.into(), to, count) }
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn load_wide<const SIZE: usize>(self, from: *const u8) -> [u32; 4] {
        let mut words = [0u32; 4];
        // SAFETY: the caller vouches for one pixel, which is no larger than the words.
        unsafe { from.copy_to_nonoverlapping(words.as_mut_ptr().cast(), SIZE) };
        words
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn store_wide<const SIZE: usize>(self, words: [u32; 4], to: *mut u8) {
        // SAFETY: as for `load_wide`.
        unsafe { to.copy_from_nonoverlapping(words.as_ptr().cast(), SIZE) };
    }

    #[cfg_attr(inlines, inline(always))]
    fn evaluate<const DARK: u32>(self, pieces: &Pieces<DARK>, x: [u32; 2]) -> [u32; 2] {
        x.map(|pair| halves(pair, 0, |x, _| pieces.at(x as u16).into()))
    }

    /// One product then serves two bytes.
    #[cfg_attr(optimises, inline(always))]
    fn mul_uniform_u8(self, a: u32, b: u32, is_uniform: bool) -> [u32; 2] {
        match is_uniform {
            true => [(b & EVEN) * (a & 0xff), (b >> 8 & EVEN) * (a & 0xff)],
            false => Self.mul_wide_u8(a, b),
        }
    }

    #[cfg_attr(optimises, inline(always))]
    fn scale_u8(self, a: u32, b: u32, addends: Option<[u32; 2]>, is_uniform: bool) -> u32 {
        let ([even, odd], [c, d]) =
            (Self.mul_uniform_u8(a, b, is_uniform), addends.unwrap_or_default());
        Self.div255([even + c, odd + d])
    }

    #[cfg_attr(optimises, inline(always))]
    fn div255(self, products: [u32; 2]) -> u32 {
        let [even, odd] = [products[0] + 0x0080_0080, products[1] + 0x0080_0080];
        (even + (even >> 8 & EVEN)) >> 8 & EVEN | (odd + (odd >> 8 & EVEN)) & !EVEN
    }

    #[cfg_attr(optimises, inline(always))]
    fn mix_u8(self, from: u32, to: u32, t: u32, is_uniform: bool) -> u32 {
        Self.scale_u8(t, to, Some(Self.mul_uniform_u8(!t, from, is_uniform)), is_uniform)
    }

    methods! {
        fn splat(value: u32) -> u32 = value;
        fn repeat(bytes: [u8; 16]) -> u32 = u128::from_le_bytes(bytes) as u32;
        fn for_each_byte(values: [u16; 4]) -> [u32; 2] =
            bytemuck::must_cast([values[0], values[2], values[1], values[3]]);
        fn and(a: u32, b: u32) -> u32 = a & b;
        fn or(a: u32, b: u32) -> u32 = a | b;
        fn xor(a: u32, b: u32) -> u32 = a ^ b;
        fn select(mask: bool, yes: u32, no: u32) -> u32 = if mask { yes } else { no };
        fn both(a: bool, b: bool) -> bool = a & b;
        fn either(a: bool, b: bool) -> bool = a | b;
        fn all(mask: bool) -> bool = mask;

        fn add_u32(a: u32, b: u32) -> u32 = a.wrapping_add(b);
        fn sub_u32(a: u32, b: u32) -> u32 = a.wrapping_sub(b);
        fn shl_u32(v: u32, count: u32) -> u32 = v.wrapping_shl(count);
        fn shr_u32(v: u32, count: u32) -> u32 = v.wrapping_shr(count);
        fn max_u32(a: u32, b: u32) -> u32 = a.max(b);
        fn eq_u32(a: u32, b: u32) -> bool = a == b;

        fn add_u16(a: u32, b: u32) -> u32 = halves(a, b, |a, b| a + b);
        fn sub_u16(a: u32, b: u32) -> u32 = halves(a, b, u32::wrapping_sub);
        fn saturating_add_u16(a: u32, b: u32) -> u32 = saturating::add_u16(a, b);
        fn saturating_sub_u16(a: u32, b: u32) -> u32 = saturating::sub_u16(a, b);
        fn min_u16(a: u32, b: u32) -> u32 = halves(a, b, u32::min);
        fn mul_high_u16(a: u32, b: u32) -> u32 = halves(a, b, |a, b| (a * b) >> 16);
        fn scale_u16(a: u32, b: u32) -> u32 = Self.mul_high_u16(a, b);
        fn mul_low_u16(a: u32, b: u32) -> u32 = halves(a, b, |a, b| a * b);
        fn mul_rounded_i16(a: u32, b: u32) -> u32 = halves(a, b, |a, b| {
            ((i32::from(a as i16) * i32::from(b as i16) + 0x4000) >> 15).cast_unsigned()
        });
        fn shl_u16(v: u32, count: u32) -> u32 = halves(v, 0, |v, _| v << count);
        fn shr_u16(v: u32, count: u32) -> u32 = v >> count & ((0xffff >> count) * 0x1_0001);
        fn pack_u16(both: [u32; 2]) -> u32 =
            Self.min_u16(both[0], EVEN) | Self.min_u16(both[1], EVEN) << 8;

        fn saturating_add_u8(a: u32, b: u32) -> u32 = saturating::add_u8(a, b);
        fn saturating_sub_u8(a: u32, b: u32) -> u32 = saturating::sub_u8(a, b);
        fn min_u8(a: u32, b: u32) -> u32 = a - Self.saturating_sub_u8(a, b);
        fn max_u8(a: u32, b: u32) -> u32 = b + Self.saturating_sub_u8(a, b);
        fn is_zero_u8(v: u32) -> u32 = bytes(v, |byte| if byte == 0 { u8::MAX } else { 0 });
        fn mul_wide_u8(a: u32, b: u32) -> [u32; 2] = {
            let (a, b) = (even_and_odd(a), even_and_odd(b));
            [pair_product(a[0], b[0]), pair_product(a[1], b[1])]
        };
        fn div255_sum(a: [u32; 2], b: [u32; 2]) -> u32 =
            Self.div255([saturating::add_products(a[0], b[0]), saturating::add_products(a[1], b[1])]);

        fn add_f32(a: u32, b: u32) -> u32 = floats(a, b, |a, b| a + b);
        fn sub_f32(a: u32, b: u32) -> u32 = floats(a, b, |a, b| a - b);
        fn mul_f32(a: u32, b: u32) -> u32 = floats(a, b, |a, b| a * b);
        fn div_f32(a: u32, b: u32) -> u32 = floats(a, b, |a, b| a / b);
        fn sqrt_f32(v: u32) -> u32 =
            floats(v, 0, |v, _| wide::f32x4::splat(v).sqrt().to_array()[0]);
        fn min_f32(a: u32, b: u32) -> u32 = floats(a, b, |a, b| if a < b { a } else { b });
        fn max_f32(a: u32, b: u32) -> u32 = floats(a, b, |a, b| if a > b { a } else { b });
        fn eq_f32(a: u32, b: u32) -> bool = f32::from_bits(a) == f32::from_bits(b);
        fn zero_with(v: u32, other: u32) -> u32 = if f32::from_bits(other) == 0.0 { 0 } else { v };
        fn lt_f32(a: u32, b: u32) -> bool = f32::from_bits(a) < f32::from_bits(b);
        fn le_f32(a: u32, b: u32) -> bool = f32::from_bits(a) <= f32::from_bits(b);
        fn i32_to_f32(v: u32) -> u32 = (v.cast_signed() as f32).to_bits();
        fn round_to_i32(v: u32) -> u32 =
            Self.add_f32(v, super::ROUNDER.to_bits()).wrapping_sub(super::ROUNDER.to_bits());
        fn f16_to_f32(v: u32) -> u32 = half::widen(Words::from_raw(Self, v)).raw();
        fn f32_to_f16(v: u32) -> u32 = half::narrow(Words::from_raw(Self, v)).raw();

        fn shuffle(v: u32, indices: u32) -> u32 = bytes(indices, |i| (v >> (i % 4 * 8)) as u8);
        fn shuffle_or_zero(v: u32, indices: u32) -> u32 =
            bytes(indices, |i| v.unbounded_shr(8 * u32::from(i)) as u8);
        fn reorder(v: u32, order: [u8; 4]) -> u32 = match u32::from_le_bytes(order) {
            0x0302_0100 => v,
            0x0300_0102 => v.swap_bytes().rotate_right(8),
            order => Self.shuffle(v, order),
        };
        fn spread_byte(v: u32, index: u8) -> u32 = (v >> (index % 4 * 8) & 0xff) * 0x0101_0101;
        fn interleave_u8(low: u32, high: u32) -> [u32; 2] =
            [low & EVEN | (high & EVEN) << 8, low >> 8 & EVEN | high & !EVEN];
        fn interleave_u16(low: u32, high: u32) -> [u32; 2] =
            [low & 0xffff | high << 16, low >> 16 | high & 0xffff_0000];
        fn interleave_u32(low: u32, high: u32) -> [u32; 2] = [low, high];
        fn pack_u32(a: u32, b: u32) -> u32 = a | b << 16;
        fn sort_plane(v: u32) -> u32 = Self.reorder(v, [0, 2, 1, 3]);
        fn spread_last_lane(v: u32) -> u32 = v;

        fn lookup8(table: &[f32; 8], indices: u32) -> u32 = table[indices as usize % 8].to_bits();
        fn lookup256(table: &Table, indices: u32) -> [u32; 3] =
            [0, 8, 16].map(|shift| table.values[(indices >> shift & 0xff) as usize].to_bits());
        fn lookup_bytes(table: &[u8; 256], indices: u32) -> u32 =
            bytes(indices, |index| table[usize::from(index)]);
        fn decode_light(curve: &FixedCurve, codes: u32) -> [u32; 2] =
            Self.for_each_byte(codes.to_le_bytes().map(|code| curve.light(code)));
    }
}
