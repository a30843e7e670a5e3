//! The blend modes. See [`crate::scalar`] for the same formulas on one pixel.

use crate::{
    Op,
    error::broken,
    job::Rule,
    kernel::pixels::{Pixels, Planes, Rgb},
    op::{ABOVE_DENORMALS, TIE, porter_duff},
    simd::{Floats, Simd, Words},
};
use core::{iter::zip, slice};

/// What is done with a mode's formula.
trait Use<S: Simd> {
    type Output;
    /// `formula` takes the colour and the alpha of the source, and those of the destination.
    fn with(self, formula: impl Fn(Rgb<S>, Floats<S>, Rgb<S>, Floats<S>) -> Rgb<S>)
    -> Self::Output;
}

/// A mode's `αs·αd·B(d/αd, s/αs)`. Straight pixels come with alpha 1. Colour must lie from 0 to
/// alpha, unless the mode [takes any](Op::takes_any_color).
#[cfg_attr(inlines, inline(always))]
fn formula<S: Simd, U: Use<S>>(mode: Op, user: U) -> U::Output {
    macro_rules! each {
        (|$s:ident, $sa:pat_param, $d:ident, $da:pat_param| $formula:expr) => {
            user.with(inline!(|s: Rgb<S>, $sa, d, $da| s.zip(d, inline!(|$s, $d| $formula))))
        };
    }
    // The editors' modes, on what stands for the source, the backdrop and one.
    macro_rules! scaled {
        (|$s:ident, $b:ident, $one:pat_param| $formula:expr) => {
            each!(|s, sa, d, da| {
                let ($s, $b, $one) = (s * da, d * sa, sa * da);
                $formula
            })
        };
    }
    let zero = Floats::splat(S::TOKEN, 0.0);
    match mode {
        Op::Modulate => each!(|s, _, d, _| s.weigh(d).zero_with(s)),
        Op::Divide => each!(|s, _, d, _| s.ratio(d).zero_with(s)),
        Op::Multiply => each!(|s, _, d, _| s * d),
        Op::Screen => each!(|s, sa, d, da| s * da + d * sa - s * d),
        Op::Overlay => each!(|s, sa, d, da| hard_light(d, da, s, sa)),
        Op::HardLight => each!(|s, sa, d, da| hard_light(s, sa, d, da)),
        Op::Darken => scaled!(|s, b, _| s.min(b)),
        Op::Lighten => scaled!(|s, b, _| s.max(b)),
        Op::Difference => scaled!(|s, b, _| (s - b).abs()),
        Op::Exclusion => each!(|s, sa, d, da| s * (da - d) + d * (sa - s)),
        Op::ColorDodge => each!(|s, sa, d, da| brighten(sa - s, sa, d, da)),
        Op::ColorBurn => each!(|s, sa, d, da| sa * da - brighten(s, sa, da - d, da)),
        Op::ColorDivide => each!(|s, sa, d, da| brighten(s, sa, d, da)),
        Op::VividLight => each!(|s, sa, d, da| vivid_light(s, sa, d, da)),
        Op::SoftLight => user.with(inline!(|s, sa, d, da| soft_light(s, sa, d, da))),
        Op::LinearDodge => scaled!(|s, b, one| (b + s).min(one)),
        Op::LinearBurn => scaled!(|s, b, one| (b + s - one).max(zero)),
        Op::LinearLight => scaled!(|s, b, one| (b + (s + s - one)).max(zero).min(one)),
        Op::PinLight => scaled!(|s, b, one| (s + s - one).max(b.min(s + s))),
        Op::HardMix => scaled!(|s, b, one| {
            let bias = one.below(b + b).select(one * TIE, 0.0 - one * TIE);
            one.below(s + b + bias).select(one, zero)
        }),
        Op::ColorSubtract => scaled!(|s, b, _| (b - s).max(zero)),
        Op::DarkerColor | Op::LighterColor => user.with(inline!(|s, sa, d, da| {
            let (s, b, sign) = (s * da, d * sa, if mode == Op::DarkerColor { -1.0 } else { 1.0 });
            let source_wins = (sa * da * TIE).below((luminosity(s) - luminosity(b)) * sign);
            s.zip(b, inline!(|s, b| source_wins.select(s, b)))
        })),
        Op::Hue | Op::Saturation | Op::Color | Op::Luminosity => {
            user.with(inline!(|s, sa, d, da| {
                let (color, target) = match mode {
                    Op::Hue => (with_spread(s, spread(d) * sa), luminosity(d) * sa),
                    Op::Saturation => (with_spread(d, spread(s) * da), luminosity(d) * sa),
                    Op::Color => (s * da, luminosity(d) * sa),
                    _ => (d * sa, luminosity(s) * da),
                };
                with_luminosity(color, target, sa * da)
            }))
        }
        porter_duff!() | Op::Plus | Op::Subtract | Op::Saturate | Op::PlusDarker => broken(),
    }
}

