//! Racing the contenders on one case, and checking what they drew.

use crate::{
    arena::{Arena, Buffers},
    cases::{Case, FACTOR, Group, Unary},
    contenders::{self, Contender, Worker},
    content,
    oracle::{self, operators, storage},
    support::pixels::{float_size, set_alpha},
    timing::medians,
};
use overblend::{Alpha, Color, Op};

pub struct Outcome {
    pub case: Case,
    pub scores: Vec<Score>,
}

pub struct Score {
    pub name: &'static str,
    pub kind: contenders::Kind,
    /// Millions of pixels a second.
    pub speed: f64,
    /// The worst error in 8-bit codes.
    pub error: f64,
    /// Whether it drew the picture that was asked for, however roughly.
    pub is_right: bool,
}

pub fn run(case: Case, arena: &mut Arena, worker: &Worker) -> Outcome {
    let buffers = arena.lay_out(&case);
    let backdrop = content::backdrop(&case);
    buffers.lend(|dst, src, mask| {
        dst.copy_from_slice(&backdrop);
        src.copy_from_slice(&content::source(&case));
        mask.copy_from_slice(&content::mask(&case));
    });
    let mut contenders = contenders::all(&case, buffers, worker);
    let turn = |contender: &mut Contender<'_>| {
        buffers.lend(|dst, _, _| dst.copy_from_slice(&backdrop));
        (contender.draw)()
    };

    let rounds = if case.is_job() || case.is_of_formats() {
        7
    } else {
        (40_000_000 / case.pixels()).clamp(7, 25)
    };
    let seconds = medians(contenders.len(), rounds, |i| turn(&mut contenders[i]));
    let pixels: u32 = case.rects().iter().map(|rect| rect.width * rect.height).sum();
    let score = |(contender, seconds): (&mut Contender<'_>, f64)| {
        turn(contender);
        let error = worst_error(&case, contender.sees_rgba, buffers, &backdrop);
        let is_ours = contender.kind == contenders::Kind::Ours;
        // Deep formats magnify rounding near the poles of the modes, which the tests allow for.
        assert!(
            !is_ours
                || error < 1.5
                || case.group == Group::FormatModes
                || case.group == Group::Straight,
            "{} is {error} off in {}",
            contender.name,
            case.name
        );
        Score {
            // Pillow ignores gamma, simd-blend-modes keeps the backdrop's alpha, and some rivals
            // round coarsely near the poles of the modes.
            is_right: error
                < if case.dst.layout().to_string().ends_with("2101010") { 16.0 } else { 4.0 }
                || matches!(case.group, Group::HardModes)
                || matches!(contender.name, "Pillow" | "simd-blend-modes"),
            name: contender.name,
            kind: contender.kind,
            speed: f64::from(pixels) / seconds / 1e6,
            error,
        }
    };
    let scores = contenders.iter_mut().zip(seconds).map(score).collect();
    drop(contenders);
    Outcome { case, scores }
}

/// Against the tests' oracle, on some thousand pixels spread over what was drawn.
fn worst_error(case: &Case, sees_rgba: bool, buffers: Buffers, backdrop: &[u8]) -> f64 {
    let as_seen = |format| if sees_rgba { content::as_rgba(format) } else { format };
    let (dst_format, src_format) = (as_seen(case.dst), as_seen(case.src));
    let ink =
        case.color().map(|rgba| storage::decode_color(Color::from(rgba), case.dst.transfer()));
    let rects = case.rects();
    let rows = rects.iter().flat_map(|rect| (rect.y..rect.y + rect.height).map(move |y| (rect, y)));
    let drawn = rows.flat_map(|(rect, y)| {
        (rect.x..rect.x + rect.width).map(move |x| (y * case.width + x) as usize)
    });

    buffers.lend(|dst, src, mask| {
        let error = |i: usize| {
            let s =
                ink.unwrap_or_else(|| storage::decode(src_format, &src[i * buffers.src.depth..]));
            let weights = case.mask().map_or([1.0; 4], |layout| oracle::weights(layout, mask, i));
            let at = i * buffers.dst.depth;
            let d = storage::decode(dst_format, &backdrop[at..]);
            let exact = std::array::from_fn(|channel| {
                let weight = f64::from(case.opacity) * weights[channel];
                let (f, is_alpha) = (f64::from(FACTOR), channel == 3);
                match case.unary {
                    None => operators::with_options(
                        case.op,
                        (case.overlap, Op::SrcOver),
                        s.map(|c| c * weight),
                        d,
                    )[channel],
                    Some(Unary::CrossDissolve) => d[channel] * (1.0 - f) + s[channel] * f,
                    Some(Unary::Darken) if is_alpha => d[channel],
                    Some(Unary::Opaque) if !is_alpha => d[channel],
                    Some(_) => d[channel] * f,
                }
            });
            // On integer grey a sum saturates in each channel, before its luminance is taken.
            let saturates = case.op == Op::Plus && float_size(dst_format.layout()) == 0;
            let exact = exact.map(|c: f64| if saturates { c.min(1.0) } else { c });
            let mut got = dst[at..][..buffers.dst.depth].to_vec();
            if dst_format.alpha() == Alpha::Opaque {
                // The rivals leave that byte unspecified.
                set_alpha(dst_format.layout(), &mut got, true);
            }
            let is_float = float_size(dst_format.layout()) > 0;
            storage::error(dst_format, &got, exact) * if is_float { 255.0 } else { 1.0 }
        };
        let samples = if case.is_job() || case.is_of_formats() { 1 << 10 } else { 1 << 14 };
        drawn.step_by(case.pixels().div_ceil(samples) | 1).map(error).fold(0.0, f64::max)
    })
}
