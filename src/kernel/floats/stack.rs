//! Several images over a block at once, which is what most of a long expression is.

use super::transcode::with_steps;
use crate::{
    Layout,
    kernel::floats::{
        byte_codec::{self, Steps},
        memory,
        operators::over,
        pixels::{Pixels, Planes, vectors_mut},
        word_codec::WordCodec,
    },
    plan::{Block, Codec, Sheet},
    simd::{Floats, Simd, Words},
};

/// How far ahead of each image's pixels memory is asked for, in bytes. The CPU's own prefetcher
/// does not keep up with so many rows at once.
const LOOKAHEAD: usize = 2048;

/// See [`FloatStages::stack`](crate::plan::FloatStages::stack).
pub(super) fn stack<S: Simd>(
    simd: S,
    codec: &Codec,
    sheets: &[Sheet<'_>],
    block: &mut Block,
    is_blank: bool,
) {
    vectorize!(simd, {
        let codec = &{ *codec };
        if codec.layout == Layout::RgbaF32 {
            let codec = WordCodec::<16, 4>::new(codec);
            return draw::<S, 16>(
                simd,
                sheets,
                block,
                is_blank,
                inline!(|words| codec.decode(words)),
            );
        }
        with_steps!(codec, true, |steps| {
            draw::<S, 4>(
                simd,
                sheets,
                block,
                is_blank,
                inline!(|[word, ..]| byte_codec::decode(codec, steps, word)),
            )
        });
    });
}

#[cfg_attr(optimized, inline(always))]
fn draw<S: Simd, const SIZE: usize>(
    simd: S,
    sheets: &[Sheet<'_>],
    block: &mut Block,
    is_blank: bool,
    decode: impl Fn([Words<S>; 4]) -> Pixels<S>,
) {
    let len = S::LANES * SIZE;
    let (pairs, rest) = vectors_mut::<S>(block).as_chunks_mut::<2>();
    let start = inline_fn!(|planes: &Planes<S>| match is_blank {
        true => Pixels::uniform(Floats::splat(simd, 0.0)),
        false => Pixels::read(simd, planes),
    });
    let add = inline_fn!(|stored: &[u8], opacity: Option<f32>, below| {
        for line in (0..len).step_by(64) {
            simd.prefetch(stored.as_ptr().wrapping_add(LOOKAHEAD + line));
        }
        let source = decode(memory::read::<S, SIZE>(simd, stored));
        over(
            if let Some(opacity) = opacity {
                source.weigh(source.a.constant(opacity))
            } else {
                source
            },
            below,
        )
    });
    // Two vectors share the work of finding each sheet's pixels.
    for (i, [first, second]) in pairs.iter_mut().enumerate() {
        let mut below = [start(first), start(second)];
        for sheet in sheets {
            let (left, right) = sheet.pixels[..2 * (i + 1) * len][2 * i * len..].split_at(len);
            below = [add(left, sheet.opacity, below[0]), add(right, sheet.opacity, below[1])];
        }
        (*first, *second) = (below[0].planes(), below[1].planes());
    }
    if let [last] = rest {
        let mut below = start(last);
        for sheet in sheets {
            below = add(&sheet.pixels[2 * pairs.len() * len..][..len], sheet.opacity, below);
        }
        *last = below.planes();
    }
}
