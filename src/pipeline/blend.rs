//! One operator through the block pipeline.

use super::{Piece, Plan, Row, Scratch, Style, for_each_block, scratch::MAX_BLOCK};
use crate::{
    Op,
    engine::{Bits, GROUP},
};

pub(super) struct Blend<'a> {
    plan: &'a Plan,
    /// The plans for the same source with fewer masks, where they round in their own way.
    simpler: [Option<Plan>; 3],
}

impl<'a> Blend<'a> {
    pub(super) fn new(plan: &'a Plan) -> Self {
        let Style { mask, coverage, .. } = plan.style;
        let simpler = |is_new: bool, mask, coverage| {
            let simpler = is_new.then(|| plan.with_style(Style { mask, coverage, ..plan.style }));
            simpler.filter(Plan::rounds_in_its_own_way)
        };
        let (has_one, has_both) = (mask.or(coverage).is_some(), mask.and(coverage).is_some());
        Self {
            plan,
            simpler: [
                simpler(has_one, None, None),
                simpler(has_both, mask, None),
                simpler(has_both, None, coverage),
            ],
        }
    }

    pub(super) fn run(&self, scratch: &mut Scratch<'_>, dst: &mut [u8], row: Row<'_>) {
        let Plan { style, params, .. } = self.plan;
        let looks_back = style.coverage.is_some() || self.simpler.iter().any(Option::is_some);
        for_each_block(dst, params.dst.size(), scratch.capacity(), |start, len, dst| {
            let piece =
                Piece { style, codec: &params.src, row: row.skip(style, start), lead: 0, len };
            if looks_back || params.dst.is_lossy() {
                scratch.saved[..dst.len()].copy_from_slice(dst);
            }
            self.blend(scratch, &piece, dst);
            if looks_back {
                self.make_exact(scratch, &piece, dst);
            }
        });
    }

    fn blend(&self, scratch: &mut Scratch<'_>, piece: &Piece<'_>, dst: &mut [u8]) {
        let Plan { engine, params, .. } = self.plan;
        let Scratch { bench, source, result, saved, spare } = scratch;
        let groups = piece.len.div_ceil(GROUP);
        let (source, result) = (&mut source[..groups], &mut result[..groups]);

        bench.load(piece, source);
        engine.load(&params.dst, dst, result);
        // An integer store saturates anyway, but too late if coverage or grey mixes values first.
        // Under over, coverage is the same as a mask.
        let mixes = params.dst.layout.is_gray() || piece.row.coverage.is_some();
        let saturates = mixes && params.op != Op::SrcOver && !params.dst.layout.is_float();
        bench.draw(params.op, piece, source, result, saturates);

        let saved = &saved[..dst.len()];
        if params.dst.is_lossy() && piece.style.format == self.plan.dst {
            bench.store(&params.dst, result, &[saved, piece.pixels(spare)], dst);
        } else {
            bench.store(&params.dst, result, &[saved], dst);
        }
    }

    /// Gives a full mask the bytes of no mask, and coverage 0 the bytes that were there.
    fn make_exact(&self, scratch: &mut Scratch<'_>, piece: &Piece<'_>, dst: &mut [u8]) {
        let Scratch { bench, source, saved, spare, .. } = scratch;
        let (len, pixel) = (piece.padded_len(), Bits::all(self.plan.params.dst.size()));
        let (saved, flags) = (&saved[..dst.len()], &mut [0; MAX_BLOCK][..len]);

        for plan in self.simpler.iter().flatten() {
            let (mut kept, others_are_full) = (None, &mut [u8::MAX; MAX_BLOCK][..len]);
            for (mask, in_plan) in
                [(piece.row.mask, plan.style.mask), (piece.row.coverage, plan.style.coverage)]
            {
                if in_plan.is_some() {
                    kept = mask;
                } else if let Some(mask) = mask {
                    bench.flag_weight(piece, mask, u8::MAX, flags);
                    others_are_full.iter_mut().zip(&*flags).for_each(|(all, full)| *all &= full);
                }
            }
            if others_are_full.iter().fold(0, |any, full| any | full) != 0 {
                let (pixels, redone) = (piece.pixels(bench.staged_pixels), &mut spare[..dst.len()]);
                let weights = kept.map_or(&[][..], |mask| piece.weights(mask, bench.staged_mask));
                redone.copy_from_slice(saved);
                plan.run_on_groups(redone, pixels, weights, &mut source[..len / GROUP]);
                bench.engine.copy_flagged(pixel, others_are_full, redone, dst);
            }
        }
        if let Some(coverage) = piece.row.coverage {
            bench.flag_weight(piece, coverage, 0, flags);
            bench.engine.copy_flagged(pixel, flags, saved, dst);
        }
    }
}
