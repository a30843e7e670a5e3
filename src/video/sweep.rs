//! Going over a frame once, a row of chroma at a time, and along that in tiles.

use super::{format::FrameLayout, frame::FrameMut};
use crate::{
    error::broken,
    job::video::{ALPHA, BLUE, Ink, LUMA, Order, RED, Row, TILE, Taps, Values},
    kernel::video as stages,
    view::{Rect, Rows},
};
use core::ops::Range;

/// Some columns of a frame, from an even one on, in whole vectors.
pub(super) struct Tile {
    pub(super) left: usize,
    pub(super) len: usize,
    /// Those that the source covers. There may be none.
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

/// What is drawn. It is asked only about rows and tiles that it covers.
pub(super) trait Top {
    /// Whether it is quick to see that the source has no alpha there.
    fn is_clear(&self, y: usize, tile: &Tile) -> bool;

    /// Sets alpha, and colour too unless it has `planes`.
    fn weigh(&mut self, y: usize, tile: &Tile, row: &mut Row);

    /// Those of a frame, from the corner of its area on.
    fn planes(&self) -> Option<&[Rows<'_>]>;
}

/// One direction of a frame.
struct Axis {
    /// The pixels that the source covers, and those of the frame.
    covered: Range<usize>,
    len: usize,
    is_halved: bool,
    /// Whether a sample also weighs the pixel before its own two.
    looks_back: bool,
    /// The pixel that repeats before itself.
    edge: usize,
    /// The chroma samples that change.
    samples: Range<usize>,
}

impl Axis {
    /// A frame has no chroma beyond its own, so it does not spill, and its edge repeats.
    fn new(
        covered: Range<usize>,
        len: u32,
        [is_halved, looks_back]: [bool; 2],
        spills: bool,
    ) -> Self {
        let (len, step) = (len as usize, 1 + usize::from(is_halved));
        let end = covered.end.saturating_add((looks_back && spills).into()).min(len);
        let (edge, samples) =
            (if spills { 0 } else { covered.start }, covered.start / step..end.div_ceil(step));
        Self { covered, len, is_halved, looks_back, edge, samples }
    }

    /// The pixels around a sample: its own, the next, and the one before.
    fn taps(&self, sample: usize) -> ([usize; 3], usize) {
        let own = sample << usize::from(self.is_halved);
        let all = [own, (own + 1).min(self.len - 1), own.max(self.edge + 1) - 1];
        (all, 1 + usize::from(self.is_halved) + usize::from(self.looks_back))
    }

    /// Tiles that the source covers wholly, which need no copying, and narrow ones at its ends.
    fn tiles(&self, strip: usize) -> impl Iterator<Item = Tile> {
        let (Range { start, end }, mut left) = (self.covered.clone(), self.covered.start & !1);
        let reach = self.samples.end << usize::from(self.is_halved);
        core::iter::from_fn(move || {
            let rest = reach.checked_sub(left).filter(|&rest| rest > 0)?;
            let whole = if left < start { 0 } else { end.saturating_sub(left) & !(strip - 1) };
            let len = match whole {
                _ if rest <= 128 => rest.next_multiple_of(strip),
                0 => strip,
                _ => whole.min(TILE),
            };
            let tile = Tile { left, len, covered: left.clamp(start, end)..end.min(left + len) };
            left += len;
            Some(tile)
        })
    }
}

struct Sweep<'s, 'f> {
    frame: &'s mut FrameMut<'f>,
    layout: FrameLayout,
    across: Axis,
    down: Axis,
    /// The pixels of a vector of bytes.
    strip: usize,
    /// For the samples of a tile that is not whole: the frame's, and those of a frame on top.
    buffers: [[u8; 2 * TILE]; 2],
}

/// Draws `top`, which covers `area` of the frame.
pub(super) fn draw(frame: &mut FrameMut<'_>, area: Rect, top: &mut impl Top) {
    let (format, spills) = (frame.format(), top.planes().is_none());
    let (halves, sits) = (format.layout.halves(), format.sits_on_pixel());
    let mut sweep = Sweep {
        across: Axis::new(
            area.left as usize..area.right as usize,
            frame.width(),
            [halves[0], sits[0]],
            spills,
        ),
        down: Axis::new(
            area.top as usize..area.bottom as usize,
            frame.height(),
            [halves[1], sits[1]],
            spills,
        ),
        strip: 4 * frame.backend.isa().lanes(),
        layout: format.layout,
        frame,
        buffers: [[0; _]; 2],
    };
    let (mut rows, mut chroma) = ([[[Values::ZERO; 2]; 4]; 3], [Values::ZERO; 3]);
    let columns = Axis {
        covered: sweep.across.covered.clone(),
        samples: sweep.across.samples.clone(),
        ..sweep.across
    };
    for sample_y in sweep.down.samples.clone() {
        let (ys, count) = sweep.down.taps(sample_y);
        let (ys, rows) = (&ys[..count], &mut rows[..count]);
        // The length of the tile before, if it was drawn.
        let mut latest = None;
        for tile in columns.tiles(sweep.strip) {
            let has_spill = carry(rows, latest.take()) && sweep.across.looks_back;
            if has_spill || ys.iter().any(|&y| sweep.covers(y, &tile) && !top.is_clear(y, &tile)) {
                for (tap, (&y, row)) in ys.iter().zip(&mut *rows).enumerate() {
                    sweep.weigh(top, y, &tile, row);
                    if y == ys[0] + tap && sweep.covers(y, &tile) {
                        let luma = Order::Paired(&row[LUMA][0], &row[LUMA][1]);
                        let alphas = Order::Paired(&row[ALPHA][0], &row[ALPHA][1]);
                        sweep.mix(top, (0, y), tile.left, tile.covered.clone(), [alphas, luma]);
                    }
                }
                sweep.mix_chroma(top, sample_y, &tile, rows, &mut chroma);
                latest = Some(tile.len);
            }
        }
    }
}

/// Puts the last pixel of the `latest` tile before the first, and returns whether that shows.
#[inline]
fn carry(rows: &mut [Row], latest: Option<usize>) -> bool {
    let mut shows = false;
    for row in rows {
        for [_, Values(odd)] in &mut row[ALPHA..=RED] {
            odd[Values::FIRST - 1] = latest.map_or(0, |len| odd[Values::FIRST - 1 + len / 2]);
        }
        shows |= row[ALPHA][1].0[Values::FIRST - 1] != 0;
    }
    shows
}

impl Sweep<'_, '_> {
    #[inline]
    fn covers(&self, y: usize, tile: &Tile) -> bool {
        self.down.covered.contains(&y) && !tile.covered.is_empty()
    }

