//! The modes that divide or take a root, on premultiplied bytes with alpha last.
//!
//! This is the pipeline's float arithmetic, less the steps that do nothing for such pixels.

use super::rows::{Rows, Sizes};
use crate::{
    Op,
    engine::{Params, TRANSPARENT},
    kernel::{
        byte_codec::{pack, unpack},
        modes::Mode,
        operators::combine,
        pixels::{Pixels, Rgb, vectors, vectors_mut},
    },
    simd::{Bytes, Simd, Words},
};

const RGBA: [u8; 4] = [0, 1, 2, 3];

#[cfg_attr(optimized, inline(always))]
pub(super) fn each<S: Simd>(
    simd: S,
    dst: &mut [u8],
    src: &[u8],
    params: &Params,
    mode: impl Mode<Rgb<S>, S>,
) {
    // With alpha last, red and blue are in place or swapped, so one order goes both ways.
    let order = if params.dst.has_alpha_last() { params.dst.to_rgba } else { RGBA };
    Rows::new(dst, src, &[], Sizes::quads(false, false)).each_in_one_loop::<S>(inline!(|vector| {
        let (s, d) = (
            Words::load(simd, vector.src).reorder(order),
            Words::load(simd, vector.dst).reorder(order),
        );
        let glows = !(beyond_alpha(s.bytes()) | beyond_alpha(d.bytes())).words().equals(0).all();
        let (s, d) = (decode(s), decode(d));
        let Pixels { rgb, a } = if glows {
            by_the_pipeline(simd, params.op, s, d)
        } else {
            let apart = s.rgb * (1.0 - d.a) + d.rgb * (1.0 - s.a);
            Pixels { rgb: apart + mode(s.rgb, s.a, d.rgb, d.a), a: s.a + d.a * (1.0 - s.a) }
        };
        (pack(rgb.map(inline!(|c| c.saturate() * 255.0))) | (a * 255.0).round() << 24)
            .reorder(order)
            .store(vector.dst);
    }));
}

#[cfg_attr(optimized, inline(always))]
fn beyond_alpha<S: Simd>(pixels: Bytes<S>) -> Bytes<S> {
    pixels - pixels.alpha()
}

#[cfg_attr(optimized, inline(always))]
fn decode<S: Simd>(rgba: Words<S>) -> Pixels<S> {
    let codes = unpack(rgba);
    codes * codes.a.constant(1.0 / 255.0)
}

#[cfg_attr(optimized, inline(always))]
fn by_the_pipeline<S: Simd>(simd: S, op: Op, s: Pixels<S>, d: Pixels<S>) -> Pixels<S> {
    let [src, dst] = &mut [[TRANSPARENT]; 2];
    (vectors_mut::<S>(src)[0], vectors_mut::<S>(dst)[0]) = (s.planes(), d.planes());
    combine(simd, op, src, dst);
    Pixels::read(simd, &vectors::<S>(dst)[0])
}
