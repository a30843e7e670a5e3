//! Colours that are prepared for over, and the loops for rows too short to repay a job.

/// A colour to draw over four-byte pixels, as products of codes in their order.
#[derive(Clone, Copy)]
pub(crate) struct Ink {
    pub(crate) color: [u16; 4],
    pub(crate) alpha: [u16; 4],
    /// See [`Format::fill`](crate::Format::fill).
    pub(crate) fill: u32,
}

/// Loops for one row of four-byte pixels with alpha last. They give the bits of the bytes space.
#[derive(Clone, Copy)]
pub(crate) struct ShortRows {
    /// With one coverage, which is not 0.
    pub(crate) run: fn(&Ink, &mut [u8], u8),
    /// With that, and a byte of coverage for each pixel.
    pub(crate) covered: fn(&Ink, &mut [u8], u8, &[u8]),
    /// Of premultiplied pixels in the same order, given the destination's fill.
    pub(crate) image: fn(&mut [u8], &[u8], u32),
}

impl ShortRows {
    /// Beyond this many pixels, a kernel repays the time to set it up.
    pub(crate) const MAX_LEN: usize = 64;
}

/// A colour to draw over packed pixels, with its opacity.
#[derive(Clone, Copy)]
pub(crate) struct FieldInk {
    /// Premultiplied, in sixty-fourths of each field's codes.
    pub(crate) color: [u16; 4],
    /// Out of 32,767.
    pub(crate) alpha: u16,
}
