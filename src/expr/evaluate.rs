//! Evaluating an expression on one block.

use super::{
    input::Input,
    program::{Action, Chain, Combine, Start},
    prune::Pruner,
};
use crate::{
    Color, Layer,
    job::{Block, Codec, GROUP, Job, MAX_BLOCK, StackedImage, TRANSPARENT},
    kernel::floats,
    op::Alone,
    run::{
        Reader,
        floats::{Piece, Scratch},
    },
    view::{Rect, Rows},
};
use arrayvec::ArrayVec;
use core::{mem, ops::Range};

/// The most images that are read side by side. Large ones tend to start at the same place in a
/// page, and more of them than this evict each other from the first-level cache.
const MOST_STACKED: usize = 5;

/// The groups of a block that hold a value. The value is transparent in the others, whatever
/// their memory holds, so a small layer costs only its own groups.
type Extent = Range<usize>;

pub(super) struct Evaluator<'e, 's> {
    pub(super) pruner: &'e Pruner<'e>,
    pub(super) scratch: &'e mut Scratch<'s>,
    /// The tile whose pixels the block holds, row after row.
    pub(super) rect: Rect,
    pub(super) origin: (u32, u32),
    pub(super) tile: Rows<'e>,
    /// The tile's stored pixels, in whole groups.
    pub(super) dst: &'e [u8],
    pub(super) reader: &'e Reader,
}

