//! A vector of pixels with a register for each channel, and loops over blocks of them.

use crate::{
    error::rarely,
    job::{Block, LUMINANCE},
    simd::{Condition, Floats, Simd, Words},
};
use core::ops::{Add, Mul};

/// Pixels as a block holds them.
pub(super) type Planes<S> = [<S as Simd>::Vector; 4];

#[derive(Clone, Copy)]
pub(super) struct Rgb<S: Simd> {
    pub(super) r: Floats<S>,
    pub(super) g: Floats<S>,
    pub(super) b: Floats<S>,
}

#[derive(Clone, Copy)]
pub(super) struct Pixels<S: Simd> {
    pub(super) rgb: Rgb<S>,
    pub(super) a: Floats<S>,
}

impl<S: Simd> Rgb<S> {
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn gray(value: Floats<S>) -> Self {
        Self { r: value, g: value, b: value }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn map(self, f: impl Fn(Floats<S>) -> Floats<S>) -> Self {
        Self { r: f(self.r), g: f(self.g), b: f(self.b) }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn zip(self, other: Self, f: impl Fn(Floats<S>, Floats<S>) -> Floats<S>) -> Self {
        Self { r: f(self.r, other.r), g: f(self.g, other.g), b: f(self.b, other.b) }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn least(self) -> Floats<S> {
        self.r.min(self.g).min(self.b)
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn greatest(self) -> Floats<S> {
        self.r.max(self.g).max(self.b)
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn dot(self, [r, g, b]: [f32; 3]) -> Floats<S> {
        self.r * r + self.g * g + self.b * b
    }

    /// The reverse of [`Pixels::unpack`], rounded. The alpha byte is 0.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn pack(self) -> Words<S> {
        self.r.round() | self.g.round() << 8 | self.b.round() << 16
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn is_gray(self) -> Condition<S> {
        self.r.equals(self.g) & self.g.equals(self.b)
    }

    /// Exact for grey.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn luminance(self) -> Floats<S> {
        self.is_gray().select(self.g, self.dot(LUMINANCE))
    }
}

impl<S: Simd> Add for Rgb<S> {
    type Output = Self;

    #[cfg_attr(inlines, inline(always))]
    fn add(self, other: Self) -> Self {
        self.zip(other, inline!(|a, b| a + b))
    }
}

impl<S: Simd> Mul<Floats<S>> for Rgb<S> {
    type Output = Self;

    #[cfg_attr(inlines, inline(always))]
    fn mul(self, factor: Floats<S>) -> Self {
        self.map(inline!(|c| c * factor))
    }
}

impl<S: Simd> Pixels<S> {
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn new([r, g, b, a]: [Floats<S>; 4]) -> Self {
        Self { rgb: Rgb { r, g, b }, a }
    }

    /// Each byte's code, as a float from 0 to 255.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn unpack(rgba: Words<S>) -> Self {
        let (r, g, b, a) = (rgba & 0xff, rgba >> 8 & 0xff, rgba >> 16 & 0xff, rgba >> 24);
        Self::new([r.to_floats(), g.to_floats(), b.to_floats(), a.to_floats()])
    }

    /// `value` in all four channels.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn uniform(value: Floats<S>) -> Self {
        Self::new([value; 4])
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn read(simd: S, &[r, g, b, a]: &Planes<S>) -> Self {
        let floats = Floats::from_raw;
        Self::new([floats(simd, r), floats(simd, g), floats(simd, b), floats(simd, a)])
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn planes(self) -> Planes<S> {
        let Rgb { r, g, b } = self.rgb;
        [r.bits().raw(), g.bits().raw(), b.bits().raw(), self.a.bits().raw()]
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn map(self, f: impl Fn(Floats<S>) -> Floats<S>) -> Self {
        Self { a: f(self.a), rgb: self.rgb.map(f) }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn map_color(self, f: impl Fn(Floats<S>) -> Floats<S>) -> Self {
        Self { rgb: self.rgb.map(f), ..self }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn zip(self, other: Self, f: impl Fn(Floats<S>, Floats<S>) -> Floats<S>) -> Self {
        Self { a: f(self.a, other.a), rgb: self.rgb.zip(other.rgb, f) }
    }

    /// With its colour scaled by the `tint`, if there is one. Values that are `FINITE` and not
    /// negative need no care.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn tinted<const FINITE: bool>(self, tint: Option<&[f32; 4]>) -> Self {
        let Some(&[r, g, b, _]) = tint else { return self };
        rarely();
        let gains = Rgb { r: self.a.constant(r), g: self.a.constant(g), b: self.a.constant(b) };
        let scale =
            inline_fn!(|c: Floats<S>, gain| if FINITE { c * gain } else { c.weigh(gain) + 0.0 });
        Self { rgb: self.rgb.zip(gains, scale), ..self }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn gray(self) -> Self {
        Self { rgb: Rgb::gray(self.rgb.luminance()), ..self }
    }

    /// It is 0 where colour lies from 0 to alpha. As integers, negative floats and NaN lie above.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn beyond_alpha(self) -> Words<S> {
        let (Rgb { r, g, b }, a) = (self.rgb, self.a.bits());
        r.bits().max(g.bits()).max(b.bits().max(a)) ^ a
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn premultiply(self) -> Self {
        self.map_color(inline!(|c| c.weigh(self.a)))
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn unpremultiply(self) -> Self {
        self.map_color(inline!(|c| c.ratio(self.a)))
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn equals(self, other: Self) -> Condition<S> {
        let (x, y) = (self.rgb, other.rgb);
        x.r.equals(y.r) & x.g.equals(y.g) & x.b.equals(y.b) & self.a.equals(other.a)
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn is_transparent(self) -> Condition<S> {
        let Rgb { r, g, b } = self.rgb;
        ((r.bits() | g.bits() | b.bits() | self.a.bits()) << 1).equals(0)
    }
}

impl<S: Simd> Mul<Floats<S>> for Pixels<S> {
    type Output = Self;

    #[cfg_attr(inlines, inline(always))]
    fn mul(self, factor: Floats<S>) -> Self {
        self.map(inline!(|c| c * factor))
    }
}

#[cfg_attr(inlines, inline(always))]
pub(super) fn vectors<S: Simd>(block: &Block) -> &[Planes<S>] {
    bytemuck::cast_slice(block)
}

#[cfg_attr(inlines, inline(always))]
pub(super) fn vectors_mut<S: Simd>(block: &mut Block) -> &mut [Planes<S>] {
    bytemuck::cast_slice_mut(block)
}

/// Replaces each vector of `block`.
#[cfg_attr(inlines, inline(always))]
pub(super) fn map_block<S: Simd>(simd: S, block: &mut Block, f: impl Fn(Pixels<S>) -> Pixels<S>) {
    for planes in vectors_mut::<S>(block) {
        *planes = f(Pixels::read(simd, planes)).planes();
    }
}

/// Replaces each vector of `block`, given the matching one of `other` before it.
#[cfg_attr(inlines, inline(always))]
pub(super) fn zip_blocks<S: Simd>(
    simd: S,
    other: &Block,
    block: &mut Block,
    f: impl Fn(Pixels<S>, Pixels<S>) -> Pixels<S>,
) {
    for (other, planes) in vectors::<S>(other).iter().zip(vectors_mut::<S>(block)) {
        *planes = f(Pixels::read(simd, other), Pixels::read(simd, planes)).planes();
    }
}
