//! Whole jobs between `Linear` formats, in registers: the stages' arithmetic with no blocks.
//!
//! There is a loop for each class of destination and each kind of source. The operator is four
//! numbers. Rows must be of whole groups.

use super::{
    modes,
    rule::{Shares, Strength, for_mode},
    storage::{Quads, Scales, Storage},
};
use crate::{
    Alpha, Backend, Format, Layout, Op,
    job::{Codec, Job, LUMINANCE, Loop, MASK, Operands, Rule},
    kernel::{
        masks::only_mask,
        pixels::{Pixels, Rgb},
        walk::{At, Plane, Walk, from_fn4, map4},
    },
    simd::{Amount, Floats, Simd, Words},
};

/// Where the source's samples come from.
const COLOR: u8 = 0;
const ALIKE: u8 = 1;
const QUADS: u8 = 2;

/// A loop for each class of destination that is listed: in planes, or where the samples lie.
macro_rules! by_class {
    ($backend:ident, $dst:ident, $name:ident, $source:ident, $in_planes:tt, $in_place:tt) => {{
        let in_place = with_storage!(
            $dst,
            walking!($backend, Rare, $name, |walk, job, operands| {
                samples::<S, { SIZE / 4 }, $source>(walk, job, operands)
            }),
            $in_place,
            None
        );
        with_storage!(
            $dst,
            walking!($backend, Rare, $name, |walk, job, operands| {
                planes::<S, LIKE, SIZE, $source>(walk, job, operands)
            }),
            $in_planes,
            in_place
        )
    }};
}

/// A colour, under Porter–Duff or plus with at most one mask of bytes.
pub(crate) const fn color(backend: Backend, dst: Layout) -> Option<Loop> {
    by_class!(backend, dst, color, COLOR, [
        Rgba8 Bgra8 Argb8 Abgr8, GrayAlpha8, Gray8, Argb1555 Argb4444, Argb2101010 Abgr2101010,
        Gray16, GrayAlpha16, Rgb16, Rgba16, RgbaF16, GrayF32
    ], [GrayAlphaF32, RgbF32, RgbaF32])
}

/// The same for an image of the destination's layout.
pub(crate) const fn alike(backend: Backend, dst: Layout) -> Option<Loop> {
    by_class!(backend, dst, alike, ALIKE, [
        GrayAlpha8, Argb1555 Argb4444, Argb2101010 Abgr2101010,
        Gray16, GrayAlpha16, Rgb16, Rgba16, RgbaF16, GrayF32
    ], [GrayAlphaF32, RgbF32, RgbaF32])
}

/// The same for an image of four bytes.
pub(crate) const fn quads(backend: Backend, dst: Layout) -> Option<Loop> {
    by_class!(backend, dst, quads, QUADS, [
        Rgba8 Bgra8 Argb8 Abgr8, GrayAlpha8, Gray8, Argb1555 Argb4444, Argb2101010 Abgr2101010,
        Gray16, GrayAlpha16, Rgb16, Rgba16, RgbaF16, GrayF32, GrayAlphaF32
    ], [RgbF32, RgbaF32])
}

kernel!(
    /// A blend mode between pixels of four bytes, or such a colour, with at most one mask of bytes.
    #[reach(Wide)]
    fn mode(walk: Walk<S>, job: &Job, operands: &Operands) {
        let Setup { rule, dst, src, .. } = Setup::new(job, operands);
        let (rule, [to, from]): (_, [Quads; 2]) =
            (&rule.plain(Some(Op::Multiply)), [Storage(dst.of_bytes()), Storage(src.of_bytes())]);
        let (dst, mask) = (
            walk.target::<4>(&operands.dst),
            Mask { folds: false, ..Mask::new(walk, job, operands, rule) },
        );
        let src = if job.is_solid { Plane::ABSENT } else { walk.plane::<4>(&operands.src) };
        let (mode, color) = (job.op, Words::splat(walk.simd, operands.quad()));
        let glow = inline_fn!(|format: Format| {
            let (can_glow, alpha_at) = (
                if format.has(Alpha::Premultiplied) { u32::MAX } else { 0 },
                format.layout().byte_orders()[0][3],
            );
            inline_fn!(move |pixels: Words<S>| (pixels.bytes() - pixels.bytes().spread(alpha_at))
                & can_glow)
        });
        let (src_glow, dst_glow) = (glow(job.src), glow(job.dst));
        let never_glows = rule.is_within || mode.works_on_bytes();
        walk.each_whole(inline!(|at: At<S>| {
            let (above, below) =
                (if src.size == 4 { at.load::<4>(src) } else { color }, at.load::<4>(dst));
            let is_within = never_glows || (src_glow(above) | dst_glow(below)).is_zero();
            let (s, d, codes) =
                (from.load([above; 4], false), to.load([below; 4], false), mask.codes(at));
            let blended = modes::blend(
                mode,
                for_mode(rule.is_src_straight, s),
                for_mode(rule.is_dst_straight, d),
                is_within,
            );
            let shares = Shares::of_mode(rule, s.a, d.a, mask.strength(codes).0);
            let [result, ..] = to.store(shares.apply_to_all::<true>(rule, s.rgb, d.rgb, blended));
            at.store::<4>(
                dst,
                if mask.keeps { result.unless(codes.equals(0), below) } else { result },
            );
        }));
    }
);

