//! The general operator on one pixel.

use super::{
    Pixel,
    float::{max, min, ratio, saturate, weigh},
};
use crate::{Overlap, plan::Regions};
use core::array::from_fn;

pub(super) fn apply(
    regions: &Regions,
    s: Pixel,
    blended: Pixel,
    weights: Pixel,
    d: Pixel,
) -> Pixel {
    let ([a, b, c, e], da) = (regions.terms, d[3]);
    let [red, green, blue, alpha] = from_fn(|i| {
        let sa = s[3] * weights[i];
        let blended = weigh(if i < 3 { blended[i] } else { s[3] * da }, weights[i]);
        let s = weigh(s[i], weights[i]);
        let s = if regions.tints && i < 3 { weigh(s, 1.0 - da) + blended } else { s };
        let both = match regions.overlap {
            Overlap::Uncorrelated => sa * da,
            Overlap::Disjoint => max(min(sa, da) - (1.0 - max(sa, da)), 0.0),
            Overlap::Conjoint => min(sa, da),
        };
        let share = |own: f32, other: f32| match regions.overlap {
            Overlap::Uncorrelated => other,
            _ if other == 1.0 => other,
            _ => ratio(both, own),
        };
        let sum = weigh(s, share(sa, da) * b + a) + weigh(d[i], share(da, sa) * e + c);
        if regions.fills {
            sum + weigh(blended, both / max(sa * da, f32::MIN_POSITIVE))
        } else if regions.darkens {
            max(sum - both, min(0.0, sum))
        } else {
            sum
        }
    });
    [red, green, blue, saturate(alpha)]
}
