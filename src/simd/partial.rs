//! Loads and stores of less than 16 bytes, for CPUs without masked ones.
//!
//! Each takes a few moves of fixed sizes, which overlap where the length lies between them.
//! None needs a CPU's features, so none is forced inline: that would compile it anew at every use.

use bytemuck::must_cast as cast;
use core::ptr::copy_nonoverlapping;
use wide::u32x4;

/// # Safety
///
/// `len` bytes are readable, and that is at most 8.
#[inline]
pub(super) unsafe fn read(from: *const u8, len: usize) -> u64 {
    let mut bytes = [0; 8];
    // SAFETY: the caller promises that.
    unsafe { copy_nonoverlapping(from, bytes.as_mut_ptr(), len) };
    u64::from_le_bytes(bytes)
}

/// # Safety
///
/// `len` bytes are writable, and that is at most 8.
#[inline]
pub(super) unsafe fn write(value: u64, to: *mut u8, len: usize) {
    // SAFETY: the caller promises that.
    unsafe { copy_nonoverlapping(value.to_le_bytes().as_ptr(), to, len) };
}

/// The first, middle and last of one to three pixels.
///
/// # Safety
///
/// `count` pixels are readable.
#[inline]
pub(super) unsafe fn load_few<const SIZE: usize>(from: *const u8, count: usize) -> u32x4 {
    // SAFETY: each index is below `count`.
    unsafe {
        let first = read(from, SIZE) as u32;
        if count == 1 {
            return cast([first, 0, 0, 0]);
        }
        let [second, last] = [from.add(SIZE), from.add((count - 1) * SIZE)];
        cast([first, read(second, SIZE) as u32, read(last, SIZE) as u32, 0])
    }
}

/// # Safety
///
/// `count` pixels are writable.
#[inline]
pub(super) unsafe fn store_few<const SIZE: usize>(v: u32x4, to: *mut u8, count: usize) {
    let [first, second, last, _] = v.to_array();
    // SAFETY: each index is below `count`.
    unsafe {
        write(first.into(), to, SIZE);
        if count > 1 {
            write(second.into(), to.add(SIZE), SIZE);
            write(last.into(), to.add((count - 1) * SIZE), SIZE);
        }
    }
}

/// The two ends of 1 to 15 bytes.
///
/// # Safety
///
/// `count` bytes are readable.
#[inline]
pub(super) unsafe fn load_ends(from: *const u8, count: usize) -> u32x4 {
    // SAFETY: each read is of at most `count` bytes, and starts or ends where they do.
    unsafe {
        match count {
            8.. => cast([read(from, 8), read(from.add(count - 8), 8)]),
            4.. => cast([read(from, 4), read(from.add(count - 4), 4)]),
            _ => {
                let [first, middle, last] = [from, from.add(count / 2), from.add(count - 1)];
                cast([read(first, 1) | read(middle, 1) << 8 | read(last, 1) << 16, 0])
            }
        }
    }
}

/// # Safety
///
/// `count` bytes are writable.
#[inline]
pub(super) unsafe fn store_ends(v: u32x4, to: *mut u8, count: usize) {
    let [first, last]: [u64; 2] = cast(v);
    // SAFETY: as for `load_ends`.
    unsafe {
        if count >= 8 {
            write(first, to, 8);
            write(last, to.add(count - 8), 8);
        } else if count >= 4 {
            write(first, to, 4);
            write(last, to.add(count - 4), 4);
        } else {
            // Of two bytes the middle one is written last, so that a pattern of two is kept.
            write(first >> 16, to.add(count - 1), 1);
            write(first >> 8, to.add(count / 2), 1);
            write(first, to, 1);
        }
    }
}
