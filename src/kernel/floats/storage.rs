//! Stored pixels to and from floats, for each class of layouts that share their code.

use super::curve;
use crate::{
    Alpha, Format, Layout, Transfer,
    job::{Codec, Curve},
    kernel::{
        pixels::{Pixels, Rgb},
        walk::{from_fn4, map4, wide},
    },
    pixel::{
        layout::{Family, Field, Sample},
        transfer::srgb,
    },
    simd::{Floats, Simd, Words},
};

/// Evaluates `$body` with the constants of a [`Storage`] for `$layout`: `LIKE` and `SIZE`.
macro_rules! with_storage {
    ($layout:expr, $body:expr) => {
        with_storage!($layout, $body, [
            Rgba8 Bgra8 Argb8 Abgr8, Rgb8 Bgr8, A8, Gray8, GrayAlpha8,
            Argb1555 Argb4444 Rgb565 Bgr565 Rgb565Be, Argb2101010 Abgr2101010,
            Gray16, GrayAlpha16, Rgb16, Rgba16, RgbaF16, GrayF32, GrayAlphaF32, RgbF32, RgbaF32
        ])
    };
    ($layout:expr, $body:expr, [$($first:ident $($other:ident)*),*] $(, $otherwise:expr)?) => {
        match $layout {
            $(crate::Layout::$first $(| crate::Layout::$other)* => {
                #[allow(dead_code, reason = "some loops need only the size")]
                const LIKE: usize = crate::Layout::$first as usize;
                const SIZE: usize = crate::Layout::$first.bytes_per_pixel();
                $body
            })*
            $(_ => $otherwise,)?
        }
    };
}

/// The numbers of a [`Codec`], worked out once before a loop.
#[derive(Clone, Copy)]
pub(super) struct Scales {
    fields: [Field; 4],
    /// From a code to a value, and back.
    gains: [f32; 4],
    losses: [f32; 4],
    /// 1 if the format is opaque, or else 0.
    least_alpha: f32,
    /// Whether colour under alpha 0 is cleared.
    blanks: bool,
    swap: [u8; 4],
    /// Whether a colour to store may be below 0, or NaN.
    is_signed: bool,
    /// Set only where it is a constant, since a loop then needs no alpha.
    is_opaque: bool,
}

impl Scales {
    /// The same, in which the compiler can see that colour stays in codes. That must be its unit.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn in_codes(self) -> Self {
        Self {
            gains: [1.0, 1.0, 1.0, self.gains[3]],
            losses: [1.0, 1.0, 1.0, self.losses[3]],
            is_signed: false,
            ..self
        }
    }

    /// Constants for a `Linear` layout that is not straight, where white is so many bits.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn constant(layout: Layout, unit_bits: u8, is_opaque: bool) -> Self {
        let codec =
            Codec::unmultiplied(Format::new(layout, Alpha::Premultiplied, Transfer::Linear));
        Self { is_opaque, ..Self::of(&Codec { unit_bits, ..codec }, layout) }
    }

    /// The same, with the channels of another layout, and perhaps its red and blue swapped.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn in_order_of(self, layout: Layout, is_reversed: bool) -> Self {
        let [r, g, b, a] = layout.fields();
        Self { fields: if is_reversed { [b, g, r, a] } else { [r, g, b, a] }, ..self }
    }
    /// The same for bytes with a unit of 1, in which the compiler can see their factors.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn of_bytes(self) -> Self {
        Self {
            gains: [1.0 / 255.0; 4],
            losses: [255.0; 4],
            is_signed: true,
            is_opaque: false,
            ..self
        }
    }

    /// Most of this folds away if `layout`, which is the codec's, is a constant.
    #[cfg_attr(inlines, inline(always))]
    fn of(codec: &Codec, layout: Layout) -> Self {
        let (fields, units) = (layout.fields(), [codec.unit(), codec.unit(), codec.unit(), 1.0]);
        let maxes =
            map4(fields, |field| if layout.is_float() { 1.0 } else { field.max().max(1) as f32 });
        Self {
            fields,
            gains: from_fn4(|i| units[i] / maxes[i]),
            losses: from_fn4(|i| maxes[i] / units[i]),
            is_signed: true,
            is_opaque: false,
            least_alpha: if codec.format.is_opaque() { 1.0 } else { 0.0 },
            blanks: codec.format.has(Alpha::Straight),
            swap: if layout.is_swapped() { [1, 0, 2, 3] } else { [0, 1, 2, 3] },
        }
    }
}

