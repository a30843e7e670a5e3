//! Four vectors at a time.

use super::{At, Plane, Walk, at::Sharing, from_fn4, map4};
use crate::{
    error::rarely,
    simd::{Amount, Bytes, Simd, Words},
};

/// Four whole vectors of one row.
#[derive(Clone, Copy)]
pub(in crate::kernel) struct Run<S>(pub(super) At<S>);

/// Four vectors, in one row or several. At the end of a walk some may be the same.
#[derive(Clone, Copy)]
pub(in crate::kernel) struct Four<S> {
    pub(super) walk: Walk<S>,
    pub(super) x: usize,
    pub(super) y: usize,
    /// Whether they are whole, and in one row.
    pub(super) is_run: bool,
}

impl<S: Simd> Run<S> {
    pub(in crate::kernel) const LEN: usize = 4 * S::LANES;

    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn vectors(self) -> [At<S>; 4] {
        let Self(at @ At { x, .. }) = self;
        [
            at,
            At { x: x + S::LANES, ..at },
            At { x: x + 2 * S::LANES, ..at },
            At { x: x + 3 * S::LANES, ..at },
        ]
    }

    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn each(self, body: impl Fn(At<S>)) {
        // The compiler unrolls this once it has simplified the body, which builds faster.
        let mut i = 0;
        while i < 4 {
            body(At { x: self.0.x + i * S::LANES, ..self.0 });
            i += 1;
        }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn load<const SIZE: usize>(self, plane: Plane<'_>) -> [Words<S>; 4] {
        map4(self.vectors(), inline!(|at| at.load::<SIZE>(plane)))
    }

    /// Its bytes of a plane of single bytes.
    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn bytes(self, plane: Plane<'_>) -> Bytes<S> {
        self.bytewise().load(plane)
    }

    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn store_bytes(self, plane: Plane<'_>, bytes: Bytes<S>) {
        self.bytewise().store(plane, bytes);
    }

    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn bytewise(self) -> At<S, true> {
        At::<S, true> {
            simd: self.0.simd,
            x: self.0.x,
            y: self.0.y,
            count: S::BYTES,
            sharing: Sharing::None,
        }
    }

    /// Its one value in a plane of single bytes, in every byte, if it has no other.
    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn uniform_bytes(self, plane: Plane<'_>) -> Option<Bytes<S>> {
        let start = plane.address(self.0.x, self.0.y, 1);
        // SAFETY: its bytes are inside the plane.
        let [first, last] = unsafe { [*start, *start.add(Self::LEN - 1)] };
        let even = Bytes::splat(self.0.simd, u32::from(first) * 0x0101_0101);
        // Scalar registers rule most runs out, and cost the vector units nothing.
        (first == last && (self.bytes(plane) ^ even).is_zero()).then_some(even)
    }

    /// Its first pixel of four bytes, in a scalar register.
    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn first(self, plane: Plane<'_>) -> u32 {
        // SAFETY: the pixel is inside the plane.
        unsafe { plane.address(self.0.x, self.0.y, 4).cast::<u32>().read_unaligned() }
    }

    /// Asks for the four-byte pixels that lie `distance` bytes on.
    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn prefetch(self, plane: Plane<'_>, distance: usize) {
        let ahead = plane.address(self.0.x, self.0.y, 4).wrapping_add(distance);
        for line in 0..4 * Self::LEN / 64 {
            self.0.simd.prefetch(ahead.wrapping_add(64 * line));
        }
    }
}

impl<S: Simd> Four<S> {
    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn as_run(&self) -> Option<Run<S>> {
        self.is_run.then_some(Run(self.walk.at(self.x, self.y, S::LANES)))
    }

    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn vectors(&self) -> [At<S>; 4] {
        let Self { walk, mut x, mut y, .. } = *self;
        let a = walk.next(&mut x, &mut y);
        let b = if y < walk.height { walk.next(&mut x, &mut y) } else { a };
        let c = if y < walk.height { walk.next(&mut x, &mut y) } else { a };
        let d = if y < walk.height { walk.next(&mut x, &mut y) } else { a };
        [a, b, c, d]
    }

    // Parts of vectors take much code, so there is one copy of it, out of line. It gets copies,
    // so that the originals stay in registers.

    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn load<const SIZE: usize>(&self, plane: &Plane<'_>) -> [Words<S>; 4] {
        match self.as_run() {
            Some(run) => run.load::<SIZE>(*plane),
            None => {
                rarely();
                map4({ *self }.load_ends::<SIZE>(&{ *plane }), inline!(|pixels| pixels | 0))
            }
        }
    }

    #[inline]
    fn load_ends<const SIZE: usize>(&self, plane: &Plane<'_>) -> [Words<S>; 4] {
        out_of_line!(map4(self.vectors(), inline!(|at| at.load::<SIZE>(*plane))))
    }

    #[cfg_attr(inlines, inline(always))]
    pub(in crate::kernel) fn store<const SIZE: usize>(
        &self,
        plane: &Plane<'_>,
        [a, b, c, d]: [Words<S>; 4],
    ) {
        match self.as_run() {
            Some(run) => store_each::<S, SIZE>(run.vectors(), *plane, [a, b, c, d]),
            None => {
                rarely();
                { *self }.store_ends::<SIZE>(&{ *plane }, &[a | 0, b | 0, c | 0, d | 0]);
            }
        }
    }

    #[inline]
    fn store_ends<const SIZE: usize>(&self, plane: &Plane<'_>, pixels: &[Words<S>; 4]) {
        out_of_line!(store_each::<S, SIZE>(self.vectors(), *plane, *pixels));
    }
}

#[cfg_attr(inlines, inline(always))]
pub(in crate::kernel) fn store_each<S: Simd, const SIZE: usize>(
    ats: [At<S>; 4],
    plane: Plane<'_>,
    pixels: [Words<S>; 4],
) {
    from_fn4(inline!(|i| ats[i].store::<SIZE>(plane, pixels[i])));
}
