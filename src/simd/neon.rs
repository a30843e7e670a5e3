//! NEON on AArch64.

use super::{
    FixedCurve, Isa, Simd, Token,
    wide128::{Simd128, V},
};
use core::arch::aarch64::*;
use core::{arch::asm, mem::transmute};

#[derive(Clone, Copy)]
pub(crate) struct Neon(());

impl Token for Neon {
    const TOKEN: Self = Self(());
    const ISA: Isa = Isa::Neon;
}

// Every `transmute` is between plain vectors of the same size, for which all bits are valid.
#[allow(clippy::missing_transmute_annotations, reason = "the intrinsics name the types")]
impl Simd128 for Neon {
    type Uniformity = crate::simd::Unknown;
    const HAS_BYTE_SHUFFLE: bool = true;
    const HAS_PLANES: bool = true;

    #[cfg_attr(inlines, inline(always))]
    unsafe fn load_planes<const SIZE: usize>(self, from: *const u8, count: usize) -> [V; 4] {
        // SAFETY: each load is of 16 pixels, or of the first or the last 8, of those that the
        // caller vouches for.
        unsafe {
            let last = from.add((count - 8) * SIZE);
            let join = |a, b| transmute(vcombine_u8(a, b));
            match (SIZE, count) {
                (4, 16) => transmute(vld4q_u8(from)),
                (_, 16) => {
                    let [r, g, b]: [V; 3] = transmute(vld3q_u8(from));
                    [r, g, b, V::ZERO]
                }
                (4, _) => {
                    let (a, b) = (vld4_u8(from), vld4_u8(last));
                    [join(a.0, b.0), join(a.1, b.1), join(a.2, b.2), join(a.3, b.3)]
                }
                _ => {
                    let (a, b) = (vld3_u8(from), vld3_u8(last));
                    [join(a.0, b.0), join(a.1, b.1), join(a.2, b.2), V::ZERO]
                }
            }
        }
    }

    #[cfg_attr(inlines, inline(always))]
    unsafe fn store_planes<const SIZE: usize>(self, planes: [V; 4], to: *mut u8, count: usize) {
        // SAFETY: as for `load_planes`.
        unsafe {
            let uint8x16x4_t(r, g, b, a) = transmute(planes);
            let half = |to, [r, g, b, a]: [uint8x8_t; 4]| match SIZE {
                4 => vst4_u8(to, uint8x8x4_t(r, g, b, a)),
                _ => vst3_u8(to, uint8x8x3_t(r, g, b)),
            };
            match (SIZE, count) {
                (4, 16) => vst4q_u8(to, uint8x16x4_t(r, g, b, a)),
                (_, 16) => vst3q_u8(to, uint8x16x3_t(r, g, b)),
                _ => {
                    half(to, [r, g, b, a].map(|plane| vget_low_u8(plane)));
                    half(to.add((count - 8) * SIZE), [r, g, b, a].map(|plane| vget_high_u8(plane)));
                }
            }
        }
    }

    #[cfg_attr(inlines, inline(always))]
    fn table<T>(self, table: &T) -> &T {
        let mut address = core::ptr::from_ref(table).addr();
        // SAFETY: the assembly is empty, so the address is still the table's.
        unsafe {
            asm!("/* {} */", inout(reg) address, options(pure, nomem, nostack, preserves_flags));
            &*core::ptr::from_ref(table).with_addr(address)
        }
    }

    methods! {
        fn decode_planes(curve: &FixedCurve, planes: [V; 3]) -> [[V; 2]; 3] = {
            let [low, high] = Self(()).table(&curve.light_planes);
            let (low, high) = (look_up(low, planes), look_up(high, planes));
            let pair = |i: usize| Simd128::interleave_u8(Self(()), low[i], high[i]);
            [pair(0), pair(1), pair(2)]
        };
        fn f16_to_f32(v: V) -> V = Self(()).widen_four_halves(Simd128::pack_u32(Self(()), v, v));
        fn f32_to_f16(v: V) -> V =
            Self(()).interleave_u16(Self(()).narrow_four_halves(v), V::ZERO)[0];
    }

