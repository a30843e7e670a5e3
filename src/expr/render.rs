//! Walking the destination in regions and tiles.

use super::{
    evaluate::{Evaluator, widen},
    footprint::{Footprint, pixels},
    program::{Action, Chain, Program, Start},
    prune::Pruner,
};
use crate::{
    Color, ImageMut, Layer, Op,
    job::{Block, Codec, GROUP, Job, MAX_BLOCK, Operands, TRANSPARENT},
    kernel::floats,
    op::Alone,
    run::{
        Reader, Writer,
        floats::{Piece, Scratch, tile_size, with_tile},
    },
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
    reader: Reader,
    writer: Writer,
    reads_destination: bool,
    pruner: Pruner<'r>,
    scratch: Scratch<'r>,
    /// For [`with_tile`].
    tile: &'r mut [u8],
    /// A block for each level of nesting, and a spare one.
    stack: &'r mut Block,
}

impl Program<'_> {
    /// Renders the rows from `top` on into `view`.
    pub(crate) fn render(&self, view: &mut ImageMut<'_>, top: u32) {
        let rect = Rect::new(0, top.into(), view.size());
        if rect.is_empty() {
            return;
        }
        let (backend, format) = (view.backend, view.format);
        let mut memory = vec![TRANSPARENT; (Scratch::BLOCKS + self.depth + 3) * BLOCK_GROUPS];
        let (scratch, rest) = memory.split_at_mut(Scratch::BLOCKS * BLOCK_GROUPS);
        let (tile, stack) = rest.split_at_mut(BLOCK_GROUPS);
        let mut renderer = Renderer {
            view,
            top,
            reader: Reader::of(backend, format),
            writer: Writer::new(backend, Codec::new(format), true, self.dithers),
            reads_destination: self.reads_destination,
            pruner: Pruner::new(self),
            scratch: Scratch::new(backend, Some(Reader::of), scratch, BLOCK_GROUPS),
            tile: bytemuck::cast_slice_mut(tile),
            stack,
        };
        let keeps_rest = |action: &Action| match action {
            Action::Combine(combine) => combine.without_operand() == Alone::Kept,
            Action::Scale(factors) => *factors == [1.0; 4],
            Action::Arithmetic(..) => false,
        };
        let is_on_destination = matches!(self.root.start, Start::Destination)
            && self.actions[self.root.actions.clone()].iter().all(keeps_rest);
        if is_on_destination && !format.layout().is_float() {
            renderer.sparse_region(&self.root, self.actions.len(), rect);
        } else {
            renderer.region(&self.root, self.actions.len(), rect);
        }
    }
}

impl Renderer<'_, '_> {
    /// Draws a `chain` of `size` actions that starts from the destination, and changes nothing
    /// outside their operands. Only the pixels that those reach are evaluated.
    fn sparse_region(&mut self, chain: &Chain, size: usize, rect: Rect) {
        let footprint @ Footprint { hull, .. } = Footprint::of_actions(&self.pruner, chain, rect);
        self.normalize_around(hull, rect);
        if hull.is_empty() {
            return;
        } else if !footprint.is_sparse() || pixels(hull) <= MAX_BLOCK as u64 {
            return self.dense_region(chain, size, hull);
        }
        for half in self.cut(chain, hull) {
            let mark = self.pruner.actions.len();
            match self.pruner.narrow(chain, size, half) {
                (chain @ Chain { start: Start::Destination, .. }, size) => {
                    self.sparse_region(&chain, size, half)
                }
                // A layer hides the destination.
                (chain, size) => self.dense_region(&chain, size, half),
            }
            self.pruner.actions.truncate(mark);
        }
    }

    /// The actions of `chain` whose operands may reach into `rect`, with those operands' bounds.
    fn reaching(&self, chain: &Chain, rect: Rect) -> impl Iterator<Item = (&Action, Rect)> {
        let actions = self.pruner.actions[chain.actions.clone()].iter();
        actions.filter_map(move |action| Some((action, action.operand()?.bounds.overlap(rect)?)))
    }

