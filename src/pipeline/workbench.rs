//! The steps that single operators and expressions share, each a few stages on one block.

use super::{Piece, scratch::MAX_BLOCK};
use crate::{
    Op,
    engine::{Bits, Block, Codec, Engine, GROUP},
    op::Alone,
    view::MaskRow,
};
use core::array;

/// A back end, with the buffers that the steps need only while they run.
pub(crate) struct Workbench<'a> {
    pub(crate) engine: &'static dyn Engine,
    pub(super) backdrop: &'a mut Block,
    pub(super) weights: &'a mut Block,
    pub(super) staged_pixels: &'a mut [u8],
    pub(super) staged_mask: &'a mut [u8],
}

impl Workbench<'_> {
    /// Loads a source with all its effects but those that depend on the operator: a per-channel
    /// mask, and coverage.
    pub(crate) fn load(&mut self, piece: &Piece<'_>, block: &mut Block) {
        let (engine, style) = (self.engine, piece.style);
        if style.is_solid {
            let one_group = Piece { lead: 0, len: GROUP, ..*piece };
            engine.load(piece.codec, one_group.pixels(self.staged_pixels), &mut block[..1]);
            block.fill(block[0]);
        } else {
            let pixels = piece.pixels(self.staged_pixels);
            engine.load(piece.codec, pixels, block);
            if let Some(key) = style.key {
                let color =
                    Bits { size: piece.codec.size(), mask: piece.codec.layout.color_bits() };
                let flags = &mut self.staged_mask[..piece.padded_len()];
                engine.flag_stored(color, key, pixels, flags);
                flags.iter_mut().for_each(|flag| *flag = !*flag);
                engine.load_weights(1, flags, self.weights);
                engine.weigh(self.weights, block);
            }
        }
        if style.opacity != 1.0 {
            engine.scale([style.opacity; 4], block);
        }
        if let Some(mask) = piece.row.mask.filter(|mask| !mask.layout.is_per_channel()) {
            self.weigh(piece, mask, block);
        }
        if style.screen_door {
            let (x, y) = piece.row.position;
            let x = x.wrapping_sub(piece.lead as u32);
            engine.screen_door(&array::from_fn(|i| threshold(x.wrapping_add(i as u32), y)), block);
        }
    }

    /// Applies `op` to a source that [`load`](Self::load) made, with the rest of its effects.
    /// `saturates` clamps the result before coverage mixes it.
    pub(crate) fn draw(
        &mut self,
        op: Op,
        piece: &Piece<'_>,
        source: &mut Block,
        result: &mut Block,
        saturates: bool,
    ) {
        let engine = self.engine;
        let mut channel_mask = piece.row.mask.filter(|mask| mask.layout.is_per_channel());
        if let Some(mask) = channel_mask.take_if(|_| op.is_arithmetic()) {
            self.weigh(piece, mask, source);
        }
        if channel_mask.is_some() || piece.row.coverage.is_some() {
            self.backdrop[..result.len()].copy_from_slice(result);
        }
        engine.combine(op, source, result);

        // These operators are linear in the source and its alpha together, so scaling both for
        // one channel moves that channel towards what a transparent source gives.
        if let Some(mask) = channel_mask {
            if op.destination_alone() == Alone::Kept {
                self.interpolate(piece, mask, result);
            } else {
                self.weigh(piece, mask, result);
            }
        }
        if saturates {
            engine.saturate(result);
        }
        if let Some(coverage) = piece.row.coverage {
            self.interpolate(piece, coverage, result);
        }
    }

    /// Applies what [`draw`](Self::draw) would, for a source that is drawn on nothing.
    #[cfg(feature = "alloc")]
    pub(crate) fn finish_alone(&mut self, piece: &Piece<'_>, block: &mut Block) {
        let channel_mask = piece.row.mask.filter(|mask| mask.layout.is_per_channel());
        for mask in [channel_mask, piece.row.coverage].into_iter().flatten() {
            self.weigh(piece, mask, block);
        }
    }

    /// Stores `result`. Where a lossy format's pixel came through unchanged from one of the
    /// `originals`, it gets that pixel's stored colour. Later originals win.
    pub(crate) fn store(
        &mut self,
        codec: &Codec,
        result: &mut Block,
        originals: &[&[u8]],
        dst: &mut [u8],
    ) {
        let engine = self.engine;
        if !codec.is_lossy() {
            return engine.store(codec, result, dst);
        }
        let copy = &mut self.backdrop[..result.len()];
        copy.copy_from_slice(result);
        engine.store(codec, copy, dst);
        let color = Bits { size: codec.size(), mask: codec.layout.color_bits() };
        let flags = &mut [0; MAX_BLOCK][..result.len() * GROUP];
        for original in originals {
            engine.load(codec, original, copy);
            engine.flag_same(result, copy, flags);
            engine.copy_flagged(color, flags, original, dst);
        }
    }

    /// Flags the pixels all of whose weights in `mask` are `weight`.
    pub(super) fn flag_weight(
        &mut self,
        piece: &Piece<'_>,
        mask: MaskRow<'_>,
        weight: u8,
        flags: &mut [u8],
    ) {
        let (bits, value) = (Bits::all(mask.layout.size()), u128::from_le_bytes([weight; 16]));
        self.engine.flag_stored(bits, value, piece.weights(mask, self.staged_mask), flags);
    }

    fn weigh(&mut self, piece: &Piece<'_>, mask: MaskRow<'_>, block: &mut Block) {
        self.load_weights(piece, mask);
        self.engine.weigh(self.weights, block);
    }

    fn interpolate(&mut self, piece: &Piece<'_>, mask: MaskRow<'_>, block: &mut Block) {
        self.load_weights(piece, mask);
        self.engine.interpolate(self.backdrop, self.weights, block);
    }

    fn load_weights(&mut self, piece: &Piece<'_>, mask: MaskRow<'_>) {
        self.engine.load_weights(
            mask.layout.size(),
            piece.weights(mask, self.staged_mask),
            self.weights,
        );
    }
}

/// The alpha above which the screen door is shut at (`x`, `y`): Bayer's 16×16 matrix.
fn threshold(x: u32, y: u32) -> f32 {
    let rank = (0..4).fold(0, |rank, bit| rank << 2 | ((x ^ y) >> bit & 1) << 1 | y >> bit & 1);
    (rank as f32 + 0.5) / 256.0
}
