//! Evaluating an expression on one block.

use super::{
    pile::Pile,
    program::{Action, Chain, Combine, Input, Start},
    prune::Pruner,
};
use crate::{
    engine::{Block, Codec, GROUP, Sheet, TRANSPARENT},
    op::Alone,
    pipeline::{MAX_BLOCK, Piece, Workbench},
    view::Rect,
};
use core::{mem, ops::Range};

/// The groups of a block that hold a value. The value is transparent in the others, whatever
/// their memory holds, so a small layer costs only its own groups.
type Extent = Range<usize>;

pub(super) struct Evaluator<'e, 'w> {
    pub(super) pruner: &'e Pruner<'e>,
    pub(super) bench: &'e mut Workbench<'w>,
    /// The block's pixels: part of one row.
    pub(super) rect: Rect,
    pub(super) origin: (u32, u32),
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
        if matches!(chain.start, Start::Destination)
            && self.dst_codec.stacks()
            && self.is_whole_groups()
        {
            pile.add(self.dst_codec, Sheet { pixels: self.dst, opacity: 1.0 });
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
                widen(value, mem::replace(&mut extent, self.whole()), self.whole());
                pile.draw(engine, &mut value[self.whole()]);
                continue;
            }
            match actions.split_off_first() {
                None => return extent,
                Some(&Action::Scale(factors)) => engine.scale(factors, &mut value[extent.clone()]),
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
        let Input { source, codec, stacks } = &self.pruner.inputs[action.input_in_front()?];
        (*stacks && source.rect.contains(self.rect) && self.is_whole_groups()).then(|| {
            (
                codec,
                Sheet {
                    pixels: source.pixels(self.rect.left, self.rect.top),
                    opacity: source.style.opacity,
                },
            )
        })
    }

    fn is_whole_groups(&self) -> bool {
        self.rect.width().is_multiple_of(GROUP)
    }

    fn whole(&self) -> Extent {
        0..self.rect.width().div_ceil(GROUP)
    }

    fn start(&mut self, start: Start, value: &mut Block) -> Extent {
        match start {
            Start::Transparent => 0..0,
            Start::Destination => {
                self.bench.engine.load(self.dst_codec, self.dst, value);
                self.whole()
            }
            Start::Input(input) => {
                let Some((piece, extent)) = self.piece(input) else { return 0..0 };
                self.load(&piece, &mut value[extent.clone()]);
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
        let Combine { op, ref operand, operand_is_source } = *combine;
        let alone = combine.without_operand();
        // A lone layer as the source brings its coverage and per-channel mask to the operator.
        let layer = match operand.start {
            Start::Input(input) if operand_is_source && operand.is_leaf => self.piece(input),
            _ => None,
        };
        let operand_extent = match &layer {
            Some((_, extent)) => extent.clone(),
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

        let engine = self.bench.engine;
        if let Some((piece, _)) = &layer {
            let source = &mut stack[operand_extent.clone()];
            self.load(piece, source);
            self.bench.draw(op, piece, source, &mut value[operand_extent.clone()], false);
            for beside in [work.start..operand_extent.start, operand_extent.end..work.end] {
                if !beside.is_empty() {
                    stack[beside.clone()].fill(TRANSPARENT);
                    engine.combine(op, &stack[beside.clone()], &mut value[beside]);
                }
            }
            return result;
        }
        widen(stack, operand_extent, work.clone());
        let (operand, value) = (&mut stack[work.clone()], &mut value[work]);
        if operand_is_source {
            engine.combine(op, operand, value);
        } else {
            engine.combine(op, value, operand);
            value.copy_from_slice(operand);
        }
        result
    }

    /// The part of an input in this block, and its groups.
    fn piece(&self, input: usize) -> Option<(Piece<'e>, Extent)> {
        let input = &self.pruner.inputs[input];
        let part = input.source.rect.overlap(self.rect)?;
        let (offset, len) = ((part.left - self.rect.left) as usize, part.width());
        let row = input.source.row(part.left, part.top, self.origin);
        let piece = Piece {
            style: &input.source.style,
            codec: &input.codec,
            row,
            lead: offset % GROUP,
            len,
        };
        Some((piece, offset / GROUP..(offset + len).div_ceil(GROUP)))
    }

    /// Loads a piece, with transparent padding.
    fn load(&mut self, piece: &Piece<'_>, block: &mut Block) {
        self.bench.load(piece, block);
        let end = (piece.lead + piece.len) % GROUP;
        if let Some(first) = block.first_mut().filter(|_| piece.lead > 0) {
            self.bench.engine.crop(piece.lead..GROUP, first);
        }
        if let Some(last) = block.last_mut().filter(|_| end > 0) {
            self.bench.engine.crop(0..end, last);
        }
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
