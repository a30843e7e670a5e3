//! Drawing through masks that a job's own arithmetic cannot take. The job falls back on floats, but
//! where those masks are full it must give the bytes that it would give without them.

use super::{
    floats::{Piece, Scratch, with_tile},
    plan::{Body, MaskFallback, Route},
};
use crate::{
    error::broken,
    job::{Bits, GROUP, MASK_PLACES, Operands},
    kernel::{floats, moves},
    pixel::layout::MAX_PIXEL_SIZE,
    view::Rows,
};
use arrayvec::ArrayVec;
use core::iter::zip;

/// The bytes of the destination that are drawn twice at a time.
const CHUNK: usize = 2048;
/// The pixels whose masks are looked at together.
const MOST_PIXELS: usize = 2048;
/// So few full pixels among those are gathered, and the rest are drawn only once.
const FEW: usize = 24;

pub(crate) fn merge(route: &Route, mask_fallback: &MaskFallback, operands: &Operands<'_>) {
    let places = (0..MASK_PLACES).filter(|place| mask_fallback.places >> place & 1 == 1);
    let are_bytes = mask_fallback.places & !route.job.masks_wider_than(4) == 0;
    let may_gather = mask_fallback.places == route.job.mask_places() && !route.job.has_pattern();
    let (mut redone, mut flags) = ([0; CHUNK], [0; MOST_PIXELS]);

    let capacity = if are_bytes { MOST_PIXELS } else { Scratch::LEAST_CAPACITY };
    operands.for_each_chunk(capacity, &mut |part| {
        let flags = &mut flags[..part.pixels()];
        flags.fill(u8::MAX);
        places.clone().for_each(|place| keep_if_full(route, part, place, flags));
        match few_flagged(flags) {
            Some(few) if few.is_empty() => route.run(part),
            Some(few) if may_gather => redo_few(route, mask_fallback, part, &few, &mut redone),
            _ => redo_all(route, mask_fallback, part, flags, &mut redone),
        }
    });
}

fn few_flagged(flags: &[u8]) -> Option<ArrayVec<u16, FEW>> {
    let (mut few, (words, rest)) = (ArrayVec::new(), flags.as_chunks());
    let mut last = [0; 8];
    last[..rest.len()].copy_from_slice(rest);
    for (i, &word) in words.iter().chain([&last]).enumerate() {
        let mut bits = u64::from_le_bytes(word) & 0x0101_0101_0101_0101;
        while bits != 0 {
            few.try_push((8 * i as u32 + bits.trailing_zeros() / 8) as u16).ok()?;
            bits &= bits - 1;
        }
    }
    Some(few)
}

/// For a job with no other masks, given the indices of its full pixels.
#[inline(never)]
fn redo_few(
    route: &Route,
    mask_fallback: &MaskFallback,
    part: &Operands<'_>,
    few: &[u16],
    memory: &mut [u8],
) {
    let (width, mut line) = (part.dst.width(), Operands { masks: [Rows::NONE; _], ..*part });
    let places = few.iter().map(|&i| (usize::from(i) % width, usize::from(i) / width)).enumerate();
    let (dst, src) = memory.split_at_mut(FEW * MAX_PIXEL_SIZE);
    for (rows, buffer) in [(&mut line.dst, dst), (&mut line.src, src)] {
        if rows.height() > 0 {
            let gathered = Rows::line_mut(buffer, few.len(), rows.pixel_size());
            places.clone().for_each(|(i, place)| gathered.copy_pixel((i, 0), rows, place));
            *rows = gathered;
        }
    }
    // SAFETY: nothing writes the gathered source from here on.
    #[allow(unsafe_code)]
    mask_fallback.without.run(&Operands { src: unsafe { line.src.frozen() }, ..line });
    route.run(part);
    places.for_each(|(i, place)| part.dst.copy_pixel(place, &line.dst, (i, 0)));
}

fn redo_all(
    route: &Route,
    mask_fallback: &MaskFallback,
    operands: &Operands<'_>,
    mut flags: &[u8],
    redone: &mut [u8],
) {
    let size = operands.dst.pixel_size();
    let capacity = (CHUNK / size / GROUP * GROUP).min(super::staging::SMALL_CHUNK);
    operands.for_each_chunk(capacity, &mut |part| {
        let (width, height, len) = (part.dst.width(), part.dst.height(), part.pixels());
        let mut own = [0; super::staging::SMALL_CHUNK];
        own[..len].copy_from_slice(flags.split_off(..len).unwrap_or_else(|| broken()));
        let (any, all) =
            own[..len].iter().fold((0, u8::MAX), |(any, all), flag| (any | flag, all & flag));
        if any == all {
            return if all == 0 { route.run(part) } else { mask_fallback.without.run(part) };
        }
        let dst = Rows::line_mut(redone, len, size).fold(width, height, width);
        moves::copy(route.job.backend)(&dst, &part.dst);
        mask_fallback.without.run(&Operands { dst, ..*part });
        route.run(part);
        copy_flagged(route, &own, redone, &part.dst);
    });
}

/// Clears the flags of the pixels where the mask at `place` is not full.
fn keep_if_full(route: &Route, part: &Operands<'_>, place: usize, flags: &mut [u8]) {
    let keep = |flags: &mut [u8], codes: &[u8]| {
        zip(flags, codes)
            .for_each(|(flag, &code)| *flag &= if code == u8::MAX { u8::MAX } else { 0 });
    };
    if let Some(layout) = route.job.masks[place].filter(|mask| mask.bits_per_pixel() >= 8) {
        let unused =
            if layout.takes_greatest() { 0xff << (8 * (layout.order()[3] % 4)) } else { 0 };
        for (y, flags) in flags.chunks_mut(part.dst.width()).enumerate() {
            match (layout.bits_per_pixel(), part.masks[place].row(y)) {
                (8, row) => keep(flags, row),
                (24, row) => keep_full::<3>(flags, row, 0),
                (_, row) => keep_full::<4>(flags, row, unused),
            }
        }
        return;
    }
    // Only a pipeline takes masks that are of images.
    let reader_for =
        if let Body::Pipeline(pipeline) = &route.body { pipeline.reader_for } else { None };
    Scratch::on_stack(
        route.job.backend,
        reader_for,
        (flags.len(), true),
        [],
        &mut |scratch, []| {
            keep(flags, scratch.flag_weight(&Piece::whole(&route.job, part), place, 1.0));
        },
    );
}

/// Does that for a row of `SIZE` weights a pixel, of which some bits may be `unused`.
fn keep_full<const SIZE: usize>(flags: &mut [u8], row: &[u8], unused: u32) {
    for (flag, weights) in zip(flags, row.as_chunks::<SIZE>().0) {
        let mut bytes = [u8::MAX; 4];
        bytes[..SIZE].copy_from_slice(weights);
        *flag &= if u32::from_le_bytes(bytes) | unused == u32::MAX { u8::MAX } else { 0 };
    }
}

#[inline(never)]
fn copy_flagged(route: &Route, flags: &[u8], from: &[u8], to: &Rows<'_>) {
    let draw = |bytes: &mut [u8]| {
        floats::copy_flagged(route.job.backend)(Bits::all(to.pixel_size()), flags, from, bytes);
    };
    // SAFETY: it reads only slices, which cannot be of writable rows.
    #[allow(unsafe_code)]
    unsafe {
        with_tile(route.job.backend, to, &mut [0; CHUNK], true, draw)
    };
}
