//! Over on pixels of two or three bytes, which are widened to four in registers.

use super::{
    formulas::{ALPHA, src_over},
    source::{Source, solid_over},
};
use crate::{
    Alpha, Backend, Format, Layout,
    job::{Job, Loop, Operands},
    kernel::{
        masks::only_mask,
        packing::{PackedPlanes, Packing},
        planes::Splitter,
        walk::{Walk, map4},
    },
    simd::{Amount, Bytes, Products, Simd},
};

kernel!(
    /// On three bytes, a colour with any opacity and level, through 8-bit weights.
    #[reach(All)]
    fn masked_color(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, over) = (walk.target::<3>(&operands.dst), solid_over(walk.simd, job, operands));
        let mask = walk.plane::<1>(&operands.masks[job.first_mask()]);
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
        walk.each(inline!(|at| at.store::<3>(dst, ink.over(at.load::<3>(dst).bytes()).words())));
    }
);

/// An image of four bytes, or of the destination's layout. On three bytes it may have opacity, and
/// one mask.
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

#[cfg_attr(inlines, inline(always))]
fn over<S: Simd>(is_straight: bool, s: Bytes<S>, alpha: Bytes<S>, d: Bytes<S>) -> Bytes<S> {
    if is_straight { alpha.mix(d, s) } else { src_over(s, alpha, d, d) }
}

#[cfg_attr(inlines, inline(always))]
fn on_packed<S: Simd>(walk: Walk<S>, job: &Job, operands: &Operands<'_>) {
    let (dst, src) = (walk.target::<2>(&operands.dst), walk.any_plane(&operands.src));
    let ((order, fill), is_straight) = (order_and_fill(job), job.src.has(Alpha::Straight));
    let (layout, splitter) = (job.dst.layout(), Splitter::of(walk.simd, job.src));
    let (packing, planes) = (Packing::new(layout, Layout::Rgba8), PackedPlanes::new(layout));
    let (dst_fill, straight_fill) =
        (if job.dst.is_opaque() { ALPHA } else { 0 }, if is_straight { ALPHA } else { 0 });
    // Long rows of 565 repay planes, in which no lane is spent on alpha.
    let has_planes = cfg!(for_speed) && S::LANES > 1 && !layout.has_alpha() && src.size == 4;
    let rest = walk.each_run(
        has_planes,
        inline!(|run| {
            let split = splitter.split(run.load::<4>(src));
            let (at, [r, g, b, a]) =
                (run.bytewise(), map4(split, inline!(|plane| plane.in_order())));
            let s = if planes.is_reversed { [b, g, r] } else { [r, g, b] };
            let over = inline_fn!(|i: usize, d| over(is_straight, s[i], a, d));
            at.store_shorts(dst, planes.map(at.load_shorts(dst), over));
        }),
    );
    rest.each(inline!(|at| {
        let s = match src.size {
            4 => at.load::<4>(src).reorder(order),
            _ => packing.widen(at.load::<2>(src)),
        };
        let (s, d) = ((s | fill).bytes(), packing.widen(at.load::<2>(dst)).bytes());
        let result = over(is_straight, s | straight_fill, s.alpha(), d);
        at.store::<2>(dst, packing.narrow(result.words() | dst_fill));
    }));
}

#[cfg_attr(inlines, inline(always))]
fn on_triples<S: Simd>(walk: Walk<S>, &job: &Job, operands: &Operands<'_>) {
    let (dst, src) = (walk.target::<3>(&operands.dst), walk.any_plane(&operands.src));
    let ((order, fill), mask) = (order_and_fill(&job), only_mask(walk, &job, operands));
    let (is_straight, rounds) = (job.src.has(Alpha::Straight), job.rounds_source());
    let opacity = Products::splat(walk.simd, operands.wide_opacity());
    let (is_bare, hides, full) = (job.is_bare(), job.hides(), Bytes::splat(walk.simd, u32::MAX));
    walk.each(inline!(|at| {
        let s = if src.size == 4 { at.load::<4>(src).reorder(order) } else { at.load::<3>(src) };
        let (s, d) = ((s | fill).bytes(), at.load::<3>(dst).bytes());
        let weights = if mask.size == 1 { at.spread(mask) } else { full };
        let result = if is_bare {
            over(is_straight, s, s.alpha(), d)
        } else if hides {
            weights.mix(d, s)
        } else if rounds {
            let s = (s * weights).round();
            src_over(s, s.alpha(), d, d)
        } else {
            Source::new(s, is_straight, opacity).weigh(weights).over(d)
        };
        at.store::<3>(dst, result.words());
    }));
}
