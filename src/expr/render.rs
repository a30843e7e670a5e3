//! Walking the destination in regions and tiles.

use super::{
    evaluate::{Evaluator, widen},
    program::{Chain, Program},
    prune::Pruner,
};
use crate::{
    ImageMut,
    plan::floats::{MAX_BLOCK, Scratch, tile_size, with_tile},
    plan::{Block, Codec, GROUP, TRANSPARENT},
    view::Rect,
};
use alloc::vec;

/// With so few actions, looking at each in every block costs less than pruning them.
const FEW_ACTIONS: usize = 16;

/// Regions this small are not divided.
const SMALLEST_REGION: (usize, i64) = (MAX_BLOCK, 8);

const BLOCK_GROUPS: usize = MAX_BLOCK / GROUP;

struct Renderer<'r, 'v> {
    view: &'r mut ImageMut<'v>,
    /// The row of the expression at which the view starts.
    top: u32,
    codec: Codec,
    reads_destination: bool,
    pruner: Pruner<'r>,
    scratch: Scratch<'r>,
    /// A block for each level of nesting.
    stack: &'r mut Block,
}

impl Program<'_> {
    /// Renders the rows from `top` on into `view`.
    pub(crate) fn render(&self, view: &mut ImageMut<'_>, top: u32) {
        let rect = Rect::new(0, top.into(), view.size());
        if rect.is_empty() {
            return;
        }
        let engine = view.backend.engine();
        let mut memory = vec![TRANSPARENT; (Scratch::BLOCKS + self.depth + 1) * BLOCK_GROUPS];
        let (scratch, stack) = memory.split_at_mut(Scratch::BLOCKS * BLOCK_GROUPS);
        let mut renderer = Renderer {
            codec: Codec::new(view.format),
            view,
            top,
            reads_destination: self.reads_destination,
            pruner: Pruner::new(self, engine),
            scratch: Scratch::new(engine, scratch),
            stack,
        };
        renderer.region(&self.root, self.actions.len(), rect);
    }
}

impl Renderer<'_, '_> {
    /// Halves `rect` until few actions show in it, so that a layer costs next to nothing away
    /// from its own pixels. `size` counts the actions of `chain`, nested ones too.
    fn region(&mut self, chain: &Chain, size: usize, rect: Rect) {
        let halves = if size > FEW_ACTIONS { halve(rect) } else { None };
        let Some(halves) = halves else {
            return self.tiles(chain, rect);
        };
        for half in halves {
            let mark = self.pruner.actions.len();
            let (chain, size) = self.pruner.narrow(chain, size, half);
            self.region(&chain, size, half);
            self.pruner.actions.truncate(mark);
        }
    }

    fn tiles(&mut self, chain: &Chain, region: Rect) {
        let (width, height) = tile_size(region.width(), MAX_BLOCK);
        for top in (region.top..region.bottom).step_by(height) {
            for left in (region.left..region.right).step_by(width) {
                let tile = Rect::new(left, top, (width as u32, height as u32));
                tile.overlap(region).into_iter().for_each(|tile| self.tile(chain, tile));
            }
        }
    }

    fn tile(&mut self, chain: &Chain, rect: Rect) {
        let Self { view, top, codec, pruner, scratch, stack, .. } = self;
        let Scratch { bench, saved, tile: buffer, .. } = scratch;
        let origin = (view.origin.0, view.origin.1.wrapping_sub(*top));
        let (tile, len) = (rect.of(view.rows(), 0, (*top).into()), rect.width() * rect.height());
        with_tile(bench.engine, &tile, buffer, self.reads_destination, |dst| {
            let mut evaluator =
                Evaluator { pruner, bench, rect, origin, tile, dst, dst_codec: codec };
            let extent = evaluator.chain(chain, stack);
            let result = &mut stack[..len.div_ceil(GROUP)];
            widen(result, extent, 0..len.div_ceil(GROUP));
            if codec.layout.is_float() {
                // Skipping a transparent operand can leave a −0 that adding it would not.
                bench.engine.unsign_zeros(result);
            }
            if codec.is_lossy() && self.reads_destination {
                let saved = &mut saved[..dst.len()];
                saved.copy_from_slice(dst);
                bench.store(codec, result, &[saved], dst);
            } else {
                bench.engine.store(codec, result, dst);
            }
        });
    }
}

/// Splits between blocks or between rows, keeping regions wide for the sake of memory.
fn halve(rect: Rect) -> Option<[Rect; 2]> {
    let columns = rect.width().div_ceil(SMALLEST_REGION.0) as i64;
    let rows = (rect.bottom - rect.top) / SMALLEST_REGION.1;
    if columns > rows.max(1) {
        let middle = rect.left + columns / 2 * SMALLEST_REGION.0 as i64;
        Some([Rect { right: middle, ..rect }, Rect { left: middle, ..rect }])
    } else if rows > 1 {
        let middle = rect.top.midpoint(rect.bottom);
        Some([Rect { bottom: middle, ..rect }, Rect { top: middle, ..rect }])
    } else {
        None
    }
}
