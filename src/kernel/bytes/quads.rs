//! The special loops that every operator has on four-byte pixels.

use super::{
    formulas::{self, Formula},
    source::Source,
};
use crate::{
    Op,
    kernel::walk::{At, Plane, Walk},
    plan::{Job, Kernel, MASK, Operands},
    simd::{Amount, Bytes, Fractions, Portable, Products, Simd, Words},
};

#[derive(Clone, Copy)]
pub(super) enum Shape {
    /// A premultiplied or opaque image in the destination's order.
    Plain,
    /// A premultiplied or opaque image in any order, with opacity.
    Faded,
    /// A colour, with opacity and a level.
    Solid,
    /// A colour with opacity, through 8-bit weights.
    Masked,
}

/// An operator as a type, so that the loops that it does not take are never compiled for it.
pub(super) trait Operator {
    const OP: Op;
}

/// Defines a module of kernels for each operator, and the function that finds one.
macro_rules! loops {
    ($shapes:tt $($op:ident $name:ident),*) => {
        $(mod $name {
            use super::*;

            loops!(@ $op $name $shapes);
        })*

        pub(super) fn kernel<S: Simd>(op: Op, shape: Shape) -> Option<Kernel> {
            match op {
                $(Op::$op => Some($name::of_shape::<S>(shape)),)*
                _ => None,
            }
        }
    };
    (@ $op:ident $name:ident [$($shape:ident $body:ident),*]) => {
        struct This;

        impl Operator for This {
            const OP: Op = Op::$op;
        }

        $(kernel!(
            fn $body(walk: Walk<S>, job: &Job, operands: &Operands) {
                let formula = inline_fn!(|s, sa, d, da| formulas::$name(s, sa, d, da));
                super::$body(walk, job, operands, This, formula);
            }
        );)*

        pub(super) fn of_shape<S: Simd>(shape: Shape) -> Kernel {
            match shape {
                $(Shape::$shape => $body::<S>,)*
            }
        }
    };
}
pub(super) use loops;

loops! {
    [Plain plain, Faded faded, Solid solid, Masked masked]
    Src src, SrcOver src_over, DstOver dst_over, SrcIn src_in, DstIn dst_in, SrcOut src_out,
    DstOut dst_out, SrcAtop src_atop, DstAtop dst_atop, Xor xor, Plus plus, Multiply multiply,
    Screen screen, Overlay overlay, Darken darken, Lighten lighten, HardLight hard_light,
    Difference difference, Exclusion exclusion
}

/// The destination, which may be opaque.
#[derive(Clone, Copy)]
pub(in crate::kernel) struct Target<'a> {
    pub(in crate::kernel) plane: Plane<'a>,
    pub(super) fill: u32,
    /// Whether the first mask is coverage, under whose 0 even an alpha byte stays.
    pub(super) keeps: bool,
}

impl<'a> Target<'a> {
    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn new<S: Simd>(
        walk: Walk<S>,
        job: &Job,
        operands: &Operands<'a>,
    ) -> Self {
        Self::with_alpha_in(formulas::ALPHA, walk, job, operands)
    }

    /// The same, for the loops that also take pixels with alpha first.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn with_alpha_in<S: Simd>(
        alpha_byte: u32,
        walk: Walk<S>,
        job: &Job,
        operands: &Operands<'a>,
    ) -> Self {
        let (plane, is_opaque) = (walk.target::<4>(&operands.dst), job.dst.is_opaque());
        Self {
            plane,
            fill: if is_opaque { alpha_byte } else { 0 },
            keeps: is_opaque && job.masks[MASK].is_none(),
        }
    }

    /// Whether over with a weight of 0 writes nothing, not even alpha.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn ignores_zero(self) -> bool {
        self.fill == 0 || self.keeps
    }

    /// Replaces a vector by `blend` of it, which applies `op`.
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn update<S: Simd>(self, at: At<S>, op: Op, blend: impl Fn(Bytes<S>) -> Bytes<S>) {
        let (before, after) = match op {
            // On an opaque destination these are reduced to others.
            Op::DstOver | Op::SrcIn | Op::SrcOut | Op::SrcAtop | Op::DstAtop | Op::Xor => (0, 0),
            // A mode keeps it opaque, and the rest do not use its alpha for colour.
            _ if op.is_mode() => (self.fill, 0),
            _ => (0, self.fill),
        };
        let d = at.load::<4>(self.plane) | before;
        at.store::<4>(self.plane, blend(d.bytes()).words() | after);
    }

    /// The same for a `blend` that does not use the destination's alpha, under `weights` for which
    /// 0 leaves a pixel.
    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn draw_over<S: Simd>(
        self,
        at: At<S>,
        weights: Bytes<S>,
        blend: impl Fn(Bytes<S>) -> Bytes<S>,
    ) {
        let stored = at.load::<4>(self.plane);
        let result = blend(stored.bytes()).words() | self.fill;
        at.store::<4>(
            self.plane,
            if self.keeps { result.unless(weights.words().equals(0), stored) } else { result },
        );
    }
}

