//! The operators of Porter and Duff's "Compositing Digital Images" (1984).
//!
//! Each makes `s·Fs + d·Fd` of a premultiplied source `s` and destination `d`, in colour and in
//! alpha alike. It is defined by its two factors `(Fs, Fd)`, which follow from the two alphas `sa`
//! and `da`. The scalar back end draws through these functions in every format, and all other back
//! ends are tested to give its bits. Their formulas are in `kernel/bytes/formulas.rs`.

use crate::Op;
use core::ops::Sub;

/// A number that stands for 0 to 1: a float, or an integer on some scale.
pub(super) trait Fraction: Copy + PartialEq + Sub<Output = Self> {
    const ZERO: Self;
    const ONE: Self;
}

/// From `sa` and `da` to `(Fs, Fd)`.
pub(super) type Operator<A> = fn(A, A) -> (A, A);

/// `0`
pub(super) fn clear<A: Fraction>(_: A, _: A) -> (A, A) {
    (A::ZERO, A::ZERO)
}

/// `s`
pub(super) fn src<A: Fraction>(_: A, _: A) -> (A, A) {
    (A::ONE, A::ZERO)
}

/// `d`
pub(super) fn dst<A: Fraction>(_: A, _: A) -> (A, A) {
    (A::ZERO, A::ONE)
}

/// `s + d·(1−αs)`
pub(super) fn src_over<A: Fraction>(sa: A, _: A) -> (A, A) {
    (A::ONE, A::ONE - sa)
}

/// `s·(1−αd) + d`
pub(super) fn dst_over<A: Fraction>(_: A, da: A) -> (A, A) {
    (A::ONE - da, A::ONE)
}

/// `s·αd`
pub(super) fn src_in<A: Fraction>(_: A, da: A) -> (A, A) {
    (da, A::ZERO)
}

/// `d·αs`
pub(super) fn dst_in<A: Fraction>(sa: A, _: A) -> (A, A) {
    (A::ZERO, sa)
}

/// `s·(1−αd)`
pub(super) fn src_out<A: Fraction>(_: A, da: A) -> (A, A) {
    (A::ONE - da, A::ZERO)
}

/// `d·(1−αs)`
pub(super) fn dst_out<A: Fraction>(sa: A, _: A) -> (A, A) {
    (A::ZERO, A::ONE - sa)
}

/// `s·αd + d·(1−αs)`
pub(super) fn src_atop<A: Fraction>(sa: A, da: A) -> (A, A) {
    (da, A::ONE - sa)
}

/// `s·(1−αd) + d·αs`
pub(super) fn dst_atop<A: Fraction>(sa: A, da: A) -> (A, A) {
    (A::ONE - da, sa)
}

/// `s·(1−αd) + d·(1−αs)`
pub(super) fn xor<A: Fraction>(sa: A, da: A) -> (A, A) {
    (A::ONE - da, A::ONE - sa)
}

/// `s + d`
pub(super) fn plus<A: Fraction>(_: A, _: A) -> (A, A) {
    (A::ONE, A::ONE)
}

/// The function of `op`, if it is one of these.
pub(super) fn operator<A: Fraction>(op: Op) -> Option<Operator<A>> {
    Some(match op {
        Op::Clear => clear,
        Op::Src => src,
        Op::Dst => dst,
        Op::SrcOver => src_over,
        Op::DstOver => dst_over,
        Op::SrcIn => src_in,
        Op::DstIn => dst_in,
        Op::SrcOut => src_out,
        Op::DstOut => dst_out,
        Op::SrcAtop => src_atop,
        Op::DstAtop => dst_atop,
        Op::Xor => xor,
        Op::Plus => plus,
        _ => return None,
    })
}

/// The factors under an alpha lock, where the source counts only inside the destination.
pub(super) fn locked<A: Fraction>(operator: Operator<A>, sa: A, da: A) -> (A, A) {
    let (fs, fd) = operator(sa, A::ONE);
    (if fs == A::ZERO { A::ZERO } else { da }, fd)
}
