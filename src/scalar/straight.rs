//! The separable modes between `Linear` bytes that are not premultiplied. A mode is defined on
//! straight colour, so its result is only a third colour to mix. Colours are 256 times their codes.

use super::{
    Inputs, blend_each,
    float::{round, sqrt},
    light::{ROUNDING, high},
};
use crate::{
    Op,
    error::broken,
    job::{Job, Operands},
    op::{non_separable_mode, other_operator, porter_duff},
};

pub(crate) const WHITE: u16 = 255 << 8;

/// A quarter of 65,535, and what takes a code to the square of its root in those units.
pub(crate) const QUARTER: u16 = 16383;
pub(crate) const SQUARED: f32 = 65535.0 * 257.0;

pub(crate) fn blend(job: &Job, operands: &Operands<'_>) {
    blend_each(job, operands, &|&Inputs { s, d, weighing, mixing }| {
        // Under a mode, coverage is as good as a mask.
        let masks = weighing.into_iter().chain(mixing).flatten();
        let weight = masks.fold(
            operands.opacity * operands.constant_coverage * (1.0 / 255.0),
            |weight, [code, ..]| weight * (f32::from(code) * (1.0 / 255.0)),
        );
        let (sa, da) = (f32::from(s[3]) * weight, f32::from(d[3]));
        let alpha = da + sa * (255.0 - da);
        if round(alpha) == 0 {
            return [0; 4];
        }
        let coefficient = round(sa * (65535.0 * 255.0 / alpha)) as u16;
        let of_both = high(coefficient, u16::from(d[3]) * 257);
        let [r, g, b] = [0, 1, 2].map(|i| {
            let apart = high(fine(s[i]), coefficient - of_both) + high(fine(d[i]), !coefficient);
            ((apart + ROUNDING + high(blended(job.op, s[i], d[i]), of_both)) >> 8) as u8
        });
        [r, g, b, round(alpha) as u8]
    });
}

fn fine(code: u8) -> u16 {
    u16::from(code) << 8
}

/// The sum of some products of codes, which is at most white. It is less than 1 off.
fn products(pairs: &[[u8; 2]]) -> u16 {
    let sum = pairs.iter().map(|&[a, b]| u16::from(a) * u16::from(b)).sum();
    sum + high(sum, 258)
}

fn hard_light(s: u8, d: u8) -> u16 {
    products(&[[s.saturating_add(s), d], [s.saturating_sub(!s), !d]])
}

/// `x ÷ room`, up to white. Nothing stays nothing.
fn quotient(x: u8, room: u8) -> u16 {
    let room = room.max(1);
    round(f32::from(x.min(room)) * f32::from(WHITE) / f32::from(room)) as u16
}

/// A backdrop `b` can drop by `b·(1 − b)`. It can be lifted by `¼ − 16·(¼ − b)³` up to a quarter,
/// and by `¼ − (√b − ½)²` from there on.
fn soft_light(d: u8, up: u8, down: u8) -> u16 {
    let (b, root) = (u16::from(d) * 257, round(sqrt(f32::from(d) * SQUARED)) as u16);
    let (t, u) = (QUARTER.saturating_sub(b), root.saturating_sub(0x8000));
    let lift = (QUARTER - 1).saturating_sub(high(high(4 * t, 4 * t), t) + high(u, u));
    fine(d) + high(lift, fine(up)) - high(high(b, !b), fine(down))
}

fn blended(mode: Op, s: u8, d: u8) -> u16 {
    let (up, down) = (s.saturating_sub(!s), (!s).saturating_sub(s));
    match mode {
        Op::Multiply => products(&[[s, d]]),
        Op::Screen => fine(s) + products(&[[!s, d]]),
        Op::Exclusion => products(&[[s, !d], [!s, d]]),
        Op::Overlay => hard_light(d, s),
        Op::HardLight => hard_light(s, d),
        Op::SoftLight => soft_light(d, up, down),
        Op::ColorDodge => quotient(d, !s),
        Op::ColorBurn => WHITE - quotient(!d, s),
        Op::ColorDivide => quotient(d, s),
        Op::VividLight if s == 0 || s == 255 => fine(s),
        Op::VividLight if s < 128 => WHITE - quotient(!d, 2 * s),
        Op::VividLight => quotient(d, 2 * !s),
        Op::HardMix if d > !s || d == !s && d > 127 => WHITE,
        Op::HardMix => 0,
        Op::Darken => fine(s.min(d)),
        Op::Lighten => fine(s.max(d)),
        Op::Difference => fine(s.abs_diff(d)),
        Op::LinearDodge => fine(d.saturating_add(s)),
        Op::LinearBurn => fine(d.saturating_sub(!s)),
        Op::LinearLight => fine(d.saturating_add(up).saturating_sub(down)),
        Op::PinLight => fine(up.max(d.min(s.saturating_add(s)))),
        Op::ColorSubtract => fine(d.saturating_sub(s)),
        non_separable_mode!() | porter_duff!() | other_operator!() => broken(),
    }
}
