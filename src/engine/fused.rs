//! The fused kernels, which stay in registers from load to store, and their arguments.

use super::Codec;
use crate::{Op, simd::Entry};

/// Blends a row: destination, source, mask. The source is one pixel if it is solid, and the
/// mask is empty if there is none.
pub(crate) type Kernel = Entry<Params>;

/// A fused kernel.
#[derive(Clone, Copy)]
pub(crate) enum Fused {
    /// A conversion between 8-bit pixels of three or four bytes, with no curve.
    Repack { dst_size: usize, src_size: usize, change: AlphaChange },
    /// A conversion between four-byte pixels, with sRGB on one side or both.
    Recode { from_srgb: bool, to_srgb: bool },
    /// An operator on premultiplied bytes. `is_plain` promises two images with alpha last, in
    /// one order, and no weight.
    Bytes { op: Op, is_plain: bool },
    /// Over on bytes with alpha last, onto a destination that is premultiplied or opaque.
    OverBytes { source: OverSource, weight: Weight },
    /// Over on any four-byte pixels of one transfer, computed in floats.
    OverPlanar { is_srgb: bool, is_solid: bool },
    /// Over on premultiplied, linear `f32` pixels.
    OverFloats,
}

/// What a conversion does about alpha.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum AlphaChange {
    None,
    Premultiply,
    Unpremultiply,
}

/// The source of [`Fused::OverBytes`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OverSource {
    Premultiplied,
    Straight,
    Solid,
}

/// What scales the source.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Weight {
    None,
    Opacity,
    Mask,
    OpacityAndMask,
}

impl Weight {
    pub(crate) const fn new(has_opacity: bool, has_mask: bool) -> Self {
        match (has_opacity, has_mask) {
            (false, false) => Self::None,
            (true, false) => Self::Opacity,
            (false, true) => Self::Mask,
            (true, true) => Self::OpacityAndMask,
        }
    }

    pub(crate) const fn has_mask(self) -> bool {
        matches!(self, Self::Mask | Self::OpacityAndMask)
    }

    pub(crate) const fn has_opacity(self) -> bool {
        matches!(self, Self::Opacity | Self::OpacityAndMask)
    }
}

/// What a kernel needs to know besides the rows.
#[derive(Clone, Copy)]
pub(crate) struct Params {
    pub(crate) dst: Codec,
    pub(crate) src: Codec,
    pub(crate) opacity: f32,
    pub(crate) weight: Weight,
    pub(crate) is_solid: bool,
    /// The kernel's mask is coverage. Only [`Fused::OverPlanar`] heeds this.
    pub(crate) mask_is_coverage: bool,
}

impl Params {
    /// For an image with no weights.
    pub(crate) fn new(dst: Codec, src: Codec) -> Self {
        Self {
            dst,
            src,
            opacity: 1.0,
            weight: Weight::None,
            is_solid: false,
            mask_is_coverage: false,
        }
    }

    /// Turns a mask byte into the fraction of 65,536 by which 8-bit sources are scaled.
    pub(crate) fn fraction_per_code(&self) -> f32 {
        self.opacity * (65536.0 / 255.0)
    }

    /// The source byte that belongs at each byte of an 8-bit destination.
    #[inline(always)]
    pub(crate) fn src_to_dst(&self) -> [u8; 4] {
        let ([a, b, c, d], order) = (self.dst.from_rgba, self.src.to_rgba);
        let byte = |channel: u8| order[usize::from(channel % 4)];
        [byte(a), byte(b), byte(c), byte(d)]
    }
}
