//! Loops with no operator: fills, copies, and changes of order and depth.

use super::{for_each_pixel, pack, unpack};
use crate::{
    Format, Layout,
    job::{Job, Operands},
    view::Rows,
};

pub(crate) fn fill(pixel: u128, dst: &Rows<'_>) {
    for_each_pixel(dst, &|_, _| Some(pixel));
}

pub(crate) fn copy(dst: &Rows<'_>, src: &Rows<'_>) {
    for_each_pixel(dst, &|x, y| Some(src.read(x, y)));
}

pub(crate) fn repack(&[to, from]: &[Format; 2], dst: &Rows<'_>, src: &Rows<'_>) {
    for_each_pixel(dst, &|x, y| Some(pack(to, unpack(from, src.read(x, y)))));
}

pub(crate) fn unpremultiply(job: &Job, operands: &Operands<'_>) {
    for_each_pixel(&operands.dst, &|x, y| {
        let [r, g, b, a] = unpack(job.src, operands.src.read(x, y)).map(u32::from);
        let divide = |code: u32| (code * 255 + a / 2).checked_div(a).unwrap_or(0).min(255);
        Some(pack(job.dst, [divide(r), divide(g), divide(b), a].map(|code| code as u8)))
    });
}

pub(crate) fn translate(table: &[u8; 256], format: Format, rows: &Rows<'_>) {
    for_each_pixel(rows, &|x, y| {
        let [r, g, b, a] = unpack(format, rows.read(x, y));
        let [r, g, b] = [r, g, b].map(|code| table[usize::from(code)]);
        Some(pack(format, [r, g, b, a]))
    });
}

pub(crate) fn save_alphas(layout: Layout, pixels: &Rows<'_>, alphas: &Rows<'_>) {
    for_each_pixel(alphas, &|x, y| Some(pixels.read(x, y) >> layout.fields()[3].shift));
}

pub(crate) fn restore_alphas(layout: Layout, pixels: &Rows<'_>, alphas: &Rows<'_>) {
    for_each_pixel(pixels, &|x, y| {
        let (drawn, alpha) = (pixels.read(x, y), alphas.read(x, y) << layout.fields()[3].shift);
        let is_cleared = alpha == 0 && drawn & layout.alpha_bits() != 0;
        Some(if is_cleared { 0 } else { drawn & layout.color_bits() | alpha })
    });
}
