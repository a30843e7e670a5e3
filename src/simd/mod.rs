//! The vector trait that kernels are written against, and one implementation per CPU.
//!
//! A back end is a zero-sized *token*. The types of those that a CPU may lack are private to this
//! module, and only the `unsafe` functions of [`enter`] put them into generic code. `compile!`
//! hands such code only to a `Backend`, which comes from feature detection. Code that is generic
//! over a token therefore runs only where its instructions exist, and may use them freely.

#![allow(unsafe_code)]

#[macro_use]
mod macros;

#[cfg(has_vectors)]
mod baseline;
mod bytes;
pub(crate) mod enter;
mod floats;
mod half;
mod isa;
mod light;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
#[cfg_attr(not(has_vectors), allow(dead_code, reason = "a part of it is for vectors"))]
mod partial;

mod packed;
mod products;
#[cfg(any(has_better, not(has_vectors)))]
mod saturating;
#[cfg_attr(not(has_vectors), allow(dead_code, reason = "a part of it is for vectors"))]
mod table;
#[cfg(target_feature = "simd128")]
mod wasm;
#[cfg(has_vectors)]
mod wide128;
mod wide_bytes;
mod wide_pixels;
#[cfg(any(has_better, not(has_vectors)))]
mod word;
mod words;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86;

pub(crate) use bytes::Bytes;
pub(crate) use enter::Generic;
pub(crate) use floats::Floats;
pub(crate) use isa::{Isa, Reach};
pub(crate) use light::{FixedCurve, Pieces};
pub(crate) use table::Table;
pub(crate) use wide_bytes::{Amount, Fractions, Products};
pub(crate) use words::{Condition, Words};

/// What code outside a kernel may use.
#[cfg(has_vectors)]
pub(crate) type Baseline = baseline::Baseline;
#[cfg(not(has_vectors))]
pub(crate) type Baseline = word::Word;

/// The back end for any CPU of the target. Where nearly all have a better one, it need only be
/// small.
#[cfg(has_better)]
pub(crate) type Portable = word::Word;
#[cfg(not(has_better))]
pub(crate) type Portable = Baseline;

/// 1.5 × 2²³. Adding it leaves the rounded value in a float's low bits.
const ROUNDER: f32 = 12_582_912.0;

/// The most 32-bit lanes that any back end has.
pub(crate) const MAX_LANES: usize = 16;

/// The proof that a back end's instructions exist.
pub(crate) trait Token: Copy + Send + Sync + 'static {
    const TOKEN: Self;
    #[allow(dead_code, reason = "only x86 has features beyond its baseline")]
    const ISA: Isa;
}

/// A fact that is not worth a register.
#[allow(dead_code, reason = "some targets have only back ends that use the fact")]
#[derive(Clone, Copy)]
pub(crate) struct Unknown;

impl From<bool> for Unknown {
    #[cfg_attr(inlines, inline(always))]
    fn from(_: bool) -> Self {
        Self
    }
}

impl From<Unknown> for bool {
    #[cfg_attr(inlines, inline(always))]
    fn from(_: Unknown) -> Self {
        false
    }
}

/// One CPU's instructions, on untyped registers. Kernels use them through [`Words`], [`Bytes`],
/// [`Products`] and [`Floats`].
///
/// Every method gives the same bits on every back end, NaN payloads aside.
pub(crate) trait Simd: Token {
    /// 32-bit lanes in a vector.
    const LANES: usize;
    /// Bytes in a vector.
    const BYTES: usize = 4 * Self::LANES;

    /// 128-bit parts in a vector. A narrower one is the start of one part.
    const PARTS: usize = Self::LANES / 4;

    /// Whether [`lookup_bytes`](Self::lookup_bytes) takes only a few instructions.
    const HAS_WIDE_PERMUTES: bool = false;

    /// Whether [`load_planes`](Self::load_planes) exists. It then costs no more than any load.
    const HAS_PLANES: bool = false;

