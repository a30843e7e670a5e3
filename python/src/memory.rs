//! From Python's buffers to images. It trusts nothing but the buffer's own shape and strides.

use crate::claims::{Claim, Extent, Needs};
use overblend::{Format, Image, ImageMut, Layout, Mask, MaskLayout};
use pyo3::{
    buffer::PyUntypedBuffer,
    exceptions::{PyMemoryError, PyValueError},
    prelude::*,
};
use std::{ptr, slice, sync::Arc};

/// The most pixels that are drawn with the GIL held. Getting it back can take milliseconds.
const BRIEF: usize = 4096;

/// An exception, which the library's errors become too.
pub(crate) struct Refusal(PyErr);

pub(crate) type Result<T = ()> = std::result::Result<T, Refusal>;

impl Refusal {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(PyValueError::new_err(message.into()))
    }
}

impl From<overblend::Error> for Refusal {
    fn from(error: overblend::Error) -> Self {
        Self::new(error.to_string())
    }
}

impl From<PyErr> for Refusal {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Refusal> for PyErr {
    fn from(Refusal(error): Refusal) -> Self {
        error
    }
}

/// An array of H×W or H×W×C whose rows are contiguous, with its format.
pub(crate) struct Pixels {
    /// Keeps the memory alive and in place.
    buffer: PyUntypedBuffer,
    extent: Extent,
    is_flipped: bool,
    size: [u32; 2],
    format: Format,
}

impl Pixels {
    pub(crate) fn new(buffer: PyUntypedBuffer, format: Format) -> Option<Self> {
        let (sample, pixel) = (buffer.item_size(), format.bytes_per_pixel());
        let (height, width, channels, down, across, within) =
            match (buffer.shape(), buffer.strides()) {
                (&[height, width], &[down, across]) => (height, width, 1, down, across, 0),
                (&[height, width, channels], &[down, across, within]) => {
                    (height, width, channels, down, across, within)
                }
                _ => return None,
            };
        let (row, is_empty) = (width.checked_mul(pixel)?, width == 0 || height == 0);
        let is_in_rows = (channels == 1 || within == sample as isize)
            && (width == 1 || across == pixel as isize)
            && (height == 1 || down.unsigned_abs() >= row);
        if channels * sample != pixel || !is_in_rows && !is_empty || buffer.suboffsets().is_some() {
            return None;
        }
        let has_rows = height > 1 && !is_empty;
        let (stride, is_flipped) =
            if has_rows { (down.unsigned_abs(), down < 0) } else { (row, false) };
        let back = if is_flipped { stride.checked_mul(height - 1)? } else { 0 };
        let start =
            if is_empty { 1 } else { buffer.buf_ptr().expose_provenance().checked_sub(back)? };
        let size = [width.try_into().ok()?, height.try_into().ok()?];
        Some(Self {
            buffer,
            extent: Extent { start, stride, row, height },
            is_flipped,
            size,
            format,
        })
    }

    pub(crate) fn is_writable(&self) -> bool {
        !self.buffer.readonly()
    }

    pub(crate) fn has_floats(&self) -> bool {
        self.buffer.format() == c"f"
    }

    pub(crate) fn size(&self) -> [u32; 2] {
        self.size
    }

    fn count(&self) -> usize {
        self.size[0] as usize * self.size[1] as usize
    }

    /// # Safety
    ///
    /// Nothing writes the rows meanwhile.
    unsafe fn copy(&self) -> Result<Vec<u8>> {
        let (Extent { start, stride, row, height }, mut copy) = (self.extent, Vec::new());
        copy.try_reserve_exact(row * height)
            .map_err(|_| PyMemoryError::new_err("no room to copy a source"))?;
        for y in 0..height {
            // SAFETY: the buffer has those rows.
            copy.extend_from_slice(unsafe {
                slice::from_raw_parts(ptr::with_exposed_provenance(start + y * stride), row)
            });
        }
        Ok(copy)
    }
}

impl FromPyObject<'_, '_> for Pixels {
    type Error = PyErr;

