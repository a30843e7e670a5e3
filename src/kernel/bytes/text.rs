//! A colour through one mask, which is how text and shapes are drawn.

use super::{
    channels::{Skip, try_by_channel},
    formulas::{dst_out, plus},
    source::{Source, solid_over},
    target::Target,
};
use crate::{
    Op,
    job::MASK,
    kernel::{masks::Mask, walk::Plane},
    simd::{Amount, Bytes},
};

kernel!(
    /// A colour that hides all, through 8-bit weights: text and shapes.
    #[reach(All)]
    fn ink(walk: Walk<S>, job: &Job, operands: &Operands) {
        let dst = Target::with_alpha_in(job.dst.layout().alpha_byte(), walk, job, operands);
        let mask = walk.plane::<1>(&operands.masks[job.first_mask()]);
        let ink = if job.op == Op::Clear {
            Bytes::splat(walk.simd, 0)
        } else {
            Source::solid_codes(walk.simd, job, operands)
        };
        try_by_channel!(walk, job, operands, [Plane::ABSENT, mask], Skip::Unweighed, |c| c
            .weights
            .mix(c.d, c.of(ink)));
        dst.by_alpha(inline!(|dst| walk.each_but_runs(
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
        )));
    }
);

kernel!(
    /// [`Op::DstOut`] or [`Op::Plus`] of a colour through a per-channel mask: the two passes in
    /// which the X Render extension's clients draw LCD text.
    #[reach(Modest)]
    fn lcd_pass(walk: Walk<S>, job: &Job, operands: &Operands) {
        let Some(layout) = job.masks[MASK] else { return };
        let dst = Target::new(walk, job, operands);
        let mask = Mask::new(walk, layout, &operands.masks[MASK], job.dst.layout());
        let (ink, adds) = (Source::solid(walk.simd, job, operands), job.op == Op::Plus);
        walk.each(inline!(|at| {
            let s = ink.weigh(mask.channels(at));
            dst.update(
                at,
                Op::Plus,
                inline!(|d| if adds {
                    plus(s.color, s.alpha, d, d)
                } else {
                    dst_out(s.color, s.alpha, d, d)
                }),
            );
        }));
    }
);

kernel!(
    /// Any colour through a per-channel mask: LCD text.
    #[reach(Common)]
    fn lcd_ink(walk: Walk<S>, job: &Job, operands: &Operands) {
        let Some(layout) = job.masks[MASK] else { return };
        let dst = Target { keeps: false, ..Target::new(walk, job, operands) };
        let mask = Mask::new(walk, layout, &operands.masks[MASK], job.dst.layout());
        let over = solid_over(walk.simd, job, operands);
        walk.each(inline!(|at| {
            let weights = mask.channels(at);
            dst.draw_over(at, weights, inline!(|d| over(weights, d)));
        }));
    }
);
