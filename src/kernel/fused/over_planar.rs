//! Over on four-byte pixels in floats: the pipeline's stages, without its blocks.
//!
//! This serves sRGB, straight destinations and coverage.

use super::{
    rows::{Rows, Sizes, first_word},
    shortcut::Shortcut,
};
use crate::{
    engine::{Kernel, Params},
    kernel::byte_codec::{Steps, decode, encode},
    simd::{Routine, Simd, Words},
};

pub(super) fn kernel<S: Simd>(simd: S, is_srgb: bool, is_solid: bool) -> Kernel {
    match (is_srgb, is_solid) {
        (false, false) => simd.entry::<Over<false, false>>(),
        (false, true) => simd.entry::<Over<false, true>>(),
        (true, false) => simd.entry::<Over<true, false>>(),
        (true, true) => simd.entry::<Over<true, true>>(),
    }
}

struct Over<const SRGB: bool, const SOLID: bool>;

impl<const SRGB: bool, const SOLID: bool> Routine for Over<SRGB, SOLID> {
    type Params = Params;

    #[inline(always)]
    fn run<S: Simd>(simd: S, dst: &mut [u8], src: &[u8], mask: &[u8], params: &Params) {
        let steps = |multiplies| Steps { uses_tables: SRGB, multiplies, is_precise: false };
        let (src_steps, dst_steps) = (steps(params.src.multiplies), steps(params.dst.multiplies));
        let is_coverage = params.mask_is_coverage;
        let has_mask = params.weight.has_mask() || is_coverage;
        let has_opacity = params.weight.has_opacity();
        let solid = SOLID.then(|| first_word(src));
        let shortcut = Shortcut { params, solid, has_mask, has_opacity };
        let color = decode(&params.src, src_steps, Words::splat(simd, first_word(src)));

        Rows::new(dst, src, mask, Sizes::quads(SOLID, has_mask)).each_unless::<S>(
            inline!(|group| shortcut.try_group(simd, group)),
            inline!(|vector| {
                let mut s = if SOLID {
                    color
                } else {
                    decode(&params.src, src_steps, Words::load(simd, vector.src))
                };
                let stored = Words::load(simd, vector.dst);
                let d = decode(&params.dst, dst_steps, stored);
                let mask = if has_mask { Words::load_u8s(simd, vector.mask) } else { stored };
                let weight = mask.to_floats() * (1.0 / 255.0);
                if has_opacity {
                    s = s * s.a.constant(params.opacity);
                }
                if has_mask && !is_coverage {
                    s = s * weight;
                }
                let mut result = s + d * (1.0 - s.a);
                if is_coverage {
                    result = d * (1.0 - weight) + result * weight;
                }
                let encoded = encode(&params.dst, dst_steps, result);
                if is_coverage { encoded.unless(mask.equals(0), stored) } else { encoded }
                    .store(vector.dst);
            }),
        );
    }
}
