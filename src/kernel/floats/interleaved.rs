//! Premultiplied, linear RGBA of floats or 16 bits with no mask, left interleaved as it is stored.
//!
//! A lane holds a channel and not a pixel. The arithmetic is that of the stages.

use crate::{
    Backend, Layout,
    error::{broken, rarely},
    job::{Job, Loop, Operands, Rule, Sum},
    kernel::walk::{At, Plane, Walk, from_fn4, map4},
    simd::{Amount, Floats, Simd, Words},
    view::Rows,
};

/// Over, with no opacity.
pub(crate) const fn over(backend: Backend, layout: Layout) -> Option<Loop> {
    macro_rules! over {
        ($reach:ident, $layout:ident) => {
            walking!(backend, $reach, over, |_walk, _job, operands| {
                each::<S, { Layout::$layout as usize }, { Layout::$layout.bytes_per_pixel() / 4 }>(
                    [&operands.dst, &operands.src, &operands.dst],
                    inline!(|s, d, nans| s + nans.weigh(d, 1.0 - s.spread_last_lane())),
                )
            })
        };
    }
    match layout {
        // With no instruction for them, widening the halves would take most of the time.
        Layout::RgbaF16 => over!(Avx2Up, RgbaF16),
        Layout::RgbaF32 => over!(Sse41UpSpecial, RgbaF32),
        _ => None,
    }
}

/// Porter–Duff and plus, with any opacity and tint. Only atop may keep alpha.
pub(crate) const fn porter_duff(backend: Backend, layout: Layout) -> Option<Loop> {
    macro_rules! porter_duff {
        ($reach:ident, $layout:ident) => {
            walking!(backend, $reach, porter_duff, |_walk, job, operands| {
                const SAMPLE: usize = Layout::$layout.bytes_per_pixel() / 4;
                by_terms::<S, { Layout::$layout as usize }, SAMPLE>(job, operands)
            })
        };
    }
    match layout {
        Layout::Rgba16 => porter_duff!(Avx2Up, Rgba16),
        Layout::RgbaF16 => porter_duff!(Avx2Up, RgbaF16),
        Layout::RgbaF32 => porter_duff!(Avx2Up, RgbaF32),
        _ => None,
    }
}

#[cfg_attr(inlines, inline(always))]
fn by_terms<S: Simd, const LIKE: usize, const SAMPLE: usize>(job: &Job, operands: &Operands<'_>) {
    if const { !Layout::ALL[LIKE].is_float() && S::LANES < 16 } {
        // The planner mixes those in planes.
        broken();
    }
    let (terms, opacity) = (Rule::new(job.op, job.overlap, job.blend).terms, operands.opacity);
    // Under a lock, alpha has the terms of `Dst`.
    let for_alpha = if job.keeps_alpha { [0.0, 0.0, 1.0, 0.0] } else { terms };
    let [a, b, c, e] = from_fn4(inline!(|i| {
        Words::repeat(S::TOKEN, bytemuck::cast([terms[i], terms[i], terms[i], for_alpha[i]]))
            .as_floats()
    }));
    let (tint, is_tinted) =
        (Words::repeat(S::TOKEN, bytemuck::cast(operands.tint)).as_floats(), job.is_tinted());
    let e = e * opacity;
    let draw = inline_fn!(|is_weighed: bool| each::<S, LIKE, SAMPLE>(
        [&operands.dst, &operands.src, &operands.dst],
        inline!(|mut s, d, nans| {
            let mut source = d.spread_last_lane() * b + a;
            let backdrop = s.spread_last_lane() * e + c;
            if is_weighed {
                source = source * opacity;
                if is_tinted {
                    rarely();
                    s = nans.weigh(s, tint) + 0.0;
                }
            }
            nans.clamp_alpha(nans.weigh(s, source) + nans.weigh(d, backdrop))
        }),
    ));
    // On `f32` so little else is done that even a weight of 1 would show.
    if const { SAMPLE == 4 } && !job.has_opacity { draw(false) } else { draw(true) }
}

pub(crate) const fn sum(backend: Backend, layout: Layout) -> Option<fn(&Sum<'_>)> {
    with_storage!(
        layout,
        compile!(backend, Avx2Only, fn(sum: &Sum<'_>) -> () {
            let Sum { dst, first: (a, f), second, .. } = *sum;
            let (b, g) = second.unwrap_or((a, f));
            let f = Words::repeat(S::TOKEN, bytemuck::cast(f)).as_floats();
            let g = Words::repeat(S::TOKEN, bytemuck::cast(g)).as_floats();
            if second.is_none() {
                let scale = inline_fn!(|a, _, nans: NanHandling| {
                    nans.clamp_alpha(nans.weigh(a, f) + 0.0)
                });
                return each::<S, LIKE, { SIZE / 4 }>([&dst, &a, &a], scale);
            }
            each::<S, LIKE, { SIZE / 4 }>([&dst, &a, &b], inline!(|a, b, nans| {
                nans.clamp_alpha(nans.weigh(a, f) + 0.0 + nans.weigh(b, g))
            }));
        }),
        [RgbaF16, RgbaF32],
        _ => None
    )
}

