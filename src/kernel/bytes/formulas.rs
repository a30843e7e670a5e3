//! The operators that need no division. See [`crate::scalar`] for the same on one channel.
//!
//! Each takes the source's colour and alpha, as bytes or as products, and the destination's.

use crate::{
    Op,
    error::{broken, rarely},
    simd::{Amount, Bytes, Products, Simd},
};

pub(super) const ALPHA: u32 = 0xff00_0000;

macro_rules! formulas {
    (|$s:ident, $sa:ident, $d:ident, $da:ident| $($op:ident $name:ident = $formula:expr;)*) => {
        $(
            #[allow(unused_variables, reason = "all formulas take all four")]
            #[cfg_attr(inlines, inline(always))]
            pub(super) fn $name<S: Simd, A: Amount<S>>(
                $s: A, $sa: A, $d: Bytes<S>, $da: Bytes<S>,
            ) -> Bytes<S> {
                $formula
            }
        )*

        /// The formula of `op`, chosen inside a loop.
        #[cfg_attr(inlines, inline(always))]
        pub(super) fn any<S: Simd, A: Amount<S>>(
            op: Op, $s: A, $sa: A, $d: Bytes<S>, $da: Bytes<S>,
        ) -> Bytes<S> {
            match op {
                $(Op::$op => $name($s, $sa, $d, $da),)*
                Op::Dst => $d,
                Op::Clear => Bytes::splat($d.words().simd(), 0),
                _ => broken(),
            }
        }
    };
}

formulas! { |s, sa, d, da|
    Src src = s.as_bytes();
    SrcOver src_over = s.plus_scaled(!sa, d);
    DstOver dst_over = d + s.scale(!da);
    SrcIn src_in = s.scale(da);
    DstIn dst_in = sa.scale(d);
    SrcOut src_out = s.scale(!da);
    DstOut dst_out = (!sa).scale(d);
    SrcAtop src_atop = Products::round_sum(s * da, !sa * d);
    DstAtop dst_atop = Products::round_sum(s * !da, sa * d);
    Xor xor = Products::round_sum(s * !da, !sa * d);
    Plus plus = s.as_bytes() + d;
    Subtract subtract = s.as_bytes() - d;
    Modulate modulate = s.scale(d);
    Multiply multiply = {
        // The last factor of `s·(1−αd) + d·(1−αs+s)` is at most one, unless colour is above alpha.
        let (mut backdrop, glow) = (!(sa - s) * d, s - sa);
        if !glow.is_zero() {
            rarely();
            backdrop = backdrop + glow * d;
        }
        Products::round_sum(s * !da, backdrop)
    };
    Screen screen = s.plus_scaled(!s, d);
    Overlay overlay = lift(d, da, s, sa, inline!(|top, bottom| bottom * top));
    Darken darken = src_over(s, sa, d, da).min(dst_over(s, sa, d, da));
    Lighten lighten = src_over(s, sa, d, da).max(dst_over(s, sa, d, da));
    HardLight hard_light = lift(s, sa, d, da, inline!(|top, bottom| top * bottom));
    Difference difference = s.plus_unshared(d, (s * da).min(sa * d));
    Exclusion exclusion = s.mix(d, !d | ALPHA);
}

/// A `match` on `$op` that evaluates `$body` with that operator as a constant and with its formula,
/// so that each operator of a set gets code of its own. Over always has its own loops.
macro_rules! match_operator {
    ($op:expr, PorterDuff, $($rest:tt)*) => {
        match_operator!($op, [
            Src src, DstOver dst_over, SrcIn src_in, DstIn dst_in, SrcOut src_out, DstOut dst_out,
            SrcAtop src_atop, DstAtop dst_atop, Xor xor, Plus plus
        ], $($rest)*)
    };
    ($op:expr, Modes, $($rest:tt)*) => {
        match_operator!($op, [
            Multiply multiply, Screen screen, Overlay overlay, Darken darken, Lighten lighten,
            HardLight hard_light, Difference difference, Exclusion exclusion
        ], $($rest)*)
    };
    ($op:expr, PorterDuffAndModes, _ => $otherwise:expr, $($rest:tt)*) => {
        match_operator!(
            $op, PorterDuff, _ => match_operator!($op, Modes, _ => $otherwise, $($rest)*), $($rest)*
        )
    };
    (
        $op:expr, [$($variant:ident $name:ident),*], _ => $otherwise:expr,
        |$constant:pat_param, $formula:ident| $body:expr
    ) => {
        match $op {
            $(Op::$variant => {
                let $constant = Op::$variant;
                let $formula = inline_fn!(|s, sa, d, da| formulas::$name(s, sa, d, da));
                $body
            })*
            _ => $otherwise,
        }
    };
}
pub(super) use match_operator;

/// Hard light. With `lift = 2s − αs`, both its halves are
/// `s·(1−αd) + d·(1−|lift|) + max(lift, 0)·αd`.
#[cfg_attr(inlines, inline(always))]
fn lift<S: Simd, A: Amount<S>, B: Amount<S>>(
    s: A,
    sa: A,
    d: B,
    da: B,
    product: impl Fn(A, B) -> Products<S>,
) -> Bytes<S> {
    let (room, glow) = (sa - s, s - sa);
    let (mut up, down) = (s - room, room - s);
    let mut lifted = product(s, !da);
    if glow.is_zero() {
        lifted = lifted + product(up, da);
    } else {
        rarely();
        // Colour above alpha can lift by more than one.
        let beyond = glow - !up;
        up = up + (glow - beyond);
        lifted = lifted + product(up, da) + product(beyond, da - d) - product(beyond, d - da);
    }
    Products::round_sum(product(!(up + down), d), lifted)
}

/// Plus or a mode under an alpha lock: its ordinary formula, without the part of the source that
/// lies outside the destination.
#[cfg_attr(inlines, inline(always))]
pub(super) fn locked<S: Simd, A: Amount<S>>(op: Op, s: A, sa: A, d: Bytes<S>) -> Bytes<S> {
    let da = d.alpha();
    // Most are two products, which share the code that rounds them.
    let (first, second) = match op {
        Op::Plus => return (d + s.scale(da)).min(da.max(d)),
        Op::Darken => return src_atop(s, sa, d, da).min(d),
        Op::Lighten => return src_atop(s, sa, d, da).max(d),
        Op::Screen => return d + s.scale(da - d),
        Op::Multiply => (!(sa - s) * d, (s - sa) * d),
        Op::Exclusion => (!s * d, s * (da - d)),
        Op::Difference => (!sa * d, (s * da - sa * d) + (sa * d - s * da)),
        Op::HardLight => {
            let (up, down) = (s - (sa - s), (sa - s) - s);
            (!(up + down) * d, up * da)
        }
        Op::Overlay => {
            let (up, down) = (d - (da - d), (da - d) - d);
            (!sa * d + sa * up, s * (da - (up + down)))
        }
        _ => broken(),
    };
    Products::round_sum(first, second) & !ALPHA | d & ALPHA
}