    /// Sets all the pixels of `row` that some chroma sample weighs.
    #[inline]
    fn weigh(&self, top: &mut impl Top, y: usize, tile: &Tile, row: &mut Row) {
        if self.covers(y, tile) {
            top.weigh(y, tile, row);
        } else {
            row.as_flattened_mut()
                .iter_mut()
                .for_each(|values| values.0[Values::FIRST..][..tile.len / 2].fill(0));
        }
        let Axis { covered: Range { start, end }, len, edge, .. } = self.across;
        for [Values(even), Values(odd)] in &mut row[ALPHA..=RED] {
            if tile.left == edge {
                odd[Values::FIRST - 1] = if start == edge { even[Values::FIRST] } else { 0 };
            }
            if tile.covered.len() == tile.len {
                continue;
            }
            for x in [start.wrapping_sub(1), end, end + 1] {
                let i = x.wrapping_sub(tile.left);
                match (i % 2, Values::FIRST + i / 2) {
                    _ if i >= tile.len => {}
                    (0, i) => even[i] = 0,
                    (_, i) => odd[i] = if x == len { even[i] } else { 0 },
                }
            }
        }
    }

    #[inline]
    fn mix_chroma(
        &mut self,
        top: &impl Top,
        y: usize,
        tile: &Tile,
        rows: &[Row],
        chroma: &mut [Values; 3],
    ) {
        if !self.across.is_halved {
            let paired = |channel: usize| Order::Paired(&rows[0][channel][0], &rows[0][channel][1]);
            for plane in [BLUE, RED] {
                self.mix(
                    top,
                    (plane, y),
                    tile.left,
                    tile.covered.clone(),
                    [paired(ALPHA), paired(plane)],
                );
            }
            return;
        }
        let taps = Taps {
            rows: [&rows[0], rows.get(1).unwrap_or(&rows[0])],
            above: rows.get(2),
            sits_left: self.across.looks_back,
        };
        let channels = if top.planes().is_some() { 1 } else { 3 };
        stages::filter(self.frame.backend)(&taps, tile.len / 2, &mut chroma[..channels]);
        let ([alpha, blue, red], first) = (&*chroma, tile.left / 2);
        let end = self.across.samples.end.min(first + tile.len / 2);
        if self.layout.planes() == 2 {
            let [even, odd] =
                if self.layout == FrameLayout::Nv21 { [red, blue] } else { [blue, red] };
            let values = [Order::Paired(alpha, alpha), Order::Paired(even, odd)];
            return self.mix(top, (1, y), 2 * first, 2 * first..2 * end, values);
        }
        for (plane, values) in [(BLUE, blue), (RED, red)] {
            self.mix(
                top,
                (plane, y),
                first,
                first..end,
                [Order::InTurn(alpha), Order::InTurn(values)],
            );
        }
    }

    /// Mixes some `samples` of a row of a plane. The alphas and the colour start at the `first`.
    #[inline]
    fn mix(
        &mut self,
        top: &impl Top,
        (plane, y): (usize, usize),
        first: usize,
        samples: Range<usize>,
        [alphas, color]: [Order<'_>; 2],
    ) {
        let (depth, mix) = (self.layout.depth(), stages::mix(self.frame.backend));
        let (size, vector) =
            (depth.size(), self.strip >> usize::from(matches!(alphas, Order::InTurn(_))));
        let tile = Tile {
            left: first,
            len: (samples.end - first + vector - 1) & !(vector - 1),
            covered: samples,
        };
        let [buffer, top_buffer] = &mut self.buffers;
        let ink = match top.planes() {
            Some(planes) => {
                let is_narrower = plane > 0 && self.across.is_halved && self.layout.planes() == 3;
                let left = self.across.covered.start >> usize::from(is_narrower);
                let row = planes[plane].row(
                    y - if plane > 0 { self.down.samples.start } else { self.down.covered.start },
                );
                Ink::Stored(tile.padded(tile.part(row, left, size), size, top_buffer))
            }
            None => Ink::Premultiplied(color),
        };
        let row = self.frame.planes[plane].row_mut(y as u32).unwrap_or_else(|_| broken());
        let part = &mut row[tile.covered.start * size..tile.covered.end * size];
        if tile.covered.len() == tile.len {
            return mix(depth, alphas, ink, part);
        }
        tile.padded(part, size, buffer);
        mix(depth, alphas, ink, &mut buffer[..tile.len * size]);
        part.copy_from_slice(&buffer[(tile.covered.start - first) * size..][..part.len()]);
    }
}
