//! Over in 16-bit fixed point: for sRGB, and for straight destinations.

use super::{
    rows::{Rows, Sizes, first_word},
    shortcut::{to_the_end, whole_steps},
    weigh::{keep_uncovered, spread},
};
use crate::{
    Alpha,
    engine::{GROUP, Kernel, OverSource, Params, Weight},
    kernel::byte_codec::{from_rgba, to_rgba},
    pixel::transfer::srgb::FIXED,
    simd::{Bytes, Fraction, Light, Routine, Simd, Words},
};

pub(super) fn kernel<S: Simd>(
    simd: S,
    source: OverSource,
    is_srgb: bool,
    is_straight: bool,
) -> Kernel {
    match (source, is_srgb, is_straight) {
        (OverSource::Premultiplied, ..) => simd.entry::<Over<true, false, true, false>>(),
        (OverSource::Straight, true, false) => simd.entry::<Over<false, false, true, false>>(),
        (OverSource::Straight, true, true) => simd.entry::<Over<false, false, true, true>>(),
        (OverSource::Straight, false, _) => simd.entry::<Over<false, false, false, true>>(),
        (OverSource::Solid, true, false) => simd.entry::<Over<false, true, true, false>>(),
        (OverSource::Solid, true, true) => simd.entry::<Over<false, true, true, true>>(),
        (OverSource::Solid, false, _) => simd.entry::<Over<false, true, false, true>>(),
    }
}

/// Draws the destination over a copy of the source, which is of the same format.
pub(super) struct Under;

impl Routine for Under {
    type Params = Params;

    #[cfg_attr(optimized, inline(always))]
    fn run<S: Simd>(simd: S, dst: &mut [u8], src: &[u8], _: &[u8], params: &Params) {
        let source = if params.dst.alpha == Alpha::Premultiplied {
            OverSource::Premultiplied
        } else {
            OverSource::Straight
        };
        let over =
            kernel(simd, source, params.dst.uses_tables, params.dst.alpha == Alpha::Straight);
        let mut top = [0; 1024];
        for (dst, src) in dst.chunks_mut(top.len()).zip(src.chunks(top.len())) {
            let top = &mut top[..dst.len()];
            top.copy_from_slice(dst);
            dst.copy_from_slice(&src[..top.len()]);
            over(dst, top, &[], params);
        }
    }
}

/// `PREMULTIPLIED` and `SOLID` are of the source, and `STRAIGHT` of the destination.
struct Over<const PREMULTIPLIED: bool, const SOLID: bool, const SRGB: bool, const STRAIGHT: bool>;

impl<const PREMULTIPLIED: bool, const SOLID: bool, const SRGB: bool, const STRAIGHT: bool> Routine
    for Over<PREMULTIPLIED, SOLID, SRGB, STRAIGHT>
{
    type Params = Params;

    #[cfg_attr(optimized, inline(always))]
    fn run<S: Simd>(simd: S, dst: &mut [u8], src: &[u8], mask: &[u8], params: &Params) {
        let mut rows = Rows::new(dst, src, mask, Sizes::quads(SOLID, params.weight.has_mask()));
        let solid = SOLID.then(|| first_word(src));
        let shape = Shape {
            weight: params.weight,
            rotates: !params.dst.has_alpha_last(),
            is_coverage: params.mask_is_coverage,
        };
        let color = shape.source(Words::splat(simd, solid.unwrap_or(0)), params);
        let color = SOLID.then_some((
            color,
            if SOLID && SRGB { Some(Light::decode(&FIXED, color)) } else { None },
        ));

        // Text and plain images get a loop in which the shape is a constant.
        let common =
            Shape { weight: Weight::new(false, SOLID), rotates: false, is_coverage: false };
        if const { !S::IS_FALLBACK } && shape == common {
            rows = rows.with_mask(SOLID);
            whole_steps(
                simd,
                GROUP,
                &mut rows,
                solid,
                params,
                inline!(|vector| Self::blend(simd, vector, color, common, params)),
            );
        }
        to_the_end(
            simd,
            rows,
            solid,
            params,
            inline!(|vector| Self::blend(simd, vector, color, shape, params)),
        );
    }
}