/// What all loops work out first.
#[derive(Clone, Copy)]
struct Setup {
    rule: Rule,
    dst: Scales,
    src: Scales,
    /// A solid source as it is loaded, and on grey as its luminance.
    color: [f32; 4],
    /// Whether it is over, and a colour is not negative.
    is_over: bool,
}

impl Setup {
    #[inline(never)]
    fn new(job: &Job, operands: &Operands<'_>) -> Self {
        let [dst, src] = Codec::for_mixing(job);
        let bits = if job.is_solid { operands.color } else { 0 };
        let (values, max) = match job.src.layout() {
            Layout::RgbaF32 => (bytemuck::cast(bits), 1.0),
            Layout::Rgba16 => {
                (map4(bytemuck::cast::<_, [u16; 4]>(bits as u64), f32::from), 65535.0)
            }
            _ => (map4((bits as u32).to_le_bytes(), f32::from), 255.0),
        };
        let [r, g, b, _] = map4(values, |value| value * (src.unit() / max));
        let gray = if r == g && g == b {
            g
        } else {
            r * LUMINANCE[0] + g * LUMINANCE[1] + b * LUMINANCE[2]
        };
        let a = (values[3] * (1.0 / max) + 0.0).clamp(0.0, 1.0);
        let color = if job.dst.layout().is_gray() { [gray, gray, gray, a] } else { [r, g, b, a] };
        Self {
            is_over: job.op == Op::SrcOver && color.iter().all(|c| c.is_sign_positive()),
            rule: Rule::of(job),
            dst: Scales::new(&dst),
            src: Scales::new(&src),
            color,
        }
    }
}

/// A job's one mask, if any, with its opacity and level.
#[derive(Clone, Copy)]
struct Mask<'a> {
    plane: Plane<'a>,
    strength: f32,
    level: f32,
    /// Whether there is coverage that folds into the weights, and whether the mask is that.
    folds: bool,
    covers: bool,
    /// Whether a code of 0 must leave bytes that the arithmetic would tidy.
    keeps: bool,
}

impl<'a> Mask<'a> {
    #[cfg_attr(inlines, inline(always))]
    fn new<S: Simd>(walk: Walk<S>, job: &Job, operands: &Operands<'a>, rule: &Rule) -> Self {
        let (is_coverage, (strength, level)) = (
            job.has_masks() && job.masks[MASK].is_none(),
            rule.strength_and_level(operands.opacity, operands.level),
        );
        Self {
            plane: only_mask(walk, job, operands),
            strength,
            level,
            folds: job.is_covered() && !rule.coverage_weighs,
            covers: is_coverage && !rule.coverage_weighs,
            keeps: is_coverage && !job.dst.is_always_tidy(),
        }
    }

    #[cfg_attr(inlines, inline(always))]
    fn codes<S: Simd>(self, at: At<S>) -> Words<S> {
        if self.plane.size == 1 { at.load::<1>(self.plane) } else { Words::splat(S::TOKEN, 255) }
    }

    #[cfg_attr(inlines, inline(always))]
    fn strength<S: Simd>(self, codes: Words<S>) -> Strength<S> {
        let weights = codes.to_floats() * (1.0 / 255.0);
        match (self.folds, self.covers) {
            (false, _) => (weights * self.strength, None),
            (true, false) => (weights * self.strength, Some(weights.constant(self.level))),
            (true, true) => (weights.constant(self.strength), Some(weights * self.level)),
        }
    }
}

