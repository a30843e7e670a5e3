//! The steps that single operators and expressions share, and the memory that they need.

use super::piece::Piece;
use crate::{
    Backend, Format, MaskLayout,
    error::broken,
    job::{Bits, Block, GROUP, MASK, MASK_PLACES, MAX_BLOCK, Rule, TRANSPARENT, Weights},
    kernel::floats::{self, Mix},
    run::transcode::{Reader, Writer},
};
use bytemuck::cast_slice_mut;
use core::array::from_fn;

type ReaderFor = Option<fn(Backend, Format) -> Reader>;

pub(crate) struct Scratch<'a> {
    pub(crate) backend: Backend,
    /// For the masks that are of images.
    reader_for: ReaderFor,
    /// Stored pixels of a source or a mask, in whole groups.
    gathered: &'a mut [u8],
    /// The weights of masks, of coverage, and of the one that is to be multiplied in.
    weights: [&'a mut Block; 3],
    /// A byte for each pixel: flags, ranks or weights.
    bytes: [u8; MAX_BLOCK],
}

impl<'a> Scratch<'a> {
    /// The blocks of memory that a scratch with room for weights is cut from.
    pub(crate) const BLOCKS: usize = 4;
    /// The pixels in each block that [`on_stack`](Self::on_stack) lends, if there are that many
    /// and at most four are wanted.
    pub(crate) const LEAST_CAPACITY: usize = 128;

    /// `memory` is [`BLOCKS`](Self::BLOCKS) blocks of so many `groups`, or one if no weights need
    /// any.
    pub(crate) fn new(
        backend: Backend,
        reader_for: ReaderFor,
        mut memory: &'a mut Block,
        groups: usize,
    ) -> Self {
        let mut next = || memory.split_off_mut(..groups).unwrap_or_default();
        Self {
            backend,
            reader_for,
            gathered: cast_slice_mut(next()),
            weights: from_fn(|_| next()),
            bytes: [0; MAX_BLOCK],
        }
    }

