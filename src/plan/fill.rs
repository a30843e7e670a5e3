//! Jobs whose result is one pixel, repeated.

use super::{Codec, Job, Operands, Plan};
use crate::{Alpha, Op, view::Rows};

/// Whether the result depends on neither the destination nor the position.
#[inline]
pub(super) fn is_constant(job: &Job) -> bool {
    let hides = job.op == Op::Src || job.op == Op::SrcOver && job.src.is_opaque() && !job.is_faded;
    job.is_solid
        && hides
        && !(job.has_masks()
            || job.has_level
            || job.needs_floats()
            || Codec::new(job.dst).is_lossy())
}

pub(super) fn clear(job: &Job, operands: &Operands<'_>) {
    let pixel = if job.dst.is_opaque() { job.dst.layout().opaque_bits() } else { 0 };
    repeat(job, pixel, &operands.dst);
}

/// Draws the colour as an image of one pixel, and repeats the result.
pub(super) fn with_result(job: &Job, operands: &Operands<'_>) {
    let mut pixel = [0; 16];
    let dst = Rows::line_mut(&mut pixel, 1, job.dst.bytes_per_pixel());
    let color = operands.color.to_le_bytes();
    let src = Rows::line(&color, 1, job.src.bytes_per_pixel());
    Plan::new(Job { is_solid: false, ..*job }).run(&Operands { dst, src, ..*operands });
    repeat(job, u128::from_le_bytes(pixel), &operands.dst);
}

/// Converts a `Linear` colour of four bytes to a premultiplied or opaque format of up to 8 bits a
/// channel, exactly.
pub(super) fn with_color(job: &Job, operands: &Operands<'_>) {
    let [r, g, b, a] = operands.quad().to_le_bytes();
    let alpha = if job.src.is_opaque() { 255 } else { u32::from(a) };
    let gain = if job.src.alpha() == Alpha::Straight { alpha } else { 255 };
    let stored_alpha = if job.dst.is_opaque() { 255 } else { alpha };
    let products =
        [u32::from(r) * gain, u32::from(g) * gain, u32::from(b) * gain, stored_alpha * 255];
    let (mut pixel, layout) = (0, job.dst.layout());
    for (product, field) in products.into_iter().zip(layout.fields()) {
        pixel |= ((product * ((1 << field.bits) - 1) + 65025 / 2) / 65025) << field.shift;
    }
    repeat(job, layout.unswapped(pixel.into()), &operands.dst);
}

#[inline]
pub(crate) fn repeat(job: &Job, pixel: u128, dst: &Rows<'_>) {
    let (engine, size) = (job.backend.engine(), dst.pixel_size());
    if size <= 4 || size.is_power_of_two() {
        return engine.fill(pixel, dst);
    }
    // No vector holds a whole number of these, so the first row is doubled until it is full.
    dst.write(0, 0, &pixel.to_le_bytes()[..size]);
    let (width, height, mut filled) = (dst.width(), dst.height(), 1);
    while filled < width {
        let count = filled.min(width - filled).min(256);
        engine.copy(&dst.part(filled, 0, count, 1), &dst.part(0, 0, count, 1));
        filled += count;
    }
    if height > 1 {
        engine.copy(&dst.part(0, 1, width, height - 1), &dst.repeat(height - 1));
    }
}
