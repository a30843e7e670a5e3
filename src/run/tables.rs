//! Large conversions between 8-bit formats, by a table that the floats space fills.

use super::{
    floats::convert,
    plan::{Body, Conversion, Route, Step},
};
use crate::{Transfer, error::broken, job::Operands, kernel::moves, view::Rows};

/// Three codes in each of so many pixels fill the table.
const PIXELS: usize = 96;

/// For a conversion in which each colour code depends on nothing but itself.
pub(crate) const BY_TABLE: &Step = &Step { name: "by a table, if it is large", run };

fn run(route: &Route, operands: &Operands<'_>) {
    let Body::Conversion(Conversion { repack: Some(repack), .. }) = &route.body else { broken() };
    if operands.pixels() < 256 {
        return convert(route, operands);
    }
    let (table, translate) = (tabulate(route), moves::translate(route.job.backend));
    // Black stays 0, so the repack may clear the colour under alpha 0 first.
    let formats = [route.job.dst, route.job.src]
        .map(|format| format.with_transfer(Transfer::Linear).canonical());
    operands.for_each_chunk(2048, &mut |part| {
        repack.run(formats, &part.dst, &part.src);
        translate(&table, formats[0], &part.dst);
    });
}

fn tabulate(route: &Route) -> [u8; 256] {
    let [(dst_size, to), (src_size, from)] = [route.job.dst, route.job.src]
        .map(|format| (format.bytes_per_pixel(), format.layout().byte_orders()[0]));
    let place =
        |code: usize, size: usize, order: [u8; 4]| code / 3 * size + usize::from(order[code % 3]);
    let (mut codes, mut results) = ([u8::MAX; 4 * PIXELS], [0; 4 * PIXELS]);
    (0..=u8::MAX).for_each(|code| codes[place(code.into(), src_size, from)] = code);
    convert(
        route,
        &Operands::new(
            Rows::line_mut(&mut results, PIXELS, dst_size),
            Rows::line(&codes, PIXELS, src_size),
        ),
    );
    core::array::from_fn(|code| results[place(code, dst_size, to)])
}
