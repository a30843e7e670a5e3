//! The stages of the floats space. The order of the operations matters, since SIMD gives the same
//! bits. [`crate::kernel::floats`] says what each stage does.

mod curve;
mod half;
mod mix;
mod modes;
mod pixel;

use super::{
    channel_weights,
    float::{self, min, saturate, weigh},
};
use crate::{
    Color, Format, MaskLayout, Transfer,
    job::{Bits, Block, Codec, Curve, GROUP, Rule, Weights},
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

/// Behind a pointer, `f` is compiled once and not again for vectors.
#[inline(never)]
fn map_block(block: &mut Block, f: &dyn Fn(usize, Pixel) -> Pixel) {
    pixels_mut(block).iter_mut().enumerate().for_each(|(i, pixel)| *pixel = f(i, *pixel));
}

fn flag(is_set: bool) -> u8 {
    if is_set { u8::MAX } else { 0 }
}

fn gray([r, g, b, a]: Pixel) -> Pixel {
    let gray = pixel::luminance([r, g, b]);
    [gray, gray, gray, a]
}

/// The bits of an opaque pixel of `format` that has this colour.
pub(crate) fn stored_color(color: &Color, format: Format) -> u128 {
    let [dst, src] = [format, color.format()].map(|f| f.with_alpha(crate::Alpha::Opaque));
    let [r, g, b, _] = pixel::load(&Codec::new(src), color.bits());
    // Only the luminance of a colour needs its light. Any other value is stored as it is given.
    let is_mixed = dst.layout().is_gray() && (r != g || g != b);
    let transfer = if is_mixed { format.transfer() } else { Transfer::Linear };
    let [to, from] =
        Codec::for_conversion(dst.with_transfer(transfer), src.with_transfer(transfer));
    let mut light = pixel::load(&from, color.bits());
    if from.has_curve_stage() {
        light = pixel::decode(&from, light);
    }
    if is_mixed {
        light = gray(light);
    }
    pixel::store(&to, if to.has_curve_stage() { pixel::encode(&to, light) } else { light })
}

/// The light and the alpha of a colour on `dst`, and whether that light is straight.
pub(crate) fn light_of(color: &Color, dst: Format) -> (Pixel, bool) {
    let format = color.format().of_color_on(dst).canonical();
    let [r, g, b, a] = color.values();
    let (stored, is_straight) = ([r, g, b, saturate(a)], !format.has(crate::Alpha::Premultiplied));
    if format.is_linear() {
        return (stored, is_straight);
    }
    let codec = Codec { curve: Curve::Series, ..Codec::unmultiplied(format) };
    (pixel::decode(&codec, stored), is_straight)
}

/// The luminance of three codes, as a conversion rounds it.
#[inline]
pub(crate) fn gray_code([r, g, b]: [u8; 3]) -> u8 {
    let value = |code| f32::from(code) / 255.0;
    float::round(pixel::luminance([value(r), value(g), value(b)]) * 255.0) as u8
}

pub(crate) fn load(codec: &Codec, bytes: &[u8], block: &mut Block) {
    for (stored, pixel) in zip(bytes.chunks_exact(codec.size()), pixels_mut(block)) {
        *pixel = pixel::load(codec, pixel::read(stored));
    }
}

pub(crate) fn store(codec: &Codec, block: &Block, bytes: &mut [u8]) {
    for (stored, &pixel) in zip(bytes.chunks_exact_mut(codec.size()), pixels(block)) {
        pixel::write(pixel::store(codec, pixel), stored);
    }
}

pub(crate) fn decode(codec: &Codec, block: &mut Block) {
    map_block(block, &|_, pixel| pixel::decode(codec, pixel));
}

pub(crate) fn encode(codec: &Codec, block: &mut Block) {
    map_block(block, &|_, pixel| pixel::encode(codec, pixel));
}

pub(crate) fn to_gray(block: &mut Block) {
    map_block(block, &|_, pixel| gray(pixel));
}

pub(crate) fn mix(
    rule: &Rule,
    weights: &Weights<'_>,
    src: &Block,
    dst: &mut Block,
    _spare: &mut Block,
) {
    for (i, (&s, d)) in zip(pixels(src), pixels_mut(dst)).enumerate() {
        let at = |block: Option<&Block>| block.map_or([1.0; 4], |block| pixels(block)[i]);
        let byte = weights.bytes.map_or(1.0, |bytes| f32::from(bytes[i]) * (1.0 / 255.0));
        let mask = at(weights.mask).map(|w| w * byte * weights.strength);
        *d = mix::mix(
            rule,
            s,
            [mask, at(weights.coverage).map(|c| c * weights.constant_coverage)],
            *d,
        );
    }
}

#[cfg(feature = "alloc")]
pub(crate) fn stack(
    codec: &Codec,
    images: &[crate::job::StackedImage<'_>],
    block: &mut Block,
    is_blank: bool,
) {
    use crate::{Op, Overlap};
    if is_blank {
        block.fill(crate::job::TRANSPARENT);
    }
    let over = Rule::new(Op::SrcOver, Overlap::Uncorrelated, Op::SrcOver);
    let over = Rule { is_src_straight: codec.format.needs_premultiply(), ..over };
    for &(image, opacity) in images {
        for (stored, d) in zip(image.chunks_exact(codec.size()), pixels_mut(block)) {
            *d = mix::mix(
                &over,
                pixel::load(codec, pixel::read(stored)),
                [[opacity; 4], [1.0; 4]],
                *d,
            );
        }
    }
}

pub(crate) fn load_weights(layout: MaskLayout, mask: &[u8], weights: &mut Block) {
    let size = usize::from(layout.bits_per_pixel().div_ceil(8));
    for (stored, weights) in zip(mask.chunks_exact(size), pixels_mut(weights)) {
        *weights = channel_weights(layout, pixel::read(stored))
            .map(|code| f32::from(code) * (1.0 / 255.0));
    }
}

pub(crate) fn to_weights(by_luminance: bool, block: &mut Block) {
    map_block(block, &|_, pixel| {
        [if by_luminance { saturate(gray(pixel)[0]) } else { pixel[3] }; 4]
    });
}

pub(crate) fn scale(factors: [f32; 4], block: &mut Block) {
    map_block(block, &|_, pixel| {
        let [r, g, b, a] = from_fn(|i| weigh(pixel[i], factors[i]) + 0.0);
        [r, g, b, min(a, 1.0)]
    });
}

pub(crate) fn multiply(weights: &Block, block: &mut Block) {
    for (weights, pixel) in zip(pixels(weights), pixels_mut(block)) {
        *pixel = from_fn(|i| weigh(pixel[i], weights[i]));
    }
}

#[cfg(feature = "alloc")]
pub(crate) fn arithmetic([k1, k2, k3, k4]: [f32; 4], a: &Block, b: &mut Block) {
    for (a, b) in zip(pixels(a), pixels_mut(b)) {
        let sum: Pixel =
            from_fn(|i| saturate(weigh(a[i] * b[i], k1) + weigh(a[i], k2) + weigh(b[i], k3) + k4));
        *b = sum.map(|c| min(c, sum[3]));
    }
}

pub(crate) fn dither(steps: [f32; 4], ranks: &[u8], block: &mut Block) {
    for (&rank, pixel) in zip(ranks, pixels_mut(block)) {
        let offset = (f32::from(rank) - 127.5) * (1.0 / 256.0);
        *pixel = from_fn(|i| saturate(pixel[i] + offset * steps[i]));
    }
}

pub(crate) fn screen_door(
    is_straight: bool,
    weights: &Weights<'_>,
    ranks: &[u8],
    block: &mut Block,
) {
    let groups = block.len().min(ranks.len() / GROUP);
    map_block(&mut block[..groups], &|i, pixel| {
        let weight = weights.mask.map_or(1.0, |mask| pixels(mask)[i][3]) * weights.strength;
        let [r, g, b, _] = pixel.map(|c| if is_straight { c } else { c / pixel[3] });
        let is_open = (f32::from(ranks[i]) + 0.5) / 256.0 < pixel[3] * weight;
        if is_open { [r, g, b, 1.0] } else { [0.0; 4] }
    });
}

pub(crate) fn set_flagged(flags: &[u8], value: f32, block: &mut Block) {
    for (_, pixel) in zip(flags, pixels_mut(block)).filter(|&(&flag, _)| flag != 0) {
        *pixel = [value; 4];
    }
}

pub(crate) fn flag_value(value: f32, block: &Block, flags: &mut [u8]) {
    for (pixel, out) in zip(pixels(block), flags) {
        *out = flag(*pixel == [value; 4]);
    }
}

#[cfg(feature = "alloc")]
pub(crate) fn is_opaque(block: &Block) -> bool {
    pixels(block).iter().all(|pixel| pixel[3] == 1.0)
}

pub(crate) fn flag_same(a: &Block, b: &Block, flags: &mut [u8]) {
    for ((a, b), out) in zip(zip(pixels(a), pixels(b)), flags) {
        *out = flag(a == b && a[3] > 0.0);
    }
}

pub(crate) fn flag_stored(bits: Bits, value: u128, bytes: &[u8], flags: &mut [u8]) {
    for (stored, out) in zip(bytes.chunks_exact(bits.size), flags) {
        *out = flag(pixel::read(stored) & bits.mask == value & bits.mask);
    }
}

pub(crate) fn copy_flagged(bits: Bits, flags: &[u8], from: &[u8], to: &mut [u8]) {
    let pairs = zip(from.chunks_exact(bits.size), to.chunks_exact_mut(bits.size));
    for ((from, to), _) in zip(pairs, flags).filter(|&(_, &flag)| flag != 0) {
        pixel::write(pixel::read(from) & bits.mask | pixel::read(to) & !bits.mask, to);
    }
}
