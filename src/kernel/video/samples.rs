//! The samples of a plane, as 16-bit halves of lanes.

use super::{both, set_vector, vector};
use crate::{
    job::video::Depth,
    kernel::walk::wide,
    simd::{Simd, Words},
};

/// 256 times the even bytes, or the odd ones.
#[cfg_attr(inlines, inline(always))]
pub(super) fn inputs<S: Simd>(bytes: Words<S>, parity: usize) -> Words<S> {
    if parity == 0 { bytes.shl_u16(8) } else { bytes & both(0xff00) }
}

/// The even bytes, or the odd ones.
#[cfg_attr(inlines, inline(always))]
pub(super) fn every_other<S: Simd>(bytes: Words<S>, parity: usize) -> Words<S> {
    if parity == 0 { bytes & both(0xff) } else { bytes.shr_u16(8) }
}

/// The low halves of the lanes of both, and the high ones.
#[cfg_attr(inlines, inline(always))]
pub(super) fn by_parity<S: Simd>(first: Words<S>, second: Words<S>) -> [Words<S>; 2] {
    [first & 0xffff | second << 16, first >> 16 | second & 0xffff_0000]
}

/// The first `u16`s of `even` and of `odd`, in turn.
#[cfg_attr(inlines, inline(always))]
pub(super) fn interleaved<S: Simd>(even: &[u8], odd: &[u8]) -> Words<S> {
    wide::read::<S, 2>(S::TOKEN, even)[0] | wide::read::<S, 2>(S::TOKEN, odd)[0] << 16
}

/// The codes of ten bits that are `stored`.
#[cfg_attr(inlines, inline(always))]
pub(super) fn tens<S: Simd>(stored: Words<S>, padding: u32) -> Words<S> {
    stored.shr_u16(padding).min_u16(1023 * 0x1_0001)
}

/// The codes of the first samples, in turn.
#[cfg_attr(inlines, inline(always))]
pub(super) fn codes<S: Simd>(depth: Depth, samples: &[u8]) -> Words<S> {
    match depth {
        Depth::Eight => wide::read::<S, 2>(S::TOKEN, samples)[0].reorder([0, 2, 1, 2]),
        Depth::Ten { padding } => tens(vector(samples), padding),
    }
}

/// The reverse of `codes`. A sample with no `alpha` keeps its bits.
#[cfg_attr(inlines, inline(always))]
pub(super) fn set_codes<S: Simd>(
    depth: Depth,
    samples: &mut [u8],
    codes: Words<S>,
    alpha: Words<S>,
) {
    match depth {
        Depth::Eight => wide::write::<S, 2>([codes.reorder([0, 2, 0, 2]); 4], samples),
        Depth::Ten { padding } => {
            let is_kept = alpha.min_u16(0x1_0001).sub_u16(both(1));
            let stored = codes.shl_u16(padding);
            set_vector(samples, stored ^ (stored ^ vector(samples)) & is_kept);
        }
    }
}
