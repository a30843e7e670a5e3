//! AVX-512 as of Ice Lake and Zen 4: F, BW, DQ, VL and the byte permutes of VBMI.

use crate::simd::{
    FixedCurve, Isa, PAD_TRIPLES, Pieces, Simd, TRIM_TRIPLES, Table, Token, light, products,
    reorder_indices, wide_pixels,
};
use bytemuck::must_cast as cast;
use core::arch::{asm, x86_64::*};

type V = __m512i;

#[derive(Clone, Copy)]
pub(crate) struct Avx512(());

impl Token for Avx512 {
    const TOKEN: Self = Self(());
    const ISA: Isa = Isa::Avx512;
}

const EVEN: [u32; 16] = [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30];
const ODD: [u32; 16] = [1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31];
const ZIP_LOW: [u32; 16] = [0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23];
const ZIP_HIGH: [u32; 16] = [8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31];
const SPREAD: [u32; 16] = [0, 1, 2, 2, 3, 4, 5, 5, 6, 7, 8, 8, 9, 10, 11, 11];
const GATHER: [u32; 16] = [0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 14, 14, 14, 14];
const BYTES_BY_CHANNEL: [u8; 16] = [0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15];

/// A mask of the first `count`, which is from 1 to 64.
#[cfg_attr(inlines, inline(always))]
fn first(count: usize) -> u64 {
    u64::MAX >> (64 - count)
}

/// Shuffle indices from four pixels of `size` bytes to lanes that are padded with 0, and back.
const fn to_lanes(size: usize) -> [[u8; 16]; 2] {
    let ([mut there, mut back], mut i) = ([[0x80; 16]; 2], 0);
    while i < 4 * size {
        back[i] = (i / size * 4 + i % size) as u8;
        there[back[i] as usize] = i as u8;
        i += 1;
    }
    [there, back]
}

impl Simd for Avx512 {
    const LANES: usize = 16;
    const HAS_WIDE_PERMUTES: bool = true;
    type Vector = V;
    type Mask = __mmask16;
    type Uniformity = crate::simd::Unknown;

