//! Premultiplied, linear RGBA of 16 bits, in integers.

use super::for_each_pixel;
use crate::{
    Op,
    job::{Job, Operands, Sum},
    view::Rows,
};
use core::array::from_fn;

fn read(rows: &Rows<'_>, x: usize, y: usize) -> [u16; 4] {
    bytemuck::cast(rows.read(x, y) as u64)
}

fn bits(codes: [u16; 4]) -> Option<u128> {
    Some(bytemuck::cast::<_, u64>(codes).into())
}

pub(crate) fn over(job: &Job, Operands { dst, src, .. }: &Operands<'_>) {
    let (top, bottom) = if job.op == Op::SrcOver { (src, dst) } else { (dst, src) };
    for_each_pixel(dst, &|x, y| {
        let (s, d) = (read(top, x, y), read(bottom, x, y));
        bits(from_fn(|i| {
            s[i].saturating_add(((u32::from(d[i]) * u32::from(!s[3]) + 32_767) / 65_535) as u16)
        }))
    });
}

/// The rounded product with a fraction of 2³². Its last bits are dropped as 16-bit lanes drop them.
fn times(code: u16, fraction: u32) -> u16 {
    let [high, low] = [fraction >> 16, (fraction & 0xffff) >> 2].map(|part| u32::from(code) * part);
    ((high / 4 + (low >> 16) + (1 << 13)) >> 14) as u16
}

pub(crate) fn sum(&Sum { dst, first: (a, f), second, .. }: &Sum<'_>) {
    let factors = Sum::long_fractions(second.map_or(f, |(_, g)| g));
    for_each_pixel(&dst, &|x, y| {
        let (a, b) = (read(&a, x, y), second.map(|(b, _)| read(&b, x, y)));
        bits(from_fn(|i| match b {
            None => times(a[i], factors[i]),
            Some(b) if b[i] < a[i] => a[i] - times(a[i] - b[i], factors[i]),
            Some(b) => a[i] + times(b[i] - a[i], factors[i]),
        }))
    });
}
