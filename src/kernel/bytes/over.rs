//! The loops that over has beyond those of every operator, since renderers ask for it the most.

use super::{
    formulas::{ALPHA, src_over},
    quads::Target,
    source::Source,
};
use crate::{
    Op,
    kernel::{
        masks::Mask,
        walk::{At, Plane, Run, Walk, map4},
    },
    plan::{Job, MASK, Operands},
    simd::{Amount, Bytes, Products, Simd, Words},
};

/// How far ahead the destination is asked for, in bytes. Skipped runs confuse the CPU's own guess.
const LOOKAHEAD: usize = 2048;

/// An image, and what brings it into the destination's order.
#[derive(Clone, Copy)]
struct Picture<'a> {
    plane: Plane<'a>,
    order: [u8; 4],
}

impl<'a> Picture<'a> {
    #[cfg_attr(optimized, inline(always))]
    fn new<S: Simd>(walk: Walk<S>, job: &Job, operands: &Operands<'a>) -> Self {
        Self {
            plane: walk.plane::<4>(&operands.src),
            order: job.dst.layout().order_from(job.src.layout().byte_orders()[0]),
        }
    }
}

/// Finishes a run whose source is all opaque, or has none of the `visible` bits. Sprites are
/// mostly such runs. `arrange` brings stored pixels into the destination's order.
#[cfg_attr(optimized, inline(always))]
fn finish_even<S: Simd>(
    run: Run<S>,
    dst: Target<'_>,
    src: Plane<'_>,
    alpha_byte: u32,
    visible: u32,
    arrange: impl Fn(Words<S>) -> Words<S>,
) -> bool {
    // One pixel in a scalar register rules most runs out, and costs the vector units nothing.
    let alpha = run.first(src) & alpha_byte;
    if alpha != 0 && alpha != alpha_byte {
        return false;
    }
    run.prefetch(dst.plane, LOOKAHEAD);
    let [a, b, c, d] = map4(run.vectors(), inline!(|at| arrange(at.load::<4>(src))));
    if alpha == 0 {
        // An opaque destination still gets its alpha written.
        return dst.fill == 0 && ((a | b | c | d) & visible).bytes().is_zero();
    }
    let is_opaque = (!(a & b & c & d).bytes() & ALPHA).is_zero();
    if is_opaque {
        run.each(inline!(|at| at.store::<4>(dst.plane, arrange(at.load::<4>(src)))));
    }
    is_opaque
}

kernel!(
    /// A premultiplied image in the destination's order.
    pub(super) fn image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let dst = Target { keeps: false, ..Target::new(walk, job, operands) };
        let src = walk.plane::<4>(&operands.src);
        walk.each_but_runs(
            inline!(|run| finish_even(run, dst, src, ALPHA, u32::MAX, inline!(|s| s))),
            inline!(|at| {
                let s = at.load::<4>(src).bytes();
                dst.draw_over(at, s, inline!(|d| src_over(s, s.alpha(), d, d)));
            }),
        );
    }
);

kernel!(
    pub(super) fn straight_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let dst = Target { keeps: false, ..Target::new(walk, job, operands) };
        let src = Picture::new(walk, job, operands);
        let alpha_byte = job.src.layout().alpha_byte();
        walk.each_but_runs(
            inline!(|run| finish_even(
                run,
                dst,
                src.plane,
                alpha_byte,
                ALPHA,
                inline!(|s| s.reorder(src.order))
            )),
            inline!(|at| {
                let s = at.load::<4>(src.plane).reorder(src.order).bytes();
                dst.draw_over(at, s, inline!(|d| s.alpha().mix(d, s | ALPHA)));
            }),
        );
    }
);

kernel!(
    /// A straight image with opacity, 8-bit weights or both.
    pub(super) fn weighed_straight_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, src) = (Target::new(walk, job, operands), Picture::new(walk, job, operands));
        let opacity = Products::splat(walk.simd, operands.wide_opacity());
        let source = inline_fn!(|at: At<S>| Source::new(
            at.load::<4>(src.plane).reorder(src.order).bytes(),
            true,
            opacity
        ));
        if !job.has_masks() {
            return walk.each(inline!(|at| dst.update(
                at,
                Op::SrcOver,
                inline!(|d| source(at).over(d))
            )));
        }
        let mask = walk.plane::<1>(&operands.masks[job.first_mask()]);
        walk.each(inline!(|at| {
            let weights = at.spread(mask);
            dst.draw_over(at, weights, inline!(|d| source(at).weigh(weights).over(d)));
        }));
    }
);

kernel!(
    /// [`Op::Src`](crate::Op::Src) of a straight image.
    pub(super) fn premultiply(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, src) = (Target::new(walk, job, operands), Picture::new(walk, job, operands));
        walk.each(inline!(|at| {
            let s = at.load::<4>(src.plane).reorder(src.order).bytes();
            at.store::<4>(dst.plane, ((s | ALPHA) * s.alpha()).round().words() | dst.fill);
        }));
    }
);

kernel!(
    /// A premultiplied image through 8-bit weights.
    pub(super) fn masked_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, src) = (Target::new(walk, job, operands), Picture::new(walk, job, operands));
        let mask = walk.plane::<1>(&operands.masks[job.first_mask()]);
        walk.each(inline!(|at| {
            let weights = at.spread(mask);
            let s = (at.load::<4>(src.plane).reorder(src.order).bytes() * weights).round();
            dst.draw_over(at, weights, inline!(|d| src_over(s, s.alpha(), d, d)));
        }));
    }
);

