//! Over on linear bytes, onto a destination that is premultiplied or opaque.

use super::{
    
    rows::{Rows, Sizes, first_word, inlined},
    shortcut::whole_steps,
    weigh::{keep_uncovered, spread, weigh},
};
use crate::{
    engine::{GROUP, Kernel, OverSource, Params, Weight},
    simd::{Routine, Simd, Words},
};

const ALPHA: u32 = 0xff00_0000;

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

    #[inline(always)]
    fn run<S: Simd>(simd: S, dst: &mut [u8], src: &[u8], mask: &[u8], params: &Params) {
        let rows = Rows::new(dst, src, mask, Sizes::quads(SOLID, MASK));
        let solid = SOLID.then(|| first_word(src));
        let is_plain = match solid {
            Some(pixel) => MASK && !OPACITY && pixel >= ALPHA && params.dst.has_alpha_last(),
            None => params.are_alike,
        };
        // A loop of its own for the common case, where `is_plain` is a constant.
        if is_plain && (!params.mask_is_coverage || params.dst.fill == 0) {
            Self::blend(simd, rows, solid, params, true);
        } else {
            Self::blend(simd, rows, solid, params, false);
        }
    }
}

impl<const STRAIGHT: bool, const SOLID: bool, const OPACITY: bool, const MASK: bool>
    Over<STRAIGHT, SOLID, OPACITY, MASK>
{
    /// `is_plain` promises alpha last, and an opaque colour or [`Params::are_alike`].
    #[inline(always)]
    fn blend<S: Simd>(simd: S, mut rows: Rows<'_>, solid: Option<u32>, params: &Params, is_plain: bool) {
        let weight = Weight::new(OPACITY, MASK);
        let (alpha_at, alpha_byte) = if is_plain { (3, ALPHA) } else { (params.dst.to_rgba[3], params.dst.alpha_byte()) };
        let blend = inlined(inline!(|vector| {
            let s = match solid {
                Some(pixel) => Words::splat(simd, pixel).reorder(params.src_to_dst),
                None if is_plain => Words::load(simd, vector.src),
                None => (Words::load(simd, vector.src) | params.src.fill).reorder(params.src_to_dst),
            };
            let (s, d) = (s.bytes(), Words::load(simd, vector.dst).bytes());
            let result = if SOLID && is_plain {
                d.mix(s, spread(simd, vector.mask))
            } else if STRAIGHT {
                d.mix(s | alpha_byte, weigh(s.spread(alpha_at), weight, vector.mask, params))
            } else {
                let s = weigh(s, weight, vector.mask, params);
                s + (d * (!s).spread(alpha_at)).round()
            };
            let result = if is_plain && !SOLID { result } else { result | params.dst.fill }.words();
            if MASK && !is_plain && params.mask_is_coverage { keep_uncovered(result, d.words(), vector.mask) } else { result }.store(vector.dst);
        }));
        whole_steps(simd, GROUP.max(2 * S::LANES), &mut rows, solid, params, blend);
        rows.each_in_one_loop::<S>(blend);
    }
}
