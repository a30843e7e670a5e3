//! From C's pointers to references and slices.

use crate::status::{Failure, Status};
use std::{ffi::c_void, ptr::NonNull, slice};

/// # Safety
///
/// `pointer` is null or valid for as long as the reference is used.
pub(crate) unsafe fn referent<'a, T>(what: &str, pointer: *const T) -> Result<&'a T, Failure> {
    // SAFETY: the caller promises that.
    unsafe { pointer.as_ref() }.ok_or_else(|| Failure::null(what))
}

/// A range of addresses that a slice could have.
#[derive(Clone, Copy)]
pub(crate) struct Memory {
    what: &'static str,
    start: NonNull<u8>,
    len: usize,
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
        Ok(Self { what, start: start.ok_or_else(|| Failure::null(what))?, len })
    }

    /// # Safety
    ///
    /// The memory is valid, and nothing else refers to it.
    pub(crate) unsafe fn write<'a>(self) -> &'a mut [u8] {
        // SAFETY: `new` checked the pointer and length, and the caller promises the rest.
        unsafe { slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }

    /// # Safety
    ///
    /// The memory is valid, and `written` is the only memory that is written while it is read.
    pub(crate) unsafe fn read<'a>(self, written: Self) -> Result<&'a [u8], Failure> {
        let (start, other_start) = (self.start.addr().get(), written.start.addr().get());
        if start.max(other_start) < (start + self.len).min(other_start + written.len) {
            return Err(Failure::new(
                Status::Overlap,
                format!("the {} overlaps the {}", self.what, written.what),
            ));
        }
        // SAFETY: as for `write`, and the two are apart.
        Ok(unsafe { slice::from_raw_parts(self.start.as_ptr(), self.len) })
    }
}
