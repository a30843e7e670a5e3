//! The functions on single rows.

use crate::{
    enums::look_up,
    memory::{Memory, referent},
    status::{Failure, Status, guard},
    types::{Color, Format},
};
use overblend::{Mask, Op, Span};
use std::ffi::c_void;

/// An operator between two formats, with its kernels chosen once. Threads may share it.
#[derive(Debug)]
pub struct Blender(pub(crate) overblend::Blender);

/// Makes a blender for an `OverblendOp`, to be freed with `overblend_blender_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn overblend_blender_new(
    op: u32,
    dst: Format,
    src: Format,
    out: *mut *mut Blender,
) -> Status {
    guard(|| {
        let blender =
            overblend::Blender::new(look_up("operator", op, Op::ALL)?, dst.check()?, src.check()?);
        if out.is_null() {
            return Err(Failure::null("place for the blender"));
        }
        // SAFETY: the caller vouches for a pointer that is not null.
        unsafe { out.write(Box::into_raw(Box::new(Blender(blender)))) };
        Ok(())
    })
}

/// Frees a blender. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn overblend_blender_free(blender: *mut Blender) {
    if !blender.is_null() {
        // SAFETY: it came from `overblend_blender_new`, and the caller is done with it.
        drop(unsafe { Box::from_raw(blender) });
    }
}

/// Blends `count` pixels of `src` onto `dst`. `mask` is a byte for each pixel, or null for none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn overblend_blend_row(
    blender: *const Blender,
    dst: *mut c_void,
    src: *const c_void,
    mask: *const u8,
    count: usize,
) -> Status {
    // SAFETY: the caller keeps the header's rules, and only the destination is written.
    guard(|| unsafe {
        let Blender(blender) = referent("blender", blender)?;
        let dst = row("destination", dst, count, blender.dst_format())?;
        let src = row("source", src, count, blender.src_format())?.read(dst)?;
        Ok(match weights(mask, count, dst)? {
            Some(mask) => blender.row_masked(dst.write(), src, mask),
            None => blender.row(dst.write(), src),
        }?)
    })
}

/// Blends a colour onto `count` pixels of `dst`. `mask` is a byte for each pixel, or null for none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn overblend_blend_solid(
    blender: *const Blender,
    dst: *mut c_void,
    color: Color,
    mask: *const u8,
    count: usize,
) -> Status {
    // SAFETY: as in `overblend_blend_row`.
    guard(|| unsafe {
        let Blender(blender) = referent("blender", blender)?;
        let dst = row("destination", dst, count, blender.dst_format())?;
        Ok(match weights(mask, count, dst)? {
            Some(mask) => blender.solid_masked(dst.write(), color, mask),
            None => blender.solid(dst.write(), color),
        }?)
    })
}

/// Blends `count` pixels of `src` onto `dst`, scaled by `opacity` and with one `coverage` for all.
/// `mask` and `clip` have a byte for each pixel, and either may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn overblend_blend_span(
    blender: *const Blender,
    dst: *mut c_void,
    src: *const c_void,
    opacity: f32,
    coverage: u8,
    mask: *const u8,
    clip: *const u8,
    count: usize,
) -> Status {
    // SAFETY: as in `overblend_blend_row`.
    guard(|| unsafe {
        let Blender(blender) = referent("blender", blender)?;
        let dst = row("destination", dst, count, blender.dst_format())?;
        let span = Span::pixels(row("source", src, count, blender.src_format())?.read(dst)?);
        let span = mask_row(mask, count, dst)?.map_or(span, |mask| span.mask(mask));
        let span = mask_row(clip, count, dst)?.map_or(span, |clip| span.clip(clip));
        Ok(blender.span(dst.write(), span.opacity(opacity).constant_coverage(coverage))?)
    })
}

/// # Safety
///
/// As for [`weights`].
unsafe fn mask_row<'a>(
    mask: *const u8,
    count: usize,
    dst: Memory,
) -> Result<Option<Mask<'a>>, Failure> {
    // SAFETY: the caller promises that. A longer row than a mask can have is refused later.
    let bytes = unsafe { weights(mask, count, dst) }?;
    Ok(bytes.map(|bytes| Mask::a8(bytes, u32::try_from(count).unwrap_or(0), 1)).transpose()?)
}

pub(crate) fn row(
    what: &'static str,
    start: *const c_void,
    count: usize,
    format: overblend::Format,
) -> Result<Memory, Failure> {
    Memory::new(what, start, count.saturating_mul(format.bytes_per_pixel()))
}

/// # Safety
///
/// As for [`Memory::read`], unless `mask` is null.
pub(crate) unsafe fn weights<'a>(
    mask: *const u8,
    count: usize,
    dst: Memory,
) -> Result<Option<&'a [u8]>, Failure> {
    // SAFETY: the caller promises that.
    (!mask.is_null())
        .then(|| unsafe { Memory::new("mask", mask.cast(), count)?.read(dst) })
        .transpose()
}
