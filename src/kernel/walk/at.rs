//! The pixels of one vector, and their loads and stores.

use super::Plane;
use crate::simd::{Bytes, Floats, Simd, Words};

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
    /// Up to four pixels of a row in each 128-bit part.
    Parts(isize),
    /// Up to eight in each half of sixteen lanes.
    Halves(isize),
    /// One in each lane, of up to `count` rows.
    Lanes,
}

impl<S: Simd> At<S> {
    /// See [`Simd::load`].
    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn load<const SIZE: usize>(self, plane: Plane<'_>) -> Words<S> {
        let from = plane.address(self.x, self.y, SIZE);
        // SAFETY: the pixels are inside the plane, and are no more than the lanes or a part.
        Words::from_raw(self.simd, unsafe {
            match self.sharing {
                Sharing::Parts(rows) if const { S::PARTS > 1 } => {
                    self.simd.load_parts::<SIZE>(from, plane.step & -rows, self.count)
                }
                Sharing::Halves(rows) if const { S::LANES == 16 } => {
                    let second =
                        self.simd.load::<SIZE>(from.offset(plane.step & -rows), self.count);
                    self.simd.low_halves_of(self.simd.load::<SIZE>(from, self.count), second)
                }
                Sharing::Lanes => self.simd.load_column::<SIZE>(from, plane.step, self.count),
                _ => self.simd.load::<SIZE>(from, self.count),
            }
        })
    }

    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn store<const SIZE: usize>(self, plane: Plane<'_>, pixels: Words<S>) {
        assert!(plane.is_writable);
        let (pixels, to) = (pixels.raw(), plane.address(self.x, self.y, SIZE));
        // SAFETY: as for `load`, and no reference to writable rows exists.
        unsafe {
            match self.sharing {
                Sharing::Parts(rows) if const { S::PARTS > 1 } => {
                    self.simd.store_parts::<SIZE>(pixels, to, plane.step & -rows, self.count)
                }
                Sharing::Halves(rows) if const { S::LANES == 16 } => {
                    self.simd.store::<SIZE>(pixels, to, self.count);
                    self.simd.store::<SIZE>(
                        self.simd.high_half_of(pixels),
                        to.offset(plane.step & -rows),
                        self.count,
                    );
                }
                Sharing::Lanes => {
                    self.simd.store_column::<SIZE>(pixels, to, plane.step, self.count)
                }
                _ => self.simd.store::<SIZE>(pixels, to, self.count),
            }
        }
    }

    /// Half-precision floats, widened.
    #[cfg_attr(optimized, inline(always))]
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

    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn store_f16(self, plane: Plane<'_>, values: Floats<S>) {
        assert!(plane.is_writable);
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
    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn spread(self, plane: Plane<'_>) -> Bytes<S> {
        self.load::<1>(plane).bytes().spread(0)
    }
}

impl<S: Simd> At<S, true> {
    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn load(self, plane: Plane<'_>) -> Bytes<S> {
        // SAFETY: the bytes are inside the plane, and are no more than a vector.
        Words::from_raw(self.simd, unsafe {
            self.simd.load_bytes(plane.address(self.x, self.y, 1), self.count)
        })
        .bytes()
    }

    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn store(self, plane: Plane<'_>, bytes: Bytes<S>) {
        assert!(plane.is_writable);
        // SAFETY: as for `load`, and no reference to writable rows exists.
        unsafe {
            self.simd.store_bytes(bytes.words().raw(), plane.address(self.x, self.y, 1), self.count)
        }
    }
}