/// Mixes a plane for each channel.
#[cfg_attr(inlines, inline(always))]
fn planes<S: Simd, const LIKE: usize, const SIZE: usize, const SOURCE: u8>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
) {
    let Setup { rule, dst: to, src: from, color, is_over } = Setup::new(job, operands);
    let (to, from) = (to.not_known_opaque(), from.not_known_opaque());
    let (has_alpha, is_float) = (Storage::<LIKE, SIZE>::HAS_ALPHA, Storage::<LIKE, SIZE>::IS_FLOAT);
    let rule = &Rule { is_dst_straight: rule.is_dst_straight && has_alpha, ..rule.plain(None) };
    let (dst, mask) = (walk.target::<SIZE>(&operands.dst), Mask::new(walk, job, operands, rule));
    let src = match SOURCE {
        COLOR => Plane::ABSENT,
        ALIKE => walk.plane::<SIZE>(&operands.src),
        _ => walk.plane::<4>(&operands.src),
    };
    let is_src_straight = rule.is_src_straight && (has_alpha || SOURCE != ALIKE);
    let source = inline_fn!(|at: At<S>| match SOURCE {
        COLOR => Pixels::new(map4(color, inline!(|value| Floats::splat(walk.simd, value)))),
        ALIKE => Storage::<LIKE, SIZE>(from.in_codes()).load(at.read::<SIZE>(src), false),
        _ => {
            let (storage, words): (Quads, _) = (Storage(from.with_one_gain()), at.read::<4>(src));
            let Pixels { rgb, a } = storage.load(words, false);
            Pixels {
                rgb: if Storage::<LIKE, SIZE>::IS_GRAY { Rgb::gray(rgb.luminance()) } else { rgb },
                a,
            }
        }
    });
    // The mask and the destination's scales are passed in, so that some of their facts can be constants.
    let draw = inline_fn!(|at: At<S>, is_over: bool, (mask, to): (Mask<'_>, Scales)| {
        let (storage, stored, codes) =
            (Storage::<LIKE, SIZE>(to.in_codes()), at.read::<SIZE>(dst), mask.codes(at));
        let (s, d, strength) = (source(at), storage.load(stored, false), mask.strength(codes));
        let shares = match is_over {
            true => {
                Shares::of_over([is_src_straight, has_alpha && to.blanks], s.a, d.a, strength.0)
            }
            false => Shares::new(rule, s.a, d.a, strength),
        };
        let mixed = match is_float {
            true if is_over && SOURCE != ALIKE => Pixels {
                rgb: s.rgb.zip(d.rgb, inline!(|s, d| s * shares.source + d.weigh(shares.backdrop))),
                a: shares.alpha,
            },
            true => shares.apply_to_all::<false>(rule, s.rgb, d.rgb, d.rgb),
            false => shares.apply_to_all::<true>(rule, s.rgb, d.rgb, d.rgb),
        };
        let mut result = storage.store(mixed);
        if (has_alpha || is_float) && mask.keeps {
            result = from_fn4(inline!(|i| result[i].unless(codes.equals(0), stored[i])));
        }
        at.write::<SIZE>(dst, result);
    });
    // Over has a loop of its own where the general one would lose to a plain loop: on few samples.
    let is_lean = const {
        Storage::<LIKE, SIZE>::IS_GRAY && !Storage::<LIKE, SIZE>::HAS_ALPHA
            || Layout::ALL[LIKE].is(Layout::Argb2101010)
    };
    if is_lean && is_over && !to.blanks && !mask.keeps {
        let mask = Mask { folds: false, keeps: false, ..mask };
        return match has_alpha && !job.dst.is_opaque() {
            true => walk.each_whole(inline!(|at| draw(at, true, (mask, to.not_straight(false))))),
            false => walk.each_whole(inline!(|at| draw(at, true, (mask, to.not_straight(true))))),
        };
    }
    walk.each_whole(inline!(|at| draw(at, false, (mask, to))));
}

