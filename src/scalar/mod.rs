//! The reference kernels: one pixel at a time, plain enough to check against the formulas by eye.
//!
//! Every SIMD back end gives these bits, so the order of the floating-point operations matters.

mod bytes;
mod curve;
mod float;
mod half;
mod modes;
mod operators;
mod pixel;

use crate::{
    Op,
    engine::{AlphaChange, Bits, Block, Codec, Engine, Fused, GROUP, Kernel},
};
use core::{array::from_fn, iter::zip};
use float::{max, min, saturate, weigh};

/// Red, green, blue and alpha.
type Pixel = [f32; 4];

pub(crate) struct Scalar;

fn pixels(block: &Block) -> &[Pixel] {
    bytemuck::cast_slice(block)
}

fn pixels_mut(block: &mut Block) -> &mut [Pixel] {
    bytemuck::cast_slice_mut(block)
}

fn flag(is_set: bool) -> u8 {
    if is_set { u8::MAX } else { 0 }
}

impl Engine for Scalar {
    fn kernel(&self, fused: Fused) -> Option<Kernel> {
        match fused {
            Fused::Repack { change: AlphaChange::Unpremultiply, .. } => Some(bytes::unpremultiply),
            Fused::Bytes { .. } | Fused::OverBytes { .. } => Some(bytes::blend),
            Fused::OverMixed { .. } | Fused::UnderMixed => Some(bytes::over_mixed),
            Fused::Repack { .. } | Fused::Recode | Fused::OverFloats => None,
        }
    }

    fn load(&self, codec: &Codec, bytes: &[u8], block: &mut Block) {
        for (stored, pixel) in zip(bytes.chunks_exact(codec.size()), pixels_mut(block)) {
            *pixel = pixel::decode(codec, pixel::read(stored));
        }
    }

    #[cfg(feature = "alloc")]
    fn stack(&self, codec: &Codec, sheets: &[crate::engine::Sheet<'_>], block: &mut Block) {
        for sheet in sheets {
            for (stored, d) in zip(sheet.pixels.chunks_exact(codec.size()), pixels_mut(block)) {
                let s = pixel::decode(codec, pixel::read(stored)).map(|c| weigh(c, sheet.opacity));
                *d = operators::apply(Op::SrcOver, s, *d);
            }
        }
    }

    fn store(&self, codec: &Codec, block: &mut Block, bytes: &mut [u8]) {
        for (stored, &pixel) in zip(bytes.chunks_exact_mut(codec.size()), pixels(block)) {
            pixel::write(pixel::encode(codec, pixel), stored);
        }
    }

    fn load_weights(&self, size: usize, mask: &[u8], weights: &mut Block) {
        for (mask, weights) in zip(mask.chunks_exact(size), pixels_mut(weights)) {
            let weight = |i: usize| f32::from(mask[i]) * (1.0 / 255.0);
            *weights = match size {
                1 => [weight(0); 4],
                3 => [weight(0), weight(1), weight(2), max(max(weight(0), weight(1)), weight(2))],
                _ => from_fn(weight),
            };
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

    fn screen_door(&self, thresholds: &[f32; GROUP], block: &mut Block) {
        for (&threshold, pixel) in zip(thresholds.iter().cycle(), pixels_mut(block)) {
            let alpha = pixel[3];
            *pixel = if threshold < alpha { pixel.map(|c| c / alpha) } else { [0.0; 4] };
        }
    }

    #[cfg(feature = "alloc")]
    fn crop(&self, keep: core::ops::Range<usize>, group: &mut crate::engine::Group) {
        let pixels = pixels_mut(core::slice::from_mut(group));
        pixels[..keep.start].fill([0.0; 4]);
        pixels[keep.end..].fill([0.0; 4]);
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
