//! A source for one row.

use crate::{Color, Error, Mask, error::Cause, source::effects::Effects, view::MaskRow};
use bytemuck::Pod;
use core::fmt;

/// One row of source for [`Blender::span`](crate::Blender::span), with any of the properties of a
/// [`Layer`](crate::Layer). Its masks must be one row high.
///
/// ```
/// # use overblend::*;
/// # let format = Format::new(Layout::Rgba8, Alpha::Premultiplied, Transfer::Linear);
/// let copy = Blender::new(Op::Src, format, format);
/// let mut row = [[0u8, 0, 255, 255]; 3];
/// let edge = Mask::a8(&[255, 51, 0], 3, 1)?;
/// copy.span(&mut row, Span::solid([255, 0, 0, 255]).coverage(edge))?;
/// assert_eq!(row, [[255, 0, 0, 255], [51, 0, 204, 255], [0, 0, 255, 255]]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy)]
#[must_use = "a span does nothing until it is blended"]
pub struct Span<'a> {
    pub(crate) content: Content<'a>,
    pub(crate) effects: Effects<'a>,
    pub(crate) position: (u32, u32),
}

#[derive(Clone, Copy)]
pub(crate) enum Content<'a> {
    Pixels(&'a [u8]),
    Solid(Color),
}

impl<'a> Span<'a> {
    /// Pixels in the blender's source format.
    #[inline]
    pub fn pixels<T: Pod>(pixels: &'a [T]) -> Self {
        Self::new(Content::Pixels(bytemuck::cast_slice(pixels)))
    }

    /// One colour for the whole row.
    #[inline]
    pub fn solid(color: impl Into<Color>) -> Self {
        Self::new(Content::Solid(color.into()))
    }

    #[inline]
    pub(crate) fn new(content: Content<'a>) -> Self {
        Self { content, effects: Effects::NONE, position: (0, 0) }
    }

    /// See [`Layer::opacity`](crate::Layer::opacity).
    #[inline]
    pub fn opacity(mut self, opacity: f32) -> Self {
        self.effects.opacity = opacity;
        self
    }

    /// See [`Layer::mask`](crate::Layer::mask).
    #[inline]
    pub fn mask(mut self, mask: Mask<'a>) -> Self {
        self.effects.mask = Some(mask);
        self
    }

    /// See [`Layer::coverage`](crate::Layer::coverage).
    #[inline]
    pub fn coverage(mut self, coverage: Mask<'a>) -> Self {
        self.effects.coverage = Some(coverage);
        self
    }

    /// See [`Layer::color_key`](crate::Layer::color_key).
    #[inline]
    pub fn color_key(mut self, key: impl Into<Color>) -> Self {
        self.effects.key = Some(key.into());
        self
    }

    /// See [`Layer::screen_door`](crate::Layer::screen_door). The row starts at (`x`, `y`) of the
    /// destination image.
    #[inline]
    pub fn screen_door(mut self, x: u32, y: u32) -> Self {
        self.effects.screen_door = true;
        Self { position: (x, y), ..self }
    }

    /// The mask and the coverage, which must be one row of `len` pixels.
    pub(crate) fn mask_rows(&self, len: usize) -> Result<[Option<MaskRow<'a>>; 2], Error> {
        let row = |what, mask: Mask<'a>| {
            let expected = (len as u64, 1);
            if (mask.width().into(), mask.height().into()) == expected {
                Ok(mask.row_from(0, 0))
            } else {
                Err(Cause::SizeMismatch { what, size: mask.size(), expected })
            }
        };
        let Effects { mask, coverage, .. } = self.effects;
        Ok([
            mask.map(|mask| row("mask", mask)).transpose()?,
            coverage.map(|mask| row("coverage", mask)).transpose()?,
        ])
    }
}

impl fmt::Debug for Span<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut span = f.debug_struct("Span");
        match self.content {
            Content::Pixels(bytes) => span.field("bytes", &bytes.len()),
            Content::Solid(color) => span.field("color", &color),
        };
        span.field("effects", &self.effects).field("position", &self.position).finish()
    }
}
