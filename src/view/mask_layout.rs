//! How masks store their weights.

use crate::{Error, error::Cause};

/// How a [`Mask`](crate::Mask) stores its weights. They are linear, from 0 (nothing) to all ones
/// (everything). Rows start on a byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MaskLayout {
    /// A bit for each pixel, the leftmost in a byte's highest bit.
    A1,
    /// A byte for each pixel.
    A8,
    /// A byte each for red, green and blue, as in LCD text. Alpha takes the greatest of them.
    Rgb8,
    /// A byte each for red, green, blue and alpha.
    Rgba8,
    /// A byte each for blue, green, red and alpha: pixman's component alpha.
    Bgra8,
    /// [`Rgb8`](Self::Rgb8) with a fourth byte that is ignored, as swash makes.
    Rgbx8,
    /// Four bits for each pixel, the left one in a byte's high half, as in LVGL's fonts.
    A4,
    /// A bit for each pixel, the leftmost in a byte's lowest bit, as in Cairo.
    A1Lsb,
    /// The alpha of an image. Only [`Mask::alpha`](crate::Mask::alpha) makes this.
    Alpha,
    /// The luminance of an image. Only [`Mask::luminance`](crate::Mask::luminance) makes this.
    Luminance,
}

impl MaskLayout {
    /// 0 for the weights of an image, whose format says.
    #[inline]
    pub(crate) const fn bits_per_pixel(self) -> u8 {
        match self {
            Self::Alpha | Self::Luminance => 0,
            Self::A1 | Self::A1Lsb => 1,
            Self::A4 => 4,
            Self::A8 => 8,
            Self::Rgb8 => 24,
            Self::Rgba8 | Self::Bgra8 | Self::Rgbx8 => 32,
        }
    }

    #[inline]
    pub(super) fn stored_bits(self) -> Result<u8, Error> {
        if self.is_of_image() {
            Err(Cause::MaskNeedsImage { layout: self }.into())
        } else {
            Ok(self.bits_per_pixel())
        }
    }

    #[inline]
    pub(crate) const fn is_of_image(self) -> bool {
        self.bits_per_pixel() == 0
    }

    #[inline]
    pub(crate) const fn is_per_channel(self) -> bool {
        self.bits_per_pixel() > 8
    }

    /// For a per-channel mask: the bytes that hold the weights of red, green, blue and alpha.
    #[inline]
    pub(crate) const fn order(self) -> [u8; 4] {
        if matches!(self, Self::Bgra8) { [2, 1, 0, 3] } else { [0, 1, 2, 3] }
    }

    /// Whether alpha takes the greatest of the colours' weights.
    #[inline]
    pub(crate) const fn takes_greatest(self) -> bool {
        matches!(self, Self::Rgb8 | Self::Rgbx8)
    }
}
