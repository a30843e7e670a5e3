//! Over on premultiplied, linear `f32` pixels, left interleaved as they are stored.

use crate::{
    engine::Params,
    simd::{Floats, Routine, Simd, Words},
};

pub(super) struct Over;

impl Routine for Over {
    type Params = Params;

    #[inline(always)]
    fn run<S: Simd>(simd: S, dst: &mut [u8], src: &[u8], _: &[u8], params: &Params) {
        let (mut dst, mut src) = (dst.chunks_exact_mut(S::BYTES), src.chunks_exact(S::BYTES));
        for (dst, src) in (&mut dst).zip(&mut src) {
            over(simd, dst, src, params.opacity);
        }
        if !src.remainder().is_empty() {
            over(simd, dst.into_remainder(), src.remainder(), params.opacity);
        }
    }
}

#[inline(always)]
fn over<S: Simd>(simd: S, dst: &mut [u8], src: &[u8], opacity: f32) {
    let (mut s, d) = (load(simd, src), load(simd, dst));
    if opacity != 1.0 {
        s = s.weigh(s.constant(opacity));
    }
    (s + d.weigh(1.0 - s.spread_last_lane())).bits().store(dst);
}

/// Clamps alpha, and leaves colour as it is.
#[inline(always)]
fn load<S: Simd>(simd: S, bytes: &[u8]) -> Floats<S> {
    let is_alpha = Words::from_raw(simd, simd.repeat(bytemuck::cast([1u32, 1, 1, 0]))).equals(0);
    let pixels = Words::load(simd, bytes).as_floats();
    is_alpha.select(pixels.saturate(), pixels)
}
