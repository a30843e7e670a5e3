//! A colour through one mask, which is how text and shapes are drawn.

use super::{
    blit::{Blit, Skip},
    formulas::{dst_out, plus},
    inputs::Inputs,
    source::{Source, solid_over},
};
use crate::{
    Op,
    kernel::walk::Run,
    simd::{Amount, Bytes},
};

kernel!(
    /// An opaque colour through a mask: text and shapes.
    #[reach(Portable)]
    fn ink(walk: Walk<S>, job: &Job, operands: &Operands) {
        let ink = match job.op {
            Op::Clear => Bytes::splat(walk.simd, 0),
            _ => Source::solid_codes(walk.simd, job, operands),
        };
        let formula = inline_fn!(|p: Inputs<S>| p.weights.mix(p.d, p.color(ink)));
        Blit::<S, 4>::new(walk, job, operands).masked().specialized(inline!(|blit| {
            let Blit { dst, mask, .. } = blit;
            // Most of a shape is inside it or outside it.
            let finish = inline_fn!(|run: Run<S>| match run.uniform_bytes(mask) {
                Some(weights) if (!weights).is_zero() => {
                    run.each(inline!(|at| at.store::<4>(dst.plane, ink.words() | dst.fill)));
                    true
                }
                Some(weights) => dst.ignores_zero() && weights.is_zero(),
                None => false,
            });
            blit.draw_in_runs(Skip::Masked, finish, formula);
        }));
    }
);

kernel!(
    /// Any colour through a per-channel mask: LCD text.
    #[reach(Sse41UpSpecial)]
    fn lcd_ink(walk: Walk<S>, job: &Job, operands: &Operands) {
        let blit = Blit::<S, 4>::new(walk, job, operands).masked_per_channel();
        let over = solid_over(walk.simd, job, operands);
        blit.draw(Skip::Nothing, inline!(|p| over(p.weights, p.d)));
    }
);

kernel!(
    /// [`Op::DstOut`] or [`Op::Plus`] of a colour through a per-channel mask: the two passes in
    /// which the X Render extension's clients draw LCD text.
    #[reach(Sse41UpSpecial)]
    fn lcd_pass(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (ink, adds) = (Source::solid(walk.simd, job, operands), job.op == Op::Plus);
        let formula = inline_fn!(|Inputs { weights, d, da, .. }| {
            let Source { color: s, alpha: sa } = ink.weigh(weights);
            if adds { plus(s, sa, d, da) } else { dst_out(s, sa, d, da) }
        });
        Blit::<S, 4>::new(walk, job, operands).masked_per_channel().draw(Skip::Nothing, formula);
    }
);
