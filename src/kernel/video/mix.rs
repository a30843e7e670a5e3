//! From weighed rows to the samples of a plane.

use super::{both, samples::*, set_vector, vector};
use crate::{
    error::broken,
    job::video::{Channel, Depth, Order, Row, TILE, Taps, Values},
    scalar::video as reference,
    simd::{Simd, Words},
};

stage!(
    /// Finds `len` samples of alpha and chroma, and puts them in the place of the even pixels.
    #[reach(Sse41Up, reference::filter)]
    fn filter(taps: Taps<'_>, len: usize, own: &mut Row) {
        let mut each = inline_fn!(|above: Option<&Row>, below: Option<&Row>| {
            for (channel, own) in own.iter_mut().enumerate() {
                for i in (0..len.min(TILE / 2) / (2 * S::LANES)).map(|n| n * 2 * S::LANES) {
                    let column = inline_fn!(|parity: usize, back: bool| {
                        let at = inline_fn!(|values: &Channel| {
                            let index = Values::FIRST + i - usize::from(back);
                            vector::<S>(bytemuck::cast_slice(&values[parity].0[index..]))
                        });
                        match (above, below) {
                            (Some(above), Some(below)) => {
                                at(own).mean_u16(at(&above[channel]).mean_u16(at(&below[channel])))
                            }
                            (_, Some(below)) => at(own).mean_u16(at(&below[channel])),
                            _ => at(own),
                        }
                    });
                    let beside = column(1, false).mean_u16(column(1, taps.sits_left));
                    let sample = column(0, false).mean_u16(beside);
                    set_vector(own[0].bytes_mut(i), sample);
                }
            }
        });
        match (taps.above, taps.below) {
            (Some(above), Some(below)) => each(Some(above), Some(below)),
            (_, Some(below)) => each(None, Some(below)),
            _ => each(None, None),
        }
    }
);

stage!(
    /// Takes premultiplied `color`, in the order of the `alphas`. Samples so many bytes `ahead`
    /// will be drawn soon.
    #[reach(Sse41Up, reference::mix)]
    fn mix(depth: Depth, alphas: Order<'_>, color: Order<'_>, ahead: isize, plane: &mut [u8]) {
        use {Depth::*, Order::*};
        // Spelled out, each case is a loop with no branches.
        match (depth, alphas, color) {
            (Eight, Paired(a, b), Paired(p, q)) => by_pairs::<S>([a, b], [p, q], ahead, plane),
            (Eight, InTurn(a), InTurn(p)) => {
                in_turn::<S>(Eight, InTurn(a), InTurn(p), ahead, plane)
            }
            (Ten { padding }, InTurn(a), InTurn(p)) => {
                in_turn::<S>(Ten { padding }, InTurn(a), InTurn(p), ahead, plane)
            }
            (Ten { padding }, Paired(a, b), Paired(p, q)) => {
                in_turn::<S>(Ten { padding }, Paired(a, b), Paired(p, q), ahead, plane)
            }
            _ => broken(),
        }
    }
);

#[cfg_attr(inlines, inline(always))]
fn mixed<S: Simd>(depth: Depth, color: Words<S>, alpha: Words<S>, d: Words<S>) -> Words<S> {
    let hidden = d.shl_u16(depth.fraction()).mul_rounded_i16(alpha);
    let change = color.sub_u16(hidden).mul_rounded_i16(both(1 << (15 - depth.fraction())));
    d.add_u16(change).min_u16(u32::from(depth.max()) * 0x1_0001)
}

#[cfg_attr(inlines, inline(always))]
fn in_turn<S: Simd>(
    depth: Depth,
    alphas: Order<'_>,
    color: Order<'_>,
    ahead: isize,
    plane: &mut [u8],
) {
    let (count, most) =
        (2 * S::LANES, if let Order::Paired(..) = alphas { TILE } else { TILE / 2 });
    for (i, samples) in (0..most / count).zip(plane.chunks_exact_mut(count * depth.size())) {
        S::TOKEN.prefetch(samples.as_ptr().wrapping_offset(ahead));
        let values = inline_fn!(|order| match order {
            Order::InTurn(values) => vector::<S>(values.bytes(i * count)),
            Order::Paired(even, odd) =>
                interleaved(even.bytes(i * S::LANES), odd.bytes(i * S::LANES)),
        });
        let alpha = values(alphas);
        set_codes(depth, samples, mixed(depth, values(color), alpha, codes(depth, samples)), alpha);
    }
}

/// For bytes, whose even and odd ones fill a vector each.
#[cfg_attr(inlines, inline(always))]
fn by_pairs<S: Simd>(alphas: [&Values; 2], color: [&Values; 2], ahead: isize, plane: &mut [u8]) {
    for (i, samples) in (0..TILE / S::BYTES).zip(plane.chunks_exact_mut(S::BYTES)) {
        S::TOKEN.prefetch(samples.as_ptr().wrapping_offset(ahead));
        let half = inline_fn!(|parity: usize| {
            let at = inline_fn!(|values: [&Values; 2]| vector::<S>(
                values[parity].bytes(i * S::BYTES / 2)
            ));
            mixed(Depth::Eight, at(color), at(alphas), every_other(vector(samples), parity))
        });
        let result = half(0) | half(1).shl_u16(8);
        set_vector(samples, result);
    }
}
