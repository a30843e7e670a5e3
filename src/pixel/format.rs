//! What the bytes of a pixel mean.

use crate::{Error, Layout, Transfer, name};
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Format {
    layout: Layout,
    alpha: Alpha,
    transfer: Transfer,
}

impl Format {
    /// A format. With a layout that has no alpha channel, any `alpha` means [`Alpha::Opaque`].
    #[must_use]
    pub const fn new(layout: Layout, alpha: Alpha, transfer: Transfer) -> Self {
        Self { layout, alpha: if layout.has_alpha() { alpha } else { Alpha::Opaque }, transfer }
    }

    /// The channels, their order and their depth.
    #[must_use]
    pub const fn layout(self) -> Layout {
        self.layout
    }

    /// How colour relates to alpha.
    #[must_use]
    pub const fn alpha(self) -> Alpha {
        self.alpha
    }

    /// How colour relates to light.
    #[must_use]
    pub const fn transfer(self) -> Transfer {
        self.transfer
    }

    /// The size of one pixel.
    #[must_use]
    #[inline]
    pub const fn bytes_per_pixel(self) -> usize {
        self.layout.bytes_per_pixel()
    }

    /// One spelling for formats that store the same bytes.
    #[inline]
    pub(crate) fn canonical(self) -> Self {
        let transfer = if self.layout.has_color() { self.transfer } else { Transfer::Linear };
        let alpha = match self.alpha {
            Alpha::PremultipliedEncoded if transfer == Transfer::Linear => Alpha::Premultiplied,
            alpha => alpha,
        };
        Self { alpha, transfer, ..self }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}/{}", self.layout, self.alpha, self.transfer)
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
