//! The stages that weigh, mix and cut pixels.

use super::transcode::load_each;
use crate::{
    engine::{Block, GROUP},
    kernel::{
        byte_codec,
        memory::with_size,
        pixels::{Pixels, map_block, vectors, vectors_mut, zip_blocks},
    },
    simd::{Floats, Simd, Words},
};
use core::iter::zip;

pub(in crate::kernel) fn load_weights<S: Simd>(
    simd: S,
    size: usize,
    mask: &[u8],
    weights: &mut Block,
) {
    fn load<S: Simd, const SIZE: usize>(simd: S, mask: &[u8], weights: &mut Block) {
        load_each::<S, SIZE, _>(
            simd,
            &(),
            mask,
            weights,
            inline!(|(), [word, ..], _| {
                let weights = byte_codec::unpack(word).map(inline!(|code| code * (1.0 / 255.0)));
                match SIZE {
                    1 => Pixels::uniform(weights.rgb.r),
                    3 => Pixels { a: weights.rgb.greatest(), ..weights },
                    _ => weights,
                }
            }),
        );
    }
    with_size!(size, load(simd, mask, weights), 1, 3);
}

pub(in crate::kernel) fn scale<S: Simd>(simd: S, [r, g, b, a]: [f32; 4], block: &mut Block) {
    map_block(
        simd,
        block,
        inline!(move |pixels| {
            let splat = Floats::splat;
            let factors =
                Pixels::new([splat(simd, r), splat(simd, g), splat(simd, b), splat(simd, a)]);
            let scaled = pixels.zip(factors, inline!(|c, factor| c.weigh(factor)));
            Pixels { a: scaled.a.min(splat(simd, 1.0)), ..scaled }
        }),
    );
}

pub(in crate::kernel) fn weigh<S: Simd>(simd: S, weights: &Block, block: &mut Block) {
    zip_blocks(
        simd,
        weights,
        block,
        inline!(|weights, p| p.zip(weights, inline!(|c, w| c.weigh(w)))),
    );
}

pub(in crate::kernel) fn interpolate<S: Simd>(
    simd: S,
    from: &Block,
    weights: &Block,
    to: &mut Block,
) {
    simd.vectorize(inline!(move || {
        for ((from, t), to) in
            zip(zip(vectors::<S>(from), vectors::<S>(weights)), vectors_mut::<S>(to))
        {
            let (from, t) = (Pixels::read(simd, from), Pixels::read(simd, t));
            *to = from.mix(Pixels::read(simd, to), t).planes();
        }
    }));
}

pub(in crate::kernel) fn saturate<S: Simd>(simd: S, block: &mut Block) {
    map_block(simd, block, inline!(|pixels| pixels.map(inline!(|c| c.saturate()))));
}

#[cfg(feature = "alloc")]
pub(in crate::kernel) fn unsign_zeros<S: Simd>(simd: S, block: &mut Block) {
    map_block(simd, block, inline!(|pixels| pixels.map(inline!(|c| c + 0.0))));
}

pub(in crate::kernel) fn screen_door<S: Simd>(
    simd: S,
    thresholds: &[f32; GROUP],
    block: &mut Block,
) {
    map_with_pattern(
        simd,
        thresholds,
        block,
        inline!(|threshold, pixels| {
            pixels.map(inline!(|c| (c / pixels.a).zero_where(pixels.a.at_most(threshold))))
        }),
    );
}

#[cfg(feature = "alloc")]
pub(in crate::kernel) fn crop<S: Simd>(
    simd: S,
    keep: core::ops::Range<usize>,
    group: &mut crate::engine::Group,
) {
    let mut kept = [0.0; GROUP];
    kept[keep].fill(1.0);
    let block = core::slice::from_mut(group);
    map_with_pattern(simd, &kept, block, inline!(|kept, pixels| pixels.weigh(kept)));
}

/// Replaces each vector of `block`, given its lanes of a pattern that repeats with each group.
#[cfg_attr(optimized, inline(always))]
fn map_with_pattern<S: Simd>(
    simd: S,
    pattern: &[f32; GROUP],
    block: &mut Block,
    f: impl Fn(Floats<S>, Pixels<S>) -> Pixels<S>,
) {
    simd.vectorize(inline!(move || {
        for (i, planes) in vectors_mut::<S>(block).iter_mut().enumerate() {
            let lanes = &pattern[i * S::LANES % GROUP..][..S::LANES];
            let lanes = Words::load(simd, bytemuck::cast_slice(lanes)).as_floats();
            *planes = f(lanes, Pixels::read(simd, planes)).planes();
        }
    }));
}
