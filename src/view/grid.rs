//! The geometry that images and masks share.

use crate::{
    Error,
    error::{Cause, Size},
};
use core::ops::Range;

/// Where the pixels of a rectangle lie in a buffer that is known to hold them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) stride: usize,
    bits_per_pixel: u8,
    /// Where the first pixel starts in the first byte. Only 1-bit masks start inside one.
    first_bit: u8,
}

impl Grid {
    /// Checks the geometry against a buffer of `len` bytes. Without a stride, rows are packed.
    pub(super) fn new(
        size: Size,
        bits_per_pixel: u8,
        stride: Option<usize>,
        len: usize,
    ) -> Result<Self, Error> {
        let (width, height) = size;
        let row = usize::try_from((u64::from(width) * u64::from(bits_per_pixel)).div_ceil(8));
        let stride = stride.or(row.ok()).unwrap_or(usize::MAX);
        let grid = Self { width, height, stride, bits_per_pixel, first_bit: 0 };
        if grid.is_empty() {
            return Ok(grid);
        }
        let row = row.map_err(|_| Cause::SizeOverflow { size })?;
        if stride < row {
            return Err(Cause::StrideTooShort { stride, row }.into());
        }
        let needed =
            stride.checked_mul(height as usize - 1).and_then(|start| start.checked_add(row));
        match needed {
            None => Err(Cause::SizeOverflow { size }.into()),
            Some(needed) if len < needed => {
                Err(Cause::BufferTooShort { size, needed, actual: len }.into())
            }
            Some(_) => Ok(grid),
        }
    }

    pub(super) fn size(self) -> Size {
        (self.width, self.height)
    }

    fn is_empty(self) -> bool {
        self.width == 0 || self.height == 0
    }

    /// Whether each row starts where the last one ends.
    #[inline]
    pub(super) fn is_packed(self) -> bool {
        self.bits_per_pixel >= 8 && self.stride == self.row(0, 0).len()
    }

    /// The bytes from pixel `x` to the end of row `y`, which must be inside.
    #[inline]
    pub(super) fn row(self, x: u32, y: u32) -> Range<usize> {
        let start = y as usize * self.stride;
        start + (self.bit(x) / 8) as usize..start + self.bit(self.width).div_ceil(8) as usize
    }

    /// Where pixel `x` starts in its byte.
    #[inline]
    pub(super) fn first_bit(self, x: u32) -> u8 {
        (self.bit(x) % 8) as u8
    }

    #[inline]
    fn bit(self, x: u32) -> u64 {
        u64::from(x) * u64::from(self.bits_per_pixel) + u64::from(self.first_bit)
    }

    /// A rectangle within this one, and its bytes from the first pixel to the last.
    #[inline]
    pub(super) fn part(self, x: u32, y: u32, size: Size) -> Result<(Self, Range<usize>), Error> {
        let (width, height) = size;
        let fits =
            |start: u32, len: u32, limit| start.checked_add(len).is_some_and(|end| end <= limit);
        if !fits(x, width, self.width) || !fits(y, height, self.height) {
            return Err(Cause::OutOfBounds { x, y, size, parent: self.size() }.into());
        }
        let part = Self { width, height, first_bit: self.first_bit(x), ..self };
        if part.is_empty() {
            return Ok((part, 0..0));
        }
        let start = self.row(x, y).start;
        Ok((part, start..start + part.row(0, height - 1).end))
    }
}
