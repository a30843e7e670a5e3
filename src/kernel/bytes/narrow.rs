//! Over on pixels of two or three bytes, which are widened to four in registers.

use super::{
    channels::{self, Skip, by_channel},
    formulas::{ALPHA, src_over},
    source::{Fade, Source, solid_over},
};
use crate::{
    Alpha, Backend, Format, Layout,
    job::{Job, Loop, Operands},
    kernel::{
        masks::only_mask,
        packing::{self, Packing},
        strips::has_strips,
        walk::{At, Plane, Walk},
    },
    simd::{Amount, Bytes, Simd, Words},
};

kernel!(
    /// On three bytes, a colour with any opacity and level, through 8-bit weights.
    #[reach(Narrow)]
    fn masked_color(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, over) = (walk.target::<3>(&operands.dst), solid_over(walk.simd, job, operands));
        let mask = walk.plane::<1>(&operands.masks[job.first_mask()]);
        let (ink, inputs) =
            (Source::ink(walk.simd, job, operands), ([Plane::ABSENT, mask], Skip::Unweighed));
        let is_drawn = match job.hides() {
            true => by_channel::<S, 3>(
                walk,
                job,
                operands,
                inputs,
                inline!(|c| c.weights.mix(c.d, c.of(ink.color.round()))),
            ),
            false => by_channel::<S, 3>(
                walk,
                job,
                operands,
                inputs,
                inline!(|c| c.of_ink(ink).weigh(c.weights).over(c.d)),
            ),
        };
        if is_drawn {
            return;
        }
        walk.each(inline!(|at| {
            at.store::<3>(dst, over(at.spread(mask), at.load::<3>(dst).bytes()).words());
        }));
    }
);

kernel!(
    /// The same with no mask.
    #[reach(Common)]
    fn color(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, ink) = (walk.target::<3>(&operands.dst), Source::ink(walk.simd, job, operands));
        let inputs = ([Plane::ABSENT; 2], Skip::Nothing);
        if by_channel::<S, 3>(walk, job, operands, inputs, inline!(|c| c.of_ink(ink).over(c.d))) {
            return;
        }
        walk.each(inline!(|at| at.store::<3>(dst, ink.over(at.load::<3>(dst).bytes()).words())));
    }
);

/// An image of four bytes, or of the destination's layout. It may have opacity and one mask on
/// three bytes, or if the back end has planes.
#[inline]
pub(crate) const fn image(backend: Backend, dst: Format) -> Option<Loop> {
    match dst.bytes_per_pixel() {
        2 => walking!(backend, Narrow, image, |walk, job, operands| on_packed(walk, job, operands)),
        _ => walking!(backend, Rare, image, |walk, job, operands| on_triples(walk, job, operands)),
    }
}

/// What brings a source of four bytes into the destination's order, and what makes it opaque.
#[cfg_attr(inlines, inline(always))]
fn order_and_fill(job: &Job) -> ([u8; 4], u32) {
    let order = job.dst.layout().order_from(job.src.layout().byte_orders()[0]);
    (order, if job.src.is_opaque() { ALPHA } else { 0 })
}

/// What kind of over a job is.
#[derive(Clone, Copy)]
enum Kind {
    Premultiplied,
    Straight,
    /// An opaque source through a mask.
    Hiding,
    /// A premultiplied one through a mask.
    Rounding,
    /// The same with opacity and no mask.
    Faded,
    Any,
}

impl Kind {
    #[cfg_attr(inlines, inline(always))]
    fn of<S: Simd>(job: &Job) -> Self {
        match job.is_bare() {
            true if job.src.has(Alpha::Straight) => Self::Straight,
            true => Self::Premultiplied,
            false if job.hides() => Self::Hiding,
            false if job.rounds_source() => Self::Rounding,
            false if S::HAS_PLANES && !job.has_masks() && !job.src.multiplies() => Self::Faded,
            false => Self::Any,
        }
    }
}

/// Takes the source's channels, the same as if they were opaque, and their alphas.
#[cfg_attr(inlines, inline(always))]
fn over<S: Simd>(
    (kind, job, fade): (Kind, &Job, Fade<S>),
    source @ [s, _, sa]: [Bytes<S>; 3],
    weights: Option<Bytes<S>>,
    d: Bytes<S>,
) -> Bytes<S> {
    match (kind, weights) {
        (Kind::Premultiplied | Kind::Straight, _) => bare(kind, source, d),
        (Kind::Hiding, Some(weights)) => weights.mix(d, s),
        (Kind::Rounding, Some(weights)) => src_over(weights.scale(s), weights.scale(sa), d, d),
        (Kind::Faded, _) => Source::of(source, false, fade).over(d),
        (_, Some(weights)) => Source::of(source, job.src.multiplies(), fade).weigh(weights).over(d),
        (_, None) => Source::of(source, job.src.multiplies(), fade).over(d),
    }
}

/// The same for a source with no weights.
#[cfg_attr(optimises, inline(always))]
fn bare<S: Simd>(kind: Kind, [s, opaque, sa]: [Bytes<S>; 3], d: Bytes<S>) -> Bytes<S> {
    if matches!(kind, Kind::Straight) { sa.mix(d, opaque) } else { src_over(s, sa, d, d) }
}