/// The source and the destination.
impl<S: Simd> Use<S> for [Pixels<S>; 2] {
    type Output = Rgb<S>;

    #[cfg_attr(inlines, inline(always))]
    fn with(self, formula: impl Fn(Rgb<S>, Floats<S>, Rgb<S>, Floats<S>) -> Rgb<S>) -> Rgb<S> {
        let [s, d] = self;
        formula(s.rgb, s.a, d.rgb, d.a)
    }
}

/// The formula on one vector, with colour that `is_within` what it takes, or else any.
#[cfg_attr(inlines, inline(always))]
pub(super) fn blend<S: Simd>(mode: Op, s: Pixels<S>, d: Pixels<S>, is_within: bool) -> Rgb<S> {
    blend_by(s, d, is_within, inline!(|s, d| formula(mode, [s, d])))
}

/// Light beyond alpha is added as it is.
#[cfg_attr(inlines, inline(always))]
fn blend_by<S: Simd>(
    s: Pixels<S>,
    d: Pixels<S>,
    is_within: bool,
    formula: impl Fn(Pixels<S>, Pixels<S>) -> Rgb<S>,
) -> Rgb<S> {
    let within =
        inline_fn!(|p: Pixels<S>| p.map_color(inline!(|c| c.at_least(c.constant(0.0)).min(p.a))));
    let (s_within, d_within) = if is_within { (s, d) } else { (within(s), within(d)) };
    let blended = formula(s_within, d_within);
    if is_within {
        return blended;
    }
    let s_beyond = s.rgb.zip(s_within.rgb, inline!(|c, within| (c - within) * d.a));
    blended + (s_beyond + d.rgb.zip(d_within.rgb, inline!(|c, within| (c - within) * s.a)))
}

/// The source, the destination, and room for the mode's colour.
struct Blocks<'a, S: Simd> {
    sides: [&'a [Planes<S>]; 2],
    /// 1 for a side that is straight, or else 0.
    least_alphas: [f32; 2],
    blended: &'a mut [Planes<S>],
}

#[cfg_attr(inlines, inline(always))]
fn read<S: Simd>(planes: &Planes<S>, least_alpha: f32) -> Pixels<S> {
    let Pixels { rgb, a } = Pixels::read(S::TOKEN, planes);
    Pixels { rgb, a: a.max(a.constant(least_alpha)) }
}

#[cfg_attr(inlines, inline(always))]
fn write<S: Simd>(Rgb { r, g, b }: Rgb<S>, planes: &mut Planes<S>) {
    [planes[0], planes[1], planes[2]] = [r.bits().raw(), g.bits().raw(), b.bits().raw()];
}

impl<S: Simd> Use<S> for Blocks<'_, S> {
    type Output = ();

    #[cfg_attr(inlines, inline(always))]
    fn with(self, formula: impl Fn(Rgb<S>, Floats<S>, Rgb<S>, Floats<S>) -> Rgb<S>) {
        let Self { sides: [src, dst], least_alphas: [least_sa, least_da], blended } = self;
        for i in 0..blended.len() {
            let (s, d) = (read(&src[i], least_sa), read(&dst[i], least_da));
            write(formula(s.rgb, s.a, d.rgb, d.a), &mut blended[i]);
        }
    }
}

impl<S: Simd> Blocks<'_, S> {
    /// Each mode has a loop of its own, which is no more code than one for all.
    #[inline]
    fn apply(self, mode: Op) {
        out_of_line!({
            let len = self.blended.len().min(self.sides[0].len()).min(self.sides[1].len());
            let (sides, blended) =
                ([&self.sides[0][..len], &self.sides[1][..len]], &mut self.blended[..len]);
            formula(mode, Blocks::<S> { sides, blended, ..self });
        });
    }
}

/// Whether all colour lies from 0 to alpha, or to `limit`.
#[cfg_attr(inlines, inline(always))]
fn is_within<S: Simd>(block: &[Planes<S>], limit: f32) -> bool {
    let mut beyond = Words::splat(S::TOKEN, 0);
    for planes in block {
        beyond = beyond | read::<S>(planes, limit).beyond_alpha();
    }
    beyond.equals(0).all()
}

