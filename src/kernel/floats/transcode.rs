//! Loading blocks from stored pixels, and storing them.

use crate::{
    Alpha, Transfer,
    kernel::floats::{
        byte_codec::{self, Steps},
        curve::Curve,
        memory::{self, with_size},
        pixels::{Pixels, Rgb, map_block, vectors, vectors_mut},
        word_codec::WordCodec,
    },
    pixel::layout::Sample,
    plan::{Block, Codec},
    simd::{Simd, Words},
};
use core::iter::zip;

/// Calls `$bytes::<_, SIZE>` for an 8-bit layout, and `$words::<_, SIZE, SAMPLE>` for others.
macro_rules! with_layout {
    ($codec:expr, $bytes:ident, $words:ident, $args:tt) => {
        match ($codec.layout.sample(), $codec.size()) {
            (Sample::U8, size) => with_size!(size, $bytes $args, 1, 2, 3),
            (Sample::F32, 4) => $words::<_, 4, 4> $args,
            (Sample::F32, 8) => $words::<_, 8, 4> $args,
            (Sample::F32, 12) => $words::<_, 12, 4> $args,
            (Sample::F32, _) => $words::<_, 16, 4> $args,
            (_, 2) => $words::<_, 2, 2> $args,
            (_, 4) => $words::<_, 4, 2> $args,
            (_, 6) => $words::<_, 6, 2> $args,
            _ => $words::<_, 8, 2> $args,
        }
    };
}

/// Evaluates `$stage` with `$steps` a constant for the commonest formats, so that their loops have
/// no branches.
macro_rules! with_steps {
    ($codec:expr, $is_quad:expr, |$steps:ident| $stage:expr) => {
        with_steps!(
            @ $codec, const { $is_quad && S::IS_COMMON }, $steps, $stage, BYTES STRAIGHT SRGB PNG
        )
    };
    (@ $codec:expr, $is_worth_it:expr, $steps:ident, $stage:expr, $($common:ident)*) => {
        match Steps::of($codec) {
            $(Steps::$common if $is_worth_it => {
                let $steps = Steps::$common;
                $stage
            })*
            $steps => $stage,
        }
    };
}

#[cfg(feature = "alloc")]
pub(super) use with_steps;

pub(super) fn load<S: Simd>(simd: S, codec: &Codec, bytes: &[u8], block: &mut Block) {
    if codec.uses_pieces {
        return load_by_pieces(simd, codec, bytes, block);
    }
    with_layout!(codec, load_bytes, load_words, (simd, codec, bytes, block));
    if !codec.computes_curve() {
        return;
    }
    if codec.alpha == Alpha::PremultipliedEncoded {
        unpremultiply(simd, true, block);
    }
    let curve = match codec.transfer {
        Transfer::Gamma(gamma) => Curve::Power(gamma.exponent()),
        _ => Curve::SrgbDecode,
    };
    apply_curve(simd, curve, codec.multiplies, block);
}

pub(super) fn store<S: Simd>(simd: S, codec: &Codec, block: &mut Block, bytes: &mut [u8]) {
    if codec.uses_pieces {
        return store_by_pieces(simd, codec, block, bytes);
    }
    if codec.layout.is_gray() {
        to_gray(simd, block);
    }
    if codec.computes_curve() {
        let multiplies_encoded = codec.alpha == Alpha::PremultipliedEncoded;
        if codec.multiplies {
            unpremultiply(simd, multiplies_encoded, block);
        }
        let curve = match codec.transfer {
            Transfer::Gamma(gamma) => Curve::Power(1.0 / gamma.exponent()),
            _ => Curve::SrgbEncode,
        };
        apply_curve(simd, curve, multiplies_encoded, block);
    }
    with_layout!(codec, store_bytes, store_words, (simd, codec, block, bytes));
}

/// Replaces each vector of `block`, given the matching stored pixels before it.
#[cfg_attr(optimized, inline(always))]
pub(super) fn load_each<S: Simd, const SIZE: usize>(
    simd: S,
    bytes: &[u8],
    block: &mut Block,
    decode: impl Fn([Words<S>; 4], Pixels<S>) -> Pixels<S>,
) {
    for (stored, planes) in zip(bytes.chunks_exact(S::LANES * SIZE), vectors_mut::<S>(block)) {
        *planes =
            decode(memory::read::<S, SIZE>(simd, stored), Pixels::read(simd, planes)).planes();
    }
}

