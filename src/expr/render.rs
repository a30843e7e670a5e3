//! Walking the destination in regions and tiles.

use super::{
    evaluate::{Evaluator, widen},
    program::{Action, Chain, Program, Start},
    prune::Pruner,
};
use crate::{
    Alpha, Color, ImageMut, Layer, Op,
    op::Alone,
    plan::floats::{MAX_BLOCK, Piece, Scratch, tile_size, with_tile},
    plan::{Block, Codec, GROUP, Job, Operands, TRANSPARENT},
    view::Rect,
};
use alloc::{vec, vec::Vec};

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
    dithers: bool,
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
            dithers: self.dithers,
            pruner: Pruner::new(self, engine),
            scratch: Scratch::new(engine, scratch),
            stack,
        };
        let keeps_rest = |action: &Action| match action {
            Action::Combine(combine) => combine.without_operand() == Alone::Kept,
            _ => false,
        };
        let is_on_destination = matches!(self.root.start, Start::Destination)
            && self.actions[self.root.actions.clone()].iter().all(keeps_rest);
        if is_on_destination && !renderer.codec.layout.is_float() {
            let mut steps: Vec<_> = self.root.actions.clone().collect();
            renderer.sparse_region(&mut steps, 0, rect);
        } else {
            renderer.region(&self.root, self.actions.len(), rect);
        }
    }
}

impl Renderer<'_, '_> {
    /// Draws the actions that `steps` lists from `first` on, on the destination. None changes
    /// anything outside its operand, so only the pixels that they reach are evaluated.
    fn sparse_region(&mut self, steps: &mut Vec<usize>, first: usize, rect: Rect) {
        let (end, mut hull, mut area) = (steps.len(), None, 0);
        for i in first..end {
            if let Some(part) = self.bounds(steps[i]).overlap(rect) {
                steps.push(steps[i]);
                hull = Some(hull.map_or(part, |hull| part.hull(hull)));
                area += part.width() as u64 * part.height() as u64;
            }
        }
        self.tidy_around(hull, rect);
        if let Some(hull) = hull {
            // Unless operands lie thick, cutting sets apart pixels that one reaches, or none.
            let pixels = hull.width() as u64 * hull.height() as u64;
            let is_sparse = area < if steps.len() - end > 1 { pixels + pixels / 2 } else { pixels };
            match self.seam(&steps[end..], hull) {
                Some(halves) if is_sparse => {
                    halves.into_iter().for_each(|half| self.sparse_region(steps, end, half));
                }
                _ => self.dense_region(&steps[end..], hull),
            }
        }
        steps.truncate(end);
    }

    fn bounds(&self, step: usize) -> Rect {
        match &self.pruner.actions[step] {
            Action::Combine(combine) => combine.operand.bounds,
            _ => Rect::EVERYWHERE,
        }
    }

    /// Cuts `rect` across its longer side, at an operand's edge unless that is near an end.
    fn seam(&self, steps: &[usize], rect: Rect) -> Option<[Rect; 2]> {
        let is_wide = rect.width() > rect.height();
        let ends =
            |rect: Rect| if is_wide { [rect.left, rect.right] } else { [rect.top, rect.bottom] };
        let ([start, end], pixels) = (ends(rect), rect.width() as u64 * rect.height() as u64);
        let middle = start.midpoint(end);
        let edges = steps.iter().take(FEW_ACTIONS).flat_map(|&step| ends(self.bounds(step)));
        let near = edges.filter(|edge| edge.abs_diff(middle) < start.abs_diff(end) * 9 / 20);
        let at = near.min_by_key(|edge| edge.abs_diff(middle)).unwrap_or(middle);
        (pixels > MAX_BLOCK as u64).then_some(match is_wide {
            true => [Rect { right: at, ..rect }, Rect { left: at, ..rect }],
            false => [Rect { bottom: at, ..rect }, Rect { top: at, ..rect }],
        })
    }

    /// Gives the pixels that nothing reaches what storing them would: opaque alpha, for one.
    fn tidy_around(&mut self, hole: Option<Rect>, rect: Rect) {
        if self.codec.alpha != Alpha::Premultiplied && self.codec.layout.has_alpha() {
            let parts =
                rect.around(hole.unwrap_or(Rect { right: rect.left, bottom: rect.top, ..rect }));
            parts
                .into_iter()
                .filter(|part| !part.is_empty())
                .for_each(|part| self.composite(Op::Dst, Layer::solid(Color::BLACK), part));
        }
    }

    fn composite(&mut self, op: Op, layer: Layer<'_>, rect: Rect) {
        let (mut layer, dst) = (layer, rect.of(self.view.rows, 0, self.top.into()));
        self.view.plan(op, layer.source.job).join_and_run(layer.crop(rect, dst, (0, 0)));
    }

    fn dense_region(&mut self, steps: &[usize], rect: Rect) {
        if let ([step], false) = (steps, self.dithers)
            && let Some(input) = self.pruner.actions[*step].input_in_front()
            && self.pruner.inputs[input].rounds_correctly()
        {
            return self.composite(Op::SrcOver, self.pruner.inputs[input].layer, rect);
        }
        let mark = self.pruner.actions.len();
        for &step in steps {
            self.pruner.actions.push(self.pruner.actions[step].clone());
        }
        let actions = mark..self.pruner.actions.len();
        let size = steps.iter().map(|&step| self.pruner.size_of(step)).sum();
        self.region(
            &Chain { start: Start::Destination, actions, bounds: Rect::EVERYWHERE, is_leaf: false },
            size,
            rect,
        );
        self.pruner.actions.truncate(mark);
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
        let Self { view, top, codec, pruner, scratch, stack, .. } = self;
        let Scratch { bench, saved, tile: buffer, .. } = scratch;
        let origin = (view.origin.0, view.origin.1.wrapping_sub(*top));
        let (tile, len) = (rect.of(view.rows, 0, (*top).into()), rect.width() * rect.height());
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
            if self.dithers {
                let position = (
                    origin.0.wrapping_add(rect.left as u32),
                    origin.1.wrapping_add(rect.top as u32),
                );
                let job = Job::new(view.backend, Op::Src, view.format, view.format);
                let operands = Operands { position, ..Operands::new(tile, tile) };
                bench.store_dithered(&Piece::whole(&job, codec, &operands), result, dst);
            } else if codec.is_lossy() && self.reads_destination {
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
