//! Views of memory that no slice can stand for, since other threads use what lies between its rows.

#![allow(unsafe_code)]

use super::{Exclusive, Image, ImageMut, Mask, MaskLayout, Rows, Shared};
use crate::{Error, Format};

impl Image<'_> {
    /// [`with_stride`](Self::with_stride) for the `len` bytes at `pixels`.
    ///
    /// # Errors
    ///
    /// As `with_stride`.
    ///
    /// # Safety
    ///
    /// The bytes lie in one allocation. The pixels of each row are initialised, and nothing writes
    /// them while the view or a copy of it lives. The bytes between rows are never touched.
    pub unsafe fn from_raw_parts(
        pixels: *const u8,
        len: usize,
        width: u32,
        height: u32,
        stride: usize,
        format: Format,
    ) -> Result<Self, Error> {
        let (memory, bits) = ((pixels.cast_mut(), len), 8 * format.bytes_per_pixel() as u8);
        // SAFETY: the caller promises that.
        let rows = unsafe { Rows::from_raw_parts(memory, (width, height), bits, stride, false) }?;
        Ok(Self { rows: Shared::new(rows), format })
    }
}

impl ImageMut<'_> {
    /// [`with_stride`](Self::with_stride) for the `len` bytes at `pixels`.
    ///
    /// # Errors
    ///
    /// As `with_stride`.
    ///
    /// # Safety
    ///
    /// As for [`Image::from_raw_parts`], and the pixels are writable, and nothing else reads them.
    pub unsafe fn from_raw_parts(
        pixels: *mut u8,
        len: usize,
        width: u32,
        height: u32,
        stride: usize,
        format: Format,
    ) -> Result<Self, Error> {
        let bits = 8 * format.bytes_per_pixel() as u8;
        // SAFETY: the caller promises that.
        Ok(Self::of(
            unsafe {
                Exclusive::of(Rows::from_raw_parts(
                    (pixels, len),
                    (width, height),
                    bits,
                    stride,
                    true,
                )?)
            },
            format,
        ))
    }
}

impl Mask<'_> {
    /// [`with_stride`](Self::with_stride) for the `len` bytes at `weights`.
    ///
    /// # Errors
    ///
    /// As `with_stride`.
    ///
    /// # Safety
    ///
    /// As for [`Image::from_raw_parts`].
    pub unsafe fn from_raw_parts(
        weights: *const u8,
        len: usize,
        width: u32,
        height: u32,
        stride: usize,
        layout: MaskLayout,
    ) -> Result<Self, Error> {
        let (memory, bits) = ((weights.cast_mut(), len), layout.stored_bits()?);
        // SAFETY: the caller promises that.
        Ok(Self::of(
            unsafe { Rows::from_raw_parts(memory, (width, height), bits, stride, false) }?,
            layout,
        ))
    }
}
