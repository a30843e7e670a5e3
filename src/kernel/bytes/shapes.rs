//! A premultiplied or opaque image through 8-bit weights, under any operator but over. That is how
//! a shape is filled with a gradient or a pattern.

use super::{formulas::any, over::Picture, quads::Target};
use crate::{
    kernel::walk::Walk,
    plan::{Job, Operands},
    simd::{Amount, Bytes, Simd},
};

kernel!(
    /// The weights scale the source.
    pub(super) fn masked(walk: Walk<S>, job: &Job, operands: &Operands) {
        let op = job.op;
        draw(walk, job, operands, inline!(|s, w, d| any(op, s * w, s.alpha() * w, d, d.alpha())));
    }
);

kernel!(
    /// The weights mix the result with the destination.
    pub(super) fn covered(walk: Walk<S>, job: &Job, operands: &Operands) {
        let op = job.op;
        draw(walk, job, operands, inline!(|s, w, d| w.mix(d, any(op, s, s.alpha(), d, d.alpha()))));
    }
);

/// `blend` takes the source, the weights and the destination.
#[cfg_attr(optimized, inline(always))]
fn draw<S: Simd>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
    blend: impl Fn(Bytes<S>, Bytes<S>, Bytes<S>) -> Bytes<S>,
) {
    let (dst, src) = (Target::new(walk, job, operands), Picture::new(walk, job, operands));
    let (mask, fill) = (walk.plane::<1>(&operands.masks[job.first_mask()]), job.src.fill());
    walk.each(inline!(|at| {
        let s = (at.load::<4>(src.plane) | fill).reorder(src.order).bytes();
        let weights = at.spread(mask);
        dst.draw_over(at, weights, inline!(|d| blend(s, weights, d | dst.fill)));
    }));
}