    /// A register.
    type Vector: bytemuck::Pod;
    /// A truth value for each 32-bit lane.
    type Mask: Copy;
    /// Whether all four bytes of each lane are known to be equal. It is a `bool` if that makes
    /// their products cheaper, and otherwise [`Unknown`].
    type Uniformity: Copy + From<bool> + Into<bool>;

    /// Loads `count` pixels of `SIZE` bytes, each into the start of a lane. After one or two bytes
    /// the lane is 0, and after three it is unspecified.
    ///
    /// Where fewer pixels than lanes go is the back end's choice, but the same for every size. A
    /// pixel may be in two lanes.
    ///
    /// # Safety
    ///
    /// `count` is from 1 to `LANES`, `SIZE` from 1 to 4, and those pixels are readable.
    unsafe fn load<const SIZE: usize>(self, from: *const u8, count: usize) -> Self::Vector;
    /// The reverse of `load`, which ignores the rest of each lane.
    ///
    /// # Safety
    ///
    /// As for `load`, and the pixels are writable.
    unsafe fn store<const SIZE: usize>(self, v: Self::Vector, to: *mut u8, count: usize);
    /// Like `load`, with a row in each 128-bit part. The rows start `step` bytes apart.
    ///
    /// # Safety
    ///
    /// `count` is from 1 to 4, and that many pixels of each row are readable.
    #[cfg_attr(inlines, inline(always))]
    unsafe fn load_parts<const SIZE: usize>(
        self,
        from: *const u8,
        _step: isize,
        count: usize,
    ) -> Self::Vector {
        const { assert!(Self::PARTS == 1) };
        // SAFETY: the caller promises that.
        unsafe { self.load::<SIZE>(from, count) }
    }
    /// The reverse of `load_parts`.
    ///
    /// # Safety
    ///
    /// As for `load_parts`, and the pixels are writable.
    #[cfg_attr(inlines, inline(always))]
    unsafe fn store_parts<const SIZE: usize>(
        self,
        v: Self::Vector,
        to: *mut u8,
        _step: isize,
        count: usize,
    ) {
        // SAFETY: the caller promises that.
        unsafe { self.store::<SIZE>(v, to, count) }
    }
    /// Like `load`, with a pixel in each byte.
    ///
    /// # Safety
    ///
    /// `count` is from 1 to `BYTES`, and those bytes are readable.
    unsafe fn load_bytes(self, from: *const u8, count: usize) -> Self::Vector;
    /// The reverse of `load_bytes`.
    ///
    /// # Safety
    ///
    /// As for `load_bytes`, and the bytes are writable.
    unsafe fn store_bytes(self, v: Self::Vector, to: *mut u8, count: usize);
    /// Loads a half-precision float for each lane.
    ///
    /// # Safety
    ///
    /// They are readable.
    #[cfg_attr(inlines, inline(always))]
    unsafe fn load_f16(self, from: *const u8) -> Self::Vector {
        // SAFETY: the caller promises that.
        self.f16_to_f32(unsafe { self.load::<2>(from, Self::LANES) })
    }
    /// The reverse of `load_f16`.
    ///
    /// # Safety
    ///
    /// They are writable.
    #[cfg_attr(inlines, inline(always))]
    unsafe fn store_f16(self, v: Self::Vector, to: *mut u8) {
        // SAFETY: the caller promises that.
        unsafe { self.store::<2>(self.f32_to_f16(v), to, Self::LANES) }
    }
    /// Loads a pixel of 6, 8, 12 or 16 bytes for each lane, with a vector for each four bytes of
    /// it. What lies past the end of a pixel is unspecified.
    ///
    /// # Safety
    ///
    /// Those pixels are readable.
    #[cfg_attr(inlines, inline(always))]
    unsafe fn load_wide<const SIZE: usize>(self, from: *const u8) -> [Self::Vector; 4] {
        // SAFETY: the caller promises that.
        unsafe { wide_pixels::load::<Self, SIZE>(self, from) }
    }

