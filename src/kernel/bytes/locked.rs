//! Plus and the modes that need no division, under an alpha lock. Each is its ordinary formula
//! without the part of the source that lies outside the destination.

use super::{
    formulas::{ALPHA, src_atop},
    inputs::{Image, Input},
};
use crate::{
    Op,
    kernel::walk::At,
    simd::{Amount, Bytes, Products, Simd},
};

#[cfg_attr(inlines, inline(always))]
pub(super) fn formula<S: Simd, A: Amount<S>>(op: Op, s: A, sa: A, d: Bytes<S>) -> Bytes<S> {
    let da = d.alpha();
    // Most are two products, which share the code that rounds them.
    let (first, second) = match op {
        Op::Plus => return (d + s.scale(da)).min(da.max(d)),
        Op::Darken => return src_atop(s, sa, d, da).min(d),
        Op::Lighten => return src_atop(s, sa, d, da).max(d),
        Op::Screen => return d + s.scale(da - d),
        Op::Multiply => (!(sa - s) * d, (s - sa) * d),
        Op::Exclusion => (!s * d, s * (da - d)),
        Op::Difference => (!sa * d, (s * da - sa * d) + (sa * d - s * da)),
        Op::HardLight => {
            let (up, down) = (s - (sa - s), (sa - s) - s);
            (!(up + down) * d, up * da)
        }
        _ => {
            let (up, down) = (d - (da - d), (da - d) - d);
            (!sa * d + sa * up, s * (da - (up + down)))
        }
    };
    Products::round_sum(first, second) & !ALPHA | d & ALPHA
}

kernel!(
    /// A premultiplied or opaque image with no weights.
    #[reach(Wide)]
    fn image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, src) =
            (walk.target::<4>(&operands.dst), Image::new(walk, job, operands).or_opaque(job));
        let draw = inline_fn!(|op, at: At<S>| {
            let s = src.load(at);
            at.store::<4>(dst, formula(op, s, s.alpha(), at.load::<4>(dst).bytes()).words());
        });
        macro_rules! by_operator {
            ($($op:ident)*) => {
                match job.op {
                    $(Op::$op => walk.each_whole(inline!(|at| draw(Op::$op, at))),)*
                    _ => walk.each_whole(inline!(|at| draw(Op::Overlay, at))),
                }
            };
        }
        by_operator!(Plus Darken Lighten Screen Multiply Exclusion Difference HardLight);
        walk.each_end(inline!(|at| draw(job.op, at)));
    }
);