impl<'e> Evaluator<'e, '_> {
    /// Leaves the value of `chain` in the first block of `stack`.
    pub(super) fn chain(&mut self, chain: &Chain, stack: &mut Block) -> Extent {
        let (backend, (value, stack)) =
            (self.scratch.backend, stack.split_at_mut(MAX_BLOCK / GROUP));
        let chain = self.pruner.visible(chain, self.rect);
        let mut actions = &self.pruner.actions[chain.actions];
        // Reading the destination along with the images on it saves a pass and a wait for memory.
        let (mut images, mut codec) = (
            ArrayVec::<StackedImage<'_>, MOST_STACKED>::new(),
            Codec::unmultiplied(self.reader.codec.format),
        );
        if matches!(chain.start, Start::Destination) && codec.stacks() {
            images.push((self.dst, 1.0));
        }
        let mut extent = if images.is_empty() { self.start(chain.start, value) } else { 0..0 };
        let mut is_opaque = false;
        loop {
            while let Some((next, image)) = actions.first().and_then(|action| self.image(action))
                && (images.is_empty() || next.format == codec.format)
                && images.try_push(image).is_ok()
            {
                (codec, actions) = (*next, &actions[1..]);
            }
            if !images.is_empty() {
                let below = mem::replace(&mut extent, self.whole());
                if !below.is_empty() {
                    widen(value, below.clone(), self.whole());
                }
                floats::stack(backend)(&codec, &images, &mut value[self.whole()], below.is_empty());
                images.clear();
                is_opaque = false;
                continue;
            }
            match actions.split_off_first() {
                None => return extent,
                Some(&Action::Scale(factors)) => {
                    floats::scale(backend)(factors, &mut value[extent.clone()])
                }
                Some(Action::Arithmetic(k, operand)) => {
                    let operand_extent = self.chain(operand, stack);
                    widen(stack, operand_extent, self.whole());
                    widen(value, mem::replace(&mut extent, self.whole()), self.whole());
                    floats::arithmetic(backend)(*k, stack, &mut value[self.whole()]);
                }
                Some(Action::Combine(combine)) => {
                    if combine.operand_is_in_front() == Some(false) {
                        is_opaque = is_opaque
                            || extent == self.whole()
                                && floats::is_opaque(backend)(&value[self.whole()]);
                        if is_opaque {
                            continue;
                        }
                    }
                    extent = match combine.layer().map(|input| &self.pruner.inputs[input]) {
                        Some(input) if combine.is_clipped => {
                            self.draw_clipped(combine, input, value, extent, stack)
                        }
                        _ => self.combine(combine, value, extent, stack),
                    };
                }
            }
            is_opaque = false;
        }
    }

    /// The plain image that `action` puts over the whole block, if that is what it does.
    fn image(&self, action: &Action) -> Option<(&'e Codec, StackedImage<'e>)> {
        let input @ Input { layer, reader, stacks, .. } =
            &self.pruner.inputs[action.input_in_front()?];
        let line = (*stacks && input.rect.contains(self.rect))
            .then(|| input.pixels(self.rect))?
            .joined()?;
        line.width()
            .is_multiple_of(GROUP)
            .then(|| (&reader.codec, (line.row(0), layer.source.inputs().opacity)))
    }

    fn whole(&self) -> Extent {
        self.extent(self.rect)
    }

    /// The groups that hold a part of the tile.
    fn extent(&self, part: Rect) -> Extent {
        self.index(part.left, part.top) / GROUP
            ..self.index(part.right, part.bottom - 1).div_ceil(GROUP)
    }

    fn index(&self, x: i64, y: i64) -> usize {
        (y - self.rect.top) as usize * self.rect.width() + (x - self.rect.left) as usize
    }

    /// Calls `body` on the `part` of a layer, which is inside the tile.
    fn with_piece(
        &mut self,
        (layer, job): (&Layer<'e>, &Job),
        part: Rect,
        body: impl FnOnce(&mut Scratch<'_>, Piece<'_>),
    ) {
        let Rect { left, top, .. } = self.rect;
        let operands = layer.crop(part, part.of(self.tile, left, top), self.origin);
        let (lead, pitch) = (self.index(part.left, part.top) % GROUP, self.rect.width());
        body(
            self.scratch,
            Piece { lead, pitch, has_gaps: part != self.rect, ..Piece::whole(job, &operands) },
        );
    }

    fn start(&mut self, start: Start, value: &mut Block) -> Extent {
        match start {
            Start::Transparent => 0..0,
            Start::Destination => {
                self.reader.read(self.dst, &mut value[self.whole()]);
                self.whole()
            }
            Start::Input(input) => {
                let Input { layer, job, rect, reader, .. } = &self.pruner.inputs[input];
                let Some(part) = rect.overlap(self.rect) else { return 0..0 };
                let (extent, mut reader) = (self.extent(part), *reader);
                reader.codec.needs_premultiply = job.src.needs_premultiply();
                self.with_piece((layer, job), part, |scratch, piece| {
                    scratch.load(&piece, &reader, &mut value[extent.clone()]);
                    scratch.weigh(&piece, &mut value[extent.clone()]);
                });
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
        let Combine { ref operand, ref rule, mix, .. } = *combine;
        let alone = combine.without_operand();
        let layer = combine.layer().map(|input| &self.pruner.inputs[input]);
        let part = operand.bounds.overlap(self.rect);
        let operand_extent = match (part, layer) {
            (None, _) => 0..0,
            (Some(part), Some(_)) => self.extent(part),
            (Some(_), None) => self.chain(operand, stack),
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

        if let (Some(part), Some(input)) = (part, layer) {
            self.draw(combine, input, (part, 1.0), value, stack);
            for beside in [work.start..operand_extent.start, operand_extent.end..work.end] {
                if !beside.is_empty() {
                    stack[beside.clone()].fill(TRANSPARENT);
                    self.scratch.mix_unweighted(
                        rule,
                        mix,
                        &stack[beside.clone()],
                        &mut value[beside],
                    );
                }
            }
            return result;
        }
        widen(stack, operand_extent, work.clone());
        let (operand, value) = (&mut stack[work.clone()], &mut value[work]);
        if combine.operand_is_source {
            self.scratch.mix_unweighted(rule, mix, operand, value);
        } else {
            self.scratch.mix_unweighted(rule, mix, value, operand);
            value.copy_from_slice(operand);
        }
        result
    }

    /// Draws a `part` of a lone layer, whose masks have `gap_weight` in the rest of its groups.
    fn draw(
        &mut self,
        combine: &Combine,
        input: &Input<'e>,
        (part, gap_weight): (Rect, f32),
        value: &mut Block,
        stack: &mut Block,
    ) {
        let extent = self.extent(part);
        let (source, value) = (&mut stack[extent.clone()], &mut value[extent]);
        self.with_piece((&input.layer, &input.job), part, |scratch, piece| {
            scratch.load(&piece, &input.reader, source);
            scratch.mix(&Piece { gap_weight, ..piece }, &combine.rule, combine.mix, source, value);
        });
    }

    /// Draws a layer where its clip is open, and around the layer a transparent source.
    fn draw_clipped(
        &mut self,
        combine: &Combine,
        input: &Input<'e>,
        value: &mut Block,
        extent: Extent,
        stack: &mut Block,
    ) -> Extent {
        let Some(open) = input.layer.clip_rect().overlap(self.rect) else { return extent };
        widen(value, extent, self.whole());
        let hole = input.rect.overlap(open);
        hole.inspect(|&part| self.draw(combine, input, (part, 0.0), value, stack));
        let mut layer = Layer::solid(Color::TRANSPARENT);
        layer.source.share_clip(&input.layer.source);
        let nothing =
            Input::of(layer, layer.source.job.on(input.job.dst, combine.op, input.job.backend));
        let hole = hole.unwrap_or(Rect { right: open.left, bottom: open.top, ..open });
        for part in open.around(hole).into_iter().filter(|part| !part.is_empty()) {
            self.draw(combine, &nothing, (part, 0.0), value, stack);
        }
        self.whole()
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
