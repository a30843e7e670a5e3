//! Errors, and the guard that keeps panics inside.

use overblend::ErrorKind;
use std::{
    cell::RefCell,
    ffi::{CStr, CString, c_char},
    panic::{AssertUnwindSafe, catch_unwind},
};

/// The outcome of a call.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub enum Status {
    /// The call did its work.
    Ok,
    /// A pointer that must be set is null.
    NullPointer,
    /// An enum has a value that this version does not know.
    UnknownEnum,
    /// A buffer or a stride is too short, or a size overflows.
    InvalidBuffer,
    /// Images, masks or pixels that must be of one size are not.
    SizeMismatch,
    /// A factor, gamma, colour or colour key cannot be used.
    InvalidArgument,
    /// The destination shares memory with a source or mask.
    Overlap,
    /// A fault in the library.
    Internal,
}

/// In the order of [`Status`].
const MESSAGES: [&CStr; 8] = [
    c"no error",
    c"a pointer is null",
    c"an enum value is not known",
    c"a buffer or stride is too short, or a size overflows",
    c"sizes do not match",
    c"a factor, gamma, colour or colour key cannot be used",
    c"the destination overlaps a source or mask",
    c"internal error in overblend",
];

pub(crate) struct Failure {
    status: Status,
    detail: String,
}

impl Failure {
    pub(crate) fn new(status: Status, detail: impl Into<String>) -> Self {
        Self { status, detail: detail.into() }
    }

    pub(crate) fn null(what: &str) -> Self {
        Self::new(Status::NullPointer, format!("the {what} is null"))
    }
}

impl From<overblend::Error> for Failure {
    fn from(error: overblend::Error) -> Self {
        let status = match error.kind() {
            ErrorKind::BufferTooShort | ErrorKind::StrideTooShort | ErrorKind::SizeOverflow => {
                Status::InvalidBuffer
            }
            ErrorKind::SizeMismatch => Status::SizeMismatch,
            _ => Status::InvalidArgument,
        };
        Self::new(status, error.to_string())
    }
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// Runs the body of an exported function.
pub(crate) fn guard(body: impl FnOnce() -> Result<(), Failure>) -> Status {
    let panicked = |_| Err(Failure::new(Status::Internal, "overblend panicked"));
    let Err(Failure { status, detail }) =
        catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(panicked)
    else {
        return Status::Ok;
    };
    // While the thread is ending there is nowhere to keep the detail, and the status must do.
    let _ = LAST_ERROR.try_with(|last| last.replace(CString::new(detail).unwrap_or_default()));
    status
}

/// A fixed description of an `OverblendStatus`. Never null.
#[unsafe(no_mangle)]
pub extern "C" fn overblend_status_message(status: u32) -> *const c_char {
    MESSAGES.get(status as usize).unwrap_or(&c"unknown status").as_ptr()
}

/// The cause, with its numbers, of the last failure on this thread. Never null, and valid until
/// the next failure on this thread.
#[unsafe(no_mangle)]
pub extern "C" fn overblend_last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}
