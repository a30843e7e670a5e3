//! The stages of video, a sample at a time. [`crate::kernel::video`] says what each does.

use super::{light::high, unpack};
use crate::{
    Alpha,
    job::video::{ALPHA, Conversion, Depth, Ink, Order, Row, Taps, Values},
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

fn set(row: &mut Row, x: usize, values: impl IntoIterator<Item = u16>) {
    zip(row, values).for_each(|(halves, value)| halves[x % 2].0[Values::FIRST + x / 2] = value);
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

pub(crate) fn weigh_quads(how: &Conversion, pixels: &[u8], mask: Option<&[u8]>, row: &mut Row) {
    for (x, &pixel) in pixels.as_chunks().0.iter().enumerate() {
        let inputs =
            unpack(how.format, u32::from_le_bytes(pixel).into()).map(|code| u16::from(code) << 8);
        set(row, x, convert(how, inputs, 0xff00, mask.map_or(u8::MAX, |mask| mask[x])));
    }
}

pub(crate) fn weigh_shorts(how: &Conversion, pixels: &[u8], row: &mut Row) {
    for (x, pixel) in pixels.chunks_exact(8).enumerate() {
        set(row, x, convert(how, bytemuck::pod_read_unaligned(pixel), u16::MAX, u8::MAX));
    }
}

pub(crate) fn weigh_alphas(
    depth: Depth,
    strength: u16,
    color: Option<[u16; 3]>,
    alphas: &[u8],
    row: &mut Row,
) {
    for (x, sample) in alphas.chunks_exact(depth.size()).enumerate() {
        let alpha = high(code(depth, stored(sample)) << (depth.fraction() + 1), strength);
        let color = color.into_iter().flatten().map(|value| rounded(value, alpha));
        set(row, x, [alpha].into_iter().chain(color));
    }
}

pub(crate) fn filter(taps: &Taps<'_>, len: usize, results: &mut [Values]) {
    for (channel, result) in (ALPHA..).zip(results) {
        let column = |parity: usize, i: usize| {
            let [own, next] = taps.rows.map(|row| row[channel][parity].0[i]);
            mean(own, taps.above.map_or(next, |above| mean(above[channel][parity].0[i], next)))
        };
        for i in Values::FIRST..Values::FIRST + len {
            let beside = mean(column(1, i), column(1, i - usize::from(taps.sits_left)));
            result.0[i] = mean(column(0, i), beside);
        }
    }
}

pub(crate) fn mix(depth: Depth, alphas: Order<'_>, ink: Ink<'_>, plane: &mut [u8]) {
    let (size, fraction) = (depth.size(), depth.fraction());
    for (x, sample) in plane.chunks_exact_mut(size).enumerate() {
        let value = |order| match order {
            Order::InTurn(values) => values.0[Values::FIRST + x],
            Order::Paired(even, odd) => [even, odd][x % 2].0[Values::FIRST + x / 2],
        };
        let (alpha, d) = (value(alphas), code(depth, stored(sample)));
        let change = match ink {
            Ink::Premultiplied(values) => {
                let hidden = rounded(d << fraction, alpha);
                rounded(value(values).wrapping_sub(hidden), 1 << (15 - fraction))
            }
            Ink::Stored(s) => {
                rounded(code(depth, stored(&s[x * size..][..size])).wrapping_sub(d), alpha)
            }
        };
        let result = d.wrapping_add(change).min(depth.max());
        match depth {
            Depth::Eight => sample[0] = result as u8,
            Depth::Ten { .. } if alpha == 0 => {}
            Depth::Ten { padding } => sample.copy_from_slice(&(result << padding).to_le_bytes()),
        }
    }
}

pub(crate) fn is_clear(bits: [u8; 16], bytes: &[u8]) -> bool {
    zip(bytes, bits.iter().cycle()).all(|(byte, bits)| byte & bits == 0)
}
