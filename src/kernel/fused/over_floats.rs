//! Over on premultiplied, linear `f32` pixels, left interleaved as they are stored.

use super::rows::{Rows, Sizes};
use crate::{
    engine::Params,
    simd::{Floats, Routine, Simd, Words},
};

pub(super) struct Over;

impl Routine for Over {
    type Params = Params;

    #[cfg_attr(optimized, inline(always))]
    fn run<S: Simd>(simd: S, dst: &mut [u8], src: &[u8], _: &[u8], params: &Params) {
        if params.opacity == 1.0 {
            each(simd, dst, src, inline!(|s| s));
        } else {
            each(simd, dst, src, inline!(|s| s.weigh(s.constant(params.opacity))));
        }
    }
}

#[cfg_attr(optimized, inline(always))]
fn each<S: Simd>(simd: S, dst: &mut [u8], src: &[u8], fade: impl Fn(Floats<S>) -> Floats<S>) {
    // The rows are walked a float at a time, since a lane holds a channel and not a pixel.
    Rows::new(dst, src, &[], Sizes::quads(false, false)).each::<S>(inline!(|vector| {
        let (s, d) = (fade(load(simd, vector.src)), load(simd, vector.dst));
        (s + d.weigh(1.0 - s.spread_last_lane())).bits().store(vector.dst);
    }));
}

/// Clamps alpha, and leaves colour as it is.
#[cfg_attr(optimized, inline(always))]
fn load<S: Simd>(simd: S, bytes: &[u8]) -> Floats<S> {
    let is_alpha = Words::from_raw(simd, simd.repeat(bytemuck::cast([1u32, 1, 1, 0]))).equals(0);
    let pixels = Words::load(simd, bytes).as_floats();
    is_alpha.select(pixels.saturate(), pixels)
}
