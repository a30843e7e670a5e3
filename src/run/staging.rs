//! The loops of the bytes and light spaces take four-byte pixels, or a byte of alpha, and masks of
//! whole bytes. Anything else is fetched into that form a chunk at a time, and put back.

use super::{
    bit_masks,
    plan::{Body, Route, Step},
};
use crate::{
    Alpha, Format, Layout, MaskLayout, Op, Transfer,
    error::broken,
    job::{MASK_PLACES, Operands},
    kernel::moves,
    view::Rows,
};
use core::mem::MaybeUninit;

/// The pixels in a chunk. A few such stay in the first-level cache.
const CHUNK: usize = 768;

/// Smaller draws take less stack, which those under a mask fallback have no more of.
pub(super) const SMALL_CHUNK: usize = 512;

/// Where each buffer starts, in chunks of bytes. The masks' come first.
const SOURCE: usize = MASK_PLACES;
const DESTINATION: usize = SOURCE + 4;

#[repr(align(64))]
struct Memory<const PIXELS: usize>(
    #[allow(dead_code, reason = "it is used as bytes")] [[u8; PIXELS]; DESTINATION + 4],
);

pub(crate) const IN_CHUNKS: &Step = &Step {
    name: "in chunks",
    run: |route, operands| match operands.pixels() {
        ..=SMALL_CHUNK => lend::<SMALL_CHUNK>(route, operands),
        _ => lend::<CHUNK>(route, operands),
    },
};

#[inline(never)]
fn lend<const PIXELS: usize>(route: &Route, operands: &Operands<'_>) {
    let mut memory = MaybeUninit::<Memory<PIXELS>>::uninit();
    // Each buffer starts on a cache line.
    let chunk = operands.pixels().min(PIXELS).next_multiple_of(64);
    let memory = Rows::zeroed(&mut memory, chunk * (DESTINATION + 4));
    operands.for_each_chunk(PIXELS, &mut |part| draw(route, part, memory));
}

/// The format in which a repack moves the bytes of `format` as they are.
#[inline]
pub(crate) const fn as_stored(format: Format) -> Format {
    format.with_alpha(Alpha::Premultiplied).with_transfer(Transfer::Linear)
}

#[inline(never)]
fn draw(route: &Route, part: &Operands<'_>, memory: Rows<'_>) {
    let Body::Staged(_, staging) = &route.body else { broken() };
    let chunk = memory.width() / (DESTINATION + 4);
    let (job, [dst, src], (width, height)) =
        (&route.job, staging.formats, (part.dst.width(), part.dst.height()));
    let buffer = |index: usize, size: usize| {
        memory
            .part(index * chunk, 0, size * chunk, 1)
            .regrouped(chunk, size)
            .fold(width, height, width)
    };
    let mut inner = *part;
    if let Some(fetch) = &staging.src {
        inner.src = buffer(SOURCE, job.src.bytes_per_pixel());
        fetch.run(
            [as_stored(job.src), if src.is_opaque() { src } else { as_stored(src) }],
            &inner.src,
            &part.src,
        );
    }
    for place in (0..MASK_PLACES).filter(|&place| staging.masks[place] != job.masks[place]) {
        let (bytes, stored) = (buffer(place, 1), &part.masks[place]);
        match (staging.masks[place], staging.repack_for) {
            (Some(MaskLayout::Alpha), Some(repack_for)) => {
                let formats @ [matte, format] = [
                    Format::new(Layout::A8, Alpha::Premultiplied, Transfer::Linear),
                    part.mask_formats[place],
                ];
                repack_for(job.backend, matte, format).run(formats, &bytes, stored);
            }
            (layout, _) => bit_masks::widen(layout.unwrap_or(MaskLayout::A1), &bytes, stored),
        }
        inner.masks[place] = bytes;
    }
    let Some([fetch, put_back]) = &staging.dst else { return route.run_loop(&inner) };
    let (stored, rgba, fetched) = (as_stored(dst), as_stored(job.dst), buffer(DESTINATION, 4));
    if job.op != Op::Src || job.is_covered() {
        fetch.run([rgba, stored], &fetched, &part.dst);
    } else {
        moves::fill(job.backend)(0, &fetched.joined().unwrap_or(fetched));
    }
    inner.dst = fetched;
    if height > 1 {
        inner.join();
    }
    route.run_loop(&inner);
    put_back.run([stored, rgba], &part.dst, &fetched);
}
