//! Where the channels of a pixel lie in memory.

use crate::{Error, name};
use core::{fmt, str::FromStr};

enum_with_all! {
    /// The channels of a pixel, their order and their depth.
    ///
    /// Channels are named in memory order, so a little-endian `u32` of `0xAARRGGBB` is
    /// [`Bgra8`](Self::Bgra8). Samples wider than a byte, and packed pixels, are native-endian
    /// but for [`Rgb565Be`](Self::Rgb565Be).
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    #[non_exhaustive]
    pub enum Layout {
        /// Bytes of red, green, blue and alpha.
        Rgba8,
        /// Bytes of blue, green, red and alpha.
        Bgra8,
        /// Bytes of alpha, red, green and blue.
        Argb8,
        /// Bytes of alpha, blue, green and red.
        Abgr8,
        /// Three bytes, with no padding. Always opaque.
        Rgb8,
        /// One byte of alpha: a matte. Its colour reads as black.
        A8,
        /// Bytes of grey and alpha. Colour is written as its Rec. 709 luminance.
        GrayAlpha8,
        /// A `u16` with 5 bits of red at the top, 6 of green and 5 of blue. Always opaque.
        Rgb565,
        /// A `u16` with 1 bit of alpha at the top, and 5 each of red, green and blue.
        Argb1555,
        /// Four `u16`s.
        Rgba16,
        /// Three `u16`s. Always opaque.
        Rgb16,
        /// Like [`GrayAlpha8`](Self::GrayAlpha8), in two `u16`s.
        GrayAlpha16,
        /// Four IEEE 754 half-precision floats.
        RgbaF16,
        /// Four `f32`s.
        RgbaF32,
        /// Three `f32`s. Always opaque.
        RgbF32,
        /// Like [`GrayAlpha8`](Self::GrayAlpha8), in two `f32`s.
        GrayAlphaF32,
        /// One byte of grey. Always opaque. Colour is written as its Rec. 709 luminance.
        Gray8,
        /// Like [`Gray8`](Self::Gray8), in a `u16`.
        Gray16,
        /// Like [`Gray8`](Self::Gray8), in an `f32`.
        GrayF32,
        /// Bytes of blue, green and red, with no padding. Always opaque.
        Bgr8,
        /// A `u16` with 5 bits of blue at the top, 6 of green and 5 of red. Always opaque.
        Bgr565,
        /// [`Rgb565`](Self::Rgb565) with the high byte first, as display panels take it.
        Rgb565Be,
        /// A `u16` with 4 bits each of alpha, at the top, and of red, green and blue.
        Argb4444,
        /// A `u32` with 2 bits of alpha at the top, and 10 each of red, green and blue.
        Argb2101010,
        /// A `u32` with 2 bits of alpha at the top, and 10 each of blue, green and red.
        Abgr2101010,
    }

    /// Every layout.
    pub const ALL;
}

/// How a channel stores its number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sample {
    U8,
    /// An integer of up to 16 bits that is no whole byte.
    U16,
    F16,
    F32,
}

/// The bits of a pixel that hold one channel.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Field {
    pub(crate) shift: u8,
    /// 0 for a channel that the layout lacks.
    pub(crate) bits: u8,
}

impl Field {
    /// All ones.
    #[inline]
    pub(crate) const fn max(self) -> u32 {
        ((1u64 << self.bits) - 1) as u32
    }

    /// The field's bits within the pixel.
    pub(crate) const fn mask(self) -> u128 {
        (self.max() as u128) << self.shift
    }
}

/// The layouts that kernels treat alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Family {
    /// Four bytes, one for each channel.
    Rgba8888,
    /// Three bytes of colour.
    Rgb888,
    /// A byte of grey, perhaps with one of alpha.
    Gray,
    /// A byte of alpha.
    Matte,
    /// Up to 7 bits for each channel, in a `u16`.
    Packed,
    /// More than 8 bits for a channel.
    Deep,
}

#[derive(Clone, Copy)]
struct Anatomy {
    family: Family,
    size: u8,
    sample: Sample,
    fields: [Field; 4],
    byte_orders: [[u8; 4]; 2],
    is_swapped: bool,
}

impl Anatomy {
    const fn swapped(self) -> Self {
        Self { is_swapped: true, ..self }
    }
}

/// The largest pixel, in bytes.
pub(crate) const MAX_PIXEL_SIZE: usize = 16;

