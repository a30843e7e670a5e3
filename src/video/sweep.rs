//! A layer over a frame: in one pass, a row of chroma at a time, and along that in tiles.

use super::{
    conversion::Coding,
    format::FrameLayout,
    frame::FrameMut,
    layers::{Placed, Scratch, check_options},
    tiles::{Axis, NARROW, Tile},
};
use crate::{
    Error, Layer,
    error::broken,
    job::video::{ALPHA, BLUE, Channel, Order, RED, Row, Taps, Values},
    kernel::video as stages,
};
use core::ops::Range;

impl FrameMut<'_> {
    /// Draws `layer` over this frame, in one pass. It never allocates.
    ///
    /// The layer's straight, stored colour is taken as R′G′B′ from 0 to 1, whatever its transfer,
    /// and a tint multiplies that. Chroma is weighed by alpha, so transparent pixels leave no
    /// fringe.
    ///
    /// # Errors
    ///
    /// Refuses, before writing anything, what [`ImageMut::composite`](crate::ImageMut::composite)
    /// refuses, and the options that have no meaning here: per-channel masks, dithering, an
    /// overlap, a blend mode, an alpha lock, and an unbounded layer.
    pub fn draw(&mut self, layer: Layer<'_>) -> Result<(), Error> {
        layer.check()?;
        check_options(&layer)?;
        let Some(area) = layer.visible_in(self.planes[0].rect()) else { return Ok(()) };
        let format = self.format();
        let (halves, sits) = (format.layout.halves(), format.sits_on_pixel());
        let top = Placed::new(layer, area, &Coding::new(format), self.backend);
        let mut sweep = Sweep {
            across: Axis::new(area.left..area.right, self.width(), halves[0], sits[0]),
            down: Axis::new(area.top..area.bottom, self.height(), halves[1], sits[1]),
            strip: 4 * self.backend.isa().lanes(),
            layout: format.layout,
            frame: self,
        };
        sweep.draw(&top);
        Ok(())
    }
}

struct Sweep<'s, 'f> {
    frame: &'s mut FrameMut<'f>,
    layout: FrameLayout,
    across: Axis,
    down: Axis,
    /// The pixels of a vector of bytes.
    strip: usize,
}

/// Puts the last pixel of the `latest` tile before the first, and returns whether that shows.
#[inline]
fn carry(rows: &mut [Row], latest: Option<usize>) -> bool {
    let mut shows = false;
    for row in rows {
        for [_, Values(odd)] in &mut *row {
            odd[Values::FIRST - 1] = latest.map_or(0, |len| odd[Values::FIRST - 1 + len / 2]);
        }
        shows |= row[ALPHA][1].0[Values::FIRST - 1] != 0;
    }
    shows
}

fn paired([even, odd]: &Channel) -> Order<'_> {
    Order::Paired(even, odd)
}

impl Sweep<'_, '_> {
    #[inline(never)]
    fn draw(&mut self, top: &Placed<'_>) {
        let (mut rows, mut luma) = ([[[Values::ZERO; 2]; 3]; 3], [Values::ZERO; 2]);
        let (columns, mut scratch) = (self.across.clone(), Scratch::NEW);
        let whole = Tile { left: 0, len: 0, covered: columns.covered.clone() };
        for sample_y in self.down.samples.clone() {
            let (ys, count) = self.down.taps(sample_y);
            let (ys, rows) = (&ys[..count], &mut rows[..count]);
            if ys.iter().all(|&y| self.is_clear(top, y, &whole)) {
                continue;
            }
            // The length of the tile before, if it was drawn.
            let mut latest = None;
            for tile in columns.tiles(self.strip) {
                let has_spill = columns.looks_back && carry(rows, latest.take());
                if !has_spill && ys.iter().all(|&y| self.is_clear(top, y, &tile)) {
                    continue;
                }
                for (tap, (&y, row)) in ys.iter().zip(&mut *rows).enumerate() {
                    if self.covers(y, &tile) {
                        let [alpha, blue, red] = row;
                        top.weigh(y, &tile, &mut scratch, [alpha, blue, red, &mut luma]);
                        if y == ys[0] + tap {
                            self.mix(
                                (0, y),
                                tile.left,
                                tile.covered.clone(),
                                paired(alpha),
                                paired(&luma),
                            );
                        }
                    } else {
                        for Values(values) in row.as_flattened_mut() {
                            values[Values::FIRST..][..tile.len / 2].fill(0);
                        }
                    }
                    self.set_edges(&tile, row);
                }
                self.mix_chroma(sample_y, &tile, rows);
                latest = Some(tile.len);
            }
        }
    }