    /// The reverse of `load_wide`.
    ///
    /// # Safety
    ///
    /// Those pixels are writable.
    #[cfg_attr(inlines, inline(always))]
    unsafe fn store_wide<const SIZE: usize>(self, words: [Self::Vector; 4], to: *mut u8) {
        // SAFETY: the caller promises that.
        unsafe { wide_pixels::store::<Self, SIZE>(self, words, to) }
    }

    /// Loads pixels of 3 or 4 bytes, with a vector for each byte of them. Fewer pixels than fill it
    /// are placed as by [`load_bytes`](Self::load_bytes).
    ///
    /// # Safety
    ///
    /// `count` is from half of `BYTES` to all, and those pixels are readable.
    #[cfg_attr(inlines, inline(always))]
    unsafe fn load_planes<const SIZE: usize>(
        self,
        _from: *const u8,
        _count: usize,
    ) -> [Self::Vector; 4] {
        crate::error::broken()
    }

    /// The reverse of `load_planes`.
    ///
    /// # Safety
    ///
    /// As for `load_planes`, and the pixels are writable.
    #[cfg_attr(inlines, inline(always))]
    unsafe fn store_planes<const SIZE: usize>(
        self,
        _planes: [Self::Vector; 4],
        _to: *mut u8,
        _count: usize,
    ) {
        crate::error::broken()
    }

    fn splat(self, value: u32) -> Self::Vector;
    /// These 16 bytes in each 128-bit part.
    fn repeat(self, bytes: [u8; 16]) -> Self::Vector;

    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn select(self, mask: Self::Mask, yes: Self::Vector, no: Self::Vector) -> Self::Vector;
    fn both(self, a: Self::Mask, b: Self::Mask) -> Self::Mask;
    fn either(self, a: Self::Mask, b: Self::Mask) -> Self::Mask;
    fn all(self, mask: Self::Mask) -> bool;

    fn add_u32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub_u32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn shl_u32(self, v: Self::Vector, count: u32) -> Self::Vector;
    fn shr_u32(self, v: Self::Vector, count: u32) -> Self::Vector;
    /// Shifts by the count that every lane of `counts` holds.
    #[cfg_attr(inlines, inline(always))]
    fn shl_by(self, v: Self::Vector, counts: Self::Vector) -> Self::Vector {
        self.shl_u32(v, bytemuck::cast_slice(&[counts])[0])
    }
    #[cfg_attr(inlines, inline(always))]
    fn shr_by(self, v: Self::Vector, counts: Self::Vector) -> Self::Vector {
        self.shr_u32(v, bytemuck::cast_slice(&[counts])[0])
    }
    fn max_u32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn eq_u32(self, a: Self::Vector, b: Self::Vector) -> Self::Mask;