/// In the order of [`Layout`]: name, bytes, sample, then the shifts and widths of R, G, B and A.
#[rustfmt::skip]
const TABLE: [(&str, Anatomy); Layout::ALL.len()] = [
    ("rgba8",          anatomy(4,  Sample::U8,  [0, 8, 16, 24],  [8, 8, 8, 8])),
    ("bgra8",          anatomy(4,  Sample::U8,  [16, 8, 0, 24],  [8, 8, 8, 8])),
    ("argb8",          anatomy(4,  Sample::U8,  [8, 16, 24, 0],  [8, 8, 8, 8])),
    ("abgr8",          anatomy(4,  Sample::U8,  [24, 16, 8, 0],  [8, 8, 8, 8])),
    ("rgb8",           anatomy(3,  Sample::U8,  [0, 8, 16, 24],  [8, 8, 8, 0])),
    ("a8",             anatomy(1,  Sample::U8,  [8, 8, 8, 0],    [0, 0, 0, 8])),
    ("gray-alpha8",    anatomy(2,  Sample::U8,  [0, 0, 0, 8],    [8, 8, 8, 8])),
    ("rgb565",         anatomy(2,  Sample::U16, [11, 5, 0, 0],   [5, 6, 5, 0])),
    ("argb1555",       anatomy(2,  Sample::U16, [10, 5, 0, 15],  [5, 5, 5, 1])),
    ("rgba16",         anatomy(8,  Sample::U16, [0, 16, 32, 48], [16, 16, 16, 16])),
    ("rgb16",          anatomy(6,  Sample::U16, [0, 16, 32, 48], [16, 16, 16, 0])),
    ("gray-alpha16",   anatomy(4,  Sample::U16, [0, 0, 0, 16],   [16, 16, 16, 16])),
    ("rgba-f16",       anatomy(8,  Sample::F16, [0, 16, 32, 48], [16, 16, 16, 16])),
    ("rgba-f32",       anatomy(16, Sample::F32, [0, 32, 64, 96], [32, 32, 32, 32])),
    ("rgb-f32",        anatomy(12, Sample::F32, [0, 32, 64, 96], [32, 32, 32, 0])),
    ("gray-alpha-f32", anatomy(8,  Sample::F32, [0, 0, 0, 32],   [32, 32, 32, 32])),
    ("gray8",          anatomy(1,  Sample::U8,  [0, 0, 0, 8],    [8, 8, 8, 0])),
    ("gray16",         anatomy(2,  Sample::U16, [0, 0, 0, 16],   [16, 16, 16, 0])),
    ("gray-f32",       anatomy(4,  Sample::F32, [0, 0, 0, 32],   [32, 32, 32, 0])),
    ("bgr8",           anatomy(3,  Sample::U8,  [16, 8, 0, 24],  [8, 8, 8, 0])),
    ("bgr565",         anatomy(2,  Sample::U16, [0, 5, 11, 0],   [5, 6, 5, 0])),
    ("rgb565-be",      anatomy(2,  Sample::U16, [11, 5, 0, 0],   [5, 6, 5, 0]).swapped()),
    ("argb4444",       anatomy(2,  Sample::U16, [8, 4, 0, 12],   [4, 4, 4, 4])),
    ("argb2101010",    anatomy(4,  Sample::U16, [20, 10, 0, 30], [10, 10, 10, 2])),
    ("abgr2101010",    anatomy(4,  Sample::U16, [0, 10, 20, 30], [10, 10, 10, 2])),
];

/// The table without its names, which most programs need not link.
const ANATOMIES: &[Anatomy; TABLE.len()] = &{
    let (mut all, mut i) = ([TABLE[0].1; TABLE.len()], 0);
    while i < all.len() {
        (all[i], i) = (TABLE[i].1, i + 1);
    }
    all
};

const fn anatomy(size: u8, sample: Sample, shifts: [u8; 4], bits: [u8; 4]) -> Anatomy {
    let fields = [
        Field { shift: shifts[0], bits: bits[0] },
        Field { shift: shifts[1], bits: bits[1] },
        Field { shift: shifts[2], bits: bits[2] },
        Field { shift: shifts[3], bits: bits[3] },
    ];
    let ([mut to_rgba, mut from_rgba], mut channel) = ([[0; 4]; 2], 0);
    while channel < 4 {
        let has_bytes = matches!(sample, Sample::U8);
        to_rgba[channel] = if has_bytes { shifts[channel] / 8 % 4 } else { channel as u8 };
        from_rgba[to_rgba[channel] as usize] = channel as u8;
        channel += 1;
    }
    let family = match (sample, size) {
        _ if bits[0] > 8 => Family::Deep,
        _ if bits[0] == 0 => Family::Matte,
        (Sample::U8, 4) => Family::Rgba8888,
        (Sample::U8, 3) => Family::Rgb888,
        (Sample::U8, _) if shifts[0] == shifts[1] => Family::Gray,
        (Sample::U16, 2) if bits[0] | bits[1] | bits[2] | bits[3] < 8 => Family::Packed,
        _ => panic!("no loop reads such pixels"),
    };
    Anatomy { family, size, sample, fields, byte_orders: [to_rgba, from_rgba], is_swapped: false }
}

