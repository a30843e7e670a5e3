//! How a job of the bytes or the light space gets to its loop.

use super::{bytes, light, space::Space};
use crate::{
    Alpha, Format, Layout, MaskLayout, Op,
    job::{Job, MASK, MASK_PLACES},
    pixel::layout::Family::*,
    run::{Body, Repack, Route, Staging, adapters, staging},
};

pub(super) const fn route(job: &Job, space: Space) -> Route {
    let mut job = *job;
    let (to, from) = (job.dst.family(), job.src.family());
    if matches!(to, Matte) || matches!(from, Matte) {
        // Where colour is black or is dropped, every kind of alpha is as good as straight.
        let alpha = if job.src.is_opaque() { Alpha::Opaque } else { Alpha::Straight };
        job.src = Format::new(job.src.layout(), alpha, job.dst.transfer());
    }
    match (to, from, space) {
        (Matte, ..) => staged(&Job { dst: job.dst.with_alpha(Alpha::Premultiplied), ..job }, space),
        // A colour would be mixed in another way than this image with a mask.
        (Packed, Matte, _) if job.is_like_over() => staged(&job, space),
        (_, Matte, _) if !job.has_masks() && !job.src.is_opaque() => {
            job.src = Format::new(Layout::Rgba8, Alpha::Opaque, job.dst.transfer());
            (job.is_solid, job.masks[MASK]) = (true, Some(MaskLayout::A8));
            staged(&job, space).after(adapters::MATTE_AS_MASK)
        }
        (Gray, Rgba8888, _) => staged(&job, space).after(adapters::GRAY_COLOR),
        (Rgb888, Rgb888, Space::Bytes)
            if matches!(job.op, Op::SrcOver) && job.are_samples_alike() =>
        {
            let gray = job.dst.with_layout(Layout::Gray8);
            staged(&Job { dst: gray, src: gray, ..job }, space).after(adapters::SAMPLES_AS_GRAY)
        }
        _ => staged(&job, space),
    }
}

const fn staged(job: &Job, space: Space) -> Route {
    let is_light = matches!(space, Space::LinearLight16);
    let [dst, src] = working_layouts(job, is_light);
    let (fetches_dst, fetches_src) = (!dst.is(job.dst.layout()), !src.is(job.src.layout()));
    if fetches_dst
        && matches!(space, Space::Bytes)
        && let Some(main) = bytes::unstaged(job)
    {
        return Route::direct(*job, main);
    }
    let mut working = Job { dst: job.dst.with_layout(dst), src: job.src.with_layout(src), ..*job };
    let (mut place, mut has_image) = (0, false);
    while place < MASK_PLACES {
        if let Some(mask) = job.masks[place]
            && mask.bits_per_pixel() < 8
        {
            (working.masks[place], has_image) =
                (Some(MaskLayout::A8), has_image || mask.is_of_image());
        }
        place += 1;
    }
    if fetches_src
        && matches!(space, Space::Bytes)
        && job.src.is_opaque()
        && job.is_unweighted()
        && !bytes::is_opaque_mode(job)
    {
        // Fetching writes its alpha, which opens the plainest loops to it.
        working.src = working.src.with_alpha(Alpha::Premultiplied);
    }
    let main = match dst {
        _ if is_light => light::choose(&working),
        _ if matches!(space, Space::Straight) => light::mode(&working),
        Layout::A8 => bytes::on_matte(&working),
        _ if job.mixes_fields() => bytes::on_fields(&working),
        _ => bytes::choose(&working),
    };
    if !fetches_dst && !fetches_src && job.has_whole_masks() {
        return Route::direct(working, main);
    }
    let backend = job.backend;
    let staging = Staging {
        formats: [job.dst, job.src],
        masks: job.masks,
        src: if fetches_src { Some(Repack::new(backend, working.src, job.src)) } else { None },
        dst: match fetches_dst {
            true => Some([
                Repack::new(backend, working.dst, job.dst),
                Repack::new(backend, job.dst, working.dst),
            ]),
            false => None,
        },
        repack_for: if has_image { Some(Repack::new) } else { None },
    };
    Route::driven(working, staging::IN_CHUNKS, Body::Staged(main, staging))
}

/// The layouts of the destination and the source that loops take for a job.
const fn working_layouts(job: &Job, is_light: bool) -> [Layout; 2] {
    let (dst, src) = (job.dst.layout(), job.src.layout());
    let has_one_weight = job.mask_places().count_ones() <= 1 && !job.has_per_channel_mask();
    let working = match (dst, dst.family()) {
        (Layout::Rgba8 | Layout::Bgra8, _) => dst,
        _ if job.mixes_fields() => dst,
        // A byte a pixel needs no more than the source's alpha.
        (Layout::A8, _) if !job.mixes_result() && has_one_weight => {
            return [dst, if src.is_8888() || job.src.is_opaque() { src } else { dst }];
        }
        // Planes are made from any order.
        (_, Rgba8888 | Rgb888) if is_light => dst,
        // The plainest loops want one order on both sides.
        _ if matches!(src, Layout::Bgra8) => src,
        _ => Layout::Rgba8,
    };
    match src.family() {
        Rgba8888 => [working, src],
        Rgb888 if is_light => [working, src],
        _ if working.is_8888() => [working, working],
        _ => [working, Layout::Rgba8],
    }
}
