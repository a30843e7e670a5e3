//! Converting between formats: [`Op::Src`](crate::Op::Src) with no effects. Results of up to 8 bits
//! are correctly rounded, whichever loop makes them.

use super::{bytes, space::Space, staging};
use crate::{
    Alpha::*,
    Format, Transfer,
    job::{Codec, Job, Loop, without_cancelling_curves},
    kernel,
    pixel::layout::Family::*,
    run::{Body, Conversion, Reader, Repack, Route, Writer, adapters, floats, moves, tables},
    scalar,
};

pub(super) const fn route(original: &Job) -> Route {
    let (mut dst, mut src) = without_cancelling_curves(original.dst, original.src);
    if dst.is_in(Matte) || src.is_in(Matte) {
        (dst, src) = (alpha_alone(dst), alpha_alone(src));
    }
    let (job, is_linear) = (&Job { dst, src, ..*original }, dst.is_linear() && src.is_linear());
    let is_untouched =
        dst.has(Premultiplied) && !dst.layout().is_float() || !dst.layout().has_alpha();
    match (dst.family(), src.family()) {
        _ if job.is_solid => of_color(job, original),
        _ if is_linear && dst.is(src) && is_untouched => Route::direct(*job, moves::COPY),
        (Rgba8888 | Rgb888, Rgba8888 | Rgb888) if !is_linear => by_table(original),
        (Deep, _) | (_, Deep) | (Gray, Rgba8888 | Rgb888 | Packed) => in_floats(original, None),
        _ if !is_linear => in_floats(original, None),
        _ => between_bytes(job, original),
    }
}

/// Where only alpha counts. Black is 0 under any curve.
const fn alpha_alone(format: Format) -> Format {
    Format::new(
        format.layout(),
        if format.is_opaque() { Opaque } else { Premultiplied },
        Transfer::Linear,
    )
}

const fn of_color(job: &Job, original: &Job) -> Route {
    let Job { dst, src, .. } = *job;
    let is_exact = dst.is_linear()
        && src.is_linear()
        && src.is_in(Rgba8888)
        && (src.is_opaque() || !dst.has(Straight));
    match dst.family() {
        Rgba8888 if is_exact && dst.layout().has_alpha_last() && !dst.has(Straight) => {
            Route::direct(*job, bytes::choose(job))
        }
        Rgba8888 | Rgb888 | Packed | Matte if is_exact => Route::direct(*job, moves::COLOR),
        Gray if is_exact && src.is_opaque() => {
            Route::direct(*job, moves::COLOR).after(adapters::GRAY_COLOR)
        }
        _ => route(&Job { is_solid: false, ..*original }).after(adapters::ONE_PIXEL),
    }
}

/// For `Linear` formats of up to 8 bits a channel.
const fn between_bytes(job: &Job, original: &Job) -> Route {
    match (job.src.alpha(), job.dst.alpha(), job.dst.family()) {
        // Going by way of 8 bits would round twice, or miss an alpha that is stored as 0.
        (Straight, _, Packed) | (Premultiplied, Straight, Packed) => in_floats(original, None),
        (Straight, Premultiplied | Opaque, _) => staging::route(job, Space::Bytes),
        (Premultiplied, Straight, Rgba8888) if job.src.is_in(Rgba8888) => {
            let reference = Loop { run: scalar::moves::unpremultiply, name: &"moves::reference" };
            Route::direct(*job, first!(kernel::moves::unpremultiply(job.backend), reference))
        }
        (Premultiplied, Straight, _) => in_floats(original, None),
        (Opaque, _, Matte) => {
            Route::direct(Job { dst: job.dst.with_alpha(Opaque), ..*job }, moves::BLACK)
        }
        _ => repack(job),
    }
}

pub(super) const fn repack(job: &Job) -> Route {
    Route::driven(*job, moves::REPACK, Body::Repack(Repack::new(job.backend, job.dst, job.src)))
}

/// For three bytes of colour on both sides.
const fn by_table(job: &Job) -> Route {
    match (job.src.alpha(), job.dst.alpha()) {
        // No code depends on alpha.
        (Opaque, _) | (Straight, Straight) | (Premultiplied, Premultiplied | Opaque) => {
            let route = in_floats(job, Some(Repack::new(job.backend, job.dst, job.src)));
            Route { driver: Some(tables::BY_TABLE), ..route }
        }
        _ => in_floats(job, None),
    }
}

const fn in_floats(job: &Job, repack: Option<Repack>) -> Route {
    let ([dst, src], has_color) =
        (Codec::for_conversion(job.dst, job.src), !job.src.layout().is_gray());
    let (src, dst) =
        (Reader::new(job.backend, src), Writer::new(job.backend, dst, has_color, false));
    Route::driven(*job, floats::CONVERT, Body::Conversion(Conversion { src, dst, repack }))
}
