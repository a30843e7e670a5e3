//! AVX2, with F16C for half-precision floats.

use crate::simd::{Simd, Table, partial, products};
use bytemuck::{cast, pod_read_unaligned};
use core::arch::{asm, x86_64::*};

type V = __m256i;

#[derive(Clone, Copy)]
pub(in crate::simd) struct Avx2(pub(in crate::simd) ());

token!(Avx2, "x86_64+avx2+f16c");

impl Simd for Avx2 {
    const LANES: usize = 8;
    type Vector = V;
    type Mask = V;

    intrinsics! {
        fn load(bytes: &[u8]) -> V = match (bytes.first_chunk::<32>(), bytes.split_at_checked(16)) {
            (Some(whole), _) => pod_read_unaligned(whole),
            (_, Some((low, high))) => _mm256_set_m128i(load_half(high), load_half(low)),
            _ => _mm256_zextsi128_si256(load_half(bytes)),
        };
        fn store(v: V, bytes: &mut [u8]) -> () = {
            if let Some(whole) = bytes.first_chunk_mut::<32>() {
                *whole = cast(v);
            } else if let Some((low, high)) = bytes.split_at_mut_checked(16) {
                store_half(_mm256_castsi256_si128(v), low);
                store_half(_mm256_extracti128_si256::<1>(v), high);
            } else {
                store_half(_mm256_castsi256_si128(v), bytes);
            }
        };
        fn load_u8s(bytes: &[u8]) -> V =
            _mm256_cvtepu8_epi32(cast(partial::load_bytes::<8>(bytes)));
        fn load_u16s(bytes: &[u8]) -> V = _mm256_cvtepu16_epi32(load_half(&bytes[..16]));
        fn store_u8s(v: V, bytes: &mut [u8]) -> () = {
            let shorts = to_u16s(v);
            store_half(_mm_packus_epi16(shorts, shorts), &mut bytes[..8]);
        };
        fn store_u16s(v: V, bytes: &mut [u8]) -> () = store_half(to_u16s(v), &mut bytes[..16]);
        fn splat(value: u32) -> V = _mm256_set1_epi32(value.cast_signed());
        fn repeat(bytes: [u8; 16]) -> V = _mm256_broadcastsi128_si256(cast(bytes));

        fn and(a: V, b: V) -> V = _mm256_and_si256(a, b);
        fn or(a: V, b: V) -> V = _mm256_or_si256(a, b);
        fn xor(a: V, b: V) -> V = _mm256_xor_si256(a, b);
        fn select(mask: V, yes: V, no: V) -> V =
            cast(_mm256_blendv_ps(cast(no), cast(yes), cast(mask)));
        fn both(a: V, b: V) -> V = _mm256_and_si256(a, b);
        fn either(a: V, b: V) -> V = _mm256_or_si256(a, b);
        fn all(mask: V) -> bool = _mm256_movemask_ps(cast(mask)) == 0xff;

        fn add_u32(a: V, b: V) -> V = _mm256_add_epi32(a, b);
        fn sub_u32(a: V, b: V) -> V = _mm256_sub_epi32(a, b);
        fn shl_u32(v: V, count: u32) -> V =
            _mm256_sllv_epi32(v, _mm256_set1_epi32(count.cast_signed()));
        fn shr_u32(v: V, count: u32) -> V =
            _mm256_srlv_epi32(v, _mm256_set1_epi32(count.cast_signed()));
        fn eq_u32(a: V, b: V) -> V = _mm256_cmpeq_epi32(a, b);

        fn add_u16(a: V, b: V) -> V = _mm256_add_epi16(a, b);
        fn sub_u16(a: V, b: V) -> V = _mm256_sub_epi16(a, b);
        fn saturating_add_u16(a: V, b: V) -> V = _mm256_adds_epu16(a, b);
        fn saturating_sub_u16(a: V, b: V) -> V = _mm256_subs_epu16(a, b);
        fn min_u16(a: V, b: V) -> V = _mm256_min_epu16(a, b);
        fn max_u16(a: V, b: V) -> V = _mm256_max_epu16(a, b);
        fn mul_high_u16(a: V, b: V) -> V = _mm256_mulhi_epu16(a, b);
        fn scale_u16(a: V, b: V) -> V = mul_high(a, b);
        fn mul_low_u16(a: V, b: V) -> V = _mm256_mullo_epi16(a, b);
        fn shl_u16(v: V, count: u32) -> V =
            _mm256_sll_epi16(v, _mm_cvtsi32_si128(count.cast_signed()));
        fn shr_u16(v: V, count: u32) -> V =
            _mm256_srl_epi16(v, _mm_cvtsi32_si128(count.cast_signed()));
        fn pack_u16(halves: [V; 2]) -> V = _mm256_packus_epi16(halves[0], halves[1]);

        fn saturating_add_u8(a: V, b: V) -> V = _mm256_adds_epu8(a, b);
        fn saturating_sub_u8(a: V, b: V) -> V = _mm256_subs_epu8(a, b);
        fn min_u8(a: V, b: V) -> V = _mm256_min_epu8(a, b);
        fn max_u8(a: V, b: V) -> V = _mm256_max_epu8(a, b);
        fn mix_u8(from: V, to: V, t: V) -> V = {
            products::mix_by_pairs(Self(()), [from, to, t], inline!(|a, b| {
                _mm256_maddubs_epi16(a, b)
            }))
        };

        fn add_f32(a: V, b: V) -> V = cast(_mm256_add_ps(cast(a), cast(b)));
        fn sub_f32(a: V, b: V) -> V = cast(_mm256_sub_ps(cast(a), cast(b)));
        fn mul_f32(a: V, b: V) -> V = cast(_mm256_mul_ps(cast(a), cast(b)));
        fn div_f32(a: V, b: V) -> V = cast(_mm256_div_ps(cast(a), cast(b)));
        fn sqrt_f32(v: V) -> V = cast(_mm256_sqrt_ps(cast(v)));
        fn min_f32(a: V, b: V) -> V = cast(_mm256_min_ps(cast(a), cast(b)));
        fn max_f32(a: V, b: V) -> V = cast(_mm256_max_ps(cast(a), cast(b)));
        fn eq_f32(a: V, b: V) -> V = cast(_mm256_cmp_ps::<_CMP_EQ_OQ>(cast(a), cast(b)));
        fn ne_f32(a: V, b: V) -> V = cast(_mm256_cmp_ps::<_CMP_NEQ_UQ>(cast(a), cast(b)));
        fn lt_f32(a: V, b: V) -> V = cast(_mm256_cmp_ps::<_CMP_LT_OQ>(cast(a), cast(b)));
        fn le_f32(a: V, b: V) -> V = cast(_mm256_cmp_ps::<_CMP_LE_OQ>(cast(a), cast(b)));
        fn i32_to_f32(v: V) -> V = cast(_mm256_cvtepi32_ps(v));
        fn round_to_i32(v: V) -> V = _mm256_cvtps_epi32(cast(v));
        fn f16_to_f32(v: V) -> V = cast(_mm256_cvtph_ps(to_u16s(v)));
        fn f32_to_f16(v: V) -> V =
            _mm256_cvtepu16_epi32(_mm256_cvtps_ph::<_MM_FROUND_TO_NEAREST_INT>(cast(v)));

        fn shuffle(v: V, indices: V) -> V = _mm256_shuffle_epi8(v, indices);
        // The instruction gives 0 for an index whose top bit is set.
        fn shuffle_or_zero(v: V, indices: V) -> V =
            _mm256_shuffle_epi8(v, _mm256_adds_epu8(indices, _mm256_set1_epi8(0x70)));
        fn interleave_u8(low: V, high: V) -> [V; 2] =
            [_mm256_unpacklo_epi8(low, high), _mm256_unpackhi_epi8(low, high)];
        fn double_lanes(v: V) -> [V; 2] =
            [_mm256_unpacklo_epi32(v, v), _mm256_unpackhi_epi32(v, v)];
        fn unzip(a: V, b: V) -> [V; 2] = [
            swap_middle(cast(_mm256_shuffle_ps::<0b10_00_10_00>(cast(a), cast(b)))),
            swap_middle(cast(_mm256_shuffle_ps::<0b11_01_11_01>(cast(a), cast(b)))),
        ];
        fn zip(even: V, odd: V) -> [V; 2] = {
            let (even, odd) = (swap_middle(even), swap_middle(odd));
            [_mm256_unpacklo_epi32(even, odd), _mm256_unpackhi_epi32(even, odd)]
        };
        fn spread_triples(v: V) -> V =
            _mm256_permutevar8x32_epi32(v, cast([0, 1, 2, 2, 3, 4, 5, 5]));
        fn gather_triples(v: V) -> V =
            _mm256_permutevar8x32_epi32(v, cast([0, 1, 2, 4, 5, 6, 6, 6]));
        fn spread_last_lane(v: V) -> V = _mm256_shuffle_epi32::<0xff>(v);
        fn lookup8(table: &[f32; 8], indices: V) -> V =
            _mm256_permutevar8x32_epi32(cast(*table), indices);
    }

