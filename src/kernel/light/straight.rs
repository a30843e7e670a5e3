//! Over on straight `Linear` pixels. This is the arithmetic of [`super::steps`] on pixels as they
//! are stored, since with no curve to apply, planes would save nothing.

use super::{
    shares::Mixing,
    sides::{Side, has_shortcuts},
};
use crate::{
    Op,
    kernel::masks::keep_uncovered,
    plan::Job,
    simd::{Fractions, Simd},
};

#[cfg_attr(optimized, inline(always))]
pub(super) fn can_draw(job: &Job) -> bool {
    let are_quads = job.dst.layout().is_quad() && job.src.layout().is_quad();
    job.op == Op::SrcOver
        && job.dst.is_linear()
        && are_quads
        && !job.masks.iter().flatten().any(|mask| mask.is_per_channel())
}

kernel! {
    pub(super) fn over(walk, &job, operands) {
        // Saying so again lets the compiler drop the steps for the rest.
        let job = Job { op: Op::SrcOver, ..job };
        let ([src, dst], mixing, simd) = (Side::both(walk, &job, operands), Mixing::new(walk, &job, operands), walk.simd);
        let (order, has_shortcuts) = (job.dst.layout().order_from(src.to_rgba), has_shortcuts(&job));
        let alpha_shift = dst.alpha_byte.trailing_zeros();
        walk.each(inline!(|at| {
            let (s, d) = (src.load(simd, at).reorder(order), at.load::<4>(dst.plane));
            if has_shortcuts && dst.are_opaque(s) {
                return at.store::<4>(dst.plane, s);
            }
            let [[weight], [coverage]] = mixing.weights(simd, inline!(|plane| [at.load::<1>(plane)]));
            let [sa, da] = [s.byte(dst.to_rgba[3]).to_floats(), d.byte(dst.to_rgba[3]).to_floats()];
            let (shares, alpha) = mixing.uniform(sa, da, [weight, coverage], 65535.0);
            let mixed = s.bytes().fractions().values().high(Fractions::of_pixels(shares.source.round()))
                + d.bytes().fractions().values().high(Fractions::of_pixels(shares.backdrop.round()));
            let color = super::steps::to_codes(mixed).high_bytes().words() & !dst.alpha_byte;
            let alpha = (alpha * 255.0).round();
            let result = (color | alpha << alpha_shift).zero_where(alpha.equals(0));
            at.store::<4>(dst.plane, keep_uncovered(mixing.masks.coverage(), at, result, d));
        }));
    }
}
