//! Loading blocks from stored pixels, and storing them.

use crate::{
    Alpha, Transfer,
    engine::{Block, Codec, LUMINANCE},
    kernel::{
        byte_codec::{self, Steps},
        curve::Curve,
        memory::{self, with_size},
        pixels::{Pixels, Rgb, map_block, vectors, vectors_mut},
        word_codec::WordCodec,
    },
    pixel::layout::Sample,
    simd::{Simd, Words},
};
use core::iter::zip;

/// Calls `$bytes::<_, SIZE>` for an 8-bit layout, and `$words::<_, SIZE, SAMPLE>` for others.
macro_rules! with_layout {
    ($codec:expr, $bytes:ident, $words:ident, $args:tt) => {
        match ($codec.layout.sample(), $codec.size()) {
            (Sample::U8, size) => with_size!(size, $bytes $args, 1, 2, 3),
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
        match Steps::of($codec) {
            Steps::BYTES if const { $is_quad && !S::IS_FALLBACK } => with_steps!(@ $steps = || Steps::BYTES, $stage),
            Steps::STRAIGHT if const { $is_quad && !S::IS_FALLBACK } => {
                with_steps!(@ $steps = || Steps::STRAIGHT, $stage)
            }
            Steps::SRGB if const { $is_quad && !S::IS_FALLBACK } => with_steps!(@ $steps = || Steps::SRGB, $stage),
            Steps::PNG if const { $is_quad && !S::IS_FALLBACK } => with_steps!(@ $steps = || Steps::PNG, $stage),
            other => with_steps!(@ $steps = move || other, $stage),
        }
    };
    (@ $steps:ident = $value:expr, $stage:expr) => {{
        let $steps = $value;
        $stage
    }};
}

#[cfg(feature = "alloc")]
pub(super) use with_steps;

pub(in crate::kernel) fn load<S: Simd>(simd: S, codec: &Codec, bytes: &[u8], block: &mut Block) {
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

pub(in crate::kernel) fn store<S: Simd>(
    simd: S,
    codec: &Codec,
    block: &mut Block,
    bytes: &mut [u8],
) {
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

/// Replaces each vector of `block`, given `codec` and the matching stored pixels before it.
#[cfg_attr(optimized, inline(always))]
pub(super) fn load_each<S: Simd, const SIZE: usize, C: Copy>(
    simd: S,
    codec: &C,
    bytes: &[u8],
    block: &mut Block,
    decode: impl Fn(&C, [Words<S>; 4], Pixels<S>) -> Pixels<S>,
) {
    simd.vectorize(inline!(move || {
        // A local copy stays in registers, where the original would be read after each store.
        let codec = *codec;
        for (stored, planes) in zip(bytes.chunks_exact(S::LANES * SIZE), vectors_mut::<S>(block)) {
            let words = memory::read::<S, SIZE>(simd, stored);
            *planes = decode(&codec, words, Pixels::read(simd, planes)).planes();
        }
    }));
}

#[cfg_attr(optimized, inline(always))]
fn store_each<S: Simd, const SIZE: usize, C: Copy>(
    simd: S,
    codec: &C,
    block: &Block,
    bytes: &mut [u8],
    encode: impl Fn(&C, Pixels<S>) -> [Words<S>; 4],
) {
    simd.vectorize(inline!(move || {
        let codec = *codec;
        for (stored, planes) in zip(bytes.chunks_exact_mut(S::LANES * SIZE), vectors::<S>(block)) {
            memory::write::<S, SIZE>(encode(&codec, Pixels::read(simd, planes)), stored);
        }
    }));
}

fn load_bytes<S: Simd, const SIZE: usize>(simd: S, codec: &Codec, bytes: &[u8], block: &mut Block) {
    with_steps!(codec, SIZE == 4, |steps| {
        load_each::<S, SIZE, _>(
            simd,
            codec,
            bytes,
            block,
            inline!(move |codec, [word, ..], _| byte_codec::decode(codec, steps(), word)),
        )
    });
}

fn store_bytes<S: Simd, const SIZE: usize>(
    simd: S,
    codec: &Codec,
    block: &Block,
    bytes: &mut [u8],
) {
    with_steps!(codec, SIZE == 4, |steps| {
        store_each::<S, SIZE, _>(
            simd,
            codec,
            block,
            bytes,
            inline!(move |codec, p| [byte_codec::encode(codec, steps(), p); 4]),
        )
    });
}

fn load_words<S: Simd, const SIZE: usize, const SAMPLE: usize>(
    simd: S,
    codec: &Codec,
    bytes: &[u8],
    block: &mut Block,
) {
    let codec = WordCodec::<SIZE, SAMPLE>::new(codec);
    load_each::<S, SIZE, _>(
        simd,
        &codec,
        bytes,
        block,
        inline!(|codec, words, _| codec.decode(words)),
    );
}

fn store_words<S: Simd, const SIZE: usize, const SAMPLE: usize>(
    simd: S,
    codec: &Codec,
    block: &Block,
    bytes: &mut [u8],
) {
    let codec = WordCodec::<SIZE, SAMPLE>::new(codec);
    store_each::<S, SIZE, _>(
        simd,
        &codec,
        block,
        bytes,
        inline!(|codec, pixels| codec.encode(pixels)),
    );
}

fn unpremultiply<S: Simd>(simd: S, saturates: bool, block: &mut Block) {
    map_block(
        simd,
        block,
        inline!(move |pixels| {
            let straight = pixels.unpremultiply();
            if saturates { straight.map_color(inline!(|c| c.saturate())) } else { straight }
        }),
    );
}

fn apply_curve<S: Simd>(simd: S, curve: Curve, then_multiplies: bool, block: &mut Block) {
    map_block(
        simd,
        block,
        inline!(move |pixels| {
            let curved = Pixels { rgb: curve.apply(pixels.rgb), ..pixels };
            if then_multiplies { curved.premultiply() } else { curved }
        }),
    );
}

fn to_gray<S: Simd>(simd: S, block: &mut Block) {
    map_block(
        simd,
        block,
        inline!(|Pixels { rgb, a }| {
            let is_gray = rgb.r.equals(rgb.g) & rgb.g.equals(rgb.b);
            Pixels { rgb: Rgb::gray(is_gray.select(rgb.g, rgb.dot(LUMINANCE))), a }
        }),
    );
}
