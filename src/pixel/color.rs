//! Solid colours.

use crate::{
    Alpha, Error, Format, Layout, Transfer, error::check_finite, pixel::layout::MAX_PIXEL_SIZE,
};
use core::fmt;

/// A solid colour: straight RGBA, in the transfer of the image that it is used with.
///
/// On an sRGB destination, `Color::rgba8(128, 128, 128, 255)` is thus the grey that CSS calls
/// `#808080`. Arrays of four `u8`s or `f32`s convert into a colour. 8-bit colours are the fastest
/// to draw. Colours compare by depth and bits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Color {
    pixel: [u8; MAX_PIXEL_SIZE],
    layout: Layout,
    is_premultiplied: bool,
}

impl Color {
    /// No colour and no alpha.
    pub const TRANSPARENT: Self = Self::rgba8(0, 0, 0, 0);
    /// Opaque black.
    pub const BLACK: Self = Self::rgba8(0, 0, 0, 255);
    /// Opaque white.
    pub const WHITE: Self = Self::rgba8(255, 255, 255, 255);

    /// An 8-bit colour of each kind that has a plan of its own.
    pub(crate) const KINDS: [Self; 3] =
        [Self::BLACK, Self::TRANSPARENT, Self::TRANSPARENT.premultiplied()];

    /// A colour from channels of 0 to 255.
    #[must_use]
    #[inline]
    pub const fn rgba8(r: u8, g: u8, b: u8, a: u8) -> Self {
        Self::pack(Layout::Rgba8, [r as u32, g as u32, b as u32, a as u32], 8)
    }

    /// A colour from channels of 0 to 65,535.
    #[must_use]
    pub const fn rgba16(r: u16, g: u16, b: u16, a: u16) -> Self {
        Self::pack(Layout::Rgba16, [r as u32, g as u32, b as u32, a as u32], 16)
    }

    /// A colour from channels of 0 to 1. Like a float pixel, it may be brighter than 1, and its
    /// alpha is clamped. Drawing it is an error if a channel is NaN or infinite.
    #[must_use]
    pub const fn rgba_f32(r: f32, g: f32, b: f32, a: f32) -> Self {
        Self::pack(Layout::RgbaF32, [r.to_bits(), g.to_bits(), b.to_bits(), a.to_bits()], 32)
    }

    /// Says that the channels are already multiplied by alpha, as a renderer's paints are.
    ///
    /// With a curve this means [`Alpha::PremultipliedEncoded`], but on a destination that is
    /// [`Alpha::Premultiplied`] it means that.
    ///
    /// ```
    /// # use overblend::*;
    /// # let format = Format::new(Layout::Rgba8, Alpha::Premultiplied, Transfer::Linear);
    /// let mut pixel = [0u8; 4];
    /// let half_red = Color::rgba8(128, 0, 0, 128).premultiplied();
    /// Blender::new(Op::SrcOver, format, format).solid(&mut pixel, half_red)?;
    /// assert_eq!(pixel, [128, 0, 0, 128]);
    /// # Ok::<(), Error>(())
    /// ```
    #[must_use]
    #[inline]
    pub const fn premultiplied(self) -> Self {
        Self { is_premultiplied: true, ..self }
    }

    #[inline]
    const fn pack(layout: Layout, [r, g, b, a]: [u32; 4], bits: u32) -> Self {
        let pixel = r as u128 | (g as u128) << bits | (b as u128) << (2 * bits);
        Self {
            pixel: (pixel | (a as u128) << (3 * bits)).to_le_bytes(),
            layout,
            is_premultiplied: false,
        }
    }

    /// The reverse of [`bits`](Self::bits) and [`format`](Self::format).
    #[inline]
    pub(crate) fn from_bits(bits: u128, format: Format) -> Self {
        let is_premultiplied = format.alpha() == Alpha::PremultipliedEncoded;
        Self { pixel: bits.to_le_bytes(), layout: format.layout(), is_premultiplied }
    }

    /// The colour as one pixel of [`format`](Self::format).
    #[inline]
    pub(crate) const fn bits(&self) -> u128 {
        u128::from_le_bytes(self.pixel)
    }

    /// The stored values, with 1 for full.
    #[inline]
    pub(crate) fn values(&self) -> [f32; 4] {
        let code = |i: u32, bits: u32| (self.bits() >> (bits * i)) as u32 & ((1 << bits) - 1);
        match self.layout {
            Layout::Rgba8 => [0, 1, 2, 3].map(|i| code(i, 8) as f32 / 255.0),
            Layout::Rgba16 => [0, 1, 2, 3].map(|i| code(i, 16) as f32 / 65535.0),
            _ => bytemuck::cast(self.pixel),
        }
    }

    /// Its stored values, with no rounding to speak of.
    #[cfg(feature = "video")]
    pub(crate) fn precise_values(&self) -> [f64; 4] {
        let max = match self.layout {
            Layout::Rgba8 => 255.0,
            Layout::Rgba16 => 65535.0,
            _ => return self.values().map(f64::from),
        };
        self.values().map(|value| f64::from((f64::from(value) * max + 0.5) as u16) / max)
    }

    /// All but the transfer, which is that of the image that the colour is used with.
    #[inline]
    pub(crate) const fn format(&self) -> Format {
        let alpha = match self.is_premultiplied {
            // Saying that it is opaque lets the job be reduced.
            _ if matches!(self.layout, Layout::Rgba8) && self.pixel[3] == u8::MAX => Alpha::Opaque,
            true => Alpha::PremultipliedEncoded,
            false => Alpha::Straight,
        };
        Format::new(self.layout, alpha, Transfer::Linear)
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.layout != Layout::RgbaF32 {
            return Ok(());
        }
        check_finite("a channel of the colour", bytemuck::cast(self.pixel))
    }
}

impl Default for Color {
    fn default() -> Self {
        Self::TRANSPARENT
    }
}

impl From<[u8; 4]> for Color {
    #[inline]
    fn from([r, g, b, a]: [u8; 4]) -> Self {
        Self::rgba8(r, g, b, a)
    }
}

impl From<[f32; 4]> for Color {
    fn from([r, g, b, a]: [f32; 4]) -> Self {
        Self::rgba_f32(r, g, b, a)
    }
}

impl fmt::Debug for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use bytemuck::pod_read_unaligned as read;
        let pixel = &self.pixel[..self.layout.bytes_per_pixel()];
        match self.layout {
            Layout::Rgba8 => write!(f, "Color::rgba8{:?}", read::<[u8; 4]>(pixel)),
            Layout::Rgba16 => write!(f, "Color::rgba16{:?}", read::<[u16; 4]>(pixel)),
            _ => write!(f, "Color::rgba_f32{:?}", read::<[f32; 4]>(pixel)),
        }?;
        f.write_str(if self.is_premultiplied { ".premultiplied()" } else { "" })
    }
}
