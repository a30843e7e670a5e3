//! Opacity, masks and coverage on bytes.

use crate::{
    engine::{Params, Weight},
    simd::{Bytes, Fraction, Simd, Words},
};

/// Each pixel's byte of `mask`, in all four of its bytes.
#[cfg_attr(optimized, inline(always))]
pub(super) fn spread<S: Simd>(simd: S, mask: &[u8]) -> Bytes<S> {
    Words::load_u8s(simd, mask).bytes().spread(0)
}

/// Scales all four bytes of each pixel.
#[cfg_attr(optimized, inline(always))]
pub(super) fn weigh<S: Simd>(
    pixels: Bytes<S>,
    weight: Weight,
    mask: &[u8],
    params: &Params,
) -> Bytes<S> {
    let (simd, per_code) = (pixels.words().simd(), params.weight_per_code() * 65536.0);
    match weight {
        Weight::None => pixels,
        // These two give the same bits as the general form, in fewer steps.
        Weight::Mask => (pixels * spread(simd, mask)).round(),
        Weight::Opacity => pixels.scale(Fraction::nearest(simd, 255.0 * per_code)),
        Weight::OpacityAndMask => {
            let fraction = Words::load_u8s(simd, mask).to_floats() * per_code;
            pixels.scale(Fraction::new(fraction.min(fraction.constant(65535.0)).round()))
        }
    }
}

/// Where `coverage` is 0, gives back the `stored` bytes as they were.
#[cfg_attr(optimized, inline(always))]
pub(super) fn keep_uncovered<S: Simd>(
    result: Words<S>,
    stored: Words<S>,
    coverage: &[u8],
) -> Words<S> {
    result.unless(Words::load_u8s(result.simd(), coverage).equals(0), stored)
}
