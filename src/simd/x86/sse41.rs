//! SSE4.1, which includes the byte shuffle of SSSE3.

use crate::simd::{
    Isa, Token, products,
    wide128::{Simd128, V},
};
use bytemuck::must_cast as cast;
use core::arch::{asm, x86_64::*};

#[derive(Clone, Copy)]
pub(crate) struct Sse41(());

impl Token for Sse41 {
    const TOKEN: Self = Self(());
    const ISA: Isa = Isa::Sse41;
}

impl Simd128 for Sse41 {
    type Uniformity = crate::simd::Unknown;
    const HAS_BYTE_SHUFFLE: bool = true;

    #[cfg(feature = "video")]
    intrinsics! {
        fn mean_u16(a: V, b: V) -> V = cast(_mm_avg_epu16(cast(a), cast(b)));
    }

    intrinsics! {
        fn shuffle(v: V, indices: V) -> V = cast(_mm_shuffle_epi8(cast(v), cast(indices)));
        fn shuffle_or_zero(v: V, indices: V) -> V = {
            cast(_mm_shuffle_epi8(cast(v), _mm_adds_epu8(cast(indices), _mm_set1_epi8(0x70))))
        };
        fn mix_u8(from: V, to: V, t: V, _is_uniform: bool) -> V = {
            products::mix_by_pairs(Self(()), [from, to, t], inline!(|a, b| {
                cast(_mm_maddubs_epi16(cast(a), cast(b)))
            }))
        };
        fn select(mask: V, yes: V, no: V) -> V =
            cast(_mm_blendv_ps(cast(no), cast(yes), cast(mask)));
        fn pack_u32(a: V, b: V) -> V = cast(_mm_packus_epi32(cast(a), cast(b)));
        fn min_f32(a: V, b: V) -> V = cast(_mm_min_ps(cast(a), cast(b)));
        fn max_f32(a: V, b: V) -> V = cast(_mm_max_ps(cast(a), cast(b)));
        fn min_u16(a: V, b: V) -> V = cast(_mm_min_epu16(cast(a), cast(b)));
        fn scale_u16(a: V, b: V) -> V = {
            let (mut a, b): (__m128i, __m128i) = (cast(a), cast(b));
            asm!(
                "pmulhuw {}, {}",
                inout(xmm_reg) a,
                in(xmm_reg) b,
                options(pure, nomem, nostack, preserves_flags),
            );
            cast(a)
        };
        fn mul_rounded_i16(a: V, b: V) -> V = cast(_mm_mulhrs_epi16(cast(a), cast(b)));
        fn dot_u16(a: V, b: V) -> V = cast(_mm_madd_epi16(cast(a), cast(b)));
        fn round_to_i32(v: V) -> V = cast(_mm_cvtps_epi32(cast(v)));
        fn lookup8(table: &[f32; 8], indices: V) -> V = {
            let [low, high]: [__m128i; 2] = cast(*table);
            let starts = _mm_shuffle_epi8(
                cast((indices & V::splat(7)) << 2),
                _mm_setr_epi8(0, 0, 0, 0, 4, 4, 4, 4, 8, 8, 8, 8, 12, 12, 12, 12),
            );
            // A shuffle gives zero where an index has its top bit set: each half zeroes the other.
            let in_low = _mm_add_epi8(starts, _mm_set1_epi32(0x7372_7170));
            let in_high = _mm_xor_si128(in_low, _mm_set1_epi8(i8::MIN));
            cast(_mm_or_si128(_mm_shuffle_epi8(low, in_low), _mm_shuffle_epi8(high, in_high)))
        };
    }
}