    #[cfg(feature = "video")]
    intrinsics! {
        fn mean_u16(a: V, b: V) -> V = transmute(vrhaddq_u16(transmute(a), transmute(b)));
    }

    intrinsics! {
        fn round_to_i32(v: V) -> V = transmute(vcvtnq_s32_f32(transmute(v)));

        fn pack_u32(a: V, b: V) -> V = transmute(vuzp1q_u16(transmute(a), transmute(b)));
        fn interleave_u8(low: V, high: V) -> [V; 2] = {
            let (low, high) = (transmute(low), transmute(high));
            transmute([vzip1q_u8(low, high), vzip2q_u8(low, high)])
        };
        // Given the intrinsics, the compiler moves the bytes one by one.
        fn widen_bytes(v: V) -> V = {
            let mut v = register(v);
            asm!(
                "uxtl {0:v}.8h, {0:v}.8b",
                "uxtl {0:v}.4s, {0:v}.4h",
                inout(vreg) v,
                options(pure, nomem, nostack, preserves_flags),
            );
            transmute(v)
        };
        // Given the intrinsics, the compiler splits whatever leads here into 64-bit halves.
        fn mul_high_u16(a: V, b: V) -> V = {
            let product: uint32x4_t;
            asm!(
                "umull {low:v}.4s, {a:v}.4h, {b:v}.4h",
                "umull2 {high:v}.4s, {a:v}.8h, {b:v}.8h",
                "uzp2 {high:v}.8h, {low:v}.8h, {high:v}.8h",
                a = in(vreg) register(a),
                b = in(vreg) register(b),
                low = out(vreg) _,
                high = lateout(vreg) product,
                options(pure, nomem, nostack, preserves_flags),
            );
            transmute(product)
        };
        // The compiler joins a shift to this one.
        fn pack_u16(halves: [V; 2]) -> V =
            transmute(vqmovn_high_u16(vqmovn_u16(transmute(halves[0])), transmute(halves[1])));
        // The instruction doubles its product.
        fn part_of_u15(value: V, fraction: V) -> V = {
            let half = vshrq_n_u16::<1>(transmute(fraction));
            transmute(vqdmulhq_s16(transmute(value), transmute(half)))
        };
        fn mul_rounded_i16(a: V, b: V) -> V = transmute(vqrdmulhq_s16(transmute(a), transmute(b)));
        fn widen_565(pixels: [V; 2]) -> [V; 3] = {
            let [first, second]: [uint8x16_t; 2] = transmute(pixels);
            let (low, high) = (vuzp1q_u8(first, second), vuzp2q_u8(first, second));
            let middle = vandq_u8(vsliq_n_u8::<3>(vshrq_n_u8::<5>(low), high), vdupq_n_u8(63));
            let fives = transmute(const { nearest_codes::<32>() });
            transmute([
                vqtbl2q_u8(fives, vshrq_n_u8::<3>(high)),
                vqtbl4q_u8(transmute(const { nearest_codes::<64>() }), middle),
                vqtbl2q_u8(fives, vandq_u8(low, vdupq_n_u8(31))),
            ])
        };
        // These products have each field's nearest code at their top, once they are rounded.
        fn narrow_565(planes: [V; 3]) -> [V; 2] = {
            let times = |plane, factor: u32| -> [uint16x8_t; 2] {
                transmute(Simd128::mul_wide_u8(Self(()), plane, V::splat(factor * 0x0101_0101)))
            };
            let [top, middle, low] = [times(planes[0], 249), times(planes[1], 253), times(planes[2], 249)];
            let half = |i: usize| {
                let rest = vsliq_n_u16::<5>(vrshrq_n_u16::<11>(low[i]), vrshrq_n_u16::<10>(middle[i]));
                transmute(vsliq_n_u16::<11>(rest, vrshrq_n_u16::<11>(top[i])))
            };
            [half(0), half(1)]
        };
        // The intrinsics for these two need a type that is not stable.
        fn widen_four_halves(v: V) -> V = {
            let mut v = register(v);
            asm!("fcvtl {0:v}.4s, {0:v}.4h", inout(vreg) v, options(pure, nomem, nostack));
            transmute(v)
        };
        fn narrow_four_halves(v: V) -> V = {
            let mut v = register(v);
            asm!("fcvtn {0:v}.4h, {0:v}.4s", inout(vreg) v, options(pure, nomem, nostack));
            transmute(v)
        };
        fn lookup8(table: &[f32; 8], indices: V) -> V = {
            let slots = transmute(indices & V::splat(7));
            let bytes = vmlaq_n_u32(vdupq_n_u32(0x0302_0100), slots, 0x0404_0404);
            transmute(vqtbl2q_u8(transmute(*table), transmute(bytes)))
        };
        fn mul_wide_u8(a: V, b: V) -> [V; 2] = {
            let (a, b) = (transmute(a), transmute(b));
            transmute([vmull_u8(vget_low_u8(a), vget_low_u8(b)), vmull_high_u8(a, b)])
        };
        // `x ÷ 255` is `(x + x ÷ 256) ÷ 256`, with both divisions rounded.
        fn div255(products: [V; 2]) -> V = {
            let [low, high]: [uint16x8_t; 2] = transmute(products);
            let low = vraddhn_u16(low, vrshrq_n_u16::<8>(low));
            transmute(vraddhn_high_u16(low, high, vrshrq_n_u16::<8>(high)))
        };
        fn div255_sum(a: [V; 2], b: [V; 2]) -> V = {
            let [a, b]: [[uint16x8_t; 2]; 2] = transmute([a, b]);
            let (low, high) = (vqaddq_u16(a[0], b[0]), vqaddq_u16(a[1], b[1]));
            let low = vqrshrn_n_u16::<8>(vqaddq_u16(low, vrshrq_n_u16::<8>(low)));
            transmute(vqrshrn_high_n_u16::<8>(low, vqaddq_u16(high, vrshrq_n_u16::<8>(high))))
        };
    }
}