/// The layouts that are stored like the one at `LIKE`, in `SIZE` bytes.
#[derive(Clone, Copy)]
pub(super) struct Storage<const LIKE: usize, const SIZE: usize>(pub(super) Scales);

/// Four bytes, in any order.
pub(super) type Quads = Storage<{ Layout::Rgba8 as usize }, 4>;

impl<const LIKE: usize, const SIZE: usize> Storage<LIKE, SIZE> {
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
    pub(super) fn new(codec: &Codec) -> Self {
        let scales = Scales::of(codec, if Self::IS_PACKED { codec.layout() } else { Self::LAYOUT });
        Self(Scales {
            fields: if Self::VARIES { codec.layout().fields() } else { Self::FIELDS },
            ..scales
        })
    }

    #[cfg_attr(inlines, inline(always))]
    fn field(&self, channel: usize) -> Field {
        if Self::VARIES { self.0.fields[channel] } else { Self::FIELDS[channel] }
    }

    #[cfg_attr(inlines, inline(always))]
    fn code<S: Simd>(&self, words: [Words<S>; 4], channel: usize) -> Words<S> {
        let (field, word) =
            (self.field(channel), words[usize::from(Self::FIELDS[channel].shift / 32)]);
        let word = if Self::IS_PACKED { word.reorder(self.0.swap) } else { word };
        match Self::VARIES && Self::HAS_BYTES {
            true => word.byte(field.shift / 8),
            false => word >> u32::from(field.shift % 32) & field.max(),
        }
    }

    #[cfg_attr(inlines, inline(always))]
    fn value<S: Simd>(&self, words: [Words<S>; 4], channel: usize, is_precise: bool) -> Floats<S> {
        let code = self.code(words, channel);
        let value = match Self::SAMPLE {
            Sample::F32 => code.as_floats(),
            Sample::F16 => Floats::from_raw(code.simd(), code.simd().f16_to_f32(code.raw())),
            _ if is_precise => return code.to_floats() / self.0.losses[channel],
            _ => code.to_floats(),
        };
        value * self.0.gains[channel]
    }

    #[cfg_attr(inlines, inline(always))]
    fn alpha<S: Simd>(&self, words: [Words<S>; 4], is_precise: bool) -> Floats<S> {
        if !Self::HAS_ALPHA || self.0.is_opaque {
            return Floats::splat(words[0].simd(), 1.0);
        }
        let alpha = self.value(words, 3, is_precise);
        match Self::IS_FLOAT {
            true => alpha.at_least(self.0.least_alpha).min(alpha.constant(1.0)),
            false => alpha.max(alpha.constant(self.0.least_alpha)),
        }
    }

