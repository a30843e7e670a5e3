//! A strip of stored pixels as a plane of bytes for each channel.

use super::{
    planes::{Planes, Splitter},
    walk::{Plane, Strip, map4},
};
use crate::{
    Layout,
    simd::{Bytes, Simd, Words},
};

/// Pixels of three or four bytes, or of 565, and their way into a job's order of colours. Alpha is
/// always the last plane.
#[derive(Clone, Copy)]
pub(super) struct Strips<'a, S: Simd> {
    /// It may be absent.
    pub(super) plane: Plane<'a>,
    /// Whether the first and the third plane change places, and the two bytes of a packed pixel.
    is_reversed: bool,
    is_swapped: bool,
    /// All ones if alpha is not read.
    fill: Bytes<S>,
    splitter: Splitter<S>,
}

/// Whether a layout's blue comes first: in memory, or at the top of a packed pixel.
#[cfg_attr(inlines, inline(always))]
pub(super) fn is_blue_first(layout: Layout) -> bool {
    matches!(layout, Layout::Bgra8 | Layout::Bgr8 | Layout::Bgr565)
}

/// Whether a back end can read strips of a layout.
#[cfg_attr(inlines, inline(always))]
pub(super) fn has_strips<S: Simd>(layout: Layout) -> bool {
    use Layout::*;
    let has_order = match layout {
        Rgba8 | Bgra8 | Rgb8 | Bgr8 | Rgb565 | Bgr565 | Rgb565Be => true,
        // Shuffles can make planes of any order.
        _ => !S::HAS_PLANES && layout.is_8888(),
    };
    cfg!(for_speed) && S::LANES > 1 && has_order
}

impl<'a, S: Simd> Strips<'a, S> {
    /// For a layout that [has strips](has_strips), in the order of the layout `like`.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn new(plane: Plane<'a>, layout: Layout, is_opaque: bool, like: Layout) -> Self {
        let [r, g, b, a] = layout.byte_orders()[0];
        let order = if is_blue_first(like) { [b, g, r, a] } else { [r, g, b, a] };
        Self {
            plane,
            is_reversed: is_blue_first(layout) != is_blue_first(like),
            is_swapped: layout.is_swapped(),
            fill: Bytes::splat(S::TOKEN, if is_opaque { u32::MAX } else { 0 }),
            splitter: Splitter::new(S::TOKEN, [order; 2], false),
        }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn load<const SIZE: usize>(&self, strip: Strip<S>) -> Planes<S> {
        let opaque = Bytes::splat(S::TOKEN, u32::MAX);
        let [r, g, b, a] = if const { SIZE == 2 } {
            let [r, g, b] = Bytes::of_565(self.unswapped(strip.shorts(self.plane)));
            self.in_order([r, g, b, opaque])
        } else if const { S::HAS_PLANES } {
            self.in_order(strip.planes::<SIZE>(self.plane))
        } else {
            let split = self.splitter.split(strip.as_run().load::<SIZE>(self.plane));
            map4(split, inline!(|plane| plane.in_order()))
        };
        [r, g, b, if SIZE == 4 { a | self.fill } else { opaque }]
    }

    /// For planes in the layout's own order. Only a back end that has planes can store more than
    /// two bytes.
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn store<const SIZE: usize>(&self, strip: Strip<S>, [r, g, b, a]: Planes<S>) {
        match const { SIZE == 2 } {
            true => strip.store_shorts(self.plane, self.unswapped(Bytes::to_565([r, g, b]))),
            false => strip.store_planes::<SIZE>(self.plane, [r, g, b, a]),
        }
    }

    #[cfg_attr(inlines, inline(always))]
    fn in_order(&self, [r, g, b, a]: Planes<S>) -> Planes<S> {
        if self.is_reversed { [b, g, r, a] } else { [r, g, b, a] }
    }

    #[cfg_attr(inlines, inline(always))]
    fn unswapped(&self, [low, high]: [Words<S>; 2]) -> [Words<S>; 2] {
        if !self.is_swapped {
            return [low, high];
        }
        [low.reorder([1, 0, 3, 2]), high.reorder([1, 0, 3, 2])]
    }
}
