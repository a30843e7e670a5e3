//! The stages that weigh, mix and cut pixels.

use super::{
    byte_codec::unpack,
    memory::with_size,
    pixels::{Pixels, map_block, vectors, vectors_mut, zip_blocks},
    transcode::load_each,
};
use crate::{
    MaskLayout,
    plan::Block,
    simd::{Floats, Simd},
};
use core::iter::zip;

pub(super) fn load_weights<S: Simd>(simd: S, layout: MaskLayout, mask: &[u8], weights: &mut Block) {
    fn load<S: Simd, const SIZE: usize>(
        simd: S,
        layout: MaskLayout,
        mask: &[u8],
        weights: &mut Block,
    ) {
        vectorize!(
            simd,
            load_each::<S, SIZE>(
                simd,
                mask,
                weights,
                inline!(|[word, ..], _| {
                    if SIZE == 1 {
                        return Pixels::uniform(word.to_floats() * (1.0 / 255.0));
                    }
                    let weights = unpack(word.reorder(layout.order()))
                        .map(inline!(|code| code * (1.0 / 255.0)));
                    if layout.takes_greatest() {
                        Pixels { a: weights.rgb.greatest(), ..weights }
                    } else {
                        weights
                    }
                })
            )
        );
    }
    with_size!(layout.bits_per_pixel().div_ceil(8), load(simd, layout, mask, weights), 1, 3);
}

pub(super) fn scale<S: Simd>(simd: S, [r, g, b, a]: [f32; 4], block: &mut Block) {
    vectorize!(
        simd,
        map_block(
            simd,
            block,
            inline!(|pixels| {
                let splat = Floats::splat;
                let factors =
                    Pixels::new([splat(simd, r), splat(simd, g), splat(simd, b), splat(simd, a)]);
                let scaled = pixels.zip(factors, inline!(|c, factor| c.weigh(factor)));
                Pixels { a: scaled.a.min(splat(simd, 1.0)), ..scaled }
            })
        )
    );
}

pub(super) fn weigh<S: Simd>(simd: S, weights: &Block, block: &mut Block) {
    vectorize!(
        simd,
        zip_blocks(
            simd,
            weights,
            block,
            inline!(|weights, p| p.zip(weights, inline!(|c, w| c.weigh(w))))
        )
    );
}

pub(super) fn interpolate<S: Simd>(simd: S, from: &Block, weights: &Block, to: &mut Block) {
    vectorize!(simd, {
        for ((from, t), to) in
            zip(zip(vectors::<S>(from), vectors::<S>(weights)), vectors_mut::<S>(to))
        {
            let (from, t) = (Pixels::read(simd, from), Pixels::read(simd, t));
            *to = from.mix(Pixels::read(simd, to), t).planes();
        }
    });
}

pub(super) fn saturate<S: Simd>(simd: S, block: &mut Block) {
    vectorize!(
        simd,
        map_block(simd, block, inline!(|pixels| pixels.map(inline!(|c| c.saturate()))))
    );
}

#[cfg(feature = "alloc")]
pub(super) fn unsign_zeros<S: Simd>(simd: S, block: &mut Block) {
    vectorize!(simd, map_block(simd, block, inline!(|pixels| pixels.map(inline!(|c| c + 0.0)))));
}

pub(super) fn screen_door<S: Simd>(simd: S, ranks: &[u8], block: &mut Block) {
    vectorize!(
        simd,
        load_each::<S, 1>(
            simd,
            ranks,
            block,
            inline!(|[rank, ..], pixels| {
                let threshold = (rank.to_floats() + 0.5) * (1.0 / 256.0);
                pixels.map(inline!(|c| (c / pixels.a).zero_where(pixels.a.at_most(threshold))))
            })
        )
    );
}

pub(super) fn set_flagged<S: Simd>(simd: S, flags: &[u8], value: f32, block: &mut Block) {
    vectorize!(
        simd,
        load_each::<S, 1>(
            simd,
            flags,
            block,
            inline!(|[flag, ..], pixels| {
                pixels.map(inline!(|c| flag.equals(0).select(c, c.constant(value))))
            })
        )
    );
}

pub(super) fn to_weights<S: Simd>(simd: S, by_luminance: bool, block: &mut Block) {
    vectorize!(
        simd,
        map_block(
            simd,
            block,
            inline!(|Pixels { rgb, a }| Pixels::uniform(if by_luminance {
                rgb.luminance().saturate()
            } else {
                a
            }))
        )
    );
}

pub(super) fn dither<S: Simd>(simd: S, [r, g, b, a]: [f32; 4], ranks: &[u8], block: &mut Block) {
    vectorize!(
        simd,
        load_each::<S, 1>(
            simd,
            ranks,
            block,
            inline!(|[rank, ..], pixels| {
                let offset = (rank.to_floats() - 127.5) * (1.0 / 256.0);
                (pixels + Pixels::new([offset * r, offset * g, offset * b, offset * a]))
                    .map(inline!(|c| c.saturate()))
            })
        )
    );
}
