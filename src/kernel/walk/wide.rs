//! Stored pixels of any size, to and from one pixel in each lane.
//!
//! Word `i` of a pixel is its bytes `4i..4i + 4`. Bytes past the end of a one- or two-byte pixel
//! read as zero, and those past any other are unspecified.

use super::map4;
use crate::{
    error::ensure,
    simd::{Simd, Words},
};

#[cfg_attr(inlines, inline(always))]
pub(in crate::kernel) fn read<S: Simd, const SIZE: usize>(simd: S, bytes: &[u8]) -> [Words<S>; 4] {
    ensure(matches!(SIZE, 1..=4 | 6 | 8 | 12 | 16) && bytes.len() >= SIZE * S::LANES);
    let (from, zero) = (bytes.as_ptr(), simd.splat(0));
    // SAFETY: the slice holds a pixel for each lane.
    let words = unsafe {
        match const { SIZE <= 4 } {
            true => [simd.load::<SIZE>(from, S::LANES), zero, zero, zero],
            false => simd.load_wide::<SIZE>(from),
        }
    };
    map4(words, inline!(|raw| Words::from_raw(simd, raw)))
}

#[cfg_attr(inlines, inline(always))]
pub(in crate::kernel) fn write<S: Simd, const SIZE: usize>(words: [Words<S>; 4], bytes: &mut [u8]) {
    ensure(matches!(SIZE, 1..=4 | 6 | 8 | 12 | 16) && bytes.len() >= SIZE * S::LANES);
    let (to, words) = (bytes.as_mut_ptr(), map4(words, inline!(|words| words.raw())));
    // SAFETY: the slice holds a pixel for each lane.
    unsafe {
        match const { SIZE <= 4 } {
            true => S::TOKEN.store::<SIZE>(words[0], to, S::LANES),
            false => S::TOKEN.store_wide::<SIZE>(words, to),
        }
    }
}

/// See [`Simd::load_planes`].
#[cfg(feature = "video")]
#[cfg_attr(inlines, inline(always))]
pub(in crate::kernel) fn read_planes<S: Simd>(bytes: &[u8]) -> [Words<S>; 4] {
    ensure(bytes.len() >= 4 * S::BYTES);
    // SAFETY: the slice holds a pixel for each byte of a vector.
    let planes = unsafe { S::TOKEN.load_planes::<4>(bytes.as_ptr(), S::BYTES) };
    map4(planes, inline!(|raw| Words::from_raw(S::TOKEN, raw)))
}
