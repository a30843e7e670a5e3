//! What a back end provides.
//!
//! [`crate::scalar`] implements it a pixel at a time, and [`crate::kernel`] once for all SIMD
//! back ends. Everything above these traits is compiled only once.

use super::{Codec, Job, Kernel, Regions, Sum};
use crate::{Format, MaskLayout, Op, simd::MAX_LANES, view::Rows};

/// One back end's loops over rectangles.
pub(crate) trait Engine: FloatStages {
    /// Repeats a pixel of up to 4, or of 8 or 16 bytes.
    fn fill(&self, pixel: u128, dst: &Rows<'_>);

    fn copy(&self, dst: &Rows<'_>, src: &Rows<'_>);

    /// Changes order and depth between four bytes and any layout of up to 8 bits a channel. Alpha
    /// is 1 if either format is opaque, and a straight 8-bit result has no colour under alpha 0.
    fn repack(&self, to: Format, from: Format, dst: &Rows<'_>, src: &Rows<'_>);

    /// From premultiplied to straight pixels of four bytes. Exact halves round up.
    fn unpremultiply(&self) -> Kernel;

    /// Replaces each colour byte of pixels of three or four bytes by its entry in `table`.
    fn translate(&self, table: &[u8; 256], format: Format, rows: &Rows<'_>);

    /// Computes `sum` and returns true. It may leave floats to the stages, whose bits it gives.
    fn sum(&self, sum: &Sum<'_>) -> bool;

    /// Loops that give the bits of [`bytes`](Self::bytes) for less setting up, if there are any.
    fn short_rows(&self) -> Option<ShortRows>;

    /// For a job of the shorts space.
    fn shorts(&self) -> Kernel;

    /// For a job of the bytes space in its working form.
    fn bytes(&self, job: &Job) -> Kernel;

    /// For such a job whose destination is packed, has three bytes or has alpha first, if the back
    /// end has a loop for it. On the first two, staging is faster but has more to set up.
    fn bytes_unstaged(&self, job: &Job) -> Option<Kernel>;

    /// For a job of the light space in its working form.
    fn light(&self, job: &Job) -> Kernel;

    /// A loop that stays in registers and gives the bits of [`FloatStages`], if the job has one.
    fn floats(&self, job: &Job) -> Option<Kernel>;
}

/// A colour to draw over four-byte pixels, as products of codes in their order.
#[derive(Clone, Copy)]
pub(crate) struct Ink {
    pub(crate) color: [u16; 4],
    pub(crate) alpha: [u16; 4],
    /// See [`Format::fill`].
    pub(crate) fill: u32,
}

/// Over, on one row of four-byte pixels with alpha last.
#[derive(Clone, Copy)]
pub(crate) struct ShortRows {
    /// With one coverage, which is not 0.
    pub(crate) run: fn(&Ink, &mut [u8], u8),
    /// With a byte of coverage for each pixel.
    pub(crate) covered: fn(&Ink, &mut [u8], &[u8]),
    /// Of premultiplied pixels in the same order, given the destination's [`Format::fill`].
    pub(crate) image: fn(&mut [u8], &[u8], u32),
}

impl ShortRows {
    /// Beyond this many pixels, a kernel repays the time to set it up.
    pub(crate) const MAX_LEN: usize = 64;
}

/// The pixels in a [`Group`]: a whole number of vectors on every back end.
pub(crate) const GROUP: usize = MAX_LANES;

/// Premultiplied pixels in linear light, with alpha in 0..=1. Each back end arranges the floats
/// of a group in its own way, and all zeros are transparent in every one.
type Group = [wide::f32x16; 4];

/// A run of pixels that fits in the first-level cache.
pub(crate) type Block = [Group];

pub(crate) const TRANSPARENT: Group = [wide::f32x16::ZERO; 4];

/// Stored pixels that cover a whole block.
#[cfg(feature = "alloc")]
#[derive(Clone, Copy, Default)]
pub(crate) struct Sheet<'a> {
    pub(crate) pixels: &'a [u8],
    /// Unless it is 1.
    pub(crate) opacity: Option<f32>,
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

/// The stages of the floats space. They take whole groups, and stop at the end of their shortest
/// slice. A *flag* is a byte of 0 or 255 for each pixel.
pub(crate) trait FloatStages: Sync {
    /// Decodes stored pixels.
    fn load(&self, codec: &Codec, bytes: &[u8], block: &mut Block);

    /// Loads each sheet in turn and draws it by [`Op::SrcOver`], for a codec that
    /// [stacks](Codec::stacks). A block that `is_blank` counts as transparent, and is not read.
    #[cfg(feature = "alloc")]
    fn stack(&self, codec: &Codec, sheets: &[Sheet<'_>], block: &mut Block, is_blank: bool);

    /// Encodes pixels, and leaves `block` unspecified.
    fn store(&self, codec: &Codec, block: &mut Block, bytes: &mut [u8]);

    /// Turns a mask of whole bytes into a weight for each channel.
    fn load_weights(&self, layout: MaskLayout, mask: &[u8], weights: &mut Block);

    /// Multiplies red, green, blue and alpha each by a factor.
    fn scale(&self, factors: [f32; 4], block: &mut Block);

    /// Multiplies each channel by its weight.
    fn weigh(&self, weights: &Block, block: &mut Block);

    /// Turns pixels into weights: their luminance, or else their alpha.
    fn to_weights(&self, by_luminance: bool, block: &mut Block);

    /// Applies an operator that has no [`Regions`] of its own.
    fn combine(&self, op: Op, src: &Block, dst: &mut Block);

    /// Replaces the colour of `dst` by a blend mode's `αs·αd·B` alone.
    fn blend_alone(&self, mode: Op, src: &Block, dst: &mut Block);

    /// Applies the general operator. `blended` is from [`blend_alone`](Self::blend_alone), and
    /// `weights` scale the source, channel by channel.
    fn regions(
        &self,
        regions: &Regions,
        src: &Block,
        blended: &Block,
        weights: Option<&Block>,
        dst: &mut Block,
    );

    /// SVG's `k1·a·b + k2·a + k3·b + k4`, clamped, into `b`.
    #[cfg(feature = "alloc")]
    fn arithmetic(&self, k: [f32; 4], a: &Block, b: &mut Block);

    /// Adds `(rank + ½) ÷ 256 − ½` of its step to each channel, and clamps.
    fn dither(&self, steps: [f32; 4], ranks: &[u8], block: &mut Block);

    /// Moves `to` back towards `from`, the further the lower its weight.
    fn interpolate(&self, from: &Block, weights: &Block, to: &mut Block);

    /// Clamps colour to 0..=1.
    fn saturate(&self, block: &mut Block);

    /// Makes each pixel opaque if its alpha is above `(rank + ½) ÷ 256`, and transparent otherwise.
    fn screen_door(&self, ranks: &[u8], block: &mut Block);

    /// Sets all channels of the flagged pixels to `value`.
    fn set_flagged(&self, flags: &[u8], value: f32, block: &mut Block);

    /// Flags the pixels all of whose channels are `value`.
    fn flag_value(&self, value: f32, block: &Block, flags: &mut [u8]);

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
