//! Premultiplied, linear RGBA of 16 bits, in integers. A pixel takes two lanes, so a back end of
//! one runs the reference.

use super::walk::Walk;
use crate::{
    Op,
    job::{Job, Operands, Sum},
    scalar,
    simd::Words,
};

stage!(
    /// Over, either way round. It is correctly rounded.
    #[reach(Portable, scalar::shorts::over)]
    fn over(job: &Job, operands: &Operands<'_>) {
        if const { S::LANES == 1 } {
            return scalar::shorts::over(job, operands);
        }
        let (simd, dst, src) = (S::TOKEN, operands.dst.in_units_of(1), operands.src.in_units_of(1));
        // SAFETY: this is the loop's only walk.
        let walk = unsafe { Walk::over(simd, &dst) };
        let (dst, src) = (walk.target::<1>(&dst), walk.plane::<1>(&src));
        let (top, bottom) = if job.op == Op::SrcOver { (src, dst) } else { (dst, src) };
        let alphas = Words::repeat(simd, [6, 7, 6, 7, 6, 7, 6, 7, 14, 15, 14, 15, 14, 15, 14, 15]);
        walk.each_bytewise(inline!(|at| {
            let (s, d) = (at.load(top).words(), at.load(bottom).words().raw());
            let rest = (s.shuffle(alphas) ^ u32::MAX).raw();
            // With `t` the product plus 32,768, the quotient is `(t + t ÷ 65,536) ÷ 65,536`.
            let low = simd.mul_low_u16(d, rest);
            let high = simd.add_u16(simd.scale_u16(d, rest), simd.shr_u16(low, 15));
            let room = simd.xor(low, simd.splat(0x7fff_7fff));
            let carry = simd.min_u16(simd.saturating_sub_u16(high, room), simd.splat(0x0001_0001));
            at.store(
                dst,
                Words::from_raw(simd, simd.saturating_add_u16(s.raw(), simd.add_u16(high, carry)))
                    .bytes(),
            );
        }));
    }
);

stage!(
    #[reach(Sse41Up, scalar::shorts::sum)]
    fn sum(sum: &Sum<'_>) {
        if const { S::LANES == 1 } {
            return scalar::shorts::sum(sum);
        }
        let Sum { dst, first: (a, f), second, .. } = *sum;
        let (simd, (b, g)) = (S::TOKEN, second.unwrap_or((a, f)));
        let [dst, a, b] = [dst.in_units_of(1), a.in_units_of(1), b.in_units_of(1)];
        // SAFETY: this is the loop's only walk.
        let walk = unsafe { Walk::over(simd, &dst) };
        let (dst, a, b) = (walk.target::<1>(&dst), walk.plane::<1>(&a), walk.plane::<1>(&b));
        let factors = Sum::long_fractions(if second.is_some() { g } else { f });
        let high = simd.repeat(bytemuck::cast([factors.map(|factor| (factor >> 16) as u16); 2]));
        let low = simd.repeat(bytemuck::cast([factors.map(|factor| factor as u16 >> 2); 2]));
        // The product's whole part, and the rest in 14 bits, which rounds to 0, 1 or 2.
        let times = inline_fn!(|x| {
            let rest =
                simd.add_u16(simd.shr_u16(simd.mul_low_u16(x, high), 2), simd.scale_u16(x, low));
            simd.add_u16(
                simd.scale_u16(x, high),
                simd.mul_rounded_i16(rest, simd.splat(0x0002_0002)),
            )
        });
        walk.each_bytewise(inline!(|at| {
            let a = at.load(a).words().raw();
            let result = if second.is_some() {
                let b = at.load(b).words().raw();
                // One of these is 0.
                let (down, up) = (simd.saturating_sub_u16(a, b), simd.saturating_sub_u16(b, a));
                let way = times(simd.or(down, up));
                simd.sub_u16(simd.add_u16(a, simd.min_u16(way, up)), simd.min_u16(way, down))
            } else {
                times(a)
            };
            at.store(dst, Words::from_raw(simd, result).bytes());
        }));
    }
);
