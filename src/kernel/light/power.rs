//! Mixing through a power curve, in floats, with a pixel in each lane.

use super::{
    shares::{Mixing, Shares},
    sides::{Side, has_shortcuts},
};
use crate::{
    Transfer,
    kernel::{
        floats::{
            byte_codec::pack,
            pixels::{Pixels, Rgb},
        },
        masks::keep_uncovered,
    },
    pixel::transfer::quick::{Power, QuickCurve},
    simd::{Floats, Simd, Words},
};

kernel! {
    pub(super) fn power(walk, &job, operands) {
        let Transfer::Gamma(gamma) = job.dst.transfer() else { return };
        let ([src, dst], mixing, simd) = (Side::both(walk, &job, operands), Mixing::new(walk, &job, operands), walk.simd);
        let (curve, has_shortcuts, from_rgba) = (QuickCurve::new(gamma), has_shortcuts(&job), job.dst.layout().byte_orders()[1]);

        walk.each_in_one_loop(inline!(|at| {
            let (s, stored) = (src.load(simd, at), at.load::<4>(dst.plane));
            let result = if has_shortcuts && src.are_clear(s) {
                stored
            } else if has_shortcuts && src.are_opaque(s) {
                s.reorder(src.to_rgba).reorder(from_rgba)
            } else {
                let (s, d) = (decode(&curve, &src, s), decode(&curve, &dst, stored | dst.fill));
                let (mixed, alpha) = if mixing.is_per_channel {
                    let (shares, alpha) = mixing.per_channel(at, s.a, d.a, 1.0);
                    (mix(s.rgb, d.rgb, shares, mixing.sign), alpha)
                } else {
                    let [[weight], [coverage]] = mixing.weights(simd, inline!(|plane| [at.load::<1>(plane)]));
                    let (shares, alpha) = mixing.uniform(s.a, d.a, [weight, coverage], 1.0);
                    (mix(s.rgb, d.rgb, [shares; 3], mixing.sign), alpha)
                };
                let light = mixed.map(inline!(|c| c.clamp(QuickCurve::DARKEST, 1.0)));
                let codes = raise::<S, 4>(&curve.encoder, light).zip(light, inline!(|code, x| code * (x.bits() >> 26).lookup8(&curve.encoder.scales[1])));
                let codes = if dst.is_encoded() { codes * alpha } else { codes };
                (pack(codes) | (alpha * 255.0).round() << 24).reorder(from_rgba)
            };
            at.store::<4>(dst.plane, keep_uncovered(mixing.masks.coverage(), at, dst.tidy([result])[0], stored));
        }));
    }
}

#[cfg_attr(optimized, inline(always))]
fn mix<S: Simd>(s: Rgb<S>, d: Rgb<S>, [r, g, b]: [Shares<Floats<S>>; 3], sign: f32) -> Rgb<S> {
    let apart = Rgb {
        r: s.r * r.source + d.r * r.backdrop,
        g: s.g * g.source + d.g * g.backdrop,
        b: s.b * b.source + d.b * b.backdrop,
    };
    if sign == 0.0 {
        return apart;
    }
    apart
        + Rgb {
            r: s.r * d.r * (r.both * sign),
            g: s.g * d.g * (g.both * sign),
            b: s.b * d.b * (b.both * sign),
        }
}

/// The light of stored pixels, and the code of their alpha.
#[cfg_attr(optimized, inline(always))]
fn decode<S: Simd>(curve: &QuickCurve, side: &Side<'_>, stored: Words<S>) -> Pixels<S> {
    let [r, g, b, a] = side.to_rgba;
    let Pixels { mut rgb, a } = Pixels::new([
        stored.byte(r).to_floats(),
        stored.byte(g).to_floats(),
        stored.byte(b).to_floats(),
        stored.byte(a).to_floats(),
    ]);
    if side.is_encoded() {
        rgb = rgb.map(inline!(|code| code.min(a))) * (a.constant(255.0) / a.max(a.constant(1.0)));
    }
    Pixels {
        rgb: raise::<S, 3>(&curve.decoder, rgb).zip(rgb, inline!(|ratio, code| ratio * code)),
        a,
    }
}

/// [`Power::at`] but for its coarse scale, for a power of `TERMS` terms or two more.
#[cfg_attr(optimized, inline(always))]
fn raise<S: Simd, const TERMS: usize>(power: &Power, x: Rgb<S>) -> Rgb<S> {
    let (terms, mantissas) =
        (&power.terms, x.map(inline!(|x| (x.bits() & 0x7f_ffff | 1f32.to_bits()).as_floats())));
    let mut sum = match power.count > TERMS {
        true => {
            mantissas.map(inline!(|m| (m * terms[TERMS + 1] + terms[TERMS]) * m + terms[TERMS - 1]))
        }
        false => Rgb::gray(x.r.constant(terms[TERMS - 1])),
    };
    for &term in terms[..TERMS - 1].iter().rev() {
        sum = sum.zip(mantissas, inline!(|sum, m| sum * m + term));
    }
    sum.zip(x, inline!(|sum, x| sum * (x.bits() >> 23).lookup8(&power.scales[0])))
}
