//! Several images over a block at once, which is what most of a long expression is.

use super::transcode::with_steps;
use crate::{
    Layout,
    kernel::floats::{
        byte_codec::{self, Steps},
        memory,
        operators::over,
        pixels::{Pixels, vectors_mut},
        word_codec::WordCodec,
    },
    plan::{Block, Codec, Sheet},
    simd::{Simd, Words},
};

/// How far ahead of each image's pixels memory is asked for, in bytes. The CPU's own prefetcher
/// does not keep up with so many rows at once.
const LOOKAHEAD: usize = 4096;

/// See [`FloatStages::stack`](crate::plan::FloatStages::stack).
pub(super) fn stack<S: Simd>(simd: S, codec: &Codec, sheets: &[Sheet<'_>], block: &mut Block) {
    vectorize!(simd, {
        let codec = &{ *codec };
        if codec.layout == Layout::RgbaF32 {
            let codec = WordCodec::<16, 4>::new(codec);
            return draw::<S, 16>(simd, sheets, block, inline!(|words| codec.decode(words)));
        }
        with_steps!(codec, true, |steps| {
            draw::<S, 4>(
                simd,
                sheets,
                block,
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
    decode: impl Fn([Words<S>; 4]) -> Pixels<S>,
) {
    let len = S::LANES * SIZE;
    for (i, planes) in vectors_mut::<S>(block).iter_mut().enumerate() {
        let mut below = Pixels::read(simd, planes);
        for &Sheet { pixels, opacity } in sheets {
            let stored = &pixels[i * len..][..len];
            for line in (0..len).step_by(64) {
                simd.prefetch(stored.as_ptr().wrapping_add(LOOKAHEAD + line));
            }
            let source = decode(memory::read::<S, SIZE>(simd, stored));
            below = over(
                if opacity < 1.0 { source.weigh(source.a.constant(opacity)) } else { source },
                below,
            );
        }
        *planes = below.planes();
    }
}
