//! One operator, or one conversion, through the stages.

use super::{
    piece::{Piece, for_each_tile, with_tile},
    scratch::Scratch,
};
use crate::{
    error::broken,
    job::{Bits, GROUP, Job, MASK, MASK_PLACES, Operands, Rule},
    kernel::floats,
    run::plan::{Body, Conversion, Route, Step},
};
use bytemuck::cast_slice_mut;

pub(crate) const CONVERT: &Step = &Step { name: "in blocks", run: convert };
pub(crate) const IN_BLOCKS: &Step = &Step { name: "in blocks", run: blend };

pub(in crate::run) fn convert(Route { job, body, .. }: &Route, operands: &Operands<'_>) {
    let Body::Conversion(Conversion { src, dst, .. }) = body else { broken() };
    let size = (operands.pixels(), false);
    Scratch::on_stack(job.backend, None, size, [true; 2], &mut |scratch, [block, tile]| {
        for_each_tile(operands, block.len() * GROUP, &mut |part| {
            let piece = Piece::whole(job, part);
            let block = &mut block[..piece.len() / GROUP];
            src.read(scratch.gather(&piece), block);
            let draw = |bytes: &mut [u8]| dst.write(block, &[], bytes);
            // SAFETY: it reads only a block.
            #[allow(unsafe_code)]
            unsafe {
                with_tile(job.backend, &part.dst, cast_slice_mut(tile), false, draw)
            };
        });
    });
}

fn blend(Route { job, body, .. }: &Route, operands: &Operands<'_>) {
    let Body::Pipeline(pipeline) = body else { broken() };
    let (backend, rule) = (job.backend, Rule::of(job));
    let is_lossy = pipeline.result.codec.is_lossy();
    // Elsewhere a weight of 0 gives the stored bytes back by itself.
    let keeps =
        job.mask_places() >> (MASK + 1) != 0 && (job.dithers || !job.dst.is_always_normalized());
    let is_constant = job.is_solid && !job.has_screen_door;
    Scratch::on_stack(
        backend,
        pipeline.reader_for,
        (operands.pixels(), keeps || rule.needs_blocks(job)),
        [true, true, true, keeps, is_lossy],
        &mut |scratch, [source, result, tile, saved, before]| {
            let mut loaded = 0;
            for_each_tile(operands, source.len() * GROUP, &mut |part| {
                let piece = Piece::whole(job, part);
                let (source, result) =
                    (&mut source[..piece.len() / GROUP], &mut result[..piece.len() / GROUP]);
                if !is_constant || loaded < source.len() {
                    scratch.load(&piece, &pipeline.src, source);
                    if let Some(gray) = pipeline.gray {
                        gray(source);
                    }
                    loaded = source.len();
                }
                let draw = |dst: &mut [u8]| {
                    let saved = cast_slice_mut(saved);
                    if keeps {
                        saved[..dst.len()].copy_from_slice(dst);
                    }
                    if let Some(reader) = &pipeline.dst {
                        reader.read(dst, result);
                    }
                    if is_lossy {
                        before[..result.len()].copy_from_slice(result);
                    }
                    scratch.mix(&piece, &rule, pipeline.mix, source, result);
                    let source = (job.src == job.dst && !job.is_tinted()).then_some(&*source);
                    scratch.overwrite(&piece, &pipeline.result, (result, before, source), dst);
                    if keeps {
                        keep_uncovered(scratch, &piece, job, saved, dst);
                    }
                };
                // SAFETY: of `part` it reads only the source and the masks. Those are other memory,
                // since a view that is drawn on is exclusive, and no adapter makes it the source of
                // a pipeline.
                #[allow(unsafe_code)]
                unsafe {
                    with_tile(backend, &part.dst, cast_slice_mut(tile), true, draw)
                };
            });
        },
    );
}

fn keep_uncovered(
    scratch: &mut Scratch<'_>,
    piece: &Piece<'_>,
    job: &Job,
    saved: &[u8],
    dst: &mut [u8],
) {
    for place in (MASK + 1..MASK_PLACES).filter(|&place| job.masks[place].is_some()) {
        let flags = scratch.flag_weight(piece, place, 0.0);
        floats::copy_flagged(job.backend)(Bits::all(job.dst.bytes_per_pixel()), flags, saved, dst);
    }
}
