//! Over on linear bytes, onto a destination that is premultiplied or opaque.

use super::{
    rows::{Rows, Sizes, first_word, inlined},
    shortcut::{group_by_group, whole_steps},
    weigh::{keep_uncovered, spread, weigh},
};
use crate::{
    Alpha,
    engine::{GROUP, Kernel, OverSource, Params, Weight},
    simd::{Routine, Simd, Words},
};

const ALPHA: u32 = 0xff00_0000;

/// Shorter rows go without shortcuts, and so do shorter runs in a mask: the gaps in text come too
/// irregularly for a branch to pay.
const SHORTEST_RUN: usize = 4 * GROUP;

pub(super) fn kernel<S: Simd>(simd: S, source: OverSource, weight: Weight) -> Kernel {
    fn weighted<S: Simd, const STRAIGHT: bool, const SOLID: bool>(
        simd: S,
        weight: Weight,
    ) -> Kernel {
        match weight {
            Weight::None => simd.entry::<Over<STRAIGHT, SOLID, false, false>>(),
            Weight::Opacity => simd.entry::<Over<STRAIGHT, SOLID, true, false>>(),
            Weight::Mask => simd.entry::<Over<STRAIGHT, SOLID, false, true>>(),
            Weight::OpacityAndMask => simd.entry::<Over<STRAIGHT, SOLID, true, true>>(),
        }
    }

    match source {
        OverSource::Premultiplied => weighted::<S, false, false>(simd, weight),
        OverSource::Straight => weighted::<S, true, false>(simd, weight),
        OverSource::Solid => weighted::<S, true, true>(simd, weight),
    }
}

struct Over<const STRAIGHT: bool, const SOLID: bool, const OPACITY: bool, const MASK: bool>;

impl<const STRAIGHT: bool, const SOLID: bool, const OPACITY: bool, const MASK: bool> Routine
    for Over<STRAIGHT, SOLID, OPACITY, MASK>
{
    type Params = Params;

    #[cfg_attr(optimized, inline(always))]
    fn run<S: Simd>(simd: S, dst: &mut [u8], src: &[u8], mask: &[u8], params: &Params) {
        let solid = SOLID.then(|| first_word(src));
        let is_plain = match solid {
            Some(pixel) => {
                pixel >= ALPHA && params.dst.has_alpha_last() && !params.mask_is_coverage
            }
            None => params.are_alike,
        };
        let rows = Rows::new(dst, src, mask, Sizes::quads(SOLID, MASK));
        if const { S::IS_FALLBACK || !Self::IS_COMMON } || !is_plain {
            Self::with_shortcuts::<S, false>(simd, rows, solid, params);
        } else if rows.holds(SHORTEST_RUN) {
            Self::with_shortcuts::<S, true>(simd, rows, solid, params);
        } else {
            let params = &Self::known::<true>(params);
            rows.each::<S>(inline!(|vector| Self::blend::<S, true>(simd, vector, solid, params)));
        }
    }
}

/// `PLAIN` promises alpha last, and an opaque colour through a mask or [`Params::are_alike`].
impl<const STRAIGHT: bool, const SOLID: bool, const OPACITY: bool, const MASK: bool>
    Over<STRAIGHT, SOLID, OPACITY, MASK>
{
    /// Whether a plain form is worth its code: glyphs, sprites, and one weight on a layer.
    const IS_COMMON: bool = match (SOLID, STRAIGHT) {
        (true, _) => MASK && !OPACITY,
        (_, true) => !MASK && !OPACITY,
        _ => !(MASK && OPACITY),
    };

    /// The same parameters, with what is known about them stated as constants to compile in.
    #[cfg_attr(optimized, inline(always))]
    fn known<const PLAIN: bool>(params: &Params) -> Params {
        let mut known = Params { weight: Weight::new(OPACITY, MASK), ..*params };
        known.mask_is_coverage &= MASK && !PLAIN;
        if PLAIN {
            known.dst.to_rgba[3] = 3;
        }
        if PLAIN && !SOLID {
            known = known.alike();
            known.dst.alpha = Alpha::Premultiplied;
        }
        known
    }

    /// A function of its own, so that the short rows of glyphs and spans do not pay for its setup.
    #[cfg_attr(optimized, inline(always))]
    fn with_shortcuts<S: Simd, const PLAIN: bool>(
        simd: S,
        rows: Rows<'_>,
        solid: Option<u32>,
        params: &Params,
    ) {
        let (Rows { dst, src, mask, .. }, pixel) = (rows, solid.unwrap_or(0));
        simd.vectorize(inline!(move || {
            let (solid, known) = (SOLID.then_some(pixel), &Self::known::<PLAIN>(params));
            let mut rows = Rows::new(dst, src, mask, Sizes::quads(SOLID, MASK));
            let blend =
                inlined(inline!(|vector| Self::blend::<S, PLAIN>(simd, vector, solid, known)));
            if SOLID || MASK {
                whole_steps(simd, SHORTEST_RUN, &mut rows, solid, params, blend);
            } else {
                group_by_group(simd, &mut rows, known, blend);
            }
            rows.each_in_one_loop::<S>(blend);
        }));
    }

    #[cfg_attr(optimized, inline(always))]
    fn blend<S: Simd, const PLAIN: bool>(
        simd: S,
        vector: Rows<'_>,
        solid: Option<u32>,
        params: &Params,
    ) {
        let Params { dst, weight, .. } = *params;
        let s = match solid {
            Some(pixel) => Words::splat(simd, pixel),
            None => Words::load(simd, vector.src) | params.src.fill,
        };
        let (s, d) = (s.reorder(params.src_to_dst).bytes(), Words::load(simd, vector.dst).bytes());
        let result = if SOLID && PLAIN {
            d.mix(s, spread(simd, vector.mask))
        } else if STRAIGHT {
            d.mix(
                s | dst.alpha_byte(),
                weigh(s.spread(dst.to_rgba[3]), weight, vector.mask, params),
            )
        } else {
            let s = weigh(s, weight, vector.mask, params);
            s + (d * (!s).spread(dst.to_rgba[3])).round()
        };
        let result = (result | dst.fill).words();
        if params.mask_is_coverage {
            keep_uncovered(result, d.words(), vector.mask)
        } else {
            result
        }
        .store(vector.dst);
    }
}
