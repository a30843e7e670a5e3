//! The vector trait that kernels are written against, and one implementation per CPU.
//!
//! This is the library's only `unsafe` code. A back end is a zero-sized *token* that can be had
//! only from [`Level`], which can be had only from feature detection. Holding a token therefore
//! proves that its instructions exist, and kernels are safe code.

#![allow(unsafe_code)]

#[macro_use]
mod macros;

mod bytes;
mod floats;
mod fraction;
mod half;
mod level;
mod light;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
mod partial;
mod pieces;
mod portable;
mod products;
mod table;
mod wide128;
mod words;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86;

pub(crate) use bytes::{Bytes, Products};
pub(crate) use floats::Floats;
pub(crate) use fraction::Fraction;
pub(crate) use level::{Level, Visitor};
pub(crate) use light::Light;
pub(crate) use pieces::{FixedCurve, Quadratics};
pub(crate) use table::Table;
pub(crate) use words::{Condition, Words};

/// The most 32-bit lanes that any back end has.
pub(crate) const MAX_LANES: usize = 16;

/// A loop over rows of destination, source and mask bytes.
pub(crate) trait Routine {
    /// What the loop needs besides the rows.
    type Params;

    /// Must be `#[cfg_attr(optimized, inline(always))]`, to be compiled with the features of `S`.
    fn run<S: Simd>(simd: S, dst: &mut [u8], src: &[u8], mask: &[u8], params: &Self::Params);
}

/// A [`Routine`] compiled for one back end.
pub(crate) type Entry<Params> = fn(&mut [u8], &[u8], &[u8], &Params);

/// The ways into code that is compiled with a back end's CPU features.
pub(crate) trait Token: Copy + Send + Sync + 'static {
    /// Whether hardly any CPU gets this back end, so that kernels spend no code on its speed.
    const IS_FALLBACK: bool = false;

    /// Runs `body`, which must be an [`inline!`] closure, with the features enabled.
    fn vectorize<R>(self, body: impl FnOnce() -> R) -> R;

    /// Compiles `R` with the features enabled.
    fn entry<R: Routine>(self) -> Entry<R::Params>;
}

/// One CPU's instructions, on untyped registers. Kernels use them through [`Words`], [`Bytes`],
/// [`Light`] and [`Floats`].
///
/// Every method gives the same bits on every back end, NaN payloads aside.
pub(crate) trait Simd: Token {
    /// 32-bit lanes in a vector.
    const LANES: usize;
    /// Bytes in a vector.
    const BYTES: usize = 4 * Self::LANES;

    /// A register.
    type Vector: bytemuck::Pod;
    /// A truth value for each 32-bit lane.
    type Mask: Copy;

    /// Loads up to a vector of whole 32-bit words. A shorter slice is padded with zeros.
    fn load(self, bytes: &[u8]) -> Self::Vector;
    /// Stores as many words as the slice holds, which must be a whole number.
    fn store(self, v: Self::Vector, bytes: &mut [u8]);
    /// Widens a byte to each lane. A shorter slice is padded with zeros.
    fn load_u8s(self, bytes: &[u8]) -> Self::Vector;
    /// Widens a pair of bytes to each lane.
    fn load_u16s(self, bytes: &[u8]) -> Self::Vector;
    /// Stores every lane, which is below 256, as a byte.
    fn store_u8s(self, v: Self::Vector, bytes: &mut [u8]);
    /// Stores every lane, which is below 65,536, as a pair of bytes.
    fn store_u16s(self, v: Self::Vector, bytes: &mut [u8]);
    fn splat(self, value: u32) -> Self::Vector;
    /// The same 16 bytes in each 128-bit part.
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
    fn eq_u32(self, a: Self::Vector, b: Self::Vector) -> Self::Mask;

    fn add_u16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub_u16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn saturating_add_u16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn saturating_sub_u16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min_u16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn max_u16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul_high_u16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `mul_high_u16` for factors that may be constant in a loop. The intrinsics are a widening
    /// multiply and a shift, which the compiler then takes apart, so back ends use assembly.
    fn scale_u16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul_low_u16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn shl_u16(self, v: Self::Vector, count: u32) -> Self::Vector;
    fn shr_u16(self, v: Self::Vector, count: u32) -> Self::Vector;
    /// Values below 32,768 as bytes, saturating, in the order that undoes `interleave_u8`.
    fn pack_u16(self, halves: [Self::Vector; 2]) -> Self::Vector;

