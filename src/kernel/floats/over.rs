//! Over on pixels of one word that are not straight, where so little is done to each that a loop
//! must have no branches to keep up with a user's own. The arithmetic is that of the stages.

use super::storage::{Scales, Storage, Storage8888};
use crate::{
    Alpha, Backend, Layout,
    job::{Job, Loop, Operands},
    kernel::{
        pixels::{Pixels, Rgb},
        walk::{At, Walk, map4, store_each},
    },
    simd::{Amount, Floats, Simd, Words},
};

/// An opaque colour of four bytes, through 8-bit weights. They are coverage only on a format that
/// is always normalized.
pub(crate) const fn text(backend: Backend, dst: Layout) -> Option<Loop> {
    with_storage!(
        dst,
        walking!(backend, Avx2Only, text, |walk, job, operands| {
            color_through_mask::<S, LIKE, SIZE>(walk, job, operands)
        }),
        [Gray16, GrayF32, Argb2101010 Abgr2101010],
        _ => None
    )
}

#[cfg_attr(inlines, inline(always))]
fn color_through_mask<S: Simd, const LIKE: usize, const SIZE: usize>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
) {
    let (scales, color) =
        (source_scales::<S, LIKE>(job), Words::splat(walk.simd, operands.color_8888()));
    let ink = Storage8888::new(&scales).load([color; 4], false);
    let ink = if Layout::ALL[LIKE].is_gray() { ink.gray() } else { ink }.rgb;
    let draw = inline_fn!(|is_opaque| through_mask::<S, LIKE, SIZE>(
        walk,
        job,
        operands,
        is_opaque,
        inline!(|_, _| ink)
    ));
    if const { Layout::ALL[LIKE].is_gray() } || job.dst.is_opaque() {
        draw(true)
    } else {
        draw(false)
    }
}

/// A grey image of the destination's layout, through such weights.
pub(crate) const fn masked(backend: Backend, dst: Layout) -> Option<Loop> {
    with_storage!(
        dst,
        walking!(backend, Avx2Only, masked, |walk, job, operands| {
            let src = walk.plane::<SIZE>(&operands.src);
            through_mask::<S, LIKE, SIZE>(
                walk,
                job,
                operands,
                true,
                inline!(|at, storage| { storage.load([at.load::<SIZE>(src); 4], false).rgb }),
            );
        }),
        [Gray16, GrayF32],
        _ => None
    )
}

kernel!(
    /// An image of four bytes with no weights, on ten bits.
    #[reach(Avx2Only)]
    fn on_ten_bits(walk: Walk<S>, job: &Job, operands: &Operands) {
        const LIKE: usize = Layout::Argb2101010 as usize;
        let (dst, src) = (walk.target::<4>(&operands.dst), walk.plane::<4>(&operands.src));
        let (to, from) = (scales::<S, LIKE>(), source_scales::<S, LIKE>(job));
        let is_straight = job.src.needs_premultiply();
        let from = walk.simd.in_memory(&from);
        let draw = inline_fn!(|is_opaque| walk.each(inline!(|at| {
            let storage = storage::<S, LIKE, 4>(&to, is_opaque);
            let s = Storage8888::new(from).load([at.load::<4>(src); 4], false);
            let s = Pixels { rgb: if is_straight { s.rgb * s.a } else { s.rgb }, ..s };
            let d = storage.load([at.load::<4>(dst); 4], false);
            let result = s.zip(d, inline!(|own, d| own + d * (1.0 - s.a)));
            at.store::<4>(dst, storage.store(result)[0]);
        })));
        if job.dst.is_opaque() { draw(true) } else { draw(false) }
    }
);

const fn unit_bits(layout: Layout) -> u8 {
    if layout.is_float() { 1 } else { layout.fields()[0].bits }
}

/// Red and blue change places in `Abgr2101010`, which only [`source_scales`] must know.
#[cfg_attr(inlines, inline(always))]
fn scales<S: Simd, const LIKE: usize>() -> Scales<S> {
    let layout = Layout::ALL[LIKE];
    Scales::constant(layout, Alpha::Premultiplied, unit_bits(layout), layout.fields())
}

/// What brings a source of four bytes into the terms of those.
#[cfg_attr(inlines, inline(always))]
fn source_scales<S: Simd, const LIKE: usize>(job: &Job) -> Scales<S> {
    let [r, g, b, a] = job.src.layout().fields();
    let fields = if job.dst.layout() == Layout::Abgr2101010 { [b, g, r, a] } else { [r, g, b, a] };
    Scales::constant(Layout::Rgba8, job.src.alpha(), unit_bits(Layout::ALL[LIKE]), fields)
}

#[cfg_attr(inlines, inline(always))]
fn storage<S: Simd, const LIKE: usize, const SIZE: usize>(
    scales: &Scales<S>,
    is_opaque: bool,
) -> Storage<'_, S, LIKE, SIZE> {
    Storage { is_in_codes: true, is_opaque, may_be_straight: false, ..Storage::new(scales) }
}

#[cfg_attr(inlines, inline(always))]
fn through_mask<S: Simd, const LIKE: usize, const SIZE: usize>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
    is_opaque: bool,
    source: impl Fn(At<S>, Storage<'_, S, LIKE, SIZE>) -> Rgb<S>,
) {
    let (dst, scales) = (walk.target::<SIZE>(&operands.dst), scales::<S, LIKE>());
    let storage = storage::<S, LIKE, SIZE>(&scales, is_opaque);
    let mask = walk.plane::<1>(&operands.masks[job.first_mask()]);
    let is_float = Layout::ALL[LIKE].is_float();
    let mix = inline_fn!(|at: At<S>, is_finite: bool| {
        let weight = at.load::<1>(mask).to_floats() * (1.0 / 255.0);
        let weigh = inline_fn!(|x: Floats<S>, by| if is_finite { x * by } else { x.weigh(by) });
        let d = storage.load([at.load::<SIZE>(dst); 4], false);
        let rgb = source(at, storage)
            .zip(d.rgb, inline!(|s, d| weigh(s, weight) + weigh(d, 1.0 - weight)));
        storage.store(Pixels { rgb, a: weight + d.a * (1.0 - weight) })[0]
    });
    walk.each_but_runs(
        inline!(|run| {
            if !is_float {
                return job.dst.is_always_normalized()
                    && run.uniform_bytes(mask).is_some_and(|codes| codes.is_zero());
            }
            // Care makes a difference only to a result that is NaN or has a sign.
            let results @ [a, b, c, d] = map4(run.vectors(), inline!(|at| mix(at, true)));
            let limit = Words::splat(walk.simd, f32::MAX.to_bits());
            let are_ordinary = a.max(b).max(c.max(d)).max(limit).matches(limit).all();
            if are_ordinary {
                store_each::<S, SIZE>(run.vectors(), dst, results);
            }
            are_ordinary
        }),
        inline!(|at| at.store::<SIZE>(dst, mix(at, !is_float))),
    );
}
