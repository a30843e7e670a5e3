//! The loop for any job. Its branches go the same way for every vector.

use super::{formulas, source::Source};
use crate::{
    Alpha, Layout,
    kernel::{
        masks::{Masks, keep_uncovered},
        packed::Packing,
        walk::{At, Plane, Walk},
    },
    plan::{Job, Operands},
    simd::{Amount, Bytes, Fractions, Products, Simd, Words},
};

kernel!(
    pub(super) fn general(walk: Walk<S>, job: &Job, operands: &Operands) {
        let dst = walk.target::<4>(&operands.dst);
        blend::<S, false>(
            walk,
            job,
            operands,
            inline!(|at| at.load::<4>(dst)),
            inline!(|at, quads| at.store::<4>(dst, quads)),
        );
    }
);

kernel!(
    /// See [`Engine::bytes_unstaged`](crate::plan::Engine::bytes_unstaged).
    pub(super) fn unstaged(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, stored) = (walk.any_target(&operands.dst), job.dst.layout());
        let layout = if stored == Layout::Bgr8 { Layout::Bgra8 } else { Layout::Rgba8 };
        let packing = Packing::new(stored, layout);
        blend::<S, true>(
            walk,
            &Job { dst: job.dst.with_layout(layout), ..*job },
            operands,
            inline!(|at| if dst.size == 3 {
                at.load::<3>(dst)
            } else {
                packing.widen(at.load::<2>(dst))
            }),
            inline!(|at, quads| if dst.size == 3 {
                at.store::<3>(dst, quads)
            } else {
                at.store::<2>(dst, packing.narrow(quads))
            }),
        );
    }
);

/// `load` and `store` move the destination as pixels of four bytes, with alpha last.
#[cfg_attr(optimized, inline(always))]
fn blend<S: Simd, const IS_UNSTAGED: bool>(
    walk: Walk<S>,
    &job: &Job,
    operands: &Operands<'_>,
    load: impl Fn(At<S>) -> Words<S>,
    store: impl Fn(At<S>, Words<S>),
) {
    let simd = walk.simd;
    let src = if job.is_solid { Plane::ABSENT } else { walk.plane::<4>(&operands.src) };
    let (fill, src_fill) = (job.dst.fill(), job.src.fill());
    let order = job.dst.layout().order_from(job.src.layout().byte_orders()[0]);
    let masks = Masks::new(walk, &job, operands, job.dst.layout());
    // With no alpha byte to write, the arithmetic leaves uncovered pixels as they are.
    let weighing = masks.weighing();
    let mixing = masks.mixing();
    let keeping = if fill == 0 { &[] } else { masks.coverage() };
    let opacity = Products::splat(simd, operands.wide_opacity());
    let level = Fractions::splat(simd, operands.level_fraction());
    let solid = if job.is_solid {
        Source::solid(simd, &job, operands)
    } else {
        Source { color: opacity, alpha: opacity }
    };
    let is_straight = job.src.alpha() == Alpha::Straight;
    let merges_masks = job.is_solid && weighing.len() > 1;
    let level_weighs = job.has_level && job.coverage_weighs();
    let (rounds_source, mixes_result) = (job.rounds_source(), job.mixes_result());
    // Most jobs come here for their one mask, which then stays in registers.
    let is_simple = weighing.len() == 1 && !job.has_level && !mixes_result && keeping.is_empty();
    let first = masks.first();

    let body = inline_fn!(|at: At<S>| {
        let mut s = match job.is_solid {
            true => solid,
            false => Source::new(
                (at.load::<4>(src) | src_fill).reorder(order).bytes(),
                is_straight,
                opacity,
            ),
        };
        if is_simple {
            s = s.weigh(first.bytes(at));
        } else {
            if merges_masks {
                s = Source::hiding(Bytes::splat(simd, 0));
            }
            for mask in weighing {
                s = s.weigh(mask.bytes(at));
            }
            if merges_masks {
                s = solid.weigh(s.alpha.round());
            }
            if level_weighs {
                s = s.scale(level);
            }
        }
        if rounds_source {
            s = Source {
                color: s.color.round().as_products(),
                alpha: s.alpha.round().as_products(),
            };
        }
        let stored = load(at);
        let d = (stored | fill).bytes();
        let mut result = formulas::any(job.op, s.color, s.alpha, d, d.alpha());
        if is_simple {
            return store(at, result.words() | fill);
        }
        if mixes_result {
            let mut covered = Source::hiding(result).scale(level);
            for mask in mixing {
                covered = covered.weigh(mask.bytes(at));
            }
            result = covered.over(d);
        }
        store(at, keep_uncovered(keeping, at, result.words() | fill, stored));
    });
    if IS_UNSTAGED { walk.each_or_column(body) } else { walk.each(body) }
}
