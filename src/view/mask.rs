//! A view of weights for a source.

use super::Rows;
use crate::{Error, error::Size};
use core::fmt;

/// How a [`Mask`] stores its weights. They are linear, from 0 (nothing) to all ones (everything).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MaskLayout {
    /// A bit for each pixel, the leftmost in a byte's highest bit. Rows start on a byte.
    A1,
    /// A byte for each pixel.
    A8,
    /// A byte each for red, green and blue, as in LCD text. Alpha takes the greatest of them.
    Rgb8,
    /// A byte each for red, green, blue and alpha.
    Rgba8,
}

impl MaskLayout {
    #[inline]
    pub(crate) const fn bits_per_pixel(self) -> u8 {
        match self {
            Self::A1 => 1,
            Self::A8 => 8,
            Self::Rgb8 => 24,
            Self::Rgba8 => 32,
        }
    }

    #[inline]
    pub(crate) const fn is_per_channel(self) -> bool {
        self.bits_per_pixel() > 8
    }

    /// For a per-channel mask: the bytes that hold the weights of red, green, blue and alpha.
    #[inline]
    pub(crate) const fn order(self) -> [u8; 4] {
        [0, 1, 2, 3]
    }

    /// Whether alpha takes the greatest of the colours' weights.
    #[inline]
    pub(crate) const fn takes_greatest(self) -> bool {
        matches!(self, Self::Rgb8)
    }
}

/// Borrowed weights, one set for each pixel of a source, for [`Layer::mask`](crate::Layer::mask)
/// and [`Layer::coverage`](crate::Layer::coverage).
///
/// Every constructor refuses a buffer that is too short, and a size that overflows `usize`.
#[derive(Clone, Copy)]
pub struct Mask<'a> {
    pub(crate) rows: Rows<'a>,
    pub(crate) layout: MaskLayout,
}

impl<'a> Mask<'a> {
    /// Packed rows of [`MaskLayout::A8`].
    #[inline]
    pub fn a8(weights: &'a [u8], width: u32, height: u32) -> Result<Self, Error> {
        Self::check(weights, (width, height), None, MaskLayout::A8)
    }

    /// Rows of [`MaskLayout::A1`], each padded to a whole byte.
    #[inline]
    pub fn a1(bits: &'a [u8], width: u32, height: u32) -> Result<Self, Error> {
        Self::check(bits, (width, height), None, MaskLayout::A1)
    }

    /// Packed rows of [`MaskLayout::Rgb8`].
    #[inline]
    pub fn rgb8(weights: &'a [u8], width: u32, height: u32) -> Result<Self, Error> {
        Self::check(weights, (width, height), None, MaskLayout::Rgb8)
    }

    /// Packed rows of [`MaskLayout::Rgba8`].
    #[inline]
    pub fn rgba8(weights: &'a [u8], width: u32, height: u32) -> Result<Self, Error> {
        Self::check(weights, (width, height), None, MaskLayout::Rgba8)
    }

    /// Rows that start `stride` bytes apart, which must be at least a row. The last row needs no
    /// padding.
    #[inline]
    pub fn with_stride(
        weights: &'a [u8],
        width: u32,
        height: u32,
        stride: usize,
        layout: MaskLayout,
    ) -> Result<Self, Error> {
        Self::check(weights, (width, height), Some(stride), layout)
    }

    #[inline]
    fn check(
        bytes: &'a [u8],
        size: Size,
        stride: Option<usize>,
        layout: MaskLayout,
    ) -> Result<Self, Error> {
        Ok(Self { rows: Rows::new(bytes, size, layout.bits_per_pixel(), stride)?, layout })
    }

    /// A rectangle of this mask, such as one glyph of an atlas.
    ///
    /// # Errors
    ///
    /// Refuses a rectangle that reaches outside the mask.
    #[inline]
    pub fn sub_mask(self, x: u32, y: u32, width: u32, height: u32) -> Result<Self, Error> {
        Ok(Self { rows: self.rows.try_part(x, y, (width, height))?, ..self })
    }

    /// The width in pixels.
    #[must_use]
    #[inline]
    pub fn width(&self) -> u32 {
        self.size().0
    }

    /// The height in pixels.
    #[must_use]
    #[inline]
    pub fn height(&self) -> u32 {
        self.size().1
    }

    /// How the weights are stored.
    #[must_use]
    #[inline]
    pub fn layout(&self) -> MaskLayout {
        self.layout
    }

    #[inline]
    pub(crate) fn size(&self) -> Size {
        self.rows.size()
    }
}

impl fmt::Debug for Mask<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mask")
            .field("width", &self.width())
            .field("height", &self.height())
            .field("stride", &self.rows.step().cast_unsigned())
            .field("layout", &self.layout)
            .finish_non_exhaustive()
    }
}
