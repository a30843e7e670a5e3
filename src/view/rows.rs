//! A rectangle of memory: what views hold, and kernels take.
//!
//! Rectangles that lie side by side in one buffer may belong to different threads, so this keeps a
//! pointer and never makes a reference that reaches past a row. Every access is checked.

#![allow(unsafe_code)]

use super::shape::Shape;
use crate::{
    Error,
    error::{Cause, Size, broken, ensure},
};
use core::{marker::PhantomData, mem::MaybeUninit, ptr, slice};

/// `height` rows of `width` pixels, each of which is valid for `'a`.
///
/// Read-only rows do not change meanwhile. Writable ones are like cells: copies of them may write,
/// so they never leave the thread, and only `unsafe` code has references to them.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    start: *mut u8,
    /// From one row to the next. It is 0 for a row that repeats.
    step: isize,
    width: usize,
    shape: Shape,
    memory: PhantomData<&'a [u8]>,
}

impl<'a> Rows<'a> {
    pub(crate) const NONE: Self = Self::at(ptr::null_mut(), 0, 0, 0, 0, false);

    #[inline]
    const fn at(
        start: *mut u8,
        step: isize,
        width: usize,
        height: u32,
        bits: u8,
        is_writable: bool,
    ) -> Self {
        Self {
            start,
            step,
            width,
            shape: Shape::new(height, bits, is_writable),
            memory: PhantomData,
        }
    }

    /// Checks the geometry against the buffer. Without a stride, rows are packed.
    #[inline]
    pub(super) fn new(
        bytes: &'a [u8],
        size: Size,
        bits: u8,
        stride: Option<usize>,
    ) -> Result<Self, Error> {
        let stride = checked_stride(bytes.len(), size, bits, stride)?.cast_signed();
        Ok(Self::at(bytes.as_ptr().cast_mut(), stride, size.0 as usize, size.1, bits, false))
    }

    #[inline]
    pub(super) fn new_mut(
        bytes: &'a mut [u8],
        size: Size,
        bits: u8,
        stride: Option<usize>,
    ) -> Result<Self, Error> {
        let stride = checked_stride(bytes.len(), size, bits, stride)?.cast_signed();
        Ok(Self::at(bytes.as_mut_ptr(), stride, size.0 as usize, size.1, bits, true))
    }

    /// Checks the geometry against `len` bytes at `start`, of which only the rows need be valid.
    ///
    /// # Safety
    ///
    /// The rows are valid for `'a`. If they are writable nothing else uses them meanwhile, and
    /// otherwise nothing writes them.
    #[inline]
    pub(super) unsafe fn from_raw_parts(
        (start, len): (*mut u8, usize),
        size: Size,
        bits: u8,
        stride: usize,
        is_writable: bool,
    ) -> Result<Self, Error> {
        let stride = checked_stride(len, size, bits, Some(stride))?.cast_signed();
        Ok(Self::at(start, stride, size.0 as usize, size.1, bits, is_writable))
    }

    /// One row of `width` pixels of `size` bytes, at the start of `bytes`.
    #[inline]
    pub(crate) fn line(bytes: &'a [u8], width: usize, size: usize) -> Self {
        ensure(width.checked_mul(size).is_some_and(|len| len <= bytes.len()));
        Self::at(bytes.as_ptr().cast_mut(), 0, width, 1, 8 * size as u8, false)
    }

    /// One row, to write.
    #[inline]
    pub(crate) fn line_mut(bytes: &'a mut [u8], width: usize, size: usize) -> Self {
        ensure(width.checked_mul(size).is_some_and(|len| len <= bytes.len()));
        Self::at(bytes.as_mut_ptr(), 0, width, 1, 8 * size as u8, true)
    }

    /// One row of `len` zero bytes, at the start of `memory`. A small draw thus clears little.
    #[inline]
    pub(crate) fn zeroed<T>(memory: &'a mut MaybeUninit<T>, len: usize) -> Self {
        ensure(len <= size_of::<T>());
        let start = memory.as_mut_ptr().cast::<u8>();
        // SAFETY: the memory has those bytes, and may hold anything.
        unsafe { start.write_bytes(0, len) };
        Self::at(start, 0, len, 1, 8, true)
    }

    /// The first row, cut into `height` rows that start `pitch` pixels apart.
    #[inline]
    pub(crate) fn fold(self, width: usize, height: usize, pitch: usize) -> Self {
        let end = pitch.checked_mul(height - 1).and_then(|last| last.checked_add(width));
        ensure(self.height() > 0 && end.is_some_and(|end| end <= self.width));
        Self {
            step: (pitch * self.pixel_size()).cast_signed(),
            width,
            shape: self.shape.with_height(height),
            ..self
        }
    }

