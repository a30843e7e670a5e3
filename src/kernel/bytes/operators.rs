//! The special loops that all operators have on four-byte pixels: one for each kind of source.

use super::{
    blit::{Blit, Skip},
    formulas::{self, ALPHA, any, match_operator},
    inputs::{Image, Input, Inputs},
    source::{Fade, Source},
    target::Target,
};
use crate::{
    Op,
    error::broken,
    kernel::walk::At,
    simd::{Amount, Baseline, Bytes, Simd, Token, Words},
};

/// Draws a job with a loop for its operator. All share the code for the ends of rows, which is the
/// larger part. Its mask is not coverage on an opaque destination. `source` gives the source
/// and its alpha.
#[cfg_attr(inlines, inline(always))]
fn draw<S: Simd, A: Amount<S>>(
    mut blit: Blit<'_, S, 4, impl Input, impl Input>,
    op: Op,
    source: impl Fn(Inputs<S>) -> (A, A) + Copy,
) {
    blit.dst.keeps = false;
    // Some formulas of the modes treat alpha apart, and so need whole pixels.
    let is_drawn = const { S::HAS_PLANES }
        && match_operator!(op, PorterDuff, _ => false, |_, formula| {
            blit.try_in_planes(Skip::Nothing, inline!(|p| {
                let (s, sa) = source(p);
                formula(s, sa, p.d, p.da)
            }))
        });
    if is_drawn {
        return;
    }
    match_operator!(op, PorterDuffAndModes, _ => broken(), |op, formula| {
        blit.walk().each_whole(inline!(|at| blit.blend(at, op, inline!(|p| {
            let (s, sa) = source(p);
            formula(s, sa, p.d, p.da)
        }))));
    });
    blit.walk().each_end(inline!(|at| blit.blend(
        at,
        op,
        inline!(|p| {
            let (s, sa) = source(p);
            any(op, s, sa, p.d, p.da)
        })
    )));
}

kernel!(
    /// A premultiplied or opaque image in the destination's order.
    #[reach(Sse41UpSpecial)]
    fn image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let src = Image::in_order(walk, operands).or_opaque(job);
        draw(Blit::<S, 4>::new(walk, job, operands).image(src), job.op, inline!(|p| (p.s, p.sa)));
    }
);

kernel!(
    /// Any image, with opacity, a mask or both.
    #[reach(Sse41UpSpecial)]
    fn weighed_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let src = Image::new(walk, job, operands).or_opaque(job);
        let blit = Blit::<S, 4>::new(walk, job, operands).image(src).maybe_masked();
        let (fade, is_straight) = (Fade::new(job, operands), job.src.needs_premultiply());
        draw(blit, job.op, inline!(|p| p.masked(p.faded(is_straight, fade)).parts()));
    }
);

kernel!(
    /// A colour, with opacity and constant coverage.
    #[reach(Sse41UpSpecial)]
    fn color(walk: Walk<S>, job: &Job, operands: &Operands) {
        let ink = Source::ink(walk.simd, job, operands);
        draw(Blit::<S, 4>::new(walk, job, operands), job.op, inline!(|p| p.ink(ink).parts()));
    }
);

kernel!(
    /// A colour through a mask.
    #[reach(Sse41UpSpecial)]
    fn masked_color(walk: Walk<S>, job: &Job, operands: &Operands) {
        let blit = Blit::<S, 4>::new(walk, job, operands).masked();
        let ink = Source::ink(walk.simd, job, operands);
        draw(blit, job.op, inline!(|p| p.masked(p.ink(ink)).parts()));
    }
);

kernel!(
    /// A premultiplied or opaque image, through coverage that mixes the result with the
    /// destination.
    #[reach(Avx2Only)]
    fn covered_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (src, op) = (Image::new(walk, job, operands).or_opaque(job), job.op);
        let blit = Blit::<S, 4>::new(walk, job, operands).image(src).masked();
        let formula = inline_fn!(|p: Inputs<S>| p.weights.mix(p.d, any(op, p.s, p.sa, p.d, p.da)));
        walk.each(inline!(|at| blit.blend(at, op, formula)));
    }
);

kernel!(
    /// A premultiplied or opaque image with no weights, under an alpha lock.
    #[reach(Avx2Up)]
    fn locked_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (src, op) = (Image::new(walk, job, operands).or_opaque(job), job.op);
        let blit = Blit::<S, 4>::new(walk, job, operands).image(src);
        let formula = inline_fn!(|p: Inputs<S>| formulas::locked(op, p.s, p.sa, p.d));
        walk.each(inline!(|at| blit.blend(at, op, formula)));
    }
);

kernel!(
    /// A blend mode between opaque images, where constant alphas take most of a formula away.
    #[reach(Avx2Only)]
    fn opaque_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let blit = Blit::<S, 4>::new(walk, job, operands).image(Image::new(walk, job, operands));
        let (op, one) = (job.op, Bytes::splat(walk.simd, u32::MAX));
        // As under over, the destination's alpha is set afterwards.
        match_operator!(op, Modes, _ => broken(), |_, formula| {
            let formula = inline_fn!(|p: Inputs<S>| formula(p.s, one, p.d, one));
            walk.each_whole(inline!(|at| blit.blend(at, Op::SrcOver, formula)));
        });
        let formula = inline_fn!(|p: Inputs<S>| any(op, p.s, one, p.d, one));
        walk.each_end(inline!(|at| blit.blend(at, Op::SrcOver, formula)));
    }
);

kernel!(
    /// [`Op::Plus`] of a premultiplied image in the destination's order. The body is so short that
    /// the loop would show, so it is unrolled.
    #[reach(Sse41UpSpecial)]
    fn plus_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, src) = (walk.target::<4>(&operands.dst), walk.plane::<4>(&operands.src));
        let sum =
            inline_fn!(|at: At<S>| (at.load::<4>(src).bytes() + at.load::<4>(dst).bytes()).words());
        match job.src.fill() | job.dst.fill() {
            0 => walk.each_but_runs(inline!(|_| false), inline!(|at| at.store::<4>(dst, sum(at)))),
            _ => walk.each_but_runs(
                inline!(|_| false),
                inline!(|at| at.store::<4>(dst, sum(at) | ALPHA)),
            ),
        }
    }
);

kernel!(
    #[reach(Sse41UpSpecial)]
    fn plus_color(walk: Walk<S>, job: &Job, operands: &Operands) {
        let dst = Target::<4>::new(walk, job, operands);
        let ink = Source::solid_codes(walk.simd, job, operands) | dst.fill;
        walk.each_but_runs(
            inline!(|_| false),
            inline!(|at| at.store::<4>(dst.plane, (ink + at.load::<4>(dst.plane).bytes()).words())),
        );
    }
);

kernel!(
    /// [`Op::Src`] of a colour.
    #[reach(Portable)]
    fn fill(walk: Walk<S>, job: &Job, operands: &Operands) {
        let dst = Target::<4>::new(walk, job, operands);
        let pixels = Source::solid_codes(walk.simd, job, operands).words() | dst.fill;
        if const { S::LANES > 4 } && operands.dst.width() <= 4 {
            // Plain stores beat parts of a wide vector.
            let pixels = Words::splat(Baseline::TOKEN, bytemuck::cast_slice(&[pixels.raw()])[0]);
            return walk.on_baseline().each_overlapping::<false>(
                dst.plane,
                4,
                inline!(|at| at.store::<4>(dst.plane, pixels)),
            );
        }
        walk.each_overlapping::<false>(
            dst.plane,
            4,
            inline!(|at| at.store::<4>(dst.plane, pixels)),
        );
    }
);
