//! For loops that take only whole vectors. The column that is left is gathered into one row.

use super::plan::{Route, Step};
use crate::{
    job::{GROUP, Operands},
    kernel::moves,
    pixel::layout::MAX_PIXEL_SIZE,
    view::Rows,
};

/// The size of each buffer.
const BYTES: usize = 64 * MAX_PIXEL_SIZE;

/// For a job with at most one mask, of bytes.
pub(crate) const IN_WHOLE_VECTORS: &Step = &Step {
    name: "in whole vectors",
    run: |route, operands| {
        let (width, height) = (operands.dst.width(), operands.dst.height());
        let left = width & (route.job.backend.isa().lanes() - 1);
        if left == 0 {
            return route.run_loop(operands);
        }
        let size = operands.dst.pixel_size().max(operands.src.pixel_size());
        let capacity = BYTES / size / GROUP * GROUP;
        // Copying a few more pixels costs less than starting the loop twice.
        if left == width || operands.pixels() <= capacity {
            return gather_and_draw(route, operands, capacity);
        }
        route.run_loop(&operands.part(0, 0, width - left, height));
        gather_and_draw(route, &operands.part(width - left, 0, left, height), capacity);
    },
};

#[inline(never)]
fn gather_and_draw(route: &Route, operands: &Operands<'_>, capacity: usize) {
    let (copy, place) = (moves::copy(route.job.backend), route.job.first_mask());
    let [dst, src, mask] = &mut [[0; BYTES]; 3];
    operands.for_each_chunk(capacity, &mut |part| {
        let (width, height) = (part.dst.width(), part.dst.height());
        let len = part.pixels().next_multiple_of(route.job.backend.isa().lanes());
        let mut line = *part;
        for (rows, buffer) in
            [(&mut line.dst, &mut *dst), (&mut line.src, src), (&mut line.masks[place], mask)]
        {
            if rows.height() > 0 {
                let gathered = Rows::line_mut(buffer, len, rows.pixel_size());
                copy(&gathered.fold(width, height, width), rows);
                *rows = gathered;
            }
        }
        route.run_loop(&line);
        copy(&part.dst, &line.dst.fold(width, height, width));
    });
}
