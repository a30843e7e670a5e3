//! A source, placed on a destination.

use crate::{Color, Image, Mask, error::Size, source::effects::Effects};

/// What to draw and where: an image or a colour, with its offset, opacity and masks.
///
/// Building a layer never fails. The call that draws it checks it, before anything is written.
/// Setting a property again replaces it.
#[derive(Clone, Copy, Debug)]
#[must_use = "a layer does nothing until it is drawn"]
pub struct Layer<'a> {
    pub(crate) content: Content<'a>,
    pub(crate) x: i64,
    pub(crate) y: i64,
    pub(crate) effects: Effects<'a>,
    pub(crate) is_unbounded: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Content<'a> {
    Image(Image<'a>),
    Solid(Color, Option<Size>),
}

impl<'a> Layer<'a> {
    /// An image, at (0, 0).
    #[inline]
    pub fn image(image: Image<'a>) -> Self {
        Self::new(Content::Image(image))
    }

    /// A colour. It has the size of its mask or coverage, and without one it fills everything.
    #[inline]
    pub fn solid(color: impl Into<Color>) -> Self {
        Self::new(Content::Solid(color.into(), None))
    }

    /// A rectangle of one colour, at (0, 0).
    #[inline]
    pub fn rectangle(color: impl Into<Color>, width: u32, height: u32) -> Self {
        Self::new(Content::Solid(color.into(), Some((width, height))))
    }

    #[inline]
    fn new(content: Content<'a>) -> Self {
        Self { content, x: 0, y: 0, effects: Effects::NONE, is_unbounded: false }
    }

    /// Puts the top left corner at (`x`, `y`). Whatever falls outside the destination is clipped.
    #[inline]
    pub fn at(self, x: i32, y: i32) -> Self {
        Self { x: x.into(), y: y.into(), ..self }
    }

    /// Scales the source by `opacity`, from 0 to 1, before the operator.
    #[inline]
    pub fn opacity(mut self, opacity: f32) -> Self {
        self.effects.opacity = opacity;
        self
    }

    /// Scales the source by `mask` before the operator, as XRender and pixman do. The mask must
    /// have the layer's size, and moves with it.
    ///
    /// A per-channel mask gives each channel a source and a source alpha of its own.
    #[inline]
    pub fn mask(mut self, mask: Mask<'a>) -> Self {
        self.effects.mask = Some(mask);
        self
    }

    /// Interpolates between the destination and the operator's result, as Skia's anti-aliasing
    /// and clips do. The coverage must have the layer's size, and moves with it.
    ///
    /// Where it is 0, the destination keeps its bytes under any operator, whereas a
    /// [`mask`](Self::mask) of 0 under [`Op::Src`](crate::Op::Src) clears them. For
    /// [`Op::SrcOver`](crate::Op::SrcOver) the two draw alike, and a mask is faster.
    #[inline]
    pub fn coverage(mut self, coverage: Mask<'a>) -> Self {
        self.effects.coverage = Some(coverage);
        self
    }

    /// Makes the image transparent wherever its stored colour is `key`, whatever its alpha.
    ///
    /// The key is in the image's transfer and is rounded to its depth. Its alpha is ignored.
    #[inline]
    pub fn color_key(mut self, key: impl Into<Color>) -> Self {
        self.effects.key = Some(key.into());
        self
    }

    /// Turns alpha, after opacity and mask, into a pattern of opaque and transparent pixels.
    ///
    /// The pattern is a 16×16 ordered dither whose share of opaque pixels is within 1/512 of the
    /// alpha. It is anchored to the destination, and runs on through its sub-images and bands.
    #[inline]
    pub fn screen_door(mut self) -> Self {
        self.effects.screen_door = true;
        self
    }

    /// Applies the operator outside the layer's rectangle too, with a transparent source, as an
    /// HTML canvas does. Otherwise the pixels there stay as they are.
    #[inline]
    pub fn unbounded(self) -> Self {
        Self { is_unbounded: true, ..self }
    }

    /// Offsets stop far beyond any image, so that no number of moves overflows.
    #[cfg(feature = "alloc")]
    pub(crate) fn moved(self, dx: i64, dy: i64) -> Self {
        let add = |offset: i64, delta| offset.saturating_add(delta).clamp(-(1 << 60), 1 << 60);
        Self { x: add(self.x, dx), y: add(self.y, dy), ..self }
    }
}

impl<'a> From<Image<'a>> for Layer<'a> {
    fn from(image: Image<'a>) -> Self {
        Self::image(image)
    }
}

impl From<Color> for Layer<'_> {
    fn from(color: Color) -> Self {
        Self::solid(color)
    }
}
