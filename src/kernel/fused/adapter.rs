//! The operators of [`super::bytes`] for any channel order, opaque formats, solid sources, weights
//! and coverage.
//!
//! Compiling all that into each operator would triple their code. Instead a chunk is brought
//! into the plain form on the stack, and the operator's one kernel runs on that.

use super::{
    bytes,
    rows::{Rows, Sizes, first_word},
    weigh::{keep_uncovered, spread, weigh},
};
use crate::{
    engine::{Params, Weight},
    kernel::byte_codec::{from_rgba, to_rgba},
    simd::{Routine, Simd, Words},
};

/// Pixels at a time.
const CHUNK: usize = 128;

pub(super) struct Adapted;

impl Routine for Adapted {
    type Params = Params;

    #[cfg_attr(optimized, inline(always))]
    fn run<S: Simd>(simd: S, dst: &mut [u8], src: &[u8], mask: &[u8], params: &Params) {
        let Some(operator) = bytes::kernel(simd, params.op) else { return };
        let Params { is_solid, mask_is_coverage, .. } = *params;
        let weight = if mask_is_coverage { Weight::None } else { params.weight };
        let works_in_place =
            !mask_is_coverage && params.dst.fill == 0 && params.dst.has_alpha_last();
        // The kernels take either order of the colours, as long as alpha is last.
        let rotates = !params.dst.has_alpha_last();
        let order = if rotates { params.src.to_rgba } else { params.src_to_dst };
        let solid = Words::splat(simd, first_word(src));
        let [sources, results] = &mut [[0; 4 * CHUNK]; 2];

        let mut rows = Rows::new(dst, src, mask, Sizes::quads(is_solid, params.weight.has_mask()));
        while let Some(chunk) = rows.take_up_to(CHUNK) {
            let (sources, results) =
                (&mut sources[..chunk.dst.len()], &mut results[..chunk.dst.len()]);
            Rows::new(sources, chunk.src, chunk.mask, Sizes::quads(is_solid, weight.has_mask()))
                .each::<S>(inline!(|vector| {
                    let s = if is_solid { solid } else { Words::load(simd, vector.src) };
                    weigh(
                        (s | params.src.fill).reorder(order).bytes(),
                        weight,
                        vector.mask,
                        params,
                    )
                    .words()
                    .store(vector.dst);
                }));
            if works_in_place {
                operator(chunk.dst, sources, &[], params);
                continue;
            }

            Rows::new(results, chunk.dst, &[], Sizes::quads(false, false)).each::<S>(inline!(
                |vector| {
                    let stored = Words::load(simd, vector.src);
                    if rotates { to_rgba(&params.dst, stored) } else { stored | params.dst.fill }
                        .store(vector.dst);
                }
            ));
            operator(results, sources, &[], params);
            Rows::new(chunk.dst, results, chunk.mask, Sizes::quads(false, mask_is_coverage))
                .each::<S>(inline!(|vector| {
                    let result = Words::load(simd, vector.src);
                    let mut result = if rotates {
                        from_rgba(&params.dst, result)
                    } else {
                        result | params.dst.fill
                    };
                    if mask_is_coverage {
                        let stored = Words::load(simd, vector.dst);
                        let mixed = stored.bytes().mix(result.bytes(), spread(simd, vector.mask));
                        result =
                            keep_uncovered(mixed.words() | params.dst.fill, stored, vector.mask);
                    }
                    result.store(vector.dst);
                }));
        }
    }
}
