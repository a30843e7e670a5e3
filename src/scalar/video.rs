//! The stages of video, a sample at a time. [`crate::kernel::video`] says what each does.

use super::{light::high, unpack};
use crate::{
    Alpha,
    job::video::{Conversion, Depth, FrameAlpha, Order, Row, Surround, Taps, Values, Weighed},
};
use core::iter::zip;

/// `a·b ÷ 32,768` of signed values, with halves rounded up.
fn rounded(a: u16, b: u16) -> u16 {
    ((i32::from(a.cast_signed()) * i32::from(b.cast_signed()) + 0x4000) >> 15) as u16
}

fn mean(a: u16, b: u16) -> u16 {
    (u32::from(a) + u32::from(b)).div_ceil(2) as u16
}

fn stored(sample: &[u8]) -> u16 {
    sample.iter().rfold(0, |bits, &byte| bits << 8 | u16::from(byte))
}

fn code(depth: Depth, stored: u16) -> u16 {
    match depth {
        Depth::Eight => stored,
        Depth::Ten { padding } => (stored >> padding).min(depth.max()),
    }
}

/// A stored sample in the top bits of 16.
fn input(depth: Depth, sample: &[u8]) -> u16 {
    code(depth, stored(sample)) << (depth.fraction() + 1)
}

/// Replaces a sample by what `change` makes of its code. With no alpha, it keeps its bits.
fn update(depth: Depth, sample: &mut [u8], alpha: u16, change: impl FnOnce(u16) -> u16) {
    let d = code(depth, stored(sample));
    let result = d.wrapping_add(change(d)).min(depth.max());
    match depth {
        Depth::Eight => sample[0] = result as u8,
        Depth::Ten { .. } if alpha == 0 => {}
        Depth::Ten { padding } => sample.copy_from_slice(&(result << padding).to_le_bytes()),
    }
}

fn set(to: &mut Weighed<'_>, x: usize, values: [u16; 4]) {
    zip(to, values).for_each(|(halves, value)| halves[x % 2].0[Values::FIRST + x / 2] = value);
}

/// Takes 16-bit inputs, of which `white` is the greatest.
fn convert(how: &Conversion, [r, g, b, a]: [u16; 4], white: u16, mask: u8) -> [u16; 4] {
    let weigh = |alpha| high(high(alpha, how.strength) + 1, u16::from(mask) * 257);
    let is_premultiplied = how.format.has(Alpha::Premultiplied);
    let [r, g, b] = [r, g, b].map(|c| if is_premultiplied { c.min(a) } else { c });
    let luma = high(r, how.luma[0]) + high(g, how.luma[1]) + high(b, how.luma[2]);
    let chroma = |c, i: usize| rounded(high(c, how.primaries[i]).wrapping_sub(luma), how.chroma[i]);
    let (above_black, alpha) = ([chroma(b, 0), chroma(r, 1), luma], weigh(a));
    let [blue, red, luma] = [0, 1, 2].map(|i| match is_premultiplied {
        true => {
            let sum =
                rounded(above_black[i], weigh(white)).wrapping_add(rounded(how.base[i], alpha));
            sum.cast_signed().max(0).cast_unsigned()
        }
        false => rounded(above_black[i].wrapping_add(how.base[i]), alpha),
    });
    [alpha, blue, red, luma]
}

pub(crate) fn weigh_8888(
    how: &Conversion,
    pixels: &[u8],
    mask: Option<&[u8]>,
    mut to: Weighed<'_>,
) {
    for (x, &pixel) in pixels.as_chunks().0.iter().enumerate() {
        let inputs =
            unpack(how.format, u32::from_le_bytes(pixel).into()).map(|code| u16::from(code) << 8);
        set(&mut to, x, convert(how, inputs, 0xff00, mask.map_or(u8::MAX, |mask| mask[x])));
    }
}

pub(crate) fn weigh_shorts(how: &Conversion, pixels: &[u8], first: usize, mut to: Weighed<'_>) {
    for (x, pixel) in (first..).zip(pixels.chunks_exact(8)) {
        set(&mut to, x, convert(how, bytemuck::pod_read_unaligned(pixel), u16::MAX, u8::MAX));
    }
}

pub(crate) fn weigh_color(color: [u16; 3], strength: u16, mask: &[u8], mut to: Weighed<'_>) {
    for (x, &weight) in mask.iter().enumerate() {
        let alpha = high(u16::from(weight) << 8, strength);
        let [blue, red, luma] = color.map(|value| rounded(value, alpha));
        set(&mut to, x, [alpha, blue, red, luma]);
    }
}

pub(crate) fn filter(taps: Taps<'_>, len: usize, own: &mut Row) {
    for (channel, own) in own.iter_mut().enumerate() {
        for i in Values::FIRST..Values::FIRST + len {
            let column = |parity: usize, i: usize| {
                let [above, below] =
                    [taps.above, taps.below].map(|row| row.map(|row| row[channel][parity].0[i]));
                let own = own[parity].0[i];
                below.map_or(own, |below| mean(own, mean(above.unwrap_or(below), below)))
            };
            let beside = mean(column(1, i), column(1, i - usize::from(taps.sits_left)));
            own[0].0[i] = mean(column(0, i), beside);
        }
    }
}

pub(crate) fn mix(depth: Depth, alphas: Order<'_>, color: Order<'_>, _: isize, plane: &mut [u8]) {
    let fraction = depth.fraction();
    for (x, sample) in plane.chunks_exact_mut(depth.size()).enumerate() {
        let [alpha, value] = [alphas, color].map(|order| match order {
            Order::InTurn(values) => values.0[Values::FIRST + x],
            Order::Paired(even, odd) => [even, odd][x % 2].0[Values::FIRST + x / 2],
        });
        update(depth, sample, alpha, |d| {
            rounded(value.wrapping_sub(rounded(d << fraction, alpha)), 1 << (15 - fraction))
        });
    }
}

pub(crate) fn halve(around: &Surround<'_>, first: usize, shares: &mut [u16]) {
    let &Surround { depth, strength, above, own, below, sits_left, repeats } = around;
    let (size, last) = (depth.size(), own.len() / depth.size() - 1);
    let column = |x: usize| {
        let start = size * if repeats { x.min(last) } else { x };
        let at = |row: &[u8]| row.get(start..start + size).map_or(0, |sample| input(depth, sample));
        mean(at(own), mean(at(above), at(below)))
    };
    for (x, share) in (2 * first..).step_by(2).zip(shares) {
        let other = if sits_left { x.saturating_sub(1) } else { x + 1 };
        *share = high(mean(column(x), mean(column(x + 1), column(other))), strength);
    }
}

pub(crate) fn dissolve(depth: Depth, shares: FrameAlpha<'_>, top: &[u8], plane: &mut [u8]) {
    let size = depth.size();
    for (x, (sample, top)) in zip(plane.chunks_exact_mut(size), top.chunks_exact(size)).enumerate()
    {
        let share = match shares {
            FrameAlpha::Even(share) => share,
            FrameAlpha::Stored(alphas, strength) => {
                high(input(depth, &alphas[x * size..][..size]), strength)
            }
            FrameAlpha::Each(shares) => shares[x],
            FrameAlpha::Pairs(shares) => shares[x / 2],
        };
        update(depth, sample, share, |d| rounded(code(depth, stored(top)).wrapping_sub(d), share));
    }
}

pub(crate) fn is_clear(bits: [u8; 16], bytes: &[u8]) -> bool {
    zip(bytes, bits.iter().cycle()).all(|(byte, bits)| byte & bits == 0)
}