    /// Lends a scratch, and those of `N` blocks that are `wanted`, for a draw of so many `pixels`.
    /// The fewer blocks there are, the longer each is.
    pub(crate) fn on_stack<const N: usize>(
        backend: Backend,
        reader_for: ReaderFor,
        (pixels, has_weights): (usize, bool),
        wanted: [bool; N],
        body: &mut dyn FnMut(&mut Scratch<'_>, [&mut Block; N]),
    ) {
        const MOST: usize = Scratch::BLOCKS * Scratch::LEAST_CAPACITY / GROUP * 2;

        #[inline(never)]
        fn lend<const GROUPS: usize>(body: &mut dyn FnMut(&mut Block)) {
            body(&mut [TRANSPARENT; GROUPS]);
        }

        let lent = wanted.into_iter().filter(|&is_wanted| is_wanted).count();
        let blocks = lent + if has_weights { Self::BLOCKS } else { 1 };
        let room = match blocks {
            ..=4 => MOST / 4,
            5..=8 => MOST / 8,
            _ => MOST / 16,
        };
        let groups = pixels.div_ceil(GROUP).min(room);
        let body = &mut |memory: &mut Block| {
            let (mut lent, own) = memory[..blocks * groups].split_at_mut(lent * groups);
            let lent = from_fn(|i| {
                lent.split_off_mut(..groups * usize::from(wanted[i])).unwrap_or_default()
            });
            body(&mut Scratch::new(backend, reader_for, own, groups), lent);
        };
        // The memory must be cleared first, so little work gets little of it.
        match blocks * groups {
            ..=10 => lend::<10>(body),
            11..=32 => lend::<32>(body),
            _ => lend::<MOST>(body),
        }
    }

    /// The stored pixels of a source, in whole groups.
    pub(super) fn gather<'b>(&'b mut self, piece: &Piece<'b>) -> &'b [u8] {
        piece.pixels(piece.len(), self.gathered)
    }

    /// Loads a source with its tint, its key and its screen door, which also takes its opacity and
    /// mask.
    pub(crate) fn load(&mut self, piece: &Piece<'_>, reader: &Reader, block: &mut Block) {
        let (backend, Piece { job, operands, .. }) = (self.backend, *piece);
        let pixels = piece.pixels(GROUP, self.gathered);
        reader.read(pixels, if job.is_solid { &mut block[..1] } else { block });
        if job.is_solid {
            block.fill(block[0]);
        }
        if job.is_tinted() {
            floats::scale(backend)(operands.tint, block);
        }
        if job.has_key {
            let flags = &mut self.bytes[..piece.len()];
            floats::flag_stored(backend)(
                Bits::of_key(job.src, operands.color),
                operands.color,
                pixels,
                flags,
            );
            floats::set_flagged(backend)(flags, 0.0, block);
        }
        if job.has_screen_door {
            let has_mask = self.load_product(piece, piece.door_mask(), 0);
            let mask = has_mask.then_some(&*self.weights[0]);
            let weights = Weights { strength: operands.opacity, mask, ..Weights::FULL };
            let is_straight = job.src.needs_premultiply() && !reader.codec.needs_premultiply;
            floats::screen_door(backend)(
                is_straight,
                &weights,
                piece.ranks(&mut self.bytes),
                block,
            );
        }
        if piece.has_gaps {
            floats::set_flagged(backend)(piece.gaps(&mut self.bytes), 0.0, block);
        }
    }

    /// Draws a source that [`load`](Self::load) made, with the rest of its weights.
    pub(crate) fn mix(
        &mut self,
        piece: &Piece<'_>,
        rule: &Rule,
        mix: Mix,
        source: &Block,
        result: &mut Block,
    ) {
        let (job, operands) = (piece.job, piece.operands);
        let opacity = if job.has_screen_door { 1.0 } else { operands.opacity };
        let (strength, constant_coverage) =
            rule.strength_and_coverage(opacity, operands.constant_coverage);
        let mut weights = Weights {
            strength,
            constant_coverage,
            is_per_channel: job.has_per_channel_mask(),
            ..Weights::FULL
        };
        if !rule.needs_blocks(job) {
            let place = job.first_mask();
            weights.bytes = job.masks[place]
                .map(|layout| piece.weights(layout, &operands.masks[place], &mut self.bytes));
            return mix(rule, &weights, source, result, cast_slice_mut(self.gathered));
        }
        let places = job.mask_places() & !piece.door_mask();
        let weighing = if rule.coverage_weighs { places } else { places & 1 << MASK };
        let (has_mask, has_coverage) = (
            self.load_product(piece, weighing, 0),
            self.load_product(piece, places & !weighing, 1),
        );
        weights.mask = has_mask.then_some(&*self.weights[0]);
        weights.coverage = has_coverage.then_some(&*self.weights[1]);
        mix(rule, &weights, source, result, cast_slice_mut(self.gathered));
    }

    /// Applies a rule with no weights.
    pub(crate) fn mix_unweighted(
        &mut self,
        rule: &Rule,
        mix: Mix,
        source: &Block,
        result: &mut Block,
    ) {
        mix(rule, &Weights::FULL, source, result, cast_slice_mut(self.gathered));
    }

    /// Scales a premultiplied source that is drawn on nothing by the rest of its weights.
    #[cfg(feature = "alloc")]
    pub(crate) fn weigh(&mut self, piece: &Piece<'_>, block: &mut Block) {
        if piece.job.has_opacity && !piece.job.has_screen_door {
            floats::scale(self.backend)([piece.operands.opacity; 4], block);
        }
        if self.load_product(piece, piece.job.mask_places() & !piece.door_mask(), 0) {
            floats::multiply(self.backend)(self.weights[0], block);
        }
    }

    /// Stores `result`, dithered by the pattern of `piece` if the writer dithers.
    pub(crate) fn store(
        &mut self,
        piece: &Piece<'_>,
        writer: &Writer,
        result: &mut Block,
        dst: &mut [u8],
    ) {
        writer.write(
            result,
            if writer.dithers() { piece.ranks(&mut self.bytes) } else { &[] },
            dst,
        );
    }

    /// Stores `result` over the pixels that it was made from. In a lossy format, one that equals
    /// what they were `before`, or a `source` in that format, gets that very colour.
    pub(crate) fn overwrite(
        &mut self,
        piece: &Piece<'_>,
        writer: &Writer,
        (result, before, source): (&mut Block, &Block, Option<&Block>),
        dst: &mut [u8],
    ) {
        if !writer.codec.is_lossy() {
            return self.store(piece, writer, result, dst);
        }
        let (backend, codec, len) = (self.backend, &writer.codec, result.len() * GROUP);
        let (is_same, copy) = (floats::flag_same(backend), floats::copy_flagged(backend));
        let color = Bits { size: codec.size(), mask: codec.layout().color_bits() };
        let (kept, taken) = (&mut self.bytes[..len], &mut [0; MAX_BLOCK][..len]);
        is_same(result, before, kept);
        source.inspect(|source| is_same(result, source, taken));
        self.gathered[..dst.len()].copy_from_slice(dst);
        writer.write(result, &[], dst);
        copy(color, kept, self.gathered, dst);
        if source.is_some() {
            copy(color, taken, piece.pixels(len, self.gathered), dst);
        }
    }

    /// Flags the pixels all of whose weights in the mask at `place` are `weight`, which is 0 or 1.
    pub(crate) fn flag_weight(&mut self, piece: &Piece<'_>, place: usize, weight: f32) -> &[u8] {
        if let Some(layout) =
            piece.job.masks[place].filter(|mask| matches!(mask.bits_per_pixel(), 1..=8))
        {
            let codes = piece.weights(layout, &piece.operands.masks[place], self.gathered);
            floats::flag_stored(self.backend)(
                Bits::all(1),
                weight as u128 * 255,
                codes,
                &mut self.bytes,
            );
        } else {
            self.load_product(piece, 1 << place, 0);
            floats::flag_value(self.backend)(weight, self.weights[0], &mut self.bytes);
        }
        &self.bytes[..piece.len()]
    }

    /// Leaves the product of the masks at `places` in one of the weights, and says if there are
    /// any.
    fn load_product(&mut self, piece: &Piece<'_>, places: u8, index: usize) -> bool {
        if places == 0 {
            return false;
        }
        let (backend, groups, [mask, coverage, factor]) =
            (self.backend, piece.len() / GROUP, &mut self.weights);
        let (product, mut is_first) =
            (&mut if index == 0 { mask } else { coverage }[..groups], true);
        for place in (0..MASK_PLACES).filter(|place| places >> place & 1 == 1) {
            let Some(layout) = piece.job.masks[place] else { continue };
            let bytes = piece.weights(layout, &piece.operands.masks[place], self.gathered);
            let weights = if is_first { &mut *product } else { &mut factor[..groups] };
            if layout.is_of_image() {
                let Some(reader_for) = self.reader_for else { broken() };
                reader_for(backend, piece.operands.mask_formats[place]).read(bytes, weights);
                floats::to_weights(backend)(layout == MaskLayout::Luminance, weights);
            } else {
                floats::load_weights(backend)(layout, bytes, weights);
            }
            if !core::mem::take(&mut is_first) {
                floats::multiply(backend)(factor, product);
            }
        }
        if piece.has_gaps {
            floats::set_flagged(backend)(piece.gaps(&mut self.bytes), piece.gap_weight, product);
        }
        true
    }
}
