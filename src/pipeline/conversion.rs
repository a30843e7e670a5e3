//! Converting between formats: [`Op::Src`] with no effects.

use super::{Piece, Plan, Row, Scratch, Style, for_each_block, row::repeat_first};
use crate::{
    Alpha, Backend, Color, Format, Op,
    engine::{GROUP, TRANSPARENT},
    pixel::layout::MAX_PIXEL_SIZE,
};

/// Converts a row of at least one pixel.
pub(super) fn run(plan: &Plan, scratch: &mut Scratch<'_>, dst: &mut [u8], row: Row<'_>) {
    let (style, size) = (&plan.style, plan.params.dst.size());
    if style.is_solid {
        dst[..size].copy_from_slice(&one_pixel(plan, row.pixels)[..size]);
        return repeat_first(dst, size);
    }
    for_each_block(dst, size, scratch.capacity(), |start, len, dst| {
        let piece =
            Piece { style, codec: &plan.params.src, row: row.skip(style, start), lead: 0, len };
        let block = &mut scratch.result[..len.div_ceil(GROUP)];
        plan.run_on_groups(dst, piece.pixels(scratch.bench.staged_pixels), &[], block);
    });
}

fn one_pixel(plan: &Plan, pixel: &[u8]) -> [u8; MAX_PIXEL_SIZE] {
    let [mut dst, mut src] = [[[0; MAX_PIXEL_SIZE]; GROUP]; 2];
    src[0][..pixel.len()].copy_from_slice(pixel);
    let dst_bytes = &mut dst.as_flattened_mut()[..GROUP * plan.params.dst.size()];
    plan.run_on_groups(
        dst_bytes,
        &src.as_flattened()[..GROUP * pixel.len()],
        &[],
        &mut [TRANSPARENT],
    );
    dst[0]
}

/// The bits of an opaque pixel of `format` that has this colour.
pub(crate) fn stored_color(color: Color, format: Format) -> u128 {
    let opaque = |format: Format| Format::new(format.layout(), Alpha::Opaque, format.transfer());
    let style = Style::solid(opaque(color.format(format.transfer())));
    u128::from_le_bytes(one_pixel(
        &Plan::new(Backend::best(), Op::Src, opaque(format), style),
        color.pixel(),
    ))
}
