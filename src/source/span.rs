//! A source for one row.

use super::{MASK_NAMES, Source};
use crate::{
    Color, Error, Format, Mask, Op, Overlap,
    error::{Cause, check_len, count},
    job::{CLIP, COVERAGE, MASK},
    view::{Rows, Shared},
};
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
    pub(crate) source: Source<'a>,
    /// See [`Operands::position`](crate::job::Operands::position).
    pub(crate) position: (u32, u32),
}

impl<'a> Span<'a> {
    /// Pixels in the blender's source format.
    #[inline]
    pub fn pixels<T: Pod>(pixels: &'a [T]) -> Self {
        // They stay bytes until the blender says what they are.
        let bytes = bytemuck::cast_slice(pixels);
        let rows = Shared::new(Rows::line(bytes, bytes.len(), 1));
        Self { source: Source::image(rows, Color::BLACK.format()), position: (0, 0) }
    }

    /// One colour for the whole row.
    #[inline]
    pub fn solid(color: impl Into<Color>) -> Self {
        Self { source: Source::solid(color.into()), position: (0, 0) }
    }

    /// See [`Layer::opacity`](crate::Layer::opacity).
    #[inline]
    pub fn opacity(mut self, opacity: f32) -> Self {
        self.source.set_opacity(opacity);
        self
    }

    /// See [`Layer::tint`](crate::Layer::tint).
    #[inline]
    pub fn tint(mut self, tint: impl Into<Color>) -> Self {
        self.source.set_tint(tint.into());
        self
    }

    /// See [`Layer::keep_alpha`](crate::Layer::keep_alpha).
    #[inline]
    pub fn keep_alpha(mut self) -> Self {
        self.source.job.keeps_alpha = true;
        self
    }

    /// See [`Layer::mask`](crate::Layer::mask).
    #[inline]
    pub fn mask(mut self, mask: Mask<'a>) -> Self {
        self.source.set_mask(MASK, mask);
        self
    }

    /// See [`Layer::coverage`](crate::Layer::coverage).
    #[inline]
    pub fn coverage(mut self, coverage: Mask<'a>) -> Self {
        self.source.set_mask(COVERAGE, coverage);
        self
    }

    /// One more coverage for the whole row, from 0 to 255, as a scan converter gives for a run.
    #[inline]
    pub fn constant_coverage(mut self, coverage: u8) -> Self {
        self.source.set_constant_coverage(coverage);
        self
    }

    /// See [`Layer::clip`](crate::Layer::clip). This is the part of the clip that lies on the row.
    #[inline]
    pub fn clip(mut self, clip: Mask<'a>) -> Self {
        self.source.set_mask(CLIP, clip);
        self
    }

    /// See [`Layer::color_key`](crate::Layer::color_key).
    #[inline]
    pub fn color_key(mut self, key: impl Into<Color>) -> Self {
        self.source.set_key(key.into());
        self
    }

    /// See [`Layer::screen_door`](crate::Layer::screen_door). The row starts at (`x`, `y`) of the
    /// destination image.
    #[inline]
    pub fn screen_door(mut self, x: u32, y: u32) -> Self {
        (self.source.job.has_screen_door, self.position) = (true, (x, y));
        self
    }

    /// See [`Layer::dither`](crate::Layer::dither). The row starts at (`x`, `y`) of the destination
    /// image.
    #[inline]
    pub fn dither(mut self, x: u32, y: u32) -> Self {
        (self.source.job.dithers, self.position) = (true, (x, y));
        self
    }

    /// See [`Layer::overlap`](crate::Layer::overlap).
    #[inline]
    pub fn overlap(mut self, overlap: Overlap) -> Self {
        self.source.job.overlap = overlap;
        self
    }

    /// See [`Layer::blend`](crate::Layer::blend).
    #[inline]
    pub fn blend(mut self, mode: Op) -> Self {
        self.source.job.blend = mode;
        self
    }
}

impl<'a> Span<'a> {
    /// Checks the span against a row of `dst`, with pixels of `src`, and returns that row if
    /// there is anything to draw.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn aim<'d>(
        &mut self,
        op: Op,
        row: &'d mut [u8],
        [dst, src]: [Format; 2],
    ) -> Result<Option<Rows<'d>>, Error> {
        let (source, len) = (&mut self.source, count("destination", row.len(), dst)?);
        if !source.job.is_solid {
            let bytes = source.operands.src;
            check_len("source", count("source", bytes.width(), src)?, len)?;
            (source.job.src, source.operands.src) =
                (src, bytes.regrouped(len, src.bytes_per_pixel()));
        }
        for (place, what) in MASK_NAMES.into_iter().enumerate() {
            let mask = source.operands.masks[place];
            if source.job.masks[place].is_some() && (mask.width(), mask.height()) != (len, 1) {
                return Err(Cause::SizeMismatch {
                    what,
                    size: mask.size(),
                    expected: (len as u64, 1),
                }
                .into());
            }
        }
        source.check()?;
        source.check_operator(op)?;
        Ok((len > 0 && source.operands.constant_coverage != 0.0)
            .then(|| Rows::line_mut(row, len, dst.bytes_per_pixel())))
    }
}

impl fmt::Debug for Span<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut span = f.debug_struct("Span");
        let (crate::job::Operands { src, constant_coverage, .. }, position) =
            (self.source.operands, self.position);
        if !self.source.job.is_solid {
            span.field("bytes", &src.width());
        }
        self.source.describe(&mut span);
        span.field("constant_coverage", &constant_coverage)
            .field("position", &position)
            .finish_non_exhaustive()
    }
}
