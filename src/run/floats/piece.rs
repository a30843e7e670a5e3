//! Between rectangles of stored pixels and the whole groups that stages take.

use crate::{
    Backend, MaskLayout,
    job::{GROUP, Job, MASK, Operands},
    kernel::moves,
    run::{bit_masks, moves::repeat},
    view::Rows,
};

/// The tiles of at most `capacity` pixels in which to walk rows of `width`.
pub(crate) fn tile_size(width: usize, capacity: usize) -> (usize, usize) {
    let width = width.min(capacity);
    // A single row of whole groups needs no copying.
    let is_used_in_place = width >= capacity / 4 && width.is_multiple_of(GROUP);
    (width, if is_used_in_place { 1 } else { capacity / width })
}

/// Calls `body` on tiles of at most `capacity` pixels. The whole groups of wide rows come first,
/// since they need no copying.
pub(crate) fn for_each_tile(
    operands: &Operands<'_>,
    capacity: usize,
    body: &mut dyn FnMut(&Operands<'_>),
) {
    let (width, height) = (operands.dst.width(), operands.dst.height());
    let whole = width - width % GROUP;
    if whole == width || whole < capacity / 2 || operands.pixels() <= capacity {
        return operands.for_each_part(tile_size(width, capacity), body);
    }
    for (left, width) in [(0, whole), (whole, width - whole)] {
        operands.part(left, 0, width, height).for_each_part(tile_size(width, capacity), body);
    }
}

/// Lends `body` the pixels of `tile`, row after row, padded to whole groups, and keeps its changes.
/// Unless it `reads`, the bytes are unspecified.
///
/// # Safety
///
/// `body` neither reads nor writes the tile's pixels in any other way.
#[allow(unsafe_code)]
pub(crate) unsafe fn with_tile(
    backend: Backend,
    tile: &Rows<'_>,
    buffer: &mut [u8],
    reads: bool,
    body: impl FnOnce(&mut [u8]),
) {
    let (len, size) = (tile.width() * tile.height(), tile.pixel_size());
    let line = tile.joined().filter(|_| len.is_multiple_of(GROUP));
    let buffer = &mut buffer[..len.next_multiple_of(GROUP) * size];
    if line.is_none() && reads {
        moves::copy(backend)(
            &Rows::line_mut(buffer, len, size).fold(tile.width(), tile.height(), tile.width()),
            tile,
        );
    }
    // SAFETY: the caller promises that `body` has the only access to the tile.
    body(line.map_or(&mut *buffer, |line| unsafe { line.row_mut(0) }));
    if line.is_none() {
        moves::copy(backend)(
            tile,
            &Rows::line(buffer, len, size).fold(tile.width(), tile.height(), tile.width()),
        );
    }
}

/// The part of a source that falls in one tile, and where that lies in the tile's block.
#[derive(Clone, Copy)]
pub(crate) struct Piece<'a> {
    pub(crate) job: &'a Job,

    pub(crate) operands: &'a Operands<'a>,
    /// The pixels of the first group that come before the piece.
    pub(crate) lead: usize,
    /// The width of the tile.
    pub(crate) pitch: usize,
    /// Whether its groups hold other pixels of the tile, where the source is absent.
    pub(crate) has_gaps: bool,
    /// That of every mask there. Coverage of 0 leaves those pixels, and 1 draws nothing on them.
    pub(crate) gap_weight: f32,
}

impl<'a> Piece<'a> {
    /// A source that covers its tile.
    pub(crate) fn whole(job: &'a Job, operands: &'a Operands<'a>) -> Self {
        Self {
            job,
            operands,
            lead: 0,
            pitch: operands.dst.width(),
            has_gaps: false,
            gap_weight: 1.0,
        }
    }

    /// The pixels of all its groups.
    pub(crate) fn len(&self) -> usize {
        let dst = &self.operands.dst;
        (self.lead + (dst.height() - 1) * self.pitch + dst.width()).next_multiple_of(GROUP)
    }

    /// The bit of the mask's place, if the screen door takes that mask.
    pub(super) fn door_mask(&self) -> u8 {
        let takes = self.job.has_screen_door
            && self.job.masks[MASK].is_some_and(|mask| !mask.is_per_channel());
        u8::from(takes) << MASK
    }

    /// The piece's own pixels, among its groups in `buffer`.
    fn place<'b>(&self, buffer: &'b mut [u8], size: usize) -> Rows<'b> {
        let (dst, len) = (&self.operands.dst, self.len() - self.lead);
        Rows::line_mut(&mut buffer[self.lead * size..], len, size).fold(
            dst.width(),
            dst.height(),
            self.pitch,
        )
    }

    /// The groups of a mask, with bits widened to bytes.
    pub(super) fn weights<'b>(
        &self,
        layout: MaskLayout,
        rows: &Rows<'b>,
        buffer: &'b mut [u8],
    ) -> &'b [u8] {
        if rows.bits() >= 8 {
            return self.gather(rows, buffer);
        }
        bit_masks::widen(layout, &self.place(buffer, 1), rows);
        &buffer[..self.len()]
    }

    /// The groups of whole-byte pixels. Gaps are unspecified.
    pub(crate) fn gather<'b>(&self, rows: &Rows<'b>, buffer: &'b mut [u8]) -> &'b [u8] {
        let (len, size) = (self.len(), rows.pixel_size());
        match rows.joined() {
            Some(line) if line.width() == len => return line.row(0),
            _ => moves::copy(self.job.backend)(&self.place(buffer, size), rows),
        }
        &buffer[..len * size]
    }

    /// The groups of the source. A solid one is repeated `len` times.
    pub(crate) fn pixels<'b>(&self, len: usize, buffer: &'b mut [u8]) -> &'b [u8]
    where
        'a: 'b,
    {
        if !self.job.is_solid {
            return self.gather(&self.operands.src, buffer);
        }
        let size = self.job.src.bytes_per_pixel();
        repeat(self.job.backend, self.operands.color, &Rows::line_mut(buffer, len, size));
        &buffer[..len * size]
    }

    /// Flags the gaps.
    pub(super) fn gaps<'b>(&self, buffer: &'b mut [u8]) -> &'b [u8] {
        let flags = &mut buffer[..self.len()];
        flags.fill(u8::MAX);
        moves::fill(self.job.backend)(0, &self.place(flags, 1));
        flags
    }

    /// Each pixel's rank in Bayer's 16×16 matrix.
    pub(crate) fn ranks<'b>(&self, buffer: &'b mut [u8]) -> &'b [u8] {
        let ((left, top), dst) = (self.operands.position, &self.operands.dst);
        for y in 0..dst.height() {
            let pattern = &RANKS[(top as usize % 16 + y) % 16][left as usize % 16..][..16];
            for ranks in buffer[self.lead + y * self.pitch..][..dst.width()].chunks_mut(16) {
                ranks.copy_from_slice(&pattern[..ranks.len()]);
            }
        }
        &buffer[..self.len()]
    }
}

/// Each row twice, so that it can be read from any column on.
static RANKS: [[u8; 32]; 16] = {
    let (mut ranks, mut i) = ([[0; 32]; 16], 0);
    while i < 16 * 32 * 4 {
        let (y, x, bit) = (i / 128, i / 4 % 32, i % 4);
        ranks[y][x] = ranks[y][x] << 2 | (((x ^ y) >> bit & 1) << 1 | y >> bit & 1) as u8;
        i += 1;
    }
    ranks
};