    fn extract(pair: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let (array, format): (Bound<'_, PyAny>, String) = pair.extract()?;
        let format = format.parse().map_err(Refusal::from)?;
        Self::new(PyUntypedBuffer::get(&array)?, format).ok_or_else(|| {
            PyValueError::new_err(format!("the array is not rows of {format}, or is too large"))
        })
    }
}

/// What is read in a draw.
pub(crate) struct Input<'a> {
    /// The other fields describe its memory.
    image: Image<'a>,
    extent: Extent,
    is_flipped: bool,
}

impl<'a> Input<'a> {
    pub(crate) fn image(&self) -> Image<'a> {
        self.image
    }

    /// The same bytes, as a weight for each channel.
    pub(crate) fn as_weights(&self) -> Result<Mask<'a>> {
        let (Self { image, extent, .. }, start) =
            (self, ptr::with_exposed_provenance(self.extent.start));
        let layout = match image.format().layout() {
            Layout::Rgb8 => MaskLayout::Rgb8,
            Layout::Rgba8 if image.format().alpha() == overblend::Alpha::Opaque => {
                MaskLayout::Rgbx8
            }
            Layout::Rgba8 => MaskLayout::Rgba8,
            other => {
                return Err(Refusal::new(format!(
                    "a per-channel mask must be RGB or RGBA of uint8, not {other}"
                )));
            }
        };
        // SAFETY: the image borrows those rows for as long.
        let mask = unsafe {
            Mask::from_raw_parts(
                start,
                extent.len(),
                image.width(),
                image.height(),
                extent.stride,
                layout,
            )
        }?;
        Ok(if self.is_flipped { mask.flipped() } else { mask })
    }
}

/// Calls `draw` on views of the arrays, without the GIL unless it is brief. An input that overlaps
/// what is written is a copy.
pub(crate) fn lend<const N: usize>(
    py: Python<'_>,
    written: [Pixels; N],
    read: &[Pixels],
    draw: impl for<'a> FnOnce([ImageMut<'a>; N], &[Input<'a>]) -> Result + Send,
) -> Result {
    for (index, pixels) in written.iter().enumerate() {
        if !pixels.is_writable() {
            return Err(Refusal::new("the destination is read-only"));
        } else if written[..index].iter().any(|other| other.extent.meets(pixels.extent)) {
            return Err(Refusal::new("the planes of the destination overlap"));
        }
    }
    let extents = |all: &[Pixels]| all.iter().map(|pixels| pixels.extent).collect();
    let needs = Arc::new(Needs { written: extents(&written), read: extents(read) });

    // Python code that writes the arrays from another thread is its own race, as under NumPy.
    let run = |_claim: Claim| {
        let (mut copies, mut inputs) = (Vec::new(), Vec::with_capacity(read.len()));
        for pixels @ &Pixels { mut extent, is_flipped, size: [width, height], format, .. } in read {
            if needs.written.iter().any(|written| written.meets(extent)) {
                // SAFETY: the rows are claimed, and nothing has been drawn yet.
                let copy = unsafe { pixels.copy() }?;
                (extent.start, extent.stride) = (copy.as_ptr().expose_provenance(), extent.row);
                copies.push(copy);
            }
            let start = ptr::with_exposed_provenance(extent.start);
            // SAFETY: the rows are claimed and apart from those written, or are in `copies`.
            let image = unsafe {
                Image::from_raw_parts(start, extent.len(), width, height, extent.stride, format)
            }?;
            inputs.push(Input {
                image: if is_flipped { image.flipped() } else { image },
                extent,
                is_flipped,
            });
        }
        let views = written.each_ref().map(
            |&Pixels { extent, is_flipped, size: [width, height], format, .. }| {
                let start = ptr::with_exposed_provenance_mut(extent.start);
                // SAFETY: the rows are writable, claimed, and apart from all other views.
                let view = unsafe {
                    ImageMut::from_raw_parts(
                        start,
                        extent.len(),
                        width,
                        height,
                        extent.stride,
                        format,
                    )
                };
                view.map(|view| if is_flipped { view.flipped() } else { view })
            },
        );
        if let Some(Err(error)) = views.iter().find(|view| view.is_err()) {
            return Err(error.clone().into());
        }
        draw(views.map(|view| view.expect("none is an error")), &inputs)
    };
    let is_brief = read.len() < 4 && written.iter().all(|pixels| pixels.count() <= BRIEF);
    match is_brief.then(|| Claim::if_free(&needs)).flatten() {
        Some(claim) => run(claim),
        None => py.detach(|| run(Claim::when_free(&needs))),
    }
}
