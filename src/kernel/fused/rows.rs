//! Walking along a destination, a source and a mask together.

use crate::simd::Simd;
use core::mem;

/// The bytes that a pixel takes in each row. 0 means that the row stands still: a solid source,
/// or an absent mask.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    pub(super) dst: usize,
    pub(super) src: usize,
    pub(super) mask: usize,
}

impl Sizes {
    /// For four-byte pixels.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn quads(is_solid: bool, has_mask: bool) -> Self {
        Self { dst: 4, src: if is_solid { 0 } else { 4 }, mask: has_mask.into() }
    }
}

/// Equally many pixels of each row.
pub(super) struct Rows<'a> {
    pub(super) dst: &'a mut [u8],
    pub(super) src: &'a [u8],
    pub(super) mask: &'a [u8],
    sizes: Sizes,
}

impl<'a> Rows<'a> {
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn new(dst: &'a mut [u8], src: &'a [u8], mask: &'a [u8], sizes: Sizes) -> Self {
        Self { dst, src, mask, sizes }
    }

    /// The same rows, with `has_mask` stated again where it is a constant.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn with_mask(self, has_mask: bool) -> Self {
        Self { sizes: Sizes { mask: has_mask.into(), ..self.sizes }, ..self }
    }

    #[cfg_attr(optimized, inline(always))]
    pub(super) fn has_mask(&self) -> bool {
        self.sizes.mask > 0
    }

    #[cfg_attr(optimized, inline(always))]
    pub(super) fn holds(&self, pixels: usize) -> bool {
        self.dst.len() >= pixels * self.sizes.dst
    }

    /// Splits off the first `pixels`, if there are so many.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn take(&mut self, pixels: usize) -> Option<Self> {
        let sizes = self.sizes;
        if !self.holds(pixels) {
            return None;
        }
        let (src, src_rest) = self.src.split_at_checked(pixels * sizes.src)?;
        let (mask, mask_rest) = self.mask.split_at_checked(pixels * sizes.mask)?;
        let (dst, dst_rest) = mem::take(&mut self.dst).split_at_mut(pixels * sizes.dst);
        *self = Self { dst: dst_rest, src: src_rest, mask: mask_rest, sizes };
        Some(Self { dst, src, mask, sizes })
    }

    /// Splits off the first `pixels` or all that are left, unless none are.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn take_up_to(&mut self, pixels: usize) -> Option<Self> {
        match pixels.min(self.dst.len() / self.sizes.dst) {
            0 => None,
            pixels => self.take(pixels),
        }
    }

    /// Calls `body` on each vector, the last of which may be partial.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn each<S: Simd>(mut self, body: impl Fn(Rows<'_>)) {
        while let Some(vector) = self.take(S::LANES) {
            body(vector);
        }
        if !self.dst.is_empty() {
            body(self);
        }
    }

    /// [`each`](Self::each), unrolled, for rows of a constant number of whole vectors.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn each_of<S: Simd>(mut self, pixels: usize, body: impl Fn(Rows<'_>)) {
        for _ in 0..pixels / S::LANES {
            if let Some(vector) = self.take(S::LANES) {
                body(vector);
            }
        }
    }

    /// [`each`](Self::each) with one copy of `body`, which then checks every vector's length.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn each_in_one_loop<S: Simd>(mut self, body: impl Fn(Rows<'_>)) {
        while let Some(vector) = self.take_up_to(S::LANES) {
            body(vector);
        }
    }
}

/// The first four bytes of `src`, as one word.
#[cfg_attr(optimized, inline(always))]
pub(super) fn first_word(src: &[u8]) -> u32 {
    src.first_chunk().map_or(0, |bytes| u32::from_le_bytes(*bytes))
}

/// Lets an [`inline!`] closure on rows have a name: the attribute is allowed only on arguments.
#[cfg_attr(optimized, inline(always))]
pub(super) fn inlined<F: Fn(Rows<'_>)>(body: F) -> F {
    body
}
