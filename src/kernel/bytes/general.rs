//! The loop for any job. Its branches go the same way for every vector.

use super::{
    formulas::{any, locked},
    source::{Fade, Source},
};
use crate::{
    Alpha,
    kernel::{
        masks::{Masks, keep_uncovered},
        walk::Plane,
    },
    simd::{Bytes, Fractions},
};

kernel!(
    #[reach(Sse41Up)]
    fn general(walk: Walk<S>, &job: &Job, operands: &Operands) {
        let dst = walk.target::<4>(&operands.dst);
        let simd = walk.simd;
        let src = if job.is_solid { Plane::ABSENT } else { walk.plane::<4>(&operands.src) };
        let (fill, src_fill) = (job.dst.fill(), job.src.fill());
        let order = job.dst.layout().order_from(job.src.layout().byte_orders()[0]);
        let masks = Masks::new(walk, &job, operands, job.dst.layout());
        // With no alpha byte to write, the arithmetic leaves uncovered pixels as they are.
        let weighing = masks.weighing();
        let mixing = masks.mixing();
        let keeping = if fill == 0 { &[] } else { masks.coverage() };
        let (fade, is_locked) = (Fade::new(&job, operands), job.has_locked_formula());
        let constant_coverage = Fractions::splat(simd, operands.constant_coverage_fraction());
        let solid = if job.is_solid {
            Source::solid(simd, &job, operands)
        } else {
            Source { color: fade.opacity, alpha: fade.opacity }
        };
        let is_straight = job.src.alpha() == Alpha::Straight;
        let merges_masks = job.is_solid && weighing.len() > 1;
        let constant_coverage_weighs = job.has_constant_coverage && job.coverage_weighs();
        let (rounds_source, mixes_result) = (job.rounds_source(), job.mixes_result());
        // Most jobs come here for their one mask, which then stays in registers.
        let is_simple = weighing.len() == 1
            && !job.has_constant_coverage
            && !mixes_result
            && keeping.is_empty();
        let first = masks.first();

        walk.each(inline!(|at| {
            let mut s = match job.is_solid {
                true => solid,
                false => Source::new(
                    (at.load::<4>(src) | src_fill).reorder(order).bytes(),
                    is_straight,
                    fade,
                ),
            };
            if is_simple {
                s = s.weigh(first.bytes(at));
            } else {
                if constant_coverage_weighs {
                    s = s.scale(constant_coverage);
                }
                let whole = s;
                if merges_masks {
                    s = Source::hiding(Bytes::splat(simd, 0));
                }
                for mask in weighing {
                    s = s.weigh(mask.bytes(at));
                }
                if merges_masks {
                    s = whole.weigh(s.alpha.round());
                }
            }
            if rounds_source {
                s = s.rounded();
            }
            let stored = at.load::<4>(dst);
            let d = (stored | fill).bytes();
            let mut result = match is_locked {
                true => locked(job.op, s.color, s.alpha, d),
                false => any(job.op, s.color, s.alpha, d, d.alpha()),
            };
            if is_simple {
                return at.store::<4>(dst, result.words() | fill);
            }
            if mixes_result {
                let mut covered = Source::hiding(result).scale(constant_coverage);
                for mask in mixing {
                    covered = covered.weigh(mask.bytes(at));
                }
                result = covered.over(d);
            }
            at.store::<4>(dst, keep_uncovered(keeping, at, result.words() | fill, stored));
        }));
    }
);
