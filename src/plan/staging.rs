//! The kernels of the bytes and light spaces take four-byte pixels, or a byte of alpha, and masks
//! of whole bytes. Anything else is fetched into that form a chunk at a time, and stored back.

use super::{Job, Kernel, MASK, MASK_PLACES, Operands, Space, bit_masks};
use crate::{Alpha, Format, Layout, MaskLayout, Op, Transfer, pixel::layout::Family, view::Rows};
use core::mem::MaybeUninit;

/// The pixels in a chunk. A few such stay in the first-level cache.
const CHUNK: usize = 1024;

/// Up to this many pixels, staging takes longer to set up than it saves.
const SMALL: usize = 96;

#[cfg_attr(optimized, inline(always))]
pub(super) fn choose(job: &mut Job, space: Space) -> Kernel {
    let (to, from) = (job.dst.family(), job.src.family());
    if to == Family::Matte || from == Family::Matte {
        // Where colour is black or is dropped, every kind of alpha is as good as straight.
        let alpha = if job.src.is_opaque() { Alpha::Opaque } else { Alpha::Straight };
        job.src = Format::new(job.src.layout(), alpha, job.dst.transfer());
        if to == Family::Matte {
            job.dst = job.dst.with_alpha(Alpha::Premultiplied);
        } else if !job.has_masks() && !job.src.is_opaque() {
            return black_through_matte;
        }
    }
    let has_bits = job.masks.iter().flatten().any(|mask| mask.bits_per_pixel() < 8);
    let [dst, src] = working_layouts(job, space);
    let takes_inputs = !has_bits && src == job.src.layout();
    match space {
        _ if takes_inputs && dst == job.dst.layout() => kernel(job, space),
        Space::Bytes if takes_inputs && matches!(to, Family::Packed | Family::Triple) => {
            in_bytes_unless_small
        }
        Space::Bytes if takes_inputs && to == Family::Quad => {
            job.backend.engine().bytes_unstaged(job).unwrap_or(in_bytes)
        }
        Space::Bytes => in_bytes,
        _ => in_light,
    }
}

#[cfg_attr(optimized, inline(always))]
fn kernel(job: &Job, space: Space) -> Kernel {
    let engine = job.backend.engine();
    if space == Space::Bytes { engine.bytes(job) } else { engine.light(job) }
}

/// The layouts of the destination and the source that kernels take for a job.
#[cfg_attr(optimized, inline(always))]
fn working_layouts(job: &Job, space: Space) -> [Layout; 2] {
    let (dst, src) = (job.dst.layout(), job.src.layout());
    let has_one_weight = || match job.masks {
        [mask, None, None] | [None, mask, None] | [None, None, mask] => {
            !mask.is_some_and(MaskLayout::is_per_channel)
        }
        _ => false,
    };
    let is_direct = |layout: Layout| {
        layout.is_quad() || layout.family() == Family::Triple && space == Space::Light
    };
    let layout = match dst {
        Layout::Rgba8 | Layout::Bgra8 => dst,
        Layout::A8 if !job.mixes_result() && has_one_weight() => {
            return [dst, if src.is_quad() || job.src.is_opaque() { src } else { dst }];
        }
        _ if space == Space::Light && is_direct(dst) => dst,
        _ if src == Layout::Bgra8 => src,
        _ => Layout::Rgba8,
    };
    [
        layout,
        if is_direct(src) {
            src
        } else if layout.is_quad() {
            layout
        } else {
            Layout::Rgba8
        },
    ]
}

/// A matte as the source is a mask for black, which needs no fetching.
fn black_through_matte(job: &Job, operands: &Operands<'_>) {
    let (mut job, mut operands) = (*job, *operands);
    job.src = Format::new(Layout::Rgba8, Alpha::Opaque, job.dst.transfer());
    (job.is_solid, job.masks[MASK]) = (true, Some(MaskLayout::A8));
    (operands.masks[MASK], operands.color) = (operands.src, 0xff00_0000);
    let is_light = !job.dst.is_linear() || job.dst.alpha() == Alpha::Straight;
    choose(&mut job, if is_light { Space::Light } else { Space::Bytes })(&job, &operands);
}

fn in_bytes_unless_small(job: &Job, operands: &Operands<'_>) {
    let (width, height) = (operands.dst.width(), operands.dst.height());
    match job.backend.engine().bytes_unstaged(job) {
        Some(kernel) if width <= 4 || width * height <= SMALL => kernel(job, operands),
        _ => in_bytes(job, operands),
    }
}

fn in_bytes(job: &Job, operands: &Operands<'_>) {
    blend(job, operands, Space::Bytes);
}

fn in_light(job: &Job, operands: &Operands<'_>) {
    blend(job, operands, Space::Light);
}

/// The format in which a repack moves the bytes of `format` as they are.
#[inline]
fn as_stored(format: Format) -> Format {
    format.with_alpha(Alpha::Premultiplied).with_transfer(Transfer::Linear)
}

