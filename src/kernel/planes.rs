//! Four vectors of pixels as a plane of bytes for each channel, so that no work is spent on alpha
//! that only colour needs.

use crate::{
    Format,
    kernel::walk::{from_fn4, map4},
    simd::{Bytes, Simd, Words},
};

/// Red, green, blue and alpha.
pub(super) type Planes<S> = [Bytes<S>; 4];

/// Between the pixels of one format and planes.
#[derive(Clone, Copy)]
pub(super) struct Splitter<S: Simd> {
    by_channel: Words<S>,
    by_pixel: Words<S>,
    to_rgba: [u8; 4],
    /// All ones if the format is opaque.
    pub(super) fill: Bytes<S>,
}

impl<S: Simd> Splitter<S> {
    /// For the orders of [`Layout::byte_orders`](crate::Layout::byte_orders).
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn new(simd: S, [to_rgba, from_rgba]: [[u8; 4]; 2], is_opaque: bool) -> Self {
        let transposed =
            Words::repeat(simd, [0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15]);
        let in_order = Words::repeat(simd, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
        Self {
            by_channel: in_order.reorder(to_rgba).shuffle(transposed),
            by_pixel: transposed.reorder(from_rgba),
            to_rgba,
            fill: Bytes::splat(simd, if is_opaque { u32::MAX } else { 0 }),
        }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn of(simd: S, format: Format) -> Self {
        Self::new(simd, format.layout().byte_orders(), format.is_opaque())
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn split(&self, pixels: [Words<S>; 4]) -> Planes<S> {
        let [r, g, b, a] = match const { S::LANES == 1 } {
            true => map4(
                self.to_rgba,
                inline!(|place| Bytes::of_quarters(map4(
                    pixels,
                    inline!(|pixel| pixel.byte(place))
                ))
                .words()),
            ),
            false => {
                Words::transpose(map4(pixels, inline!(|pixels| pixels.shuffle(self.by_channel))))
            }
        };
        [r.bytes(), g.bytes(), b.bytes(), a.bytes() | self.fill]
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn join(&self, [r, g, b, a]: Planes<S>) -> [Words<S>; 4] {
        if const { S::LANES == 1 } {
            let codes = map4([r, g, b, a | self.fill], inline!(|plane| plane.quarters()));
            let placed = inline_fn!(|channel: usize, i: usize| codes[channel][i]
                << (8 * u32::from(self.to_rgba[channel])));
            return from_fn4(inline!(|i| placed(0, i)
                | placed(1, i)
                | placed(2, i)
                | placed(3, i)));
        }
        let words = map4([r, g, b, a | self.fill], inline!(|plane| plane.words()));
        map4(Words::transpose(words), inline!(|pixels| pixels.shuffle(self.by_pixel)))
    }
}
