//! A layer of an expression, ready to be loaded.

use crate::{
    ImageMut, Layer, Op,
    job::{Bits, Codec, GROUP, Job, MAX_BLOCK},
    kernel::floats,
    run::Reader,
    view::{Rect, Rows},
};

pub(super) struct Input<'a> {
    pub(super) layer: Layer<'a>,
    pub(super) job: Job,
    /// Where it shows.
    pub(super) rect: Rect,
    /// It leaves straight colour straight.
    pub(super) reader: Reader,
    /// Whether it is a plain image that [`floats::stack`] takes.
    pub(super) stacks: bool,
}

impl<'a> Input<'a> {
    /// For a layer that has been checked.
    pub(super) fn new(layer: Layer<'a>, dst: &ImageMut<'_>) -> Self {
        Self::of(layer, layer.source.job.on(dst.format, Op::SrcOver, dst.backend))
    }

    pub(super) fn of(layer: Layer<'a>, job: Job) -> Self {
        let needs_premultiply = job.premultiplies_source_first();
        let codec = Codec { needs_premultiply, ..Codec::unmultiplied(job.src) };
        let rect = layer.rect().overlap(layer.clip_rect());
        let has_effects =
            job.has_masks() || job.needs_floats() || job.is_tinted() || job.keeps_alpha;
        let stacks = codec.stacks() && !job.is_solid && !has_effects;
        Self {
            layer,
            job,
            rect: rect.unwrap_or(Rect::NOWHERE),
            reader: Reader::new(job.backend, codec),
            stacks,
        }
    }

    /// Whether drawing it alone over the destination is correctly rounded, as it is in floats.
    pub(super) fn rounds_correctly(&self) -> bool {
        self.job.is_unweighted() && self.job.is_between_plain_bytes()
    }

    /// The part of an image in `rect`, which is inside it.
    #[inline]
    pub(super) fn pixels(&self, rect: Rect) -> Rows<'a> {
        rect.of(self.layer.source.inputs().src, self.layer.x, self.layer.y)
    }

    /// Whether the input is opaque all over `rect`. Most that are not show it in their first pixel.
    #[inline]
    pub(super) fn is_opaque_source(&self, rect: Rect) -> bool {
        if !self.job.is_unweighted() || !self.rect.contains(rect) {
            return false;
        }
        if self.job.is_solid {
            return self.is_opaque(&self.layer.source.inputs().color.to_le_bytes());
        }
        let rows = self.pixels(rect);
        self.job.src.is_opaque()
            || self.is_opaque(rows.row(0))
                && (0..rows.height()).all(|y| self.are_opaque(rows.row(y), rows.width()))
    }

    /// Of the first pixel.
    fn is_opaque(&self, pixels: &[u8]) -> bool {
        let layout = self.job.src.layout();
        let pixel = match pixels.first_chunk() {
            Some(bytes) => u128::from_le_bytes(*bytes),
            None => pixels.iter().rfold(0, |bits, &byte| bits << 8 | u128::from(byte)),
        };
        pixel & layout.alpha_bits() == layout.opaque_bits()
    }

    fn are_opaque(&self, pixels: &[u8], len: usize) -> bool {
        let (layout, size) = (self.job.src.layout(), self.job.src.bytes_per_pixel());
        let (groups, rest) = pixels[..len * size].split_at((len - len % GROUP) * size);
        let mut flags = [0; MAX_BLOCK];
        let are_opaque = |block: &[u8]| {
            let flags = &mut flags[..block.len() / size];
            floats::flag_stored(self.job.backend)(
                Bits { size, mask: layout.alpha_bits() },
                layout.opaque_bits(),
                block,
                flags,
            );
            flags.iter().fold(u8::MAX, |all, flag| all & flag) != 0
        };
        groups.chunks(MAX_BLOCK * size).all(are_opaque)
            && rest.chunks(size).all(|pixel| self.is_opaque(pixel))
    }
}
