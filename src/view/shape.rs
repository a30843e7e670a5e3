//! The small fields of [`Rows`](super::Rows), in one word.
//!
//! As separate fields they are stored one by one and then copied together. Such a copy stalls the
//! CPU for as long as a small draw takes.

/// From the lowest bit: 32 of height, 8 for the bits of a pixel, 8 for the first bit, and two
/// flags.
#[derive(Clone, Copy)]
pub(super) struct Shape(u64);

const BITS: u32 = 32;
const FIRST_BIT: u32 = 40;
const IS_FLIPPED: u64 = 1 << 48;
const IS_WRITABLE: u64 = 1 << 56;

impl Shape {
    #[inline]
    pub(super) const fn new(height: u32, bits: u8, is_writable: bool) -> Self {
        Self(height as u64 | (bits as u64) << BITS | if is_writable { IS_WRITABLE } else { 0 })
    }

    #[inline]
    pub(super) fn height(self) -> u32 {
        self.0 as u32
    }

    #[inline]
    pub(super) fn bits(self) -> u8 {
        (self.0 >> BITS) as u8
    }

    /// Where the first pixel starts in the first byte. Only masks start inside one.
    #[inline]
    pub(super) fn first_bit(self) -> u8 {
        (self.0 >> FIRST_BIT) as u8
    }

    /// Whether the rows run backwards through memory.
    #[inline]
    pub(super) fn is_flipped(self) -> bool {
        self.0 & IS_FLIPPED != 0
    }

    #[inline]
    pub(super) fn is_writable(self) -> bool {
        self.0 & IS_WRITABLE != 0
    }

    #[inline]
    pub(super) fn with_height(self, height: usize) -> Self {
        Self(self.0 >> 32 << 32 | u64::from(height as u32))
    }

    #[inline]
    pub(super) fn with_pixel_size(self, size: usize) -> Self {
        self.with_byte(BITS, 8 * size as u8)
    }

    #[inline]
    pub(super) fn with_first_bit(self, bit: u8) -> Self {
        self.with_byte(FIRST_BIT, bit)
    }

    #[inline]
    pub(super) fn flipped(self) -> Self {
        Self(self.0 ^ IS_FLIPPED)
    }

    #[inline]
    pub(super) fn read_only(self) -> Self {
        Self(self.0 & !IS_WRITABLE)
    }

    #[inline]
    fn with_byte(self, shift: u32, byte: u8) -> Self {
        Self(self.0 & !(0xff << shift) | u64::from(byte) << shift)
    }
}