impl Layout {
    /// The size of one pixel.
    #[must_use]
    #[inline]
    pub const fn bytes_per_pixel(self) -> usize {
        ANATOMIES[self as usize].size as usize
    }

    #[inline]
    pub(crate) const fn family(self) -> Family {
        ANATOMIES[self as usize].family
    }

    #[inline]
    pub(crate) const fn sample(self) -> Sample {
        ANATOMIES[self as usize].sample
    }

    /// Red, green, blue and alpha. Grey stands for all three colours.
    #[inline]
    pub(crate) const fn fields(self) -> [Field; 4] {
        ANATOMIES[self as usize].fields
    }

    /// Whether its two bytes are stored in the other order than its fields say.
    #[inline]
    pub(crate) const fn is_swapped(self) -> bool {
        ANATOMIES[self as usize].is_swapped
    }

    /// From a stored pixel to the bits that its fields name, or back.
    #[inline]
    pub(crate) const fn unswapped(self, pixel: u128) -> u128 {
        if self.is_swapped() { (pixel as u16).swap_bytes() as u128 } else { pixel }
    }

    /// The byte of each channel, and the channel of each byte. Packed pixels widen to RGBA.
    #[inline]
    pub(crate) const fn byte_orders(self) -> [[u8; 4]; 2] {
        ANATOMIES[self as usize].byte_orders
    }

    /// For 8-bit layouts: the byte of `from` that belongs at each byte of this one.
    #[inline]
    pub(crate) fn order_from(self, from: [u8; 4]) -> [u8; 4] {
        let (from, [a, b, c, d]) = (u32::from_le_bytes(from), self.byte_orders()[1]);
        let byte = |channel: u8| (from >> (8 * channel)) as u8;
        [byte(a), byte(b), byte(c), byte(d)]
    }

    /// For 8-bit layouts: the bits of alpha, or of the byte after a pixel that has none.
    #[inline]
    pub(crate) const fn alpha_byte(self) -> u32 {
        0xff << (8 * self.byte_orders()[0][3])
    }

    #[inline]
    pub(crate) const fn has_alpha(self) -> bool {
        self.fields()[3].bits > 0
    }

    #[inline]
    pub(crate) const fn has_color(self) -> bool {
        self.fields()[0].bits > 0
    }

    #[inline]
    pub(crate) const fn is_gray(self) -> bool {
        self.has_color() && self.fields()[0].shift == self.fields()[1].shift
    }

    /// `==`, for constants.
    #[inline]
    pub(crate) const fn is(self, other: Self) -> bool {
        self as u8 == other as u8
    }

    /// Whether kernels can take it for four bytes with alpha last.
    #[inline]
    pub(crate) const fn has_alpha_last(self) -> bool {
        matches!(self, Self::Rgba8 | Self::Bgra8)
    }

    #[inline]
    pub(crate) const fn is_float(self) -> bool {
        matches!(self.sample(), Sample::F16 | Sample::F32)
    }

    /// Whether a pixel is four bytes, one for each channel.
    #[inline]
    pub(crate) const fn is_8888(self) -> bool {
        matches!(self.family(), Family::Rgba8888)
    }

    /// The bits of a pixel that hold colour.
    #[inline]
    pub(crate) const fn color_bits(self) -> u128 {
        let [r, g, b, _] = self.fields();
        r.mask() | g.mask() | b.mask()
    }

    /// The bits of a pixel that hold alpha.
    #[inline]
    pub(crate) const fn alpha_bits(self) -> u128 {
        self.fields()[3].mask()
    }

    /// The bits that alpha sets in an opaque pixel.
    #[inline]
    pub(crate) const fn opaque_bits(self) -> u128 {
        let alpha = self.fields()[3];
        let one = match self.sample() {
            Sample::U8 | Sample::U16 => alpha.max(),
            Sample::F16 => 0x3c00,
            Sample::F32 => 1f32.to_bits(),
        };
        if alpha.bits == 0 { 0 } else { (one as u128) << alpha.shift }
    }

    const fn name(self) -> &'static str {
        TABLE[self as usize].0
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Layout {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        name::find("layout", text, Self::ALL.iter().map(|&layout| (layout.name(), layout)))
    }
}
