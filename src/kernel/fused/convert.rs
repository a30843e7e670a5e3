//! Conversions between 8-bit formats.

use super::rows::{Rows, Sizes};
use crate::{
    engine::{AlphaChange, Kernel, Params},
    kernel::{
        byte_codec::{Steps, blank_transparent, decode, encode, from_rgba, pack, to_rgba, unpack},
        memory,
    },
    simd::{Routine, Simd, Words},
};

pub(super) fn repack<S: Simd>(
    simd: S,
    dst_size: usize,
    src_size: usize,
    change: AlphaChange,
) -> Kernel {
    match (change, dst_size, src_size) {
        (AlphaChange::Unpremultiply, ..) => simd.entry::<Unpremultiply>(),
        (AlphaChange::Premultiply, 3, _) => simd.entry::<Premultiply<3>>(),
        (AlphaChange::Premultiply, ..) => simd.entry::<Premultiply<4>>(),
        (AlphaChange::None, 3, 3) => simd.entry::<Reorder<3, 3>>(),
        (AlphaChange::None, 3, _) => simd.entry::<Reorder<3, 4>>(),
        (AlphaChange::None, _, 3) => simd.entry::<Reorder<4, 3>>(),
        (AlphaChange::None, ..) => simd.entry::<Reorder<4, 4>>(),
    }
}

/// Writes `convert` of each vector of stored pixels.
#[cfg_attr(optimized, inline(always))]
fn each<S: Simd, const DST: usize, const SRC: usize>(
    simd: S,
    dst: &mut [u8],
    src: &[u8],
    convert: impl Fn(Words<S>) -> Words<S>,
) {
    Rows::new(dst, src, &[], Sizes { dst: DST, src: SRC, mask: 0 }).each::<S>(inline!(|vector| {
        let [stored, ..] = memory::read::<S, SRC>(simd, vector.src);
        memory::write::<S, DST>([convert(stored); 4], vector.dst);
    }));
}

/// [`each`], with a loop of its own for two formats that are alike.
#[cfg_attr(optimized, inline(always))]
fn each_quad<S: Simd, const DST: usize>(
    simd: S,
    dst: &mut [u8],
    src: &[u8],
    params: &Params,
    convert: impl Fn(Words<S>, &Params) -> Words<S>,
) {
    if DST == 4 && params.are_alike {
        each::<S, 4, 4>(simd, dst, src, inline!(|stored| convert(stored, &params.alike())));
    } else {
        each::<S, DST, 4>(simd, dst, src, inline!(|stored| convert(stored, params)));
    }
}

struct Reorder<const DST: usize, const SRC: usize>;

impl<const DST: usize, const SRC: usize> Routine for Reorder<DST, SRC> {
    type Params = Params;

    #[cfg_attr(optimized, inline(always))]
    fn run<S: Simd>(simd: S, dst: &mut [u8], src: &[u8], _: &[u8], params: &Params) {
        each::<S, DST, SRC>(
            simd,
            dst,
            src,
            inline!(|stored| {
                let moved = (stored | params.src.fill).reorder(params.src_to_dst);
                blank_transparent(&params.dst, moved | params.dst.fill)
            }),
        );
    }
}

struct Premultiply<const DST: usize>;

impl<const DST: usize> Routine for Premultiply<DST> {
    type Params = Params;

    #[cfg_attr(optimized, inline(always))]
    fn run<S: Simd>(simd: S, dst: &mut [u8], src: &[u8], _: &[u8], params: &Params) {
        each_quad::<S, DST>(
            simd,
            dst,
            src,
            params,
            inline!(|stored, params| {
                let alpha = stored.bytes().spread(params.src.to_rgba[3]);
                let color = (stored.reorder(params.src_to_dst) | params.dst.alpha_byte()).bytes();
                (color * alpha).round().words() | params.dst.fill
            }),
        );
    }
}

struct Unpremultiply;

impl Routine for Unpremultiply {
    type Params = Params;

    #[cfg_attr(optimized, inline(always))]
    fn run<S: Simd>(simd: S, dst: &mut [u8], src: &[u8], _: &[u8], params: &Params) {
        // The excess outweighs the rounding errors of the floats, so halves round up. It is too
        // small to carry any other quotient, which is at least 1/510 away, past a half.
        const JUST_OVER_255: f32 = 255.0 * (1.0 + 1.0 / 1_048_576.0);

        each_quad::<S, 4>(
            simd,
            dst,
            src,
            params,
            inline!(|stored, params| {
                let rgba = to_rgba(&params.src, stored).bytes();
                let codes = unpack(rgba.min(rgba.alpha()).words());
                let gain = codes.a.constant(JUST_OVER_255) / codes.a.max(codes.a.constant(1.0));
                from_rgba(&params.dst, pack(codes.rgb * gain) | rgba.words() & 0xff00_0000)
            }),
        );
    }
}

pub(super) struct Recode;

impl Routine for Recode {
    type Params = Params;

    #[cfg_attr(optimized, inline(always))]
    fn run<S: Simd>(simd: S, dst: &mut [u8], src: &[u8], _: &[u8], params: &Params) {
        let [from, to] =
            [&params.src, &params.dst].map(|codec| Steps { is_precise: true, ..Steps::of(codec) });
        Rows::new(dst, src, &[], Sizes::quads(false, false)).each_in_one_loop::<S>(inline!(
            |vector| {
                let light = decode(&params.src, from, Words::load(simd, vector.src));
                encode(&params.dst, to, light).store(vector.dst);
            }
        ));
    }
}
