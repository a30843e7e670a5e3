//! Pixels that fill a vector with each of their channels.

use super::{At, Plane, Rest, Run, Walk, at::Sharing, map4};
use crate::{
    error::ensure,
    simd::{Bytes, Simd, Words},
};

/// A run. On a back end that [has planes](Simd::HAS_PLANES) it may be as short as half of one, and
/// its two halves then overlap. So all of it must be loaded before any is stored.
#[derive(Clone, Copy)]
pub(in crate::kernel) struct Strip<S>(At<S, true>);

impl<S: Simd> Walk<S> {
    /// Whether [`each_strip`](Self::each_strip) would leave nothing.
    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn is_all_strips(self) -> bool {
        S::HAS_PLANES && cfg!(for_speed) && self.width >= S::BYTES / 2
    }

    /// Calls `body` on each strip if that `is_wanted`, and returns what is left.
    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn each_strip(self, is_wanted: bool, body: impl Fn(Strip<S>)) -> Rest<S> {
        if const { !S::HAS_PLANES } {
            return self.each_run(is_wanted, inline!(|run| body(run.as_strip())));
        } else if !is_wanted || !self.is_all_strips() {
            return self.rest();
        }
        // An end that is too short shares the last run's pixels.
        let (half, end) = (S::BYTES / 2, self.width % S::BYTES);
        let end = if end > 0 && end < half { end + S::BYTES } else { end };
        let whole = self.width - end;
        Self { width: whole, ..self }.each_whole(inline!(|at| body(Strip(at))));
        let mut x = whole;
        while x < self.width {
            let count = if self.width - x > S::BYTES { half } else { self.width - x };
            ensure(half <= count && count < S::BYTES);
            self.each_row(inline!(|y| body(Strip(self.at(x, y, count)))));
            x += count;
        }
        Rest { start: self.width, walk: self }
    }
}

impl<S: Simd> Run<S> {
    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn as_strip(self) -> Strip<S> {
        Strip(self.bytewise())
    }
}

impl<S: Simd> Strip<S> {
    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn as_run(self) -> Run<S> {
        let At { simd, x, y, count, .. } = self.0;
        ensure(count == S::BYTES);
        Run(At { simd, x, y, count: S::LANES, sharing: Sharing::None })
    }

    /// Its pixels of one byte.
    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn bytes(self, plane: Plane<'_>) -> Bytes<S> {
        self.0.load(plane)
    }

    /// Its pixels of two bytes, in the order in which [`bytes`](Self::bytes) widen.
    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn shorts(self, plane: Plane<'_>) -> [Words<S>; 2] {
        let (simd, from) = (self.0.simd, plane.address(self.0.x, self.0.y, 2));
        // SAFETY: the parts of the two vectors are its pixels, which are inside the plane.
        let half = inline_fn!(|offset| Words::from_raw(simd, unsafe {
            simd.load_parts::<4>(from.add(offset), 32, 4)
        }));
        [half(0), half(self.second_half())]
    }

    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn store_shorts(self, plane: Plane<'_>, [low, high]: [Words<S>; 2]) {
        ensure(plane.is_writable);
        let (simd, to) = (self.0.simd, plane.address(self.0.x, self.0.y, 2));
        // SAFETY: as for `shorts`, and no reference to writable rows exists.
        unsafe {
            simd.store_parts::<4>(low.raw(), to, 32, 4);
            simd.store_parts::<4>(high.raw(), to.add(self.second_half()), 32, 4);
        }
    }

    /// Where the second vector of shorts starts, in bytes.
    #[cfg_attr(inlines, inline(always))]
    fn second_half(self) -> usize {
        ensure(S::LANES >= 4);
        16 - 2 * (S::BYTES - self.0.count)
    }

    /// See [`Simd::load_planes`].
    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn planes<const SIZE: usize>(self, plane: Plane<'_>) -> [Bytes<S>; 4] {
        ensure(matches!(SIZE, 3 | 4));
        let At { simd, x, y, count, .. } = self.0;
        // SAFETY: its pixels are inside the plane, and fill at least half a vector.
        let planes = unsafe { simd.load_planes::<SIZE>(plane.address(x, y, SIZE), count) };
        map4(planes, inline!(|raw| Words::from_raw(simd, raw).bytes()))
    }

    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn store_planes<const SIZE: usize>(
        self,
        plane: Plane<'_>,
        planes: [Bytes<S>; 4],
    ) {
        ensure(matches!(SIZE, 3 | 4) && plane.is_writable);
        let (At { simd, x, y, count, .. }, planes) =
            (self.0, map4(planes, inline!(|bytes| bytes.words().raw())));
        // SAFETY: as for `planes`, and no reference to writable rows exists.
        unsafe { simd.store_planes::<SIZE>(planes, plane.address(x, y, SIZE), count) }
    }
}
