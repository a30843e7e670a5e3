//! Over on pixels of two or three bytes, which are widened to four in registers.

use super::{
    formulas::{ALPHA, src_over},
    source::{Source, solid_over},
};
use crate::{
    Alpha, Backend, Format, Layout,
    job::{Job, Loop, MASK, Operands},
    kernel::{
        masks::only_mask,
        packing::{PackedPlanes, Packing},
        planes::Splitter,
        walk::{At, Plane, Walk, map4},
    },
    simd::{Amount, Bytes, Products, Simd, Words},
};

/// Defines the function that finds a loop for packed pixels, or for those of three bytes, given
/// the reach of each.
macro_rules! for_both {
    ($(#[doc = $doc:literal])* $packed:ident $triple:ident $name:ident = $body:ident) => {
        $(#[doc = $doc])*
        #[inline]
        pub(crate) const fn $name(backend: Backend, dst: Format) -> Option<Loop> {
            match dst.bytes_per_pixel() {
                2 => walking!(backend, $packed, $name, |walk, job, operands| $body::<S, 2>(walk, job, operands)),
                _ => walking!(backend, $triple, $name, |walk, job, operands| $body::<S, 3>(walk, job, operands)),
            }
        }
    };
}

for_both!(
    /// A colour with any opacity and level, through 8-bit weights.
    Narrow All masked_color = draw_masked_color
);
for_both!(
    /// The same with no mask.
    Narrow Common color = draw_color
);
for_both!(
    /// An image of four bytes, or of the destination's layout. On three bytes it may have opacity, and
    /// one mask.
    Narrow Wide image = draw_image
);

/// Pixels of `SIZE` bytes. Packed ones widen to RGBA, and the others keep their order.
#[derive(Clone, Copy)]
struct Narrow<const SIZE: usize> {
    packing: Packing,
    fill: u32,
    /// Whether there is an alpha to write, which coverage of 0 leaves as it is.
    keeps: bool,
}

impl<const SIZE: usize> Narrow<SIZE> {
    #[cfg_attr(inlines, inline(always))]
    fn new(job: &Job) -> Self {
        let fills = job.dst.is_opaque() && job.dst.layout().has_alpha();
        Self {
            packing: Packing::new(job.dst.layout(), Layout::Rgba8),
            fill: if fills { ALPHA } else { 0 },
            keeps: fills && job.has_masks() && job.masks[MASK].is_none(),
        }
    }

    /// Long rows of 565 repay planes, in which no lane is spent on alpha.
    #[cfg_attr(inlines, inline(always))]
    fn has_planes<S: Simd>(job: &Job) -> bool {
        SIZE == 2 && cfg!(for_speed) && S::LANES > 1 && !job.dst.layout().has_alpha()
    }

    #[cfg_attr(inlines, inline(always))]
    fn load<S: Simd>(&self, at: At<S>, plane: Plane<'_>) -> Words<S> {
        if SIZE == 2 { self.packing.widen(at.load::<2>(plane)) } else { at.load::<3>(plane) }
    }

    #[cfg_attr(inlines, inline(always))]
    fn draw_over<S: Simd>(
        &self,
        at: At<S>,
        plane: Plane<'_>,
        weights: Bytes<S>,
        blend: impl Fn(Bytes<S>) -> Bytes<S>,
    ) {
        let result = blend(self.load(at, plane).bytes()).words();
        if SIZE == 3 {
            return at.store::<3>(plane, result);
        }
        let fill = Words::splat(result.simd(), self.fill);
        let fill = if self.keeps { fill.zero_where(weights.words().equals(0)) } else { fill };
        at.store::<2>(plane, self.packing.narrow(result | fill));
    }
}

#[cfg_attr(inlines, inline(always))]
fn draw_masked_color<S: Simd, const SIZE: usize>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
) {
    let (dst, narrow) = (walk.target::<SIZE>(&operands.dst), Narrow::<SIZE>::new(job));
    let mask = walk.plane::<1>(&operands.masks[job.first_mask()]);
    let over = solid_over(walk.simd, job, operands);
    let (planes, ink) =
        (PackedPlanes::new(job.dst.layout()), Bytes::splat(walk.simd, operands.quad()));
    let ink = if planes.is_reversed {
        [ink.spread(2), ink.spread(1), ink.spread(0)]
    } else {
        [ink.spread(0), ink.spread(1), ink.spread(2)]
    };

    let has_planes = Narrow::<SIZE>::has_planes::<S>(job) && job.hides();
    let rest = walk.each_run(
        has_planes,
        inline!(|run| {
            let (at, weights) = (run.bytewise(), run.bytes(mask));
            at.store_shorts(
                dst,
                planes.map(at.load_shorts(dst), inline!(|i, d| weights.mix(d, ink[i]))),
            );
        }),
    );

    rest.each(inline!(|at| {
        let weights = at.spread(mask);
        narrow.draw_over(at, dst, weights, inline!(|d| over(weights, d)));
    }));
}

#[cfg_attr(inlines, inline(always))]
fn draw_color<S: Simd, const SIZE: usize>(walk: Walk<S>, job: &Job, operands: &Operands<'_>) {
    let (dst, narrow) =
        (walk.target::<SIZE>(&operands.dst), Narrow::<SIZE> { keeps: false, ..Narrow::new(job) });
    let (ink, full) = (Source::ink(walk.simd, job, operands), Bytes::splat(walk.simd, u32::MAX));
    walk.each(inline!(|at| narrow.draw_over(at, dst, full, inline!(|d| ink.over(d)))));
}

#[cfg_attr(inlines, inline(always))]
fn draw_image<S: Simd, const SIZE: usize>(walk: Walk<S>, &job: &Job, operands: &Operands<'_>) {
    let (dst, narrow) = (walk.target::<SIZE>(&operands.dst), Narrow::<SIZE>::new(&job));
    let (src, mask) = (
        walk.any_plane(&operands.src),
        if SIZE == 3 { only_mask(walk, &job, operands) } else { Plane::ABSENT },
    );
    let order = job.dst.layout().order_from(job.src.layout().byte_orders()[0]);
    let fill = if job.src.is_opaque() { ALPHA } else { 0 };
    let (is_straight, rounds) = (job.src.has(Alpha::Straight), job.rounds_source());
    let (opacity, hides) = (Products::splat(walk.simd, operands.wide_opacity()), job.hides());
    let (is_bare, planes, splitter) = (
        SIZE == 2 || job.is_bare(),
        PackedPlanes::new(job.dst.layout()),
        Splitter::of(walk.simd, job.src),
    );
    let has_planes = Narrow::<SIZE>::has_planes::<S>(&job) && src.size == 4;
    let rest = walk.each_run(
        has_planes,
        inline!(|run| {
            let (at, [r, g, b, a]) = (
                run.bytewise(),
                map4(splitter.split(run.load::<4>(src)), inline!(|plane| plane.in_order())),
            );
            let s = if planes.is_reversed { [b, g, r] } else { [r, g, b] };
            let over = inline_fn!(|i: usize, d| if is_straight {
                a.mix(d, s[i])
            } else {
                src_over(s[i], a, d, d)
            });
            at.store_shorts(dst, planes.map(at.load_shorts(dst), over));
        }),
    );

    rest.each(inline!(|at| {
        let s = if src.size == 4 { at.load::<4>(src).reorder(order) } else { narrow.load(at, src) };
        let s = (s | fill).bytes();
        let weights =
            if mask.size == 1 { at.spread(mask) } else { Bytes::splat(walk.simd, u32::MAX) };
        narrow.draw_over(
            at,
            dst,
            weights,
            inline!(|d| match (is_bare, is_straight) {
                (true, true) => s.alpha().mix(d, s | ALPHA),
                (true, false) => src_over(s, s.alpha(), d, d),
                _ if hides => weights.mix(d, s),
                _ if rounds => {
                    let s = (s * weights).round();
                    src_over(s, s.alpha(), d, d)
                }
                _ => Source::new(s, is_straight, opacity).weigh(weights).over(d),
            }),
        );
    }));
}
