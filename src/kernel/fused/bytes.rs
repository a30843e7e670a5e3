//! Operators on premultiplied bytes in one order, with alpha last. Each sums exact products, and
//! rounds once. Over has kernels of its own.

use super::rows::{Rows, Sizes};
use crate::{
    Op,
    engine::{Kernel, Params},
    simd::{Bytes, Routine, Simd, Words},
};

const ALPHA: u32 = 0xff00_0000;

/// Defines a kernel for each formula, and the function that finds it.
macro_rules! formulas {
    ($($op:ident = |$s:pat_param, $d:pat_param| $formula:expr;)*) => {
        $(struct $op;

        impl Routine for $op {
            type Params = Params;

            #[inline(always)]
            fn run<S: Simd>(simd: S, dst: &mut [u8], src: &[u8], _: &[u8], _: &Params) {
                each(simd, dst, src, inline!(|$s, $d| $formula));
            }
        })*

        pub(super) fn kernel<S: Simd>(simd: S, op: Op) -> Option<Kernel> {
            match op {
                $(Op::$op => Some(simd.entry::<$op>()),)*
                _ => None,
            }
        }
    };
}

formulas! {
    Clear = |s, _| s & 0;
    Src = |s, _| s;
    Dst = |_, d| d;
    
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
fn over<S: Simd>(top: Bytes<S>, bottom: Bytes<S>) -> Bytes<S> {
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

#[inline(always)]
fn each<S: Simd>(simd: S, dst: &mut [u8], src: &[u8], formula: impl Fn(Bytes<S>, Bytes<S>) -> Bytes<S>) {
    Rows::new(dst, src, &[], Sizes::quads(false, false)).each::<S>(inline!(|vector| {
        let (s, d) = (Words::load(simd, vector.src), Words::load(simd, vector.dst));
        formula(s.bytes(), d.bytes()).words().store(vector.dst);
    }));
}
