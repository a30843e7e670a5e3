//! From C's pointers to references and slices.

use crate::status::{Failure, Status};
use overblend::{Format, Image, ImageMut};
use std::{ffi::c_void, ptr::NonNull, slice};

/// # Safety
///
/// `pointer` is null or valid for as long as the reference is used.
pub(crate) unsafe fn referent<'a, T>(what: &str, pointer: *const T) -> Result<&'a T, Failure> {
    // SAFETY: the caller promises that.
    unsafe { pointer.as_ref() }.ok_or_else(|| Failure::null(what))
}

/// Rows of bytes at addresses that a slice could have. Other threads may use what lies between.
#[derive(Clone, Copy)]
pub(crate) struct Memory {
    what: &'static str,
    /// The lowest address.
    pub(crate) start: NonNull<u8>,
    pub(crate) len: usize,
    pub(crate) stride: usize,
    row: usize,
    pub(crate) is_flipped: bool,
}

impl Memory {
    pub(crate) fn new(
        what: &'static str,
        start: *const c_void,
        len: usize,
    ) -> Result<Self, Failure> {
        if len > isize::MAX as usize || start.addr().checked_add(len).is_none() {
            return Err(Failure::new(
                Status::InvalidBuffer,
                format!("the {what} cannot have {len} bytes"),
            ));
        }
        let start = if len == 0 {
            Some(NonNull::dangling())
        } else {
            NonNull::new(start.cast_mut().cast())
        };
        Ok(Self {
            what,
            start: start.ok_or_else(|| Failure::null(what))?,
            len,
            stride: len,
            row: len,
            is_flipped: false,
        })
    }

    /// The rows of an image or a mask, as far as its `size` reaches.
    pub(crate) fn of_rows(
        what: &'static str,
        first: *const c_void,
        size: usize,
        stride: usize,
        [width, height]: [u32; 2],
        bits_per_pixel: usize,
    ) -> Result<Self, Failure> {
        let is_flipped = stride.cast_signed() < 0 && height > 1;
        let stride = if is_flipped { stride.wrapping_neg() } else { stride };
        let row = (width as usize).saturating_mul(bits_per_pixel).div_ceil(8);
        let to_last = stride.saturating_mul(height.saturating_sub(1) as usize);
        let len = if width == 0 || height == 0 { 0 } else { size.min(to_last.saturating_add(row)) };
        let back = if is_flipped && len > 0 && !first.is_null() { to_last } else { 0 };
        if back >= first.addr().max(1) {
            return Err(Failure::new(
                Status::InvalidBuffer,
                format!("the {what} cannot reach {back} bytes back"),
            ));
        }
        Ok(Self { stride, row, is_flipped, ..Self::new(what, first.wrapping_byte_sub(back), len)? })
    }

    /// Passes if no byte is shared. Rectangles side by side in one surface share none.
    pub(crate) fn check_apart(self, written: Self) -> Result<Self, Failure> {
        let (low, high) =
            if self.start < written.start { (self, written) } else { (written, self) };
        let distance = high.start.addr().get() - low.start.addr().get();
        let column = distance
            .checked_rem(low.stride)
            .filter(|_| high.stride == low.stride || high.len <= high.row);
        let is_beside =
            column.is_some_and(|column| column >= low.row && high.row <= low.stride - column);
        if distance >= low.len || high.len == 0 || is_beside {
            return Ok(self);
        }
        Err(Failure::new(
            Status::Overlap,
            format!("the {} overlaps the {}", self.what, written.what),
        ))
    }

    /// # Safety
    ///
    /// The rows are valid, and nothing writes them while the view lives.
    pub(crate) unsafe fn image<'a>(
        self,
        width: u32,
        height: u32,
        format: Format,
    ) -> Result<Image<'a>, Failure> {
        let Self { start, len, stride, .. } = self;
        // SAFETY: the caller promises that.
        let view =
            unsafe { Image::from_raw_parts(start.as_ptr(), len, width, height, stride, format) }?;
        Ok(if self.is_flipped { view.flipped() } else { view })
    }

    /// # Safety
    ///
    /// The rows are valid, and nothing else refers to them.
    pub(crate) unsafe fn image_mut<'a>(
        self,
        width: u32,
        height: u32,
        format: Format,
    ) -> Result<ImageMut<'a>, Failure> {
        let Self { start, len, stride, .. } = self;
        // SAFETY: the caller promises that.
        let view = unsafe {
            ImageMut::from_raw_parts(start.as_ptr(), len, width, height, stride, format)
        }?;
        Ok(if self.is_flipped { view.flipped() } else { view })
    }

    /// # Safety
    ///
    /// The memory is one valid row, and nothing else refers to it.
    pub(crate) unsafe fn write<'a>(self) -> &'a mut [u8] {
        // SAFETY: `new` checked the pointer and length, and the caller promises the rest.
        unsafe { slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }

    /// # Safety
    ///
    /// The memory is one valid row, and `written` is the only memory that is written while it is
    /// read.
    pub(crate) unsafe fn read<'a>(self, written: Self) -> Result<&'a [u8], Failure> {
        self.check_apart(written)?;
        // SAFETY: as for `write`, and the two are apart.
        Ok(unsafe { slice::from_raw_parts(self.start.as_ptr(), self.len) })
    }
}
