//! One operator, or one conversion, through the stages.

use super::{
    Codec, Piece, Scratch, scratch::MAX_BLOCK, tile_size, with_tile, workbench::Workbench,
};
use crate::{
    Op,
    plan::{Bits, Block, GROUP, Job, MASK, MASK_PLACES, Operands, Plan, Space, TRANSPARENT},
    view::Rows,
};
use bytemuck::cast_slice_mut;

pub(crate) fn convert(job: &Job, operands: &Operands<'_>) {
    #[inline(never)]
    fn in_blocks_of<const GROUPS: usize>(job: &Job, operands: &Operands<'_>) {
        let (engine, (dst, src)) = (job.backend.engine(), Codec::for_conversion(job.dst, job.src));
        let [block, pixels, tile] = &mut [[TRANSPARENT; GROUPS]; 3];
        operands.for_each_part(job, tile_size(operands.dst.width(), GROUPS * GROUP), &mut |part| {
            let piece = Piece::whole(job, &src, part);
            let block = &mut block[..piece.len() / GROUP];
            engine.load(&src, piece.gather(&part.src, cast_slice_mut(pixels)), block);
            with_tile(engine, &part.dst, cast_slice_mut(tile), false, |bytes| {
                engine.store(&dst, block, bytes)
            });
        });
    }

    if operands.dst.width() * operands.dst.height() <= 2 * GROUP {
        in_blocks_of::<2>(job, operands);
    } else {
        in_blocks_of::<12>(job, operands);
    }
}

pub(crate) fn blend(job: &Job, operands: &Operands<'_>) {
    let (engine, blend) = (job.backend.engine(), Blend::new(job));
    Scratch::on_stack(engine, operands.dst.width() * operands.dst.height(), &mut |scratch| {
        let size = tile_size(operands.dst.width(), scratch.capacity());
        let Scratch { bench, source, result, saved, tile } = scratch;
        operands.for_each_part(job, size, &mut |part| {
            let piece = Piece::whole(job, &blend.src, part);
            let groups = piece.len() / GROUP;
            with_tile(engine, &part.dst, tile, true, |dst| {
                let saved = &mut saved[..dst.len()];
                if blend.looks_back || blend.dst.is_lossy() {
                    saved.copy_from_slice(dst);
                }
                blend.draw(
                    bench,
                    &piece,
                    [&mut source[..groups], &mut result[..groups]],
                    saved,
                    dst,
                );
                if blend.looks_back {
                    blend.keep_exact(bench, &piece, saved, dst);
                }
            });
        });
    });
}

struct Blend {
    dst: Codec,
    src: Codec,
    /// See [`Space::stray_masks`].
    strays: [bool; MASK_PLACES],
    without_strays: Option<Plan>,
    looks_back: bool,
}

impl Blend {
    fn new(job: &Job) -> Self {
        let strays = Space::of(job).stray_masks(job);
        let without_strays = strays.contains(&true).then(|| {
            let masks = core::array::from_fn(|place| job.masks[place].filter(|_| !strays[place]));
            Plan::new(Job { masks, ..*job })
        });
        let looks_back = job.is_covered() || without_strays.is_some();
        Self {
            dst: Codec::new(job.dst),
            src: Codec::new(job.src),
            strays,
            without_strays,
            looks_back,
        }
    }

    fn draw(
        &self,
        bench: &mut Workbench<'_>,
        piece: &Piece<'_>,
        [source, result]: [&mut Block; 2],
        saved: &[u8],
        dst: &mut [u8],
    ) {
        let (job, layout) = (piece.job, self.dst.layout);
        bench.load(piece, source);
        if job.op != Op::Src || job.is_covered() || job.changes_operator() {
            bench.engine.load(&self.dst, dst, result);
        }
        // An integer store saturates anyway, but too late if coverage or grey mixes values first.
        // Under over, coverage is the same as a mask.
        let mixes = layout.is_gray() || job.is_covered();
        bench.draw(
            job.op,
            piece,
            source,
            result,
            mixes && job.op != Op::SrcOver && !layout.is_float(),
        );

        if job.dithers {
            bench.store_dithered(piece, result, dst);
        } else if self.dst.is_lossy() && job.src == job.dst {
            let pixels = piece.pixels(piece.len(), cast_slice_mut(source));
            bench.store(&self.dst, result, &[saved, pixels], dst);
        } else {
            bench.store(&self.dst, result, &[saved], dst);
        }
    }

    /// Gives coverage 0 the bytes that were there, and full stray masks the bytes of none.
    fn keep_exact(
        &self,
        bench: &mut Workbench<'_>,
        piece: &Piece<'_>,
        saved: &mut [u8],
        dst: &mut [u8],
    ) {
        let (pixel, flags) = (Bits::all(self.dst.size()), &mut [0; MAX_BLOCK][..piece.len()]);
        for place in (MASK + 1..MASK_PLACES).filter(|&place| piece.job.masks[place].is_some()) {
            bench.flag_weight(piece, place, 0.0, flags);
            bench.engine.copy_flagged(pixel, flags, saved, dst);
        }
        let Some(plan) = &self.without_strays else { return };
        let are_full = &mut [u8::MAX; MAX_BLOCK][..piece.len()];
        for place in (0..MASK_PLACES).filter(|&place| self.strays[place]) {
            bench.flag_weight(piece, place, 1.0, flags);
            are_full.iter_mut().zip(&*flags).for_each(|(all, is_full)| *all &= is_full);
        }
        if are_full.iter().fold(0, |any, is_full| any | is_full) != 0 {
            let (width, height) = (piece.operands.dst.width(), piece.operands.dst.height());
            let redone = Rows::line_mut(saved, piece.len(), pixel.size).fold(width, height, width);
            plan.run(&Operands { dst: redone, ..*piece.operands });
            bench.engine.copy_flagged(pixel, are_full, saved, dst);
        }
    }
}
