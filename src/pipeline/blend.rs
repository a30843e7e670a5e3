//! One operator through the block pipeline.

use super::{
    Piece, Plan, Row, Scratch, Style, choose, conversion::Conversion, for_each_block,
    scratch::MAX_BLOCK,
};
use crate::{
    Alpha, Format, Layout, Op, Transfer,
    engine::{Bits, Codec, GROUP},
};

pub(super) struct Blend<'a> {
    plan: &'a Plan,
    /// The source as it is once weighed in bytes, if it is.
    weighed: Option<(Style, Codec)>,
    /// What the operator comes to under full masks, if that is a conversion.
    unmasked: Option<Conversion>,
}

impl<'a> Blend<'a> {
    pub(super) fn new(plan: &'a Plan) -> Self {
        let Plan { engine, op, dst, style, .. } = *plan;
        let weighed = choose::weighs_in_bytes(op, dst, &style).then(|| {
            let is_straight = style.format.alpha() == Alpha::Straight;
            let alpha = if is_straight { Alpha::Straight } else { Alpha::Premultiplied };
            let format = Format::new(Layout::Rgba8, alpha, Transfer::Linear);
            (Style::image(format), Codec::new(format))
        });
        let converts = op == Op::Src && style.is_whole_under_full_masks();
        Self {
            plan,
            weighed,
            unmasked: converts.then(|| Conversion::new(engine, dst, style.format)),
        }
    }

    pub(super) fn run(&self, scratch: &mut Scratch<'_>, dst: &mut [u8], row: Row<'_>) {
        let Plan { style, params, .. } = self.plan;
        for_each_block(dst, params.dst.size(), scratch.capacity(), |start, len, dst| {
            let piece =
                Piece { style, codec: &params.src, row: row.skip(style, start), lead: 0, len };
            if params.dst.is_lossy() || piece.row.coverage.is_some() {
                scratch.saved[..dst.len()].copy_from_slice(dst);
            }
            self.blend(scratch, &piece, dst);
            self.make_exact(scratch, &piece, dst);
        });
    }

    fn blend(&self, scratch: &mut Scratch<'_>, piece: &Piece<'_>, dst: &mut [u8]) {
        let Plan { engine, op, params, .. } = self.plan;
        let Scratch { bench, source, result, saved, spare } = scratch;
        let groups = piece.len.div_ceil(GROUP);
        let (source, result) = (&mut source[..groups], &mut result[..groups]);

        if let Some((style, codec)) = &self.weighed {
            let mask = piece.row.mask.filter(|_| params.weight.has_mask());
            let mask = mask.map_or(&[][..], |mask| piece.weights(mask, bench.staged_mask));
            let weighed = &mut spare[..4 * piece.padded_len()];
            engine.weigh_bytes(weighed, piece.pixels(bench.staged_pixels), mask, params);
            bench.load(&Piece { style, codec, row: Row::bare(weighed), ..*piece }, source);
        } else {
            bench.load(piece, source);
        }
        engine.load(&params.dst, dst, result);
        bench.draw(*op, piece, source, result, !params.dst.layout.is_float());

        let saved = &saved[..dst.len()];
        if params.dst.is_lossy() && piece.style.format == self.plan.dst {
            bench.store(&params.dst, result, &[saved, piece.pixels(spare)], dst);
        } else {
            bench.store(&params.dst, result, &[saved], dst);
        }
    }

    /// Gives full masks the bytes of no mask, and coverage 0 the bytes that were there.
    fn make_exact(&self, scratch: &mut Scratch<'_>, piece: &Piece<'_>, dst: &mut [u8]) {
        if self.unmasked.is_none() && piece.row.coverage.is_none() {
            return;
        }
        let Scratch { bench, source, saved, spare, .. } = scratch;
        let (len, pixel) = (piece.padded_len(), Bits::all(self.plan.params.dst.size()));
        let flags = &mut [0; MAX_BLOCK][..len];

        if let Some(conversion) = &self.unmasked {
            let all_full = &mut [u8::MAX; MAX_BLOCK][..len];
            for mask in [piece.row.mask, piece.row.coverage].into_iter().flatten() {
                bench.flag_weight(piece, mask, u8::MAX, flags);
                all_full.iter_mut().zip(&*flags).for_each(|(all, full)| *all &= full);
            }
            let converted = &mut spare[..dst.len()];
            conversion.groups(
                converted,
                piece.pixels(bench.staged_pixels),
                &mut source[..len / GROUP],
            );
            bench.engine.copy_flagged(pixel, all_full, converted, dst);
        }
        if let Some(coverage) = piece.row.coverage {
            bench.flag_weight(piece, coverage, 0, flags);
            bench.engine.copy_flagged(pixel, flags, &saved[..dst.len()], dst);
        }
    }
}
