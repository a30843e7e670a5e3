//! The fused kernels, which stay in registers from load to store, and their arguments.

use super::Codec;
use crate::{Op, simd::Entry};

/// Blends a row: destination, source, mask. The source is one pixel if it is solid, and the
/// mask is empty if there is none.
pub(crate) type Kernel = Entry<Params>;

/// A fused kernel. Unless it says otherwise, it gives the bits of the block pipeline.
#[derive(Clone, Copy)]
pub(crate) enum Fused {
    /// A conversion between 8-bit pixels of three or four bytes, with no curve. Unpremultiplying
    /// rounds exact halves up.
    Repack { dst_size: usize, src_size: usize, change: AlphaChange },
    /// A conversion between four-byte pixels, with sRGB on one side or both.
    Recode,
    /// An operator on premultiplied linear bytes. A weight or coverage costs one more rounding.
    /// `is_plain` promises [`Params::are_alike`], and no weight.
    Bytes { op: Op, is_plain: bool },
    /// The same for over, from straight sources too, and with shortcuts.
    OverBytes { source: OverSource, weight: Weight },
    /// Over onto sRGB or straight four-byte pixels, which rounds in 16-bit fixed point.
    OverMixed { source: OverSource, is_srgb: bool, is_straight: bool },
    /// Destination-over within one format by that same kernel, so that the two mirror exactly.
    UnderMixed,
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

/// The source of a kernel for over. An opaque image counts as straight.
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
    pub(crate) op: Op,
    pub(crate) dst: Codec,
    pub(crate) src: Codec,
    /// The source byte that belongs at each byte of an 8-bit destination.
    pub(crate) src_to_dst: [u8; 4],
    /// Both are images of one 8-bit layout with alpha last, and neither is opaque.
    pub(crate) are_alike: bool,
    pub(crate) is_solid: bool,
    pub(crate) opacity: f32,
    pub(crate) weight: Weight,
    pub(crate) mask_is_coverage: bool,
}

impl Params {
    /// For a source with no weights.
    #[inline]
    pub(crate) fn new(op: Op, dst: Codec, src: Codec, is_solid: bool) -> Self {
        let src_order = u32::from_le_bytes(src.to_rgba);
        Self {
            op,
            dst,
            src,
            src_to_dst: dst.from_rgba.map(|channel| (src_order >> (8 * channel)) as u8),
            are_alike: !is_solid
                && dst.layout == src.layout
                && dst.has_alpha_last()
                && dst.fill | src.fill == 0,
            is_solid,
            opacity: 1.0,
            weight: Weight::None,
            mask_is_coverage: false,
        }
    }

    /// The same parameters, with what [`are_alike`](Self::are_alike) promises as constants for a
    /// kernel to compile in.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn alike(mut self) -> Self {
        const IN_PLACE: [u8; 4] = [0, 1, 2, 3];
        // Which colour is where matters only between the two.
        self.src_to_dst = IN_PLACE;
        for codec in [&mut self.dst, &mut self.src] {
            (codec.to_rgba, codec.from_rgba, codec.fill) = (IN_PLACE, IN_PLACE, 0);
        }
        self
    }

    /// Turns a byte of the mask into the source's weight, opacity included.
    #[cfg_attr(optimized, inline(always))]
    pub(crate) fn weight_per_code(&self) -> f32 {
        self.opacity * (1.0 / 255.0)
    }
}
