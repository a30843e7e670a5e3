//! What a back end provides: the stages of the block pipeline, and fused kernels.
//!
//! [`crate::scalar`] implements it a pixel at a time, and [`crate::kernel`] once for all SIMD
//! back ends. Everything above this trait is compiled only once.

mod codec;
mod fused;

pub(crate) use codec::{Codec, LUMINANCE};
pub(crate) use fused::{AlphaChange, Fused, Kernel, OverSource, Params, Weight};

use crate::{Op, simd::MAX_LANES};

/// The pixels in a [`Group`]: a whole number of vectors on every back end.
pub(crate) const GROUP: usize = MAX_LANES;

/// Premultiplied pixels in linear light, with alpha in 0..=1. Each back end arranges the floats
/// of a group in its own way, and all zeros are transparent in every one.
pub(crate) type Group = [wide::f32x16; 4];

/// A run of pixels that fits in the first-level cache.
pub(crate) type Block = [Group];

pub(crate) const TRANSPARENT: Group = [wide::f32x16::ZERO; 4];

/// Stored pixels that cover a whole block.
#[cfg(feature = "alloc")]
#[derive(Clone, Copy, Default)]
pub(crate) struct Sheet<'a> {
    pub(crate) pixels: &'a [u8],
    pub(crate) opacity: f32,
}

/// Some bits of each pixel in a row.
#[derive(Clone, Copy)]
pub(crate) struct Bits {
    /// The size of a pixel in bytes.
    pub(crate) size: usize,
    pub(crate) mask: u128,
}

impl Bits {
    pub(crate) fn all(size: usize) -> Self {
        Self { size, mask: u128::MAX >> (128 - 8 * size) }
    }
}

/// One back end's kernels. Stages take whole groups, and stop at the end of their shortest slice.
/// A *flag* is a byte of 0 or 255 for each pixel.
pub(crate) trait Engine: Sync {
    /// The fused kernel. A back end may lack one that gives the pipeline's bits.
    fn kernel(&self, fused: Fused) -> Option<Kernel>;

    /// Decodes stored pixels.
    fn load(&self, codec: &Codec, bytes: &[u8], block: &mut Block);

    /// Loads each sheet in turn and draws it by [`Op::SrcOver`], for a codec that
    /// [stacks](Codec::stacks).
    #[cfg(feature = "alloc")]
    fn stack(&self, codec: &Codec, sheets: &[Sheet<'_>], block: &mut Block);

    /// Encodes pixels, and leaves `block` unspecified.
    fn store(&self, codec: &Codec, block: &mut Block, bytes: &mut [u8]);

    /// Turns a mask of 1, 3 or 4 bytes a pixel into a weight for each channel.
    fn load_weights(&self, size: usize, mask: &[u8], weights: &mut Block);

    /// Multiplies red, green, blue and alpha each by a factor.
    fn scale(&self, factors: [f32; 4], block: &mut Block);

    /// Multiplies each channel by its weight.
    fn weigh(&self, weights: &Block, block: &mut Block);

    /// Applies an operator.
    fn combine(&self, op: Op, src: &Block, dst: &mut Block);

    /// Moves `to` back towards `from`, the further the lower its weight.
    fn interpolate(&self, from: &Block, weights: &Block, to: &mut Block);

    /// Clamps colour to 0..=1.
    fn saturate(&self, block: &mut Block);

    /// Makes each pixel opaque if its alpha is above its threshold, and transparent otherwise.
    fn screen_door(&self, thresholds: &[f32; GROUP], block: &mut Block);

    /// Makes the pixels outside `keep` transparent.
    #[cfg(feature = "alloc")]
    fn crop(&self, keep: core::ops::Range<usize>, group: &mut Group);

    /// Turns −0 into +0.
    #[cfg(feature = "alloc")]
    fn unsign_zeros(&self, block: &mut Block);

    /// Whether every alpha is 1.
    #[cfg(feature = "alloc")]
    fn is_opaque(&self, block: &Block) -> bool;

    /// Flags the pixels that are equal in `a` and `b`, and whose alpha is not 0.
    fn flag_same(&self, a: &Block, b: &Block, flags: &mut [u8]);

    /// Flags the stored pixels whose `bits` are those of `value`.
    fn flag_stored(&self, bits: Bits, value: u128, bytes: &[u8], flags: &mut [u8]);

    /// Copies the `bits` of the flagged pixels.
    fn copy_flagged(&self, bits: Bits, flags: &[u8], from: &[u8], to: &mut [u8]);
}
