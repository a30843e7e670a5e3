//! Jobs that only fill, copy or repack.

use super::plan::{Body, Step};
use crate::{
    Alpha, Backend,
    error::broken,
    job::{Job, Loop, Operands},
    kernel::moves,
    view::Rows,
};

pub(crate) const NOTHING: Loop = Loop { name: &"nothing", run: |_, _| {} };

pub(crate) const COPY: Loop = Loop {
    name: &"copy",
    run: |job, operands| moves::copy(job.backend)(&operands.dst, &operands.src),
};

/// Fills with black, which is opaque if the format is.
pub(crate) const BLACK: Loop = Loop {
    name: &"fill",
    run: |job, operands| {
        let pixel = if job.dst.is_opaque() { job.dst.layout().opaque_bits() } else { 0 };
        repeat(job.backend, pixel, &operands.dst);
    },
};

/// Converts a `Linear` colour of four bytes to a premultiplied or opaque format of up to 8 bits a
/// channel, exactly, and fills with that.
pub(crate) const COLOR: Loop = Loop { name: &"fill", run: fill_with_color };

pub(crate) const REPACK: &Step = &Step {
    name: "repack",
    run: |route, operands| {
        let Body::Repack(repack) = &route.body else { broken() };
        repack.run([route.job.dst, route.job.src], &operands.dst, &operands.src);
    },
};

fn fill_with_color(job: &Job, operands: &Operands<'_>) {
    let [r, g, b, a] = operands.color_8888().to_le_bytes();
    let alpha = if job.src.is_opaque() { 255 } else { u32::from(a) };
    let gain = if job.src.has(Alpha::Straight) { alpha } else { 255 };
    let stored_alpha = if job.dst.is_opaque() { 255 } else { alpha };
    let products =
        [u32::from(r) * gain, u32::from(g) * gain, u32::from(b) * gain, stored_alpha * 255];
    let (mut pixel, layout) = (0, job.dst.layout());
    for (product, field) in products.into_iter().zip(layout.fields()) {
        pixel |= ((product * ((1 << field.bits) - 1) + 65025 / 2) / 65025) << field.shift;
    }
    repeat(job.backend, layout.unswapped(pixel.into()), &operands.dst);
}

#[inline]
pub(super) fn repeat(backend: Backend, pixel: u128, dst: &Rows<'_>) {
    let (size, copy) = (dst.pixel_size(), moves::copy(backend));
    if size <= 4 || size.is_power_of_two() && size <= moves::fill_width(backend) {
        return moves::fill(backend)(pixel, dst);
    }
    // No vector holds a whole number of these, so the first row is doubled until it is full.
    dst.write(0, 0, &pixel.to_le_bytes()[..size]);
    let (width, height, mut filled) = (dst.width(), dst.height(), 1);
    while filled < width {
        let count = filled.min(width - filled).min(256);
        copy(&dst.part(filled, 0, count, 1), &dst.part(0, 0, count, 1));
        filled += count;
    }
    if height > 1 {
        copy(&dst.part(0, 1, width, height - 1), &dst.repeat(height - 1));
    }
}
