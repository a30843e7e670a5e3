//! The special loops that all operators have on four-byte pixels: one for each kind of source.

use super::{
    channels::{Skip, try_by_channel},
    formulas::{self, ALPHA, any},
    source::{Fade, Picture, Source},
    target::Target,
};
use crate::{
    Op,
    job::{Job, Operands},
    kernel::{
        masks::only_mask,
        walk::{At, Plane, Walk},
    },
    simd::{Amount, Baseline, Bytes, Simd, Token, Words},
};

/// Evaluates `$body` on each vector, with `$formula` that of the job's operator `$op`. Each of
/// those that are listed has a loop of its own. They share the code for the ends of rows, which is
/// the larger part.
macro_rules! each_by_operator {
    (
        $walk:ident, $job:ident, [$($listed:ident $name:ident),*],
        |$at:ident: $place:ty, $op:pat_param, $formula:ident| $body:expr
    ) => {{
        let op = $job.op;
        match op {
            $(Op::$listed => $walk.each_whole(inline!(|$at: $place| {
                let $op = Op::$listed;
                let $formula = inline_fn!(|s, sa, d, da| formulas::$name(s, sa, d, da));
                $body
            })),)*
            _ => crate::error::broken(),
        }
        $walk.each_end(inline!(|$at: $place| {
            let ($op, $formula) = (op, inline_fn!(|s, sa, d, da| match op {
                $(Op::$listed => formulas::$name(s, sa, d, da),)*
                _ => d,
            }));
            $body
        }));
    }};
    // For all operators. The modes' formulas are long, so where there is little room they take the
    // code for the ends of rows.
    ($walk:ident, $job:ident, |$at:ident, $op:pat_param, $formula:ident| $body:expr) => {
        each_by_operator!(@ $walk, $job, [
            Src src, DstOver dst_over, SrcIn src_in, DstIn dst_in, SrcOut src_out, DstOut dst_out,
            SrcAtop src_atop, DstAtop dst_atop, Xor xor, Plus plus, Multiply multiply
        ], [
            Screen screen, Overlay overlay, Darken darken, Lighten lighten, HardLight hard_light,
            Difference difference, Exclusion exclusion
        ], |$at, $op, $formula| $body)
    };
    (
        @ $walk:ident, $job:ident, [$($short:ident $name:ident),*], [$($long:ident $other:ident),*],
        |$at:ident, $op:pat_param, $formula:ident| $body:expr
    ) => {
        if const { S::IS_ROOMY } {
            each_by_operator!(
                $walk, $job, [$($short $name,)* $($long $other),*], |$at: At<S>, $op, $formula| $body
            )
        } else {
            let op = $job.op;
            match op {
                $(Op::$short => $walk.each_whole(inline!(|$at: At<S>| {
                    let $op = Op::$short;
                    let $formula = inline_fn!(|s, sa, d, da| formulas::$name(s, sa, d, da));
                    $body
                })),)*
                _ => {}
            }
            $walk.each_end_or_all(!matches!(op, $(Op::$short)|*), inline!(|$at: At<S>| {
                let ($op, $formula) = (op, inline_fn!(|s, sa, d, da| match op {
                    $(Op::$short => formulas::$name(s, sa, d, da),)*
                    $(Op::$long => formulas::$other(s, sa, d, da),)*
                    _ => d,
                }));
                $body
            }));
        }
    };
}
pub(super) use each_by_operator;

/// Finishes a job of Porter–Duff or plus, if it can be drawn by channel.
macro_rules! try_porter_duff {
    ($walk:ident, $job:ident, $operands:ident, $inputs:expr, |$c:ident| $source:expr) => {
        try_porter_duff!(@ $walk, $job, $operands, $inputs, $c, $source;
            Src src, DstOver dst_over, SrcIn src_in, DstIn dst_in, SrcOut src_out, DstOut dst_out,
            SrcAtop src_atop, DstAtop dst_atop, Xor xor, Plus plus)
    };
    (@ $walk:ident, $job:ident, $operands:ident, $inputs:expr, $c:ident, $source:expr; $($op:ident $name:ident),*) => {
        if const { S::HAS_PLANES } {
            match $job.op {
                $(Op::$op => try_by_channel!($walk, $job, $operands, $inputs, Skip::Nothing, |$c| {
                    let (s, sa) = $source;
                    formulas::$name(s, sa, $c.d, $c.da)
                }),)*
                _ => {}
            }
        }
    };
}

kernel!(
    /// A premultiplied or opaque image in the destination's order.
    #[reach(Common)]
    fn image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, src) = (Target::new(walk, job, operands), walk.plane::<4>(&operands.src));
        let fill = job.src.fill();
        try_porter_duff!(walk, job, operands, [src, Plane::ABSENT], |c| (c.s, c.sa));
        each_by_operator!(walk, job, |at, op, formula| {
            let s = (at.load::<4>(src) | fill).bytes();
            dst.update(at, op, inline!(|d| formula(s, s.alpha(), d, d.alpha())));
        });
    }
);

