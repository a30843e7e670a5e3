//! The loops of over on four-byte pixels.

use super::{
    blit::{Blit, Skip},
    formulas::src_over,
    inputs::{Image, Input, Inputs},
    source::{Fade, Source},
};
use crate::{
    Op,
    job::Job,
    kernel::walk::Run,
    simd::{Amount, Bytes, Simd},
};

/// How far ahead the destination is asked for, in bytes. Skipped runs confuse the CPU's own guess.
const LOOKAHEAD: usize = 2048;

/// Draws an image with no weights. Sprites are mostly runs that are all opaque, which are copied,
/// or have none of the `visible` bits, which are skipped.
#[cfg_attr(inlines, inline(always))]
fn sprite<S: Simd>(
    blit: Blit<'_, S, 4, Image<'_>>,
    job: &Job,
    visible: u32,
    formula: impl Fn(Inputs<S>) -> Bytes<S> + Copy,
) {
    let alpha_byte = job.src.layout().alpha_byte();
    let finish = inline_fn!(|Blit { dst, src, .. }: Blit<'_, S, 4, Image<'_>>, run: Run<S>| {
        // One pixel in a scalar register rules most runs out, and costs the vector units nothing.
        let alpha = run.first(src.plane()) & alpha_byte;
        if alpha != 0 && alpha != alpha_byte {
            return false;
        }
        run.prefetch(dst.plane, LOOKAHEAD);
        let [a, b, c, d] = run.load::<4>(src.plane());
        if alpha == 0 {
            return dst.ignores_zero() && ((a | b | c | d) & visible).bytes().is_zero();
        }
        let is_opaque = (!(a & b & c & d).bytes() & alpha_byte).is_zero();
        if is_opaque {
            run.each(inline!(|at| at.store::<4>(dst.plane, src.load(at).words())));
        }
        is_opaque
    });
    blit.specialized(inline!(|blit| {
        blit.draw_in_runs(Skip::ClearAndOpaque, inline!(|run| finish(blit, run)), formula);
    }));
}

kernel!(
    /// A premultiplied image in the destination's order.
    #[reach(Portable)]
    fn image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let blit = Blit::<S, 4>::new(walk, job, operands).image(Image::in_order(walk, operands));
        sprite(blit, job, u32::MAX, inline!(|p| src_over(p.s, p.sa, p.d, p.da)));
    }
);

kernel!(
    /// A premultiplied image, where it and the destination have alpha in their first byte.
    #[reach(Avx2Only)]
    fn image_with_alpha_first(walk: Walk<S>, job: &Job, operands: &Operands) {
        let blit = Blit::<S, 4>::new(walk, job, operands).image(Image::in_order(walk, operands));
        // Such pixels are never split into planes.
        sprite(blit, job, u32::MAX, inline!(|p| src_over(p.s, p.s.spread(0), p.d, p.da)));
    }
);

kernel!(
    /// A straight image.
    #[reach(Portable)]
    fn straight_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let blit = Blit::<S, 4>::new(walk, job, operands).image(Image::new(walk, job, operands));
        sprite(blit, job, job.src.layout().alpha_byte(), inline!(|p| p.sa.mix(p.d, p.opaque())));
    }
);

kernel!(
    /// A straight image with opacity, a mask or both.
    #[reach(Sse41UpSpecial)]
    fn weighed_straight_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let blit = Blit::<S, 4>::new(walk, job, operands).image(Image::new(walk, job, operands));
        let fade = Fade::new(job, operands);
        let formula = inline_fn!(|p: Inputs<S>| p.masked(p.faded(true, fade)).over(p.d));
        match job.has_masks() {
            true => blit.masked().draw(Skip::Masked, formula),
            false => blit.draw(Skip::Nothing, formula),
        }
    }
);

kernel!(
    /// [`Op::Src`] of a straight image.
    #[reach(Sse41UpSpecial)]
    fn premultiply(walk: Walk<S>, job: &Job, operands: &Operands) {
        let blit = Blit::<S, 4>::new(walk, job, operands).image(Image::new(walk, job, operands));
        blit.draw(Skip::Nothing, inline!(|p| p.sa.scale(p.opaque())));
    }
);

kernel!(
    /// A premultiplied image through a mask.
    #[reach(Sse41UpSpecial)]
    fn masked_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let blit = Blit::<S, 4>::new(walk, job, operands).image(Image::new(walk, job, operands));
        blit.masked()
            .specialized(inline!(|blit| blit.draw(Skip::Masked, inline!(|p| p.masked_over()))));
    }
);

kernel!(
    /// An opaque image with opacity.
    #[reach(Sse41UpSpecial)]
    fn faded_opaque_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let blit = Blit::<S, 4>::new(walk, job, operands).image(Image::new(walk, job, operands));
        let fade = Fade::new(job, operands);
        blit.draw(Skip::Nothing, inline!(|p| p.fade(fade).mix(p.d, p.opaque())));
    }
);

kernel!(
    /// An opaque image through a mask.
    #[reach(Sse41UpSpecial)]
    fn masked_opaque_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let blit = Blit::<S, 4>::new(walk, job, operands).image(Image::new(walk, job, operands));
        blit.masked().draw(Skip::Masked, inline!(|p| p.weights.mix(p.d, p.opaque())));
    }
);

kernel!(
    /// A premultiplied image in any order, with opacity.
    #[reach(Sse41UpSpecial)]
    fn faded_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let blit = Blit::<S, 4>::new(walk, job, operands).image(Image::new(walk, job, operands));
        let fade = Fade::new(job, operands);
        blit.draw(Skip::Nothing, inline!(|p| p.faded(false, fade).over(p.d)));
    }
);

kernel!(
    /// A colour, with opacity and constant coverage.
    #[reach(Portable)]
    fn color(walk: Walk<S>, job: &Job, operands: &Operands) {
        let blit = Blit::<S, 4>::new(walk, job, operands);
        let ink = Source::ink(walk.simd, job, operands);
        // With a whole alpha and no colour above it, a product of bytes will do, and cannot
        // overflow.
        let rest = !ink.alpha.round().alpha();
        if cfg!(for_speed)
            && !job.has_opacity
            && !job.has_constant_coverage
            && (ink.color - ink.alpha).is_zero()
        {
            let formula = inline_fn!(|p: Inputs<S>| p.ink(ink).color.round_with(rest, p.d));
            return blit.draw_in_runs(Skip::Nothing, inline!(|_| false), formula);
        }
        blit.draw(Skip::Nothing, inline!(|p| p.ink(ink).over(p.d)));
    }
);

kernel!(
    /// A colour through a mask.
    #[reach(Sse41Up)]
    fn masked_color(walk: Walk<S>, job: &Job, operands: &Operands) {
        let blit @ Blit { dst, mask, .. } = Blit::<S, 4>::new(walk, job, operands).masked();
        let ink = Source::ink(walk.simd, job, operands);
        // The inside of a shape or a shadow has one weight.
        let finish = inline_fn!(|run: Run<S>| {
            let Some(weights) = run.uniform_bytes(mask) else { return false };
            if !(dst.ignores_zero() && weights.is_zero()) {
                let s = ink.weigh(weights);
                run.each(inline!(|at| dst.update(
                    at,
                    Op::SrcOver,
                    weights,
                    inline!(|d| s.over(d))
                )));
            }
            true
        });
        blit.draw_in_runs(Skip::Masked, finish, inline!(|p| p.masked(p.ink(ink)).over(p.d)));
    }
);
