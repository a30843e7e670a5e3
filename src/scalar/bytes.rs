//! The two steps that are defined on 8-bit codes instead of floats.

use super::float::{min, round};
use crate::{
    Alpha,
    engine::{Codec, Params},
};
use core::iter::zip;

fn to_rgba(codec: &Codec, stored: &[u8]) -> [u32; 4] {
    let [r, g, b, a] = codec.to_rgba.map(|byte| stored[usize::from(byte)].into());
    [r, g, b, if codec.alpha == Alpha::Opaque { 255 } else { a }]
}

/// See [`Engine::weigh_bytes`](crate::engine::Engine::weigh_bytes).
pub(super) fn weigh(out: &mut [u8], src: &[u8], mask: &[u8], params: &Params) {
    for (i, (out, stored)) in zip(out.as_chunks_mut().0, src.chunks_exact(4)).enumerate() {
        let mask = if params.weight.has_mask() { mask[i] } else { 255 };
        let fraction = round(min(f32::from(mask) * params.fraction_per_code(), 65535.0));
        let scale = |code: u32| (code * fraction.cast_unsigned() + 32768) >> 16;

        let [r, g, b, a] = to_rgba(&params.src, stored);
        let scaled = if params.src.alpha == Alpha::Straight {
            [r, g, b, scale(a)]
        } else {
            [r, g, b, a].map(scale)
        };
        *out = scaled.map(|code| code as u8);
    }
}

/// Premultiplied to straight, with halves rounded up.
pub(super) fn unpremultiply(dst: &mut [u8], src: &[u8], _: &[u8], params: &Params) {
    for (out, stored) in zip(dst.as_chunks_mut().0, src.chunks_exact(4)) {
        let [r, g, b, a] = to_rgba(&params.src, stored);
        let divide = |code: u32| (code * 255 + a / 2).checked_div(a).unwrap_or(0).min(255);
        let straight = [divide(r), divide(g), divide(b), a];
        *out = params.dst.from_rgba.map(|channel| straight[usize::from(channel)] as u8);
    }
}
