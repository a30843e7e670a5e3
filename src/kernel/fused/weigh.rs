//! Opacity, masks and coverage on bytes.

use crate::{
    engine::{Params, Weight},
    simd::{Bytes, Floats, Fraction, Simd, Words},
};

/// Each pixel's byte of `mask`, in all four of its bytes.
#[inline(always)]
pub(super) fn spread<S: Simd>(simd: S, mask: &[u8]) -> Bytes<S> {
    Words::load_u8s(simd, mask).bytes().spread(0)
}

/// Scales all four bytes of each pixel.
#[inline(always)]
pub(super) fn weigh<S: Simd>(
    pixels: Bytes<S>,
    weight: Weight,
    mask: &[u8],
    params: &Params,
) -> Bytes<S> {
    let simd = pixels.words().simd();
    let codes = match weight {
        Weight::None => return pixels,
        // The same bits as the general form below, in fewer steps.
        Weight::Mask => return (pixels * spread(simd, mask)).round(),
        Weight::Opacity => Floats::splat(simd, 255.0),
        Weight::OpacityAndMask => Words::load_u8s(simd, mask).to_floats(),
    };
    let fraction = (codes * (params.weight_per_code() * 65536.0)).min(codes.constant(65535.0));
    pixels.scale(Fraction::new(fraction.round()))
}

/// Where `coverage` is 0, gives back the `stored` bytes as they were.
#[inline(always)]
pub(super) fn keep_uncovered<S: Simd>(
    result: Words<S>,
    stored: Words<S>,
    coverage: &[u8],
) -> Words<S> {
    result.unless(Words::load_u8s(result.simd(), coverage).equals(0), stored)
}