#[cfg_attr(optimized, inline(always))]
fn store_each<S: Simd, const SIZE: usize>(
    simd: S,
    block: &Block,
    bytes: &mut [u8],
    encode: impl Fn(Pixels<S>) -> [Words<S>; 4],
) {
    for (stored, planes) in zip(bytes.chunks_exact_mut(S::LANES * SIZE), vectors::<S>(block)) {
        memory::write::<S, SIZE>(encode(Pixels::read(simd, planes)), stored);
    }
}

// Each of these copies its codec, which then stays in registers. The original would be read again
// after every store.

fn load_bytes<S: Simd, const SIZE: usize>(simd: S, codec: &Codec, bytes: &[u8], block: &mut Block) {
    vectorize!(simd, {
        let codec = &{ *codec };
        with_steps!(codec, SIZE == 4, |steps| {
            load_each::<S, SIZE>(
                simd,
                bytes,
                block,
                inline!(|[word, ..], _| byte_codec::decode(codec, steps, word)),
            )
        });
    });
}

fn store_bytes<S: Simd, const SIZE: usize>(
    simd: S,
    codec: &Codec,
    block: &Block,
    bytes: &mut [u8],
) {
    vectorize!(simd, {
        let codec = &{ *codec };
        with_steps!(codec, SIZE == 4, |steps| {
            store_each::<S, SIZE>(
                simd,
                block,
                bytes,
                inline!(|pixels| [byte_codec::encode(codec, steps, pixels); 4]),
            )
        });
    });
}

fn load_by_pieces<S: Simd>(simd: S, &codec: &Codec, bytes: &[u8], block: &mut Block) {
    vectorize!(simd, {
        let decode = inline_fn!(|[word, ..]: [_; 4], _| byte_codec::decode_by_pieces(&codec, word));
        load_each::<S, 4>(simd, bytes, block, decode);
    });
}

fn store_by_pieces<S: Simd>(simd: S, &codec: &Codec, block: &Block, bytes: &mut [u8]) {
    vectorize!(simd, {
        let encode = inline_fn!(|pixels| [byte_codec::encode_by_pieces(&codec, pixels); 4]);
        store_each::<S, 4>(simd, block, bytes, encode);
    });
}

fn load_words<S: Simd, const SIZE: usize, const SAMPLE: usize>(
    simd: S,
    codec: &Codec,
    bytes: &[u8],
    block: &mut Block,
) {
    vectorize!(simd, {
        let codec = WordCodec::<SIZE, SAMPLE>::new(codec);
        load_each::<S, SIZE>(simd, bytes, block, inline!(|words, _| codec.decode(words)));
    });
}

fn store_words<S: Simd, const SIZE: usize, const SAMPLE: usize>(
    simd: S,
    codec: &Codec,
    block: &Block,
    bytes: &mut [u8],
) {
    vectorize!(simd, {
        let codec = WordCodec::<SIZE, SAMPLE>::new(codec);
        store_each::<S, SIZE>(simd, block, bytes, inline!(|pixels| codec.encode(pixels)));
    });
}

fn unpremultiply<S: Simd>(simd: S, saturates: bool, block: &mut Block) {
    vectorize!(
        simd,
        map_block(
            simd,
            block,
            inline!(|pixels| {
                let straight = pixels.unpremultiply();
                if saturates { straight.map_color(inline!(|c| c.saturate())) } else { straight }
            })
        )
    );
}

fn apply_curve<S: Simd>(simd: S, curve: Curve, then_multiplies: bool, block: &mut Block) {
    vectorize!(
        simd,
        map_block(
            simd,
            block,
            inline!(|pixels| {
                let curved = Pixels { rgb: curve.apply(pixels.rgb), ..pixels };
                if then_multiplies { curved.premultiply() } else { curved }
            })
        )
    );
}

fn to_gray<S: Simd>(simd: S, block: &mut Block) {
    vectorize!(
        simd,
        map_block(
            simd,
            block,
            inline!(|Pixels { rgb, a }| Pixels { rgb: Rgb::gray(rgb.luminance()), a })
        )
    );
}
