//! What over can skip: groups of four-byte pixels that are all transparent or all opaque.
//!
//! Sprites and glyphs are mostly such groups. Both shortcuts give the bits of the full formula.

use super::rows::{Rows, first_word};
use crate::{
    Alpha,
    engine::{GROUP, Params},
    kernel::byte_codec::blank_transparent,
    simd::{Simd, Words},
};

/// The source and weights of one call of a kernel.
#[derive(Clone, Copy)]
pub(super) struct Shortcut<'a> {
    pub(super) params: &'a Params,
    /// The pixel of a solid source.
    pub(super) solid: Option<u32>,
    pub(super) has_mask: bool,
    pub(super) has_opacity: bool,
}

impl Shortcut<'_> {
    /// Finishes `group`, or gives it back.
    #[inline(always)]
    pub(super) fn try_group<'r, S: Simd>(self, simd: S, group: Rows<'r>) -> Option<Rows<'r>> {
        let Params { src, mask_is_coverage, .. } = self.params;
        let mask = match group.mask.first_chunk::<GROUP>() {
            Some(mask) if self.has_mask => u128::from_le_bytes(*mask),
            _ => u128::MAX,
        };
        if mask == 0 {
            if !mask_is_coverage {
                self.keep_destination(simd, group);
            }
            return None;
        }

        // One pixel, read in a scalar register, rules out most groups at no cost to the vector units.
        let alpha_byte = src.alpha_byte();
        let first_alpha = (self.solid.unwrap_or(first_word(group.src)) | src.fill) & alpha_byte;
        if first_alpha == alpha_byte && mask == u128::MAX && !self.has_opacity {
            if self.source_has(simd, &group, alpha_byte & !src.fill, u32::MAX) {
                self.copy_source(simd, group);
                return None;
            }
        } else if first_alpha == 0 && !mask_is_coverage {
            // Premultiplied colour shows even without alpha.
            let visible = if src.alpha == Alpha::Straight { alpha_byte } else { u32::MAX };
            if self.source_has(simd, &group, visible, 0) {
                self.keep_destination(simd, group);
                return None;
            }
        }
        Some(group)
    }

    /// Whether the `bits` of every source pixel are those of `value`.
    #[inline(always)]
    fn source_has<S: Simd>(self, simd: S, group: &Rows<'_>, bits: u32, value: u32) -> bool {
        if let Some(pixel) = self.solid {
            return (pixel ^ value) & bits == 0;
        }
        let mut differences = Words::splat(simd, 0);
        for vector in group.src.chunks_exact(S::BYTES) {
            differences = differences | Words::load(simd, vector) ^ value;
        }
        (differences & bits).equals(0).all()
    }

    /// Never reads the destination.
    #[inline(always)]
    fn copy_source<S: Simd>(self, simd: S, group: Rows<'_>) {
        let Params { src, dst, .. } = self.params;
        group.each_in_group::<S>(inline!(|vector| {
            let mut pixels = match self.solid {
                Some(pixel) => Words::splat(simd, pixel),
                None => Words::load(simd, vector.src),
            };
            if src.layout != dst.layout {
                pixels = pixels.reorder(self.params.src_to_dst());
            }
            (pixels | dst.alpha_byte()).store(vector.dst);
        }));
    }

    /// Writes only where the format asks for it: opaque alpha, and no colour at straight alpha 0.
    #[inline(always)]
    fn keep_destination<S: Simd>(self, simd: S, group: Rows<'_>) {
        let dst = &self.params.dst;
        if dst.alpha == Alpha::Premultiplied {
            return;
        }
        group.each_in_group::<S>(inline!(|vector| {
            let stored = Words::load(simd, vector.dst);
            let tidy = blank_transparent(dst, stored | dst.fill);
            if !(tidy ^ stored).equals(0).all() {
                tidy.store(vector.dst);
            }
        }));
    }
}
