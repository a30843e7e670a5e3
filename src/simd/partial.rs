//! Loads and stores of up to 16 bytes for CPUs without byte masks.
//!
//! They take a few fixed-size moves, where `copy_from_slice` would call `memcpy`.

use bytemuck::{cast, pod_read_unaligned};
use wide::{u8x16, u64x2};

/// The first 16 bytes of `bytes`, padded with zeros.
#[inline(always)]
pub(super) fn load(bytes: &[u8]) -> u8x16 {
    if let Some(whole) = bytes.first_chunk::<16>() {
        return pod_read_unaligned(whole);
    }
    cast(u64x2::from_array(match bytes.split_first_chunk() {
        Some((low, rest)) => [u64::from_le_bytes(*low), load_under_8(rest)],
        None => [load_under_8(bytes), 0],
    }))
}

#[inline(always)]
fn load_under_8(bytes: &[u8]) -> u64 {
    let len = bytes.len();
    // The reads overlap, and agree where they do.
    if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let [first, last] = [u32::from_le_bytes(*first), u32::from_le_bytes(*last)];
        u64::from(first) | u64::from(last) << (8 * (len - 4))
    } else if len > 0 {
        let byte = |i: usize| u64::from(bytes[i]) << (8 * i);
        byte(0) | byte(len / 2) | byte(len - 1)
    } else {
        0
    }
}

/// Stores as much of `v` as `bytes` holds.
#[inline(always)]
pub(super) fn store(v: u8x16, bytes: &mut [u8]) {
    if let Some(whole) = bytes.first_chunk_mut::<16>() {
        *whole = cast(v);
        return;
    }
    let [low, high]: [u64; 2] = cast(v);
    match bytes.split_first_chunk_mut() {
        Some((first, rest)) => {
            *first = low.to_le_bytes();
            store_under_8(high, rest);
        }
        None => store_under_8(low, bytes),
    }
}

#[inline(always)]
fn store_under_8(value: u64, bytes: &mut [u8]) {
    let len = bytes.len();
    if len >= 4 {
        for at in [0, len - 4] {
            bytes[at..at + 4].copy_from_slice(&((value >> (8 * at)) as u32).to_le_bytes());
        }
    } else if len > 0 {
        for at in [0, len / 2, len - 1] {
            bytes[at] = (value >> (8 * at)) as u8;
        }
    }
}

/// At most the first `len` bytes.
#[inline(always)]
pub(super) fn head(bytes: &[u8], len: usize) -> &[u8] {
    &bytes[..len.min(bytes.len())]
}

/// At most the first `len` bytes.
#[inline(always)]
pub(super) fn head_mut(bytes: &mut [u8], len: usize) -> &mut [u8] {
    let len = len.min(bytes.len());
    &mut bytes[..len]
}
