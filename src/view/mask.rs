//! A view of weights for a source.

use super::grid::Grid;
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
    /// The bytes of a pixel, once single bits are widened to bytes.
    pub(crate) const fn size(self) -> usize {
        match self {
            Self::A1 | Self::A8 => 1,
            Self::Rgb8 => 3,
            Self::Rgba8 => 4,
        }
    }

    pub(crate) const fn is_per_channel(self) -> bool {
        self.size() > 1
    }

    const fn bits_per_pixel(self) -> u8 {
        if matches!(self, Self::A1) { 1 } else { 8 * self.size() as u8 }
    }
}

/// Borrowed weights, one set for each pixel of a source, for [`Layer::mask`](crate::Layer::mask)
/// and [`Layer::coverage`](crate::Layer::coverage).
///
/// Every constructor refuses a buffer that is too short, and a size that overflows `usize`.
#[derive(Clone, Copy)]
pub struct Mask<'a> {
    bytes: &'a [u8],
    grid: Grid,
    layout: MaskLayout,
}

impl<'a> Mask<'a> {
    /// Packed rows of [`MaskLayout::A8`].
    pub fn a8(weights: &'a [u8], width: u32, height: u32) -> Result<Self, Error> {
        Self::check(weights, (width, height), None, MaskLayout::A8)
    }

    /// Rows of [`MaskLayout::A1`], each padded to a whole byte.
    pub fn a1(bits: &'a [u8], width: u32, height: u32) -> Result<Self, Error> {
        Self::check(bits, (width, height), None, MaskLayout::A1)
    }

    /// Packed rows of [`MaskLayout::Rgb8`].
    pub fn rgb8(weights: &'a [u8], width: u32, height: u32) -> Result<Self, Error> {
        Self::check(weights, (width, height), None, MaskLayout::Rgb8)
    }

    /// Packed rows of [`MaskLayout::Rgba8`].
    pub fn rgba8(weights: &'a [u8], width: u32, height: u32) -> Result<Self, Error> {
        Self::check(weights, (width, height), None, MaskLayout::Rgba8)
    }

    /// Rows that start `stride` bytes apart, which must be at least a row. The last row needs no
    /// padding.
    pub fn with_stride(
        weights: &'a [u8],
        width: u32,
        height: u32,
        stride: usize,
        layout: MaskLayout,
    ) -> Result<Self, Error> {
        Self::check(weights, (width, height), Some(stride), layout)
    }

    fn check(
        bytes: &'a [u8],
        size: Size,
        stride: Option<usize>,
        layout: MaskLayout,
    ) -> Result<Self, Error> {
        Ok(Self {
            bytes,
            grid: Grid::new(size, layout.bits_per_pixel(), stride, bytes.len())?,
            layout,
        })
    }

    /// A rectangle of this mask, such as one glyph of an atlas.
    ///
    /// # Errors
    ///
    /// Refuses a rectangle that reaches outside the mask.
    #[inline]
    pub fn sub_mask(self, x: u32, y: u32, width: u32, height: u32) -> Result<Self, Error> {
        let (grid, range) = self.grid.part(x, y, (width, height))?;
        Ok(Self { bytes: &self.bytes[range], grid, ..self })
    }

    /// The width in pixels.
    #[must_use]
    pub fn width(&self) -> u32 {
        self.grid.width
    }

    /// The height in pixels.
    #[must_use]
    pub fn height(&self) -> u32 {
        self.grid.height
    }

    /// How the weights are stored.
    #[must_use]
    pub fn layout(&self) -> MaskLayout {
        self.layout
    }

    pub(crate) fn size(&self) -> Size {
        self.grid.size()
    }

    pub(crate) fn stride(&self) -> usize {
        self.grid.stride
    }

    pub(crate) fn is_packed(&self) -> bool {
        self.grid.is_packed()
    }

    /// The weights from a pixel inside the mask on.
    #[inline]
    pub(crate) fn row_from(&self, x: u32, y: u32) -> MaskRow<'a> {
        let bytes = &self.bytes[self.grid.row(x, y).start..];
        MaskRow { bytes, first_bit: self.grid.first_bit(x), layout: self.layout }
    }
}

impl fmt::Debug for Mask<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mask")
            .field("width", &self.width())
            .field("height", &self.height())
            .field("stride", &self.stride())
            .field("layout", &self.layout)
            .finish_non_exhaustive()
    }
}

/// The weights from some pixel of a mask on.
#[derive(Clone, Copy)]
pub(crate) struct MaskRow<'a> {
    pub(crate) bytes: &'a [u8],
    first_bit: u8,
    pub(crate) layout: MaskLayout,
}

impl<'a> MaskRow<'a> {
    pub(crate) fn a8(bytes: &'a [u8]) -> Self {
        Self { bytes, first_bit: 0, layout: MaskLayout::A8 }
    }

    /// The weights from `pixels` further on.
    pub(crate) fn skip(self, pixels: usize) -> Self {
        let bit =
            pixels as u64 * u64::from(self.layout.bits_per_pixel()) + u64::from(self.first_bit);
        Self { bytes: &self.bytes[(bit / 8) as usize..], first_bit: (bit % 8) as u8, ..self }
    }

    /// Fills `out` with weights of [`MaskLayout::size`] bytes a pixel.
    pub(crate) fn copy_to(self, out: &mut [u8]) {
        if self.layout != MaskLayout::A1 {
            return out.copy_from_slice(&self.bytes[..out.len()]);
        }
        let (whole, rest) = out.as_chunks_mut::<8>();
        for (i, eight) in whole.iter_mut().enumerate() {
            *eight = self.widen_byte(i);
        }
        if !rest.is_empty() {
            rest.copy_from_slice(&self.widen_byte(whole.len())[..rest.len()]);
        }
    }

    /// Pixels `8i..8i + 8` of a 1-bit mask, as bytes.
    fn widen_byte(self, i: usize) -> [u8; 8] {
        let pair = u16::from_be_bytes([self.bytes[i], self.bytes.get(i + 1).copied().unwrap_or(0)]);
        let bits = u64::from((pair << self.first_bit) >> 8);
        // Copies nine bits apart bring bit 7 − n to the top of byte n.
        let ones = bits.wrapping_mul(0x8040_2010_0804_0201) >> 7 & 0x0101_0101_0101_0101;
        (ones * 0xff).to_le_bytes()
    }
}
