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
    simd::{Floats, Simd},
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
        let scales = Storage::<S, LIKE, SIZE>::scales(&codec);
        let storage = Storage::<S, LIKE, SIZE>::new(&scales);
        let multiplies = Storage::<S, LIKE, SIZE>::HAS_ALPHA
            && codec.needs_premultiply
            && !codec.has_curve_stage();
        let all = zip(bytes.chunks_exact(S::LANES * SIZE), vectors_mut::<S>(block));
        for (stored, planes) in all {
            let pixels = storage.load_light(&codec, wide::read::<S, SIZE>(S::TOKEN, stored));
            *planes = if multiplies { pixels.premultiply() } else { pixels }.planes();
        }
    }
    let found = with_storage!(
        layout,
        compile!(backend, Sse41UpLarge, fn(codec: &Codec, bytes: &[u8], block: &mut Block) -> () {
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
        let scales = Storage::<S, LIKE, SIZE>::scales(&codec);
        let storage = Storage::<S, LIKE, SIZE>::new(&scales);
        for (stored, planes) in zip(bytes.chunks_exact_mut(S::LANES * SIZE), vectors::<S>(block)) {
            wide::write::<S, SIZE>(
                storage.store_light(&codec, Pixels::read(S::TOKEN, planes)),
                stored,
            );
        }
    }
    let found = with_storage!(
        layout,
        compile!(backend, Sse41UpLarge, fn(codec: &Codec, block: &Block, bytes: &mut [u8]) -> () {
            each::<S, LIKE, SIZE>(codec, block, bytes)
        })
    );
    or_reference!(found, reference::store)
}

/// A stage that applies `$curve`.
macro_rules! transform {
    ($backend:expr, $direction:ident, |$codec:ident, $rgb:ident| $curve:expr) => {
        compile!($backend, Sse41UpLarge, fn(codec: &Codec, block: &mut Block) -> () {
            let $codec = &{ *codec };
            map_colors::<S>($codec, block, inline!(|rgb, alpha| {
                stepped($codec, Direction::$direction, rgb, alpha, inline!(|$rgb| $curve))
            }));
        })
    };
}

/// What follows [`load`], if the curve is a stage of its own.
pub(crate) const fn decode(backend: Backend, curve: Curve) -> Transform {
    let found = match curve {
        Curve::Rough => transform!(backend, Decode, |codec, rgb| curve::decode_fitted(
            codec,
            &ROUGH_DECODING,
            rgb
        )),
        Curve::Fine => {
            transform!(backend, Decode, |codec, rgb| curve::decode_fitted(codec, &DECODING, rgb))
        }
        _ => series(backend, Direction::Decode),
    };
    or_reference!(found, reference::decode)
}

/// The reverse of [`decode`]. With no curve it only divides.
pub(crate) const fn encode(backend: Backend, curve: Curve) -> Transform {
    let found = match curve {
        Curve::Rough => transform!(backend, Encode, |codec, rgb| curve::encode_fitted(
            codec,
            &ROUGH_ENCODING,
            rgb
        )),
        Curve::Fine => {
            transform!(backend, Encode, |codec, rgb| curve::encode_fitted(codec, &ENCODING, rgb))
        }
        Curve::Series => series(backend, Direction::Encode),
        _ => transform!(backend, Encode, |codec, rgb| rgb),
    };
    or_reference!(found, reference::encode)
}

/// The series is long, so both directions share one copy of it.
const fn series(backend: Backend, direction: Direction) -> Option<Transform> {
    #[inline]
    fn apply<S: Simd>(codec: &Codec, direction: Direction, block: &mut Block) {
        out_of_line!({
            let codec = &{ *codec };
            map_colors::<S>(
                codec,
                block,
                inline!(|rgb, alpha| {
                    stepped(
                        codec,
                        direction,
                        rgb,
                        alpha,
                        inline!(|rgb| curve::by_series(codec, direction, rgb)),
                    )
                }),
            )
        });
    }
    match direction {
        Direction::Decode => {
            compile!(backend, Sse41UpLarge, fn(codec: &Codec, block: &mut Block) -> () {
                apply::<S>(codec, Direction::Decode, block)
            })
        }
        Direction::Encode => {
            compile!(backend, Sse41UpLarge, fn(codec: &Codec, block: &mut Block) -> () {
                apply::<S>(codec, Direction::Encode, block)
            })
        }
    }
}

/// Replaces three vectors of colour at a time, given their alphas. On grey they are of three
/// vectors of pixels, which leaves a third of the work.
#[cfg_attr(inlines, inline(always))]
fn map_colors<S: Simd>(codec: &Codec, block: &mut Block, f: impl Fn(Rgb<S>, Rgb<S>) -> Rgb<S>) {
    let (is_gray, vectors) = (codec.layout().is_gray(), vectors_mut::<S>(block));
    let (apart, planes) = if is_gray { (1, [0, 0, 0]) } else { (0, [0, 1, 2]) };
    for some in vectors.chunks_mut(1 + 2 * apart) {
        let places = [0, apart.min(some.len() - 1), some.len() - 1];
        let read = inline_fn!(|planes: [usize; 3]| {
            let each =
                inline_fn!(|i: usize| Floats::from_raw(S::TOKEN, some[places[i]][planes[i]]));
            Rgb { r: each(0), g: each(1), b: each(2) }
        });
        let Rgb { r, g, b } = f(read(planes), read([3; 3]));
        let [r, g, b] = [r.bits().raw(), g.bits().raw(), b.bits().raw()];
        if is_gray {
            for (place, gray) in zip(places, [r, g, b]) {
                some[place][..3].copy_from_slice(&[gray; 3]);
            }
        } else {
            some[0][..3].copy_from_slice(&[r, g, b]);
        }
    }
}

/// `curve`, with the steps by alpha that come before and after it.
#[cfg_attr(inlines, inline(always))]
fn stepped<S: Simd>(
    codec: &Codec,
    direction: Direction,
    mut rgb: Rgb<S>,
    alpha: Rgb<S>,
    curve: impl Fn(Rgb<S>) -> Rgb<S>,
) -> Rgb<S> {
    let is_encoded = codec.format.has(Alpha::PremultipliedEncoded);
    let (divides, multiplies) = match direction {
        Direction::Decode => (is_encoded, codec.needs_premultiply),
        Direction::Encode => (codec.needs_premultiply, is_encoded),
    };
    if divides {
        rgb = rgb.zip(alpha, inline!(|c, a| c.ratio(a)));
    }
    rgb = curve(if is_encoded { rgb.map(inline!(|c| c.constant(1.0).min(c))) } else { rgb });
    if multiplies { rgb.zip(alpha, inline!(|c, a| c.weigh(a))) } else { rgb }
}

stage!(
    /// Replaces colour by its luminance.
    #[reach(Sse41UpLarge, reference::to_gray)]
    fn to_gray(block: &mut Block) {
        map_block(S::TOKEN, block, inline!(|pixels| pixels.gray()));
    }
);
