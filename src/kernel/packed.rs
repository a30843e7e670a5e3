//! Between four bytes and the layouts that pack their channels into 16 bits.
//!
//! A quad's even bytes are worked on in the two halves of a lane, and then its odd bytes.

use super::{moves::Formats, walk::Walk};
use crate::{
    Alpha, Layout,
    pixel::layout::Family,
    simd::{Simd, Words},
    view::Rows,
};

/// Constants for the fields that belong to the even bytes of a quad, or to the odd ones.
#[derive(Clone, Copy)]
struct Fields {
    /// What takes an 8-bit code to the nearest of a field, and what moves that into place.
    losses: u32,
    places: u32,
    /// What moves a field to the top of 16 bits, and its bits there.
    lifts: u32,
    tops: u32,
    /// What takes it from there to 128 times its 8-bit code.
    gains: u32,
}

const QUADS: usize = 4;

/// By the packed layout, and by the quad.
static FIELDS: [[[Fields; 2]; QUADS]; Layout::ALL.len()] = {
    let none = Fields { losses: 0, places: 0, lifts: 0, tops: 0, gains: 0 };
    let (mut all, mut i) = ([[[none; 2]; QUADS]; Layout::ALL.len()], 0);
    while i < all.len() * QUADS * 4 {
        let (packed, quad, byte) = (i / (4 * QUADS), i / 4 % QUADS, i % 4);
        let field = Layout::ALL[packed].fields()[Layout::ALL[quad].byte_orders()[1][byte] as usize];
        if matches!(Layout::ALL[packed].family(), Family::Packed) && field.bits > 0 {
            let (fields, half) = (&mut all[packed][quad][byte % 2], byte / 2 * 16);
            fields.losses |= (((field.max() << 15) + 127) / 255) << half;
            fields.places |= 1 << field.shift << half;
            fields.lifts |= 0x1_0000 >> (field.shift + field.bits) << half;
            fields.tops |= field.max() << (16 - field.bits) << half;
            fields.gains |= (((255 * 128) << field.bits) / field.max()) << half;
        }
        i += 1;
    }
    all
};

/// Between one packed layout and one of four bytes.
#[derive(Clone, Copy)]
pub(super) struct Packing {
    even: Fields,
    odd: Fields,
    is_swapped: bool,
}

impl Packing {
    #[cfg_attr(optimized, inline(always))]
    pub(super) fn new(packed: Layout, quad: Layout) -> Self {
        let [even, odd] = FIELDS[packed as usize][quad as usize];
        Self { even, odd, is_swapped: packed.is_swapped() }
    }

    #[cfg_attr(optimized, inline(always))]
    pub(super) fn narrow<S: Simd>(&self, quads: Words<S>) -> Words<S> {
        let Self { even, odd, is_swapped } = *self;
        let evens = (quads & 0x00ff_00ff).halves_rounded(even.losses);
        let odds = quads.halves_down(8).halves_rounded(odd.losses);
        let packed = evens.halves_dot(even.places) + odds.halves_dot(odd.places);
        if is_swapped { packed.reorder([1, 0, 1, 0]) } else { packed }
    }

    #[cfg_attr(optimized, inline(always))]
    pub(super) fn widen<S: Simd>(&self, packed: Words<S>) -> Words<S> {
        let Self { even, odd, is_swapped } = *self;
        let twice = packed.reorder(if is_swapped { [1, 0, 1, 0] } else { [0, 1, 0, 1] });
        let evens =
            (twice.halves_low(even.lifts) & even.tops).halves_high(even.gains) + 0x0040_0040;
        let odds = (twice.halves_low(odd.lifts) & odd.tops).halves_high(odd.gains) + 0x0040_0040;
        evens.halves_down(7) | (odds + odds) & 0xff00_ff00
    }
}

pub(super) fn narrow<S: Simd>(simd: S, formats: &Formats, dst: &Rows<'_>, src: &Rows<'_>) {
    vectorize!(simd, {
        let (walk, [to, from]) = (Walk::over(simd, dst), *formats);
        let (dst, src) = (walk.target::<2>(dst), walk.plane::<4>(src));
        let packing = Packing::new(to.layout(), from.layout());
        let fill = if to.is_opaque() || from.is_opaque() { from.layout().alpha_byte() } else { 0 };
        walk.each(inline!(|at| at.store::<2>(dst, packing.narrow(at.load::<4>(src) | fill))));
    });
}

pub(super) fn widen<S: Simd>(simd: S, formats: &Formats, dst: &Rows<'_>, src: &Rows<'_>) {
    vectorize!(simd, {
        let (walk, [to, from]) = (Walk::over(simd, dst), *formats);
        let (dst, src) = (walk.target::<4>(dst), walk.plane::<2>(src));
        let (packing, alpha) = (Packing::new(from.layout(), to.layout()), to.layout().alpha_byte());
        let fill = if to.is_opaque() || from.is_opaque() { alpha } else { 0 };
        let blanks = to.alpha() == Alpha::Straight;
        walk.each(inline!(|at| {
            let quads = packing.widen(at.load::<2>(src)) | fill;
            at.store::<4>(
                dst,
                if blanks { quads.zero_where((quads & alpha).equals(0)) } else { quads },
            );
        }));
    });
}
