//! AVX-512 as of Ice Lake and Zen 4: F, BW, DQ, VL and the byte permutes of VBMI.

use crate::simd::{FixedCurve, Simd, Table, light, products};
use bytemuck::cast;
use core::arch::{asm, x86_64::*};

type V = __m512i;

#[derive(Clone, Copy)]
pub(in crate::simd) struct Avx512(pub(in crate::simd) ());

token!(Avx512, "x86_64+avx512f+avx512bw+avx512dq+avx512vl+avx512vbmi+avx2+f16c+bmi2");

const EVEN: [u32; 16] = [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30];
const ODD: [u32; 16] = [1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31];
const ZIP_LOW: [u32; 16] = [0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23];
const ZIP_HIGH: [u32; 16] = [8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31];
const SPREAD: [u32; 16] = [0, 1, 2, 2, 3, 4, 5, 5, 6, 7, 8, 8, 9, 10, 11, 11];
const GATHER: [u32; 16] = [0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 14, 14, 14, 14];
const BYTES_BY_CHANNEL: [u8; 16] = [0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15];

/// A bit for each byte of a vector that lies within `bytes`.
#[cfg_attr(optimized, inline(always))]
fn within(bytes: &[u8]) -> u64 {
    if bytes.len() >= 64 { u64::MAX } else { (1 << bytes.len()) - 1 }
}

impl Simd for Avx512 {
    const LANES: usize = 16;
    type Vector = V;
    type Mask = __mmask16;

    #[cfg_attr(optimized, inline(always))]
    fn load(self, bytes: &[u8]) -> V {
        // SAFETY: `self` proves the features. Bytes outside the mask are not accessed.
        unsafe { _mm512_maskz_loadu_epi8(within(bytes), bytes.as_ptr().cast()) }
    }

    #[cfg_attr(optimized, inline(always))]
    fn store(self, v: V, bytes: &mut [u8]) {
        // SAFETY: as for `load`.
        unsafe { _mm512_mask_storeu_epi8(bytes.as_mut_ptr().cast(), within(bytes), v) }
    }

    #[cfg_attr(optimized, inline(always))]
    fn load_u8s(self, bytes: &[u8]) -> V {
        let mask = within(bytes) as u16;
        // SAFETY: as for `load`.
        unsafe { _mm512_cvtepu8_epi32(_mm_maskz_loadu_epi8(mask, bytes.as_ptr().cast())) }
    }

    #[cfg_attr(optimized, inline(always))]
    fn load_u16s(self, bytes: &[u8]) -> V {
        let mask = within(bytes) as u32;
        // SAFETY: as for `load`.
        unsafe { _mm512_cvtepu16_epi32(_mm256_maskz_loadu_epi8(mask, bytes.as_ptr().cast())) }
    }

    #[cfg_attr(optimized, inline(always))]
    fn store_u8s(self, v: V, bytes: &mut [u8]) {
        let mask = within(bytes) as u16;
        // SAFETY: as for `load`.
        unsafe { _mm_mask_storeu_epi8(bytes.as_mut_ptr().cast(), mask, _mm512_cvtepi32_epi8(v)) }
    }

    #[cfg_attr(optimized, inline(always))]
    fn store_u16s(self, v: V, bytes: &mut [u8]) {
        let mask = within(bytes) as u32;
        // SAFETY: as for `load`.
        unsafe {
            _mm256_mask_storeu_epi8(bytes.as_mut_ptr().cast(), mask, _mm512_cvtepi32_epi16(v))
        }
    }

    methods! {
        fn both(a: u16, b: u16) -> u16 = a & b;
        fn either(a: u16, b: u16) -> u16 = a | b;
        fn all(mask: u16) -> bool = mask == u16::MAX;
    }