/// Mixes pixels of `N` floats where they lie, which saves sorting them into planes.
#[cfg_attr(inlines, inline(always))]
fn samples<S: Simd, const N: usize, const SOURCE: u8>(
    walk: Walk<S>,
    job: &Job,
    operands: &Operands<'_>,
) {
    let Setup { rule, dst: to, src: from, color, is_over } = Setup::new(job, operands);
    let (simd, has_alpha) = (walk.simd, N.is_multiple_of(2));
    let rule = &Rule { is_dst_straight: rule.is_dst_straight && has_alpha, ..rule.plain(None) };
    let (dst, mask) = (walk.any_target(&operands.dst), Mask::new(walk, job, operands, rule));
    let src = match SOURCE {
        COLOR => Plane::ABSENT,
        ALIKE => walk.any_plane(&operands.src),
        _ => walk.plane::<4>(&operands.src),
    };
    let (zero, one, order) =
        (Floats::splat(simd, 0.0), Floats::splat(simd, 1.0), job.src.layout().byte_orders()[0]);
    let channel = |i: usize, lane: usize| (i * S::LANES + lane) % N;
    // For each vector of samples: the colour, or the shuffle that picks them from pixels of bytes.
    let patterns = from_fn4(inline!(|i| Words::from_fn(simd, |lane| match SOURCE {
        COLOR => color[channel(i % N, lane)].to_bits(),
        _ => 0x8080_8000 + u32::from(order[channel(i % N, lane)]) + 4 * (lane as u32 % 4),
    })));
    let is_alpha = Words::from_fn(simd, |lane| u32::from(channel(0, lane) == N - 1)).equals(1);
    let alphas = inline_fn!(|[a, b, c, d]: [Floats<S>; 4], least| match N {
        2 => a.odd_lanes(b).at_least(least).min(one),
        4 => a.odd_lanes(b).odd_lanes(c.odd_lanes(d)).at_least(least).min(one),
        _ => one,
    });
    walk.each_whole(inline!(|at| {
        let load = inline_fn!(|plane| from_fn4(inline!(|i| {
            let (at, plane) = at.samples::<N>(plane, i % N);
            at.load::<4>(plane).as_floats()
        })));
        let (s, sa) = match SOURCE {
            COLOR => (map4(patterns, inline!(|bits| bits.as_floats())), one.constant(color[3])),
            ALIKE => (load(src), alphas(load(src), from.least_alpha)),
            _ => {
                let (storage, words): (Quads, _) = (Storage(from), at.read::<4>(src));
                let codes = inline_fn!(|i| words[0]
                    .as_floats()
                    .for_samples::<N>(i % N)
                    .bits()
                    .shuffle_or_zero(patterns[i]));
                (
                    from_fn4(inline!(|i| codes(i).to_floats() * (1.0 / 255.0))),
                    storage.load(words, false).a,
                )
            }
        };
        let (d, codes) = (load(dst), mask.codes(at));
        let (da, strength) = (alphas(d, to.least_alpha), mask.strength(codes));
        let mut shares = match is_over {
            true => {
                Shares::of_over([rule.is_src_straight, rule.is_dst_straight], sa, da, strength.0)
            }
            false => Shares::new(rule, sa, da, strength),
        };
        let alpha = shares.alpha.max(one.constant(to.least_alpha));
        let with_alpha = inline_fn!(|i, sum| if has_alpha {
            is_alpha.select(alpha.for_samples::<N>(i), sum)
        } else {
            sum
        });

        let weights = inline_fn!(|shares: Shares<S>, i| (
            shares.source.for_samples::<N>(i),
            shares.backdrop.for_samples::<N>(i)
        ));
        // Only a weight of 0 needs care, and most vectors have none.
        let results = if zero
            .below(shares.source.min(shares.backdrop).min(if has_alpha {
                shares.alpha
            } else {
                one
            }))
            .all()
        {
            from_fn4(inline!(|i| with_alpha(
                i % N,
                s[i] * weights(shares, i % N).0 + d[i] * weights(shares, i % N).1
            )))
        } else {
            if has_alpha && to.blanks {
                (shares.source, shares.backdrop) = (
                    shares.source.zero_with(shares.alpha),
                    shares.backdrop.zero_with(shares.alpha),
                );
            }
            let kept = if mask.keeps { codes } else { codes | 1 }.as_floats();
            from_fn4(inline!(|i| {
                let (source, backdrop) = weights(shares, i % N);
                let sum = with_alpha(i % N, s[i].weigh(source) + d[i].weigh(backdrop));
                kept.for_samples::<N>(i % N).bits().equals(0).select(d[i], sum)
            }))
        };
        for (i, result) in results.into_iter().enumerate().take(N) {
            let (at, plane) = at.samples::<N>(dst, i);
            at.store::<4>(plane, result.bits());
        }
    }));
}
