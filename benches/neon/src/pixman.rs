//! The same jobs in pixman, whose loops for AArch64 are assembly.

#[path = "../../rivals/src/contenders/pixman_api.rs"]
mod api;

use crate::{Buffers, CANVAS, count, names::Named};
use api::*;
use overblend::{Error, Format, MaskLayout, Overlap};
use std::ptr::null_mut;

/// Its few small objects are left to the end of the program.
pub fn draw(label: [&str; 2], job: &Named, (width, height): (u32, u32)) -> Result<(), Error> {
    let Buffers { mut dst, mut src, mut mask } = Buffers::new(job)?;
    let wrap = |bytes: &mut [u8], code, size: usize| {
        assert!(bytes.len() >= (CANVAS.0 * CANVAS.1) as usize * size);
        // SAFETY: the buffer has this geometry, and outlasts every use of the image.
        unsafe {
            pixman_image_create_bits(
                code,
                CANVAS.0,
                CANVAS.1,
                bytes.as_mut_ptr(),
                CANVAS.0 * size as u32,
            )
        }
    };
    let image = |bytes: &mut [u8], format: Format| {
        wrap(bytes, format_code(format).expect("pixman has the format"), format.bytes_per_pixel())
    };
    let mask = match job.mask {
        Some(MaskLayout::A8) => wrap(&mut mask, 0x0801_8000, 1),
        Some(_) => {
            let mask = wrap(&mut mask, 0x2002_8888, 4);
            // SAFETY: the image is alive.
            unsafe { pixman_image_set_component_alpha(mask, 1) };
            mask
        }
        None if job.opacity < 1.0 => solid([255, 255, 255, (job.opacity * 255.0).round() as u8]),
        None => null_mut(),
    };
    let (src, dst) =
        (job.color.map_or_else(|| image(&mut src, job.src), solid), image(&mut dst, job.dst));
    let op = op_code(job.op, Overlap::Uncorrelated).expect("pixman has the operator");
    count([label[0], label[1], "pixman"], (width, height), &mut || {
        // SAFETY: the images are alive, and a null mask means none.
        unsafe { pixman_image_composite32(op, src, mask, dst, 0, 0, 0, 0, 0, 0, width, height) }
    });
    Ok(())
}
