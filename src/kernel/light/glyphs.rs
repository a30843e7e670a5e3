//! An opaque colour through a mask, in sRGB. This is the arithmetic of [`super::steps`] on
//! pixels as they are stored, since a glyph is too small to repay splitting them into planes.

use crate::{
    Op,
    kernel::{bytes::Target, masks::Mask},
    pixel::transfer::srgb::FIXED,
    simd::{Amount, Bytes, Products, Words},
};
use core::cell::Cell;

const ALPHA: u32 = 0xff00_0000;

kernel!(
    #[reach(Sse41UpSpecial)]
    fn glyph(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (simd, dst, place) =
            (walk.simd, Target::<4>::new(walk, job, operands), job.first_mask());
        let Some(layout) = job.masks[place] else { return };
        let mask = Mask::new(walk, layout, &operands.masks[place], job.dst.layout());
        let has_alpha = !job.dst.needs_premultiply() && !job.dst.is_opaque();
        let ink = Words::splat(simd, operands.color_8888())
            .reorder(job.dst.layout().byte_orders()[1])
            .bytes()
            .decode(&FIXED);
        // Most of what lies under a glyph is one colour, which is then decoded once.
        let latest = &Cell::new((Bytes::splat(simd, 0), Products::splat(simd, 0)));
        walk.each(inline!(|at| {
            let weights = mask.bytes(at);
            dst.update(
                at,
                Op::SrcOver,
                weights,
                inline!(|d| {
                    if weights.is_zero() {
                        return d;
                    }
                    if S::HAS_WIDE_PERMUTES || !(d ^ latest.get().0).is_zero() {
                        latest.set((d, d.decode(&FIXED)));
                    }
                    let light =
                        ink.high(weights.fractions()) + latest.get().1.high((!weights).fractions());
                    let color = light.through(&FIXED.encoder).high_bytes();
                    if has_alpha {
                        color & !ALPHA | weights.plus(!weights * d) & ALPHA
                    } else {
                        color & !ALPHA | d & ALPHA
                    }
                }),
            );
        }));
    }
);
