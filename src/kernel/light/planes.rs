//! The general loop in fixed point. It splits four vectors of pixels into a plane for each channel,
//! and takes those through the [`Steps`].

use super::{
    coefficients::Coefficients,
    steps::{IntegerCoefficients, Outcome, Steps},
};
use crate::{
    Op,
    error::rarely,
    kernel::{masks::Mask, planes::Splitter, walk::Four},
    simd::{Amount, Bytes, Fractions, Simd},
};
use core::cell::Cell;

kernel!(
    #[reach(Sse41Up)]
    fn planes(walk: Walk<S>, &job: &Job, operands: &Operands) {
        let steps @ Steps { src, dst, of_src, of_dst, mixing, .. } =
            &Steps::new(walk, job, operands);
        let color = of_src.split([src.color(walk.simd); 4]);
        let (masks, coverage) = (mixing.masks.all(), mixing.masks.coverage());
        let is_masked_over = job.op == Op::SrcOver && job.has_masks() && !mixing.is_per_channel;
        let is_by_mask = steps.integers == IntegerCoefficients::ByMask && is_masked_over;
        let is_rare = mixing.is_per_channel || mixing.needs_ceiling;
        let is_divided = job.dst.needs_premultiply() && job.is_unweighted();
        // A colour is decoded only once. Coefficients for each channel are rare, so they stay in
        // memory.
        let (color_light, channels) = (&Cell::new(None), &Cell::new(None));
        let channels = core::hint::black_box(channels);

        walk.each_four_or_run(inline!(|four| {
            let s = if job.is_solid { color } else { src.load_planes(&four, of_src) };
            if steps.has_shortcuts && (!s[3]).is_zero() {
                dst.store_planes(&four, of_dst, s);
                return;
            }
            // Under over, there is no source where a mask is 0.
            let is_zero = inline_fn!(|mask: &Mask<'_>| match four.as_run() {
                Some(run) => run.bytes(mask.plane).is_zero(),
                None => false,
            });
            if is_masked_over
                && let Some(mask) = coverage.last()
                && is_zero(mask)
            {
                return;
            } else if steps.has_shortcuts && src.is_clear(s) || is_masked_over && is_zero(&masks[0])
            {
                dst.store_covered(&four, coverage, dst.normalize(dst.load_four(&four)));
                return;
            }

            let d = dst.load_planes(&four, of_dst);
            let (mut sa, mut are_integers) =
                (s[3], steps.integers != IntegerCoefficients::No && !steps.divides(d[3]));
            if is_by_mask {
                let load =
                    inline_fn!(|mask: &Mask<'_>| Bytes::of_quarters(four.load::<1>(&mask.plane)));
                sa = load(&masks[0]);
                are_integers &= masks.len() == 1 || (!load(&masks[1])).is_zero();
            }
            let (coefficients, outcome) = match are_integers {
                _ if mixing.is_per_channel => {
                    rarely();
                    let (each, outcome) = per_channel(steps, &four, are_integers, s[3], d[3]);
                    channels.set(Some(each));
                    (each[0], outcome)
                }
                true => steps.integer_coefficients(sa, d[3]),
                false if is_divided => steps.divided_coefficients(s[3], d[3]),
                false => steps.float_coefficients(s[3], d[3], &four),
            };
            let above = match color_light.get() {
                Some(light) => light,
                None => steps.decode(src, s),
            };
            if job.is_solid {
                color_light.set(Some(above));
            }
            let below = steps.stored_light(dst, d);
            let light = if is_rare {
                rarely();
                let [r, g, b] = &channels.get().unwrap_or([coefficients; 3]);
                let mixed = steps.mix(&above, &below, [r, g, b]);
                if mixing.needs_ceiling { steps.saturate(mixed, &below, &four) } else { mixed }
            } else {
                steps.mix(&above, &below, [&coefficients; 3])
            };
            let result = steps.encode(light, &outcome);
            match are_integers && coverage.is_empty() {
                true => dst.store_planes(&four, of_dst, result),
                false => dst.store_covered(&four, coverage, dst.normalize(of_dst.join(result))),
            }
        }));
    }
);

/// The coefficients of red, green and blue, under masks with a weight for each channel.
#[cfg_attr(inlines, inline(always))]
fn per_channel<S: Simd>(
    steps: &Steps<'_, S>,
    four: &Four<S>,
    are_integers: bool,
    sa: Bytes<S>,
    da: Bytes<S>,
) -> ([Coefficients<Fractions<S>>; 3], Outcome<S>) {
    if !are_integers {
        return steps.per_channel_coefficients(sa, da, four);
    }
    let mask = steps.mixing.masks.first();
    let stored = match mask.plane.size() {
        3 => four.load::<3>(&mask.plane),
        _ => four.load::<4>(&mask.plane),
    };
    let [r, g, b, a] = Splitter::new(S::TOKEN, [mask.order; 2], false).split(stored);
    let alpha = if mask.takes_greatest { r.max(g).max(b) } else { a };
    let coefficients = inline_fn!(|weights| steps.integer_coefficients(weights, da));
    ([coefficients(r).0, coefficients(g).0, coefficients(b).0], coefficients(alpha).1)
}