/// Writes the colour of the rule's mode, and says whether all colours are known to be finite.
#[inline]
pub(super) fn blend_blocks<S: Simd>(
    rule: &Rule,
    [src, dst]: [&[Planes<S>]; 2],
    blended: &mut [Planes<S>],
) -> bool {
    out_of_line!({
        let Some(mode) = rule.mode else { return rule.is_finite };
        let least_alphas = [rule.is_src_straight, rule.is_dst_straight].map(f32::from);
        // Those modes have only an overflow to fear.
        let limit = if mode.takes_any_color() && mode != Op::Divide { 1e9 } else { 0.0 };
        let is_ordinary = rule.is_finite && mode.takes_any_color()
            || rule.is_within
            || mode != Op::Divide
                && is_within::<S>(src, least_alphas[0].max(limit))
                && is_within::<S>(&dst[..dst.len().min(src.len())], least_alphas[1].max(limit));
        if is_ordinary || mode.takes_any_color() {
            Blocks::<S> { sides: [src, dst], least_alphas, blended }.apply(mode);
        }
        if is_ordinary {
            return true;
        }
        for ((s, d), planes) in zip(zip(src, dst), blended) {
            let (s, d) = (read::<S>(s, least_alphas[0]), read(d, least_alphas[1]));
            let mut rgb = Pixels::read(S::TOKEN, planes).rgb;
            if !mode.takes_any_color() {
                rgb = blend_by(
                    s,
                    d,
                    false,
                    inline!(|s, d| {
                        let (sides, mut one) = ([s.planes(), d.planes()], *planes);
                        let (sides, blended) =
                            ([&sides[..1], &sides[1..]], slice::from_mut(&mut one));
                        Blocks::<S> { sides, least_alphas, blended }.apply(mode);
                        Pixels::read(S::TOKEN, &one).rgb
                    }),
                );
            }
            // This keeps an infinity from meeting the zeros of a transparent pixel.
            let either_is_transparent = s.is_transparent() | d.is_transparent();
            write(rgb.map(inline!(|c| c.zero_where(either_is_transparent))), planes);
        }
        rule.is_finite
    })
}

#[cfg_attr(inlines, inline(always))]
fn vivid_light<S: Simd>(s: Floats<S>, sa: Floats<S>, d: Floats<S>, da: Floats<S>) -> Floats<S> {
    let burns = (s + s).at_most(sa);
    let room = burns.select(s, sa - s);
    let lift = room
        .equals(s.constant(0.0))
        .select(sa * da, brighten(room + room, sa, burns.select(da - d, d), da));
    burns.select(sa * da - lift, lift)
}

#[cfg_attr(inlines, inline(always))]
fn hard_light<S: Simd>(s: Floats<S>, sa: Floats<S>, d: Floats<S>, da: Floats<S>) -> Floats<S> {
    let lift = s + s - sa;
    lift.at_most(s.constant(0.0)).select((s + s) * d, sa * d + lift * (da - d))
}

#[cfg_attr(inlines, inline(always))]
fn brighten<S: Simd>(room: Floats<S>, sa: Floats<S>, d: Floats<S>, da: Floats<S>) -> Floats<S> {
    (sa * (d / room * sa).min(da)).zero_with(d)
}

#[cfg_attr(inlines, inline(always))]
fn soft_light<S: Simd>(s: Rgb<S>, sa: Floats<S>, d: Rgb<S>, da: Floats<S>) -> Rgb<S> {
    let per_alpha = da.constant(1.0) / da.max(da.constant(f32::MIN_POSITIVE));
    s.zip(
        d,
        inline!(|s, d| {
            let (lift, backdrop) = (s + s - sa, d * per_alpha);
            let cubic = ((backdrop * 16.0 - 12.0) * backdrop + 3.0) * backdrop;
            let lighter =
                backdrop.at_most(s.constant(0.25)).select(cubic, backdrop.sqrt() - backdrop);
            let reach = lift.at_most(s.constant(0.0)).select(backdrop * (1.0 - backdrop), lighter);
            sa * d + lift * da * reach
        }),
    )
}

#[cfg_attr(inlines, inline(always))]
fn spread<S: Simd>(color: Rgb<S>) -> Floats<S> {
    color.greatest() - color.least()
}

#[cfg_attr(inlines, inline(always))]
fn luminosity<S: Simd>(color: Rgb<S>) -> Floats<S> {
    color.dot([0.3, 0.59, 0.11])
}

#[cfg_attr(inlines, inline(always))]
fn with_spread<S: Simd>(color: Rgb<S>, target: Floats<S>) -> Rgb<S> {
    let least = color.least();
    let above_least = color.map(inline!(|c| (c - least) * ABOVE_DENORMALS));
    above_least * target.ratio(above_least.greatest())
}

#[cfg_attr(inlines, inline(always))]
fn with_luminosity<S: Simd>(color: Rgb<S>, target: Floats<S>, alpha: Floats<S>) -> Rgb<S> {
    let (target, present) = (target.min(alpha), luminosity(color));
    let offsets = color.map(inline!(|c| c - present));
    let (down, up) = (0.0 - offsets.least(), offsets.greatest());
    let (too_low, too_high) = (target.below(down), (alpha - target).below(up));
    let shrink = too_low.select(target, alpha - target) / too_low.select(down, up);
    let shrink = (too_low | too_high).select(shrink, alpha.constant(1.0));
    offsets.map(inline!(|offset| target + offset * shrink))
}
