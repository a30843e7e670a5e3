//! What the stages of video pass on: alpha and premultiplied Y′CbCr, in 15 bits.
//!
//! Even and odd pixels are kept apart. They then line up with the two bytes of a `u16` of luma, and
//! each with the chroma of a halved row, so nothing is ever shuffled.

use crate::Format;

/// The most pixels of a row that the stages take at once.
pub(crate) const TILE: usize = 384;

/// The alpha that stands for one.
pub(crate) const OPAQUE: u16 = i16::MAX as u16;

/// The places in a [`Row`].
pub(crate) const ALPHA: usize = 0;
pub(crate) const BLUE: usize = 1;
pub(crate) const RED: usize = 2;

/// A value for every other pixel of a tile. The one before the first is that of the tile before.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Values(pub(crate) [u16; Self::FIRST + TILE / 2]);

impl Values {
    pub(crate) const FIRST: usize = 32;
    pub(crate) const ZERO: Self = Self([0; _]);
}

/// Those for the even pixels, and those for the odd.
pub(crate) type Channel = [Values; 2];
/// Alpha, Cb and Cr of a tile.
pub(crate) type Row = [Channel; 3];
/// A row, and then luma.
pub(crate) type Weighed<'a> = [&'a mut Channel; 4];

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

/// From a source's colour and alpha, as 16-bit inputs, to [`Weighed`]. Gains are out of 65,536.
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
    /// From a pixel to one that will be read soon, in bytes.
    pub(crate) ahead: isize,
}

/// The values for the samples of a plane.
#[derive(Clone, Copy)]
pub(crate) enum Order<'a> {
    InTurn(&'a Values),
    /// For the even samples and for the odd.
    Paired(&'a Values, &'a Values),
}

/// The rows that a row of chroma weighs, besides its own.
#[derive(Clone, Copy)]
pub(crate) struct Taps<'a> {
    /// The one after it, if height is halved.
    pub(crate) below: Option<&'a Row>,
    /// The one before, if the samples sit on their own.
    pub(crate) above: Option<&'a Row>,
    /// Whether a sample sits on its even pixel, and not between the two.
    pub(crate) sits_left: bool,
}

/// How much of each sample of a frame on top shows.
#[derive(Clone, Copy)]
pub(crate) enum FrameAlpha<'a> {
    Even(u16),
    /// Alpha that is stored like the samples, and the gain that takes it to 15 bits.
    Stored(&'a [u8], u16),
    /// One for each sample.
    Each(&'a [u16]),
    /// One for each two.
    Pairs(&'a [u16]),
}

/// The stored alpha around a row of halved chroma.
#[derive(Clone, Copy)]
pub(crate) struct Surround<'a> {
    pub(crate) depth: Depth,
    /// The gain that takes it to 15 bits.
    pub(crate) strength: u16,
    /// As in [`Taps`], but one that does not count is the same as `below`, which may be `own` too.
    /// Where the frame on top has ended, `below` is empty.
    pub(crate) above: &'a [u8],
    pub(crate) own: &'a [u8],
    pub(crate) below: &'a [u8],
    pub(crate) sits_left: bool,
    /// Whether the last pixel repeats. The first always does.
    pub(crate) repeats: bool,
}
