//! Exact products of bytes, for CPUs with no better way than these.

use super::Simd;

/// A `u16` for each byte of a vector, in the order of [`Simd::interleave_u8`].
pub(super) type Halves<S> = [<S as Simd>::Vector; 2];

/// 128 in each `u16`.
const HALF: u32 = 0x0080_0080;

#[cfg_attr(inlines, inline(always))]
pub(super) fn multiply<S: Simd>(simd: S, a: S::Vector, b: S::Vector) -> Halves<S> {
    let (a, b) = (simd.interleave_u8(a, simd.splat(0)), simd.interleave_u8(b, simd.splat(0)));
    [simd.mul_low_u16(a[0], b[0]), simd.mul_low_u16(a[1], b[1])]
}

#[cfg_attr(inlines, inline(always))]
pub(super) fn div255<S: Simd>(simd: S, [low, high]: Halves<S>) -> S::Vector {
    let half = simd.splat(HALF);
    narrow(simd, [simd.add_u16(low, half), simd.add_u16(high, half)])
}

#[cfg_attr(inlines, inline(always))]
pub(super) fn div255_sum<S: Simd>(simd: S, a: Halves<S>, b: Halves<S>) -> S::Vector {
    let (low, high) = (simd.add_u16(a[0], simd.splat(HALF)), simd.add_u16(a[1], simd.splat(HALF)));
    narrow(simd, [simd.saturating_add_u16(low, b[0]), simd.saturating_add_u16(high, b[1])])
}

/// Given `x + 128`, multiplying by 257 ÷ 65536 gives `x ÷ 255` correctly rounded.
#[cfg_attr(inlines, inline(always))]
fn narrow<S: Simd>(simd: S, [low, high]: Halves<S>) -> S::Vector {
    let scale = simd.splat(0x0101_0101);
    simd.pack_u16([simd.mul_high_u16(low, scale), simd.mul_high_u16(high, scale)])
}

#[cfg_attr(inlines, inline(always))]
pub(super) fn scale<S: Simd>(
    simd: S,
    a: S::Vector,
    b: S::Vector,
    addends: Option<Halves<S>>,
    is_uniform: bool,
) -> S::Vector {
    let [low, high] = simd.mul_uniform_u8(a, b, is_uniform);
    simd.div255(match addends {
        Some([c, d]) => [simd.add_u16(low, c), simd.add_u16(high, d)],
        None => [low, high],
    })
}

#[cfg_attr(inlines, inline(always))]
pub(super) fn mix<S: Simd>(
    simd: S,
    from: S::Vector,
    to: S::Vector,
    t: S::Vector,
    is_uniform: bool,
) -> S::Vector {
    let [a, b] = simd.mul_uniform_u8(simd.xor(t, simd.splat(u32::MAX)), from, is_uniform);
    let [c, d] = simd.mul_uniform_u8(t, to, is_uniform);
    simd.div255([simd.add_u16(a, c), simd.add_u16(b, d)])
}

/// [`mix`] by x86's `multiply_add` of unsigned and signed bytes, in pairs.
///
/// Moving the values down by 128 to make them signed takes 128 × 255 off each sum. That goes back
/// on together with the half that rounds it.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[cfg_attr(inlines, inline(always))]
pub(super) fn mix_by_pairs<S: Simd>(
    simd: S,
    [from, to, t]: [S::Vector; 3],
    multiply_add: impl Fn(S::Vector, S::Vector) -> S::Vector,
) -> S::Vector {
    let sign = simd.splat(0x8080_8080);
    let invert_first = simd.splat(0x00ff_00ff);
    let bias = simd.splat(0x8000_8000);
    let weights = simd.interleave_u8(t, t);
    let values = simd.interleave_u8(simd.xor(from, sign), simd.xor(to, sign));
    let low = multiply_add(simd.xor(weights[0], invert_first), values[0]);
    let high = multiply_add(simd.xor(weights[1], invert_first), values[1]);
    narrow(simd, [simd.add_u16(low, bias), simd.add_u16(high, bias)])
}
