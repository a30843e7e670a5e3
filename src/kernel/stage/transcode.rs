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
    layout::Sample,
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

/// See [`Engine::load_over`](crate::engine::Engine::load_over).
#[cfg(feature = "alloc")]
pub(in crate::kernel) fn load_over<S: Simd>(
    simd: S,
    codec: &Codec,
    bytes: &[u8],
    opacity: f32,
    block: &mut Block,
) -> bool {
    #[inline(always)]
    fn draw<S: Simd>(source: Pixels<S>, opacity: f32, below: Pixels<S>) -> Pixels<S> {
        let faded = if opacity == 1.0 { source } else { source.weigh(source.a.constant(opacity)) };
        crate::kernel::operators::over(faded, below)
    }

    if codec.computes_curve() {
        return false;
    }
    if codec.layout.is_quad() {
        let (codec, steps) = (*codec, Steps { is_precise: false, ..Steps::of(codec) });
        load_each::<S, 4>(
            simd,
            bytes,
            block,
            inline!(move |[word, ..], below| {
                draw(byte_codec::decode(&codec, steps, word), opacity, below)
            }),
        );
    } else if codec.layout == crate::Layout::RgbaF32 {
        let codec = WordCodec::<16, 4>::new(codec);
        load_each::<S, 16>(
            simd,
            bytes,
            block,
            inline!(move |words, below| { draw(codec.decode(words), opacity, below) }),
        );
    } else {
        return false;
    }
    true
}

/// Replaces each vector of `block`, given the matching stored pixels before it.
#[inline(always)]
pub(super) fn load_each<S: Simd, const SIZE: usize>(
    simd: S,
    bytes: &[u8],
    block: &mut Block,
    decode: impl Fn([Words<S>; 4], Pixels<S>) -> Pixels<S>,
) {
    simd.vectorize(inline!(move || {
        for (stored, planes) in zip(bytes.chunks_exact(S::LANES * SIZE), vectors_mut::<S>(block)) {
            *planes =
                decode(memory::read::<S, SIZE>(simd, stored), Pixels::read(simd, planes)).planes();
        }
    }));
}

#[inline(always)]
fn store_each<S: Simd, const SIZE: usize>(
    simd: S,
    block: &Block,
    bytes: &mut [u8],
    encode: impl Fn(Pixels<S>) -> [Words<S>; 4],
) {
    simd.vectorize(inline!(move || {
        for (stored, planes) in zip(bytes.chunks_exact_mut(S::LANES * SIZE), vectors::<S>(block)) {
            memory::write::<S, SIZE>(encode(Pixels::read(simd, planes)), stored);
        }
    }));
}

fn load_bytes<S: Simd, const SIZE: usize>(simd: S, codec: &Codec, bytes: &[u8], block: &mut Block) {
    let (codec, steps) = (*codec, Steps::of(codec));
    load_each::<S, SIZE>(
        simd,
        bytes,
        block,
        inline!(move |[word, ..], _| byte_codec::decode(&codec, steps, word)),
    );
}

fn store_bytes<S: Simd, const SIZE: usize>(
    simd: S,
    codec: &Codec,
    block: &Block,
    bytes: &mut [u8],
) {
    let (codec, steps) = (*codec, Steps::of(codec));
    store_each::<S, SIZE>(
        simd,
        block,
        bytes,
        inline!(move |p| [byte_codec::encode(&codec, steps, p); 4]),
    );
}

fn load_words<S: Simd, const SIZE: usize, const SAMPLE: usize>(
    simd: S,
    codec: &Codec,
    bytes: &[u8],
    block: &mut Block,
) {
    let codec = WordCodec::<SIZE, SAMPLE>::new(codec);
    load_each::<S, SIZE>(simd, bytes, block, inline!(move |words, _| codec.decode(words)));
}

fn store_words<S: Simd, const SIZE: usize, const SAMPLE: usize>(
    simd: S,
    codec: &Codec,
    block: &Block,
    bytes: &mut [u8],
) {
    let codec = WordCodec::<SIZE, SAMPLE>::new(codec);
    store_each::<S, SIZE>(simd, block, bytes, inline!(move |pixels| codec.encode(pixels)));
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
            let curved = pixels.map_color(inline!(|c| curve.apply(c)));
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
