//! The pixels of one vector, and their loads and stores.

use super::{Plane, wide};
use crate::{
    error::ensure,
    simd::{Bytes, Floats, Simd, Words},
};
use core::slice;

/// From 1 to `count` pixels of one row: a pixel for each lane, or for each byte if `BYTEWISE`.
#[derive(Clone, Copy)]
pub(in crate::kernel) struct At<S, const BYTEWISE: bool = false> {
    pub(super) simd: S,
    pub(super) x: usize,
    pub(super) y: usize,
    pub(super) count: usize,
    pub(super) sharing: Sharing,
}

/// Short rows may share a vector. They lie 1 apart, or 0 at the end of a walk.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sharing {
    None,
    /// Up to four pixels in each 128-bit part, which lie so many rows and columns apart.
    Parts(isize, usize),
    /// Up to eight in each half of sixteen lanes.
    Halves(isize),
}

impl<S: Simd> At<S> {
    /// See [`Simd::load`].
    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn load<const SIZE: usize>(self, plane: Plane<'_>) -> Words<S> {
        ensure(SIZE <= 4);
        let Self { simd, count, sharing, .. } = self;
        let (from, step) = (plane.address(self.x, self.y, SIZE), plane.step);
        // SAFETY: the pixels are inside the plane, and are no more than the lanes or a part.
        Words::from_raw(simd, unsafe {
            match sharing {
                Sharing::None if count == S::LANES => simd.load::<SIZE>(from, S::LANES),
                Sharing::Parts(rows, columns) if const { S::PARTS > 1 } => {
                    let apart = (step & -rows) + (columns * SIZE).cast_signed();
                    inline_late!(simd.load_parts::<SIZE>(from, apart, count))
                }
                Sharing::Halves(rows) if const { S::LANES == 16 } => inline_late!({
                    let second = simd.load::<SIZE>(from.offset(step & -rows), count);
                    simd.low_halves_of(simd.load::<SIZE>(from, count), second)
                }),
                _ => inline_late!(simd.load::<SIZE>(from, count)),
            }
        })
    }

    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn store<const SIZE: usize>(self, plane: Plane<'_>, pixels: Words<S>) {
        ensure(SIZE <= 4 && plane.is_writable);
        let Self { simd, count, sharing, .. } = self;
        let (pixels, to, step) = (pixels.raw(), plane.address(self.x, self.y, SIZE), plane.step);
        // SAFETY: as for `load`, and no reference to writable rows exists.
        unsafe {
            match sharing {
                Sharing::None if count == S::LANES => simd.store::<SIZE>(pixels, to, S::LANES),
                Sharing::Parts(rows, columns) if const { S::PARTS > 1 } => {
                    let apart = (step & -rows) + (columns * SIZE).cast_signed();
                    inline_late!(simd.store_parts::<SIZE>(pixels, to, apart, count))
                }
                Sharing::Halves(rows) if const { S::LANES == 16 } => inline_late!({
                    simd.store::<SIZE>(pixels, to, count);
                    simd.store::<SIZE>(simd.high_half_of(pixels), to.offset(step & -rows), count);
                }),
                _ => inline_late!(simd.store::<SIZE>(pixels, to, count)),
            }
        }
    }

    /// See [`super::wide`]. The pixels must fill the vector.
    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn load_wide<const SIZE: usize>(self, plane: Plane<'_>) -> [Words<S>; 4] {
        ensure(self.count == S::LANES && self.sharing == Sharing::None);
        // SAFETY: the pixels are inside the plane, and nothing writes them meanwhile.
        let bytes =
            unsafe { slice::from_raw_parts(plane.address(self.x, self.y, SIZE), S::LANES * SIZE) };
        if const { SIZE == 16 && S::LANES == 16 } {
            // Such a loop is so long that the CPU alone looks only one turn ahead.
            for line in 0..4 {
                self.simd.prefetch(bytes.as_ptr().wrapping_add(2048 + 64 * line));
            }
        }
        wide::read::<S, SIZE>(self.simd, bytes)
    }

    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn store_wide<const SIZE: usize>(
        self,
        plane: Plane<'_>,
        words: [Words<S>; 4],
    ) {
        ensure(self.count == S::LANES && self.sharing == Sharing::None && plane.is_writable);
        // SAFETY: as for `load_wide`, and no other reference to writable rows exists.
        let bytes = unsafe {
            slice::from_raw_parts_mut(plane.address(self.x, self.y, SIZE), S::LANES * SIZE)
        };
        wide::write::<S, SIZE>(words, bytes);
    }

    /// Half-precision floats, widened.
    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn load_f16(self, plane: Plane<'_>) -> Floats<S> {
        Floats::from_raw(
            self.simd,
            match self.count == S::LANES && self.sharing == Sharing::None {
                // SAFETY: the pixels are inside the plane, and fill the lanes.
                true => unsafe { self.simd.load_f16(plane.address(self.x, self.y, 2)) },
                false => self.simd.f16_to_f32(self.load::<2>(plane).raw()),
            },
        )
    }

    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn store_f16(self, plane: Plane<'_>, values: Floats<S>) {
        ensure(plane.is_writable);
        match self.count == S::LANES && self.sharing == Sharing::None {
            // SAFETY: as for `load_f16`, and no reference to writable rows exists.
            true => unsafe {
                self.simd.store_f16(values.bits().raw(), plane.address(self.x, self.y, 2))
            },
            false => self.store::<2>(
                plane,
                Words::from_raw(self.simd, self.simd.f32_to_f16(values.bits().raw())),
            ),
        }
    }

    /// Each pixel's one byte, in all four of its lane.
    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn spread(self, plane: Plane<'_>) -> Bytes<S> {
        self.load::<1>(plane).bytes().spread(0)
    }
}

/// A whole vector with two pixels in each lane. `SIZE` is that of both.
#[derive(Clone, Copy)]
pub(in crate::kernel) struct Pairs<S>(pub(super) At<S>);

impl<S: Simd> Pairs<S> {
    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn load<const SIZE: usize>(self, plane: Plane<'_>) -> Words<S> {
        self.0.load::<SIZE>(Plane { size: 2 * plane.size, ..plane })
    }

    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn store<const SIZE: usize>(self, plane: Plane<'_>, pixels: Words<S>) {
        self.0.store::<SIZE>(Plane { size: 2 * plane.size, ..plane }, pixels);
    }
}

impl<S: Simd> At<S, true> {
    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn load(self, plane: Plane<'_>) -> Bytes<S> {
        let (Self { simd, count, .. }, from) = (self, plane.address(self.x, self.y, 1));
        // SAFETY: the bytes are inside the plane, and are no more than a vector.
        let bytes = unsafe {
            if count == S::BYTES {
                simd.load_bytes(from, S::BYTES)
            } else {
                inline_late!(simd.load_bytes(from, count))
            }
        };
        Words::from_raw(simd, bytes).bytes()
    }

    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn store(self, plane: Plane<'_>, bytes: Bytes<S>) {
        ensure(plane.is_writable);
        let (Self { simd, count, .. }, bytes, to) =
            (self, bytes.words().raw(), plane.address(self.x, self.y, 1));
        // SAFETY: as for `load`, and no reference to writable rows exists.
        unsafe {
            if count == S::BYTES {
                simd.store_bytes(bytes, to, S::BYTES)
            } else {
                inline_late!(simd.store_bytes(bytes, to, count))
            }
        }
    }
}
