//! NEON on AArch64.

use super::{
    Isa, Simd, Token,
    wide128::{Extras, V},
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
impl Extras for Neon {
    const HAS_BYTE_SHUFFLE: bool = true;

    methods! {
        fn widen_half(v: V) -> V = Self(()).widen_four_halves(Self(()).low_halves(v, v));
        fn narrow_half(v: V) -> V =
            Self(()).interleave_u16(Self(()).narrow_four_halves(v), V::ZERO)[0];
    }

    intrinsics! {
        fn nearest(v: V) -> V = transmute(vcvtnq_s32_f32(transmute(v)));

        fn low_halves(a: V, b: V) -> V = transmute(vuzp1q_u16(transmute(a), transmute(b)));
        fn pair_bytes(low: V, high: V) -> [V; 2] = {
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
        fn high_product(a: V, b: V) -> V = {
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
        fn pick8(table: &[f32; 8], indices: V) -> V = {
            let slots = transmute(indices & V::splat(7));
            let bytes = vmlaq_n_u32(vdupq_n_u32(0x0302_0100), slots, 0x0404_0404);
            transmute(vqtbl2q_u8(transmute(*table), transmute(bytes)))
        };
        fn widening_mul(a: V, b: V) -> [V; 2] = {
            let (a, b) = (transmute(a), transmute(b));
            transmute([vmull_u8(vget_low_u8(a), vget_low_u8(b)), vmull_high_u8(a, b)])
        };
        // `x ÷ 255` is `(x + x ÷ 256) ÷ 256`, with both divisions rounded.
        fn narrow(products: [V; 2]) -> V = {
            let [low, high]: [uint16x8_t; 2] = transmute(products);
            let low = vraddhn_u16(low, vrshrq_n_u16::<8>(low));
            transmute(vraddhn_high_u16(low, high, vrshrq_n_u16::<8>(high)))
        };
        fn narrow_sum(a: [V; 2], b: [V; 2]) -> V = {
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
