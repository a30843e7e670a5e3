//! Rectangles for clipping.

use super::Rows;
use crate::error::Size;

/// A half-open rectangle. Offsets stay within ±2⁶⁰ and sizes are `u32`s, so nothing overflows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rect {
    pub(crate) left: i64,
    pub(crate) top: i64,
    pub(crate) right: i64,
    pub(crate) bottom: i64,
}

impl Rect {
    pub(crate) const EVERYWHERE: Self =
        Self { left: i64::MIN, top: i64::MIN, right: i64::MAX, bottom: i64::MAX };

    pub(crate) const NOWHERE: Self = Self { left: 0, top: 0, right: 0, bottom: 0 };

    #[inline]
    pub(crate) fn new(left: i64, top: i64, (width, height): Size) -> Self {
        Self { left, top, right: left + i64::from(width), bottom: top + i64::from(height) }
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.left >= self.right || self.top >= self.bottom
    }

    /// For a rectangle within a view.
    #[inline]
    pub(crate) fn width(self) -> usize {
        (self.right - self.left) as usize
    }

    /// For a rectangle within a view.
    #[inline]
    pub(crate) fn height(self) -> usize {
        (self.bottom - self.top) as usize
    }

    /// This part of `rows`, whose first pixel is at (`x`, `y`).
    #[inline]
    pub(crate) fn of(self, rows: Rows<'_>, x: i64, y: i64) -> Rows<'_> {
        rows.part((self.left - x) as usize, (self.top - y) as usize, self.width(), self.height())
    }

    /// The part that both cover, if there is one.
    #[inline]
    pub(crate) fn overlap(self, other: Self) -> Option<Self> {
        let overlap = Self {
            left: self.left.max(other.left),
            top: self.top.max(other.top),
            right: self.right.min(other.right),
            bottom: self.bottom.min(other.bottom),
        };
        (!overlap.is_empty()).then_some(overlap)
    }

    #[cfg(feature = "alloc")]
    #[inline]
    pub(crate) fn contains(self, other: Self) -> bool {
        self.left <= other.left
            && self.top <= other.top
            && self.right >= other.right
            && self.bottom >= other.bottom
    }

    /// The smallest rectangle around both.
    #[cfg(feature = "alloc")]
    #[inline]
    pub(crate) fn hull(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return if self.is_empty() { other } else { self };
        }
        Self {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }

    /// The parts of this rectangle above, below, left and right of `hole`, which lies inside it.
    #[inline]
    pub(crate) fn around(self, hole: Self) -> [Self; 4] {
        [
            Self { bottom: hole.top, ..self },
            Self { top: hole.bottom, ..self },
            Self { left: self.left, right: hole.left, ..hole },
            Self { left: hole.right, right: self.right, ..hole },
        ]
    }
}