    /// The stored values.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn load<S: Simd>(&self, words: [Words<S>; 4], is_precise: bool) -> Pixels<S> {
        let value = inline_fn!(|channel| self.value(words, channel, is_precise));
        let rgb = if Self::IS_GRAY {
            Rgb::gray(value(0))
        } else {
            Rgb { r: value(0), g: value(1), b: value(2) }
        };
        Pixels { rgb, a: self.alpha(words, is_precise) }
    }

    /// The same for a vector of pixels in memory.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn read<S: Simd>(&self, bytes: &[u8]) -> Pixels<S> {
        self.load(wide::read::<S, SIZE>(S::TOKEN, bytes), false)
    }

    /// [`load`](Self::load), through a curve that is no stage of its own.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn load_light<S: Simd>(&self, codec: &Codec, words: [Words<S>; 4]) -> Pixels<S> {
        let rgb = match codec.curve {
            Curve::Table if const { Self::HAS_BYTES && Self::LAYOUT.has_color() } => {
                let order = from_fn4(|channel| self.field(channel).shift / 8);
                let [r, g, b] = words[0].reorder(order).lookup256(&srgb::LINEAR);
                if Self::IS_GRAY { Rgb::gray(r) } else { Rgb { r, g, b } }
            }
            Curve::Pieces if const { Self::LAYOUT.is_quad() } => {
                let codes =
                    Pixels::new(from_fn4(inline!(|channel| self.code(words, channel).to_floats())));
                curve::srgb_light(codes.rgb, codes.a)
            }
            _ => return self.load(words, codec.is_precise),
        };
        Pixels { rgb, a: self.alpha(words, codec.is_precise) }
    }

    #[cfg_attr(inlines, inline(always))]
    fn rounded<S: Simd>(&self, value: Floats<S>, channel: usize) -> Words<S> {
        let (simd, scaled) = (value.bits().simd(), value * self.0.losses[channel]);
        match Self::SAMPLE {
            Sample::F32 => value.bits(),
            Sample::F16 => Words::from_raw(simd, simd.f32_to_f16(value.bits().raw())),
            // Alpha is in range, and the class may have a layout without it.
            _ if channel == 3 && Self::IS_PACKED => scaled.round() & self.field(3).max(),
            _ if channel == 3 => scaled.round(),
            _ => {
                let scaled =
                    if self.0.is_signed { scaled.max(value.constant(0.0)) } else { scaled };
                scaled
                    .min(value.constant(if Self::HAS_BYTES {
                        255.0
                    } else {
                        self.field(channel).max() as f32
                    }))
                    .round()
            }
        }
    }

    /// The reverse of [`load`](Self::load), for a colour that is grey if the layout is.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn store<S: Simd>(&self, Pixels { rgb, a }: Pixels<S>) -> [Words<S>; 4] {
        self.join([self.rounded(rgb.r, 0), self.rounded(rgb.g, 1), self.rounded(rgb.b, 2)], a)
    }

    /// The reverse of [`load_light`](Self::load_light). It divides if the codec multiplies.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn store_light<S: Simd>(&self, codec: &Codec, pixels: Pixels<S>) -> [Words<S>; 4] {
        let (divides, a) =
            (Self::HAS_ALPHA && codec.multiplies && !codec.has_curve_stage(), pixels.a);
        if const { Self::LAYOUT.is_quad() } && codec.curve == Curve::Pieces {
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
    fn join<S: Simd>(&self, [r, g, b]: [Words<S>; 3], alpha: Floats<S>) -> [Words<S>; 4] {
        let alpha = if self.0.is_opaque {
            alpha.constant(1.0)
        } else {
            alpha.max(alpha.constant(self.0.least_alpha))
        };
        let alpha = self.rounded(alpha, 3);
        let mut words = [Words::splat(r.simd(), 0); 4];
        for (channel, code) in [r, g, b, alpha].into_iter().enumerate() {
            let Field { shift, bits } = Self::FIELDS[channel];
            if bits > 0 && !(Self::IS_GRAY && matches!(channel, 1 | 2)) {
                let word = &mut words[usize::from(shift / 32)];
                *word = *word | code << u32::from(self.field(channel).shift % 32);
            }
        }
        if Self::HAS_ALPHA && self.0.blanks {
            words = from_fn4(inline!(|i| words[i].zero_where(alpha.equals(0))));
        }
        if Self::IS_PACKED { [words[0].reorder(self.0.swap); 4] } else { words }
    }
}
