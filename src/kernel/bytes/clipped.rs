//! Over through two masks, such as a glyph's and a clip.

use super::{
    formulas::src_over,
    inputs::{Image, Input},
    source::solid_over,
    target::Target,
};
use crate::{
    Op,
    job::{Job, MASK, Operands},
    kernel::walk::{At, Plane, Walk},
    simd::{Amount, Bytes, Simd, Words},
};

/// Two masks of bytes, of which the second is coverage.
#[derive(Clone, Copy)]
struct Pair<'a> {
    planes: [Plane<'a>; 2],
    /// All ones if the first is not.
    scales_only: u32,
}

impl<'a> Pair<'a> {
    #[cfg_attr(inlines, inline(always))]
    fn new<S: Simd>(walk: Walk<S>, job: &Job, operands: &Operands<'a>) -> (Self, Target<'a>) {
        let planes = [
            walk.plane::<1>(&operands.masks[job.first_mask()]),
            walk.plane::<1>(&operands.masks[job.second_mask()]),
        ];
        let dst = Target { keeps: job.dst.is_opaque(), ..Target::new(walk, job, operands) };
        (Self { planes, scales_only: if job.masks[MASK].is_some() { u32::MAX } else { 0 } }, dst)
    }

    /// Both weights, and something that is 0 where a pixel is not covered.
    #[cfg_attr(inlines, inline(always))]
    fn load<S: Simd>(self, at: At<S>) -> ([Words<S>; 2], Bytes<S>) {
        let (first, second) = (at.load::<1>(self.planes[0]), at.load::<1>(self.planes[1]));
        ([first, second], (first | self.scales_only).bytes().min(second.bytes()))
    }
}

kernel!(
    /// Any colour through two masks: clipped text and shapes.
    #[reach(Sse41UpSpecial)]
    fn ink(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (masks, dst) = Pair::new(walk, job, operands);
        let over = solid_over(walk.simd, job, operands);
        walk.each(inline!(|at| {
            let ([first, second], covers) = masks.load(at);
            let weights = (first.mul_low_u16(second) + 128).scale_u16(257).bytes().spread(0);
            dst.update(at, Op::SrcOver, covers, inline!(|d| over(weights, d)));
        }));
    }
);

kernel!(
    /// A premultiplied or opaque image through two masks.
    #[reach(Avx2Only)]
    fn image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (masks, dst) = Pair::new(walk, job, operands);
        let src = Image::new(walk, job, operands).or_opaque(job);
        let fill = job.src.fill();
        walk.each(inline!(|at| {
            let ([first, second], covers) = masks.load(at);
            let (first, second) = (first.bytes().spread(0), second.bytes().spread(0));
            let s = src.load(at) * first * second;
            dst.update(
                at,
                Op::SrcOver,
                covers,
                inline!(|d| match fill {
                    0 => {
                        let s = s.round();
                        src_over(s, s.alpha(), d, d)
                    }
                    _ => src_over(s, first.as_products() * second, d, d),
                }),
            );
        }));
    }
);
