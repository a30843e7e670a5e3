//! The fused kernels that round in their own way, on 8-bit codes.

use super::{
    float::{min, round},
    operators, pixel,
};
use crate::{
    Alpha, Op, Transfer,
    engine::{Codec, Params},
    pixel::transfer::srgb::FIXED,
};
use core::array::from_fn;

/// Red, green, blue and alpha, from 0 to 255.
type Codes = [u32; 4];

fn read(codec: &Codec, stored: &[u8]) -> Codes {
    let [r, g, b, a] = codec.to_rgba.map(|byte| stored[usize::from(byte)].into());
    [r, g, b, if codec.alpha == Alpha::Opaque { 255 } else { a }]
}

fn write(codec: &Codec, [r, g, b, a]: Codes) -> [u8; 4] {
    let codes = [r, g, b, if codec.alpha == Alpha::Opaque { 255 } else { a }];
    codec.from_rgba.map(|channel| codes[usize::from(channel)] as u8)
}

/// Replaces each pixel by `blend` of the source, the destination and the mask.
fn each(
    dst: &mut [u8],
    src: &[u8],
    mask: &[u8],
    params: &Params,
    blend: impl Fn(Codes, Codes, u32) -> Codes,
) {
    for (i, stored) in dst.as_chunks_mut().0.iter_mut().enumerate() {
        let s = read(&params.src, if params.is_solid { src } else { &src[4 * i..] });
        let mask = if params.weight.has_mask() { mask[i] } else { 255 };
        if !(params.mask_is_coverage && mask == 0) {
            *stored = write(&params.dst, blend(s, read(&params.dst, stored), mask.into()));
        }
    }
}

/// Multiplies by a `fraction` of 65,536, rounding to nearest.
fn scale(code: u32, fraction: u32) -> u32 {
    (code * fraction + 32768) >> 16
}

/// Premultiplied to straight, with halves rounded up.
pub(super) fn unpremultiply(dst: &mut [u8], src: &[u8], mask: &[u8], params: &Params) {
    each(dst, src, mask, params, |[r, g, b, a], _, _| {
        let divide = |code: u32| (code * 255 + a / 2).checked_div(a).unwrap_or(0).min(255);
        [divide(r), divide(g), divide(b), a]
    });
}

/// An operator on linear bytes. The weighted source is rounded to codes before it, and its result
/// before coverage. Under over, coverage is a weight like any other.
pub(super) fn blend(dst: &mut [u8], src: &[u8], mask: &[u8], params: &Params) {
    each(dst, src, mask, params, |s, d, mask| {
        let mixes = params.mask_is_coverage && params.op != Op::SrcOver;
        let (mask, coverage) = if mixes { (255, mask) } else { (mask, 255) };
        let fraction = round(min(mask as f32 * (params.weight_per_code() * 65536.0), 65535.0));
        let is_straight = params.op == Op::SrcOver && params.src.alpha != Alpha::Premultiplied;
        let s = from_fn(|i| {
            if is_straight && i < 3 { s[i] } else { scale(s[i], fraction.cast_unsigned()) }
        });

        let light = |codes: Codes| codes.map(|code| code as f32 * (1.0 / 255.0));
        let [r, g, b, a] = light(s);
        let s = if is_straight { [r * a, g * a, b * a, a] } else { [r, g, b, a] };
        let result = operators::apply(params.op, s, light(d)).map(|c| pixel::quantize(c, 255));
        from_fn(|i| (d[i] * (255 - coverage) + result[i] * coverage + 127) / 255)
    });
}

/// Over in 16-bit fixed point: for sRGB, and for straight destinations. Fractions and light run
/// from 0 to 65,535. Destination-over is the same with the operands swapped.
pub(super) fn over_mixed(dst: &mut [u8], src: &[u8], mask: &[u8], params: &Params) {
    let nearest = |x: f32| round(x).cast_unsigned();
    let times = |x: u32, fraction: u32| (x * fraction) >> 16;
    let weigh = |x: u32, weight: u32| x - times(x, 65535 - weight);

    each(dst, src, mask, params, |s, d, mask| {
        let (s, d) = if params.op == Op::DstOver { (d, s) } else { (s, d) };
        let opacity = nearest(params.opacity * 65535.0);
        let weight =
            if params.weight.has_opacity() { weigh(opacity, mask * 257) } else { mask * 257 };
        // The source's share of the colour, and the result's alpha code.
        let (share, alpha) = if params.dst.alpha == Alpha::Straight {
            let (sa, da) = (s[3] as f32 * (mask as f32 * params.weight_per_code()), d[3] as f32);
            let alpha = sa + da * (1.0 - sa * (1.0 / 255.0));
            if nearest(alpha) == 0 {
                return [0; 4];
            }
            (nearest(sa * 65535.0 / alpha), nearest(alpha))
        } else {
            let sa = weigh(s[3] * 257, weight);
            let alpha = sa + times(d[3] * 257, 65535 - sa);
            (sa, (alpha - alpha / 256 + 128) / 256)
        };

        let mix = |s: u32, d: u32| {
            if params.dst.transfer == Transfer::Linear {
                return if s > d { d + scale(s - d, share) } else { d - scale(d - s, share) };
            }
            let [s, d] = [s, d].map(|code| FIXED.light(code as u8).into());
            let s = if params.src.alpha == Alpha::Premultiplied {
                weigh(s, weight)
            } else {
                times(s, share)
            };
            FIXED.code((s + times(d, 65535 - share)).min(65535) as u16).into()
        };
        [mix(s[0], d[0]), mix(s[1], d[1]), mix(s[2], d[2]), alpha]
    });
}
