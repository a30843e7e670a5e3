//! The floats space: one loop in registers if the job has one, and otherwise the stages.

use crate::{
    Alpha, Backend, Format, Layout, Op,
    job::{Codec, Job, Loop, Masks, Rule},
    kernel::floats::{self, deep, fused},
    run::{self, Body, Pipeline, Reader, Route, Writer, adapters, groups},
};

pub(super) const fn route(job: &Job) -> Route {
    let gray = match job.dst.layout() {
        Layout::Rgb16 => Layout::Gray16,
        Layout::RgbF32 => Layout::GrayF32,
        layout => layout,
    };
    let plane = Job { dst: job.dst.with_layout(gray), src: job.src.with_layout(gray), ..*job };
    if job.are_samples_alike()
        && !gray.is(job.dst.layout())
        && let Some(main) = in_registers(&plane)
    {
        return Route::driven(plane, groups::IN_GROUPS, Body::Loop(main))
            .after(adapters::SAMPLES_AS_GRAY);
    }
    match (interleaved(job), in_registers(job)) {
        (Some(main), _) => Route::direct(*job, main),

        (_, Some(main)) => Route::driven(*job, groups::IN_GROUPS, Body::Loop(main)),
        _ => Route::driven(*job, run::floats::IN_BLOCKS, Body::Pipeline(pipeline(job))),
    }
}

/// Premultiplied RGBA with no mask, whose alpha is a channel like the others.
const fn interleaved(job: &Job) -> Option<Loop> {
    let is_plain = job.dst.has(Alpha::Premultiplied) && job.dst.is_linear() && job.src.is(job.dst);
    match job.op {
        _ if !is_plain
            || job.is_solid
            || job.has_masks()
            || job.has_level
            || job.needs_floats() =>
        {
            None
        }
        Op::SrcOver if !job.is_faded && job.dst.layout().is_float() => {
            deep::over(job.backend, job.dst.layout())
        }
        // In planes, integers take fewer steps, but for the widest vectors.
        _ if !job.dst.layout().is_float() && job.backend.isa().lanes() < 16 => None,
        op if op as u8 <= Op::Plus as u8 => deep::porter_duff(job.backend, job.dst.layout()),
        _ => None,
    }
}

const fn in_registers(job: &Job) -> Option<Loop> {
    let (backend, rule, dst, src) =
        (job.backend, Rule::of(job), job.dst.layout(), job.src.layout());
    let is_simple =
        job.dst.is_linear() && job.src.is_linear() && !job.needs_floats() && rule.is_plain();
    let takes_coverage = !job.is_covered() || rule.coverage_weighs || rule.folds_coverage();
    match (job.mask_kind(), rule.mode) {
        _ if !is_simple || !takes_coverage => None,
        (Masks::Two | Masks::PerChannel | Masks::Other, _) => None,
        (_, Some(mode)) if mode.is_mode() && dst.is_quad() && src.is_quad() => fused::mode(backend),
        (_, Some(_)) => None,
        // The loops keep integers in codes, which are never negative.
        _ if matches!(job.op, Op::Subtract) => None,
        _ if dst.is_gray() && !src.is_gray() && !rule.turns_gray => None,
        // A colour of floats may be too large for the arithmetic of integers.
        _ if job.is_solid && src.is_float() && !dst.is_float() => None,
        _ if job.is_solid => fused::color(backend, dst),
        _ if src.is_quad() => fused::quads(backend, dst),
        _ if src.is(dst) => fused::alike(backend, dst),
        _ => None,
    }
}

const fn pipeline(job: &Job) -> Pipeline {
    let (backend, rule, [dst, src]) = (job.backend, Rule::of(job), Codec::for_mixing(job));
    let (is_per_channel, has_color) = (job.has_per_channel_mask(), !job.src.layout().is_gray());
    // With per-channel weights, the mix does that pixel by pixel.
    let turns_gray = rule.turns_gray && !is_per_channel;
    let hides =
        matches!(job.op, Op::Src) && !job.is_covered() && rule.mode.is_none() && !dst.is_lossy();
    Pipeline {
        src: Reader::new(backend, src),
        gray: if turns_gray { Some(floats::to_gray(backend)) } else { None },
        dst: if hides { None } else { Some(Reader::new(backend, dst)) },
        mix: mix(&rule, job),
        result: Writer::new(backend, dst, has_color && !turns_gray || is_per_channel, job.dithers),
        reader_for: reader_for(job),
    }
}

/// The stage that applies `rule` with the weights of `job`.
pub(crate) const fn mix(rule: &Rule, job: &Job) -> floats::Mix {
    let has_coverage = job.has_level && !rule.coverage_weighs;
    match rule.is_plain() && rule.mode.is_none() && !rule.needs_blocks(job) && !has_coverage {
        true => floats::two_weights(job.backend),
        false => floats::any_weights(job.backend),
    }
}

pub(super) const fn reader_for(job: &Job) -> Option<fn(Backend, Format) -> Reader> {
    if job.masks_wider_than(0) == job.mask_places() { None } else { Some(Reader::of) }
}
