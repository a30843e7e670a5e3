//! The two ways in which a view borrows its [`Rows`], as `&[u8]` and `&mut [u8]` do. Unlike bare
//! rows, they may go to other threads.

#![allow(unsafe_code)]

use super::Rows;
use crate::{
    Error,
    error::{Size, ensure},
};
use core::ops::Deref;

/// Rows that nothing writes.
#[derive(Clone, Copy)]
pub(crate) struct Shared<'a>(Rows<'a>);

// SAFETY: `new` has checked that the rows are read-only, so they stand for a shared slice of bytes.
unsafe impl Send for Shared<'_> {}
// SAFETY: as above.
unsafe impl Sync for Shared<'_> {}

impl<'a> Shared<'a> {
    pub(crate) const NONE: Self = Self(Rows::NONE);

    #[inline]
    pub(crate) fn new(rows: Rows<'a>) -> Self {
        ensure(!rows.is_writable());
        Self(rows)
    }

    /// The rows, copied field by field. A wide copy of fields that have just been written stalls
    /// the CPU for as long as a small draw takes.
    #[inline]
    pub(crate) fn rows(self) -> Rows<'a> {
        // SAFETY: they are read-only already.
        unsafe { self.0.frozen() }
    }

    #[inline]
    pub(super) fn flipped(self) -> Self {
        Self(self.0.flipped())
    }

    #[inline]
    pub(super) fn try_part(self, x: u32, y: u32, size: Size) -> Result<Self, Error> {
        self.0.try_part(x, y, size).map(Self)
    }
}

impl<'a> Deref for Shared<'a> {
    type Target = Rows<'a>;

    #[inline]
    fn deref(&self) -> &Rows<'a> {
        &self.0
    }
}

/// Rows that nothing else uses.
pub(crate) struct Exclusive<'a>(Rows<'a>);

// SAFETY: nothing else has the rows, and they are written only through `&mut self`.
unsafe impl Send for Exclusive<'_> {}
// SAFETY: as above.
unsafe impl Sync for Exclusive<'_> {}

impl<'a> Exclusive<'a> {
    /// Checks the geometry against the buffer. Without a stride, rows are packed.
    #[inline]
    pub(super) fn new(
        bytes: &'a mut [u8],
        size: Size,
        bits: u8,
        stride: Option<usize>,
    ) -> Result<Self, Error> {
        Rows::new_mut(bytes, size, bits, stride).map(Self)
    }

    /// # Safety
    ///
    /// The rows do not overlap, and nothing else uses them for `'a`.
    #[inline]
    pub(super) unsafe fn of(rows: Rows<'a>) -> Self {
        Self(rows)
    }

    /// The rows, to draw on.
    #[inline]
    pub(crate) fn rows(&mut self) -> Rows<'_> {
        self.0
    }

    #[inline]
    pub(crate) fn shared(&self) -> Shared<'_> {
        // SAFETY: writing takes `&mut self`, which this borrow rules out.
        Shared(unsafe { self.0.frozen() })
    }

    #[inline]
    pub(super) fn flipped(self) -> Self {
        Self(self.0.flipped())
    }

    #[inline]
    pub(super) fn try_part(&mut self, x: u32, y: u32, size: Size) -> Result<Exclusive<'_>, Error> {
        self.0.try_part(x, y, size).map(Exclusive)
    }

    #[inline]
    pub(super) fn row_mut(&mut self, y: u32) -> Result<&mut [u8], Error> {
        let row = self.0.try_part(0, y, (self.0.size().0, 1))?;
        // SAFETY: the slice borrows `self`, which alone has the row.
        Ok(if row.is_empty() { &mut [] } else { unsafe { row.row_mut(0) } })
    }

    /// Tiles of `width` × `height` in so many `columns`, each with the place of its corner. Those
    /// at the right and at the bottom may be smaller.
    pub(super) fn tiles(
        &mut self,
        (width, height): Size,
        columns: u32,
    ) -> impl Iterator<Item = ((u32, u32), Exclusive<'_>)> + Send {
        let (whole, (right, bottom)) = (Exclusive(self.0), self.0.size());
        ensure(u64::from(columns.saturating_sub(1)) * u64::from(width) <= right.into());
        let corners = (0..bottom)
            .step_by(height as usize)
            .flat_map(move |y| (0..columns).map(move |column| (column * width, y)));
        corners.map(move |(x, y)| {
            // This makes the closure take all of `whole`, which may go to another thread.
            let whole: &Exclusive<'_> = &whole;
            let [left, top, width, height] =
                [x, y, width.min(right - x), height.min(bottom - y)].map(|n| n as usize);
            ((x, y), Exclusive(whole.0.part(left, top, width, height)))
        })
    }
}
