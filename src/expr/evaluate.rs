//! Evaluating an expression on one block.

use super::{
    pile::Pile,
    program::{Action, Chain, Combine, Input, Start},
    prune::Pruner,
};
use crate::{
    op::Alone,
    plan::floats::{MAX_BLOCK, Piece, Workbench},
    plan::{Block, Codec, GROUP, Operands, Sheet, TRANSPARENT},
    view::{Rect, Rows},
};
use core::{mem, ops::Range};

/// The groups of a block that hold a value. The value is transparent in the others, whatever
/// their memory holds, so a small layer costs only its own groups.
type Extent = Range<usize>;

/// The part of an input in a tile.
struct Part<'e> {
    input: &'e Input<'e>,
    operands: Operands<'e>,
    extent: Extent,
    lead: usize,
    tile: Rect,
}

impl Part<'_> {
    fn piece(&self) -> Piece<'_> {
        let Self { input, operands, lead, tile, .. } = self;
        let has_gaps =
            (operands.dst.width(), operands.dst.height()) != (tile.width(), tile.height());
        Piece {
            lead: *lead,
            pitch: tile.width(),
            has_gaps,
            ..Piece::whole(&input.job, &input.codec, operands)
        }
    }
}

pub(super) struct Evaluator<'e, 'w> {
    pub(super) pruner: &'e Pruner<'e>,
    pub(super) bench: &'e mut Workbench<'w>,
    /// The tile whose pixels the block holds, row after row.
    pub(super) rect: Rect,
    pub(super) origin: (u32, u32),
    pub(super) tile: Rows<'e>,
    /// The tile's stored pixels, in whole groups.
    pub(super) dst: &'e [u8],
    pub(super) dst_codec: &'e Codec,
}

