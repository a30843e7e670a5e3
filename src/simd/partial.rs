//! Loads and stores of part of a vector, for CPUs without byte masks.
//!
//! They take a few fixed-size moves, where `copy_from_slice` would call `memcpy`.

use bytemuck::{cast, pod_read_unaligned};
use wide::u32x4;

/// Up to four whole words, padded with zeros.
#[cfg_attr(optimized, inline(always))]
pub(super) fn load(bytes: &[u8]) -> u32x4 {
    let word = |bytes: &[u8; 4]| u32::from_le_bytes(*bytes);
    match bytes.as_chunks().0 {
        [] => u32x4::ZERO,
        [a] => u32x4::from_array([word(a), 0, 0, 0]),
        [a, b] => u32x4::from_array([word(a), word(b), 0, 0]),
        [a, b, c] => u32x4::from_array([word(a), word(b), word(c), 0]),
        _ => pod_read_unaligned(&bytes[..16]),
    }
}

/// As many whole words of `v` as `bytes` holds.
#[cfg_attr(optimized, inline(always))]
pub(super) fn store(v: u32x4, bytes: &mut [u8]) {
    if let Some(whole) = bytes.first_chunk_mut::<16>() {
        *whole = cast(v);
    } else if let [a, rest @ ..] = bytes.as_chunks_mut().0 {
        let words = v.to_array();
        *a = words[0].to_le_bytes();
        if let [b, rest @ ..] = rest {
            *b = words[1].to_le_bytes();
            if let [c] = rest {
                *c = words[2].to_le_bytes();
            }
        }
    }
}

/// Up to `N` bytes, where that is 4 or 8, padded with zeros.
#[cfg_attr(optimized, inline(always))]
pub(super) fn load_bytes<const N: usize>(bytes: &[u8]) -> u32x4 {
    let len = bytes.len();
    // Where reads overlap, they agree.
    let low = if len >= N {
        return load(&bytes[..N]);
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        u64::from(u32::from_le_bytes(*first))
            | u64::from(u32::from_le_bytes(*last)) << (8 * (len - 4))
    } else if len > 0 {
        let byte = |i: usize| u64::from(bytes[i]) << (8 * i);
        byte(0) | byte(len / 2) | byte(len - 1)
    } else {
        0
    };
    cast([low, 0])
}
