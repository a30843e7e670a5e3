//! Between four bytes and the layouts that pack their channels into 16 bits.
//!
//! A pixel's even bytes are worked on in the two halves of a lane, and then its odd bytes.

use super::walk::map4;
use crate::{
    Layout,
    pixel::layout::Family,
    simd::{Simd, Words},
};

/// Constants for a field, or as `u32`s for one in each half of a lane.
#[derive(Clone, Copy)]
struct Fields<T = u32> {
    /// What takes an 8-bit code to the nearest of a field, and what moves that into place.
    losses: T,
    places: T,
    /// What moves a field to the top of 16 bits, and its bits there.
    lifts: T,
    tops: T,
    /// What takes it from there to 128 times its 8-bit code.
    gains: T,
}

/// The layouts that are packed, and the place of each layout among those.
const PACKED: ([Layout; COUNT], [u8; Layout::ALL.len()]) = {
    let (mut packed, mut places, mut i) = ([Layout::Rgb565; COUNT], [0; _], 0);
    while i < Layout::ALL.len() {
        if matches!(Layout::ALL[i].family(), Family::Packed) {
            (packed[packed_before(i)], places[i]) = (Layout::ALL[i], packed_before(i) as u8);
        }
        i += 1;
    }
    (packed, places)
};
const COUNT: usize = packed_before(Layout::ALL.len());

const fn packed_before(index: usize) -> usize {
    match index.checked_sub(1) {
        Some(i) => packed_before(i) + matches!(Layout::ALL[i].family(), Family::Packed) as usize,
        None => 0,
    }
}

/// For red, green, blue and alpha.
static FIELDS: [[Fields<u16>; 4]; COUNT] = {
    let none = Fields { losses: 0, places: 0, lifts: 0, tops: 0, gains: 0 };
    let (mut all, mut i) = ([[none; 4]; COUNT], 0);
    while i < COUNT * 4 {
        let field = PACKED.0[i / 4].fields()[i % 4];
        if field.bits > 0 {
            all[i / 4][i % 4] = Fields {
                losses: (((field.max() << 15) + 127) / 255) as u16,
                places: 1 << field.shift,
                lifts: 1 << (16 - field.shift - field.bits),
                tops: (field.max() << (16 - field.bits)) as u16,
                gains: (((255 * 128) << field.bits) / field.max()) as u16,
            };
        }
        i += 1;
    }
    all
};

impl Fields<u16> {
    #[cfg_attr(inlines, inline(always))]
    fn of(packed: Layout) -> &'static [Self; 4] {
        &FIELDS[usize::from(PACKED.1[packed as usize])]
    }

    /// This in the low half, and `other` in the high one.
    #[cfg_attr(inlines, inline(always))]
    fn beside(&self, other: &Self) -> Fields {
        let both = |low: u16, high: u16| u32::from(low) | u32::from(high) << 16;
        Fields {
            losses: both(self.losses, other.losses),
            places: both(self.places, other.places),
            lifts: both(self.lifts, other.lifts),
            tops: both(self.tops, other.tops),
            gains: both(self.gains, other.gains),
        }
    }
}

impl Fields {
    /// The nearest 8-bit code of the field in each half.
    #[cfg_attr(inlines, inline(always))]
    fn codes<S: Simd>(&self, packed: Words<S>) -> Words<S> {
        (packed.mul_low_u16(self.lifts) & self.tops)
            .scale_u16(self.gains)
            .mul_rounded_i16(0x0100_0100)
    }
}

/// Between one packed layout and one of four bytes.
#[derive(Clone, Copy)]
pub(super) struct Packing {
    even: Fields,
    odd: Fields,
    is_swapped: bool,
}

impl Packing {
    #[cfg_attr(inlines, inline(always))]
    pub(super) fn new(packed: Layout, rgba: Layout) -> Self {
        let [a, b, c, d] =
            map4(rgba.byte_orders()[1], |channel| &Fields::of(packed)[usize::from(channel % 4)]);
        Self { even: a.beside(c), odd: b.beside(d), is_swapped: packed.is_swapped() }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn narrow<S: Simd>(&self, rgba: Words<S>) -> Words<S> {
        let Self { even, odd, is_swapped } = self;
        let evens = (rgba & 0x00ff_00ff).mul_rounded_i16(even.losses);
        let odds = rgba.shr_u16(8).mul_rounded_i16(odd.losses);
        let packed = evens.dot_u16(even.places) + odds.dot_u16(odd.places);
        if *is_swapped { packed.reorder([1, 0, 1, 0]) } else { packed }
    }

    #[cfg_attr(inlines, inline(always))]
    pub(super) fn widen<S: Simd>(&self, packed: Words<S>) -> Words<S> {
        let twice = packed.reorder(if self.is_swapped { [1, 0, 1, 0] } else { [0, 1, 0, 1] });
        self.even.codes(twice) | self.odd.codes(twice).shl_u16(8)
    }
}

/// [`Packing::widen`] from `Rgb565` to `Rgba8`, for a CPU with no vectors.
#[inline(always)]
pub(super) fn widen_565(pixel: u32) -> u32 {
    let red_and_blue = ((pixel >> 11 | (pixel & 31) << 16) * 527 + 0x0017_0017) >> 6;
    red_and_blue & 0x00ff_00ff | ((pixel >> 5 & 63) * 259 + 33) >> 6 << 8
}

/// The reverse of [`widen_565`].
#[inline(always)]
pub(super) fn narrow_565(rgba: u32) -> u32 {
    let red_and_blue = (rgba & 0x00ff_00ff) * 249 + 0x0400_0400;
    red_and_blue & 0xf800 | ((rgba >> 8 & 0xff) * 253 + 512) >> 10 << 5 | red_and_blue >> 27
}