kernel!(
    /// Any image, with opacity, 8-bit weights or both. They are not coverage on an opaque
    /// destination.
    #[reach(Modest)]
    fn weighed_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, src) = (Target::new(walk, job, operands), Picture::new(walk, job, operands));
        let (fill, fade) = (job.src.fill(), Fade::new(job, operands));
        let (mask, is_straight) = (only_mask(walk, job, operands), job.src.multiplies());
        try_porter_duff!(walk, job, operands, [src.plane, mask], |c| {
            let s = Source::of([c.s, c.opaque(), c.sa], is_straight, c.of_fade(fade));
            if mask.size() == 1 { s.weigh(c.weights) } else { s }.parts()
        });
        each_by_operator!(walk, job, |at, op, formula| {
            let s = Source::new(src.load(at, fill), is_straight, fade);
            let s = if mask.size() == 1 { s.weigh(at.spread(mask)) } else { s };
            dst.update(at, op, inline!(|d| s.on(d, formula)));
        });
    }
);

kernel!(
    /// A colour, with opacity and a level.
    #[reach(Common)]
    fn color(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, ink) = (Target::new(walk, job, operands), Source::ink(walk.simd, job, operands));
        try_porter_duff!(walk, job, operands, [Plane::ABSENT; 2], |c| c.of_ink(ink).parts());
        each_by_operator!(walk, job, |at, op, formula| dst.update(
            at,
            op,
            inline!(|d| ink.on(d, formula))
        ));
    }
);

kernel!(
    /// The same, scaled by 8-bit weights. They are not coverage on an opaque destination.
    #[reach(Modest)]
    fn masked_color(walk: Walk<S>, job: &Job, operands: &Operands) {
        let (dst, ink) = (Target::new(walk, job, operands), Source::ink(walk.simd, job, operands));
        let mask = walk.plane::<1>(&operands.masks[job.first_mask()]);
        try_porter_duff!(walk, job, operands, [Plane::ABSENT, mask], |c| c
            .of_ink(ink)
            .weigh(c.weights)
            .parts());
        each_by_operator!(walk, job, |at, op, formula| {
            dst.update(at, op, inline!(|d| ink.weigh(at.spread(mask)).on(d, formula)));
        });
    }
);

kernel!(
    /// A premultiplied or opaque image, scaled by 8-bit weights.
    #[reach(Modest)]
    fn masked_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let op = job.op;
        let inputs =
            [walk.plane::<4>(&operands.src), walk.plane::<1>(&operands.masks[job.first_mask()])];
        try_porter_duff!(walk, job, operands, inputs, |c| (c.s * c.weights, c.sa * c.weights));
        shape(walk, job, operands, inline!(|s, w, d| any(op, s * w, s.alpha() * w, d, d.alpha())));
    }
);

kernel!(
    /// The same, where the weights mix the result with the destination.
    #[reach(Rare)]
    fn covered_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let op = job.op;
        shape(
            walk,
            job,
            operands,
            inline!(|s, w, d| w.mix(d, any(op, s, s.alpha(), d, d.alpha()))),
        );
    }
);

/// Fills a shape with a gradient or a pattern. `blend` takes that, the weights and the destination.
#[cfg_attr(inlines, inline(always))]
fn shape<S: Simd>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
    blend: impl Fn(Bytes<S>, Bytes<S>, Bytes<S>) -> Bytes<S>,
) {
    let (dst, src) = (Target::new(walk, job, operands), Picture::new(walk, job, operands));
    let (mask, fill) = (walk.plane::<1>(&operands.masks[job.first_mask()]), job.src.fill());
    walk.each_sparingly(inline!(|at| {
        let (s, weights) = (src.load(at, fill), at.spread(mask));
        dst.draw_over(at, weights, inline!(|d| blend(s, weights, d | dst.fill)));
    }));
}

kernel!(
    /// A blend mode between opaque pixels, where constant alphas take most of a formula away.
    #[reach(Rare)]
    fn opaque_image(walk: Walk<S>, job: &Job, operands: &Operands) {
        let src = Picture::new(walk, job, operands);
        opaque(walk, job, operands, inline!(|at| src.load(at, 0)));
    }
);

kernel!(
    #[reach(Rare)]
    fn opaque_color(walk: Walk<S>, job: &Job, operands: &Operands) {
        let ink = Source::solid_codes(walk.simd, job, operands);
        opaque(walk, job, operands, inline!(|_| ink));
    }
);

#[cfg_attr(inlines, inline(always))]
fn opaque<S: Simd>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
    source: impl Fn(At<S>) -> Bytes<S>,
) {
    let (dst, one) = (walk.target::<4>(&operands.dst), Bytes::splat(walk.simd, u32::MAX));
    each_by_operator!(
        walk,
        job,
        [
            Multiply multiply, Screen screen, Overlay overlay, Darken darken, Lighten lighten,
            HardLight hard_light, Difference difference, Exclusion exclusion
        ],
        |at: At<S>, _, formula| {
            let result = formula(source(at), one, at.load::<4>(dst).bytes(), one);
            at.store::<4>(dst, result.words() | ALPHA);
        }
    );
}

kernel!(
    /// [`Op::Plus`] of a premultiplied image in the destination's order. The body is so short that
    /// the loop would show, so it is unrolled.
    #[reach(Common)]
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
    #[reach(Common)]
    fn plus_color(walk: Walk<S>, job: &Job, operands: &Operands) {
        let dst = Target::new(walk, job, operands);
        let ink = Source::solid_codes(walk.simd, job, operands) | dst.fill;
        walk.each_but_runs(
            inline!(|_| false),
            inline!(|at| at.store::<4>(dst.plane, (ink + at.load::<4>(dst.plane).bytes()).words())),
        );
    }
);

kernel!(
    /// [`Op::Src`] of a colour.
    #[reach(All)]
    fn fill(walk: Walk<S>, job: &Job, operands: &Operands) {
        let dst = Target::new(walk, job, operands);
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
