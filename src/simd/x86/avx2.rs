//! AVX2, with F16C for half-precision floats.

use super::Sse41;
use crate::simd::{Isa, PAD_TRIPLES, Simd, TRIM_TRIPLES, Table, Token, products, reorder_indices};
use bytemuck::must_cast as cast;
use core::arch::{asm, x86_64::*};

use wide::u32x4;

type V = __m256i;

/// AVX2 includes SSE4.1.
const HALF: Sse41 = Sse41::TOKEN;

/// [`PAD_TRIPLES`] for pixels that lie at the end of a half.
const PAD_LAST_TRIPLES: [u8; 16] = [4, 5, 6, 6, 7, 8, 9, 9, 10, 11, 12, 12, 13, 14, 15, 15];
#[derive(Clone, Copy)]
pub(crate) struct Avx2(());

impl Token for Avx2 {
    const TOKEN: Self = Self(());
    const ISA: Isa = Isa::Avx2;
}

impl Simd for Avx2 {
    const LANES: usize = 8;
    type Vector = V;
    type Mask = V;
    type Uniformity = crate::simd::Unknown;

    // Masked stores are slow on AMD. So part of a vector is its two ends, a half each, or else
    // what 128 bits make of it.

    #[cfg_attr(inlines, inline(always))]
    unsafe fn load<const SIZE: usize>(self, from: *const u8, count: usize) -> V {
        // SAFETY: `self` proves the features, and each arm reads only the `count` pixels.
        unsafe {
            match SIZE {
                _ if count < 4 => _mm256_zextsi128_si256(cast(HALF.load::<SIZE>(from, count))),
                _ if count < 8 => {
                    let last = from.add((count - 4) * SIZE);
                    self.join(HALF.load::<SIZE>(from, 4), HALF.load::<SIZE>(last, 4))
                }
                1 => _mm256_cvtepu8_epi32(_mm_loadl_epi64(from.cast())),
                2 => _mm256_cvtepu16_epi32(_mm_loadu_si128(from.cast())),
                3 => self.shuffle(
                    _mm256_loadu2_m128i(from.add(8).cast(), from.cast()),
                    cast([PAD_TRIPLES, PAD_LAST_TRIPLES]),
                ),
                _ => _mm256_loadu_si256(from.cast()),
            }
        }
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn store<const SIZE: usize>(self, v: V, to: *mut u8, count: usize) {
        let [low, high] = self.halves(v);
        // SAFETY: `self` proves the features, and each arm writes only the `count` pixels.
        unsafe {
            match SIZE {
                _ if count < 4 => HALF.store::<SIZE>(low, to, count),
                _ if count < 8 => {
                    HALF.store::<SIZE>(low, to, 4);
                    HALF.store::<SIZE>(high, to.add((count - 4) * SIZE), 4);
                }
                1 => {
                    let shorts = to_u16s(self.and(v, self.splat(0xff)));
                    _mm_storel_epi64(to.cast(), _mm_packus_epi16(shorts, shorts));
                }
                2 => {
                    let shorts = self.shuffle(v, self.repeat(cast([0x0d0c_0908_0504_0100u64; 2])));
                    _mm_storeu_si128(to.cast(), _mm256_castsi256_si128(swap_middle(shorts)));
                }
                3 => {
                    let triples = self.shuffle(v, self.repeat(TRIM_TRIPLES));
                    let joined =
                        _mm256_permutevar8x32_epi32(triples, cast([0, 1, 2, 4, 5, 6, 6, 6]));
                    _mm_storeu_si128(to.cast(), _mm256_castsi256_si128(joined));
                    _mm_storel_epi64(to.add(16).cast(), _mm256_extracti128_si256::<1>(joined));
                }
                _ => _mm256_storeu_si256(to.cast(), v),
            }
        }
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn load_parts<const SIZE: usize>(self, from: *const u8, step: isize, count: usize) -> V {
        // SAFETY: the caller vouches for both rows.
        unsafe {
            self.join(HALF.load::<SIZE>(from, count), HALF.load::<SIZE>(from.offset(step), count))
        }
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn store_parts<const SIZE: usize>(self, v: V, to: *mut u8, step: isize, count: usize) {
        let [low, high] = self.halves(v);
        // SAFETY: the caller vouches for both rows.
        unsafe {
            HALF.store::<SIZE>(low, to, count);
            HALF.store::<SIZE>(high, to.offset(step), count);
        }
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn load_f16(self, from: *const u8) -> V {
        // SAFETY: `self` proves the features, and the caller vouches for the memory.
        cast(unsafe { _mm256_cvtph_ps(_mm_loadu_si128(from.cast())) })
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn store_f16(self, v: V, to: *mut u8) {
        // SAFETY: as for `load_f16`.
        unsafe {
            _mm_storeu_si128(to.cast(), _mm256_cvtps_ph::<_MM_FROUND_TO_NEAREST_INT>(cast(v)))
        }
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn load_bytes(self, from: *const u8, count: usize) -> V {
        // SAFETY: as for `load`.
        unsafe {
            match count {
                ..16 => _mm256_zextsi128_si256(cast(HALF.load_bytes(from, count))),
                16..32 => _mm256_loadu2_m128i(from.add(count - 16).cast(), from.cast()),
                _ => _mm256_loadu_si256(from.cast()),
            }
        }
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn store_bytes(self, v: V, to: *mut u8, count: usize) {
        // SAFETY: as for `store`.
        unsafe {
            match count {
                ..16 => HALF.store_bytes(self.halves(v)[0], to, count),
                16..32 => _mm256_storeu2_m128i(to.add(count - 16).cast(), to.cast(), v),
                _ => _mm256_storeu_si256(to.cast(), v),
            }
        }
    }

    methods! {
        fn shl_u32(v: V, count: u32) -> V = Self(()).shl_by(v, Self(()).splat(count));
        fn shr_u32(v: V, count: u32) -> V = Self(()).shr_by(v, Self(()).splat(count));
        // The shuffle gives 0 for an index whose top bit is set.
        fn picker(index: u8) -> V = reorder_indices(Self(()), [index, 0x80, 0x80, 0x80]);
        fn pick_byte(v: V, picker: V) -> V = Self(()).shuffle(v, picker);
    }

    #[cfg(feature = "video")]
    intrinsics! {
        fn mean_u16(a: V, b: V) -> V = _mm256_avg_epu16(a, b);
    }

    intrinsics! {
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
        fn shl_by(v: V, counts: V) -> V = _mm256_sllv_epi32(v, counts);
        fn shr_by(v: V, counts: V) -> V = _mm256_srlv_epi32(v, counts);
        fn max_u32(a: V, b: V) -> V = _mm256_max_epu32(a, b);
        fn eq_u32(a: V, b: V) -> V = _mm256_cmpeq_epi32(a, b);

        fn add_u16(a: V, b: V) -> V = _mm256_add_epi16(a, b);
        fn sub_u16(a: V, b: V) -> V = _mm256_sub_epi16(a, b);
        fn saturating_add_u16(a: V, b: V) -> V = _mm256_adds_epu16(a, b);
        fn saturating_sub_u16(a: V, b: V) -> V = _mm256_subs_epu16(a, b);
        fn min_u16(a: V, b: V) -> V = _mm256_min_epu16(a, b);
        fn mul_high_u16(a: V, b: V) -> V = _mm256_mulhi_epu16(a, b);
        fn scale_u16(a: V, b: V) -> V = mul_high(a, b);
        fn mul_low_u16(a: V, b: V) -> V = _mm256_mullo_epi16(a, b);
        fn mul_rounded_i16(a: V, b: V) -> V = _mm256_mulhrs_epi16(a, b);
        fn dot_u16(a: V, b: V) -> V = _mm256_madd_epi16(a, b);
        fn shl_u16(v: V, count: u32) -> V =
            _mm256_sll_epi16(v, _mm_cvtsi32_si128(count.cast_signed()));
        fn shr_u16(v: V, count: u32) -> V =
            _mm256_srl_epi16(v, _mm_cvtsi32_si128(count.cast_signed()));
        fn pack_u16(halves: [V; 2]) -> V = _mm256_packus_epi16(halves[0], halves[1]);

        fn saturating_add_u8(a: V, b: V) -> V = _mm256_adds_epu8(a, b);
        fn saturating_sub_u8(a: V, b: V) -> V = _mm256_subs_epu8(a, b);
        fn min_u8(a: V, b: V) -> V = _mm256_min_epu8(a, b);
        fn max_u8(a: V, b: V) -> V = _mm256_max_epu8(a, b);
        fn is_zero_u8(v: V) -> V = _mm256_cmpeq_epi8(v, _mm256_setzero_si256());
        fn mix_u8(from: V, to: V, t: V, _is_uniform: bool) -> V = {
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
        fn zero_with(v: V, other: V) -> V = {
            let is_kept = _mm256_cmp_ps::<_CMP_NEQ_UQ>(cast(other), _mm256_setzero_ps());
            _mm256_and_si256(v, cast(is_kept))
        };
        fn lt_f32(a: V, b: V) -> V = cast(_mm256_cmp_ps::<_CMP_LT_OQ>(cast(a), cast(b)));
        fn le_f32(a: V, b: V) -> V = cast(_mm256_cmp_ps::<_CMP_LE_OQ>(cast(a), cast(b)));
        fn i32_to_f32(v: V) -> V = cast(_mm256_cvtepi32_ps(v));
        fn round_to_i32(v: V) -> V = _mm256_cvtps_epi32(cast(v));
        fn f16_to_f32(v: V) -> V = cast(_mm256_cvtph_ps(to_u16s(v)));
        fn f32_to_f16(v: V) -> V =
            _mm256_cvtepu16_epi32(_mm256_cvtps_ph::<_MM_FROUND_TO_NEAREST_INT>(cast(v)));

        fn widen_halves(v: V) -> [V; 2] = {
            let by_half = cast([[0x0d0c_0908_0504_0100u64, 0x0f0e_0b0a_0706_0302]; 2]);
            let [low, high] = Self(()).halves(swap_middle(_mm256_shuffle_epi8(v, by_half)));
            cast([_mm256_cvtph_ps(cast(low)), _mm256_cvtph_ps(cast(high))])
        };
        fn narrow_halves(both: [V; 2]) -> V = {
            let low = _mm256_cvtps_ph::<_MM_FROUND_TO_NEAREST_INT>(cast(both[0]));
            let high = _mm256_cvtps_ph::<_MM_FROUND_TO_NEAREST_INT>(cast(both[1]));
            _mm256_set_m128i(_mm_unpackhi_epi16(low, high), _mm_unpacklo_epi16(low, high))
        };

        fn shuffle(v: V, indices: V) -> V = _mm256_shuffle_epi8(v, indices);
        // The instruction gives 0 for an index whose top bit is set.
        fn shuffle_or_zero(v: V, indices: V) -> V =
            _mm256_shuffle_epi8(v, _mm256_adds_epu8(indices, _mm256_set1_epi8(0x70)));
        fn interleave_u8(low: V, high: V) -> [V; 2] =
            [_mm256_unpacklo_epi8(low, high), _mm256_unpackhi_epi8(low, high)];
        fn interleave_u16(low: V, high: V) -> [V; 2] =
            [_mm256_unpacklo_epi16(low, high), _mm256_unpackhi_epi16(low, high)];
        fn interleave_u32(low: V, high: V) -> [V; 2] =
            [_mm256_unpacklo_epi32(low, high), _mm256_unpackhi_epi32(low, high)];
        fn pack_u32(a: V, b: V) -> V = _mm256_packus_epi32(a, b);
        fn sort_plane(v: V) -> V =
            _mm256_permutevar8x32_epi32(v, cast([0, 4, 1, 5, 2, 6, 3, 7]));
        fn spread_last_lane(v: V) -> V = _mm256_shuffle_epi32::<0xff>(v);
        fn lookup_bytes(table: &[u8; 256], indices: V) -> V = lookup_bytes(table, indices);
        fn lookup8(table: &[f32; 8], indices: V) -> V =
            _mm256_permutevar8x32_epi32(cast(*table), indices);
    }

    /// Gathers are slower than this on AMD, and on Intel since the Downfall mitigation.
    #[cfg_attr(inlines, inline(always))]
    fn lookup256(self, table: &Table, indices: V) -> [V; 3] {
        table.lookup::<8, _>(indices)
    }
}

impl Avx2 {
    intrinsics! {
        fn halves(v: V) -> [u32x4; 2] =
            [cast(_mm256_castsi256_si128(v)), cast(_mm256_extracti128_si256::<1>(v))];
        fn join(low: u32x4, high: u32x4) -> V = _mm256_set_m128i(cast(high), cast(low));
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn to_u16s(v: V) -> __m128i {
    _mm_packus_epi32(_mm256_castsi256_si128(v), _mm256_extracti128_si256::<1>(v))
}

/// Shuffles ignore the high bits of an index but the top one, which picks the half here. The
/// other three then pick among what the rows gave.
#[inline]
#[target_feature(enable = "avx2")]
fn lookup_bytes(table: &[u8; 256], indices: V) -> V {
    let rows: &[__m128i; 16] = &cast(*table);
    let flipped = _mm256_xor_si256(indices, _mm256_set1_epi8(i8::MIN));
    let mut found = [indices; 8];
    for (i, found) in found.iter_mut().enumerate() {
        let low = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(rows[i]), indices);
        let high = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(rows[i + 8]), flipped);
        *found = _mm256_or_si256(low, high);
    }
    let mut bit = indices;
    for half in [4, 2, 1] {
        bit = _mm256_slli_epi16::<1>(bit);
        for i in 0..half {
            found[i] = _mm256_blendv_epi8(found[i], found[i + half], bit);
        }
    }
    found[0]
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
