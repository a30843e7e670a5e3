//! The unary operators and the cross-dissolve, on bytes that are not straight.

use crate::{
    job::Sum,
    kernel::walk::Walk,
    simd::{Amount, Products},
};

stage!(
    /// For pixels of four bytes, or with no alpha.
    #[reach(Sse41Up, crate::scalar::bytes::sum)]
    fn sum(sum: &Sum<'_>) {
        let Sum { format, dst, first: (a, f), second } = *sum;
        let (b, g) = second.unwrap_or((a, f));
        let [dst, a, b] = [dst.in_units_of(1), a.in_units_of(1), b.in_units_of(1)];
        // SAFETY: this is the loop's only walk.
        let walk = unsafe { Walk::over(S::TOKEN, &dst) };
        let (dst, a, b) = (walk.target::<1>(&dst), walk.plane::<1>(&a), walk.plane::<1>(&b));
        // Rows of four-byte pixels are cut only between pixels.
        let (channels, fill) = match format.layout().is_8888() {
            true => (format.layout().byte_orders()[1], format.fill()),
            false => ([0; 4], 0),
        };
        let factors = Sum::products(g);
        let factors =
            Products::repeat(walk.simd, channels.map(|channel| factors[usize::from(channel % 4)]));
        if second.is_some() {
            walk.each_bytewise(inline!(
                |at| at.store(dst, factors.mix(at.load(a), at.load(b)) | fill)
            ));
        } else {
            walk.each_bytewise(inline!(|at| at.store(dst, (factors * at.load(a)).round() | fill)));
        }
    }
);