    fn add_u16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub_u16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn saturating_add_u16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn saturating_sub_u16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min_u16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Halves round up.
    #[cfg(feature = "video")]
    #[cfg_attr(inlines, inline(always))]
    fn mean_u16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.sub_u16(self.or(a, b), self.shr_u16(self.xor(a, b), 1))
    }
    fn mul_high_u16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `mul_high_u16` for factors that may be constant in a loop. The intrinsics are a widening
    /// multiply and a shift, which the compiler then takes apart, so back ends use assembly.
    fn scale_u16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul_low_u16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a·b ÷ 32,768` with halves rounded up, for signed factors above −32,768.
    fn mul_rounded_i16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn shl_u16(self, v: Self::Vector, count: u32) -> Self::Vector;
    fn shr_u16(self, v: Self::Vector, count: u32) -> Self::Vector;
    /// Values below 32,768 as bytes, saturating, in the order that undoes `interleave_u8`.
    fn pack_u16(self, halves: [Self::Vector; 2]) -> Self::Vector;

    fn saturating_add_u8(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn saturating_sub_u8(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min_u8(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn max_u8(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// All ones in each byte that is 0.
    fn is_zero_u8(self, v: Self::Vector) -> Self::Vector;

    fn add_f32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub_f32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul_f32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn div_f32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sqrt_f32(self, v: Self::Vector) -> Self::Vector;
    /// `if a < b { a } else { b }`, so NaN gives `b`.
    fn min_f32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `if a > b { a } else { b }`, so NaN gives `b`.
    fn max_f32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn eq_f32(self, a: Self::Vector, b: Self::Vector) -> Self::Mask;
    /// The bits of `v`, but 0 where the float `other` is 0.
    fn zero_with(self, v: Self::Vector, other: Self::Vector) -> Self::Vector;
    fn lt_f32(self, a: Self::Vector, b: Self::Vector) -> Self::Mask;
    fn le_f32(self, a: Self::Vector, b: Self::Vector) -> Self::Mask;
    fn i32_to_f32(self, v: Self::Vector) -> Self::Vector;
    /// The nearest integer, ties to even, for magnitudes below 2²².
    fn round_to_i32(self, v: Self::Vector) -> Self::Vector;

    /// Widens the half-precision float in the low bits of each lane. The high bits are zero.
    fn f16_to_f32(self, v: Self::Vector) -> Self::Vector;
    /// The reverse of `f16_to_f32`, rounding to nearest, ties to even.
    fn f32_to_f16(self, v: Self::Vector) -> Self::Vector;

    /// Widens the two halves of each lane.
    #[cfg_attr(inlines, inline(always))]
    fn widen_halves(self, v: Self::Vector) -> [Self::Vector; 2] {
        [self.f16_to_f32(self.and(v, self.splat(0xffff))), self.f16_to_f32(self.shr_u32(v, 16))]
    }
    /// The reverse of `widen_halves`.
    #[cfg_attr(inlines, inline(always))]
    fn narrow_halves(self, [low, high]: [Self::Vector; 2]) -> Self::Vector {
        self.or(self.f32_to_f16(low), self.shl_u32(self.f32_to_f16(high), 16))
    }

    /// Picks bytes within each 128-bit part, by indices below 16.
    fn shuffle(self, v: Self::Vector, indices: Self::Vector) -> Self::Vector;
    /// Like `shuffle`, and any larger index gives 0.
    fn shuffle_or_zero(self, v: Self::Vector, indices: Self::Vector) -> Self::Vector;
    /// Pairs the bytes of `low` and `high`: the first half of each 128-bit part, then the rest.
    /// With one lane it is the even bytes, then the odd.
    fn interleave_u8(self, low: Self::Vector, high: Self::Vector) -> [Self::Vector; 2];
    /// Pairs `u16`s in that order.
    fn interleave_u16(self, low: Self::Vector, high: Self::Vector) -> [Self::Vector; 2];
    /// Pairs lanes in that order.
    fn interleave_u32(self, low: Self::Vector, high: Self::Vector) -> [Self::Vector; 2];
    /// Lanes below 65,536 as `u16`s: in each 128-bit part, those of `a` and then those of `b`.
    fn pack_u32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Copies the last lane of each 128-bit part over that part.
    fn spread_last_lane(self, v: Self::Vector) -> Self::Vector;

    /// Looks up the low three bits of each lane.
    fn lookup8(self, table: &[f32; 8], indices: Self::Vector) -> Self::Vector;
    /// Looks up the first, second and third byte of each lane.
    fn lookup256(self, table: &Table, indices: Self::Vector) -> [Self::Vector; 3];

    /// Looks up each byte.
    #[cfg_attr(inlines, inline(always))]
    fn lookup_bytes(self, table: &[u8; 256], indices: Self::Vector) -> Self::Vector {
        let mut found = self.splat(0);
        for (i, row) in bytemuck::cast_ref::<_, [[u8; 16]; 16]>(table).iter().enumerate() {
            let in_row = self.xor(indices, self.splat(i as u32 * 0x1010_1010));
            found = self.or(found, self.shuffle_or_zero(self.repeat(*row), in_row));
        }
        found
    }

    /// The low half of `a`, then that of `b`.
    #[cfg_attr(inlines, inline(always))]
    fn low_halves_of(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        let mut both = a;
        bytemuck::bytes_of_mut(&mut both)[Self::BYTES / 2..]
            .copy_from_slice(&bytemuck::bytes_of(&b)[..Self::BYTES / 2]);
        both
    }

    /// Sorts the bytes of a plane that was packed from four vectors into the order of their pixels.
    #[cfg_attr(inlines, inline(always))]
    fn sort_plane(self, v: Self::Vector) -> Self::Vector {
        const { assert!(Self::PARTS == 1) };
        v
    }

    /// The high half, in both.
    #[cfg_attr(inlines, inline(always))]
    fn high_half_of(self, mut v: Self::Vector) -> Self::Vector {
        bytemuck::bytes_of_mut(&mut v).copy_within(Self::BYTES / 2.., 0);
        v
    }

    /// Byte `i` of each lane becomes that lane's byte `order[i]`.
    #[cfg_attr(inlines, inline(always))]
    fn reorder(self, v: Self::Vector, order: [u8; 4]) -> Self::Vector {
        self.shuffle(v, reorder_indices(self, order))
    }

    /// Byte `index` of each lane, in all four.
    #[cfg_attr(inlines, inline(always))]
    fn spread_byte(self, v: Self::Vector, index: u8) -> Self::Vector {
        self.reorder(v, [index; 4])
    }

    /// What tells [`pick_byte`](Self::pick_byte) to take byte `index`.
    #[cfg_attr(inlines, inline(always))]
    fn picker(self, index: u8) -> Self::Vector {
        self.splat(8 * u32::from(index % 4))
    }

    /// One byte of each lane, as its value.
    #[cfg_attr(inlines, inline(always))]
    fn pick_byte(self, v: Self::Vector, picker: Self::Vector) -> Self::Vector {
        self.and(self.shr_by(v, picker), self.splat(0xff))
    }

    /// A `u16` for each byte of a lane, in the order of `interleave_u8`.
    #[cfg_attr(inlines, inline(always))]
    fn for_each_byte(self, values: [u16; 4]) -> [Self::Vector; 2] {
        [self.repeat(bytemuck::cast([values; 2])); 2]
    }

    /// The 16-bit product of each pair of bytes, in the order of `interleave_u8`.
    #[cfg_attr(inlines, inline(always))]
    fn mul_wide_u8(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2] {
        products::multiply(self, a, b)
    }

    /// `mul_wide_u8`, where each lane of `a` may be known to have four equal bytes.
    #[cfg_attr(inlines, inline(always))]
    fn mul_uniform_u8(
        self,
        a: Self::Vector,
        b: Self::Vector,
        _is_uniform: bool,
    ) -> [Self::Vector; 2] {
        self.mul_wide_u8(a, b)
    }

    /// The sum of the two 16-bit products of each lane, in its low half. The rest is unspecified.
    #[cfg_attr(inlines, inline(always))]
    fn dot_u16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        let products = self.mul_low_u16(a, b);
        self.add_u16(products, self.shr_u32(products, 16))
    }

    /// Products up to 255², divided by 255 and correctly rounded.
    #[cfg_attr(inlines, inline(always))]
    fn div255(self, products: [Self::Vector; 2]) -> Self::Vector {
        products::div255(self, products)
    }

    /// `div255` of a sum, saturating. Only the second term may exceed 255².
    #[cfg_attr(inlines, inline(always))]
    fn div255_sum(self, a: [Self::Vector; 2], b: [Self::Vector; 2]) -> Self::Vector {
        products::div255_sum(self, a, b)
    }

    /// `(a·b + addends) ÷ 255` for each byte, correctly rounded. The sum is at most 255².
    #[cfg_attr(inlines, inline(always))]
    fn scale_u8(
        self,
        a: Self::Vector,
        b: Self::Vector,
        addends: Option<[Self::Vector; 2]>,
        is_uniform: bool,
    ) -> Self::Vector {
        products::scale(self, a, b, addends, is_uniform)
    }

    /// `mul_high_u16` of a value below 32,768 and an even fraction.
    #[cfg_attr(inlines, inline(always))]
    fn part_of_u15(self, value: Self::Vector, fraction: Self::Vector) -> Self::Vector {
        self.mul_high_u16(value, fraction)
    }

    /// The nearest 8-bit codes of pixels of 5, 6 and 5 bits, which are in the order of
    /// `interleave_u8`. The top field comes first.
    #[cfg_attr(inlines, inline(always))]
    fn widen_565(self, pixels: [Self::Vector; 2]) -> [Self::Vector; 3] {
        packed::widen(self, pixels)
    }

    /// The reverse of `widen_565`, to the nearest codes.
    #[cfg_attr(inlines, inline(always))]
    fn narrow_565(self, planes: [Self::Vector; 3]) -> [Self::Vector; 2] {
        packed::narrow(self, planes)
    }

    /// `(from·(255 − t) + to·t) ÷ 255` for each byte, correctly rounded.
    #[cfg_attr(inlines, inline(always))]
    fn mix_u8(
        self,
        from: Self::Vector,
        to: Self::Vector,
        t: Self::Vector,
        is_uniform: bool,
    ) -> Self::Vector {
        products::mix(self, from, to, t, is_uniform)
    }

    /// [`FixedCurve::light`] of each byte, in the order of `interleave_u8`.
    #[cfg_attr(inlines, inline(always))]
    fn decode_light(self, curve: &FixedCurve, codes: Self::Vector) -> [Self::Vector; 2] {
        light::decode(self, curve, codes)
    }

    /// `decode_light` for three vectors, which may share the work of loading a table.
    #[cfg_attr(inlines, inline(always))]
    fn decode_planes(
        self,
        curve: &FixedCurve,
        [r, g, b]: [Self::Vector; 3],
    ) -> [[Self::Vector; 2]; 3] {
        light::decode_each(self, curve, [r, g, b])
    }

    /// [`Pieces::at`] each `u16`.
    #[cfg_attr(inlines, inline(always))]
    fn evaluate<const DARK: u32>(
        self,
        pieces: &Pieces<DARK>,
        x: [Self::Vector; 2],
    ) -> [Self::Vector; 2] {
        light::evaluate_by_shuffles(self, pieces, x)
    }

    /// For a loop with more constants than registers. Left alone, the compiler moves them about,
    /// although x86 can take an operand from memory for nothing.
    #[cfg_attr(inlines, inline(always))]
    fn in_memory<T>(self, constants: &T) -> &T {
        let is_cramped = cfg!(target_arch = "x86_64") && matches!(Self::LANES, 4 | 8);
        if is_cramped { core::hint::black_box(constants) } else { constants }
    }

    /// Hints that the cache line at `address` will be read soon. Any address will do.
    #[cfg_attr(inlines, inline(always))]
    fn prefetch(self, address: *const u8) {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        // SAFETY: the target has SSE, and a prefetch never faults or changes memory.
        unsafe {
            use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T0>(address.cast());
        }
        let _ = address;
    }
}

/// Makes a closure `FnOnce` and no more. Any other is called through a shim, which may stay out of
/// line.
#[cfg_attr(inlines, inline(always))]
pub(crate) fn once<R, F: FnOnce() -> R>(closure: F) -> F {
    closure
}

/// The indices with which [`Simd::shuffle`] does [`Simd::reorder`].
#[cfg_attr(inlines, inline(always))]
fn reorder_indices<S: Simd>(simd: S, order: [u8; 4]) -> S::Vector {
    let lane_starts = simd.repeat([0, 0, 0, 0, 4, 4, 4, 4, 8, 8, 8, 8, 12, 12, 12, 12]);
    simd.or(lane_starts, simd.splat(u32::from_le_bytes(order)))
}

/// Indices for [`Simd::shuffle`], between four pixels of three bytes and four lanes.
#[cfg(has_vectors)]
pub(crate) const PAD_TRIPLES: [u8; 16] = [0, 1, 2, 2, 3, 4, 5, 5, 6, 7, 8, 8, 9, 10, 11, 11];
#[cfg(has_vectors)]
pub(crate) const TRIM_TRIPLES: [u8; 16] = [0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 12, 13, 14, 15];
