//! What a job is applied to.

use super::MASK_PLACES;
use crate::{Format, view::Rows};

/// The memory and numbers of one draw. Rows are of the destination's size, which is not empty, or
/// else are [`Rows::NONE`].
#[derive(Clone, Copy)]
pub(crate) struct Operands<'a> {
    pub(crate) dst: Rows<'a>,
    pub(crate) src: Rows<'a>,
    pub(crate) masks: [Rows<'a>; MASK_PLACES],
    /// Those of the masks that are of images.
    pub(crate) mask_formats: [Format; MASK_PLACES],
    pub(crate) opacity: f32,
    /// Coverage that is the same all over.
    pub(crate) constant_coverage: f32,
    /// The pixel of a solid source, or else the colour key.
    pub(crate) color: u128,
    /// The factors of red, green, blue and alpha in linear light, if the job [is
    /// tinted](super::Tint).
    pub(crate) tint: [f32; 4],
    /// Where the first pixel lies in the ordered pattern.
    pub(crate) position: (u32, u32),
}

impl<'a> Operands<'a> {
    #[inline]
    pub(crate) fn new(dst: Rows<'a>, src: Rows<'a>) -> Self {
        Self {
            dst,
            src,
            masks: [Rows::NONE; MASK_PLACES],
            mask_formats: [Format::UNSET; MASK_PLACES],
            opacity: 1.0,
            constant_coverage: 1.0,
            color: 0,
            tint: [1.0; 4],
            position: (0, 0),
        }
    }

    /// A solid source of four bytes.
    #[inline]
    pub(crate) fn color_8888(&self) -> u32 {
        self.color as u32
    }

    /// The opacity as a product of two codes.
    #[inline]
    pub(crate) fn wide_opacity(&self) -> u16 {
        nearest(self.opacity * 65025.0)
    }

    /// The opacity times the tint of these `channels`, as products of two codes.
    #[inline(never)]
    pub(crate) fn wide_gains(&self, channels: [u8; 4]) -> [u16; 4] {
        channels
            .map(|channel| nearest(self.tint[usize::from(channel % 4)] * self.opacity * 65025.0))
    }

    /// The tint of these `channels`, as fractions of 65,535.
    #[inline(never)]
    pub(crate) fn tint_fractions(&self, channels: [u8; 4]) -> [u16; 4] {
        channels.map(|channel| nearest(self.tint[usize::from(channel % 4)] * 65535.0))
    }

    /// The constant coverage as a fraction of 65,535.
    #[inline]
    pub(crate) fn constant_coverage_fraction(&self) -> u16 {
        nearest(self.constant_coverage * 65535.0)
    }

    /// The part of this draw in a rectangle that lies inside it.
    pub(crate) fn part(&self, x: usize, y: usize, width: usize, height: usize) -> Self {
        let mut part = *self;
        for rows in [&mut part.dst, &mut part.src].into_iter().chain(&mut part.masks) {
            if rows.height() > 0 {
                *rows = rows.part(x, y, width, height);
            }
        }
        let (left, top) = self.position;
        Self { position: (left.wrapping_add(x as u32), top.wrapping_add(y as u32)), ..part }
    }

    /// Cuts the draw into rectangles of `width` × `height`, or smaller at the edges.
    pub(crate) fn for_each_part(
        &self,
        (width, height): (usize, usize),
        body: &mut dyn FnMut(&Self),
    ) {
        if self.dst.width() <= width && self.dst.height() <= height {
            return body(self);
        }
        for (x, y, width, height) in self.dst.tiles(width, height) {
            body(&self.part(x, y, width, height));
        }
    }

    /// Cuts the draw into rectangles of at most so many pixels, which are as wide as can be.
    pub(crate) fn for_each_chunk(&self, pixels: usize, body: &mut dyn FnMut(&Self)) {
        if self.pixels() <= pixels {
            return body(self);
        }
        let width = self.dst.width().min(pixels);
        self.for_each_part((width, pixels / width), body);
    }

    #[inline]
    pub(crate) fn pixels(&self) -> usize {
        self.dst.width() * self.dst.height()
    }

    /// Makes the draw one long row, if no rows have a gap between them. That is not for a job with
    /// a pattern.
    pub(crate) fn join(&mut self) {
        let [mask, coverage, clip] = &self.masks;
        if [&self.dst, &self.src, mask, coverage, clip]
            .iter()
            .any(|rows| rows.height() > 0 && !rows.is_packed())
        {
            return;
        }
        for rows in [&mut self.dst, &mut self.src].into_iter().chain(&mut self.masks) {
            *rows = rows.joined().unwrap_or(*rows);
        }
    }
}

#[inline]
fn nearest(value: f32) -> u16 {
    // Adding 2²³ leaves the rounded value in the low bits.
    (value + 8_388_608.0).to_bits() as u16
}
