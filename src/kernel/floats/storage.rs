//! Stored pixels to and from floats, for each class of layouts that share their code.

use super::curve;
use crate::{
    Alpha, Format, Layout, Transfer,
    job::{Codec, Curve},
    kernel::{
        pixels::{Pixels, Rgb},
        walk::{from_fn4, map4},
    },
    pixel::{
        layout::{Family, Field, Sample},
        transfer::srgb,
    },
    simd::{Floats, Simd, Words},
};

/// Evaluates `$body` with the constants of a [`Storage`] for `$layout`: `LIKE` and `SIZE`. Commas
/// part the classes of layouts that share their code.
macro_rules! with_storage {
    ($layout:expr, $body:expr) => {
        with_storage!($layout, $body, [
            Rgba8 Bgra8 Argb8 Abgr8, Rgb8 Bgr8, A8, Gray8, GrayAlpha8,
            Argb1555 Argb4444 Rgb565 Bgr565 Rgb565Be, Argb2101010 Abgr2101010,
            Gray16, GrayAlpha16, Rgb16, Rgba16, RgbaF16, GrayF32, GrayAlphaF32, RgbF32, RgbaF32
        ])
    };
    ($layout:expr, $body:expr, [$($first:ident $($other:ident)*),*] $(, $rest:pat => $otherwise:expr)?) => {
        match $layout {
            $(crate::Layout::$first $(| crate::Layout::$other)* => {
                #[allow(dead_code, reason = "some loops need only the size")]
                const LIKE: usize = crate::Layout::$first as usize;
                const SIZE: usize = crate::Layout::$first.bytes_per_pixel();
                $body
            })*
            $($rest => $otherwise,)?
        }
    };
}

/// The numbers of a [`Codec`], worked out once before a loop.
#[derive(Clone, Copy)]
pub(super) struct Scales<S: Simd> {
    /// Where each channel's field starts, its greatest code, and what picks it if it is a byte.
    shifts: [Words<S>; 4],
    masks: [Words<S>; 4],
    pickers: [Words<S>; 4],
    /// From a code to a value and back, and the greatest code.
    gains: [Floats<S>; 4],
    losses: [Floats<S>; 4],
    maxes: [Floats<S>; 4],
    /// 1 if the format is opaque, or else 0.
    least_alpha: Floats<S>,
    /// The code of alpha under which colour is cleared. There may be none such.
    blank: Words<S>,
    swap: Words<S>,
    to_rgba: Words<S>,
}

impl<S: Simd> Scales<S> {
    /// For a `Linear` layout, where white is so many bits. Its channels lie
    /// in `fields`.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn constant(
        layout: Layout,
        alpha: Alpha,
        unit_bits: u8,
        fields: [Field; 4],
    ) -> Self {
        let codec = Codec::unmultiplied(Format::new(layout, alpha, Transfer::Linear));
        Self::of(&Codec { unit_bits, ..codec }, layout, fields)
    }

    /// For a layout that is known only at run time.
    #[inline]
    pub(super) fn of_any(codec: &Codec) -> Self {
        out_of_line!(Self::of(codec, codec.layout(), codec.layout().fields()))
    }

    /// Most of this folds away if `like`, which has the depths of the codec's layout, is a
    /// constant.
    #[cfg_attr(inlines, inline(always))]
    fn of(codec: &Codec, like: Layout, fields: [Field; 4]) -> Self {
        let (simd, units) = (S::TOKEN, [codec.unit(), codec.unit(), codec.unit(), 1.0]);
        let maxes =
            map4(
                like.fields(),
                |field| if like.is_float() { 1.0 } else { field.max().max(1) as f32 },
            );
        Self {
            shifts: map4(fields, inline!(|field| Words::splat(simd, u32::from(field.shift % 32)))),
            masks: map4(like.fields(), inline!(|field| Words::splat(simd, field.max()))),
            pickers: map4(
                fields,
                inline!(|field| Words::from_raw(simd, simd.picker(field.shift / 8 % 4))),
            ),
            gains: from_fn4(inline!(|i| Floats::splat(simd, units[i] / maxes[i]))),
            losses: from_fn4(inline!(|i| Floats::splat(simd, maxes[i] / units[i]))),
            maxes: map4(maxes, inline!(|max| Floats::splat(simd, max))),
            least_alpha: Floats::splat(simd, if codec.format.is_opaque() { 1.0 } else { 0.0 }),
            blank: Words::splat(simd, if codec.format.has(Alpha::Straight) { 0 } else { u32::MAX }),
            swap: Words::order(simd, if like.is_swapped() { [1, 0, 2, 3] } else { [0, 1, 2, 3] }),
            to_rgba: Words::order(simd, map4(fields, |field| field.shift / 8 % 4)),
        }
    }
}

