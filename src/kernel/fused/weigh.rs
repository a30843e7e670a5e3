//! Scaling 8-bit sources by an opacity and a mask, in 8 bits.

use super::rows::{Rows, Sizes};
use crate::{
    Alpha,
    engine::{Params, Weight},
    kernel::byte_codec::to_rgba,
    simd::{Bytes, Floats, Routine, Simd, Words},
};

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
        Weight::Mask => {
            return (pixels * Words::load_u8s(simd, mask).reorder([0; 4]).bytes()).round();
        }
        Weight::Opacity => Floats::splat(simd, 255.0),
        Weight::OpacityAndMask => Words::load_u8s(simd, mask).to_floats(),
    };
    pixels.scale((codes * params.fraction_per_code()).min(codes.constant(65535.0)).round())
}

/// See [`Engine::weigh_bytes`](crate::engine::Engine::weigh_bytes).
pub(in crate::kernel) struct Weigh;

impl Routine for Weigh {
    type Params = Params;

    #[inline(always)]
    fn run<S: Simd>(simd: S, dst: &mut [u8], src: &[u8], mask: &[u8], params: &Params) {
        let unscaled = if params.src.alpha == Alpha::Straight { 0x00ff_ffff } else { 0 };
        let sizes = Sizes::quads(false, params.weight.has_mask());
        Rows::new(dst, src, mask, sizes).each::<S>(inline!(|vector| {
            let pixels = to_rgba(&params.src, Words::load(simd, vector.src)).bytes();
            let scaled = weigh(pixels, params.weight, vector.mask, params);
            (pixels & unscaled | scaled & !unscaled).words().store(vector.dst);
        }));
    }
}
