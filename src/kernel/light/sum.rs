//! The unary operators and the cross-dissolve, on premultiplied sRGB pixels of four bytes.

use super::steps::map3;
use crate::{
    job::Sum,
    kernel::planes::Splitter,
    kernel::walk::Walk,
    pixel::transfer::srgb::FIXED,
    simd::{Amount, Fractions, Products},
};

stage!(
    #[reach(Sse41Up, crate::scalar::bytes::sum)]
    fn sum(sum: &Sum<'_>) {
        let Sum { format, dst, first: (a, f), second } = *sum;
        // SAFETY: this is the loop's only walk.
        let walk = unsafe { Walk::over(S::TOKEN, &dst) };
        let (b, factors) = second.unwrap_or((a, f));
        let simd = S::TOKEN;
        let (dst, a, b) = (walk.target::<4>(&dst), walk.plane::<4>(&a), walk.plane::<4>(&b));
        let coefficient = Sum::fractions(factors)[0];
        let opacity = Products::splat(simd, Sum::products(factors)[3]);
        let splitter = Splitter::of(simd, format);
        walk.each_four(inline!(|four| {
            let [red, green, blue, mut alpha] = splitter.split(four.load::<4>(&b));
            let mut light = map3(
                [red, green, blue],
                inline!(|codes| codes.decode(&FIXED).high(Fractions::splat(simd, coefficient))),
            );
            if second.is_some() {
                let first = splitter.split(four.load::<4>(&a));
                light = map3(
                    [0, 1, 2],
                    inline!(|i| light[i]
                        + first[i].decode(&FIXED).high(Fractions::splat(simd, !coefficient))),
                );
                alpha = opacity.mix(first[3], alpha);
            } else {
                alpha = (opacity * alpha).round();
            }
            let [red, green, blue] =
                map3(light, inline!(|x| x.through(&FIXED.encoder).high_bytes()));
            four.store::<4>(&dst, splitter.join([red, green, blue, alpha]));
        }));
    }
);
