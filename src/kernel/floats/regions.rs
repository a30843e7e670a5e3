//! The general operator. See [`crate::scalar`] for the same on one pixel.

use super::pixels::{Pixels, vectors, vectors_mut};
use crate::{
    Overlap,
    plan::{Block, Regions},
    simd::{Floats, Simd},
};

pub(super) fn regions<S: Simd>(
    simd: S,
    &regions: &Regions,
    src: &Block,
    blended: &Block,
    weights: Option<&Block>,
    dst: &mut Block,
) {
    vectorize!(simd, {
        let src = vectors::<S>(src);
        let blended = vectors::<S>(blended);
        let weights = weights.map(vectors::<S>);
        for (i, planes) in vectors_mut::<S>(dst).iter_mut().enumerate() {
            let (mut s, d) = (Pixels::read(simd, &src[i]), Pixels::read(simd, planes));
            let mut blended = Pixels { a: s.a * d.a, ..Pixels::read(simd, &blended[i]) };
            let [r, g, b, a] = match weights {
                None => [Factors::new(&regions, s.a, d.a); 4],
                Some(weights) => {
                    let (w, sa) = (Pixels::read(simd, &weights[i]), s.a);
                    (s, blended) = (
                        s.zip(w, inline!(|c, w| c.weigh(w))),
                        blended.zip(w, inline!(|c, w| c.weigh(w))),
                    );
                    [
                        Factors::new(&regions, sa * w.rgb.r, d.a),
                        Factors::new(&regions, sa * w.rgb.g, d.a),
                        Factors::new(&regions, sa * w.rgb.b, d.a),
                        Factors::new(&regions, sa * w.a, d.a),
                    ]
                }
            };
            if regions.tints {
                s.rgb = s.weigh(1.0 - d.a).rgb + blended.rgb;
            }
            *planes = Pixels::new([
                r.apply(&regions, s.rgb.r, d.rgb.r, blended.rgb.r),
                g.apply(&regions, s.rgb.g, d.rgb.g, blended.rgb.g),
                b.apply(&regions, s.rgb.b, d.rgb.b, blended.rgb.b),
                a.apply(&regions, s.a, d.a, blended.a).saturate(),
            ])
            .planes();
        }
    });
}

/// What two alphas make of one channel.
#[derive(Clone, Copy)]
struct Factors<S: Simd> {
    source: Floats<S>,
    backdrop: Floats<S>,
    /// The area that both cover, or the factor of a mode's colour that fills it.
    both: Floats<S>,
}

impl<S: Simd> Factors<S> {
    #[cfg_attr(optimized, inline(always))]
    fn new(regions: &Regions, sa: Floats<S>, da: Floats<S>) -> Self {
        let ([a, b, c, e], one) = (regions.terms, sa.constant(1.0));
        let both = match regions.overlap {
            Overlap::Uncorrelated => sa * da,
            Overlap::Disjoint => (sa.min(da) - (1.0 - sa.max(da))).max(sa.constant(0.0)),
            Overlap::Conjoint => sa.min(da),
        };
        let (of_source, of_backdrop) = match regions.overlap {
            Overlap::Uncorrelated => (da, sa),
            _ => (
                da.equals(one).select(da, both.ratio(sa)),
                sa.equals(one).select(sa, both.ratio(da)),
            ),
        };
        let both =
            if regions.fills { both / (sa * da).max(sa.constant(f32::MIN_POSITIVE)) } else { both };
        Self { source: of_source * b + a, backdrop: of_backdrop * e + c, both }
    }

    #[cfg_attr(optimized, inline(always))]
    fn apply(self, regions: &Regions, s: Floats<S>, d: Floats<S>, blended: Floats<S>) -> Floats<S> {
        let sum = s.weigh(self.source) + d.weigh(self.backdrop);
        if regions.fills {
            sum + blended.weigh(self.both)
        } else if regions.darkens {
            (sum - self.both).max(sum.constant(0.0).min(sum))
        } else {
            sum
        }
    }
}
