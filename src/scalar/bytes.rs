//! The bytes space: premultiplied codes, and their products in 16 bits.
//!
//! The source is weighed as a product, so there is one rounding to a code at the end. With no
//! weights every product is exact.

use super::{
    Inputs, blend_each, for_each_pixel, pack,
    porter_duff::{self, Fraction},
    unpack,
};
use crate::{
    Alpha, Op,
    error::broken,
    job::{FieldInk, Ink, Job, Operands, Sum},
};
use core::{array::from_fn, num::Saturating};

/// A product of two codes. Sums and differences saturate.
type Wide = Saturating<u16>;

const ONE: Wide = Saturating(255 * 255);

impl Fraction for Wide {
    const ZERO: Self = Saturating(0);
    const ONE: Self = ONE;
}

/// The product with a `fraction` of 65,535. The 1 makes it exact for whole codes.
fn scale(x: Wide, fraction: u16) -> Wide {
    Saturating((((u32::from(x.0) + 1) * u32::from(fraction)) >> 16) as u16)
}

fn times(x: Wide, code: u8) -> Wide {
    scale(x, u16::from(code) * 257)
}

fn widen(code: u8) -> Wide {
    Saturating(u16::from(code) * 255)
}

fn round(x: Wide) -> u8 {
    ((u32::from(x.0) + 127) / 255).min(255) as u8
}

pub(crate) fn blend(job: &Job, operands: &Operands<'_>) {
    let (opacity, constant_coverage) =
        (Saturating(operands.wide_opacity()), operands.constant_coverage_fraction());
    let gains = operands.wide_gains([0, 1, 2, 3]);
    blend_each(job, operands, &|&Inputs { s, d, weighing, mixing }| {
        from_fn(|i| {
            let [weighing, mixing] = [weighing, mixing]
                .map(|masks| masks.into_iter().flatten().map(move |mask| mask[i]));
            let alpha = times(opacity, s[3]);
            let is_straight = job.src.alpha() == Alpha::Straight && i < 3;
            let gain = if job.is_tinted() { Saturating(gains[i]) } else { opacity };
            let mut source =
                [times(if is_straight { times(gain, s[3]) } else { gain }, s[i]), alpha];
            if job.coverage_weighs() {
                source = source.map(|x| scale(x, constant_coverage));
            }
            source = match job.is_solid {
                // A colour's masks become one, so that a clip adds little to the cost of text.
                true => source.map(|x| times(x, round(weighing.clone().fold(ONE, times)))),
                false => source.map(|x| weighing.clone().fold(x, times)),
            };
            if job.rounds_source() {
                source = source.map(|x| widen(round(x)));
            }
            let result = match job.has_locked_formula() {
                true if i == 3 => d[3],
                true => apply_locked(job.op, source, [d[i], d[3]]),
                false => apply(job.op, source, [d[i], d[3]], i == 3),
            };
            if !job.mixes_result() {
                return result;
            }
            let covered = [widen(result), ONE]
                .map(|x| mixing.clone().fold(scale(x, constant_coverage), times));
            apply(Op::SrcOver, covered, [d[i], d[3]], i == 3)
        })
    });
}

/// `d + w·(s − d·αs)` for one channel, given its code and its greatest. A colour that `IS_OPAQUE`
/// is opaque.
#[inline(always)]
pub(crate) fn mix_field<const IS_OPAQUE: bool>(
    ink: &FieldInk,
    channel: usize,
    [d, max]: [i32; 2],
    weight: u8,
) -> i32 {
    let rounded = |a: i32, b: i32| (a * b + 0x4000) >> 15;
    let hidden = if IS_OPAQUE { 64 * d } else { rounded(64 * d, ink.alpha.into()) };
    let sum =
        d + rounded(i32::from(ink.color[channel]) - hidden, (i32::from(weight) * 257 + 64) >> 7);
    if IS_OPAQUE { sum } else { sum.min(max) }
}

/// A colour in the codes of each field. All weights but opacity become one byte.
pub(crate) fn mix_fields(job: &Job, operands: &Operands<'_>) {
    let (ink, fields) = (field_ink(job, operands), job.dst.layout().fields());
    blend_each(job, operands, &|&Inputs { d, weighing, .. }| {
        from_fn(|i| {
            let masks = weighing.into_iter().flatten().map(|mask| mask[i]);
            let code = round(masks.fold(scale(ONE, operands.constant_coverage_fraction()), times));
            let max = fields[i].max().max(1).cast_signed();
            let d = (i32::from(d[i]) * max + 127) / 255;
            (mix_field::<false>(&ink, i, [d, max], code) * 255 / max) as u8
        })
    });
}

pub(crate) fn field_ink(job: &Job, operands: &Operands<'_>) -> FieldInk {
    let ([r, g, b, a], fields) = (operands.color_8888().to_le_bytes(), job.dst.layout().fields());
    let opacity = Saturating(operands.wide_opacity());
    let alpha = times(opacity, a);
    let gain = if job.src.needs_premultiply() { alpha } else { opacity };
    let products = match job.op {
        Op::SrcOver => [times(gain, r), times(gain, g), times(gain, b), alpha],
        _ => [Saturating(0); 4],
    };
    // Rounding down lets an opaque colour round to its nearest code.
    let color = from_fn(|i| (u32::from(products[i].0) * fields[i].max() * 64 / 65025) as u16);
    FieldInk { color, alpha: ((u32::from(alpha.0) * 32767 + 65025 / 2) / 65025) as u16 }
}

