//! Drawing through stray masks: in floats, but as without them where they are full.

use super::{
    floats::{Piece, Scratch, with_tile},
    plan::{Route, Strays},
};
use crate::{
    job::{Bits, GROUP, MASK_PLACES, Operands},
    kernel::{floats, moves},
    view::Rows,
};
use core::iter::zip;

/// The bytes of the destination that are drawn at a time.
const CHUNK: usize = 2048;
const MOST_PIXELS: usize = super::staging::SMALL_CHUNK;

pub(crate) fn merge(route: &Route, strays: &Strays, operands: &Operands<'_>) {
    let (job, size) = (&route.job, operands.dst.pixel_size());
    let places = (0..MASK_PLACES).filter(|place| strays.places >> place & 1 == 1);
    let are_bytes = places.clone().all(|place| job.masks_wider_than(4) >> place & 1 == 1);
    let capacity = (CHUNK / size / GROUP * GROUP).min(if are_bytes {
        MOST_PIXELS
    } else {
        Scratch::LEAST_CAPACITY
    });
    let (mut redone, mut flags) = ([0; CHUNK], [0; MOST_PIXELS]);
    operands.for_each_chunk(capacity, &mut |part| {
        let (width, height, len) = (part.dst.width(), part.dst.height(), part.pixels());
        flags[..len].fill(u8::MAX);
        places
            .clone()
            .for_each(|place| keep_if_full(route, strays, part, place, &mut flags[..len]));
        let (any, all) =
            flags[..len].iter().fold((0, u8::MAX), |(any, all), flag| (any | flag, all & flag));
        if any == all {
            return if all == 0 { route.run(part) } else { strays.without.run(part) };
        }
        let dst = Rows::line_mut(&mut redone, len, size).fold(width, height, width);
        moves::copy(job.backend)(&dst, &part.dst);
        strays.without.run(&Operands { dst, ..*part });
        route.run(part);
        copy_flagged(route, &flags, &redone, &part.dst);
    });
}

/// Clears the flags of the pixels where the mask at `place` is not full.
fn keep_if_full(
    route: &Route,
    strays: &Strays,
    part: &Operands<'_>,
    place: usize,
    flags: &mut [u8],
) {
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
    Scratch::on_stack(
        route.job.backend,
        strays.reader_for,
        (flags.len(), true),
        [],
        &mut |scratch, []| {
            keep(flags, scratch.flag_weight(&Piece::whole(&route.job, part), place, 1.0));
        },
    );
}

/// The same for a row of `SIZE` weights a pixel, of which some bits may be `unused`.
fn keep_full<const SIZE: usize>(flags: &mut [u8], row: &[u8], unused: u32) {
    for (flag, weights) in zip(flags, row.as_chunks::<SIZE>().0) {
        let mut bytes = [u8::MAX; 4];
        bytes[..SIZE].copy_from_slice(weights);
        *flag &= if u32::from_le_bytes(bytes) | unused == u32::MAX { u8::MAX } else { 0 };
    }
}

#[inline(never)]
fn copy_flagged(route: &Route, flags: &[u8], from: &[u8], to: &Rows<'_>) {
    with_tile(route.job.backend, to, &mut [0; CHUNK], true, |bytes| {
        floats::copy_flagged(route.job.backend)(Bits::all(to.pixel_size()), flags, from, bytes);
    });
}
