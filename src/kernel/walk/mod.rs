//! Walking a rectangle a vector at a time: the only place where kernels touch rows.
//!
//! A [`Plane`] has been checked to be of its walk's size, and an [`At`] lies inside that. Whoever
//! makes a walk promises not to mix it with another, so every access is inside.

#![allow(unsafe_code)]

mod at;
mod fours;
mod strips;
pub(super) mod wide;

pub(super) use at::{At, Pairs};
pub(super) use fours::{Four, Run, store_each};
pub(super) use strips::Strip;

use crate::{
    error::{ensure, rarely},
    simd::{Baseline, Simd, Token},
    view::Rows,
};
use at::Sharing;
use core::marker::PhantomData;

#[derive(Clone, Copy)]
pub(super) struct Walk<S> {
    pub(super) simd: S,
    width: usize,
    height: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Plane<'a> {
    start: *mut u8,
    step: isize,
    /// 0 for a plane that is absent.
    size: usize,
    is_writable: bool,
    memory: PhantomData<&'a [u8]>,
}

/// The columns of a walk from `start` on.
#[derive(Clone, Copy)]
pub(super) struct Rest<S> {
    start: usize,
    walk: Walk<S>,
}

impl<S: Simd> Rest<S> {
    /// See [`Walk::each`].
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn each(self, body: impl Fn(At<S>)) {
        let rest = Walk { width: self.walk.width - self.start, ..self.walk };
        rest.each(inline!(|at| body(At { x: at.x + self.start, ..at })));
    }

    /// See [`Walk::each_compactly`].
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn each_compactly(self, body: impl Fn(At<S>)) {
        let rest = Walk { width: self.walk.width - self.start, ..self.walk };
        rest.each_compactly(inline!(|at| body(At { x: at.x + self.start, ..at })));
    }
}

impl Plane<'_> {
    pub(super) const ABSENT: Self = Self {
        start: core::ptr::null_mut(),
        step: 0,
        size: 0,
        is_writable: false,
        memory: PhantomData,
    };

    /// The bytes of a pixel, or 0 if the plane is absent.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn size(self) -> usize {
        self.size
    }

    /// The address of a pixel, whose size must be `size`.
    #[cfg_attr(inlines, inline(always))]
    fn address(self, x: usize, y: usize, size: usize) -> *mut u8 {
        ensure(self.size == size && size > 0);
        self.start
            .wrapping_offset(self.step.wrapping_mul(y.cast_signed()))
            .wrapping_add(x.wrapping_mul(size))
    }
}

impl<S: Simd> Walk<S> {
    /// # Safety
    ///
    /// Its planes, and the places that it visits, are used with those of no walk of another size.
    #[cfg_attr(inlines, inline(always))]
    pub(super) unsafe fn over(simd: S, rows: &Rows<'_>) -> Self {
        Self { simd, width: rows.width(), height: rows.height() }
    }

