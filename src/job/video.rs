//! What the stages of video pass on: alpha and premultiplied Y′CbCr, in 15 bits.
//!
//! Even and odd pixels are kept apart. They then line up with the two bytes of a `u16` of luma, and
//! each with the chroma of a halved row, so nothing is ever shuffled.

use crate::Format;

/// The most pixels of a row that the stages take at once.
pub(crate) const TILE: usize = 512;

/// The alpha that stands for one.
pub(crate) const OPAQUE: u16 = i16::MAX as u16;

/// The places in a [`Row`].
pub(crate) const ALPHA: usize = 0;
pub(crate) const BLUE: usize = 1;
pub(crate) const RED: usize = 2;
pub(crate) const LUMA: usize = 3;

/// A value for every other pixel of a tile. The one before the first is that of the tile before.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Values(pub(crate) [u16; Self::FIRST + TILE / 2]);

impl Values {
    pub(crate) const FIRST: usize = 32;
    pub(crate) const ZERO: Self = Self([0; _]);
}

/// Alpha, Cb, Cr and Y′ of a tile, each for the even pixels and for the odd.
pub(crate) type Row = [[Values; 2]; 4];

/// How a plane stores its samples.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    Eight,
    /// Ten bits of a `u16`, with so many below them.
    Ten {
        padding: u32,
    },
}

impl Depth {
    #[inline]
    pub(crate) const fn size(self) -> usize {
        if matches!(self, Self::Eight) { 1 } else { 2 }
    }

    /// The greatest code.
    #[inline]
    pub(crate) const fn max(self) -> u16 {
        if matches!(self, Self::Eight) { 255 } else { 1023 }
    }

    /// The bits of fraction that a code has in 15.
    #[inline]
    pub(crate) const fn fraction(self) -> u32 {
        if matches!(self, Self::Eight) { 7 } else { 5 }
    }
}

/// From a source's colour and alpha, as 16-bit inputs, to a [`Row`]. Gains are out of 65,536.
#[derive(Clone, Copy)]
pub(crate) struct Conversion {
    /// From red, green and blue to luma above black.
    pub(crate) luma: [u16; 3],
    /// From blue and from red to the same units.
    pub(crate) primaries: [u16; 2],
    /// From their differences to luma to Cb and Cr, out of 32,768.
    pub(crate) chroma: [u16; 2],
    /// The Cb, Cr and Y′ of black, or else those of the one colour that is drawn.
    pub(crate) base: [u16; 3],
    /// From alpha to its 15 bits, with the opacity.
    pub(crate) strength: u16,
    pub(crate) format: Format,
}

/// The values for the samples of a plane.
#[derive(Clone, Copy)]
pub(crate) enum Order<'a> {
    InTurn(&'a Values),
    /// For the even samples and for the odd.
    Paired(&'a Values, &'a Values),
}

/// What is mixed into a plane.
#[derive(Clone, Copy)]
pub(crate) enum Ink<'a> {
    /// In the order of the alphas.
    Premultiplied(Order<'a>),
    /// Samples like the plane's own.
    Stored(&'a [u8]),
}

/// The pixels around each chroma sample.
#[derive(Clone, Copy)]
pub(crate) struct Taps<'a> {
    /// The row of the sample and the one after it, which is the same if height is not halved.
    pub(crate) rows: [&'a Row; 2],
    /// The row before, if the sample sits on its own.
    pub(crate) above: Option<&'a Row>,
    /// Whether the sample sits on its even pixel, and not between the two.
    pub(crate) sits_left: bool,
}
