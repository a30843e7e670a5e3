//! The unary operators and the cross-dissolve, on premultiplied pixels of four bytes.

use crate::{
    kernel::walk::Walk,
    plan::Sum,
    simd::{Amount, Products, Simd},
};

/// See [`Engine::sum`](crate::plan::Engine::sum).
pub(in crate::kernel) fn sum<S: Simd>(&Sum { format, dst, first: (a, f), second }: &Sum<'_>) {
    vectorize!(S::TOKEN, {
        let walk = Walk::over(S::TOKEN, &dst);
        let (b, g) = second.unwrap_or((a, f));
        let fill = format.fill();
        let (dst, a, b) = (walk.target::<4>(&dst), walk.plane::<4>(&a), walk.plane::<4>(&b));
        let factors = Sum::products(g);
        let factors = Products::repeat(
            walk.simd,
            format.layout().byte_orders()[1].map(|channel| factors[usize::from(channel % 4)]),
        );
        if second.is_some() {
            walk.each(inline!(|at| at.store::<4>(
                dst,
                factors.mix(at.load::<4>(a).bytes(), at.load::<4>(b).bytes()).words() | fill
            )));
        } else {
            walk.each(inline!(
                |at| at.store::<4>(dst, (factors * at.load::<4>(a).bytes()).round().words() | fill)
            ));
        }
    });
}