    /// This walk, with the vectors that every CPU of the target has.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn on_baseline(self) -> Walk<Baseline> {
        Walk { simd: Baseline::TOKEN, width: self.width, height: self.height }
    }

    /// Rows of pixels of any size.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn any_plane<'a>(self, rows: &Rows<'a>) -> Plane<'a> {
        ensure(rows.width() == self.width && rows.height() == self.height);
        Plane { start: rows.start(0), step: rows.step(), size: rows.pixel_size(), ..Plane::ABSENT }
    }

    /// Rows of pixels of any size, to read and write.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn any_target<'a>(self, rows: &Rows<'a>) -> Plane<'a> {
        ensure(rows.is_writable());
        Plane { is_writable: true, ..self.any_plane(rows) }
    }

    /// Rows to read. Checking their size here keeps the check out of the loop.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn plane<'a, const SIZE: usize>(self, rows: &Rows<'a>) -> Plane<'a> {
        ensure(usize::from(rows.bits()) == 8 * SIZE);
        Plane { size: SIZE, ..self.any_plane(rows) }
    }

    /// Rows to read and write.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn target<'a, const SIZE: usize>(self, rows: &Rows<'a>) -> Plane<'a> {
        ensure(rows.is_writable());
        Plane { is_writable: true, ..self.plane::<SIZE>(rows) }
    }

    /// Calls `body` on each vector. A build for speed compiles it twice: for whole ones, and for
    /// the ends of rows.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn each(self, body: impl Fn(At<S>) + Copy) {
        if const { !cfg!(for_speed) && S::LANES > 1 } {
            return self.each_compactly(body);
        }
        self.each_whole(body);
        self.each_end(body);
    }

    /// [`each`](Self::each) with one copy of `body`, which branches at each load and store.
    #[cfg_attr(inlines, inline(always))]
    fn each_compactly(self, body: impl Fn(At<S>)) {
        let whole = self.width - self.width % S::LANES;
        let (mut x, mut y, mut end) = (0, if whole > 0 { 0 } else { self.height }, 0);
        while let Some(at) =
            if y < self.height { Some(self.at(x, y, S::LANES)) } else { self.next_end(&mut end) }
        {
            body(at);
            (x, y) = if x + S::LANES < whole { (x + S::LANES, y) } else { (0, y + 1) };
        }
    }

    /// [`each`](Self::each), with a pixel in each byte.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn each_bytewise(self, body: impl Fn(At<S, true>) + Copy) {
        self.each_whole(body);
        self.each_end(body);
    }

    /// The vectors of [`each`](Self::each) that are whole.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn each_whole<const BYTEWISE: bool>(self, body: impl Fn(At<S, BYTEWISE>)) {
        let lanes = if BYTEWISE { S::BYTES } else { S::LANES };
        let (whole, mut y) = (self.width - self.width % lanes, 0);
        while y < self.height && whole > 0 {
            let mut x = 0;
            while x < whole {
                body(self.at(x, y, lanes));
                x += lanes;
            }
            y += 1;
        }
    }

    /// [`each`](Self::each), or its bytewise form, for a `body` that may write a pixel of `dst`
    /// twice. Vectors start at multiples of `unit` bytes from the start of a row.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn each_overlapping<const BYTEWISE: bool>(
        self,
        dst: Plane<'_>,
        unit: usize,
        body: impl Fn(At<S, BYTEWISE>) + Copy,
    ) {
        if const { !cfg!(for_speed) || S::LANES == 1 } {
            self.each_whole(body);
            return self.each_end(body);
        }
        let lanes = if BYTEWISE { S::BYTES } else { S::LANES };
        let last = self.width.saturating_sub(lanes);
        let whole = inline_fn!(|x, y| body(self.at(x, y, lanes)));
        // A store across two cache lines costs two, so long rows overlap once more to avoid that.
        let slack = if unit.is_power_of_two() { (S::BYTES - 1) & !(unit - 1) } else { 0 };
        if self.width < lanes {
            // With no arithmetic to save, rows gain nothing from sharing a vector.
            self.each_row(inline!(|y| body(self.at(0, y, self.width))));
        } else if last <= lanes {
            self.each_row(inline!(|y| {
                whole(0, y);
                whole(last, y);
            }));
        } else if last <= 3 * lanes {
            self.each_row(inline!(
                |y| _ = map4([0, lanes, last.min(2 * lanes), last], inline!(|x| whole(x, y)))
            ));
        } else {
            ensure(slack <= lanes * dst.size);
            self.each_row(inline!(|y| {
                whole(0, y);
                let mut x = lanes - (dst.address(0, y, dst.size).addr() & slack) / dst.size;
                while x + 3 * lanes < last {
                    from_fn4(inline!(|i| whole(x + i * lanes, y)));
                    x += 4 * lanes;
                }
                if x + lanes < last {
                    whole(x, y);
                    whole(x + lanes, y);
                    x += 2 * lanes;
                }
                whole(x.min(last), y);
                whole(last, y);
            }));
        }
    }

    #[cfg_attr(inlines, inline(always))]
    fn each_row(self, body: impl Fn(usize)) {
        let mut y = 0;
        while y < self.height && self.width > 0 {
            body(y);
            y += 1;
        }
    }

    /// The column that is left after the whole vectors. If it is narrow, its rows share them.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn each_end<const BYTEWISE: bool>(self, body: impl Fn(At<S, BYTEWISE>)) {
        let mut y = 0;
        while let Some(at) = self.next_end(&mut y) {
            body(at);
        }
    }

    #[cfg_attr(inlines, inline(always))]
    fn next_end<const BYTEWISE: bool>(self, next_row: &mut usize) -> Option<At<S, BYTEWISE>> {
        let (count, y) = (self.width % if BYTEWISE { S::BYTES } else { S::LANES }, *next_row);
        if y >= self.height || count == 0 {
            return None;
        }
        let x = self.width - count;
        let share = inline_fn!(|sharing, count| At { sharing, ..self.at(x, y, count) });
        let (at, rows) = match count {
            _ if BYTEWISE || S::PARTS == 1 => (share(Sharing::None, count), 1),
            ..=4 if self.height - y >= S::PARTS => (share(Sharing::Parts(1, 0), count), S::PARTS),
            ..=4 => (share(Sharing::Parts(0, 0), count), 1),
            // The two ends of the row, so that all ends take the same code.
            _ if S::PARTS == 2 => (share(Sharing::Parts(0, count - 4), 4), 1),
            5..=8 => (share(Sharing::Halves((y + 1 < self.height).into()), count), 2),
            _ => (share(Sharing::None, count), 1),
        };
        *next_row += rows;
        Some(at)
    }

    #[cfg_attr(inlines, inline(always))]
    fn at<const BYTEWISE: bool>(self, x: usize, y: usize, count: usize) -> At<S, BYTEWISE> {
        At { simd: self.simd, x, y, count, sharing: Sharing::None }
    }

    /// [`each`](Self::each), but for the runs that `finish` takes care of and returns true for.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn each_but_runs(
        self,
        finish: impl Fn(Run<S>) -> bool,
        body: impl Fn(At<S>) + Copy,
    ) {
        if const { !cfg!(for_speed) || S::LANES == 1 && cfg!(has_better) } {
            return self.each(body);
        }
        let whole = self.width - self.width % S::LANES;
        let in_runs = self.width - self.width % Run::<S>::LEN;
        let mut y = 0;
        while y < self.height && whole > 0 {
            let mut x = 0;
            while x < in_runs {
                let run = Run(self.at(x, y, S::LANES));
                if !finish(run) {
                    run.each(body);
                }
                x += Run::<S>::LEN;
            }
            while x < whole {
                body(self.at(x, y, S::LANES));
                x += S::LANES;
            }
            y += 1;
        }
        self.each_end(body);
    }

    /// Calls `body` on each whole run if that `is_wanted`, and returns what is left.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn each_run(self, is_wanted: bool, body: impl Fn(Run<S>)) -> Rest<S> {
        let skipped = if is_wanted { self.width - self.width % Run::<S>::LEN } else { 0 };
        let (mut x, mut y) = (0, 0);
        while y < self.height && skipped > 0 {
            body(Run(self.at(x, y, S::LANES)));
            (x, y) = if x + Run::<S>::LEN < skipped { (x + Run::<S>::LEN, y) } else { (0, y + 1) };
        }
        Rest { start: skipped, walk: self }
    }

    /// Calls `body` on each whole vector of pairs of pixels, and returns what is left.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn each_of_pairs(self, body: impl Fn(Pairs<S>)) -> Rest<S> {
        Self { width: self.width / 2, ..self }.each_whole(inline!(|at| body(Pairs(at))));
        Rest { start: self.width - self.width % (2 * S::LANES), walk: self }
    }

    /// All of it.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn rest(self) -> Rest<S> {
        Rest { start: 0, walk: self }
    }

    /// Calls `body` on four vectors at a time. All must be loaded before any is stored.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn each_four(self, mut body: impl FnMut(Four<S>)) {
        let (mut x, mut y) = (0, 0);
        while y < self.height && self.width > 0 {
            body(Four { walk: self, x, y, is_run: x + Run::<S>::LEN <= self.width });
            if x + Run::<S>::LEN < self.width {
                x += Run::<S>::LEN;
            } else {
                // Otherwise the compiler takes these steps every time, to save the branch.
                rarely();
                (0..4).for_each(|_| _ = self.next(&mut x, &mut y));
            }
        }
    }

    /// [`each_four`](Self::each_four), with a second copy of `body` for rows of whole runs. That pays
    /// only where whole runs have loads of their own.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn each_four_or_run(self, body: impl Fn(Four<S>)) {
        if const { !S::HAS_PLANES || !cfg!(for_speed) } || !self.width.is_multiple_of(Run::<S>::LEN)
        {
            return self.each_four(body);
        }
        self.each_run(
            true,
            inline!(|Run(At { x, y, .. })| body(Four { walk: self, x, y, is_run: true })),
        );
    }

    #[cfg_attr(inlines, inline(always))]
    fn next(self, x: &mut usize, y: &mut usize) -> At<S> {
        let at = self.at(*x, *y, S::LANES.min(self.width - *x));
        *x += S::LANES;
        if *x >= self.width {
            (*x, *y) = (0, *y + 1);
        }
        at
    }
}

/// `f` of each index below four, always inlined.
#[cfg_attr(inlines, inline(always))]
pub(super) fn from_fn4<U>(f: impl Fn(usize) -> U) -> [U; 4] {
    [f(0), f(1), f(2), f(3)]
}

/// `f` of each of four, always inlined.
#[cfg_attr(inlines, inline(always))]
pub(super) fn map4<T: Copy, U>([a, b, c, d]: [T; 4], f: impl Fn(T) -> U) -> [U; 4] {
    [f(a), f(b), f(c), f(d)]
}
