//! A view of weights for a source.

use super::{Image, MaskLayout, Rows, Shared};
use crate::{Error, Format, Layout, error::Size};
use core::fmt;

/// Borrowed weights, one set for each pixel of a source, for [`Layer::mask`](crate::Layer::mask)
/// and [`Layer::coverage`](crate::Layer::coverage).
///
/// Those made from bytes refuse a buffer that is too short, a size that overflows `usize`, and the
/// two layouts that need an image.
#[derive(Clone, Copy)]
pub struct Mask<'a> {
    pub(crate) rows: Shared<'a>,
    pub(crate) layout: MaskLayout,
    /// That of the image, if the weights come from one.
    pub(crate) format: Format,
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
        Ok(Self::of(Rows::new(bytes, size, layout.stored_bits()?, stride)?, layout))
    }

    #[inline]
    pub(crate) fn of(rows: Rows<'a>, layout: MaskLayout) -> Self {
        Self { rows: Shared::new(rows), layout, format: Format::UNSET }
    }

    /// The alpha of `image`, which is not copied.
    ///
    /// # Errors
    ///
    /// None at present: every format has an alpha, if only 1.
    #[inline]
    pub fn alpha(Image { rows, format }: Image<'a>) -> Result<Self, Error> {
        let is_bytes = format.layout() == Layout::A8 && !format.is_opaque();
        Ok(Self { rows, layout: if is_bytes { MaskLayout::A8 } else { MaskLayout::Alpha }, format })
    }

    /// The Rec. 709 luminance of the decoded, premultiplied colour of `image`, clamped to 0..=1.
    /// The image is not copied.
    ///
    /// SVG's masks weigh by stored values, so for those give the image a `Linear` format. Under
    /// `Srgb`, grey 128 weighs 55.
    ///
    /// ```
    /// # use overblend::*;
    /// let format = Format::new(Layout::Rgba8, Alpha::Straight, Transfer::Linear);
    /// let mask = Mask::luminance(Image::new(&[0u8, 255, 0, 128], 1, 1, format)?)?;
    /// let mut pixel = [0u8; 4];
    /// let white = Layer::solid(Color::WHITE).mask(mask);
    /// ImageMut::new(&mut pixel, 1, 1, format)?.composite(Op::SrcOver, white)?;
    /// assert_eq!(pixel, [255, 255, 255, 92]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// None at present: every format has a colour, if only black.
    #[inline]
    pub fn luminance(Image { rows, format }: Image<'a>) -> Result<Self, Error> {
        Ok(Self { rows, layout: MaskLayout::Luminance, format })
    }

    /// The same weights with the last row first. See [`Image::flipped`].
    #[must_use]
    #[inline]
    pub fn flipped(self) -> Self {
        Self { rows: self.rows.flipped(), ..self }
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
            .field("stride", &self.rows.stride())
            .field("layout", &self.layout)
            .finish_non_exhaustive()
    }
}