    /// The last row first.
    #[inline]
    pub(super) fn flipped(self) -> Self {
        let start = self.start(self.height().saturating_sub(1));
        Self { start, step: self.step.wrapping_neg(), shape: self.shape.flipped(), ..self }
    }

    /// The distance between rows.
    pub(super) fn stride(&self) -> usize {
        if self.shape.is_flipped() { self.step.wrapping_neg() } else { self.step }.cast_unsigned()
    }

    /// The first row, `height` times.
    #[inline]
    pub(crate) fn repeat(self, height: usize) -> Self {
        ensure(self.height() > 0);
        Self { step: 0, shape: self.shape.with_height(height), ..self }
    }

    /// Whether each row starts where the last one ends.
    #[inline]
    pub(crate) fn is_packed(&self) -> bool {
        self.step == self.row_len().cast_signed() && self.bits() >= 8
    }

    /// The same bytes as one row, if there are no gaps.
    #[inline]
    pub(crate) fn joined(self) -> Option<Self> {
        (self.is_packed() || self.height() == 1).then(|| Self {
            width: self.width * self.height(),
            shape: self.shape.with_height(1),
            ..self
        })
    }

    /// The start of a row of bytes, as `width` pixels of `size`.
    #[inline]
    pub(crate) fn regrouped(self, width: usize, size: usize) -> Self {
        ensure(self.bits() == 8 && width.checked_mul(size).is_some_and(|len| len <= self.width));
        Self { width, shape: self.shape.with_pixel_size(size), ..self }
    }

    /// The same bytes as pixels of `size`, which divides the present size.
    #[inline]
    pub(crate) fn in_units_of(self, size: usize) -> Self {
        Self { width: self.row_len() / size, shape: self.shape.with_pixel_size(size), ..self }
    }

    /// The same rows, to read.
    ///
    /// # Safety
    ///
    /// Nothing writes them while the result is in use.
    #[inline]
    pub(crate) unsafe fn frozen(self) -> Self {
        Self { shape: self.shape.read_only(), ..self }
    }

    #[inline]
    pub(crate) fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub(crate) fn height(&self) -> usize {
        self.shape.height() as usize
    }

    /// For the rows of a view.
    #[inline]
    pub(crate) fn size(&self) -> Size {
        (self.width as u32, self.shape.height())
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.width == 0 || self.height() == 0
    }

    #[inline]
    pub(crate) fn step(&self) -> isize {
        self.step
    }

    #[inline]
    pub(crate) fn bits(&self) -> u8 {
        self.shape.bits()
    }

    #[inline]
    pub(crate) fn first_bit(&self) -> u8 {
        self.shape.first_bit()
    }

    /// In whole bytes.
    #[inline]
    pub(crate) fn pixel_size(&self) -> usize {
        usize::from(self.bits() / 8)
    }

    /// The bytes of a row of whole-byte pixels.
    #[inline]
    pub(crate) fn row_len(&self) -> usize {
        self.width * self.pixel_size()
    }

    #[inline]
    pub(crate) fn is_writable(&self) -> bool {
        self.shape.is_writable()
    }

    /// The address of a row.
    #[inline]
    pub(crate) fn start(&self, y: usize) -> *mut u8 {
        self.start.wrapping_offset(self.step.wrapping_mul(y.cast_signed()))
    }

    /// A rectangle that a user asks for.
    #[inline]
    pub(super) fn try_part(self, x: u32, y: u32, size: Size) -> Result<Self, Error> {
        let part = self.checked_part(x as usize, y as usize, size.0 as usize, size.1 as usize);
        part.ok_or_else(|| Cause::OutOfBounds { x, y, size, parent: self.size() }.into())
    }

    /// A rectangle that is known to be inside.
    #[inline]
    pub(crate) fn part(self, x: usize, y: usize, width: usize, height: usize) -> Self {
        self.checked_part(x, y, width, height).unwrap_or_else(|| broken())
    }

    #[inline]
    pub(crate) fn checked_part(
        self,
        x: usize,
        y: usize,
        width: usize,
        height: usize,
    ) -> Option<Self> {
        if x.checked_add(width)? > self.width || y.checked_add(height)? > self.height() {
            return None;
        }
        let bit = x as u64 * u64::from(self.bits()) + u64::from(self.first_bit());
        let start = self.start(y).wrapping_add((bit / 8) as usize);
        let shape = self.shape.with_height(height).with_first_bit((bit % 8) as u8);
        Some(Self { start, width, shape, ..self })
    }

