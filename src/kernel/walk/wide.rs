//! Stored pixels of any size, to and from one pixel in each lane.
//!
//! Word `i` of a pixel is its bytes `4i..4i + 4`. Bytes past the end of a one- or two-byte pixel
//! read as zero, and those past any other are unspecified.

use crate::{
    error::ensure,
    simd::{Simd, Words},
};

/// Three channels of 2 bytes, to and from four.
const PAD_U16: [u8; 16] = [0, 1, 2, 3, 4, 5, 4, 5, 6, 7, 8, 9, 10, 11, 10, 11];
const TRIM_U16: [u8; 16] = [0, 1, 2, 3, 4, 5, 8, 9, 10, 11, 12, 13, 12, 13, 14, 15];

#[cfg_attr(inlines, inline(always))]
pub(in crate::kernel) fn read<S: Simd, const SIZE: usize>(simd: S, bytes: &[u8]) -> [Words<S>; 4] {
    let zero = simd.splat(0);
    let [a, b, c, d] = if SIZE <= 4 {
        ensure(bytes.len() >= SIZE * S::LANES);
        // SAFETY: the slice holds a pixel for each lane.
        [unsafe { simd.load::<SIZE>(bytes.as_ptr(), S::LANES) }, zero, zero, zero]
    } else if const { S::LANES == 1 } {
        let mut words = [zero; 4];
        bytemuck::bytes_of_mut(&mut words)[..SIZE].copy_from_slice(&bytes[..SIZE]);
        words
    } else if SIZE <= 8 {
        let [a, b] = load_pair::<S, SIZE>(simd, bytes);
        [a, b, zero, zero]
    } else {
        let (front, back) = bytes.split_at(S::LANES * SIZE / 2);
        let (front, back) = (load_pair::<S, SIZE>(simd, front), load_pair::<S, SIZE>(simd, back));
        let ([a, c], [b, d]) = (simd.unzip(front[0], back[0]), simd.unzip(front[1], back[1]));
        [a, b, c, d]
    };
    let words = Words::from_raw;
    [words(simd, a), words(simd, b), words(simd, c), words(simd, d)]
}

#[cfg_attr(inlines, inline(always))]
pub(in crate::kernel) fn write<S: Simd, const SIZE: usize>(words: [Words<S>; 4], bytes: &mut [u8]) {
    let simd = words[0].simd();
    let [a, b, c, d] = [words[0].raw(), words[1].raw(), words[2].raw(), words[3].raw()];
    if SIZE <= 4 {
        ensure(bytes.len() >= SIZE * S::LANES);
        // SAFETY: the slice holds a pixel for each lane.
        unsafe { simd.store::<SIZE>(a, bytes.as_mut_ptr(), S::LANES) };
    } else if const { S::LANES == 1 } {
        bytes[..SIZE].copy_from_slice(&bytemuck::bytes_of(&[a, b, c, d])[..SIZE]);
    } else if SIZE <= 8 {
        store_pair::<S, SIZE>(simd, [a, b], bytes);
    } else {
        let (front, back) = bytes.split_at_mut(S::LANES * SIZE / 2);
        let (even, odd) = (simd.zip(a, c), simd.zip(b, d));
        store_pair::<S, SIZE>(simd, [even[0], odd[0]], front);
        store_pair::<S, SIZE>(simd, [even[1], odd[1]], back);
    }
}

/// Two vectors of memory, as even and odd words.
#[cfg_attr(inlines, inline(always))]
fn load_pair<S: Simd, const SIZE: usize>(simd: S, bytes: &[u8]) -> [S::Vector; 2] {
    let (first, second) = bytes.split_at(bytes.len() / 2);
    simd.unzip(load_padded::<S, SIZE>(simd, first), load_padded::<S, SIZE>(simd, second))
}

#[cfg_attr(inlines, inline(always))]
fn store_pair<S: Simd, const SIZE: usize>(simd: S, [even, odd]: [S::Vector; 2], bytes: &mut [u8]) {
    let (first, second) = bytes.split_at_mut(bytes.len() / 2);
    let [low, high] = simd.zip(even, odd);
    store_trimmed::<S, SIZE>(simd, low, first);
    store_trimmed::<S, SIZE>(simd, high, second);
}

/// One vector of memory, with three-channel pixels padded to four.
#[cfg_attr(inlines, inline(always))]
fn load_padded<S: Simd, const SIZE: usize>(simd: S, bytes: &[u8]) -> S::Vector {
    let has_triples = SIZE.is_multiple_of(3);
    ensure(bytes.len() >= S::LANES * if has_triples { 3 } else { 4 });
    // SAFETY: the slice holds what is read.
    let v = unsafe {
        if has_triples {
            simd.load_triples(bytes.as_ptr())
        } else {
            simd.load::<4>(bytes.as_ptr(), S::LANES)
        }
    };
    if SIZE == 6 { simd.shuffle(v, simd.repeat(PAD_U16)) } else { v }
}

#[cfg_attr(inlines, inline(always))]
fn store_trimmed<S: Simd, const SIZE: usize>(simd: S, v: S::Vector, bytes: &mut [u8]) {
    let (has_triples, to) = (SIZE.is_multiple_of(3), bytes.as_mut_ptr());
    ensure(bytes.len() >= S::LANES * if has_triples { 3 } else { 4 });
    let v = if SIZE == 6 { simd.shuffle(v, simd.repeat(TRIM_U16)) } else { v };
    // SAFETY: the slice holds what is written.
    unsafe {
        if has_triples { simd.store_triples(v, to) } else { simd.store::<4>(v, to, S::LANES) }
    }
}