    /// Gathers are slower than this on AMD, and on Intel since the Downfall mitigation.
    #[cfg_attr(optimized, inline(always))]
    fn lookup256(self, table: &Table, indices: V) -> [V; 3] {
        table.lookup::<8, _>(indices)
    }
}

#[cfg_attr(optimized, inline(always))]
fn load_half(bytes: &[u8]) -> __m128i {
    cast(partial::load(bytes))
}

#[cfg_attr(optimized, inline(always))]
fn store_half(v: __m128i, bytes: &mut [u8]) {
    partial::store(cast(v), bytes);
}

#[inline]
#[target_feature(enable = "avx2")]
fn to_u16s(v: V) -> __m128i {
    _mm_packus_epi32(_mm256_castsi256_si128(v), _mm256_extracti128_si256::<1>(v))
}

/// Swaps the second and third quarter, which makes up for shuffles that stay within a half.
#[inline]
#[target_feature(enable = "avx2")]
fn swap_middle(v: V) -> V {
    _mm256_permute4x64_epi64::<0b11_01_10_00>(v)
}

/// See [`Simd::scale_u16`] for why this is not the intrinsic.
#[inline]
#[target_feature(enable = "avx2")]
fn mul_high(a: V, b: V) -> V {
    let product;
    // SAFETY: the function has the instruction's feature, and it works on registers alone.
    unsafe {
        asm!(
            "vpmulhuw {}, {}, {}",
            lateout(ymm_reg) product,
            in(ymm_reg) a,
            in(ymm_reg) b,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    product
}