impl<'e> Evaluator<'e, '_> {
    /// Leaves the value of `chain` in the first block of `stack`.
    pub(super) fn chain(&mut self, chain: &Chain, stack: &mut Block) -> Extent {
        let engine = self.bench.engine;
        let (value, stack) = stack.split_at_mut(MAX_BLOCK / GROUP);
        let chain = self.pruner.visible(chain, self.rect);
        let mut actions = &self.pruner.actions[chain.actions];
        // Reading the destination along with the images on it saves a pass and a wait for memory.
        let mut pile = Pile::default();
        if matches!(chain.start, Start::Destination) && self.dst_codec.stacks() {
            pile.add(self.dst_codec, Sheet { pixels: self.dst, opacity: None });
        }
        let mut extent = if pile.is_empty() { self.start(chain.start, value) } else { 0..0 };
        let mut is_opaque = false;
        loop {
            while let Some((codec, sheet)) = actions.first().and_then(|action| self.sheet(action))
                && pile.add(codec, sheet)
            {
                actions = &actions[1..];
            }
            if !pile.is_empty() {
                let below = mem::replace(&mut extent, self.whole());
                if !below.is_empty() {
                    widen(value, below.clone(), self.whole());
                }
                pile.draw(engine, &mut value[self.whole()], below.is_empty());
                continue;
            }
            match actions.split_off_first() {
                None => return extent,
                Some(&Action::Scale(factors)) => engine.scale(factors, &mut value[extent.clone()]),
                Some(Action::Arithmetic(k, operand)) => {
                    let operand_extent = self.chain(operand, stack);
                    widen(stack, operand_extent, self.whole());
                    widen(value, mem::replace(&mut extent, self.whole()), self.whole());
                    engine.arithmetic(*k, stack, &mut value[self.whole()]);
                }
                Some(Action::Combine(combine)) => {
                    if combine.operand_is_in_front() == Some(false) {
                        is_opaque = is_opaque
                            || extent == self.whole() && engine.is_opaque(&value[self.whole()]);
                        if is_opaque {
                            continue;
                        }
                    }
                    extent = self.combine(combine, value, extent, stack);
                }
            }
            is_opaque = false;
        }
    }

    /// The plain image that `action` puts over the whole block, if that is what it does.
    fn sheet(&self, action: &Action) -> Option<(&'e Codec, Sheet<'e>)> {
        let input @ Input { layer, codec, stacks, .. } =
            &self.pruner.inputs[action.input_in_front()?];
        let line = (*stacks && input.rect.contains(self.rect))
            .then(|| input.pixels(self.rect))?
            .joined()?;
        line.width().is_multiple_of(GROUP).then(|| {
            (
                codec,
                Sheet {
                    pixels: line.row(0),
                    opacity: input.job.is_faded.then_some(layer.source.operands.opacity),
                },
            )
        })
    }

    fn whole(&self) -> Extent {
        0..(self.rect.width() * self.rect.height()).div_ceil(GROUP)
    }

    fn start(&mut self, start: Start, value: &mut Block) -> Extent {
        match start {
            Start::Transparent => 0..0,
            Start::Destination => {
                self.bench.engine.load(self.dst_codec, self.dst, value);
                self.whole()
            }
            Start::Input(input) => {
                let Some(part) = self.part(input) else { return 0..0 };
                let (piece, extent) = (part.piece(), part.extent.clone());
                self.bench.load(&piece, &mut value[extent.clone()]);
                self.bench.finish_alone(&piece, &mut value[extent.clone()]);
                extent
            }
        }
    }

    fn combine(
        &mut self,
        combine: &Combine,
        value: &mut Block,
        extent: Extent,
        stack: &mut Block,
    ) -> Extent {
        let Combine { op, ref operand, operand_is_source, clip, .. } = *combine;
        if let Some(clip) = clip {
            let (whole, (before, stack)) = (self.whole(), stack.split_at_mut(MAX_BLOCK / GROUP));
            widen(value, extent, whole.clone());
            before[whole.clone()].copy_from_slice(&value[whole.clone()]);
            let extent = self.combine(
                &Combine { clip: None, ..combine.clone() },
                value,
                whole.clone(),
                stack,
            );
            widen(value, extent, whole.clone());
            let extent = self.start(Start::Input(clip), stack);
            widen(stack, extent, whole.clone());
            self.bench.engine.interpolate(before, stack, &mut value[whole.clone()]);
            return whole;
        }
        let alone = combine.without_operand();
        // A lone layer as the source brings its coverage and per-channel mask to the operator.
        let layer = match operand.start {
            Start::Input(input) if operand_is_source && operand.is_leaf => self.part(input),
            _ => None,
        };
        let operand_extent = match &layer {
            Some(part) => part.extent.clone(),
            None if operand.bounds.overlap(self.rect).is_none() => 0..0,
            None => self.chain(operand, stack),
        };
        let result = if alone == Alone::Cleared {
            operand_extent.clone()
        } else {
            hull(&extent, &operand_extent)
        };
        let work = if alone == Alone::Changed { result.clone() } else { operand_extent.clone() };
        if work.is_empty() {
            return result;
        }
        widen(value, extent, result.clone());

        if let Some(piece) = &layer.as_ref().map(Part::piece) {
            let source = &mut stack[operand_extent.clone()];
            self.bench.load(piece, source);
            self.bench.draw(op, piece, source, &mut value[operand_extent.clone()], false);
            for beside in [work.start..operand_extent.start, operand_extent.end..work.end] {
                if !beside.is_empty() {
                    stack[beside.clone()].fill(TRANSPARENT);
                    self.bench.combine(op, &stack[beside.clone()], &mut value[beside]);
                }
            }
            return result;
        }
        widen(stack, operand_extent, work.clone());
        let (operand, value) = (&mut stack[work.clone()], &mut value[work]);
        if operand_is_source {
            self.bench.combine(op, operand, value);
        } else {
            self.bench.combine(op, value, operand);
            value.copy_from_slice(operand);
        }
        result
    }

    fn part(&self, input: usize) -> Option<Part<'e>> {
        let (input, tile) = (&self.pruner.inputs[input], self.rect);
        let rect = input.rect.overlap(tile)?;
        let index =
            |x: i64, y: i64| (y - tile.top) as usize * tile.width() + (x - tile.left) as usize;
        let (first, end) = (index(rect.left, rect.top), index(rect.right, rect.bottom - 1));
        let operands =
            *{ input.layer }.crop(rect, rect.of(self.tile, tile.left, tile.top), self.origin);
        Some(Part {
            input,
            operands,
            extent: first / GROUP..end.div_ceil(GROUP),
            lead: first % GROUP,
            tile,
        })
    }
}

fn hull(a: &Extent, b: &Extent) -> Extent {
    match (a.is_empty(), b.is_empty()) {
        (true, _) => b.clone(),
        (_, true) => a.clone(),
        _ => a.start.min(b.start)..a.end.max(b.end),
    }
}

/// Makes the groups of `wanted` hold the value that has `extent`.
pub(super) fn widen(block: &mut Block, extent: Extent, wanted: Extent) {
    for i in wanted.filter(|i| !extent.contains(i)) {
        block[i] = TRANSPARENT;
    }
}