    #[cfg_attr(inlines, inline(always))]
    unsafe fn load<const SIZE: usize>(self, from: *const u8, count: usize) -> V {
        let lanes = first(count) as u16;
        // SAFETY: `self` proves the features. Memory outside the mask is not accessed.
        unsafe {
            match SIZE {
                1 => _mm512_cvtepu8_epi32(_mm_maskz_loadu_epi8(lanes, from.cast())),
                2 => _mm512_cvtepu16_epi32(_mm256_maskz_loadu_epi16(lanes, from.cast())),
                3 => {
                    // A masked load waits for any store under its vector, even in its unused bytes.
                    let bytes = match count {
                        16 => _mm512_inserti32x4::<2>(
                            _mm512_castsi256_si512(_mm256_loadu_si256(from.cast())),
                            _mm_loadu_si128(from.add(32).cast()),
                        ),
                        _ => _mm512_maskz_loadu_epi8(first(3 * count), from.cast()),
                    };
                    self.shuffle(
                        _mm512_permutexvar_epi32(cast(SPREAD), bytes),
                        self.repeat(PAD_TRIPLES),
                    )
                }
                _ => _mm512_maskz_loadu_epi32(lanes, from.cast()),
            }
        }
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn store<const SIZE: usize>(self, v: V, to: *mut u8, count: usize) {
        let lanes = first(count) as u16;
        // SAFETY: as for `load`.
        unsafe {
            match SIZE {
                1 => _mm_mask_storeu_epi8(to.cast(), lanes, _mm512_cvtepi32_epi8(v)),
                2 => _mm256_mask_storeu_epi16(to.cast(), lanes, _mm512_cvtepi32_epi16(v)),
                3 => {
                    let triples = self.shuffle(v, self.repeat(TRIM_TRIPLES));
                    let bytes = _mm512_permutexvar_epi32(cast(GATHER), triples);
                    if count < 16 {
                        return _mm512_mask_storeu_epi8(to.cast(), first(3 * count), bytes);
                    }
                    _mm256_storeu_si256(to.cast(), _mm512_castsi512_si256(bytes));
                    _mm_storeu_si128(to.add(32).cast(), _mm512_extracti32x4_epi32::<2>(bytes));
                }
                _ => _mm512_mask_storeu_epi32(to.cast(), lanes, v),
            }
        }
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn load_parts<const SIZE: usize>(self, from: *const u8, step: isize, count: usize) -> V {
        let bytes = first(SIZE * count) as u16;
        // SAFETY: as for `load`.
        let packed = unsafe {
            let row =
                inline_fn!(|y: isize| _mm_maskz_loadu_epi8(bytes, from.offset(y * step).cast()));
            let two = _mm512_inserti32x4::<1>(_mm512_castsi128_si512(row(0)), row(1));
            _mm512_inserti32x4::<3>(_mm512_inserti32x4::<2>(two, row(2)), row(3))
        };
        if SIZE == 4 {
            packed
        } else {
            self.shuffle(packed, self.repeat(const { to_lanes(SIZE)[0] }))
        }
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn store_parts<const SIZE: usize>(self, v: V, to: *mut u8, step: isize, count: usize) {
        let bytes = first(SIZE * count) as u16;
        let packed =
            if SIZE == 4 { v } else { self.shuffle(v, self.repeat(const { to_lanes(SIZE)[1] })) };
        // SAFETY: as for `load`.
        unsafe {
            let row = inline_fn!(|y: isize, part| _mm_mask_storeu_epi8(
                to.offset(y * step).cast(),
                bytes,
                part
            ));
            row(0, _mm512_castsi512_si128(packed));
            row(1, _mm512_extracti32x4_epi32::<1>(packed));
            row(2, _mm512_extracti32x4_epi32::<2>(packed));
            row(3, _mm512_extracti32x4_epi32::<3>(packed));
        }
    }

    // A masked access pays for every cache line under its vector, so few bytes take a narrow one.

    #[cfg_attr(inlines, inline(always))]
    unsafe fn load_bytes(self, from: *const u8, count: usize) -> V {
        let (bytes, from) = (first(count), from.cast());
        // SAFETY: as for `load`.
        unsafe {
            match count {
                ..=16 => _mm512_zextsi128_si512(_mm_maskz_loadu_epi8(bytes as u16, from)),
                17..=32 => _mm512_zextsi256_si512(_mm256_maskz_loadu_epi8(bytes as u32, from)),
                _ => _mm512_maskz_loadu_epi8(bytes, from),
            }
        }
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn store_bytes(self, v: V, to: *mut u8, count: usize) {
        let (bytes, to) = (first(count), to.cast());
        // SAFETY: as for `load`.
        unsafe {
            match count {
                ..=16 => _mm_mask_storeu_epi8(to, bytes as u16, _mm512_castsi512_si128(v)),
                17..=32 => _mm256_mask_storeu_epi8(to, bytes as u32, _mm512_castsi512_si256(v)),
                _ => _mm512_mask_storeu_epi8(to, bytes, v),
            }
        }
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn load_wide<const SIZE: usize>(self, from: *const u8) -> [V; 4] {
        // One vector of memory, with pixels of three channels padded to four.
        // SAFETY: `self` proves the features, and each index is that of a vector of the pixels.
        let padded = inline_fn!(|index: usize| unsafe {
            if !SIZE.is_multiple_of(3) {
                return self.load::<4>(from.add(64 * index), 16);
            }
            let v = self.pick_u32(self.load::<4>(from.add(48 * index), 12), SPREAD);
            if SIZE == 6 { self.shuffle(v, self.repeat(wide_pixels::PAD_U16)) } else { v }
        });
        let front = self.unzip(padded(0), padded(1));
        if SIZE <= 8 {
            return [front[0], front[1], self.splat(0), self.splat(0)];
        }
        let back = self.unzip(padded(2), padded(3));
        let ([a, c], [b, d]) = (self.unzip(front[0], back[0]), self.unzip(front[1], back[1]));
        [a, b, c, d]
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn store_wide<const SIZE: usize>(self, [a, b, c, d]: [V; 4], to: *mut u8) {
        // SAFETY: as for `load_wide`.
        let trimmed = inline_fn!(|index: usize, v| unsafe {
            if !SIZE.is_multiple_of(3) {
                return self.store::<4>(v, to.add(64 * index), 16);
            }
            let v = if SIZE == 6 { self.shuffle(v, self.repeat(wide_pixels::TRIM_U16)) } else { v };
            self.store::<4>(self.pick_u32(v, GATHER), to.add(48 * index), 12);
        });
        let pair = inline_fn!(|index, [low, high]: [V; 2]| {
            trimmed(index, low);
            trimmed(index + 1, high);
        });
        if SIZE <= 8 {
            return pair(0, self.zip(a, b));
        }
        let (even, odd) = (self.zip(a, c), self.zip(b, d));
        pair(0, self.zip(even[0], odd[0]));
        pair(2, self.zip(even[1], odd[1]));
    }

    #[cfg_attr(inlines, inline(always))]
    fn evaluate<const DARK: u32>(self, pieces: &Pieces<DARK>, x: [V; 2]) -> [V; 2] {
        let [first, second] = [self.piece_of(x[0], DARK), self.piece_of(x[1], DARK)];
        light::evaluate::<Self, DARK>(
            self,
            x,
            inline!(|coefficient| {
                let row = cast(pieces.rows[coefficient]);
                [self.pick_u16(row, first), self.pick_u16(row, second)]
            }),
        )
    }

    methods! {
        fn both(a: u16, b: u16) -> u16 = a & b;
        fn either(a: u16, b: u16) -> u16 = a | b;
        fn all(mask: u16) -> bool = mask == u16::MAX;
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
        fn mean_u16(a: V, b: V) -> V = _mm512_avg_epu16(a, b);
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
        fn shl_by(v: V, counts: V) -> V = _mm512_sllv_epi32(v, counts);
        fn shr_by(v: V, counts: V) -> V = _mm512_srlv_epi32(v, counts);
        fn max_u32(a: V, b: V) -> V = _mm512_max_epu32(a, b);
        fn eq_u32(a: V, b: V) -> u16 = _mm512_cmpeq_epi32_mask(a, b);

        fn add_u16(a: V, b: V) -> V = _mm512_add_epi16(a, b);
        fn sub_u16(a: V, b: V) -> V = _mm512_sub_epi16(a, b);
        fn saturating_add_u16(a: V, b: V) -> V = _mm512_adds_epu16(a, b);
        fn saturating_sub_u16(a: V, b: V) -> V = _mm512_subs_epu16(a, b);
        fn min_u16(a: V, b: V) -> V = _mm512_min_epu16(a, b);
        fn mul_high_u16(a: V, b: V) -> V = _mm512_mulhi_epu16(a, b);
        fn scale_u16(a: V, b: V) -> V = mul_high(a, b);
        fn mul_low_u16(a: V, b: V) -> V = _mm512_mullo_epi16(a, b);
        fn mul_rounded_i16(a: V, b: V) -> V = _mm512_mulhrs_epi16(a, b);
        fn dot_u16(a: V, b: V) -> V = _mm512_madd_epi16(a, b);
        fn shl_u16(v: V, count: u32) -> V =
            _mm512_sll_epi16(v, _mm_cvtsi32_si128(count.cast_signed()));
        fn shr_u16(v: V, count: u32) -> V =
            _mm512_srl_epi16(v, _mm_cvtsi32_si128(count.cast_signed()));
        fn pack_u16(halves: [V; 2]) -> V = _mm512_packus_epi16(halves[0], halves[1]);

        fn saturating_add_u8(a: V, b: V) -> V = _mm512_adds_epu8(a, b);
        fn saturating_sub_u8(a: V, b: V) -> V = _mm512_subs_epu8(a, b);
        fn min_u8(a: V, b: V) -> V = _mm512_min_epu8(a, b);
        fn max_u8(a: V, b: V) -> V = _mm512_max_epu8(a, b);
        fn is_zero_u8(v: V) -> V = _mm512_movm_epi8(_mm512_testn_epi8_mask(v, v));
        fn mix_u8(from: V, to: V, t: V, _is_uniform: bool) -> V = {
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
        fn zero_with(v: V, other: V) -> V = {
            let is_kept = _mm512_cmp_ps_mask::<_CMP_NEQ_UQ>(cast(other), _mm512_setzero_ps());
            _mm512_maskz_mov_epi32(is_kept, v)
        };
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
        fn interleave_u16(low: V, high: V) -> [V; 2] =
            [_mm512_unpacklo_epi16(low, high), _mm512_unpackhi_epi16(low, high)];
        fn interleave_u32(low: V, high: V) -> [V; 2] =
            [_mm512_unpacklo_epi32(low, high), _mm512_unpackhi_epi32(low, high)];
        fn pack_u32(a: V, b: V) -> V = _mm512_packus_epi32(a, b);
        fn low_halves_of(a: V, b: V) -> V = _mm512_inserti64x4::<1>(a, _mm512_castsi512_si256(b));
        fn high_half_of(v: V) -> V = _mm512_shuffle_i64x2::<0xee>(v, v);
        fn sort_plane(v: V) -> V =
            _mm512_permutexvar_epi32(cast(BYTES_BY_CHANNEL.map(u32::from)), v);
        fn spread_last_lane(v: V) -> V = _mm512_shuffle_epi32::<0xff>(v);
        fn lookup8(table: &[f32; 8], indices: V) -> V = {
            _mm512_permutexvar_epi32(indices, _mm512_broadcast_i32x8(cast(*table)))
        };
        fn lookup_bytes(table: &[u8; 256], indices: V) -> V = lookup_bytes(table, indices);
        fn decode_light(curve: &FixedCurve, codes: V) -> [V; 2] = {
            let [low, high] = &curve.light_planes;
            Self(()).interleave_u8(lookup_bytes(low, codes), lookup_bytes(high, codes))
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

impl Avx512 {
    /// The pieces that [`Pieces::at`] picks.
    #[cfg_attr(inlines, inline(always))]
    fn piece_of(self, x: V, dark_bits: u32) -> V {
        self.min_u16(
            self.shr_u16(x, dark_bits),
            self.or(self.shr_u16(x, 12), self.splat(0x0010_0010)),
        )
    }

    intrinsics! {
        fn unzip(a: V, b: V) -> [V; 2] = permute_pair(a, b, [EVEN, ODD]);
        fn zip(even: V, odd: V) -> [V; 2] = permute_pair(even, odd, [ZIP_LOW, ZIP_HIGH]);
        fn pick_u32(v: V, indices: [u32; 16]) -> V = _mm512_permutexvar_epi32(cast(indices), v);
        fn pick_u16(table: V, indices: V) -> V = _mm512_permutexvar_epi16(indices, table);
    }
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
