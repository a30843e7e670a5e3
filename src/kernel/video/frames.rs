//! A frame over a frame, a whole row at a time.

use super::{both, samples::*, set_vector, vector};
use crate::{
    job::video::{Depth, FrameAlpha, Surround},
    kernel::walk::wide,
    scalar::video as reference,
    simd::{Simd, Words},
};
use core::iter::zip;

/// How far ahead memory is asked for, in bytes. The planes take turns, which the CPU does not
/// foresee.
const LOOKAHEAD: usize = 2048;

stage!(
    /// Finds the shares of the chroma samples from the `first` on.
    #[reach(Sse41Up, reference::halve)]
    fn halve(around: &Surround<'_>, first: usize, shares: &mut [u16]) {
        // The samples that have all their pixels.
        let start = first.max(around.sits_left.into());
        let end = (first + shares.len()).min(around.below.len() / (2 * around.depth.size()));
        if end < start + 2 * S::LANES {
            return reference::halve(around, first, shares);
        }
        let (before, rest) = shares.split_at_mut(start - first);
        let (inner, after) = rest.split_at_mut(end - start);
        for (first, edge) in [(first, before), (end, after)] {
            if !edge.is_empty() {
                reference::halve(around, first, edge);
            }
        }
        let mut by_depth = inline_fn!(|has_above| match around.depth {
            Depth::Eight => halve_inner::<S>(Depth::Eight, has_above, around, start, inner),
            Depth::Ten { padding } =>
                halve_inner::<S>(Depth::Ten { padding }, has_above, around, start, inner),
        });
        if core::ptr::eq(around.above, around.below) { by_depth(false) } else { by_depth(true) }
    }
);

/// The reference's means never round, so sums of codes give the same.
#[cfg_attr(inlines, inline(always))]
fn halve_inner<S: Simd>(
    depth: Depth,
    has_above: bool,
    around: &Surround<'_>,
    first: usize,
    shares: &mut [u16],
) {
    let (size, last, strength) =
        (2 * depth.size(), shares.len() - 2 * S::LANES, both(around.strength));
    let from = inline_fn!(|sample: usize| {
        let part = sample * size..(sample + shares.len()) * size;
        [&around.above[part.clone()], &around.own[part.clone()], &around.below[part]]
    });
    let (here, beside) = (from(first), from(first - usize::from(around.sits_left)));
    let step = inline_fn!(|i: usize| {
        let column = inline_fn!(|[above, own, below]: [&[u8]; 3], parity: usize| {
            let at = inline_fn!(|row: &[u8]| match depth {
                Depth::Eight => every_other(vector::<S>(&row[i * size..]), parity),
                Depth::Ten { padding } => {
                    let [a, b, ..] = wide::read::<S, 8>(S::TOKEN, &row[i * size..]);
                    by_parity(tens(a, padding), tens(b, padding))[parity]
                }
            });
            if has_above { at(above) + at(own) + at(own) + at(below) } else { at(own) + at(below) }
        });
        let sum = column(here, 0) + column(here, 0) + column(here, 1) + column(beside, 1);
        sum.shl_u16(depth.fraction() - 2 - u32::from(has_above)).scale_u16(strength)
    });
    // The last vector may overlap the one before.
    set_vector(bytemuck::cast_slice_mut(&mut shares[last..]), step(last));
    for (n, shares) in shares.chunks_exact_mut(2 * S::LANES).enumerate() {
        set_vector(bytemuck::cast_slice_mut(shares), step(n * 2 * S::LANES));
    }
}

stage!(
    /// Mixes the samples of `top` into as many of a `plane`.
    #[reach(Sse41Up, reference::dissolve)]
    fn dissolve(depth: Depth, shares: FrameAlpha<'_>, top: &[u8], plane: &mut [u8]) {
        use FrameAlpha::*;
        // Spelled out, each case is a loop with no branches.
        let mut by_depth = inline_fn!(|shares| match depth {
            Depth::Eight => each_vector::<S>(Depth::Eight, shares, top, plane),
            Depth::Ten { padding } => each_vector::<S>(Depth::Ten { padding }, shares, top, plane),
        });
        match shares {
            Even(share) => by_depth(Even(share)),
            Stored(alphas, strength) => by_depth(Stored(alphas, strength)),
            Each(shares) => by_depth(Each(shares)),
            Pairs(shares) => by_depth(Pairs(shares)),
        }
    }
);

#[cfg_attr(inlines, inline(always))]
fn each_vector<S: Simd>(depth: Depth, shares: FrameAlpha<'_>, top: &[u8], plane: &mut [u8]) {
    // The bytes of a step's samples, and of their weights.
    let (step, weights, weights_step): (_, &[u8], _) = match (shares, depth) {
        (FrameAlpha::Each(shares), Depth::Eight) => {
            (S::BYTES / 2, bytemuck::cast_slice(shares), S::BYTES)
        }
        (FrameAlpha::Each(shares), _) => (S::BYTES, bytemuck::cast_slice(shares), S::BYTES),
        (FrameAlpha::Pairs(shares), _) => {
            (S::BYTES, bytemuck::cast_slice(shares), S::BYTES / depth.size())
        }
        (FrameAlpha::Stored(alphas, _), _) => (S::BYTES, alphas, S::BYTES),
        (FrameAlpha::Even(_), _) => (S::BYTES, top, S::BYTES),
    };
    let Some(last) = plane.len().checked_sub(step) else {
        return reference::dissolve(depth, shares, top, plane);
    };
    let draw = inline_fn!(|weights: &[u8], top: &[u8], samples: &mut [u8]| {
        let share = inline_fn!(|parity: usize| match (shares, depth) {
            (FrameAlpha::Even(share), _) => both::<S>(share),
            (FrameAlpha::Stored(_, strength), Depth::Eight) =>
                inputs(vector(weights), parity).scale_u16(both(strength)),
            (FrameAlpha::Stored(_, strength), _) =>
                codes(depth, weights).shl_u16(6).scale_u16(both(strength)),
            (FrameAlpha::Pairs(_), Depth::Ten { .. }) => interleaved(weights, weights),
            _ => vector(weights),
        });
        if let (Depth::Ten { .. }, _) | (_, FrameAlpha::Each(_)) = (depth, shares) {
            let result = mixed(codes(depth, top), share(0), codes(depth, samples));
            return set_codes(depth, samples, result, share(0));
        }
        let (s, d) = (vector::<S>(top), vector::<S>(samples));
        let half = inline_fn!(|i| mixed(every_other(s, i), share(i), every_other(d, i)));
        set_vector(samples, half(0) | half(1).shl_u16(8));
    });
    // The last step may overlap the one before, so it is drawn first, on a copy.
    let mut end = [0; 4 * crate::simd::MAX_LANES];
    end[..step].copy_from_slice(&plane[last..]);
    draw(&weights[last * weights_step / step..], &top[last..], &mut end);
    let steps = zip(weights.chunks_exact(weights_step), top.chunks_exact(step));
    for ((weights, top), samples) in steps.zip(plane.chunks_exact_mut(step)) {
        for ahead in [weights, top, samples] {
            S::TOKEN.prefetch(ahead.as_ptr().wrapping_add(LOOKAHEAD));
        }
        draw(weights, top, samples);
    }
    plane[last..].copy_from_slice(&end[..step]);
}

#[cfg_attr(inlines, inline(always))]
fn mixed<S: Simd>(s: Words<S>, share: Words<S>, d: Words<S>) -> Words<S> {
    d.add_u16(s.sub_u16(d).mul_rounded_i16(share))
}
