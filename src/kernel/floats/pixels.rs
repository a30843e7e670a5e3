//! A vector of pixels with a register for each channel, and loops over blocks of them.

use crate::{
    plan::{Block, LUMINANCE},
    simd::{Condition, Floats, Simd},
};
use core::ops::{Add, Mul};

/// Pixels as a block holds them.
pub(in crate::kernel) type Planes<S> = [<S as Simd>::Vector; 4];

#[derive(Clone, Copy)]
pub(in crate::kernel) struct Rgb<S: Simd> {
    pub(in crate::kernel) r: Floats<S>,
    pub(in crate::kernel) g: Floats<S>,
    pub(in crate::kernel) b: Floats<S>,
}

#[derive(Clone, Copy)]
pub(in crate::kernel) struct Pixels<S: Simd> {
    pub(in crate::kernel) rgb: Rgb<S>,
    pub(in crate::kernel) a: Floats<S>,
}

impl<S: Simd> Rgb<S> {
    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn gray(value: Floats<S>) -> Self {
        Self { r: value, g: value, b: value }
    }

    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn map(self, f: impl Fn(Floats<S>) -> Floats<S>) -> Self {
        Self { r: f(self.r), g: f(self.g), b: f(self.b) }
    }

    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn zip(
        self,
        other: Self,
        f: impl Fn(Floats<S>, Floats<S>) -> Floats<S>,
    ) -> Self {
        Self { r: f(self.r, other.r), g: f(self.g, other.g), b: f(self.b, other.b) }
    }

    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn least(self) -> Floats<S> {
        self.r.min(self.g).min(self.b)
    }

    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn greatest(self) -> Floats<S> {
        self.r.max(self.g).max(self.b)
    }

    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn dot(self, [r, g, b]: [f32; 3]) -> Floats<S> {
        self.r * r + self.g * g + self.b * b
    }

    /// Exact for grey.
    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn luminance(self) -> Floats<S> {
        (self.r.equals(self.g) & self.g.equals(self.b)).select(self.g, self.dot(LUMINANCE))
    }
}

impl<S: Simd> Add for Rgb<S> {
    type Output = Self;

    #[cfg_attr(optimized, inline(always))]
    fn add(self, other: Self) -> Self {
        self.zip(other, inline!(|a, b| a + b))
    }
}

impl<S: Simd> Mul<Floats<S>> for Rgb<S> {
    type Output = Self;

    #[cfg_attr(optimized, inline(always))]
    fn mul(self, factor: Floats<S>) -> Self {
        self.map(inline!(|c| c * factor))
    }
}

impl<S: Simd> Pixels<S> {
    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn new([r, g, b, a]: [Floats<S>; 4]) -> Self {
        Self { rgb: Rgb { r, g, b }, a }
    }

    /// `value` in all four channels.
    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn uniform(value: Floats<S>) -> Self {
        Self::new([value; 4])
    }

    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn read(simd: S, &[r, g, b, a]: &Planes<S>) -> Self {
        let floats = Floats::from_raw;
        Self::new([floats(simd, r), floats(simd, g), floats(simd, b), floats(simd, a)])
    }

    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn planes(self) -> Planes<S> {
        let Rgb { r, g, b } = self.rgb;
        [r.bits().raw(), g.bits().raw(), b.bits().raw(), self.a.bits().raw()]
    }

    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn map(self, f: impl Fn(Floats<S>) -> Floats<S>) -> Self {
        Self { a: f(self.a), rgb: self.rgb.map(f) }
    }

    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn map_color(self, f: impl Fn(Floats<S>) -> Floats<S>) -> Self {
        Self { rgb: self.rgb.map(f), ..self }
    }

    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn zip(
        self,
        other: Self,
        f: impl Fn(Floats<S>, Floats<S>) -> Floats<S>,
    ) -> Self {
        Self { a: f(self.a, other.a), rgb: self.rgb.zip(other.rgb, f) }
    }

    /// See [`Floats::weigh`].
    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn weigh(self, factor: Floats<S>) -> Self {
        self.map(inline!(|c| c.weigh(factor)))
    }

    /// See [`Floats::mix`].
    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn mix(self, to: Self, t: Self) -> Self {
        let (from, end, at) = (self.rgb, to.rgb, t.rgb);
        let (r, g, b) = (from.r.mix(end.r, at.r), from.g.mix(end.g, at.g), from.b.mix(end.b, at.b));
        Self::new([r, g, b, self.a.mix(to.a, t.a)])
    }

    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn premultiply(self) -> Self {
        self.map_color(inline!(|c| c.weigh(self.a)))
    }

    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn unpremultiply(self) -> Self {
        self.map_color(inline!(|c| c.ratio(self.a)))
    }

    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn equals(self, other: Self) -> Condition<S> {
        let (x, y) = (self.rgb, other.rgb);
        x.r.equals(y.r) & x.g.equals(y.g) & x.b.equals(y.b) & self.a.equals(other.a)
    }

    #[cfg_attr(optimized, inline(always))]
    pub(in crate::kernel) fn is_transparent(self) -> Condition<S> {
        let Rgb { r, g, b } = self.rgb;
        ((r.bits() | g.bits() | b.bits() | self.a.bits()) << 1).equals(0)
    }
}

impl<S: Simd> Add for Pixels<S> {
    type Output = Self;

    #[cfg_attr(optimized, inline(always))]
    fn add(self, other: Self) -> Self {
        self.zip(other, inline!(|a, b| a + b))
    }
}

/// For finite pixels this equals [`Pixels::weigh`], in fewer instructions.
impl<S: Simd> Mul<Floats<S>> for Pixels<S> {
    type Output = Self;

    #[cfg_attr(optimized, inline(always))]
    fn mul(self, factor: Floats<S>) -> Self {
        self.map(inline!(|c| c * factor))
    }
}

#[cfg_attr(optimized, inline(always))]
pub(in crate::kernel) fn vectors<S: Simd>(block: &Block) -> &[Planes<S>] {
    bytemuck::cast_slice(block)
}

#[cfg_attr(optimized, inline(always))]
pub(in crate::kernel) fn vectors_mut<S: Simd>(block: &mut Block) -> &mut [Planes<S>] {
    bytemuck::cast_slice_mut(block)
}

/// Replaces each vector of `block`.
#[cfg_attr(optimized, inline(always))]
pub(super) fn map_block<S: Simd>(simd: S, block: &mut Block, f: impl Fn(Pixels<S>) -> Pixels<S>) {
    for planes in vectors_mut::<S>(block) {
        *planes = f(Pixels::read(simd, planes)).planes();
    }
}

/// Replaces each vector of `block`, given the matching one of `other` before it.
#[cfg_attr(optimized, inline(always))]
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
