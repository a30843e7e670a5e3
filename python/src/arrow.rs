//! The one thing that is needed of Arrow's C data interface: where an array's values lie.

use pyo3::{prelude::*, types::PyCapsule};
use std::ffi::c_void;

/// The first fields of `ArrowArray`.
#[repr(C)]
struct Array {
    length: i64,
    null_count: i64,
    offset: i64,
    n_buffers: i64,
    n_children: i64,
    buffers: *const *const c_void,
    children: *const *const Array,
}

/// The address and the number of the values of a flat array, or of a list of one size.
#[pyfunction]
pub(crate) fn arrow_buffer(capsule: &Bound<'_, PyCapsule>) -> PyResult<Option<(usize, i64)>> {
    let array = capsule.pointer_checked(Some(c"arrow_array"))?.cast::<Array>();
    // SAFETY: a capsule of that name holds an `ArrowArray`, with as many pointers as it counts.
    unsafe {
        let outer = array.as_ref();
        let array = if outer.n_children == 1 { &**outer.children } else { outer };
        let is_flat =
            (outer.offset, array.offset, array.n_children, array.n_buffers) == (0, 0, 0, 2);
        Ok(is_flat.then(|| ((*array.buffers.add(1)).addr(), array.length)))
    }
}