/// A colour under [`Op::SrcOver`] or [`Op::DstOut`], or under [`Op::Src`] or [`Op::Clear`] with
/// coverage, in the form in which all four are over.
#[inline]
pub(crate) fn ink(job: &Job, color: u32) -> Ink {
    let [r, g, b, a] = color.to_le_bytes();
    let gain = if job.src.alpha() == Alpha::Straight { a } else { u8::MAX };
    let products = [(r, gain), (g, gain), (b, gain), (a, u8::MAX)]
        .map(|(x, y)| Saturating(u16::from(x) * u16::from(y)));
    let (color, alpha) = match job.op {
        Op::SrcOver => (products, products[3]),
        Op::DstOut => ([widen(0); 4], products[3]),
        Op::Src => (products.map(|x| widen(round(x))), ONE),
        _ => ([widen(0); 4], ONE),
    };
    let color = job.dst.layout().byte_orders()[1].map(|channel| color[usize::from(channel % 4)].0);
    Ink { color, alpha: [alpha.0; 4], fill: job.dst.fill() }
}

pub(crate) fn sum(sum @ &Sum { format, dst, first: (a, f), second }: &Sum<'_>) {
    let last = second.map_or(f, |(_, g)| g);
    let factors = Sum::products(last).map(Saturating);
    for_each_pixel(&dst, &|x, y| {
        let a = unpack(format, a.read(x, y));
        let b = second.map(|(b, _)| unpack(format, b.read(x, y)));
        let channel = |i: usize| {
            if i < 3 && sum.needs_curve() {
                let (first, second) = b.map_or((0, a[i]), |b| (a[i], b[i]));
                return super::light::between(first, second, Sum::fractions(last)[i]);
            }
            round(b.map_or(times(factors[i], a[i]), |b| {
                times(ONE - factors[i], a[i]) + times(factors[i], b[i])
            }))
        };
        Some(pack(format, from_fn(channel)))
    });
}

/// One channel, given the colour and the alpha of the source and of the destination.
fn apply(op: Op, [s, sa]: [Wide; 2], [d, da]: [u8; 2], is_alpha: bool) -> u8 {
    let sum = |operator: porter_duff::Operator<Wide>| {
        let (fs, fd) = operator(sa, widen(da));
        // `fs` follows from the destination's alpha, so it is a whole code.
        times(s, round(fs)) + times(fd, d)
    };
    if let Some(operator) = porter_duff::operator(op) {
        return round(sum(operator));
    }
    round(match op {
        Op::Subtract => s - widen(d),
        Op::Modulate => times(s, d),
        Op::Multiply => times(s, !da) + times(ONE - (sa - s), d) + times(s - sa, d),
        Op::Screen => s + times(ONE - s, d),
        Op::Overlay => {
            hard_light([widen(d), widen(da)], [s, sa], |top, bottom| times(bottom, round(top)))
        }
        Op::Darken => sum(porter_duff::src_over).min(sum(porter_duff::dst_over)),
        Op::Lighten => sum(porter_duff::src_over).max(sum(porter_duff::dst_over)),
        Op::HardLight => {
            hard_light([s, sa], [widen(d), widen(da)], |top, bottom| times(top, round(bottom)))
        }
        Op::Difference => {
            let shared = times(s, da).min(times(sa, d));
            (s - shared) + if is_alpha { widen(d) } else { widen(d) - shared }
        }
        Op::Exclusion => times(s, if is_alpha { 255 } else { !d }) + times(ONE - s, d),
        // The operators that divide belong to the floats space.
        _ => broken(),
    })
}

/// A colour under an alpha lock, where the source counts only inside the destination.
fn apply_locked(op: Op, [s, sa]: [Wide; 2], [d, da]: [u8; 2]) -> u8 {
    let (inside, behind, room) = (times(s, da), times(ONE - sa, d), da.saturating_sub(d));
    round(match op {
        Op::Plus => (widen(d) + inside).min(widen(da.max(d))),
        Op::Darken => (inside + behind).min(widen(d)),
        Op::Lighten => (inside + behind).max(widen(d)),
        Op::Screen => widen(d) + times(s, room),
        Op::Multiply => times(ONE - (sa - s), d) + times(s - sa, d),
        Op::Exclusion => times(ONE - s, d) + times(s, room),
        Op::Difference => behind + Saturating(inside.0.abs_diff(times(sa, d).0)),
        Op::HardLight => {
            let (up, down) = (s - (sa - s), (sa - s) - s);
            times(ONE - (up + down), d) + times(up, da)
        }
        Op::Overlay => {
            behind
                + times(sa, d.saturating_sub(room))
                + times(s, da.saturating_sub(d.abs_diff(room)))
        }
        _ => broken(),
    })
}

/// With `lift = 2s − αs`, both halves of the mode are `s·(1−αd) + d·(1−|lift|) + max(lift, 0)·αd`.
fn hard_light(
    [s, sa]: [Wide; 2],
    [d, da]: [Wide; 2],
    product: impl Fn(Wide, Wide) -> Wide,
) -> Wide {
    let (room, glow) = (sa - s, s - sa);
    // Colour above alpha can lift by more than one.
    let beyond = glow - (ONE - (s - room));
    let (up, down) = (s - room + (glow - beyond), room - s);
    let lifted =
        product(s, ONE - da) + product(up, da) + product(beyond, da - d) - product(beyond, d - da);
    product(ONE - (up + down), d) + lifted
}
