//! Pixels of 16-bit and float samples, to and from floats.
//!
//! `SIZE` and `SAMPLE` are the bytes of a pixel and of a sample. A packed pixel is one sample.

use super::{
    byte_codec::{Steps, normalize},
    pixels::Pixels,
};
use crate::{
    Alpha,
    pixel::layout::{Field, Sample},
    plan::Codec,
    simd::{Floats, Simd, Words},
};

/// A [`Codec`], read once before a loop.
#[derive(Clone, Copy)]
pub(super) struct WordCodec<const SIZE: usize, const SAMPLE: usize> {
    fields: [Field; 4],
    alpha: Alpha,
    is_half: bool,
    is_swapped: bool,
    steps: Steps,
}

impl<const SIZE: usize, const SAMPLE: usize> WordCodec<SIZE, SAMPLE> {
    /// The word that holds each channel. In a pixel of two samples, the first is grey.
    const WORDS: [usize; 4] = match (SIZE / SAMPLE, SAMPLE) {
        (1 | 2, 2) => [0; 4],
        (1 | 2, _) => [0, 0, 0, 1],
        (_, 2) => [0, 0, 1, 1],
        _ => [0, 1, 2, 3],
    };

    #[cfg_attr(optimized, inline(always))]
    pub(super) fn new(codec: &Codec) -> Self {
        let is_half = SIZE == 8 && codec.layout.sample() == Sample::F16;
        Self {
            fields: codec.layout.fields(),
            alpha: codec.alpha,
            is_half,
            is_swapped: SIZE == 2 && codec.layout.is_swapped(),
            steps: Steps::of(codec),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub(super) fn decode<S: Simd>(&self, words: [Words<S>; 4]) -> Pixels<S> {
        let words = self.unswapped(words);
        let (r, g, b) = (self.value(words, 0), self.value(words, 1), self.value(words, 2));
        let a = match self.alpha {
            Alpha::Opaque => r.constant(1.0),
            _ => self.value(words, 3).saturate(),
        };
        let pixels = Pixels::new([r, g, b, a]);
        if self.steps.multiplies { pixels.premultiply() } else { pixels }
    }

    #[cfg_attr(optimized, inline(always))]
    pub(super) fn encode<S: Simd>(&self, pixels: Pixels<S>) -> [Words<S>; 4] {
        let Pixels { rgb, a } = if self.steps.multiplies { pixels.unpremultiply() } else { pixels };
        let alpha = self.code(if self.alpha == Alpha::Opaque { a.constant(1.0) } else { a }, 3);
        let mut codes = [self.code(rgb.r, 0), self.code(rgb.g, 1), self.code(rgb.b, 2), alpha];
        let mut words = [Words::splat(alpha.simd(), 0); 4];
        for (channel, code) in codes.iter_mut().enumerate() {
            if self.alpha == Alpha::Straight {
                *code = code.zero_where(alpha.equals(0));
            }
            let word = &mut words[Self::WORDS[channel]];
            *word = *word | *code << self.shift(channel);
        }
        self.unswapped(words)
    }

    #[cfg_attr(optimized, inline(always))]
    fn unswapped<S: Simd>(&self, [first, b, c, d]: [Words<S>; 4]) -> [Words<S>; 4] {
        [if self.is_swapped { first.reorder([1, 0, 2, 3]) } else { first }, b, c, d]
    }

    #[cfg_attr(optimized, inline(always))]
    fn shift(&self, channel: usize) -> u32 {
        if SAMPLE == 4 { 0 } else { u32::from(self.fields[channel].shift % 32) }
    }

    #[cfg_attr(optimized, inline(always))]
    fn value<S: Simd>(&self, words: [Words<S>; 4], channel: usize) -> Floats<S> {
        let (word, max) = (words[Self::WORDS[channel]], self.fields[channel].max());
        if SAMPLE == 4 {
            return word.as_floats();
        }
        let code = word >> self.shift(channel) & max;
        if self.is_half {
            Words::from_raw(code.simd(), code.simd().f16_to_f32(code.raw())).as_floats()
        } else {
            normalize(code.to_floats(), max as f32, self.steps.is_precise)
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn code<S: Simd>(&self, value: Floats<S>, channel: usize) -> Words<S> {
        let bits = value.bits();
        if SAMPLE == 4 {
            bits
        } else if self.is_half {
            Words::from_raw(bits.simd(), bits.simd().f32_to_f16(bits.raw()))
        } else {
            (value.saturate() * self.fields[channel].max() as f32).round()
        }
    }
}
