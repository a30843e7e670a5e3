//! Operators on premultiplied bytes. Each sums exact products, and rounds once.

use super::{
    rows::{Rows, Sizes, first_word},
    weigh::weigh,
};
use crate::{
    Op,
    engine::{Kernel, Params},
    kernel::byte_codec::{from_rgba, to_rgba},
    simd::{Bytes, Routine, Simd, Words},
};
use core::marker::PhantomData;

const ALPHA: u32 = 0xff00_0000;

/// An operator on pixels with alpha last.
trait Formula {
    fn apply<S: Simd>(s: Bytes<S>, d: Bytes<S>) -> Bytes<S>;
}

/// Defines a [`Formula`] for each operator, and the function that finds its kernel.
macro_rules! formulas {
    ($($op:ident = |$s:pat_param, $d:pat_param| $formula:expr;)*) => {
        $(struct $op;

        impl Formula for $op {
            #[inline(always)]
            fn apply<S: Simd>($s: Bytes<S>, $d: Bytes<S>) -> Bytes<S> {
                $formula
            }
        })*

        pub(super) fn kernel<S: Simd>(simd: S, op: Op, is_plain: bool) -> Option<Kernel> {
            match op {
                $(Op::$op if is_plain => Some(simd.entry::<Plain<$op>>()),
                Op::$op => Some(simd.entry::<General<$op>>()),)*
                _ => None,
            }
        }
    };
}

formulas! {
    Clear = |s, _| s & 0;
    Src = |s, _| s;
    Dst = |_, d| d;
    SrcOver = |s, d| over(s, d);
    DstOver = |s, d| over(d, s);
    SrcIn = |s, d| (s * d.alpha()).round();
    DstIn = |s, d| (d * s.alpha()).round();
    SrcOut = |s, d| (s * (!d).alpha()).round();
    DstOut = |s, d| (d * (!s).alpha()).round();
    SrcAtop = |s, d| (s * d.alpha() + d * (!s).alpha()).saturate();
    DstAtop = |s, d| (s * (!d).alpha() + d * s.alpha()).saturate();
    Xor = |s, d| (s * (!d).alpha() + d * (!s).alpha()).saturate();
    Plus = |s, d| s + d;
    Subtract = |s, d| s - d;
    Modulate = |s, d| (s * d).round();
    Multiply = |s, d| (s * (!d).alpha() + d * (!s).alpha() + s * d).saturate();
    Screen = |s, d| s + (d * !s).round();
    Overlay = |s, d| hard_light(d, s);
    Darken = |s, d| over(s, d).min(over(d, s));
    Lighten = |s, d| over(s, d).max(over(d, s));
    HardLight = |s, d| hard_light(s, d);
    Difference = |s, d| difference(s, d);
    Exclusion = |s, d| (s * !d + d * (!s | ALPHA)).round();
}

#[inline(always)]
pub(super) fn over<S: Simd>(top: Bytes<S>, bottom: Bytes<S>) -> Bytes<S> {
    top + (bottom * (!top).alpha()).round()
}

/// `s + d − 2·min(s·αd, d·αs)`. Alpha takes the minimum off only once.
#[inline(always)]
fn difference<S: Simd>(s: Bytes<S>, d: Bytes<S>) -> Bytes<S> {
    let (one, color) = (s | u32::MAX, (s | u32::MAX) & !ALPHA);
    let shared = (s * d.alpha()).min(d * s.alpha());
    ((s * one - shared) + (d * one - shared.min(color * one))).saturate()
}

/// With `lift = 2s − αs`, both halves of the mode are `s·(1−αd) + d·(1−|lift|) + max(lift, 0)·αd`.
#[inline(always)]
fn hard_light<S: Simd>(s: Bytes<S>, d: Bytes<S>) -> Bytes<S> {
    let (room, glow, da) = (s.alpha() - s, s - s.alpha(), d.alpha());
    let (up, down) = (s - room + glow, room - s);
    let sum = s * !da + d * !(up | down) + up * da;
    // Colour above alpha can lift by more than a byte holds.
    let beyond = glow - !(s - room);
    if beyond.words().equals(0).all() {
        sum.saturate()
    } else {
        (sum + beyond * (da - d) - beyond * (d - da)).saturate()
    }
}

/// Two images in one order, with alpha last.
struct Plain<F>(PhantomData<F>);

impl<F: Formula> Routine for Plain<F> {
    type Params = Params;

    #[inline(always)]
    fn run<S: Simd>(simd: S, dst: &mut [u8], src: &[u8], mask: &[u8], _: &Params) {
        Rows::new(dst, src, mask, Sizes::quads(false, false)).each::<S>(inline!(|vector| {
            let (s, d) = (Words::load(simd, vector.src), Words::load(simd, vector.dst));
            F::apply(s.bytes(), d.bytes()).words().store(vector.dst);
        }));
    }
}

/// Any order, opaque formats, solid sources and weights.
struct General<F>(PhantomData<F>);

impl<F: Formula> Routine for General<F> {
    type Params = Params;

    #[inline(always)]
    fn run<S: Simd>(simd: S, dst: &mut [u8], src: &[u8], mask: &[u8], params: &Params) {
        let solid = Words::splat(simd, first_word(src));
        let sizes = Sizes::quads(params.is_solid, params.weight.has_mask());
        Rows::new(dst, src, mask, sizes).each::<S>(inline!(|vector| {
            let s = if params.is_solid { solid } else { Words::load(simd, vector.src) };
            let s = weigh(to_rgba(&params.src, s).bytes(), params.weight, vector.mask, params);
            let d = to_rgba(&params.dst, Words::load(simd, vector.dst)).bytes();
            from_rgba(&params.dst, F::apply(s, d).words()).store(vector.dst);
        }));
    }
}
