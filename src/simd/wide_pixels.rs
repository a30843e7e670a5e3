//! Pixels of more than four bytes, to and from a vector for each of their words.
//!
//! Each 128-bit part takes four pixels from memory, so no shuffle crosses between parts.

use super::{Simd, Words};

/// Two pixels of three `u16`s, to and from four. The second pair lies at the end of its load.
pub(super) const PAD_U16: [u8; 16] = [0, 1, 2, 3, 4, 5, 4, 5, 6, 7, 8, 9, 10, 11, 10, 11];
pub(super) const TRIM_U16: [u8; 16] = [0, 1, 2, 3, 4, 5, 8, 9, 10, 11, 12, 13, 10, 11, 12, 13];
const PAD_LAST_U16: [u8; 16] = [4, 5, 6, 7, 8, 9, 8, 9, 10, 11, 12, 13, 14, 15, 14, 15];
const TRIM_LAST_U16: [u8; 16] = [10, 11, 12, 13, 0, 1, 2, 3, 4, 5, 8, 9, 10, 11, 12, 13];

/// # Safety
///
/// As for [`Simd::load_wide`].
#[cfg_attr(inlines, inline(always))]
pub(super) unsafe fn load<S: Simd, const SIZE: usize>(simd: S, from: *const u8) -> [S::Vector; 4] {
    // SAFETY: each offset is at least 16 bytes from the end of a part's four pixels.
    let at = inline_fn!(|offset| unsafe {
        simd.load_parts::<4>(from.add(offset), 4 * SIZE.cast_signed(), 4)
    });
    let zero = simd.splat(0);
    if const { SIZE == 16 } {
        transpose(simd, [at(0), at(16), at(32), at(48)])
    } else if const { SIZE == 12 } {
        let [a, b, c] = [at(0), at(16), at(32)];
        let mixed = [merge(simd, a, c, b), merge(simd, b, a, c), merge(simd, c, b, a)];
        let [r, g, b] = sort(simd, mixed);
        [r, g, b, zero]
    } else {
        let padded = inline_fn!(|offset, order| simd.shuffle(at(offset), simd.repeat(order)));
        let [low, high] = match SIZE {
            6 => simd.interleave_u32(padded(0, PAD_U16), padded(8, PAD_LAST_U16)),
            _ => simd.interleave_u32(at(0), at(16)),
        };
        let [first, second] = simd.interleave_u32(low, high);
        [first, second, zero, zero]
    }
}

/// # Safety
///
/// As for [`Simd::store_wide`].
#[cfg_attr(inlines, inline(always))]
pub(super) unsafe fn store<S: Simd, const SIZE: usize>(
    simd: S,
    words: [S::Vector; 4],
    to: *mut u8,
) {
    // SAFETY: as for `load`.
    let at = inline_fn!(|offset, v| unsafe {
        simd.store_parts::<4>(v, to.add(offset), 4 * SIZE.cast_signed(), 4)
    });
    if const { SIZE == 16 } {
        let [a, b, c, d] = transpose(simd, words);
        at(0, a);
        at(16, b);
        at(32, c);
        at(48, d);
    } else if const { SIZE == 12 } {
        let [r, g, b] = sort(simd, [words[0], words[1], words[2]]);
        at(0, merge(simd, r, g, b));
        at(16, merge(simd, g, b, r));
        at(32, merge(simd, b, r, g));
    } else if const { SIZE == 8 } {
        let [low, high] = simd.interleave_u32(words[0], words[1]);
        at(0, low);
        at(16, high);
    } else {
        let [low, high] = simd.interleave_u32(words[0], words[1]);
        let trimmed = inline_fn!(|v, order| simd.shuffle(v, simd.repeat(order)));
        let (end, rest) = (trimmed(low, TRIM_LAST_U16), trimmed(high, TRIM_LAST_U16));
        at(0, trimmed(low, TRIM_U16));
        at(8, simd.select(lanes(simd, [1, 0, 0, 0]), end, rest));
    }
}

#[cfg_attr(inlines, inline(always))]
fn transpose<S: Simd>(simd: S, [a, b, c, d]: [S::Vector; 4]) -> [S::Vector; 4] {
    let words = inline_fn!(|raw| Words { simd, raw });
    let [a, b, c, d] = Words::transpose([words(a), words(b), words(c), words(d)]);
    [a.raw, b.raw, c.raw, d.raw]
}

#[cfg_attr(inlines, inline(always))]
fn lanes<S: Simd>(simd: S, are_chosen: [u32; 4]) -> S::Mask {
    simd.eq_u32(simd.repeat(bytemuck::must_cast(are_chosen)), simd.splat(1))
}

/// In each part: the outer lanes of one vector, the second of another, and the third of the last.
#[cfg_attr(inlines, inline(always))]
fn merge<S: Simd>(simd: S, outer: S::Vector, second: S::Vector, third: S::Vector) -> S::Vector {
    let three = simd.select(lanes(simd, [0, 1, 0, 0]), second, outer);
    simd.select(lanes(simd, [0, 0, 1, 0]), third, three)
}

/// Between the order in which a merge leaves each channel's pixels, and their own.
#[cfg_attr(inlines, inline(always))]
fn sort<S: Simd>(simd: S, [r, g, b]: [S::Vector; 3]) -> [S::Vector; 3] {
    const LANE: [u32; 4] = [0x0302_0100, 0x0706_0504, 0x0b0a_0908, 0x0f0e_0d0c];
    let pick = inline_fn!(|v, [a, b, c, d]: [usize; 4]| {
        simd.shuffle(v, simd.repeat(bytemuck::must_cast([LANE[a], LANE[b], LANE[c], LANE[d]])))
    });
    [pick(r, [0, 3, 2, 1]), pick(g, [1, 0, 3, 2]), pick(b, [2, 1, 0, 3])]
}
