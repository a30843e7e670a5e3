//! What the bytes of a pixel mean.

use crate::{Error, Layout, Transfer, name, pixel::layout::Family};
use core::{fmt, str::FromStr};

/// How stored colour relates to alpha. Below, `C` is the colour in linear light.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Alpha {
    /// Stores `encode(C)`, as PNG does. A result whose stored alpha is 0 has colour 0.
    Straight,
    /// Stores `encode(C·α)`, as EXR and GPU sRGB targets do. Colour above alpha is light that
    /// does not occlude, and is valid.
    Premultiplied,
    /// Stores `encode(C)·α`, as the buffers of Cairo, Skia and Wayland do. With a curve, colour
    /// above alpha reads as alpha. With [`Transfer::Linear`] this is `Premultiplied`.
    PremultipliedEncoded,
    /// Stores `encode(C)`. Alpha reads as 1 and is written as 1, whatever the buffer holds. A
    /// translucent result is stored as it looks over black.
    Opaque,
}

impl Alpha {
    /// Every kind of alpha.
    pub const ALL: &'static [Self] =
        &[Self::Straight, Self::Premultiplied, Self::PremultipliedEncoded, Self::Opaque];

    const fn name(self) -> &'static str {
        match self {
            Self::Straight => "straight",
            Self::Premultiplied => "premultiplied",
            Self::PremultipliedEncoded => "premultiplied-encoded",
            Self::Opaque => "opaque",
        }
    }
}

impl fmt::Display for Alpha {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Alpha {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        name::find("alpha kind", text, Self::ALL.iter().map(|&alpha| (alpha.name(), alpha)))
    }
}

/// A [`Layout`], an [`Alpha`] kind and a [`Transfer`]. Every combination is valid.
///
/// ```
/// use overblend::{Alpha, Format, Layout, Transfer};
///
/// const PNG: Format = Format::new(Layout::Rgba8, Alpha::Straight, Transfer::Srgb);
/// assert_eq!(PNG.to_string(), "rgba8/straight/srgb");
/// assert_eq!("rgba8/straight/srgb".parse(), Ok(PNG));
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(C, packed)] // One machine word, which makes planning cheap.
pub struct Format {
    curve: u32,
    layout: Layout,
    alpha: Alpha,
    family: Family,
    size: u8,
}

impl Format {
    /// For a place that is not used. Its bytes are all 0, which is the cheapest to write.
    pub(crate) const UNSET: Self =
        Self { size: 0, ..Self::new(Layout::Rgba8, Alpha::Straight, Transfer::Linear) };

    /// A format. With a layout that has no alpha channel, any `alpha` means [`Alpha::Opaque`].
    #[must_use]
    #[inline]
    pub const fn new(layout: Layout, alpha: Alpha, transfer: Transfer) -> Self {
        Self {
            curve: transfer.to_bits(),
            layout,
            alpha: if layout.has_alpha() { alpha } else { Alpha::Opaque },
            family: layout.family(),
            size: layout.bytes_per_pixel() as u8,
        }
    }

    /// The channels, their order and their depth.
    #[must_use]
    #[inline]
    pub const fn layout(self) -> Layout {
        self.layout
    }

    /// How colour relates to alpha.
    #[must_use]
    #[inline]
    pub const fn alpha(self) -> Alpha {
        self.alpha
    }

    /// How colour relates to light.
    #[must_use]
    #[inline]
    pub const fn transfer(self) -> Transfer {
        Transfer::from_bits(self.curve)
    }

    /// The size of one pixel.
    #[must_use]
    #[inline]
    pub const fn bytes_per_pixel(self) -> usize {
        self.size as usize
    }

    #[inline]
    pub(crate) const fn with_layout(self, layout: Layout) -> Self {
        Self { curve: self.curve, ..Self::new(layout, self.alpha, Transfer::Linear) }
    }