/// Draws all of a job by channel, with a loop for each kind, if it can.
#[cfg_attr(inlines, inline(always))]
fn try_by_channel<S: Simd, const SIZE: usize>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
) -> bool {
    if SIZE == 2 && operands.src.pixel_size() != 4 {
        return false;
    }
    let src =
        if SIZE == 2 { walk.plane::<4>(&operands.src) } else { walk.any_plane(&operands.src) };
    let mask = only_mask(walk, job, operands);
    let fade = Fade::new(job, operands);
    let draw = inline_fn!(|kind, has_mask: bool, skip| {
        let inputs = ([src, if has_mask { mask } else { Plane::ABSENT }], skip);
        by_channel::<S, SIZE>(
            walk,
            job,
            operands,
            inputs,
            inline!(|c| {
                over(
                    (kind, job, c.of_fade(fade)),
                    [c.s, c.s, c.sa],
                    has_mask.then_some(c.weights),
                    c.d,
                )
            }),
        )
    });
    match Kind::of::<S>(job) {
        Kind::Premultiplied => draw(Kind::Premultiplied, false, Skip::ClearAndOpaque),
        Kind::Straight => draw(Kind::Straight, false, Skip::ClearAndOpaque),
        Kind::Hiding => draw(Kind::Hiding, true, Skip::Unweighed),
        Kind::Rounding => draw(Kind::Rounding, true, Skip::Unweighed),
        Kind::Faded => draw(Kind::Faded, false, Skip::Nothing),
        Kind::Any if mask.size() == 1 => draw(Kind::Any, true, Skip::Unweighed),
        Kind::Any => draw(Kind::Any, false, Skip::Nothing),
    }
}

#[cfg_attr(inlines, inline(always))]
fn on_packed<S: Simd>(walk: Walk<S>, job: &Job, operands: &Operands<'_>) {
    if const { S::HAS_PLANES } && try_by_channel::<S, 2>(walk, job, operands) {
        return;
    }
    let (dst, src) = (walk.target::<2>(&operands.dst), walk.any_plane(&operands.src));
    let ((order, fill), layout) = (order_and_fill(job), job.dst.layout());
    let (packing, dst_fill) =
        (Packing::new(layout, Layout::Rgba8), if job.dst.is_opaque() { ALPHA } else { 0 });
    let unweighed = if job.src.multiplies() { Kind::Straight } else { Kind::Premultiplied };
    let (kind, mask) = if S::HAS_PLANES {
        (Kind::of::<S>(job), only_mask(walk, job, operands))
    } else {
        (unweighed, Plane::ABSENT)
    };
    let how = (kind, job, Fade::untinted(operands));

    if const { S::LANES == 1 && !cfg!(has_better) } && layout == Layout::Rgb565 && src.size() == 4 {
        let src = walk.plane::<4>(&operands.src);
        return walk.each_whole(inline!(|at: At<S>| {
            let s = (at.load::<4>(src).reorder(order) | fill).bytes();
            let d = Words::splat(walk.simd, packing::widen_565(at.load::<2>(dst).first()));
            let result = bare(kind, [s, s, s.alpha()], d.bytes()).words();
            at.store::<2>(dst, Words::splat(walk.simd, packing::narrow_565(result.first())));
        }));
    }
    // Long rows of 565 repay even the shuffles that make planes, since no lane is spent on alpha.
    let mut rest = walk.rest();
    if const { !S::HAS_PLANES && S::LANES > 1 && cfg!(for_speed) }
        && has_strips::<S>(layout)
        && src.size() == 4
    {
        let inputs = ([walk.plane::<4>(&operands.src), Plane::ABSENT], Skip::Nothing);
        let formula = inline_fn!(|c: channels::Channel<S>| bare(kind, [c.s, c.s, c.sa], c.d));
        rest = walk.each_strip(true, channels::each::<S, 2>(walk, job, operands, inputs, formula));
    }
    rest.each(inline!(|at| {
        let s = match src.size() {
            4 => at.load::<4>(src).reorder(order),
            _ => packing.widen(at.load::<2>(src)),
        };
        let (s, d) = ((s | fill).bytes(), packing.widen(at.load::<2>(dst)).bytes());
        let weights = if mask.size() == 1 { Some(at.spread(mask)) } else { None };
        let source = [s, s | ALPHA, s.alpha()];
        let result = if const { S::HAS_PLANES } {
            over(how, source, weights, d)
        } else {
            bare(kind, source, d)
        };
        at.store::<2>(dst, packing.narrow(result.words() | dst_fill));
    }));
}

#[cfg_attr(inlines, inline(always))]
fn on_triples<S: Simd>(walk: Walk<S>, &job: &Job, operands: &Operands<'_>) {
    if const { S::HAS_PLANES } && try_by_channel::<S, 3>(walk, &job, operands) {
        return;
    }
    let (dst, src) = (walk.target::<3>(&operands.dst), walk.any_plane(&operands.src));
    let ((order, fill), mask) = (order_and_fill(&job), only_mask(walk, &job, operands));
    let how = (Kind::of::<S>(&job), &job, Fade::new(&job, operands));
    walk.each(inline!(|at| {
        let s = if src.size() == 4 { at.load::<4>(src).reorder(order) } else { at.load::<3>(src) };
        let (s, d) = ((s | fill).bytes(), at.load::<3>(dst).bytes());
        let weights = if mask.size() == 1 { Some(at.spread(mask)) } else { None };
        at.store::<3>(dst, over(how, [s, s, s.alpha()], weights, d).words());
    }));
}