    fn saturating_add_u8(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn saturating_sub_u8(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min_u8(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn max_u8(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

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
    /// True for NaN.
    fn ne_f32(self, a: Self::Vector, b: Self::Vector) -> Self::Mask;
    fn lt_f32(self, a: Self::Vector, b: Self::Vector) -> Self::Mask;
    fn le_f32(self, a: Self::Vector, b: Self::Vector) -> Self::Mask;
    fn i32_to_f32(self, v: Self::Vector) -> Self::Vector;
    /// The nearest integer, ties to even, for magnitudes below 2²².
    fn round_to_i32(self, v: Self::Vector) -> Self::Vector;

    /// Widens the half-precision float in the low bits of each lane. The high bits are zero.
    fn f16_to_f32(self, v: Self::Vector) -> Self::Vector;
    /// The reverse of `f16_to_f32`, rounding to nearest, ties to even.
    fn f32_to_f16(self, v: Self::Vector) -> Self::Vector;

    /// Picks bytes within each 128-bit part, by indices below 16.
    fn shuffle(self, v: Self::Vector, indices: Self::Vector) -> Self::Vector;
    /// Like `shuffle`, and any larger index gives 0.
    fn shuffle_or_zero(self, v: Self::Vector, indices: Self::Vector) -> Self::Vector;
    /// Pairs the bytes of `low` and `high`: the first half of each 128-bit part, then the rest.
    fn interleave_u8(self, low: Self::Vector, high: Self::Vector) -> [Self::Vector; 2];
    /// Each lane twice, where `interleave_u8` puts its bytes.
    fn double_lanes(self, v: Self::Vector) -> [Self::Vector; 2];
    /// The even lanes of `a` then `b`, and their odd lanes.
    fn unzip(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];
    /// The reverse of `unzip`.
    fn zip(self, even: Self::Vector, odd: Self::Vector) -> [Self::Vector; 2];
    /// Moves each run of three lanes to the start of its own 128-bit part.
    fn spread_triples(self, v: Self::Vector) -> Self::Vector;
    /// The reverse of `spread_triples`.
    fn gather_triples(self, v: Self::Vector) -> Self::Vector;
    /// Copies the last lane of each 128-bit part over that part.
    fn spread_last_lane(self, v: Self::Vector) -> Self::Vector;

    /// Looks up the low three bits of each lane.
    fn lookup8(self, table: &[f32; 8], indices: Self::Vector) -> Self::Vector;
    /// Looks up the first, second and third byte of each lane.
    fn lookup256(self, table: &Table, indices: Self::Vector) -> [Self::Vector; 3];

    /// Byte `i` of each lane becomes that lane's byte `order[i]`.
    #[cfg_attr(optimized, inline(always))]
    fn reorder(self, v: Self::Vector, order: [u8; 4]) -> Self::Vector {
        self.shuffle(v, reorder_indices(self, order))
    }

    /// The 16-bit product of each pair of bytes, in the order of `interleave_u8`.
    #[cfg_attr(optimized, inline(always))]
    fn mul_wide_u8(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2] {
        products::multiply(self, a, b)
    }

    /// Products up to 255², divided by 255 and correctly rounded.
    #[cfg_attr(optimized, inline(always))]
    fn div255(self, products: [Self::Vector; 2]) -> Self::Vector {
        products::div255(self, products)
    }

    /// `div255` of a sum, saturating. Only the second term may exceed 255².
    #[cfg_attr(optimized, inline(always))]
    fn div255_sum(self, a: [Self::Vector; 2], b: [Self::Vector; 2]) -> Self::Vector {
        products::div255_sum(self, a, b)
    }

    /// `(from·(255 − t) + to·t) ÷ 255` for each byte, correctly rounded.
    #[cfg_attr(optimized, inline(always))]
    fn mix_u8(self, from: Self::Vector, to: Self::Vector, t: Self::Vector) -> Self::Vector {
        products::mix(self, from, to, t)
    }

    /// [`FixedCurve::light`] of at least the first three bytes of each lane, in the order of
    /// `interleave_u8`.
    #[cfg_attr(optimized, inline(always))]
    fn decode_light(self, curve: &FixedCurve, codes: Self::Vector) -> [Self::Vector; 2] {
        light::decode(self, curve, codes)
    }

    /// [`FixedCurve::code`]: the reverse of `decode_light`.
    #[cfg_attr(optimized, inline(always))]
    fn encode_light(self, curve: &FixedCurve, light: [Self::Vector; 2]) -> Self::Vector {
        light::encode(self, curve, light)
    }

    /// Hints that the cache line at `address` will be read soon. Any address will do.
    #[cfg(feature = "alloc")]
    #[cfg_attr(optimized, inline(always))]
    fn prefetch(self, address: *const u8) {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        // SAFETY: the target has SSE, and a prefetch never faults or changes memory.
        unsafe {
            use core::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T1>(address.cast());
        }
        let _ = address;
    }
}

/// The indices with which [`Simd::shuffle`] does [`Simd::reorder`].
#[cfg_attr(optimized, inline(always))]
fn reorder_indices<S: Simd>(simd: S, order: [u8; 4]) -> S::Vector {
    let lane_starts = simd.repeat([0, 0, 0, 0, 4, 4, 4, 4, 8, 8, 8, 8, 12, 12, 12, 12]);
    simd.or(lane_starts, simd.splat(u32::from_le_bytes(order)))
}