    #[inline]
    pub(crate) const fn with_alpha(self, alpha: Alpha) -> Self {
        Self { alpha: if self.layout.has_alpha() { alpha } else { Alpha::Opaque }, ..self }
    }

    #[inline]
    pub(crate) const fn with_transfer(self, transfer: Transfer) -> Self {
        Self { curve: transfer.to_bits(), ..self }
    }

    /// What the format of a [`Color`](crate::Color) means on `dst`.
    #[inline]
    pub(crate) const fn of_color_on(self, dst: Self) -> Self {
        let format = self.with_transfer(dst.transfer());
        match self.has(Alpha::PremultipliedEncoded) && dst.has(Alpha::Premultiplied) {
            true => format.with_alpha(Alpha::Premultiplied),
            false => format,
        }
    }

    #[inline]
    pub(crate) const fn family(self) -> Family {
        self.family
    }

    #[inline]
    pub(crate) const fn is_linear(self) -> bool {
        self.curve == Transfer::Linear.to_bits()
    }

    #[inline]
    pub(crate) const fn has_curve_of(self, other: Self) -> bool {
        self.curve == other.curve
    }

    #[inline]
    pub(crate) const fn is_opaque(self) -> bool {
        matches!(self.alpha, Alpha::Opaque)
    }

    /// Of a canonical format: whether decoded colour is multiplied by alpha.
    #[inline]
    pub(crate) const fn needs_premultiply(self) -> bool {
        matches!(self.alpha, Alpha::Straight | Alpha::PremultipliedEncoded)
    }

    /// Of a canonical format: whether it can hold colour above alpha, which is light that hides
    /// nothing.
    #[inline]
    pub(crate) const fn may_glow(self) -> bool {
        self.has(Alpha::Premultiplied) && !self.is_in(Family::Matte)
    }

    /// For 8-bit layouts: the alpha byte if the format is opaque, or else 0.
    #[inline]
    pub(crate) const fn fill(self) -> u32 {
        if self.is_opaque() { self.layout.alpha_byte() } else { 0 }
    }

    /// One spelling for formats that store the same bytes.
    #[inline]
    pub(crate) const fn canonical(self) -> Self {
        let format = match self.family {
            Family::Matte => self.with_transfer(Transfer::Linear),
            _ => self,
        };
        match self.alpha {
            Alpha::PremultipliedEncoded if format.is_linear() => {
                Self { alpha: Alpha::Premultiplied, ..format }
            }
            _ => format,
        }
    }

    /// `==`, for constants.
    #[inline]
    pub(crate) const fn is(self, other: Self) -> bool {
        self.has_curve_of(other) && self.layout.is(other.layout) && self.has(other.alpha)
    }

    #[inline]
    pub(crate) const fn has(self, alpha: Alpha) -> bool {
        self.alpha as u8 == alpha as u8
    }

    #[inline]
    pub(crate) const fn is_in(self, family: Family) -> bool {
        self.family as u8 == family as u8
    }

    /// Whether every stored pixel is one that a draw could have written. In other formats a draw
    /// that changes nothing still writes opaque alpha, or clears or clamps something.
    #[inline]
    pub(crate) const fn is_always_normalized(self) -> bool {
        let is_matte = self.is_in(Family::Matte) && !self.is_opaque();
        let is_free = self.has(Alpha::Premultiplied) || !self.layout.has_alpha() || is_matte;
        is_free && !self.layout.is_float()
    }
}

impl fmt::Debug for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Format")
            .field("layout", &self.layout)
            .field("alpha", &self.alpha)
            .field("transfer", &self.transfer())
            .finish()
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}/{}", self.layout, self.alpha, self.transfer())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parts =
            text.split_once('/').and_then(|(first, rest)| Some((first, rest.split_once('/')?)));
        let (layout, (alpha, transfer)) =
            parts.ok_or_else(|| Error::unknown_name("format", text))?;
        Ok(Self::new(layout.parse()?, alpha.parse()?, transfer.parse()?))
    }
}
