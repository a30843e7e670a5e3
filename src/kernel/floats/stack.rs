//! Several images over a block at once, which is what most of a long expression is.

use super::storage::{Storage, Storage8888};
use crate::{
    Layout,
    job::{Block, Codec, Curve, GROUP, StackedImage},
    kernel::{
        pixels::{Pixels, vectors_mut},
        walk::wide,
    },
    simd::{Floats, Simd, Words},
};

/// How far ahead of each image's pixels memory is asked for, in bytes. The CPU's own prefetcher
/// does not keep up with so many rows at once.
const LOOKAHEAD: usize = 2048;

stage!(
    /// Draws each image in turn by over, for a codec that [stacks](Codec::stacks). A block that
    /// `is_blank` counts as transparent, and is not read.
    #[reach(Sse41UpLarge, crate::scalar::floats::stack)]
    fn stack(codec: &Codec, images: &[StackedImage<'_>], block: &mut Block, is_blank: bool) {
        let codec = &Codec { is_precise: false, unit_bits: 1, ..*codec };
        let images = (images, codec.format.needs_premultiply(), is_blank);
        type Wide<'a, S> = Storage<'a, S, { Layout::RgbaF32 as usize }, 16>;
        let (of_floats, of_8888) = (Wide::<S>::scales(codec), Storage8888::<S>::scales(codec));
        let (floats, rgba) = (Wide::new(&of_floats), Storage8888::new(&of_8888));
        match (codec.layout(), codec.curve) {
            (Layout::RgbaF32, _) => {
                draw::<S, 16>(images, block, inline!(|words| floats.load(words, false)))
            }
            (_, Curve::None) => {
                draw::<S, 4>(images, block, inline!(|words| rgba.load(words, false)))
            }
            _ => draw::<S, 4>(images, block, inline!(|words| rgba.load_light(codec, words))),
        }
    }
);

#[cfg_attr(inlines, inline(always))]
fn draw<S: Simd, const SIZE: usize>(
    (images, is_straight, is_blank): (&[StackedImage<'_>], bool, bool),
    block: &mut Block,
    load: impl Fn([Words<S>; 4]) -> Pixels<S>,
) {
    let (simd, len) = (S::TOKEN, S::LANES * SIZE);
    let over = inline_fn!(|stored: &[u8], opacity: f32, d: Pixels<S>| {
        let s = load(wide::read::<S, SIZE>(simd, stored));
        let sa = s.a * opacity;
        let (source, backdrop) = (if is_straight { sa } else { sa.constant(opacity) }, 1.0 - sa);
        let weigh = inline_fn!(|s: Floats<S>| if SIZE == 4 { s * source } else { s.weigh(source) });
        let rgb = s.rgb.zip(d.rgb, inline!(|s, d| weigh(s) + d.weigh(backdrop)));
        Pixels { rgb, a: (sa + d.a * backdrop).min(sa.constant(1.0)) }
    });
    // Two vectors share the work of finding each image's pixels, where a group has that many.
    let count = (GROUP / S::LANES).min(2);
    for (i, vectors) in vectors_mut::<S>(block).chunks_exact_mut(count).enumerate() {
        let start = inline_fn!(|planes| match is_blank {
            true => Pixels::uniform(Floats::splat(simd, 0.0)),
            false => Pixels::read(simd, planes),
        });
        let (mut first, mut last) = (start(&vectors[0]), start(&vectors[count - 1]));
        for &(pixels, opacity) in images {
            let stored = &pixels[..(i + 1) * count * len][i * count * len..];
            for line in (0..count * len).step_by(64) {
                simd.prefetch(stored.as_ptr().wrapping_add(LOOKAHEAD + line));
            }
            (first, last) = (
                over(&stored[..len], opacity, first),
                over(&stored[(count - 1) * len..], opacity, last),
            );
        }
        (vectors[0], vectors[count - 1]) = (first.planes(), last.planes());
    }
}
