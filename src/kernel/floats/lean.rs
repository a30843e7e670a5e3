//! Over on pixels of one word that are not straight, where so little is done to each that a loop
//! must have no branches to keep up with a user's own. The arithmetic is that of the stages.

use super::storage::{Quads, Scales, Storage};
use crate::{
    Backend, Layout,
    job::{Job, Loop, Operands},
    kernel::{
        pixels::{Pixels, Rgb},
        walk::{At, Walk},
    },
    simd::{Amount, Floats, Simd, Words},
};

/// An opaque colour of four bytes, through 8-bit weights. They are coverage only on a format that
/// is always tidy.
pub(crate) const fn text(backend: Backend, dst: Layout) -> Option<Loop> {
    with_storage!(
        dst,
        walking!(backend, Rare, text, |walk, job, operands| {
            let ink = quads::<S, LIKE, SIZE>(job)(Words::splat(walk.simd, operands.quad())).rgb;
            through_mask::<S, LIKE, SIZE>(walk, job, operands, false, inline!(|_| ink));
        }),
        [Gray16, GrayF32, Argb2101010 Abgr2101010],
        None
    )
}

/// The same for an image of the destination's layout, on grey.
pub(crate) const fn masked(backend: Backend, dst: Layout) -> Option<Loop> {
    with_storage!(
        dst,
        walking!(backend, Rare, masked, |walk, job, operands| {
            let (src, storage) = (walk.plane::<SIZE>(&operands.src), storage::<LIKE, SIZE>(true));
            let source = inline_fn!(|at: At<S>| storage.load([at.load::<SIZE>(src); 4], false).rgb);
            through_mask::<S, LIKE, SIZE>(walk, job, operands, true, source);
        }),
        [Gray16, GrayF32],
        None
    )
}

kernel!(
    /// An image of four bytes with no weights, on ten bits.
    #[reach(Rare)]
    fn on_ten_bits(walk: Walk<S>, job: &Job, operands: &Operands) {
        const LIKE: usize = Layout::Argb2101010 as usize;
        let (dst, src) = (walk.target::<4>(&operands.dst), walk.plane::<4>(&operands.src));
        let (storage, source) = (storage::<LIKE, 4>(job.dst.is_opaque()), quads::<S, LIKE, 4>(job));
        let is_straight = job.src.multiplies();
        walk.each(inline!(|at| {
            let (s, d) = (source(at.load::<4>(src)), storage.load([at.load::<4>(dst); 4], false));
            let s = Pixels { rgb: if is_straight { s.rgb * s.a } else { s.rgb }, ..s };
            let result = s.zip(d, inline!(|own, d| own + d * (1.0 - s.a)));
            at.store::<4>(dst, storage.store(result)[0]);
        }));
    }
);

#[cfg_attr(inlines, inline(always))]
const fn unit_bits(layout: Layout) -> u8 {
    if layout.is_float() { 1 } else { layout.fields()[0].bits }
}

/// Red and blue change places in `Abgr2101010`, which only [`quads`] must know.
#[cfg_attr(inlines, inline(always))]
fn storage<const LIKE: usize, const SIZE: usize>(is_opaque: bool) -> Storage<LIKE, SIZE> {
    let layout = Storage::<LIKE, SIZE>::LAYOUT;
    Storage(Scales::constant(layout, unit_bits(layout), is_opaque).in_codes())
}

/// What brings a source of four bytes into the terms of that storage.
#[cfg_attr(inlines, inline(always))]
fn quads<S: Simd, const LIKE: usize, const SIZE: usize>(
    job: &Job,
) -> impl Fn(Words<S>) -> Pixels<S> {
    let scales = Scales::constant(Layout::Rgba8, unit_bits(Storage::<LIKE, SIZE>::LAYOUT), false);
    let is_reversed = job.dst.layout() == Layout::Abgr2101010;
    let storage: Quads = Storage(scales.in_order_of(job.src.layout(), is_reversed));
    let fill = job.src.fill();
    inline_fn!(move |words: Words<S>| {
        let Pixels { rgb, a } = storage.load([words | fill; 4], false);
        Pixels {
            rgb: if Storage::<LIKE, SIZE>::IS_GRAY { Rgb::gray(rgb.luminance()) } else { rgb },
            a,
        }
    })
}

#[cfg_attr(inlines, inline(always))]
fn through_mask<S: Simd, const LIKE: usize, const SIZE: usize>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
    is_image: bool,
    source: impl Fn(At<S>) -> Rgb<S>,
) {
    let (dst, storage) =
        (walk.target::<SIZE>(&operands.dst), storage::<LIKE, SIZE>(job.dst.is_opaque()));
    let mask = walk.plane::<1>(&operands.masks[job.first_mask()]);
    let (is_float, is_tidy) = (Storage::<LIKE, SIZE>::IS_FLOAT, job.dst.is_always_tidy());
    let weigh = inline_fn!(|x: Floats<S>, by, is_finite: bool| if is_finite {
        x * by
    } else {
        x.weigh(by)
    });
    walk.each_but_runs(
        inline!(|run| is_tidy && run.even_bytes(mask).is_some_and(|codes| codes.is_zero())),
        inline!(|at| {
            let weight = at.load::<1>(mask).to_floats() * (1.0 / 255.0);
            let d = storage.load([at.load::<SIZE>(dst); 4], false);
            let rgb = source(at).zip(
                d.rgb,
                inline!(|s, d| {
                    weigh(s, weight, !is_float || !is_image) + weigh(d, 1.0 - weight, !is_float)
                }),
            );
            let [result, ..] = storage.store(Pixels { rgb, a: weight + d.a * (1.0 - weight) });
            at.store::<SIZE>(dst, result);
        }),
    );
}
