//! Pixels with 8-bit channels, to and from floats.

use super::{
    curve,
    pixels::{Pixels, Rgb},
};
use crate::{
    Alpha,
    kernel::walk::map4,
    pixel::transfer::srgb,
    plan::Codec,
    simd::{Floats, Simd, Words},
};

/// Stored pixels in RGBA order, with the alpha of an opaque format filled in.
#[cfg_attr(optimized, inline(always))]
pub(in crate::kernel) fn to_rgba<S: Simd>(codec: &Codec, stored: Words<S>) -> Words<S> {
    (stored | codec.fill).reorder(codec.to_rgba)
}

/// The reverse of [`to_rgba`].
#[cfg_attr(optimized, inline(always))]
pub(in crate::kernel) fn from_rgba<S: Simd>(codec: &Codec, rgba: Words<S>) -> Words<S> {
    rgba.reorder(codec.from_rgba) | codec.fill
}

/// Clears the colour of stored straight pixels whose alpha is 0.
#[cfg_attr(optimized, inline(always))]
pub(in crate::kernel) fn blank_transparent<S: Simd>(codec: &Codec, stored: Words<S>) -> Words<S> {
    if codec.alpha == Alpha::Straight {
        stored.zero_where((stored & codec.layout.alpha_byte()).equals(0))
    } else {
        stored
    }
}

/// Each byte's code, as a float from 0 to 255.
#[cfg_attr(optimized, inline(always))]
pub(in crate::kernel) fn unpack<S: Simd>(rgba: Words<S>) -> Pixels<S> {
    let (r, g, b, a) = (rgba & 0xff, rgba >> 8 & 0xff, rgba >> 16 & 0xff, rgba >> 24);
    Pixels::new([r.to_floats(), g.to_floats(), b.to_floats(), a.to_floats()])
}

/// [`unpack`] for stored pixels in any order.
#[cfg_attr(optimized, inline(always))]
fn codes<S: Simd>(codec: &Codec, stored: Words<S>) -> Pixels<S> {
    Pixels::new(map4(codec.to_rgba, inline!(|byte| stored.byte(byte).to_floats())))
}

/// The reverse of [`unpack`] for colour, rounded. The alpha byte is 0.
#[cfg_attr(optimized, inline(always))]
pub(in crate::kernel) fn pack<S: Simd>(codes: Rgb<S>) -> Words<S> {
    codes.r.round() | codes.g.round() << 8 | codes.b.round() << 16
}

/// Which steps of a [`Codec`] to take. Fused kernels know some of them as constants.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::kernel) struct Steps {
    pub(in crate::kernel) uses_tables: bool,
    pub(in crate::kernel) multiplies: bool,
    pub(in crate::kernel) is_precise: bool,
}

impl Steps {
    pub(in crate::kernel) const BYTES: Self =
        Self { uses_tables: false, multiplies: false, is_precise: false };
    pub(in crate::kernel) const STRAIGHT: Self = Self { multiplies: true, ..Self::BYTES };
    pub(in crate::kernel) const SRGB: Self = Self { uses_tables: true, ..Self::BYTES };
    pub(in crate::kernel) const PNG: Self = Self { multiplies: true, ..Self::SRGB };

    /// A computed curve is a stage of its own, which also multiplies.
    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn of(codec: &Codec) -> Self {
        let multiplies = codec.multiplies && !codec.computes_curve();
        Self { uses_tables: codec.uses_tables, multiplies, is_precise: codec.is_precise }
    }
}

/// Scales a code to 0..=1.
#[cfg_attr(optimized, inline(always))]
pub(in crate::kernel) fn normalize<S: Simd>(
    code: Floats<S>,
    max: f32,
    is_precise: bool,
) -> Floats<S> {
    if is_precise { code / max } else { code * (1.0 / max) }
}

#[cfg_attr(optimized, inline(always))]
pub(in crate::kernel) fn decode<S: Simd>(
    codec: &Codec,
    steps: Steps,
    stored: Words<S>,
) -> Pixels<S> {
    let codes = codes(codec, stored | codec.fill);
    let a = normalize(codes.a, 255.0, steps.is_precise);
    let rgb = if steps.uses_tables {
        let [r, g, b] = to_rgba(codec, stored).lookup256(&srgb::LINEAR);
        Rgb { r, g, b }
    } else {
        codes.rgb.map(inline!(|code| normalize(code, 255.0, steps.is_precise)))
    };
    Pixels { rgb: if steps.multiplies { rgb * a } else { rgb }, a }
}

#[cfg_attr(optimized, inline(always))]
pub(in crate::kernel) fn encode<S: Simd>(
    codec: &Codec,
    steps: Steps,
    pixels: Pixels<S>,
) -> Words<S> {
    let Pixels { mut rgb, a } = pixels;
    if steps.multiplies {
        // Where this divides by 0, the pixel is blanked below.
        rgb = rgb.map(inline!(|c| c / a));
    }
    let color = if steps.uses_tables {
        srgb_codes(rgb, steps.is_precise)
    } else {
        pack(rgb.map(inline!(|c| c.saturate() * 255.0)))
    };
    blank_transparent(codec, from_rgba(codec, color | (a * 255.0).round() << 24))
}

/// [`decode`] for a codec that uses pieces.
#[cfg_attr(optimized, inline(always))]
pub(super) fn decode_by_pieces<S: Simd>(codec: &Codec, stored: Words<S>) -> Pixels<S> {
    let codes = codes(codec, stored);
    let a = normalize(codes.a, 255.0, codec.is_precise);
    Pixels { rgb: curve::srgb_light(codes.rgb, codes.a) * a, a }
}

/// [`encode`] for a codec that uses pieces.
#[cfg_attr(optimized, inline(always))]
pub(super) fn encode_by_pieces<S: Simd>(codec: &Codec, Pixels { rgb, a }: Pixels<S>) -> Words<S> {
    let straight = curve::estimate_srgb_codes(rgb * (a.constant(1.0) / a), srgb::WHITE);
    let color = pack(straight.map(inline!(|code| code.min(code.constant(255.0)))) * a);
    from_rgba(codec, color | (a * 255.0).round() << 24)
}

#[cfg_attr(optimized, inline(always))]
fn srgb_codes<S: Simd>(light: Rgb<S>, is_precise: bool) -> Words<S> {
    let estimate = curve::estimate_srgb_codes(light, srgb::LAST_OCTAVE_END);
    if !is_precise {
        return pack(estimate);
    }
    let at_least = pack(estimate.map(inline!(|code| code - 0.25)));
    let [r, g, b] = at_least.lookup256(&srgb::THRESHOLDS);
    let codes = at_least.unless(r.at_most(light.r), at_least + 1);
    let codes = codes.unless(g.at_most(light.g), codes + (1 << 8));
    codes.unless(b.at_most(light.b), codes + (1 << 16))
}
