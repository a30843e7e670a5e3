//! A prepared colour, for a scan converter's runs.

use crate::{
    memory::referent,
    spans::{Blender, row, weights},
    status::{Failure, Status, guard},
    types::Color,
};

use std::{
    ffi::c_void,
    ptr::{self, NonNull},
};

/// A colour with a blender's operator and destination format. Threads may share it.
#[derive(Debug)]
pub struct Paint {
    paint: overblend::Paint,
    format: overblend::Format,
}

/// Makes a paint, to be freed with `overblend_paint_free`. It does not need `blender` afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn overblend_paint_new(
    blender: *const Blender,
    color: Color,
    is_premultiplied: bool,
    out: *mut *mut Paint,
) -> Status {
    // SAFETY: the caller vouches for pointers that are not null.
    guard(|| unsafe {
        let (&Blender(blender), color) =
            (referent("blender", blender)?, color.into_color(is_premultiplied));
        let (out, paint) = (
            NonNull::new(out).ok_or_else(|| Failure::null("place for the paint"))?,
            blender.paint(color),
        );
        // An empty run checks the colour.
        paint.run::<u8>(&mut [], 0)?;
        out.write(Box::into_raw(Box::new(Paint { paint, format: blender.dst_format() })));
        Ok(())
    })
}

/// Frees a paint. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn overblend_paint_free(paint: *mut Paint) {
    if !paint.is_null() {
        // SAFETY: it came from `overblend_paint_new`, and the caller is done with it.
        drop(unsafe { Box::from_raw(paint) });
    }
}

/// Draws on `count` pixels of `dst` with one `coverage`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn overblend_paint_run(
    paint: *const Paint,
    dst: *mut c_void,
    coverage: u8,
    count: usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules, and only the destination is written.
    guard(|| unsafe {
        let Paint { paint, format } = referent("paint", paint)?;
        Ok(paint.run(row("destination", dst, count, *format)?.write(), coverage)?)
    })
}

/// `overblend_paint_run`, with a byte for each pixel of a `mask` that scales the colour, and of a
/// `clip`. Either may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn overblend_paint_run_through(
    paint: *const Paint,
    dst: *mut c_void,
    coverage: u8,
    mask: *const u8,
    clip: *const u8,
    count: usize,
) -> Status {
    // SAFETY: as in `overblend_paint_run`.
    guard(|| unsafe {
        let Paint { paint, format } = referent("paint", paint)?;
        let dst = row("destination", dst, count, *format)?;
        let (mask, clip) = (weights(mask, count, dst)?, weights(clip, count, dst)?);
        Ok(paint.run_through(dst.write(), coverage, mask, clip)?)
    })
}

/// Draws on `count` pixels of `dst` with a byte of `coverage` for each, and one of `clip` unless
/// that is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn overblend_paint_covered(
    paint: *const Paint,
    dst: *mut c_void,
    coverage: *const u8,
    clip: *const u8,
    count: usize,
) -> Status {
    // SAFETY: the caller keeps the same rules.
    unsafe { overblend_paint_covered_through(paint, dst, coverage, ptr::null(), clip, count) }
}

/// `overblend_paint_covered`, with a `mask` as in `overblend_paint_run_through`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn overblend_paint_covered_through(
    paint: *const Paint,
    dst: *mut c_void,
    coverage: *const u8,
    mask: *const u8,
    clip: *const u8,
    count: usize,
) -> Status {
    // SAFETY: as in `overblend_paint_run`.
    guard(|| unsafe {
        let Paint { paint, format } = referent("paint", paint)?;
        let dst = row("destination", dst, count, *format)?;
        let coverage = weights(coverage, count, dst)?.ok_or_else(|| Failure::null("coverage"))?;
        let (mask, clip) = (weights(mask, count, dst)?, weights(clip, count, dst)?);
        Ok(paint.covered_through(dst.write(), coverage, mask, clip)?)
    })
}
