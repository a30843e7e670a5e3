//! The loops of over on four-byte pixels.

use super::{
    channels::{Skip, try_by_channel},
    formulas::{ALPHA, src_over},
    source::{Fade, Picture, Source},
    target::Target,
};
use crate::{
    Op,
    job::{Job, Operands},
    kernel::{
        masks::only_mask,
        walk::{At, Plane, Run, Walk},
    },
    simd::{Amount, Simd, Words},
};

/// How far ahead the destination is asked for, in bytes. Skipped runs confuse the CPU's own guess.
const LOOKAHEAD: usize = 2048;

/// Finishes a run whose source is all opaque, or has none of the `visible` bits. Sprites are
/// mostly such runs. `arrange` brings stored pixels into the destination's order.
#[cfg_attr(inlines, inline(always))]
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
    let [a, b, c, d] = run.load::<4>(src);
    if alpha == 0 {
        // An opaque destination still gets its alpha written.
        return dst.fill == 0 && ((a | b | c | d) & visible).bytes().is_zero();
    }
    let is_opaque = (!(a & b & c & d).bytes() & alpha_byte).is_zero();
    if is_opaque {
        run.each(inline!(|at| at.store::<4>(dst.plane, arrange(at.load::<4>(src)))));
    }
    is_opaque
}

/// A premultiplied image in the destination's order, which has alpha in byte `place`.
#[cfg_attr(inlines, inline(always))]
fn plain<S: Simd>(place: u8, walk: Walk<S>, job: &Job, operands: &Operands<'_>) {
    let alpha_byte = 0xff << (8 * place);
    let dst = Target { keeps: false, ..Target::with_alpha_in(alpha_byte, walk, job, operands) };
    let src = walk.plane::<4>(&operands.src);
    dst.by_alpha(inline!(|dst| walk.each_but_runs(
        inline!(|run| finish_even(run, dst, src, alpha_byte, u32::MAX, inline!(|s| s))),
        inline!(|at| {
            let s = at.load::<4>(src).bytes();
            dst.draw_over(at, s, inline!(|d| src_over(s, s.spread(place), d, d)));
        }),
    )));
}

kernel!(
    #[reach(All)]
    fn image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let src = walk.plane::<4>(&operands.src);
        try_by_channel!(walk, job, operands, [src, Plane::ABSENT], Skip::ClearAndOpaque, |c| {
            src_over(c.s, c.sa, c.d, c.da)
        });
        plain(3, walk, job, operands);
    }
);

kernel!(
    #[reach(Rare)]
    fn image_with_alpha_first(walk: Walk<S>, job: &Job, operands: &Operands) {
        plain(0, walk, job, operands);
    }
);

kernel!(
    #[reach(All)]
    fn straight_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let dst = Target { keeps: false, ..Target::new(walk, job, operands) };
        let src = Picture::new(walk, job, operands);
        try_by_channel!(
            walk,
            job,
            operands,
            [src.plane, Plane::ABSENT],
            Skip::ClearAndOpaque,
            |c| c.sa.mix(c.d, c.opaque())
        );
        let alpha_byte = job.src.layout().alpha_byte();
        let draw = inline_fn!(|dst: Target<'_>, src: Picture<'_>| walk.each_but_runs(
            inline!(|run| finish_even(
                run,
                dst,
                src.plane,
                alpha_byte,
                alpha_byte,
                inline!(|s| s.reorder(src.order))
            )),
            inline!(|at| {
                let s = src.load(at, 0);
                dst.draw_over(at, s, inline!(|d| s.alpha().mix(d, s | ALPHA)));
            }),
        ));
        dst.by_alpha_and_order(src, draw);
    }
);

kernel!(
    /// A straight image with opacity, 8-bit weights or both.
    #[reach(Common)]
    fn weighed_straight_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, src) = (Target::new(walk, job, operands), Picture::new(walk, job, operands));
        let fade = Fade::new(job, operands);
        let mask = only_mask(walk, job, operands);
        try_by_channel!(walk, job, operands, [src.plane, mask], Skip::Unweighed, |c| {
            let s = Source::of([c.s, c.opaque(), c.sa], true, c.of_fade(fade));
            if mask.size() == 1 { s.weigh(c.weights) } else { s }.over(c.d)
        });
        let source = inline_fn!(|at: At<S>| Source::new(src.load(at, 0), true, fade));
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
    #[reach(Common)]
    fn premultiply(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, src) = (Target::new(walk, job, operands), Picture::new(walk, job, operands));
        try_by_channel!(walk, job, operands, [src.plane, Plane::ABSENT], Skip::Nothing, |c| c
            .sa
            .scale(c.opaque()));
        walk.each(inline!(|at| {
            let s = src.load(at, 0);
            at.store::<4>(dst.plane, s.alpha().scale(s | ALPHA).words() | dst.fill);
        }));
    }
);

