//! Which pixels and samples a layer reaches, and how a row of them is cut up.

use crate::job::video::TILE;
use core::ops::Range;

/// The most pixels of a tile that the layer covers only in part.
pub(super) const NARROW: usize = 128;

/// Some columns of a frame, from an even one on, in whole vectors.
pub(super) struct Tile {
    pub(super) left: usize,
    pub(super) len: usize,
    /// Those that the layer covers. There may be none.
    pub(super) covered: Range<usize>,
}

impl Tile {
    /// The covered pixels of a `row` that starts at the column `start`.
    #[inline]
    pub(super) fn part<'a>(&self, row: &'a [u8], start: usize, size: usize) -> &'a [u8] {
        &row[(self.covered.start - start) * size..][..self.covered.len() * size]
    }

    /// A pixel for each of its columns, given that `part`. The others are unspecified.
    #[inline]
    pub(super) fn padded<'a>(&self, part: &'a [u8], size: usize, buffer: &'a mut [u8]) -> &'a [u8] {
        if self.covered.len() == self.len {
            return part;
        }
        buffer[(self.covered.start - self.left) * size..][..part.len()].copy_from_slice(part);
        &buffer[..self.len * size]
    }
}

/// One direction of a frame.
#[derive(Clone)]
pub(super) struct Axis {
    /// The pixels that the layer covers, and those of the frame.
    pub(super) covered: Range<usize>,
    pub(super) len: usize,
    pub(super) is_halved: bool,
    /// Whether a sample also weighs the pixel before its own two.
    pub(super) looks_back: bool,
    /// The chroma samples that change.
    pub(super) samples: Range<usize>,
}

impl Axis {
    pub(super) fn new(covered: Range<i64>, len: u32, is_halved: bool, looks_back: bool) -> Self {
        let (covered, len) = (covered.start as usize..covered.end as usize, len as usize);
        let (step, end) =
            (1 + usize::from(is_halved), covered.end.saturating_add(looks_back.into()).min(len));
        Self {
            samples: covered.start / step..end.div_ceil(step),
            covered,
            len,
            is_halved,
            looks_back,
        }
    }

    /// The pixels around a sample: its own, the next, and the one before.
    pub(super) fn taps(&self, sample: usize) -> ([usize; 3], usize) {
        let own = sample << usize::from(self.is_halved);
        let all = [own, (own + 1).min(self.len - 1), own.saturating_sub(1)];
        (all, 1 + usize::from(self.is_halved) + usize::from(self.looks_back))
    }

    /// Tiles that the layer covers wholly, which need no copying, and narrow ones at its ends.
    pub(super) fn tiles(&self, strip: usize) -> impl Iterator<Item = Tile> {
        let (Range { start, end }, mut left) = (self.covered.clone(), self.covered.start & !1);
        let reach = self.samples.end << usize::from(self.is_halved);
        core::iter::from_fn(move || {
            let rest = reach.checked_sub(left).filter(|&rest| rest > 0)?;
            let whole = if left < start { 0 } else { end.saturating_sub(left) & !(strip - 1) };
            let len = match whole {
                _ if rest <= NARROW => rest.next_multiple_of(strip),
                0 => strip,
                _ => whole.min(TILE),
            };
            let tile = Tile { left, len, covered: left.clamp(start, end)..end.min(left + len) };
            left += len;
            Some(tile)
        })
    }
}