kernel!(
    pub(super) fn faded_opaque_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let dst = Target { keeps: false, ..Target::new(walk, job, operands) };
        let src = Picture::new(walk, job, operands);
        let opacity = Products::splat(walk.simd, operands.wide_opacity());
        walk.each(inline!(|at| {
            let s = at.load::<4>(src.plane).reorder(src.order).bytes() | ALPHA;
            dst.draw_over(at, s, inline!(|d| opacity.mix(d, s)));
        }));
    }
);

kernel!(
    /// An opaque image through 8-bit weights.
    pub(super) fn masked_opaque_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, src) = (Target::new(walk, job, operands), Picture::new(walk, job, operands));
        let mask = walk.plane::<1>(&operands.masks[job.first_mask()]);
        walk.each(inline!(|at| {
            let s = at.load::<4>(src.plane).reorder(src.order).bytes();
            let weights = at.spread(mask);
            dst.draw_over(at, weights, inline!(|d| weights.mix(d, s | ALPHA)));
        }));
    }
);

kernel!(
    /// A colour that hides all, through 8-bit weights: text and shapes.
    pub(super) fn ink(walk: Walk<S>, job: &Job, operands: &Operands) {
        let dst = Target::new(walk, job, operands);
        let mask = walk.plane::<1>(&operands.masks[job.first_mask()]);
        let ink = if job.op == Op::Clear {
            Bytes::splat(walk.simd, 0)
        } else {
            Source::solid_codes(walk.simd, job, operands)
        };
        walk.each_but_runs(
            inline!(|run| match run.even_bytes(mask) {
                Some(weights) if (!weights).is_zero() => {
                    run.each(inline!(|at| at.store::<4>(dst.plane, ink.words() | dst.fill)));
                    true
                }
                Some(weights) => dst.ignores_zero() && weights.is_zero(),
                None => false,
            }),
            inline!(|at| {
                let weights = at.spread(mask);
                dst.draw_over(at, weights, inline!(|d| weights.mix(d, ink)));
            }),
        );
    }
);

kernel!(
    /// Any colour through a per-channel mask: LCD text.
    pub(super) fn lcd_ink(walk: Walk<S>, job: &Job, operands: &Operands) {
        let Some(layout) = job.masks[MASK] else { return };
        let dst = Target { keeps: false, ..Target::new(walk, job, operands) };
        let mask = Mask::new(walk, layout, &operands.masks[MASK], job.dst.layout());
        let ink = Source::solid(walk.simd, job, operands);
        let (color, hides): (Bytes<S>, _) =
            (ink.color.round(), job.src.is_opaque() && !job.is_faded);
        walk.each_of_glyphs(inline!(|at| {
            let weights = mask.channels(at);
            dst.draw_over(
                at,
                weights,
                inline!(|d| match hides {
                    true => weights.mix(d, color),
                    false => ink.weigh(weights).over(d),
                }),
            );
        }));
    }
);

/// Two masks of bytes, of which the second is coverage.
#[derive(Clone, Copy)]
struct Pair<'a> {
    planes: [Plane<'a>; 2],
    /// All ones if the first is not.
    scales_only: u32,
}

impl<'a> Pair<'a> {
    #[cfg_attr(optimized, inline(always))]
    fn new<S: Simd>(walk: Walk<S>, job: &Job, operands: &Operands<'a>) -> (Self, Target<'a>) {
        let planes = [
            walk.plane::<1>(&operands.masks[job.first_mask()]),
            walk.plane::<1>(&operands.masks[job.second_mask()]),
        ];
        let dst = Target { keeps: job.dst.is_opaque(), ..Target::new(walk, job, operands) };
        (Self { planes, scales_only: if job.masks[MASK].is_some() { u32::MAX } else { 0 } }, dst)
    }

    /// Both weights, and something that is 0 where a pixel is not covered.
    #[cfg_attr(optimized, inline(always))]
    fn load<S: Simd>(self, at: At<S>) -> ([Words<S>; 2], Bytes<S>) {
        let (first, second) = (at.load::<1>(self.planes[0]), at.load::<1>(self.planes[1]));
        ([first, second], (first | self.scales_only).bytes().min(second.bytes()))
    }
}

kernel!(
    /// Any colour through two masks: clipped text and shapes.
    pub(super) fn clipped_ink(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (masks, dst) = Pair::new(walk, job, operands);
        let ink = Source::solid(walk.simd, job, operands);
        let (color, hides): (Bytes<S>, _) =
            (ink.color.round(), job.src.is_opaque() && !job.is_faded);
        walk.each(inline!(|at| {
            let ([first, second], covers) = masks.load(at);
            let weights = (first.halves_times(second) + 128).halves_high(257).bytes().spread(0);
            dst.draw_over(
                at,
                covers,
                inline!(|d| match hides {
                    true => weights.mix(d, color),
                    false => ink.weigh(weights).over(d),
                }),
            );
        }));
    }
);

kernel!(
    /// A premultiplied or opaque image through two masks.
    pub(super) fn clipped_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (masks, dst) = Pair::new(walk, job, operands);
        let src = Picture::new(walk, job, operands);
        let fill = job.src.fill();
        walk.each(inline!(|at| {
            let ([first, second], covers) = masks.load(at);
            let (first, second) = (first.bytes().spread(0), second.bytes().spread(0));
            let s = (at.load::<4>(src.plane) | fill).reorder(src.order).bytes() * first * second;
            dst.draw_over(
                at,
                covers,
                inline!(|d| match fill {
                    0 => {
                        let s = s.round();
                        src_over(s, s.alpha(), d, d)
                    }
                    _ => src_over(s, first.as_products() * second, d, d),
                }),
            );
        }));
    }
);