    /// The place and size of each tile of `width` × `height`, or smaller at the edges.
    #[inline]
    pub(crate) fn tiles(
        &self,
        width: usize,
        height: usize,
    ) -> impl Iterator<Item = (usize, usize, usize, usize)> + use<> {
        let (right, bottom, mut x, mut y) = (self.width, self.height(), 0, 0);
        core::iter::from_fn(move || {
            let tile = (y < bottom).then(|| (x, y, width.min(right - x), height.min(bottom - y)));
            (x, y) = if x + width < right { (x + width, y) } else { (0, y + height) };
            tile
        })
    }

    /// The bytes that hold a read-only row.
    #[inline]
    pub(crate) fn row(&self, y: usize) -> &'a [u8] {
        ensure(!self.is_writable() && self.width > 0 && y < self.height());
        let bits = self.width as u64 * u64::from(self.bits()) + u64::from(self.first_bit());
        // SAFETY: the row is inside, and does not change for `'a`.
        unsafe { slice::from_raw_parts(self.start(y), bits.div_ceil(8) as usize) }
    }

    /// The bytes of a writable row.
    ///
    /// # Safety
    ///
    /// Nothing else uses the row while the slice does.
    #[inline]
    pub(crate) unsafe fn row_mut(self, y: usize) -> &'a mut [u8] {
        ensure(self.is_writable() && self.width > 0 && y < self.height());
        // SAFETY: the row is inside, and the caller promises the rest.
        unsafe { slice::from_raw_parts_mut(self.start(y), self.row_len()) }
    }

    /// Whether all pixels, which have four bytes, have these bits.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn all_have(&self, bits: u32) -> bool {
        ensure(self.bits() == 32);
        let mut all = bits;
        for y in 0..self.height() {
            for x in 0..self.width {
                // SAFETY: the pixel is inside.
                all &= unsafe { self.start(y).cast::<u32>().add(x).read_unaligned() };
            }
        }
        all == bits
    }

    /// One pixel of whole bytes.
    #[inline]
    pub(crate) fn read(&self, x: usize, y: usize) -> u128 {
        let (pixel, mut bytes) = (self.part(x, y, 1, 1), [0; 16]);
        // SAFETY: the pixel is inside, and the slice has its size.
        unsafe {
            ptr::copy(pixel.start, bytes[..self.pixel_size()].as_mut_ptr(), self.pixel_size())
        };
        u128::from_le_bytes(bytes)
    }

    /// Overwrites one pixel of whole bytes by one of `other`.
    #[inline(never)]
    pub(crate) fn copy_pixel(
        &self,
        (x, y): (usize, usize),
        other: &Rows<'_>,
        from: (usize, usize),
    ) {
        let (to, from) = (self.part(x, y, 1, 1), other.part(from.0, from.1, 1, 1));
        ensure(self.is_writable() && self.bits() == other.bits());
        // SAFETY: both pixels are inside, and no reference to writable rows exists.
        unsafe { ptr::copy(from.start, to.start, self.pixel_size()) };
    }

    /// Overwrites whole-byte pixels from (`x`, `y`) on.
    #[inline]
    pub(crate) fn write(&self, x: usize, y: usize, bytes: &[u8]) {
        let rest = self.part(x, y, self.width - x, 1);
        ensure(self.is_writable() && bytes.len() <= rest.row_len());
        // SAFETY: those bytes are inside, and no reference to them exists.
        unsafe { ptr::copy(bytes.as_ptr(), rest.start, bytes.len()) };
    }
}

#[inline]
fn checked_stride(len: usize, size: Size, bits: u8, stride: Option<usize>) -> Result<usize, Error> {
    let (width, height) = size;
    let row = usize::try_from((u64::from(width) * u64::from(bits)).div_ceil(8));
    let stride = stride.or(row.ok()).unwrap_or(usize::MAX);
    if width == 0 || height == 0 {
        return Ok(stride);
    }
    let row = row.map_err(|_| Cause::SizeOverflow { size })?;
    if stride < row {
        return Err(Cause::StrideTooShort { stride, row }.into());
    }
    match stride.checked_mul(height as usize - 1).and_then(|start| start.checked_add(row)) {
        None => Err(Cause::SizeOverflow { size }.into()),
        Some(needed) if len < needed => {
            Err(Cause::BufferTooShort { size, needed, actual: len }.into())
        }
        Some(_) => Ok(stride),
    }
}