    #[inline]
    fn covers(&self, y: usize, tile: &Tile) -> bool {
        self.down.covered.contains(&y) && !tile.covered.is_empty()
    }

    #[inline]
    fn is_clear(&self, top: &Placed<'_>, y: usize, tile: &Tile) -> bool {
        !self.covers(y, tile) || top.is_clear(y, tile)
    }

    /// Sets the pixels beside the layer, and beyond the frame, that some chroma sample weighs.
    #[inline]
    fn set_edges(&self, tile: &Tile, row: &mut Row) {
        let Axis { covered: Range { start, end }, len, .. } = self.across;
        if tile.left == 0 {
            for [Values(even), Values(odd)] in &mut *row {
                odd[Values::FIRST - 1] = if start == 0 { even[Values::FIRST] } else { 0 };
            }
        }
        for [Values(even), Values(odd)] in row.iter_mut().filter(|_| tile.covered.len() < tile.len)
        {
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
    fn mix_chroma(&mut self, y: usize, tile: &Tile, rows: &mut [Row]) {
        let [own, others @ ..] = rows else { broken() };
        if !self.across.is_halved {
            for plane in [BLUE, RED] {
                self.mix(
                    (plane, y),
                    tile.left,
                    tile.covered.clone(),
                    paired(&own[ALPHA]),
                    paired(&own[plane]),
                );
            }
            return;
        }
        let taps =
            Taps { below: others.first(), above: others.get(1), sits_left: self.across.looks_back };
        stages::filter(self.frame.backend)(taps, tile.len / 2, own);
        let ([[alpha, _], [blue, _], [red, _]], first) = (&*own, tile.left / 2);
        let end = self.across.samples.end.min(first + tile.len / 2);
        if self.layout.planes() == 2 {
            let [even, odd] =
                if self.layout == FrameLayout::Nv21 { [red, blue] } else { [blue, red] };
            return self.mix(
                (1, y),
                2 * first,
                2 * first..2 * end,
                Order::Paired(alpha, alpha),
                Order::Paired(even, odd),
            );
        }
        for (plane, values) in [(BLUE, blue), (RED, red)] {
            self.mix((plane, y), first, first..end, Order::InTurn(alpha), Order::InTurn(values));
        }
    }

    /// Mixes some `samples` of a row of a plane. The alphas and the colour start at the `first`.
    #[cfg_attr(inlines, inline(always))]
    fn mix(
        &mut self,
        (plane, y): (usize, usize),
        first: usize,
        samples: Range<usize>,
        alphas: Order<'_>,
        color: Order<'_>,
    ) {
        let (depth, mix) = (self.layout.depth(), stages::mix(self.frame.backend));
        let (size, vector) =
            (depth.size(), self.strip >> usize::from(matches!(alphas, Order::InTurn(_))));
        let ahead = self.frame.planes[plane].pixels.shared().step().wrapping_mul(2);
        let row = self.frame.planes[plane].row_mut(y as u32).unwrap_or_else(|_| broken());
        let part = &mut row[samples.start * size..samples.end * size];
        let len = (samples.end - first + vector - 1) & !(vector - 1);
        if samples.len() == len {
            return mix(depth, alphas, color, ahead, part);
        }
        let (mut buffer, start) = ([0; 2 * NARROW], (samples.start - first) * size);
        buffer[start..][..part.len()].copy_from_slice(part);
        mix(depth, alphas, color, ahead, &mut buffer[..len * size]);
        part.copy_from_slice(&buffer[start..][..part.len()]);
    }
}