    /// Cuts `rect` across its longer side, at an operand's edge unless that is near an end.
    fn cut(&self, chain: &Chain, rect: Rect) -> [Rect; 2] {
        let is_wide = rect.width() > rect.height();
        let ends =
            |rect: Rect| if is_wide { [rect.left, rect.right] } else { [rect.top, rect.bottom] };
        let [start, end] = ends(rect);
        let middle = start.midpoint(end);
        let edges =
            self.reaching(chain, rect).take(FEW_ACTIONS).flat_map(|(_, bounds)| ends(bounds));
        let near = edges.filter(|edge| edge.abs_diff(middle) < start.abs_diff(end) * 9 / 20);
        let at = near.min_by_key(|edge| edge.abs_diff(middle)).unwrap_or(middle);
        match is_wide {
            true => [Rect { right: at, ..rect }, Rect { left: at, ..rect }],
            false => [Rect { bottom: at, ..rect }, Rect { top: at, ..rect }],
        }
    }

    /// Gives the pixels that nothing reaches what storing them would: opaque alpha, for one.
    fn normalize_around(&mut self, hole: Rect, rect: Rect) {
        if !self.view.format.canonical().is_always_normalized() {
            let parts = rect.around(if hole.is_empty() {
                Rect { right: rect.left, bottom: rect.top, ..rect }
            } else {
                hole
            });
            parts
                .into_iter()
                .filter(|part| !part.is_empty())
                .for_each(|part| self.composite(Op::Dst, Layer::solid(Color::BLACK), part));
        }
    }

    fn composite(&mut self, op: Op, layer: Layer<'_>, rect: Rect) {
        self.view.draw_within(op, &layer, rect, self.top);
    }

    fn dense_region(&mut self, chain: &Chain, size: usize, rect: Rect) {
        let mut inputs = self.reaching(chain, rect).map(|(action, _)| action.input_in_front());
        let only = inputs
            .next()
            .flatten()
            .filter(|_| inputs.next().is_none())
            .map(|input| &self.pruner.inputs[input]);
        drop(inputs);
        match only.filter(|input| {
            input.rounds_correctly() && input.rect.contains(rect) && !self.writer.dithers()
        }) {
            Some(input) => self.composite(Op::SrcOver, input.layer, rect),
            None => {
                let mark = self.pruner.actions.len();
                let (chain, size) = self.pruner.narrow(chain, size, rect);
                self.region(&chain, size, rect);
                self.pruner.actions.truncate(mark);
            }
        }
    }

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
        let Self { view, top, reader, writer, pruner, scratch, stack, .. } = self;
        let origin = (view.origin.0, view.origin.1.wrapping_sub(*top));
        let job = Job::new(view.backend, Op::Src, view.format, view.format);
        let tile = rect.of(view.pixels.rows(), 0, (*top).into());
        let groups = (rect.width() * rect.height()).div_ceil(GROUP);
        let draw = |dst: &mut [u8]| {
            let extent =
                Evaluator { pruner, scratch, rect, origin, tile, dst, reader }.chain(chain, stack);
            let (result, spare) = stack[..2 * groups].split_at_mut(groups);
            widen(result, extent, 0..groups);
            if job.dst.layout().is_float() {
                // Skipping a transparent operand can leave a −0 that adding it would not.
                floats::scale(job.backend)([1.0; 4], result);
            }
            let position =
                (origin.0.wrapping_add(rect.left as u32), origin.1.wrapping_add(rect.top as u32));
            let operands = Operands { position, ..Operands::new(tile, tile) };
            let piece = Piece::whole(&job, &operands);
            if !self.reads_destination || !writer.codec.is_lossy() {
                return scratch.store(&piece, writer, result, dst);
            }
            reader.read(dst, spare);
            scratch.overwrite(&piece, writer, (result, spare, None), dst);
        };
        // SAFETY: it takes only the size of `tile`, and layers cannot borrow a view that is drawn
        // on.
        #[allow(unsafe_code)]
        unsafe {
            with_tile(job.backend, &tile, self.tile, self.reads_destination, draw)
        };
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