/// The layouts that are stored like the one at `LIKE`, in `SIZE` bytes. Its flags are constants.
#[derive(Clone, Copy)]
pub(super) struct Storage<'a, S: Simd, const LIKE: usize, const SIZE: usize> {
    pub(super) scales: &'a Scales<S>,
    /// Colour stays in codes, which must be its unit, and is never below 0 or NaN.
    pub(super) is_in_codes: bool,
    /// A loop then needs no alpha.
    pub(super) is_opaque: bool,
    pub(super) may_be_straight: bool,
}

/// Four bytes, in any order.
pub(super) type Storage8888<'a, S> = Storage<'a, S, { Layout::Rgba8 as usize }, 4>;

impl<'a, S: Simd, const LIKE: usize, const SIZE: usize> Storage<'a, S, LIKE, SIZE> {
    pub(super) const LAYOUT: Layout = Layout::ALL[LIKE];
    const FIELDS: [Field; 4] = Self::LAYOUT.fields();
    const SAMPLE: Sample = Self::LAYOUT.sample();
    const IS_PACKED: bool = matches!(Self::LAYOUT.family(), Family::Packed);
    pub(super) const HAS_BYTES: bool = matches!(Self::SAMPLE, Sample::U8);
    pub(super) const HAS_ALPHA: bool = Self::LAYOUT.has_alpha();
    pub(super) const IS_GRAY: bool = Self::LAYOUT.is_gray();
    pub(super) const IS_FLOAT: bool = Self::LAYOUT.is_float();
    /// Whether the class has several layouts, whose fields are known only at run time.
    const VARIES: bool = SIZE <= 4 && Self::LAYOUT.has_color() && !Self::IS_GRAY;

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn scales(codec: &Codec) -> Scales<S> {
        let like = if Self::IS_PACKED { codec.layout() } else { Self::LAYOUT };
        Scales::of(codec, like, if Self::VARIES { codec.layout().fields() } else { Self::FIELDS })
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn new(scales: &'a Scales<S>) -> Self {
        Self { scales, is_in_codes: false, is_opaque: false, may_be_straight: true }
    }

    #[cfg_attr(inlines, inline(always))]
    fn code(&self, words: [Words<S>; 4], channel: usize) -> Words<S> {
        let (field, scales) = (Self::FIELDS[channel], self.scales);
        let word = words[usize::from(field.shift / 32)];
        let word = if Self::IS_PACKED { word.in_order(scales.swap) } else { word };
        match (Self::VARIES, Self::HAS_BYTES) {
            (true, true) => word.pick(scales.pickers[channel]),
            _ if Self::moves(channel) => {
                word.down_by(scales.shifts[channel]) & scales.masks[channel]
            }
            _ => word >> u32::from(field.shift % 32) & field.max(),
        }
    }

    /// Whether the class's layouts have a channel in different places.
    #[cfg_attr(inlines, inline(always))]
    fn moves(channel: usize) -> bool {
        Self::VARIES && (Self::IS_PACKED || Self::HAS_BYTES || channel.is_multiple_of(2))
    }

    #[cfg_attr(inlines, inline(always))]
    fn value(&self, words: [Words<S>; 4], channel: usize, is_precise: bool) -> Floats<S> {
        let code = self.code(words, channel);
        let value = match Self::SAMPLE {
            Sample::F32 => code.as_floats(),
            Sample::F16 => {
                let both = S::TOKEN.widen_halves(words[channel / 2].raw());
                Floats::from_raw(S::TOKEN, both[channel % 2])
            }
            _ if is_precise => return code.to_floats() / self.scales.losses[channel],
            _ => code.to_floats(),
        };
        let stays = if channel == 3 { Self::IS_FLOAT } else { self.is_in_codes };
        if stays { value } else { value * self.scales.gains[channel] }
    }

    #[cfg_attr(inlines, inline(always))]
    fn alpha(&self, words: [Words<S>; 4], is_precise: bool) -> Floats<S> {
        if !Self::HAS_ALPHA || self.is_opaque {
            return Floats::splat(words[0].simd(), 1.0);
        }
        let alpha = self.value(words, 3, is_precise);
        match Self::IS_FLOAT {
            true => alpha.at_least(self.scales.least_alpha).min(alpha.constant(1.0)),
            false => alpha.max(self.scales.least_alpha),
        }
    }

    /// The stored values.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn load(&self, words: [Words<S>; 4], is_precise: bool) -> Pixels<S> {
        let value = inline_fn!(|channel| self.value(words, channel, is_precise));
        let rgb = if Self::IS_GRAY {
            Rgb::gray(value(0))
        } else {
            Rgb { r: value(0), g: value(1), b: value(2) }
        };
        Pixels { rgb, a: self.alpha(words, is_precise) }
    }