kernel!(
    /// A premultiplied image through 8-bit weights.
    #[reach(Common)]
    fn masked_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, src) = (Target::new(walk, job, operands), Picture::new(walk, job, operands));
        let mask = walk.plane::<1>(&operands.masks[job.first_mask()]);
        try_by_channel!(walk, job, operands, [src.plane, mask], Skip::Unweighed, |c| {
            src_over(c.weights.scale(c.s), c.weights.scale(c.sa), c.d, c.da)
        });
        dst.by_alpha_and_order(
            src,
            inline!(|dst, src| walk.each(inline!(|at| {
                let weights = at.spread(mask);
                let s = weights.scale(src.load(at, 0));
                dst.draw_over(at, weights, inline!(|d| src_over(s, s.alpha(), d, d)));
            }))),
        );
    }
);

kernel!(
    #[reach(Common)]
    fn faded_opaque_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let dst = Target { keeps: false, ..Target::new(walk, job, operands) };
        let src = Picture::new(walk, job, operands);
        let fade = Fade::new(job, operands);
        try_by_channel!(walk, job, operands, [src.plane, Plane::ABSENT], Skip::Nothing, |c| {
            c.of_fade(fade).mix(c.d, c.s)
        });
        walk.each(inline!(|at| {
            let s = src.load(at, 0) | ALPHA;
            dst.draw_over(at, s, inline!(|d| fade.mix(d, s)));
        }));
    }
);

kernel!(
    /// An opaque image through 8-bit weights.
    #[reach(Common)]
    fn masked_opaque_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, src) = (Target::new(walk, job, operands), Picture::new(walk, job, operands));
        let mask = walk.plane::<1>(&operands.masks[job.first_mask()]);
        try_by_channel!(walk, job, operands, [src.plane, mask], Skip::Unweighed, |c| c
            .weights
            .mix(c.d, c.s));
        walk.each(inline!(|at| {
            let s = src.load(at, 0);
            let weights = at.spread(mask);
            dst.draw_over(at, weights, inline!(|d| weights.mix(d, s | ALPHA)));
        }));
    }
);

kernel!(
    /// A premultiplied image in any order, with opacity.
    #[reach(Common)]
    fn faded_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, src) = (Target::new(walk, job, operands), Picture::new(walk, job, operands));
        let fade = Fade::new(job, operands);
        try_by_channel!(walk, job, operands, [src.plane, Plane::ABSENT], Skip::Nothing, |c| {
            Source::of([c.s, c.s, c.sa], false, c.of_fade(fade)).over(c.d)
        });
        walk.each(inline!(|at| {
            let s = Source::new(src.load(at, 0), false, fade);
            dst.update(at, Op::SrcOver, inline!(|d| s.over(d)));
        }));
    }
);

kernel!(
    /// A colour, with opacity and a level.
    #[reach(All)]
    fn color(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, ink) = (Target::new(walk, job, operands), Source::ink(walk.simd, job, operands));
        // With a whole alpha and no colour above it, a product of bytes will do, and cannot overflow.
        let rest = !ink.alpha.round().alpha();
        if cfg!(for_speed) && !job.is_faded && !job.has_level && (ink.color - ink.alpha).is_zero() {
            try_by_channel!(walk, job, operands, [Plane::ABSENT; 2], Skip::Nothing, |c| c
                .of_ink(ink)
                .color
                .round_with(rest, c.d));
            return walk.each_but_runs(
                inline!(|_| false),
                inline!(|at| dst.update(
                    at,
                    Op::SrcOver,
                    inline!(|d| ink.color.round_with(rest, d))
                )),
            );
        }
        try_by_channel!(walk, job, operands, [Plane::ABSENT; 2], Skip::Nothing, |c| c
            .of_ink(ink)
            .over(c.d));
        walk.each(inline!(|at| dst.update(at, Op::SrcOver, inline!(|d| ink.over(d)))));
    }
);

kernel!(
    /// The same through 8-bit weights.
    #[reach(General)]
    fn masked_color(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, ink) = (Target::new(walk, job, operands), Source::ink(walk.simd, job, operands));
        let mask = walk.plane::<1>(&operands.masks[job.first_mask()]);
        try_by_channel!(walk, job, operands, [Plane::ABSENT, mask], Skip::Unweighed, |c| c
            .of_ink(ink)
            .weigh(c.weights)
            .over(c.d));
        walk.each_but_runs(
            inline!(|run| {
                // The inside of a shape or a shadow has one weight.
                let Some(weights) = run.even_bytes(mask) else { return false };
                if !(dst.ignores_zero() && weights.is_zero()) {
                    let s = ink.weigh(weights);
                    run.each(inline!(|at| dst.update(at, Op::SrcOver, inline!(|d| s.over(d)))));
                }
                true
            }),
            inline!(|at| {
                let weights = at.spread(mask);
                dst.draw_over(at, weights, inline!(|d| ink.weigh(weights).over(d)));
            }),
        );
    }
);