#[cfg_attr(optimized, inline(always))]
fn plain<S: Simd, O: Operator>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
    _: O,
    formula: impl Formula<S, Bytes<S>> + Copy,
) {
    let (dst, src) = (Target::new(walk, job, operands), walk.plane::<4>(&operands.src));
    let draw = inline_fn!(|at: At<S>, dst: Target<'_>, fill: u32| {
        let s = (at.load::<4>(src) | fill).bytes();
        dst.update(at, O::OP, inline!(|d| formula(s, s.alpha(), d, d.alpha())));
    });
    let fill = job.src.fill();
    // For these two, the instructions that fill in alpha show.
    if const { matches!(O::OP, Op::Plus | Op::Multiply) } && fill | dst.fill == 0 {
        walk.each_unrolled(inline!(|at| draw(at, Target { fill: 0, ..dst }, 0)));
    } else if const { matches!(O::OP, Op::Plus) } {
        walk.each_unrolled(inline!(|at| draw(at, dst, fill)));
    } else {
        walk.each(inline!(|at| draw(at, dst, fill)));
    }
}

#[cfg_attr(optimized, inline(always))]
fn faded<S: Simd, O: Operator>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
    _: O,
    formula: impl Formula<S, Products<S>> + Copy,
) {
    let (dst, src) = (Target::new(walk, job, operands), walk.plane::<4>(&operands.src));
    let order = job.dst.layout().order_from(job.src.layout().byte_orders()[0]);
    let fill = job.src.fill();
    let opacity = Products::splat(walk.simd, operands.wide_opacity());
    walk.each(inline!(|at| {
        let s = Source::new((at.load::<4>(src) | fill).reorder(order).bytes(), false, opacity);
        dst.update(at, O::OP, inline!(|d| s.on(d, formula)));
    }));
}

#[cfg_attr(optimized, inline(always))]
fn solid<S: Simd, O: Operator>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
    _: O,
    formula: impl Formula<S, Products<S>> + Copy,
) {
    let dst = Target::new(walk, job, operands);
    let level = Fractions::splat(walk.simd, operands.level_fraction());
    let ink = Source::ink(walk.simd, job, operands).scale(level);
    let draw = inline_fn!(|at| dst.update(at, O::OP, inline!(|d| ink.on(d, formula))));
    if const { matches!(O::OP, Op::SrcOver | Op::Plus) } {
        walk.each_unrolled(draw);
    } else {
        walk.each(draw);
    }
}

/// On an opaque destination, coverage comes here only with over.
#[cfg_attr(optimized, inline(always))]
fn masked<S: Simd, O: Operator>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
    _: O,
    formula: impl Formula<S, Products<S>> + Copy,
) {
    let dst = Target::new(walk, job, operands);
    let mask = walk.plane::<1>(&operands.masks[job.first_mask()]);
    let ink = Source::solid(walk.simd, job, operands);
    if const { !matches!(O::OP, Op::SrcOver) } {
        return walk.each(inline!(|at| dst.update(
            at,
            O::OP,
            inline!(|d| ink.weigh(at.spread(mask)).on(d, formula))
        )));
    }
    walk.each_but_runs(
        inline!(|run| {
            // The inside of a shape or a shadow has one weight.
            let Some(weights) = run.even_bytes(mask) else { return false };
            if !(dst.ignores_zero() && weights.is_zero()) {
                let s = ink.weigh(weights);
                run.each(inline!(|at| dst.update(at, O::OP, inline!(|d| s.over(d)))));
            }
            true
        }),
        inline!(|at| {
            let weights = at.spread(mask);
            dst.draw_over(at, weights, inline!(|d| ink.weigh(weights).over(d)));
        }),
    );
}

kernel!(
    pub(super) fn fill(walk: Walk<S>, job: &Job, operands: &Operands) {
        let dst = Target::new(walk, job, operands);
        let pixels = Source::solid_codes(walk.simd, job, operands).words() | dst.fill;
        if S::LANES > 4 && operands.dst.width() <= 4 {
            // Plain stores beat parts of a wide vector.
            let pixels = Words::splat(Portable, bytemuck::cast_slice(&[pixels.raw()])[0]);
            let walk = Walk::over(Portable, &operands.dst);
            return walk.each_overlapping::<false>(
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