    /// [`load`](Self::load), through a curve that is no stage of its own.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn load_light(&self, codec: &Codec, words: [Words<S>; 4]) -> Pixels<S> {
        let rgb = match codec.curve {
            Curve::Table if const { Self::HAS_BYTES && Self::LAYOUT.has_color() } => {
                let [r, g, b] = words[0].in_order(self.scales.to_rgba).lookup256(&srgb::LINEAR);
                if Self::IS_GRAY { Rgb::gray(r) } else { Rgb { r, g, b } }
            }
            Curve::Pieces if const { Self::LAYOUT.is_8888() } => {
                let codes =
                    Pixels::new(from_fn4(inline!(|channel| self.code(words, channel).to_floats())));
                curve::srgb_light(codes.rgb, codes.a)
            }
            _ => return self.load(words, codec.is_precise),
        };
        Pixels { rgb, a: self.alpha(words, codec.is_precise) }
    }

    #[cfg_attr(inlines, inline(always))]
    fn rounded(&self, value: Floats<S>, channel: usize) -> Words<S> {
        let scales = self.scales;
        match Self::SAMPLE {
            Sample::F32 | Sample::F16 => value.bits(),
            // Alpha is in range, and the class may have a layout without it.
            _ if channel == 3 && Self::IS_PACKED => {
                (value * scales.losses[3]).round() & scales.masks[3]
            }
            _ if channel == 3 => (value * scales.losses[3]).round(),
            _ if self.is_in_codes => value.min(scales.maxes[channel]).round(),
            _ => (value * scales.losses[channel])
                .max(value.constant(0.0))
                .min(scales.maxes[channel])
                .round(),
        }
    }

    /// The reverse of [`load`](Self::load), for a colour that is grey if the layout is.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn store(&self, Pixels { rgb, a }: Pixels<S>) -> [Words<S>; 4] {
        self.join([self.rounded(rgb.r, 0), self.rounded(rgb.g, 1), self.rounded(rgb.b, 2)], a)
    }

    /// The reverse of [`load_light`](Self::load_light). It divides if the codec multiplies.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn store_light(&self, codec: &Codec, pixels: Pixels<S>) -> [Words<S>; 4] {
        let (divides, a) =
            (Self::HAS_ALPHA && codec.needs_premultiply && !codec.has_curve_stage(), pixels.a);
        if const { Self::LAYOUT.is_8888() } && codec.curve == Curve::Pieces {
            let light = if divides { pixels.rgb * (a.constant(1.0) / a) } else { pixels.rgb };
            let codes = curve::estimate_srgb_codes(light, srgb::WHITE);
            let Rgb { r, g, b } = codes.map(inline!(|code| code.min(a.constant(255.0)) * a));
            return self.join([r.round(), g.round(), b.round()], a);
        }
        let pixels = if divides { pixels.unpremultiply() } else { pixels };
        if const { Self::HAS_BYTES && Self::LAYOUT.has_color() } && codec.curve == Curve::Table {
            let rgb = if Self::IS_GRAY { Rgb::gray(pixels.rgb.r) } else { pixels.rgb };
            return self.join(curve::srgb_codes(rgb, codec.is_precise), a);
        }
        self.store(pixels)
    }

    #[cfg_attr(inlines, inline(always))]
    fn join(&self, [r, g, b]: [Words<S>; 3], alpha: Floats<S>) -> [Words<S>; 4] {
        let scales = self.scales;
        let alpha =
            if self.is_opaque { alpha.constant(1.0) } else { alpha.max(scales.least_alpha) };
        let mut alpha = self.rounded(alpha, 3);
        let mut words = [Words::splat(S::TOKEN, 0); 4];
        if const { matches!(Self::SAMPLE, Sample::F16) } {
            let narrow = inline_fn!(|low: Words<S>, high: Words<S>| {
                Words::from_raw(S::TOKEN, S::TOKEN.narrow_halves([low.raw(), high.raw()]))
            });
            (words[0], words[1]) = (narrow(r, g), narrow(b, alpha));
            alpha = words[1] >> 16;
        } else {
            for (channel, code) in [r, g, b, alpha].into_iter().enumerate() {
                let Field { shift, bits } = Self::FIELDS[channel];
                if bits > 0 && !(Self::IS_GRAY && matches!(channel, 1 | 2)) {
                    let word = &mut words[usize::from(shift / 32)];
                    *word = *word
                        | match Self::moves(channel) {
                            true => code.up_by(scales.shifts[channel]),
                            false => code << u32::from(shift % 32),
                        };
                }
            }
        }
        if Self::HAS_ALPHA && self.may_be_straight {
            words = from_fn4(inline!(|i| words[i].zero_where(alpha.matches(scales.blank))));
        }
        if Self::IS_PACKED { [words[0].in_order(scales.swap); 4] } else { words }
    }
}
