//! The buffers that all contenders work on, in memory that the Python worker maps too.

use crate::{
    cases::{Case, Rect},
    support::pixels::mask_row_size,
};
use memmap2::MmapRaw;
use std::{path::Path, slice};
use tempfile::NamedTempFile;

/// Room for the largest source and destination.
const SIZE: usize = 2 * 7680 * 4320 * 4 + (1 << 20);

pub struct Arena {
    file: NamedTempFile,
    memory: MmapRaw,
}

/// One image in the arena.
#[derive(Clone, Copy)]
pub struct Buffer {
    pub start: *mut u8,
    pub offset: usize,
    pub len: usize,
    pub stride: usize,
    pub depth: usize,
}

#[derive(Clone, Copy)]
pub struct Buffers {
    pub src: Buffer,
    pub dst: Buffer,
    pub mask: Buffer,
}

impl Arena {
    pub fn new() -> anyhow::Result<Self> {
        let file = NamedTempFile::new_in("/dev/shm")?;
        file.as_file().set_len(SIZE as u64)?;
        Ok(Self { memory: MmapRaw::map_raw(file.as_file())?, file })
    }

    pub fn path(&self) -> &Path {
        self.file.path()
    }

    pub fn lay_out(&mut self, case: &Case) -> Buffers {
        let mut end = 0;
        let mut next = |depth: usize| {
            // Each starts at another place in its page, as unrelated allocations do.
            let offset = usize::next_multiple_of(end, 64) + 1344 + case.misalignment;
            let len = case.pixels() * depth;
            end = offset + len;
            assert!(end <= SIZE, "the image is too large");
            let start = self.memory.as_mut_ptr().wrapping_add(offset);
            Buffer { start, offset, len, stride: case.width as usize * depth, depth }
        };
        let (src, dst) = (next(case.src.bytes_per_pixel()), next(case.dst.bytes_per_pixel()));
        Buffers { src, dst, mask: next(case.mask().map_or(0, |layout| mask_row_size(layout, 1))) }
    }
}

impl Buffer {
    /// The address of the first pixel of `rect`.
    pub fn at(self, rect: Rect) -> *mut u8 {
        self.start.wrapping_add(rect.y as usize * self.stride + rect.x as usize * self.depth)
    }

    /// # Safety
    ///
    /// The arena must be alive, and nothing else may use the buffer while the slice does.
    unsafe fn bytes<'a>(self) -> &'a mut [u8] {
        // SAFETY: `lay_out` checked the range, and the caller promises the rest.
        unsafe { slice::from_raw_parts_mut(self.start, self.len) }
    }
}

impl Buffers {
    /// Lends the destination, source and mask for one turn.
    pub fn lend<R>(self, turn: impl FnOnce(&mut [u8], &mut [u8], &mut [u8]) -> R) -> R {
        // SAFETY: the three are disjoint, the arena lasts as long as the program, and turns are
        // taken one after another.
        unsafe { turn(self.dst.bytes(), self.src.bytes(), self.mask.bytes()) }
    }
}
