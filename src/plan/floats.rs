//! The floats space: one loop if the job has one, or else the stages on blocks.

use crate::{
    Alpha, Backend, Format, Layout, Op,
    job::{Codec, Job, Loop, Masks, Rule},
    kernel::floats::{self, in_place, interleaved, over},
    run::{self, Body, Pipeline, Reader, Route, Writer, adapters, vectors::IN_WHOLE_VECTORS},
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
        && let Some(main) = in_place(&plane)
    {
        return Route::driven(plane, IN_WHOLE_VECTORS, Body::Loop(main))
            .after(adapters::SAMPLES_AS_GRAY);
    }
    match (interleaved(job), in_registers(job), in_place(job)) {
        (Some(main), ..) | (_, Some(main), _) => Route::direct(*job, main),
        (.., Some(main)) => Route::driven(*job, IN_WHOLE_VECTORS, Body::Loop(main)),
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
            || job.has_constant_coverage
            || job.needs_floats() =>
        {
            None
        }
        _ if job.has_locked_formula() => None,
        // A vector must hold a pixel.
        _ if job.backend.isa().lanes() < 4 => None,
        Op::SrcOver if !job.has_opacity && job.dst.layout().is_float() => {
            interleaved::over(job.backend, job.dst.layout())
        }
        // In planes, integers take fewer steps, but for the widest vectors.
        _ if !job.dst.layout().is_float() && job.backend.isa().lanes() < 16 => None,
        op if op.is_porter_duff_or_plus() => {
            interleaved::porter_duff(job.backend, job.dst.layout())
        }
        _ => None,
    }
}

/// The loops that take any rectangle of pixels of one word.
const fn in_registers(job: &Job) -> Option<Loop> {
    let (backend, dst, src) = (job.backend, job.dst.layout(), job.src.layout());
    match (job.op, job.mask_kind()) {
        _ if !job.dst.is_linear() || !job.src.is_linear() || job.needs_floats() => None,
        _ if job.dst.has(Alpha::Straight) => None,
        // Where coverage is 0, even the bytes that the arithmetic would normalize must stay.
        _ if job.is_covered() && !job.dst.is_always_normalized() => None,
        (Op::SrcOver, Masks::One) if job.is_opaque_source() && job.is_solid && src.is_8888() => {
            over::text(backend, dst)
        }
        (Op::SrcOver, Masks::One) if job.is_opaque_source() && !job.is_solid && src.is(dst) => {
            over::masked(backend, dst)
        }
        (Op::SrcOver, Masks::None) if job.is_unweighted() && !job.is_solid && src.is_8888() => {
            match dst {
                Layout::Argb2101010 | Layout::Abgr2101010 => over::on_ten_bits(backend),
                _ => None,
            }
        }
        _ => None,
    }
}

/// The loops that mix pixels where they lie.
const fn in_place(job: &Job) -> Option<Loop> {
    let (rule, dst, src) = (Rule::of(job), job.dst.layout(), job.src.layout());
    let is_straight_f32 = dst.is(Layout::RgbaF32)
        && job.dst.has(Alpha::Straight)
        && job.src.is(job.dst)
        && !job.is_solid
        && !job.is_tinted();
    let is_gray_sum = matches!(job.op, Op::Plus)
        && !job.keeps_alpha
        && dst.is_gray()
        && !dst.is_float()
        && src.is_8888();
    match job.mask_kind() {
        Masks::Two | Masks::PerChannel | Masks::Other => None,
        _ if !job.dst.is_linear() || !job.src.is_linear() || job.needs_floats() => None,
        _ if job.op.is_mode() && is_straight_f32 => in_place::straight_mode(job.backend),
        // The loops keep integers in codes, which are never negative.
        _ if !job.op.is_porter_duff_or_plus() => None,
        // Coverage would mix the result afterwards.
        _ if job.is_covered() && !rule.coverage_weighs && !rule.folds_coverage() => None,
        _ if !rule.is_plain() && !is_gray_sum => None,
        _ if dst.is_gray()
            && job.has_color()
            && !(src.is_8888() && (rule.turns_gray || is_gray_sum)) =>
        {
            None
        }
        _ if src.is_8888() || src.is(dst) && !job.is_solid => {
            in_place::porter_duff(job.backend, dst)
        }
        _ => None,
    }
}

const fn pipeline(job: &Job) -> Pipeline {
    let (backend, rule, [dst, src]) = (job.backend, Rule::of(job), Codec::for_mixing(job));
    let (is_per_channel, has_color) = (job.has_per_channel_mask(), job.has_color());
    // With per-channel weights, the mix does that pixel by pixel.
    let turns_gray = rule.turns_gray && !is_per_channel;
    let ignores_destination =
        matches!(job.op, Op::Src) && !job.is_covered() && rule.mode.is_none() && !dst.is_lossy();
    // A side of which only alpha counts needs no curve.
    let [a, b, c, e] = rule.terms;
    let may_skip = rule.is_porter_duff && !dst.is_lossy();
    let src = if may_skip && a == 0.0 && b == 0.0 { src.stored() } else { src };
    let below =
        if may_skip && c == 0.0 && e == 0.0 && !job.is_covered() { dst.stored() } else { dst };
    Pipeline {
        src: Reader::new(backend, src),
        gray: if turns_gray { Some(floats::to_gray(backend)) } else { None },
        dst: if ignores_destination { None } else { Some(Reader::new(backend, below)) },
        mix: mix(&rule, job),
        result: Writer::new(backend, dst, has_color && !turns_gray || is_per_channel, job.dithers),
        reader_for: reader_for(job),
    }
}

/// The stage that applies `rule` with the weights of `job`.
pub(crate) const fn mix(rule: &Rule, job: &Job) -> floats::Mix {
    let has_coverage = job.has_constant_coverage && !rule.coverage_weighs;
    match rule.mode {
        _ if !rule.is_plain() || rule.needs_blocks(job) || has_coverage => {
            floats::any_weights(job.backend)
        }
        None => floats::two_weights(job.backend),
        Some(mode) if mode.is_mode() && rule.terms[3] != 0.0 => floats::three_weights(job.backend),
        Some(_) => floats::any_weights(job.backend),
    }
}

const fn reader_for(job: &Job) -> Option<fn(Backend, Format) -> Reader> {
    if job.masks_wider_than(0) == job.mask_places() { None } else { Some(Reader::of) }
}
