//! Porter–Duff operators in sRGB. This is the arithmetic of [`super::steps`] on pixels as they are
//! stored, for rows that are too short to repay splitting them into planes.

use super::{coefficients::Mixing, sides::Side};
use crate::{
    kernel::masks::keep_uncovered,
    pixel::transfer::srgb::FIXED,
    simd::{Fractions, Products},
};

kernel!(
    #[reach(Avx2Up)]
    fn lanes(walk: Walk<S>, &job: &Job, operands: &Operands) {
        let [src, dst] = Side::both(walk, &job, operands);
        let mixing = Mixing::new(walk.on_baseline(), &job, operands);
        let simd = walk.simd;
        let (order, alpha_at) = (job.dst.layout().order_from(src.to_rgba), dst.to_rgba[3]);
        let color = src.color(simd).reorder(order);
        let color_light = color.bytes().decode(&FIXED);
        let tint = src.tint.map(|_| operands.tint_fractions(job.dst.layout().byte_orders()[1]));
        let gains = Products::repeat(simd, tint.unwrap_or_default()).factors();
        walk.each(inline!(|at| {
            let (s, light) = match job.is_solid {
                true => (color, color_light),
                false => {
                    let s = (at.load::<4>(src.plane) | src.fill).reorder(order);
                    let light = s.bytes().decode(&FIXED);
                    (s, if tint.is_some() { light.high(gains) } else { light })
                }
            };
            let stored = at.load::<4>(dst.plane);
            let [[weight], [coverage]] =
                mixing.weights(simd, inline!(|plane| [at.load::<1>(plane)]));
            let [sa, da] =
                [s.byte(alpha_at).to_floats(), (stored | dst.fill).byte(alpha_at).to_floats()];
            let (coefficients, alpha) = mixing.uniform(sa, da, [weight, coverage], 65535.0);
            let mixed = light.high(Fractions::of_pixels(coefficients.source.round()))
                + stored
                    .bytes()
                    .decode(&FIXED)
                    .high(Fractions::of_pixels(coefficients.backdrop.round()));
            let color = mixed.through(&FIXED.encoder).high_bytes().words() & !dst.alpha_byte;
            let [result] = dst
                .normalize([color | (alpha * (1.0 / 255.0)).round() << (8 * u32::from(alpha_at))]);
            at.store::<4>(dst.plane, keep_uncovered(mixing.masks.coverage(), at, result, stored));
        }));
    }
);