    intrinsics! {
        fn splat(value: u32) -> V = _mm512_set1_epi32(value.cast_signed());
        fn repeat(bytes: [u8; 16]) -> V = _mm512_broadcast_i32x4(cast(bytes));

        fn and(a: V, b: V) -> V = _mm512_and_si512(a, b);
        fn or(a: V, b: V) -> V = _mm512_or_si512(a, b);
        fn xor(a: V, b: V) -> V = _mm512_xor_si512(a, b);
        fn select(mask: u16, yes: V, no: V) -> V = _mm512_mask_blend_epi32(mask, no, yes);

        fn add_u32(a: V, b: V) -> V = _mm512_add_epi32(a, b);
        fn sub_u32(a: V, b: V) -> V = _mm512_sub_epi32(a, b);
        fn shl_u32(v: V, count: u32) -> V =
            _mm512_sllv_epi32(v, _mm512_set1_epi32(count.cast_signed()));
        fn shr_u32(v: V, count: u32) -> V =
            _mm512_srlv_epi32(v, _mm512_set1_epi32(count.cast_signed()));
        fn eq_u32(a: V, b: V) -> u16 = _mm512_cmpeq_epi32_mask(a, b);

        fn add_u16(a: V, b: V) -> V = _mm512_add_epi16(a, b);
        fn sub_u16(a: V, b: V) -> V = _mm512_sub_epi16(a, b);
        fn saturating_add_u16(a: V, b: V) -> V = _mm512_adds_epu16(a, b);
        fn saturating_sub_u16(a: V, b: V) -> V = _mm512_subs_epu16(a, b);
        fn min_u16(a: V, b: V) -> V = _mm512_min_epu16(a, b);
        fn max_u16(a: V, b: V) -> V = _mm512_max_epu16(a, b);
        fn mul_high_u16(a: V, b: V) -> V = _mm512_mulhi_epu16(a, b);
        fn scale_u16(a: V, b: V) -> V = mul_high(a, b);
        fn mul_low_u16(a: V, b: V) -> V = _mm512_mullo_epi16(a, b);
        fn shl_u16(v: V, count: u32) -> V =
            _mm512_sll_epi16(v, _mm_cvtsi32_si128(count.cast_signed()));
        fn shr_u16(v: V, count: u32) -> V =
            _mm512_srl_epi16(v, _mm_cvtsi32_si128(count.cast_signed()));
        fn pack_u16(halves: [V; 2]) -> V = _mm512_packus_epi16(halves[0], halves[1]);

        fn saturating_add_u8(a: V, b: V) -> V = _mm512_adds_epu8(a, b);
        fn saturating_sub_u8(a: V, b: V) -> V = _mm512_subs_epu8(a, b);
        fn min_u8(a: V, b: V) -> V = _mm512_min_epu8(a, b);
        fn max_u8(a: V, b: V) -> V = _mm512_max_epu8(a, b);
        fn mix_u8(from: V, to: V, t: V) -> V = {
            products::mix_by_pairs(Self(()), [from, to, t], inline!(|a, b| {
                _mm512_maddubs_epi16(a, b)
            }))
        };

        fn add_f32(a: V, b: V) -> V = cast(_mm512_add_ps(cast(a), cast(b)));
        fn sub_f32(a: V, b: V) -> V = cast(_mm512_sub_ps(cast(a), cast(b)));
        fn mul_f32(a: V, b: V) -> V = cast(_mm512_mul_ps(cast(a), cast(b)));
        fn div_f32(a: V, b: V) -> V = cast(_mm512_div_ps(cast(a), cast(b)));
        fn sqrt_f32(v: V) -> V = cast(_mm512_sqrt_ps(cast(v)));
        fn min_f32(a: V, b: V) -> V = cast(_mm512_min_ps(cast(a), cast(b)));
        fn max_f32(a: V, b: V) -> V = cast(_mm512_max_ps(cast(a), cast(b)));
        fn eq_f32(a: V, b: V) -> u16 = _mm512_cmp_ps_mask::<_CMP_EQ_OQ>(cast(a), cast(b));
        fn ne_f32(a: V, b: V) -> u16 = _mm512_cmp_ps_mask::<_CMP_NEQ_UQ>(cast(a), cast(b));
        fn lt_f32(a: V, b: V) -> u16 = _mm512_cmp_ps_mask::<_CMP_LT_OQ>(cast(a), cast(b));
        fn le_f32(a: V, b: V) -> u16 = _mm512_cmp_ps_mask::<_CMP_LE_OQ>(cast(a), cast(b));
        fn i32_to_f32(v: V) -> V = cast(_mm512_cvtepi32_ps(v));
        fn round_to_i32(v: V) -> V = _mm512_cvtps_epi32(cast(v));
        fn f16_to_f32(v: V) -> V = cast(_mm512_cvtph_ps(_mm512_cvtepi32_epi16(v)));
        fn f32_to_f16(v: V) -> V =
            _mm512_cvtepu16_epi32(_mm512_cvtps_ph::<_MM_FROUND_TO_NEAREST_INT>(cast(v)));

        fn shuffle(v: V, indices: V) -> V = _mm512_shuffle_epi8(v, indices);
        // The instruction gives 0 for an index whose top bit is set.
        fn shuffle_or_zero(v: V, indices: V) -> V =
            _mm512_shuffle_epi8(v, _mm512_adds_epu8(indices, _mm512_set1_epi8(0x70)));
        fn interleave_u8(low: V, high: V) -> [V; 2] =
            [_mm512_unpacklo_epi8(low, high), _mm512_unpackhi_epi8(low, high)];
        fn double_lanes(v: V) -> [V; 2] =
            [_mm512_unpacklo_epi32(v, v), _mm512_unpackhi_epi32(v, v)];
        fn unzip(a: V, b: V) -> [V; 2] = permute_pair(a, b, [EVEN, ODD]);
        fn zip(even: V, odd: V) -> [V; 2] = permute_pair(even, odd, [ZIP_LOW, ZIP_HIGH]);
        fn spread_triples(v: V) -> V = _mm512_permutexvar_epi32(cast(SPREAD), v);
        fn gather_triples(v: V) -> V = _mm512_permutexvar_epi32(cast(GATHER), v);
        fn spread_last_lane(v: V) -> V = _mm512_shuffle_epi32::<0xff>(v);
        fn lookup8(table: &[f32; 8], indices: V) -> V = {
            _mm512_permutexvar_epi32(indices, _mm512_broadcast_i32x8(cast(*table)))
        };
        fn decode_light(curve: &FixedCurve, codes: V) -> [V; 2] = {
            let [low, high] = &curve.light_planes;
            Self(()).interleave_u8(lookup_bytes(low, codes), lookup_bytes(high, codes))
        };
        fn encode_light(curve: &FixedCurve, light: [V; 2]) -> V = {
            let (first, second) = (encoder_pieces(light[0]), encoder_pieces(light[1]));
            light::evaluate(Self(()), light, inline!(|coefficient| {
                let row = cast(curve.encoder[coefficient]);
                [_mm512_permutexvar_epi16(first, row), _mm512_permutexvar_epi16(second, row)]
            }))
        };
        // Each byte of the floats is looked up for all 64 indices at once, then the floats are
        // put together. That is several times faster than gathers.
        fn lookup256(table: &Table, indices: V) -> [V; 3] = {
            let indices = _mm512_shuffle_epi8(indices, Self(()).repeat(BYTES_BY_CHANNEL));
            let [a, b, c, d] = &table.planes;
            let (a, b) = (lookup_bytes(a, indices), lookup_bytes(b, indices));
            let (c, d) = (lookup_bytes(c, indices), lookup_bytes(d, indices));
            let (low, high) = (_mm512_unpacklo_epi8(a, b), _mm512_unpacklo_epi8(c, d));
            let third =
                _mm512_unpacklo_epi16(_mm512_unpackhi_epi8(a, b), _mm512_unpackhi_epi8(c, d));
            [_mm512_unpacklo_epi16(low, high), _mm512_unpackhi_epi16(low, high), third]
        };
    }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn permute_pair(a: V, b: V, [first, second]: [[u32; 16]; 2]) -> [V; 2] {
    [_mm512_permutex2var_epi32(a, cast(first), b), _mm512_permutex2var_epi32(a, cast(second), b)]
}

#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi")]
fn lookup_bytes(table: &[u8; 256], indices: V) -> V {
    let [a, b, c, d]: [V; 4] = cast(*table);
    let is_high = _mm512_movepi8_mask(indices);
    // Each permute leaves the bytes of the other half of the table as they are.
    let low_done = _mm512_mask2_permutex2var_epi8(a, indices, !is_high, b);
    _mm512_mask2_permutex2var_epi8(c, low_done, is_high, d)
}

/// The pieces that [`FixedCurve::code`] picks.
#[inline]
#[target_feature(enable = "avx512bw")]
fn encoder_pieces(light: V) -> V {
    let bright = _mm512_or_si512(_mm512_srli_epi16::<12>(light), _mm512_set1_epi16(16));
    _mm512_min_epu16(_mm512_srli_epi16::<7>(light), bright)
}

/// See [`Simd::scale_u16`] for why this is not the intrinsic.
#[inline]
#[target_feature(enable = "avx512bw")]
fn mul_high(a: V, b: V) -> V {
    let product;
    // SAFETY: the function has the instruction's feature, and it works on registers alone.
    unsafe {
        asm!(
            "vpmulhuw {}, {}, {}",
            lateout(zmm_reg) product,
            in(zmm_reg) a,
            in(zmm_reg) b,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    product
}