impl<const PREMULTIPLIED: bool, const SOLID: bool, const SRGB: bool, const STRAIGHT: bool>
    Over<PREMULTIPLIED, SOLID, SRGB, STRAIGHT>
{
    /// `solid` is the source's codes and light, if they are the same all along.
    #[cfg_attr(optimized, inline(always))]
    fn blend<S: Simd>(
        simd: S,
        vector: Rows<'_>,
        solid: Option<(Words<S>, Option<Light<S>>)>,
        shape: Shape,
        params: &Params,
    ) {
        let (s, known_light) = match solid {
            Some(solid) => solid,
            None => (shape.source(Words::load(simd, vector.src), params), None),
        };
        let stored = Words::load(simd, vector.dst);
        let d = if shape.rotates { to_rgba(&params.dst, stored) } else { stored };
        let Shares { weight, source, alpha } = if STRAIGHT {
            Shares::on_straight(s, d, shape.weight, vector.mask, params)
        } else {
            Shares::on_premultiplied(s, d, shape.weight, vector.mask, params)
        };

        let color = if SRGB {
            let light = match known_light {
                Some(light) => light,
                None => Light::decode(&FIXED, s),
            };
            let light = match weight {
                _ if !PREMULTIPLIED => light * source,
                Some(weight) => light - light * !weight,
                None => light,
            };
            (light + Light::decode(&FIXED, d) * !source).encode(&FIXED)
        } else {
            approach(d.bytes(), s.bytes(), source).words()
        };

        let mut result = color & 0x00ff_ffff | alpha;
        if STRAIGHT {
            result = result.zero_where(alpha.equals(0));
        }
        if shape.rotates {
            result = from_rgba(&params.dst, result);
        }
        if shape.is_coverage {
            result = keep_uncovered(result, stored, vector.mask);
        }
        result.store(vector.dst);
    }
}

/// The parameters that a loop branches on.
#[derive(Clone, Copy, PartialEq)]
struct Shape {
    weight: Weight,
    /// Any order of the colours will do, but alpha must be last.
    rotates: bool,
    is_coverage: bool,
}

impl Shape {
    /// Stored source pixels, in the order that the destination is worked on in.
    #[cfg_attr(optimized, inline(always))]
    fn source<S: Simd>(self, stored: Words<S>, params: &Params) -> Words<S> {
        (stored | params.src.fill).reorder(if self.rotates {
            params.src.to_rgba
        } else {
            params.src_to_dst
        })
    }
}

/// What follows from the two alphas.
struct Shares<S: Simd> {
    /// Opacity times mask, where a premultiplied source needs it.
    weight: Option<Fraction<S>>,
    /// The source's share of the colour. The rest is the destination's.
    source: Fraction<S>,
    /// The result's alpha, in the last byte.
    alpha: Words<S>,
}

impl<S: Simd> Shares<S> {
    #[cfg_attr(optimized, inline(always))]
    fn on_premultiplied(
        s: Words<S>,
        d: Words<S>,
        weight: Weight,
        mask: &[u8],
        params: &Params,
    ) -> Self {
        let simd = s.simd();
        let opacity = Fraction::nearest(simd, params.opacity * 65535.0);
        let weight = match weight {
            Weight::None => None,
            Weight::Opacity => Some(opacity),
            Weight::Mask => Some(spread(simd, mask).fraction()),
            Weight::OpacityAndMask => Some(opacity.weigh(spread(simd, mask).fraction())),
        };
        let mut source = s.bytes().alpha().fraction();
        if let Some(weight) = weight {
            source = source.weigh(weight);
        }
        let alpha = (source + d.bytes().alpha().fraction() * !source).to_last_byte();
        Self {
            weight,
            source,
            alpha: if params.dst.fill == 0 { alpha } else { Words::splat(simd, 0xff00_0000) },
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn on_straight(s: Words<S>, d: Words<S>, weight: Weight, mask: &[u8], params: &Params) -> Self {
        let (mut sa, da) = ((s >> 24).to_floats(), (d >> 24).to_floats());
        if weight != Weight::None {
            let mask = if weight.has_mask() {
                Words::load_u8s(s.simd(), mask).to_floats()
            } else {
                sa.constant(255.0)
            };
            sa = sa * (mask * params.weight_per_code());
        }
        let alpha = sa + da * (1.0 - sa * (1.0 / 255.0));
        Self {
            weight: None,
            source: Fraction::new((sa * 65535.0 / alpha).round()),
            alpha: alpha.round() << 24,
        }
    }
}

/// Moves each byte of `from` towards `to` by a `share` of the distance.
#[cfg_attr(optimized, inline(always))]
fn approach<S: Simd>(from: Bytes<S>, to: Bytes<S>, share: Fraction<S>) -> Bytes<S> {
    let (up, down) = (to - from, from - to);
    let step = (up | down).scale(share);
    from + step.min(up) - step.min(down)
}
