//! The steps that single operators and expressions share, each a few stages on one block.

use super::{Piece, scratch::MAX_BLOCK};
use crate::{
    Format, Layout, MaskLayout, Op, Transfer,
    op::Alone,
    plan::{Bits, Block, Codec, Engine, GROUP, MASK, MASK_PLACES, Regions},
};
use bytemuck::cast_slice_mut;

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
        let (engine, Piece { job, codec, operands, .. }) = (self.engine, *piece);
        let pixels = piece.pixels(GROUP, self.staged_pixels);
        let loaded = if job.is_solid { &mut block[..1] } else { &mut *block };
        engine.load(codec, pixels, loaded);
        if job.has_key {
            let color = Bits { size: codec.size(), mask: codec.layout.color_bits() };
            let flags = &mut self.staged_mask[..piece.len()];
            engine.flag_stored(color, operands.color, pixels, flags);
            engine.set_flagged(flags, 0.0, loaded);
        }
        if job.is_faded {
            engine.scale([operands.opacity; 4], loaded);
        }
        if job.is_solid {
            block.fill(block[0]);
        }
        if job.masks[MASK].is_some_and(|mask| !mask.is_per_channel()) {
            self.weigh(piece, MASK, block);
        }
        if job.has_screen_door {
            engine.screen_door(piece.ranks(self.staged_mask), block);
        }
        if piece.has_gaps {
            engine.set_flagged(piece.gaps(self.staged_mask), 0.0, block);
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
        let (engine, job) = (self.engine, piece.job);
        let mut is_per_channel = job.masks[MASK].is_some_and(MaskLayout::is_per_channel);
        let regions = Regions::of(op, job.overlap, job.blend);
        if is_per_channel && op.is_arithmetic() && regions.is_none() {
            self.weigh(piece, MASK, source);
            is_per_channel = false;
        }
        if is_per_channel || job.is_covered() {
            self.backdrop[..result.len()].copy_from_slice(result);
        }
        if let Some(regions) = regions {
            // These are not linear in the source, so each channel has its own alpha throughout.
            if is_per_channel {
                self.load_weights(piece, MASK);
            }
            let blended: &mut Block = &mut cast_slice_mut(self.staged_pixels)[..result.len()];
            if regions.tints || regions.fills {
                blended.copy_from_slice(result);
                engine.blend_alone(if regions.fills { op } else { job.blend }, source, blended);
            }
            engine.regions(
                &regions,
                source,
                blended,
                is_per_channel.then_some(self.weights),
                result,
            );
            is_per_channel = false;
        } else {
            engine.combine(op, source, result);
        }

        // These operators are linear in the source and its alpha together, so scaling both for
        // one channel moves that channel towards what a transparent source gives.
        if is_per_channel && op.destination_alone() == Alone::Kept {
            self.load_weights(piece, MASK);
            engine.interpolate(self.backdrop, self.weights, result);
        } else if is_per_channel {
            self.weigh(piece, MASK, result);
        }
        if saturates {
            engine.saturate(result);
        }
        for place in (MASK + 1..MASK_PLACES).filter(|&place| job.masks[place].is_some()) {
            self.load_weights(piece, place);
            engine.interpolate(self.backdrop, self.weights, result);
        }
        if job.has_level {
            let level = [wide::f32x16::splat(piece.operands.level); 4];
            self.weights[..result.len()].fill(level);
            engine.interpolate(self.backdrop, self.weights, result);
        }
    }

    /// Applies any operator, with no options.
    #[cfg(feature = "alloc")]
    pub(crate) fn combine(&self, op: Op, source: &Block, result: &mut Block) {
        match Regions::of(op, crate::Overlap::Uncorrelated, Op::SrcOver) {
            Some(regions) => self.engine.regions(&regions, source, source, None, result),
            None => self.engine.combine(op, source, result),
        }
    }

    /// Applies what [`draw`](Self::draw) would, for a source that is drawn on nothing.
    #[cfg(feature = "alloc")]
    pub(crate) fn finish_alone(&mut self, piece: &Piece<'_>, block: &mut Block) {
        for (place, mask) in piece.job.masks.into_iter().enumerate() {
            if mask.is_some_and(|mask| place != MASK || mask.is_per_channel()) {
                self.weigh(piece, place, block);
            }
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

    /// Stores `result` in an integer format, dithered by the pattern of `piece`.
    pub(crate) fn store_dithered(&mut self, piece: &Piece<'_>, result: &mut Block, dst: &mut [u8]) {
        let (engine, format) = (self.engine, piece.job.dst);
        // The pattern is added to the values that are stored, so they are made in floats first.
        let as_stored = |format: Format| Codec {
            multiplies: false,
            ..Codec::new(format.with_transfer(Transfer::Linear))
        };
        if !format.is_linear() || format.multiplies() {
            let floats = format.with_layout(if format.layout().is_gray() {
                Layout::GrayAlphaF32
            } else {
                Layout::RgbaF32
            });
            let bytes = &mut self.staged_pixels[..piece.len() * floats.bytes_per_pixel()];
            engine.store(&Codec::new(floats), result, bytes);
            engine.load(&as_stored(floats), bytes, result);
        }
        // In 16 bits, less than a whole step keeps rounding in `f32` from moving an exact code.
        let steps = format
            .layout()
            .fields()
            .map(|field| if field.bits < 16 { 1.0 } else { 0.875 } / field.max().max(1) as f32);
        engine.dither(steps, piece.ranks(self.staged_mask), result);
        engine.store(&as_stored(format), result, dst);
    }

    /// Flags the pixels all of whose weights in the mask at `place` are `weight`.
    pub(super) fn flag_weight(
        &mut self,
        piece: &Piece<'_>,
        place: usize,
        weight: f32,
        flags: &mut [u8],
    ) {
        self.load_weights(piece, place);
        self.engine.flag_value(weight, self.weights, flags);
    }

    fn weigh(&mut self, piece: &Piece<'_>, place: usize, block: &mut Block) {
        self.load_weights(piece, place);
        self.engine.weigh(self.weights, block);
    }

    /// In gaps they are full.
    fn load_weights(&mut self, piece: &Piece<'_>, place: usize) {
        let Some(layout) = piece.job.masks[place] else { return };
        let bytes = piece.weights(layout, &piece.operands.masks[place], self.staged_mask);
        if layout.is_of_image() {
            let weights = &mut self.weights[..piece.len() / GROUP];
            self.engine.load(&Codec::new(piece.operands.mask_formats[place]), bytes, weights);
            self.engine.to_weights(layout == MaskLayout::Luminance, weights);
        } else {
            self.engine.load_weights(layout, bytes, self.weights);
        }
        if piece.has_gaps {
            self.engine.set_flagged(piece.gaps(self.staged_mask), 1.0, self.weights);
        }
    }
}
