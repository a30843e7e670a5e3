//! Operators on premultiplied bytes in one order, with alpha last. Each sums exact products, and
//! rounds once. Over has kernels of its own.

use super::{
    hard_modes,
    rows::{Rows, Sizes},
};
use crate::{
    Op,
    engine::{Kernel, Params},
    kernel::modes,
    simd::{Bytes, Products, Routine, Simd, Words},
};

const ALPHA: u32 = 0xff00_0000;

/// Defines a kernel for each formula, and the function that finds it.
macro_rules! formulas {
    ($($each:path { $($op:ident = $formula:expr;)* })*) => {
        $($(struct $op;

        impl Routine for $op {
            type Params = Params;

            #[cfg_attr(optimized, inline(always))]
            fn run<S: Simd>(simd: S, dst: &mut [u8], src: &[u8], _: &[u8], params: &Params) {
                $each(simd, dst, src, params, $formula);
            }
        })*)*

        pub(super) fn kernel<S: Simd>(simd: S, op: Op) -> Option<Kernel> {
            match op {
                $($(Op::$op => Some(simd.entry::<$op>()),)*)*
                _ => None,
            }
        }
    };
}

formulas! {
    each {
        Clear = inline!(|s, _| Bytes::splat(s.words().simd(), 0));
        Src = inline!(|s, _| s);
        Dst = inline!(|_, d| d);
        DstOver = inline!(|s, d| d + (s * (!d).alpha()).round());
        SrcIn = inline!(|s, d| (s * d.alpha()).round());
        DstIn = inline!(|s, d| (d * s.alpha()).round());
        SrcOut = inline!(|s, d| (s * (!d).alpha()).round());
        DstOut = inline!(|s, d| (d * (!s).alpha()).round());
        SrcAtop = inline!(|s, d| Products::round_sum(s * d.alpha(), d * (!s).alpha()));
        DstAtop = inline!(|s, d| Products::round_sum(s * (!d).alpha(), d * s.alpha()));
        Xor = inline!(|s, d| Products::round_sum(s * (!d).alpha(), d * (!s).alpha()));
        Plus = inline!(|s, d| s + d);
        Subtract = inline!(|s, d| s - d);
        Modulate = inline!(|s, d| (s * d).round());
        Multiply = inline!(|s, d| multiply(s, d));
        Screen = inline!(|s, d| s + (d * !s).round());
        Overlay = inline!(|s, d| hard_light(d, s));
        Darken = inline!(|s, d| sum_less(s, d, (s * d.alpha()).max(d * s.alpha())));
        Lighten = inline!(|s, d| sum_less(s, d, (s * d.alpha()).min(d * s.alpha())));
        HardLight = inline!(|s, d| hard_light(s, d));
        Difference = inline!(|s, d| difference(s, d));
        Exclusion = inline!(|s, d| d.mix(!d | ALPHA, s));
    }
    hard_modes::each {
        ColorDodge = inline!(|s, sa, d, da| modes::dodge(s, sa, d, da));
        ColorBurn = inline!(|s, sa, d, da| modes::burn(s, sa, d, da));
        SoftLight = inline!(|s, sa, d, da| modes::soft_light(s, sa, d, da));
        Hue = inline!(|s, sa, d, da| modes::hue(s, sa, d, da));
        Saturation = inline!(|s, sa, d, da| modes::saturation(s, sa, d, da));
        Color = inline!(|s, sa, d, da| modes::color(s, sa, d, da));
        Luminosity = inline!(|s, sa, d, da| modes::color(d, da, s, sa));
    }
}

/// `s + d − shared`, where `shared` is no more than the greater of the two.
#[cfg_attr(optimized, inline(always))]
fn sum_less<S: Simd>(s: Bytes<S>, d: Bytes<S>, shared: Products<S>) -> Bytes<S> {
    s.max(d) - shared.round() + s.min(d)
}

/// `s·(1−αd) + d·(1−αs+s)`, whose last factor fits a byte unless colour is above alpha.
#[cfg_attr(optimized, inline(always))]
fn multiply<S: Simd>(s: Bytes<S>, d: Bytes<S>) -> Bytes<S> {
    let (room, glow) = (s.alpha() - s, s - s.alpha());
    let backdrop = if glow.is_zero() { d * !room } else { d * !room + d * glow };
    Products::round_sum(s * (!d).alpha(), backdrop)
}

/// `s + d − 2·min(s·αd, d·αs)`. Alpha takes the minimum off only once.
#[cfg_attr(optimized, inline(always))]
fn difference<S: Simd>(s: Bytes<S>, d: Bytes<S>) -> Bytes<S> {
    let shared = (s * d.alpha()).min(d * s.alpha());
    Products::round_sum(s.widen().less(shared), d.widen().less(shared.without_alpha()))
}

/// With `lift = 2s − αs`, both halves of the mode are `s·(1−αd) + d·(1−|lift|) + max(lift, 0)·αd`.
#[cfg_attr(optimized, inline(always))]
fn hard_light<S: Simd>(s: Bytes<S>, d: Bytes<S>) -> Bytes<S> {
    let (room, glow, da) = (s.alpha() - s, s - s.alpha(), d.alpha());
    let (up, down) = (s - room + glow, room - s);
    // Colour above alpha can lift by more than a byte holds.
    let beyond = glow - !(s - room);
    let mut lifted = s * !da + up * da;
    if !beyond.is_zero() {
        lifted = lifted + beyond * (da - d) - beyond * (d - da);
    }
    Products::round_sum(d * !(up | down), lifted)
}

#[cfg_attr(optimized, inline(always))]
fn each<S: Simd>(
    simd: S,
    dst: &mut [u8],
    src: &[u8],
    _: &Params,
    formula: impl Fn(Bytes<S>, Bytes<S>) -> Bytes<S>,
) {
    Rows::new(dst, src, &[], Sizes::quads(false, false)).each::<S>(inline!(|vector| {
        let (s, d) = (Words::load(simd, vector.src), Words::load(simd, vector.dst));
        formula(s.bytes(), d.bytes()).words().store(vector.dst);
    }));
}
