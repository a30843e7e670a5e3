//! Walking along a destination, a source and a mask together.

use crate::{engine::GROUP, simd::Simd};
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
    #[inline(always)]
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
    #[inline(always)]
    pub(super) fn new(dst: &'a mut [u8], src: &'a [u8], mask: &'a [u8], sizes: Sizes) -> Self {
        Self { dst, src, mask, sizes }
    }

    /// Splits off the first `pixels`, if there are so many.
    #[inline(always)]
    fn take(&mut self, pixels: usize) -> Option<Self> {
        let sizes = self.sizes;
        if self.dst.len() < pixels * sizes.dst {
            return None;
        }
        let (src, src_rest) = self.src.split_at_checked(pixels * sizes.src)?;
        let (mask, mask_rest) = self.mask.split_at_checked(pixels * sizes.mask)?;
        let (dst, dst_rest) = mem::take(&mut self.dst).split_at_mut(pixels * sizes.dst);
        *self = Self { dst: dst_rest, src: src_rest, mask: mask_rest, sizes };
        Some(Self { dst, src, mask, sizes })
    }

    /// Calls `body` on each vector of a whole group.
    #[inline(always)]
    pub(super) fn each_in_group<S: Simd>(mut self, body: impl Fn(Rows<'_>)) {
        for _ in 0..GROUP / S::LANES {
            if let Some(vector) = self.take(S::LANES) {
                body(vector);
            }
        }
    }

    /// Calls `body` on each vector, the last of which may be partial.
    #[inline(always)]
    pub(super) fn each<S: Simd>(mut self, body: impl Fn(Rows<'_>)) {
        while let Some(vector) = self.take(S::LANES) {
            body(vector);
        }
        if !self.dst.is_empty() {
            body(self);
        }
    }

    /// Like [`each`](Self::each), but offers whole groups to `shortcut` first, which gives back
    /// those that it does not finish.
    #[inline(always)]
    pub(super) fn each_unless<S: Simd>(
        mut self,
        shortcut: impl Fn(Rows<'a>) -> Option<Rows<'a>>,
        body: impl Fn(Rows<'_>) + Copy,
    ) {
        while let Some(group) = self.take(GROUP) {
            if let Some(group) = shortcut(group) {
                group.each_in_group::<S>(body);
            }
        }
        while !self.dst.is_empty() {
            let Some(vector) = self.take(S::LANES.min(self.dst.len() / self.sizes.dst)) else {
                break;
            };
            body(vector);
        }
    }
}

/// The first four bytes of `src`, as one word.
#[inline(always)]
pub(super) fn first_word(src: &[u8]) -> u32 {
    src.first_chunk().map_or(0, |bytes| u32::from_le_bytes(*bytes))
}
