//! Stored pixels of any size, to and from one pixel in each lane.
//!
//! Word `i` of a pixel is its bytes `4i..4i + 4`. Bytes past the end of a one- or two-byte pixel
//! read as zero, and those past any other are unspecified. Three- and four-byte pixels may fill a
//! vector in part; the others must fill it.

use crate::simd::{Simd, Words};

/// Calls `$f::<_, SIZE>` with the pixel size as a constant.
macro_rules! with_size {
    ($size:expr, $f:ident($($arg:expr),*)) => {
        with_size!($size, $f($($arg),*), 1, 2, 3, 6, 8, 12, 16)
    };
    ($size:expr, $f:ident $args:tt, $($other:literal),*) => {
        match $size {
            $($other => $f::<_, $other> $args,)*
            _ => $f::<_, 4> $args,
        }
    };
}
pub(super) use with_size;

/// Three channels of 1 or 2 bytes, to and from four.
const PAD_U8: [u8; 16] = [0, 1, 2, 2, 3, 4, 5, 5, 6, 7, 8, 8, 9, 10, 11, 11];
const TRIM_U8: [u8; 16] = [0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 12, 13, 14, 15];
const PAD_U16: [u8; 16] = [0, 1, 2, 3, 4, 5, 4, 5, 6, 7, 8, 9, 10, 11, 10, 11];
const TRIM_U16: [u8; 16] = [0, 1, 2, 3, 4, 5, 8, 9, 10, 11, 12, 13, 12, 13, 14, 15];

#[cfg_attr(optimized, inline(always))]
pub(super) fn read<S: Simd, const SIZE: usize>(simd: S, bytes: &[u8]) -> [Words<S>; 4] {
    let zero = simd.splat(0);
    let [a, b, c, d] = if SIZE == 1 {
        [simd.load_u8s(bytes), zero, zero, zero]
    } else if SIZE == 2 {
        [simd.load_u16s(bytes), zero, zero, zero]
    } else if SIZE <= 4 {
        [load_padded::<S, SIZE>(simd, bytes), zero, zero, zero]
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

#[cfg_attr(optimized, inline(always))]
pub(super) fn write<S: Simd, const SIZE: usize>(words: [Words<S>; 4], bytes: &mut [u8]) {
    let simd = words[0].simd();
    let [a, b, c, d] = [words[0].raw(), words[1].raw(), words[2].raw(), words[3].raw()];
    if SIZE == 1 {
        simd.store_u8s((words[0] & 0xff).raw(), bytes);
    } else if SIZE == 2 {
        simd.store_u16s((words[0] & 0xffff).raw(), bytes);
    } else if SIZE <= 4 {
        store_trimmed::<S, SIZE>(simd, a, bytes);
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
#[cfg_attr(optimized, inline(always))]
fn load_pair<S: Simd, const SIZE: usize>(simd: S, bytes: &[u8]) -> [S::Vector; 2] {
    let (first, second) = bytes.split_at(bytes.len() / 2);
    simd.unzip(load_padded::<S, SIZE>(simd, first), load_padded::<S, SIZE>(simd, second))
}

#[cfg_attr(optimized, inline(always))]
fn store_pair<S: Simd, const SIZE: usize>(simd: S, [even, odd]: [S::Vector; 2], bytes: &mut [u8]) {
    let (first, second) = bytes.split_at_mut(bytes.len() / 2);
    let [low, high] = simd.zip(even, odd);
    store_trimmed::<S, SIZE>(simd, low, first);
    store_trimmed::<S, SIZE>(simd, high, second);
}

/// One vector of memory, with three-channel pixels padded to four.
#[cfg_attr(optimized, inline(always))]
fn load_padded<S: Simd, const SIZE: usize>(simd: S, bytes: &[u8]) -> S::Vector {
    let v = if SIZE == 3 && bytes.len() < 3 * S::LANES {
        // A last few such pixels need not end on a word.
        let mut padded = simd.splat(0);
        bytemuck::bytes_of_mut(&mut padded)[..bytes.len()].copy_from_slice(bytes);
        padded
    } else {
        simd.load(bytes)
    };
    match SIZE {
        3 => simd.shuffle(simd.spread_triples(v), simd.repeat(PAD_U8)),
        6 => simd.shuffle(simd.spread_triples(v), simd.repeat(PAD_U16)),
        12 => simd.spread_triples(v),
        _ => v,
    }
}

#[cfg_attr(optimized, inline(always))]
fn store_trimmed<S: Simd, const SIZE: usize>(simd: S, v: S::Vector, bytes: &mut [u8]) {
    let trimmed = match SIZE {
        3 => simd.gather_triples(simd.shuffle(v, simd.repeat(TRIM_U8))),
        6 => simd.gather_triples(simd.shuffle(v, simd.repeat(TRIM_U16))),
        12 => simd.gather_triples(v),
        _ => v,
    };
    if SIZE == 3 && bytes.len() < 3 * S::LANES {
        bytes.copy_from_slice(&bytemuck::bytes_of(&trimmed)[..bytes.len()]);
    } else {
        simd.store(trimmed, bytes);
    }
}
