//! Mixing through a power curve, in floats, a plane at a time.

use super::{
    coefficients::{Coefficients, Mixing, QuarterCoefficients, undoing, whole_products},
    power_curve::{Decoder, Gains, Quarters, encode},
    sides::{Side, has_shortcuts},
};
use crate::{
    Transfer,
    job::Job,
    kernel::planes::Splitter,
    kernel::walk::{from_fn4, map4},
    pixel::transfer::quick::QuickCurve,
    scalar::light::WHOLE,
    simd::{Amount, Bytes, Floats, Products, Simd},
};

kernel!(
    #[reach(Sse41UpLarge)]
    fn power(walk: Walk<S>, &job: &Job, operands: &Operands) {
        let Transfer::Gamma(gamma) = job.dst.transfer() else { return };
        let [src, dst] = Side::both(walk, &job, operands);
        let mixing = Mixing::new(walk.on_baseline(), &job, operands);
        let simd = walk.simd;
        let [of_src, of_dst] = [Splitter::of(simd, job.src), Splitter::of(simd, job.dst)];
        let curve = QuickCurve::new(gamma);
        let has_shortcuts = has_shortcuts(&job);
        let terms = job.terms();
        let decoder =
            Decoder::new(simd, &curve.decoder, operands.dst.width() * operands.dst.height());
        let color = of_src.split([src.color(simd); 4]);
        let mut color_light = [None; 3];
        let zero = Floats::splat(simd, 0.0);
        let mut coefficients = [[Coefficients { source: zero, backdrop: zero, both: zero }; 4]; 3];

        walk.each_four(inline!(|four| {
            let s = if job.is_solid { color } else { of_src.split(src.load_four(&four)) };
            let stored = dst.load_four(&four);
            let result = if has_shortcuts && (!s[3]).is_zero() {
                of_dst.join(s)
            } else if has_shortcuts && src.is_clear(s) {
                stored
            } else {
                let mut d = of_dst.split(stored);
                let alpha = match job.is_unweighted() {
                    true => unweighted_coefficients(&job, terms, s[3], d[3], &mut coefficients[0]),
                    false => mixing.of_planes(&four, &[s[3], d[3]], 1.0, &mut coefficients),
                };
                let gains = [Gains::of(&src, s[3]), Gains::of(&dst, d[3])];
                for channel in 0..3 {
                    let mut above = match color_light[channel] {
                        Some(light) => [light; 4],
                        None => decoder.light(s[channel], &gains[0]),
                    };
                    if job.is_solid {
                        color_light[channel] = Some(above[0]);
                    } else if job.is_tinted() {
                        above = map4(above, inline!(|light| light * operands.tint[channel]));
                    }
                    let below = decoder.light(d[channel], &gains[1]);
                    let coefficients = &coefficients[channel * usize::from(mixing.is_per_channel)];
                    let mut codes =
                        encode(&curve.encoder, mix(above, below, coefficients, mixing.sign));
                    if dst.is_encoded() {
                        codes = from_fn4(inline!(|i| codes[i] * (alpha[i] * (1.0 / WHOLE))));
                    }
                    d[channel] = Bytes::of_quarters(map4(codes, inline!(|code| code.round())));
                }
                d[3] = Bytes::of_quarters(map4(alpha, inline!(|a| (a * (1.0 / 255.0)).round())));
                of_dst.join(d)
            };
            dst.store_covered(&four, mixing.masks.coverage(), dst.normalize(result));
        }));
    }
);

/// Sets the coefficients of every channel, and returns the alpha.
#[cfg_attr(inlines, inline(always))]
fn unweighted_coefficients<S: Simd>(
    job: &Job,
    terms: [i8; 5],
    sa: Bytes<S>,
    da: Bytes<S>,
    coefficients: &mut QuarterCoefficients<S>,
) -> Quarters<S> {
    let floats =
        inline_fn!(|products: Products<S>| map4(products.quarters(), inline!(|x| x.to_floats())));
    let (products, alpha) =
        whole_products(terms, sa, da, [job.src.needs_premultiply(), job.dst.needs_premultiply()]);
    let source = floats(products.source);
    let backdrop = floats(products.backdrop);
    let alpha = floats(alpha);
    let gains = match job.dst.needs_premultiply() {
        true => map4(alpha, inline!(|alpha| undoing(alpha, 1.0))),
        false => [alpha[0].constant(1.0 / WHOLE); 4],
    };
    for i in 0..4 {
        (coefficients[i].source, coefficients[i].backdrop) =
            (source[i] * gains[i], backdrop[i] * gains[i]);
    }
    if terms[4] != 0 {
        for (i, both) in floats(products.both).into_iter().enumerate() {
            coefficients[i].both = both * gains[i];
        }
    }
    alpha
}

#[cfg_attr(inlines, inline(always))]
fn mix<S: Simd>(
    s: Quarters<S>,
    d: Quarters<S>,
    coefficients: &QuarterCoefficients<S>,
    sign: f32,
) -> Quarters<S> {
    let apart =
        from_fn4(inline!(|i| s[i] * coefficients[i].source + d[i] * coefficients[i].backdrop));
    if sign == 0.0 {
        return apart;
    }
    from_fn4(inline!(|i| apart[i] + s[i] * d[i] * (coefficients[i].both * sign)))
}
