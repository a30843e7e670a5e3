//! Pixels as the stages of the floats space pass them on.

use crate::{Format, simd::MAX_LANES};

/// The pixels in a [`Group`]: a whole number of vectors on every back end.
pub(crate) const GROUP: usize = MAX_LANES;

/// The most pixels in a block.
pub(crate) const MAX_BLOCK: usize = 512;

/// Pixels in linear light, with alpha in 0..=1. Each back end arranges the floats of a group in its
/// own way, and all zeros are transparent in every one.
type Group = [wide::f32x16; 4];

/// A run of pixels that fits in the first-level cache. Stages take whole groups, and stop at the
/// end of their shortest slice.
pub(crate) type Block = [Group];

pub(crate) const TRANSPARENT: Group = [wide::f32x16::ZERO; 4];

/// Stored pixels that cover a whole block, and their opacity.
#[cfg(feature = "alloc")]
pub(crate) type StackedImage<'a> = (&'a [u8], f32);

/// Some bits of each pixel in a row.
#[derive(Clone, Copy)]
pub(crate) struct Bits {
    /// The size of a pixel in bytes.
    pub(crate) size: usize,
    pub(crate) mask: u128,
}

impl Bits {
    /// Those that must be a colour `key`'s. The sign of a float does not count where that is 0.
    pub(crate) fn of_key(format: Format, key: u128) -> Self {
        let (layout, mut mask) = (format.layout(), format.layout().color_bits());
        for field in layout.fields().into_iter().take(if layout.is_float() { 3 } else { 0 }) {
            let sign = 1 << (field.shift + field.bits - 1);
            if key & field.mask() & !sign == 0 {
                mask &= !sign;
            }
        }
        Self { size: format.bytes_per_pixel(), mask }
    }

    pub(crate) fn all(size: usize) -> Self {
        Self { size, mask: u128::MAX >> (128 - 8 * size) }
    }
}
