//! Over on bytes with alpha last, onto a destination that is premultiplied or opaque.

use super::{
    bytes::over,
    rows::{Rows, Sizes, first_word},
    shortcut::Shortcut,
    weigh::weigh,
};
use crate::{
    engine::{Kernel, OverSource, Params, Weight},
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
        let weight = Weight::new(OPACITY, MASK);
        let solid = SOLID.then(|| first_word(src));
        let is_opaque_solid = SOLID && first_word(src) >= ALPHA;
        let adapts = params.src.layout != params.dst.layout || params.src.fill != 0;
        let shortcut = Shortcut { params, solid, has_mask: MASK, has_opacity: OPACITY };

        Rows::new(dst, src, mask, Sizes::quads(SOLID, MASK)).each_unless::<S>(
            inline!(|group| shortcut.try_group(simd, group)),
            inline!(|vector| {
                let mut s = match solid {
                    Some(pixel) => Words::splat(simd, pixel),
                    None => Words::load(simd, vector.src),
                };
                if SOLID || adapts {
                    s = (s | params.src.fill).reorder(params.src_to_dst());
                }
                let (s, d) = (s.bytes(), Words::load(simd, vector.dst).bytes());
                let result = if STRAIGHT {
                    let alpha = if is_opaque_solid && weight == Weight::Mask {
                        Words::load_u8s(simd, vector.mask).reorder([0; 4]).bytes()
                    } else {
                        weigh(s.alpha(), weight, vector.mask, params)
                    };
                    ((s | ALPHA) * alpha + d * !alpha).round()
                } else {
                    over(weigh(s, weight, vector.mask, params), d)
                };
                (result.words() | params.dst.fill).store(vector.dst);
            }),
        );
    }
}
