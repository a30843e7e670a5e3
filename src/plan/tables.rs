//! Large conversions between 8-bit formats, by a table that the floats space fills.

use super::{Codec, Job, Operands, floats};
use crate::{Alpha, Format, Layout, Transfer, pixel::layout::Family, view::Rows};
use bytemuck::{cast, cast_slice, cast_slice_mut};
use core::array::from_fn;
use wide::{u8x16, u32x4};

/// Whether both formats have a byte for each of three colours.
#[inline]
pub(super) fn can_serve(job: &Job) -> bool {
    [job.dst, job.src].iter().all(|format| matches!(format.family(), Family::Quad | Family::Triple))
}

pub(super) fn convert(job: &Job, operands: &Operands<'_>) {
    let ignores_alpha = matches!(
        (job.src.alpha(), job.dst.alpha()),
        (Alpha::Opaque, _)
            | (Alpha::Straight, Alpha::Straight)
            | (Alpha::Premultiplied, Alpha::Premultiplied | Alpha::Opaque)
    );
    let is_slow = || {
        job.src.alpha() == Alpha::PremultipliedEncoded
            && !Codec::for_conversion(job.dst, job.src).1.uses_pieces
    };
    // Filling a table takes as long as converting a third of its entries.
    match operands.dst.width() * operands.dst.height() {
        256.. if ignores_alpha => by_code(job, operands),
        32_768.. if is_slow() => by_code_and_alpha(job, operands),
        _ => floats::convert(job, operands),
    }
}

/// What the first codes become at `alpha`.
fn tabulate(job: &Job, alpha: u8, table: &mut [u8]) {
    let pixels: [[u8; 4]; 96] =
        from_fn(|i| from_fn(|channel| if channel < 3 { (3 * i + channel) as u8 } else { alpha }));
    let (mut results, len) = ([[0; 4]; 96], table.len().div_ceil(3).next_multiple_of(16));
    let job = Job {
        dst: job.dst.with_layout(Layout::Rgba8),
        src: job.src.with_layout(Layout::Rgba8),
        ..*job
    };
    floats::convert(
        &job,
        &Operands::new(
            Rows::line_mut(results.as_flattened_mut(), len, 4),
            Rows::line(pixels.as_flattened(), len, 4),
        ),
    );
    for (entries, result) in table.chunks_mut(3).zip(&results) {
        entries.iter_mut().zip(result).for_each(|(entry, &code)| *entry = code);
    }
}

fn by_code(job: &Job, operands: &Operands<'_>) {
    let (engine, mut table) = (job.backend.engine(), [0; 256]);
    tabulate(job, u8::MAX, &mut table);
    // Black stays 0, so the repack may clear the colour under alpha 0 first.
    let [dst, src] =
        [job.dst, job.src].map(|format: Format| format.with_transfer(Transfer::Linear).canonical());
    let repack = super::Plan::new(Job { dst, src, ..*job });
    let width = operands.dst.width().min(2048);
    operands.for_each_part(job, (width, 2048 / width), &mut |part| {
        repack.run(part);
        engine.translate(&table, dst, &part.dst);
    });
}

/// Colour above alpha reads as alpha, so the table is a triangle. No vector could hold it.
#[inline(never)]
fn by_code_and_alpha(job: &Job, operands: &Operands<'_>) {
    let start = |alpha: u8| usize::from(alpha) * (usize::from(alpha) + 1) / 2;
    let engine = job.backend.engine();
    // In a tuple, an unoptimised build would keep three copies of it on the stack.
    let mut table = [0; 256 * 257 / 2];
    for alpha in 0..=u8::MAX {
        tabulate(job, alpha, &mut table[start(alpha)..][..=alpha.into()]);
    }
    let rgba = Format::new(Layout::Rgba8, Alpha::Premultiplied, Transfer::Linear);
    let mut chunk = [u32x4::ZERO; 256];
    operands.for_each_part(job, (4 * chunk.len(), 1), &mut |part| {
        let width = part.dst.width();
        let chunk = &mut chunk[..width.div_ceil(4)];
        engine.repack(rgba, job.src, &Rows::line_mut(cast_slice_mut(chunk), width, 4), &part.src);
        for pixels in &mut *chunk {
            let alphas = *pixels >> 24;
            let twice = alphas | alphas << 8;
            *pixels = cast(u8x16::min(cast(*pixels), cast::<u32x4, _>(twice | twice << 16)));
        }
        for [r, g, b, alpha] in cast_slice_mut::<_, [u8; 4]>(chunk) {
            let entries = &table[start(*alpha)..][..256];
            [*r, *g, *b] = [*r, *g, *b].map(|code| entries[usize::from(code)]);
        }
        engine.repack(job.dst, rgba, &part.dst, &Rows::line(cast_slice(chunk), width, 4));
    });
}
