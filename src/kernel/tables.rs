//! Looking bytes up in a table.

use super::walk::Walk;
use crate::{
    Format,
    simd::{Bytes, Simd},
    view::Rows,
};

/// See [`Engine::translate`](crate::plan::Engine::translate).
pub(super) fn translate<S: Simd>(simd: S, table: &[u8; 256], format: Format, rows: &Rows<'_>) {
    vectorize!(simd, {
        // Rows of quads are cut only between pixels.
        let rows = rows.in_units_of(1);
        let alpha = if format.layout().is_quad() { format.layout().alpha_byte() } else { 0 };
        let walk = Walk::over(simd, &rows);
        let plane = walk.target::<1>(&rows);
        walk.each_bytewise(inline!(|at| {
            let codes: Bytes<S> = at.load(plane);
            let new = codes.lookup(table);
            at.store(plane, new & !alpha | codes & alpha);
        }));
    });
}
