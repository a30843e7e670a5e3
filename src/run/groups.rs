//! For loops that take only whole groups of pixels.

use super::plan::{Route, Step};
use crate::{
    job::{GROUP, Operands},
    kernel::moves,
    pixel::layout::MAX_PIXEL_SIZE,
    view::Rows,
};

/// Whole groups are drawn where they lie. The column that is left is gathered into one row.
pub(crate) const IN_GROUPS: &Step = &Step {
    name: "in groups",
    run: |route, operands| {
        let (width, height) = (operands.dst.width(), operands.dst.height());
        let whole = width - width % GROUP;
        if whole == width {
            return route.run_loop(operands);
        } else if whole > 0 {
            route.run_loop(&operands.part(0, 0, whole, height));
        }
        gather_and_draw(route, &operands.part(whole, 0, width - whole, height));
    },
};

#[inline(never)]
fn gather_and_draw(route: &Route, column: &Operands<'_>) {
    const BYTES: usize = 64 * MAX_PIXEL_SIZE;
    let (copy, place) = (moves::copy(route.job.backend), route.job.first_mask());
    let mut buffers = [[0; BYTES]; 3];
    let capacity = BYTES / column.dst.pixel_size().max(column.src.pixel_size()) / GROUP * GROUP;
    column.for_each_chunk(capacity, &mut |part| {
        let (mut line, (width, height)) = (*part, (part.dst.width(), part.dst.height()));
        let all = [&mut line.dst, &mut line.src, &mut line.masks[place]];
        for (rows, buffer) in
            all.into_iter().zip(&mut buffers).filter(|(rows, _)| rows.height() > 0)
        {
            let gathered =
                Rows::line_mut(buffer, part.pixels().next_multiple_of(GROUP), rows.pixel_size());
            copy(&gathered.fold(width, height, width), rows);
            *rows = gathered;
        }
        route.run_loop(&line);
        copy(&part.dst, &line.dst.fold(width, height, width));
    });
}
