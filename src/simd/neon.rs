//! NEON on AArch64.

use super::wide128::{Extras, V};
use core::arch::aarch64::*;
use core::mem::transmute;

#[derive(Clone, Copy)]
pub(super) struct Neon(pub(super) ());

token!(Neon, "aarch64+neon");

// Every `transmute` is between plain vectors of the same size, for which all bits are valid.
#[allow(clippy::missing_transmute_annotations, reason = "the intrinsics name the types")]
impl Extras for Neon {
    const HAS_BYTE_SHUFFLE: bool = true;

    intrinsics! {
        fn nearest(v: V) -> V = transmute(vcvtnq_s32_f32(transmute(v)));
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