/// Whether a formula must allow for values that are negative or not finite, or alpha above one.
/// Nearly none are.
#[derive(Clone, Copy)]
enum NanHandling {
    /// For integers, whose store clamps them.
    Never,
    None,
    Full,
}

impl NanHandling {
    #[cfg_attr(inlines, inline(always))]
    fn weigh<S: Simd>(self, x: Floats<S>, factor: Floats<S>) -> Floats<S> {
        match self {
            Self::Never | Self::None => x * factor,
            Self::Full => x.weigh(factor),
        }
    }

    #[cfg_attr(inlines, inline(always))]
    fn clamp_alpha<S: Simd>(self, pixels: Floats<S>) -> Floats<S> {
        let simd = pixels.bits().simd();
        match self {
            Self::Never => pixels,
            Self::None => pixels.min(up_to(simd, f32::INFINITY).as_floats()),
            Self::Full => up_to(simd, 0.0).equals(0).select(pixels, pixels.saturate()),
        }
    }
}

/// Pixels of `color`, with alpha 1.
#[cfg_attr(inlines, inline(always))]
fn up_to<S: Simd>(simd: S, color: f32) -> Words<S> {
    Words::repeat(simd, bytemuck::cast([color, color, color, 1.0]))
}

/// Overwrites the first rows with `blend` of the other two. A channel has `SAMPLE` bytes.
#[cfg_attr(inlines, inline(always))]
fn each<S: Simd, const LIKE: usize, const SAMPLE: usize>(
    rows: [&Rows<'_>; 3],
    blend: impl Fn(Floats<S>, Floats<S>, NanHandling) -> Floats<S>,
) {
    let [dst, a, b] =
        [rows[0].in_units_of(SAMPLE), rows[1].in_units_of(SAMPLE), rows[2].in_units_of(SAMPLE)];
    // SAFETY: this is the loop's only walk.
    let walk = unsafe { Walk::over(S::TOKEN, &dst) };
    let [dst, a, b] =
        [walk.target::<SAMPLE>(&dst), walk.plane::<SAMPLE>(&a), walk.plane::<SAMPLE>(&b)];
    // Integer colour stays in codes, as in the stages.
    let is_float = const { Layout::ALL[LIKE].is_float() };
    let scale =
        inline_fn!(|alpha: f32| Words::repeat(walk.simd, bytemuck::cast([1.0, 1.0, 1.0, alpha]))
            .as_floats());
    let load = inline_fn!(|at: At<S>, plane: Plane<'_>| match SAMPLE {
        _ if !is_float => at.load::<SAMPLE>(plane).to_floats() * scale(1.0 / 65535.0),
        2 => at.load_f16(plane),
        _ => at.load::<4>(plane).as_floats(),
    });
    let store = inline_fn!(|at: At<S>, values: Floats<S>| match SAMPLE {
        _ if !is_float => {
            let codes = (values * scale(65535.0)).min(values.constant(65535.0));
            at.store::<SAMPLE>(dst, codes.round())
        }
        2 => at.store_f16(dst, values),
        _ => at.store::<4>(dst, values.bits()),
    });
    if !is_float {
        return walk
            .each(inline!(|at| store(at, blend(load(at, a), load(at, b), NanHandling::Never))));
    }
    walk.each_but_runs(
        inline!(|run| {
            let ats = run.vectors();
            let pairs = map4(ats, inline!(|at| (load(at, a), load(at, b))));
            // As integers, negative floats and NaN lie above all the others.
            let [p, q, r, s] = map4(pairs, inline!(|(a, b)| a.bits().max(b.bits())));
            let limit = up_to(walk.simd, f32::MAX);
            let are_ordinary = (p.max(q).max(r.max(s)).max(limit) ^ limit).bytes().is_zero();
            if are_ordinary {
                from_fn4(inline!(|i| store(
                    ats[i],
                    blend(pairs[i].0, pairs[i].1, NanHandling::None)
                )));
            }
            are_ordinary
        }),
        inline!(|at| {
            let (a, b) = (
                NanHandling::Full.clamp_alpha(load(at, a)),
                NanHandling::Full.clamp_alpha(load(at, b)),
            );
            store(at, blend(a, b, NanHandling::Full));
        }),
    );
}
