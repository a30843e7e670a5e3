//! What a [`Blit`](super::blit::Blit) loads, and what it gives a formula.

use super::{
    formulas::{ALPHA, src_over},
    source::{Fade, Source},
};
use crate::{
    job::{Job, Operands},
    kernel::{
        masks::Mask,
        walk::{At, Plane, Walk},
    },
    simd::{Amount, Bytes, Simd},
};

/// One vector of each operand, in the destination's order.
#[derive(Clone, Copy)]
pub(super) struct Inputs<S: Simd> {
    /// The one channel that the vectors hold, or `None` if they hold whole pixels.
    pub(super) channel: Option<u8>,
    /// The source and its alpha, if it is an image.
    pub(super) s: Bytes<S>,
    pub(super) sa: Bytes<S>,
    pub(super) d: Bytes<S>,
    pub(super) da: Bytes<S>,
    /// They are full if there is no mask.
    pub(super) weights: Bytes<S>,
    pub(super) has_mask: bool,
}

impl<S: Simd> Inputs<S> {
    /// The source, as if it were opaque.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn opaque(self) -> Bytes<S> {
        match self.channel {
            None => self.s | ALPHA,
            Some(3) => self.s | u32::MAX,
            Some(_) => self.s,
        }
    }

    /// The source with its opacity and its tint.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn faded(self, is_straight: bool, fade: Fade<S>) -> Source<S> {
        Source::of([self.s, self.opaque(), self.sa], is_straight, self.fade(fade))
    }

    /// `source` times the weights.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn masked(self, source: Source<S>) -> Source<S> {
        if self.has_mask { source.weigh(self.weights) } else { source }
    }

    /// Over of a premultiplied source that is rounded after its mask, as pixman and Cairo do.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn masked_over(self) -> Bytes<S> {
        let s = self.weights.scale(self.s);
        let sa = if self.channel.is_some() { self.weights.scale(self.sa) } else { s.alpha() };
        src_over(s, sa, self.d, self.da)
    }

    // The next three take a constant for whole pixels, and give the part of it that these need.

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn color(self, color: Bytes<S>) -> Bytes<S> {
        match self.channel {
            Some(channel) if const { S::HAS_PLANES } => color.spread(channel),
            _ => color,
        }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn ink(self, ink: Source<S>) -> Source<S> {
        match self.channel {
            Some(channel) if const { S::HAS_PLANES } => {
                Source { color: ink.color.spread(channel), alpha: ink.alpha.spread(3) }
            }
            _ => ink,
        }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn fade(self, fade: Fade<S>) -> Fade<S> {
        match self.channel {
            Some(3) if const { S::HAS_PLANES } => Fade { gains: fade.opacity, ..fade },
            Some(i) if const { S::HAS_PLANES } => Fade { gains: fade.gains.spread(i), ..fade },
            _ => fade,
        }
    }
}

/// A source or a mask.
pub(super) trait Input: Copy {
    /// Whether it can be loaded a channel at a time.
    const HAS_PLANES: bool = true;

    fn plane(&self) -> Plane<'_>;

    /// A byte for each byte of the destination's pixels.
    fn load<S: Simd>(self, at: At<S>) -> Bytes<S>;

    /// Itself, if it needs no reordering, in a form in which the compiler can see that.
    #[cfg_attr(inlines, inline(always))]
    fn if_in_order(self) -> Option<Self> {
        Some(self)
    }
}

/// No mask, or a solid source, which the formula has of its own.
#[derive(Clone, Copy)]
pub(super) struct Absent;

impl Input for Absent {
    #[cfg_attr(inlines, inline(always))]
    fn plane(&self) -> Plane<'_> {
        Plane::ABSENT
    }

    #[cfg_attr(inlines, inline(always))]
    fn load<S: Simd>(self, _: At<S>) -> Bytes<S> {
        Bytes::splat(S::TOKEN, u32::MAX)
    }
}

/// A mask of a byte a pixel, which may be absent.
impl Input for Plane<'_> {
    #[cfg_attr(inlines, inline(always))]
    fn plane(&self) -> Plane<'_> {
        *self
    }

    #[cfg_attr(inlines, inline(always))]
    fn load<S: Simd>(self, at: At<S>) -> Bytes<S> {
        if self.size() == 1 { at.spread(self) } else { Absent.load(at) }
    }
}

/// A mask with a weight for each channel.
impl Input for Mask<'_> {
    const HAS_PLANES: bool = false;

    #[cfg_attr(inlines, inline(always))]
    fn plane(&self) -> Plane<'_> {
        self.plane
    }

    #[cfg_attr(inlines, inline(always))]
    fn load<S: Simd>(self, at: At<S>) -> Bytes<S> {
        self.channels(at)
    }
}

/// An image of four-byte pixels.
#[derive(Clone, Copy)]
pub(super) struct Image<'a> {
    plane: Plane<'a>,
    /// What brings it into the destination's order, unless it is in that.
    order: Option<[u8; 4]>,
    /// The bits that are set first.
    fill: u32,
}

impl<'a> Image<'a> {
    /// In any order, for a destination with alpha last.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn new<S: Simd>(walk: Walk<S>, job: &Job, operands: &Operands<'a>) -> Self {
        let order = job.dst.layout().order_from(job.src.layout().byte_orders()[0]);
        Self { order: Some(order), ..Self::in_order(walk, operands) }
    }

    /// For one that is in the destination's order.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn in_order<S: Simd>(walk: Walk<S>, operands: &Operands<'a>) -> Self {
        Self { plane: walk.plane::<4>(&operands.src), order: None, fill: 0 }
    }

    /// Its format may be opaque, and its alpha byte is then not to be read.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn or_opaque(self, job: &Job) -> Self {
        Self { fill: job.src.fill(), ..self }
    }
}

impl Input for Image<'_> {
    #[cfg_attr(inlines, inline(always))]
    fn plane(&self) -> Plane<'_> {
        self.plane
    }

    #[cfg_attr(inlines, inline(always))]
    fn load<S: Simd>(self, at: At<S>) -> Bytes<S> {
        let pixels = at.load::<4>(self.plane) | self.fill;
        if let Some(order) = self.order { pixels.reorder(order) } else { pixels }.bytes()
    }

    #[cfg_attr(inlines, inline(always))]
    fn if_in_order(self) -> Option<Self> {
        matches!(self.order, None | Some([0, 1, 2, 3])).then_some(Self { order: None, ..self })
    }
}