#[cfg_attr(inlines, inline(always))]
fn register(v: V) -> uint32x4_t {
    // SAFETY: both are four `u32`s.
    unsafe { transmute::<V, uint32x4_t>(v) }
}

/// The nearest 8-bit code for each of `N` levels.
const fn nearest_codes<const N: usize>() -> [u8; N] {
    let (mut codes, mut i) = ([0; N], 0);
    while i < N {
        (codes[i], i) = (((i * 255 + N / 2 - 1) / (N - 1)) as u8, i + 1);
    }
    codes
}

/// Looks up each byte. An instruction takes a quarter of the table, and leaves the bytes whose
/// index is beyond that.
#[cfg_attr(inlines, inline(always))]
fn look_up(table: &[u8; 256], indices: [V; 3]) -> [V; 3] {
    // SAFETY: the target has NEON, each load is of a quarter of the table, and all bits are valid
    // for vectors.
    unsafe {
        let mut found = [vdupq_n_u8(0); 3];
        for (quarter, start) in table.as_chunks::<64>().0.iter().zip([0, 64, 128, 192]) {
            let quarter = vld1q_u8_x4(quarter.as_ptr());
            for (found, indices) in found.iter_mut().zip(indices) {
                let indices = veorq_u8(transmute::<V, uint8x16_t>(indices), vdupq_n_u8(start));
                *found = match start {
                    0 => vqtbl4q_u8(quarter, indices),
                    _ => vqtbx4q_u8(*found, quarter, indices),
                };
            }
        }
        transmute::<[uint8x16_t; 3], [V; 3]>(found)
    }
}
