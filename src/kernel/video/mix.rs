//! From weighed rows to the samples of a plane.

use super::{both, set_vector, vector};
use crate::{
    error::broken,
    job::video::{Depth, Ink, Order, Row, TILE, Taps, Values},
    kernel::walk::wide,
    scalar::video as reference,
    simd::{Simd, Words},
};

stage!(
    /// Finds `len` samples of alpha, and of as many kinds of chroma as there are more `results`.
    #[reach(General, reference::filter)]
    fn filter(taps: &Taps<'_>, len: usize, results: &mut [Values]) {
        let Taps { rows: [own, next], above, sits_left } = *taps;
        let mut each = inline_fn!(|above: Option<&Row>| {
            for (channel, result) in (0..3).zip(&mut *results) {
                let column = inline_fn!(|parity: usize, index: usize| {
                    let at = inline_fn!(|row: &Row| vector::<S>(bytemuck::cast_slice(
                        &row[channel][parity].0[index..]
                    )));
                    at(own).halves_mean(if let Some(above) = above {
                        at(above).halves_mean(at(next))
                    } else {
                        at(next)
                    })
                });
                for i in (0..len.min(TILE / 2) / (2 * S::LANES)).map(|n| n * 2 * S::LANES) {
                    let index = Values::FIRST + i;
                    let beside =
                        column(1, index).halves_mean(column(1, index - usize::from(sits_left)));
                    set_vector(result.bytes_mut(i), column(0, index).halves_mean(beside));
                }
            }
        });
        if above.is_some() { each(above) } else { each(None) }
    }
);

stage!(
    /// A sample with no alpha keeps its bits.
    #[reach(General, reference::mix)]
    fn mix(depth: Depth, alphas: Order<'_>, ink: Ink<'_>, plane: &mut [u8]) {
        use Order::{InTurn, Paired};
        // Spelled out, each case is a loop with no branches.
        let mut by_depth = inline_fn!(|alphas, ink| match depth {
            Depth::Eight => each_vector::<S>(Depth::Eight, alphas, ink, plane),
            Depth::Ten { padding } => each_vector::<S>(Depth::Ten { padding }, alphas, ink, plane),
        });
        match (alphas, ink) {
            (InTurn(a), Ink::Stored(s)) => by_depth(InTurn(a), Ink::Stored(s)),
            (Paired(a, b), Ink::Stored(s)) => by_depth(Paired(a, b), Ink::Stored(s)),
            (InTurn(a), Ink::Premultiplied(InTurn(p))) => {
                by_depth(InTurn(a), Ink::Premultiplied(InTurn(p)))
            }
            (Paired(a, b), Ink::Premultiplied(Paired(p, q))) => {
                by_depth(Paired(a, b), Ink::Premultiplied(Paired(p, q)))
            }
            _ => broken(),
        }
    }
);

/// The one formula. The `source` is premultiplied, or else is codes like `d`.
#[cfg_attr(inlines, inline(always))]
fn mixed<S: Simd>(
    depth: Depth,
    ink: Ink<'_>,
    source: Words<S>,
    alpha: Words<S>,
    d: Words<S>,
) -> Words<S> {
    if let Ink::Stored(_) = ink {
        return d.halves_plus(source.halves_minus(d).halves_weighed(alpha));
    }
    let hidden = d.halves_up(depth.fraction()).halves_weighed(alpha);
    let change = source.halves_minus(hidden).halves_weighed(both(1 << (15 - depth.fraction())));
    d.halves_plus(change).halves_at_most(u32::from(depth.max()) * 0x1_0001)
}

#[cfg_attr(inlines, inline(always))]
fn each_vector<S: Simd>(depth: Depth, alphas: Order<'_>, ink: Ink<'_>, plane: &mut [u8]) {
    if let (Depth::Eight, Order::Paired(..)) = (depth, alphas) {
        return each_of_pairs::<S>(alphas, ink, plane);
    }
    let (count, size) = (2 * S::LANES, 2 * S::LANES * depth.size());
    let codes = inline_fn!(|bytes: &[u8]| match depth {
        Depth::Eight => wide::read::<S, 2>(S::TOKEN, bytes)[0].reorder([0, 2, 1, 2]),
        Depth::Ten { padding } =>
            vector(bytes).halves_down(padding).halves_at_most(1023 * 0x1_0001),
    });
    let most = if let Order::Paired(..) = alphas { TILE } else { TILE / 2 };
    for (i, samples) in (0..most / count).zip(plane.chunks_exact_mut(size)) {
        let values = inline_fn!(|order| match order {
            Order::InTurn(values) => vector::<S>(values.bytes(i * count)),
            Order::Paired(even, odd) => {
                let half = inline_fn!(|values: &Values| wide::read::<S, 2>(
                    S::TOKEN,
                    values.bytes(i * S::LANES)
                )[0]);
                half(even) | half(odd) << 16
            }
        });
        let source = match ink {
            Ink::Premultiplied(order) => values(order),
            Ink::Stored(bytes) => codes(&bytes[i * size..]),
        };
        let alpha = values(alphas);
        let result = mixed(depth, ink, source, alpha, codes(samples));
        match depth {
            Depth::Eight => wide::write::<S, 2>([result.reorder([0, 2, 0, 2]); 4], samples),
            Depth::Ten { padding } => {
                let is_kept = alpha.halves_at_most(0x1_0001).halves_minus(both(1));
                let result = result.halves_up(padding);
                set_vector(samples, result ^ (result ^ vector(samples)) & is_kept);
            }
        }
    }
}

/// For bytes, whose even and odd ones fill a vector each.
#[cfg_attr(inlines, inline(always))]
fn each_of_pairs<S: Simd>(alphas: Order<'_>, ink: Ink<'_>, plane: &mut [u8]) {
    for (i, samples) in (0..TILE / S::BYTES).zip(plane.chunks_exact_mut(S::BYTES)) {
        let half = inline_fn!(|is_odd: bool| {
            let codes = inline_fn!(|bytes| if is_odd {
                vector(bytes).halves_down(8)
            } else {
                vector(bytes) & both(0xff)
            });
            let values = inline_fn!(|order| match order {
                Order::Paired(even, odd) =>
                    vector::<S>(if is_odd { odd } else { even }.bytes(i * S::BYTES / 2)),
                Order::InTurn(_) => broken(),
            });
            let source = match ink {
                Ink::Premultiplied(order) => values(order),
                Ink::Stored(bytes) => codes(&bytes[i * S::BYTES..]),
            };
            mixed(Depth::Eight, ink, source, values(alphas), codes(samples))
        });
        let result = half(false) | half(true).halves_up(8);
        set_vector(samples, result);
    }
}
