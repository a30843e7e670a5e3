//! The stages between stored pixels and blocks.

use super::{
    curve::{self, Direction},
    storage::Storage,
};
use crate::{
    Alpha, Backend, Layout,
    job::{Block, Codec, Curve},
    kernel::{
        pixels::{Pixels, Rgb, map_block, vectors, vectors_mut},
        walk::wide,
    },
    pixel::transfer::srgb::{DECODING, ENCODING, ROUGH_DECODING, ROUGH_ENCODING},
    scalar::floats as reference,
    simd::Simd,
};
use core::iter::zip;

pub(crate) type Load = fn(&Codec, &[u8], &mut Block);
pub(crate) type Store = fn(&Codec, &Block, &mut [u8]);
/// Applies a curve, in one direction.
pub(crate) type Transform = fn(&Codec, &mut Block);

/// Takes all steps to light, but a curve that is a stage of its own, and what follows that.
pub(crate) const fn load(backend: Backend, layout: Layout) -> Load {
    #[cfg_attr(inlines, inline(always))]
    fn each<S: Simd, const LIKE: usize, const SIZE: usize>(
        &codec: &Codec,
        bytes: &[u8],
        block: &mut Block,
    ) {
        let storage = Storage::<LIKE, SIZE>::new(&codec);
        let multiplies =
            Storage::<LIKE, SIZE>::HAS_ALPHA && codec.multiplies && !codec.has_curve_stage();
        for (stored, planes) in zip(bytes.chunks_exact(S::LANES * SIZE), vectors_mut::<S>(block)) {
            let pixels = storage.load_light(&codec, wide::read::<S, SIZE>(S::TOKEN, stored));
            *planes = if multiplies { pixels.premultiply() } else { pixels }.planes();
        }
    }
    let found = with_storage!(
        layout,
        compile!(backend, Large, fn(codec: &Codec, bytes: &[u8], block: &mut Block) -> () {
            each::<S, LIKE, SIZE>(codec, bytes, block)
        })
    );
    or_reference!(found, reference::load)
}

/// The reverse of [`load`], for a colour that is grey if the layout is.
pub(crate) const fn store(backend: Backend, layout: Layout) -> Store {
    #[cfg_attr(inlines, inline(always))]
    fn each<S: Simd, const LIKE: usize, const SIZE: usize>(
        &codec: &Codec,
        block: &Block,
        bytes: &mut [u8],
    ) {
        let storage = Storage::<LIKE, SIZE>::new(&codec);
        for (stored, planes) in zip(bytes.chunks_exact_mut(S::LANES * SIZE), vectors::<S>(block)) {
            wide::write::<S, SIZE>(
                storage.store_light(&codec, Pixels::read(S::TOKEN, planes)),
                stored,
            );
        }
    }
    let found = with_storage!(
        layout,
        compile!(backend, Large, fn(codec: &Codec, block: &Block, bytes: &mut [u8]) -> () {
            each::<S, LIKE, SIZE>(codec, block, bytes)
        })
    );
    or_reference!(found, reference::store)
}

/// A stage that takes each vector through `$steps`, with `$curve` of its colour.
macro_rules! transform {
    ($backend:expr, $steps:ident, |$codec:ident, $rgb:ident| $curve:expr) => {
        compile!($backend, Large, fn(codec: &Codec, block: &mut Block) -> () {
            let $codec = &{ *codec };
            map_block(S::TOKEN, block, inline!(|pixels| $steps($codec, pixels, inline!(|$rgb| $curve))));
        })
    };
}

/// What follows [`load`], if the curve is a stage of its own.
pub(crate) const fn decode(backend: Backend, curve: Curve) -> Transform {
    let found = match curve {
        Curve::Rough => transform!(backend, decoded, |codec, rgb| curve::decode_fitted(
            codec,
            &ROUGH_DECODING,
            rgb
        )),
        Curve::Fine => {
            transform!(backend, decoded, |codec, rgb| curve::decode_fitted(codec, &DECODING, rgb))
        }
        _ => transform!(backend, decoded, |codec, rgb| curve::by_series(
            codec,
            Direction::Decode,
            rgb
        )),
    };
    or_reference!(found, reference::decode)
}

/// The reverse of [`decode`]. With no curve it only divides.
pub(crate) const fn encode(backend: Backend, curve: Curve) -> Transform {
    let found = match curve {
        Curve::Rough => transform!(backend, encoded, |codec, rgb| curve::encode_fitted(
            codec,
            &ROUGH_ENCODING,
            rgb
        )),
        Curve::Fine => {
            transform!(backend, encoded, |codec, rgb| curve::encode_fitted(codec, &ENCODING, rgb))
        }
        Curve::Series => transform!(backend, encoded, |codec, rgb| curve::by_series(
            codec,
            Direction::Encode,
            rgb
        )),
        _ => transform!(backend, encoded, |codec, rgb| rgb),
    };
    or_reference!(found, reference::encode)
}

#[cfg_attr(inlines, inline(always))]
fn decoded<S: Simd>(
    codec: &Codec,
    mut pixels: Pixels<S>,
    curve: impl Fn(Rgb<S>) -> Rgb<S>,
) -> Pixels<S> {
    if codec.format.has(Alpha::PremultipliedEncoded) {
        pixels = pixels.unpremultiply().map_color(inline!(|c| c.saturate()));
    }
    pixels.rgb = curve(pixels.rgb);
    if codec.multiplies { pixels.premultiply() } else { pixels }
}

#[cfg_attr(inlines, inline(always))]
fn encoded<S: Simd>(
    codec: &Codec,
    pixels: Pixels<S>,
    curve: impl Fn(Rgb<S>) -> Rgb<S>,
) -> Pixels<S> {
    let is_encoded = codec.format.has(Alpha::PremultipliedEncoded);
    let mut pixels = if codec.multiplies { pixels.unpremultiply() } else { pixels };
    if is_encoded {
        pixels = pixels.map_color(inline!(|c| c.saturate()));
    }
    pixels.rgb = curve(pixels.rgb);
    if is_encoded { pixels.premultiply() } else { pixels }
}

stage!(
    /// Replaces colour by its luminance.
    #[reach(Large, reference::to_gray)]
    fn to_gray(block: &mut Block) {
        map_block(
            S::TOKEN,
            block,
            inline!(|Pixels { rgb, a }| Pixels { rgb: Rgb::gray(rgb.luminance()), a }),
        );
    }
);