fn blend(job: &Job, operands: &Operands<'_>, space: Space) {
    let (engine, [dst, src]) = (job.backend.engine(), working_layouts(job, space));
    let mut working = Job { dst: job.dst.with_layout(dst), src: job.src.with_layout(src), ..*job };
    for mask in working.masks.iter_mut().flatten().filter(|mask| mask.bits_per_pixel() < 8) {
        *mask = MaskLayout::A8;
    }
    let (fetches_dst, fetches_src) = (dst != job.dst.layout(), src != job.src.layout());
    let is_opaque_mode = job.op.is_mode() && job.dst.is_opaque();
    if fetches_src
        && job.src.is_opaque()
        && job.is_bare()
        && space == Space::Bytes
        && !is_opaque_mode
    {
        // Fetching writes its alpha, which opens the plainest loops to it.
        working.src = working.src.with_alpha(Alpha::Premultiplied);
    }
    let kernel = kernel(&working, space);

    in_chunks(job, operands, |part, buffers| {
        let mut inner = *part;
        if fetches_src {
            let stored = if job.src.is_opaque() { job.src } else { as_stored(job.src) };
            inner.src = buffers.shaped(SOURCE, &part.dst, src.bytes_per_pixel());
            repack(job, [as_stored(working.src), stored], [&inner.src, &part.src], buffers);
        }
        for place in (0..MASK_PLACES).filter(|&place| job.masks[place] != working.masks[place]) {
            inner.masks[place] = buffers.shaped(place, &part.dst, 1);
            match (job.masks[place], part.mask_formats[place]) {
                (Some(MaskLayout::Alpha), format) => {
                    let matte = Format::new(Layout::A8, Alpha::Premultiplied, Transfer::Linear);
                    repack(
                        job,
                        [matte, format],
                        [&inner.masks[place], &part.masks[place]],
                        buffers,
                    );
                }
                (layout, _) => bit_masks::widen(
                    layout.unwrap_or(MaskLayout::A1),
                    &inner.masks[place],
                    &part.masks[place],
                ),
            }
        }
        if !fetches_dst {
            return kernel(&working, &inner);
        }
        let (stored, quads) = (as_stored(job.dst), as_stored(working.dst));
        let chunk = buffers.shaped(DESTINATION, &part.dst, 4);
        if job.op != Op::Src || job.is_covered() {
            engine.repack(quads, stored, &chunk, &part.dst);
        } else {
            engine.fill(0, &chunk.joined().unwrap_or(chunk));
        }
        inner.dst = chunk;
        inner.join(&working);
        kernel(&working, &inner);
        engine.repack(stored, quads, &part.dst, &chunk);
    });
}

/// A repack between any two layouts of up to 8 bits a channel.
#[inline]
fn repack(job: &Job, [to, from]: [Format; 2], [dst, src]: [&Rows<'_>; 2], buffers: &Buffers<'_>) {
    let engine = job.backend.engine();
    if to.family() == Family::Quad || from.family() == Family::Quad {
        return engine.repack(to, from, dst, src);
    }
    let quads = buffers.shaped(DESTINATION, dst, 4);
    let between = Format::new(Layout::Rgba8, Alpha::Premultiplied, Transfer::Linear);
    engine.repack(between, from, &quads, src);
    engine.repack(to, between, dst, &quads);
}

pub(super) fn repack_by_way_of_quads(job: &Job, operands: &Operands<'_>) {
    in_chunks(job, operands, |part, buffers| {
        repack(job, [job.dst, job.src], [&part.dst, &part.src], buffers)
    });
}

/// Room for a chunk of quads for each mask, the source and the destination.
struct Buffers<'a>(Rows<'a>);

const SOURCE: usize = MASK_PLACES;
const DESTINATION: usize = MASK_PLACES + 1;

impl<'a> Buffers<'a> {
    /// Packed rows in one buffer, of the size of `like`, with pixels of `size` bytes.
    #[cfg_attr(optimized, inline(always))]
    fn shaped(&self, index: usize, like: &Rows<'_>, size: usize) -> Rows<'a> {
        let buffer = self.0.part(index * CHUNK, 0, CHUNK, 1);
        buffer.first_bytes_as(size).fold(like.width(), like.height(), like.width())
    }
}

#[cfg_attr(optimized, inline(always))]
fn in_chunks(job: &Job, operands: &Operands<'_>, body: impl Fn(&Operands<'_>, &Buffers<'_>)) {
    #[repr(align(64))]
    struct Aligned(
        #[allow(dead_code, reason = "it is used as bytes")] [[u32; CHUNK]; DESTINATION + 1],
    );

    let mut memory = MaybeUninit::<Aligned>::uninit();
    // SAFETY: both callers write each chunk before they read it.
    #[allow(unsafe_code)]
    let buffers = Buffers(unsafe { Rows::scratch(&mut memory, 4) });
    if operands.dst.width() * operands.dst.height() <= CHUNK {
        return body(operands, &buffers);
    }
    let width = operands.dst.width().min(CHUNK);
    operands.for_each_part(job, (width, CHUNK / width), &mut |part| body(part, &buffers));
}
