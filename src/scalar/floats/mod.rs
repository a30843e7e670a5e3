//! The floats space. The order of the operations matters, since SIMD gives the same bits.

mod curve;
mod half;
mod modes;
mod operators;
mod pixel;
mod regions;

use super::{
    Scalar, channel_weights,
    float::{self, min, saturate, weigh},
};
use crate::{
    MaskLayout, Op,
    plan::{Bits, Block, Codec, FloatStages, Regions},
};
use core::{array::from_fn, iter::zip};

/// Red, green, blue and alpha.
type Pixel = [f32; 4];

fn pixels(block: &Block) -> &[Pixel] {
    bytemuck::cast_slice(block)
}

fn pixels_mut(block: &mut Block) -> &mut [Pixel] {
    bytemuck::cast_slice_mut(block)
}

fn flag(is_set: bool) -> u8 {
    if is_set { u8::MAX } else { 0 }
}

impl FloatStages for Scalar {
    fn load(&self, codec: &Codec, bytes: &[u8], block: &mut Block) {
        for (stored, pixel) in zip(bytes.chunks_exact(codec.size()), pixels_mut(block)) {
            *pixel = pixel::decode(codec, pixel::read(stored));
        }
    }

    #[cfg(feature = "alloc")]
    fn stack(
        &self,
        codec: &Codec,
        sheets: &[crate::plan::Sheet<'_>],
        block: &mut Block,
        is_blank: bool,
    ) {
        if is_blank {
            block.fill(crate::plan::TRANSPARENT);
        }
        for sheet in sheets {
            for (stored, d) in zip(sheet.pixels.chunks_exact(codec.size()), pixels_mut(block)) {
                let s = pixel::decode(codec, pixel::read(stored))
                    .map(|c| weigh(c, sheet.opacity.unwrap_or(1.0)));
                *d = operators::apply(Op::SrcOver, s, *d);
            }
        }
    }

    fn store(&self, codec: &Codec, block: &mut Block, bytes: &mut [u8]) {
        for (stored, &pixel) in zip(bytes.chunks_exact_mut(codec.size()), pixels(block)) {
            pixel::write(pixel::encode(codec, pixel), stored);
        }
    }

    fn load_weights(&self, layout: MaskLayout, mask: &[u8], weights: &mut Block) {
        let size = usize::from(layout.bits_per_pixel().div_ceil(8));
        for (stored, weights) in zip(mask.chunks_exact(size), pixels_mut(weights)) {
            *weights = channel_weights(layout, pixel::read(stored))
                .map(|code| f32::from(code) * (1.0 / 255.0));
        }
    }

    fn scale(&self, factors: [f32; 4], block: &mut Block) {
        for pixel in pixels_mut(block) {
            *pixel = from_fn(|i| weigh(pixel[i], factors[i]));
            pixel[3] = min(pixel[3], 1.0);
        }
    }

    fn weigh(&self, weights: &Block, block: &mut Block) {
        for (weights, pixel) in zip(pixels(weights), pixels_mut(block)) {
            *pixel = from_fn(|i| weigh(pixel[i], weights[i]));
        }
    }

    fn combine(&self, op: Op, src: &Block, dst: &mut Block) {
        for (&s, d) in zip(pixels(src), pixels_mut(dst)) {
            *d = operators::apply(op, s, *d);
        }
    }

    fn to_weights(&self, by_luminance: bool, block: &mut Block) {
        for pixel in pixels_mut(block) {
            let [r, g, b, a] = *pixel;
            *pixel = [if by_luminance { saturate(pixel::luminance([r, g, b])) } else { a }; 4];
        }
    }

    fn blend_alone(&self, mode: Op, src: &Block, dst: &mut Block) {
        for (&s, d) in zip(pixels(src), pixels_mut(dst)) {
            [d[0], d[1], d[2]] = operators::blend(mode, s, *d);
        }
    }

    fn regions(
        &self,
        regions: &Regions,
        src: &Block,
        blended: &Block,
        weights: Option<&Block>,
        dst: &mut Block,
    ) {
        for (i, d) in pixels_mut(dst).iter_mut().enumerate() {
            let weights = weights.map_or([1.0; 4], |weights| pixels(weights)[i]);
            *d = regions::apply(regions, pixels(src)[i], pixels(blended)[i], weights, *d);
        }
    }

    #[cfg(feature = "alloc")]
    fn arithmetic(&self, [k1, k2, k3, k4]: [f32; 4], a: &Block, b: &mut Block) {
        for (a, b) in zip(pixels(a), pixels_mut(b)) {
            let sum: Pixel = from_fn(|i| {
                saturate(weigh(a[i] * b[i], k1) + weigh(a[i], k2) + weigh(b[i], k3) + k4)
            });
            *b = sum.map(|c| min(c, sum[3]));
        }
    }

    fn dither(&self, steps: [f32; 4], ranks: &[u8], block: &mut Block) {
        for (&rank, pixel) in zip(ranks, pixels_mut(block)) {
            let offset = (f32::from(rank) - 127.5) * (1.0 / 256.0);
            *pixel = from_fn(|i| saturate(pixel[i] + offset * steps[i]));
        }
    }

    fn interpolate(&self, from: &Block, weights: &Block, to: &mut Block) {
        for ((from, t), to) in zip(zip(pixels(from), pixels(weights)), pixels_mut(to)) {
            let mix = |from: f32, to: f32, t: f32| {
                if t == 1.0 || from == to { to } else { from * (1.0 - t) + weigh(to, t) }
            };
            *to = from_fn(|i| mix(from[i], to[i], t[i]));
        }
    }

    fn saturate(&self, block: &mut Block) {
        for pixel in pixels_mut(block) {
            *pixel = pixel.map(saturate);
        }
    }

    fn screen_door(&self, ranks: &[u8], block: &mut Block) {
        for (&rank, pixel) in zip(ranks, pixels_mut(block)) {
            let (threshold, alpha) = ((f32::from(rank) + 0.5) / 256.0, pixel[3]);
            *pixel = if threshold < alpha { pixel.map(|c| c / alpha) } else { [0.0; 4] };
        }
    }

    fn set_flagged(&self, flags: &[u8], value: f32, block: &mut Block) {
        for (_, pixel) in zip(flags, pixels_mut(block)).filter(|&(&flag, _)| flag != 0) {
            *pixel = [value; 4];
        }
    }

    fn flag_value(&self, value: f32, block: &Block, flags: &mut [u8]) {
        for (pixel, out) in zip(pixels(block), flags) {
            *out = flag(*pixel == [value; 4]);
        }
    }

    #[cfg(feature = "alloc")]
    fn unsign_zeros(&self, block: &mut Block) {
        for pixel in pixels_mut(block) {
            *pixel = pixel.map(|c| c + 0.0);
        }
    }

    #[cfg(feature = "alloc")]
    fn is_opaque(&self, block: &Block) -> bool {
        pixels(block).iter().all(|pixel| pixel[3] == 1.0)
    }

    fn flag_same(&self, a: &Block, b: &Block, flags: &mut [u8]) {
        for ((a, b), out) in zip(zip(pixels(a), pixels(b)), flags) {
            *out = flag(a == b && a[3] > 0.0);
        }
    }

    fn flag_stored(&self, bits: Bits, value: u128, bytes: &[u8], flags: &mut [u8]) {
        for (stored, out) in zip(bytes.chunks_exact(bits.size), flags) {
            *out = flag(pixel::read(stored) & bits.mask == value & bits.mask);
        }
    }

    fn copy_flagged(&self, bits: Bits, flags: &[u8], from: &[u8], to: &mut [u8]) {
        let pairs = zip(from.chunks_exact(bits.size), to.chunks_exact_mut(bits.size));
        for ((from, to), _) in zip(pairs, flags).filter(|&(_, &flag)| flag != 0) {
            pixel::write(pixel::read(from) & bits.mask | pixel::read(to) & !bits.mask, to);
        }
    }
}
