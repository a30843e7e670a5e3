//! Mixing in floats, a pixel to a lane: power curves, and straight `Linear` destinations.

use super::{
    shares::{Mixing, Shares},
    sides::{Side, has_shortcuts},
};
use crate::{
    Transfer,
    kernel::{
        floats::{
            byte_codec::{pack, unpack},
            pixels::{Pixels, Rgb},
        },
        masks::keep_uncovered,
        walk::Walk,
    },
    pixel::transfer::quick::{Power, QuickCurve},
    plan::{Job, Operands},
    simd::{Floats, Simd},
};

kernel! {
    pub(super) fn straight(walk, job, operands) {
        blend(walk, job, operands, None);
    }
}

kernel! {
    pub(super) fn power(walk, job, operands) {
        if let Transfer::Gamma(gamma) = job.dst.transfer() {
            blend(walk, job, operands, Some(&QuickCurve::new(gamma)));
        }
    }
}

#[cfg_attr(optimized, inline(always))]
fn blend<S: Simd>(walk: Walk<S>, job: &Job, operands: &Operands<'_>, curve: Option<&QuickCurve>) {
    let ([src, dst], mixing, simd) =
        (Side::both(walk, job, operands), Mixing::new(walk, job, operands), walk.simd);
    let (has_shortcuts, from_rgba) = (has_shortcuts(job), job.dst.layout().byte_orders()[1]);
    // With no curve, colour stays in codes.
    let per_product = mixing.sign * if curve.is_some() { 1.0 } else { 1.0 / 255.0 };

    walk.each_in_one_loop(inline!(|at| {
        let (s, stored) = (src.load(simd, at), at.load::<4>(dst.plane));
        let result = if has_shortcuts && src.are_clear(s) {
            stored
        } else if has_shortcuts && src.are_opaque(s) {
            s.reorder(src.to_rgba).reorder(from_rgba)
        } else {
            let (s, d) =
                (unpack(s.reorder(src.to_rgba)), unpack((stored | dst.fill).reorder(dst.to_rgba)));
            let ([r, g, b], alpha) = if mixing.is_per_channel {
                mixing.per_channel(at, s.a, d.a, 1.0)
            } else {
                let (shares, alpha) = mixing.uniform(at, s.a, d.a, 1.0);
                ([shares; 3], alpha)
            };
            let (s, d) = (decode(curve, &src, s), decode(curve, &dst, d));
            let mixed = Rgb {
                r: mix(s.r, d.r, r, per_product),
                g: mix(s.g, d.g, g, per_product),
                b: mix(s.b, d.b, b, per_product),
            };
            let codes = match curve {
                Some(curve) => raise(
                    &curve.encoder,
                    mixed.map(inline!(|c| c.clamp(QuickCurve::DARKEST, 1.0))),
                    true,
                ),
                None => mixed.map(inline!(|c| c.clamp(0.0, 255.0))),
            };
            let codes = if curve.is_some() && dst.is_encoded() { codes * alpha } else { codes };
            (pack(codes) | (alpha * 255.0).round() << 24).reorder(from_rgba)
        };
        at.store::<4>(
            dst.plane,
            keep_uncovered(mixing.masks.coverage(), at, dst.tidy(result), stored),
        );
    }));
}

#[cfg_attr(optimized, inline(always))]
fn mix<S: Simd>(
    s: Floats<S>,
    d: Floats<S>,
    shares: Shares<Floats<S>>,
    per_product: f32,
) -> Floats<S> {
    let apart = s * shares.source + d * shares.backdrop;
    if per_product == 0.0 { apart } else { apart + s * d * (shares.both * per_product) }
}

#[cfg_attr(optimized, inline(always))]
fn decode<S: Simd>(
    curve: Option<&QuickCurve>,
    side: &Side<'_>,
    Pixels { mut rgb, a }: Pixels<S>,
) -> Rgb<S> {
    let Some(curve) = curve else { return rgb };
    if side.is_encoded() {
        rgb = rgb.map(inline!(|code| code.min(a))) * (a.constant(255.0) / a.max(a.constant(1.0)));
    }
    raise(&curve.decoder, rgb, false).zip(rgb, inline!(|light, code| light.zero_with(code)))
}

/// [`Power::at`]. Only a range that `is_wide`, of over eight octaves, needs the second scale.
#[cfg_attr(optimized, inline(always))]
fn raise<S: Simd>(power: &Power, x: Rgb<S>, is_wide: bool) -> Rgb<S> {
    let [t0, t1, t2, t3, t4, t5] = power.terms;
    let t = x.map(inline!(|x| (x.bits() & 0x7f_ffff | 1f32.to_bits()).as_floats() - 1.5));
    let high = match power.is_steep {
        true => t.map(inline!(|t| (t * t5 + t4) * t + t3)),
        false => Rgb::gray(t.r.constant(t3)),
    };
    let mantissas = t.zip(high, inline!(|t, high| ((high * t + t2) * t + t1) * t + t0));
    mantissas.zip(
        x,
        inline!(|mantissa, x| {
            let scaled = mantissa * (x.bits() >> 23).lookup8(&power.scales[0]);
            if is_wide { scaled * (x.bits() >> 26).lookup8(&power.scales[1]) } else { scaled }
        }),
    )
}
