//! The stages that make weights, and that scale, cut and dither pixels.

use crate::{
    MaskLayout,
    job::{Block, Weights},
    kernel::{
        pixels::{Pixels, map_block, vectors, vectors_mut, zip_blocks},
        walk::{map4, wide},
    },
    scalar::floats as reference,
    simd::{Floats, Simd, Words},
};
use core::iter::zip;

/// Replaces each vector of `block`, given its index and the matching pixels of `SIZE` bytes.
#[cfg_attr(inlines, inline(always))]
fn with_bytes<S: Simd, const SIZE: usize>(
    bytes: &[u8],
    block: &mut Block,
    f: impl Fn(usize, Words<S>, Pixels<S>) -> Pixels<S>,
) {
    for (i, (stored, planes)) in
        zip(bytes.chunks_exact(S::LANES * SIZE), vectors_mut::<S>(block)).enumerate()
    {
        *planes = f(i, wide::read::<S, SIZE>(S::TOKEN, stored)[0], Pixels::read(S::TOKEN, planes))
            .planes();
    }
}

stage!(
    /// Turns a mask of whole bytes into a weight for each channel.
    #[reach(Sse41UpLarge, reference::load_weights)]
    fn load_weights(layout: MaskLayout, mask: &[u8], weights: &mut Block) {
        let channels = inline_fn!(|_, word: Words<S>, _| {
            let weights = Pixels::unpack(word.reorder(layout.order()))
                .map(inline!(|code| code * (1.0 / 255.0)));
            if layout.takes_greatest() {
                Pixels { a: weights.rgb.greatest(), ..weights }
            } else {
                weights
            }
        });
        match layout.bits_per_pixel() {
            32 => with_bytes::<S, 4>(mask, weights, channels),
            24 => with_bytes::<S, 3>(mask, weights, channels),
            _ => with_bytes::<S, 1>(
                mask,
                weights,
                inline!(|_, code, _| Pixels::uniform(code.to_floats() * (1.0 / 255.0))),
            ),
        }
    }
);

stage!(
    /// Turns pixels into weights: their luminance, or else their alpha.
    #[reach(Sse41UpLarge, reference::to_weights)]
    fn to_weights(by_luminance: bool, block: &mut Block) {
        map_block(
            S::TOKEN,
            block,
            inline!(|Pixels { rgb, a }| {
                Pixels::uniform(if by_luminance { rgb.luminance().saturate() } else { a })
            }),
        );
    }
);

stage!(
    /// Multiplies red, green, blue and alpha each by a factor. It leaves no −0.
    #[reach(Sse41UpLarge, reference::scale)]
    fn scale(factors: [f32; 4], block: &mut Block) {
        let factors = Pixels::new(map4(factors, inline!(|factor| Floats::splat(S::TOKEN, factor))));
        map_block(
            S::TOKEN,
            block,
            inline!(|pixels| {
                let scaled = pixels.zip(factors, inline!(|c, factor| c.weigh(factor) + 0.0));
                Pixels { a: scaled.a.min(scaled.a.constant(1.0)), ..scaled }
            }),
        );
    }
);

stage!(
    /// Multiplies each channel by its weight.
    #[reach(Sse41UpLarge, reference::multiply)]
    fn multiply(weights: &Block, block: &mut Block) {
        zip_blocks(
            S::TOKEN,
            weights,
            block,
            inline!(|weights, p| p.zip(weights, inline!(|c, w| c.weigh(w)))),
        );
    }
);

stage!(
    /// Makes a pixel opaque if its weighed alpha is above `(rank + ½) ÷ 256`, or else transparent.
    #[reach(Sse41UpLarge, reference::screen_door)]
    fn screen_door(is_straight: bool, weights: &Weights<'_>, ranks: &[u8], block: &mut Block) {
        let (mask, strength) =
            (weights.mask.map(vectors::<S>), Floats::splat(S::TOKEN, weights.strength));
        with_bytes::<S, 1>(
            ranks,
            block,
            inline!(|i, rank, Pixels { rgb, a }| {
                let weight = if let Some(mask) = mask {
                    Pixels::read(S::TOKEN, &mask[i]).a * strength
                } else {
                    strength
                };
                let is_shut = (a * weight).at_most((rank.to_floats() + 0.5) * (1.0 / 256.0));
                let rgb = if is_straight { rgb } else { rgb.map(inline!(|c| c / a)) };
                Pixels { rgb, a: a.constant(1.0) }.map(inline!(|c| c.zero_where(is_shut)))
            }),
        );
    }
);

stage!(
    /// Sets all channels of the flagged pixels to `value`.
    #[reach(Sse41UpLarge, reference::set_flagged)]
    fn set_flagged(flags: &[u8], value: f32, block: &mut Block) {
        with_bytes::<S, 1>(
            flags,
            block,
            inline!(|_, flag, pixels| {
                pixels.map(inline!(|c| flag.equals(0).select(c, c.constant(value))))
            }),
        );
    }
);

stage!(
    /// Adds `(rank + ½) ÷ 256 − ½` of its step to each channel, and clamps.
    #[reach(Sse41UpLarge, reference::dither)]
    fn dither(steps: [f32; 4], ranks: &[u8], block: &mut Block) {
        let steps = Pixels::new(map4(steps, inline!(|step| Floats::splat(S::TOKEN, step))));
        with_bytes::<S, 1>(
            ranks,
            block,
            inline!(|_, rank, pixels| {
                let offset = (rank.to_floats() - 127.5) * (1.0 / 256.0);
                pixels.zip(steps, inline!(|c, step| (c + offset * step).saturate()))
            }),
        );
    }
);
