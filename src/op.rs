//! The binary operators and their names.

use crate::{Error, name};
use core::{fmt, str::FromStr};

/// How a source `s` combines with a destination `d`.
///
/// The formulas are on premultiplied values in linear light, from 0 to 1. The blend modes, from
/// [`Multiply`](Self::Multiply) on, are those of W3C Compositing and Blending Level 1: their
/// colour is `s·(1−αd) + d·(1−αs) + αs·αd·B(d/αd, s/αs)`, and their alpha is that of `SrcOver`.
///
/// Editors and browsers apply the modes to stored values, which is
/// [`Transfer::Linear`](crate::Transfer::Linear) here. In linear light they look different: for
/// `Overlay`, `SoftLight` and `HardLight` the neutral grey is then sRGB's 188, and 128 darkens.
///
/// Names parse in any letter case, with `_` for `-`, and also as an HTML canvas spells them:
///
/// ```
/// use overblend::Op;
///
/// assert_eq!("Destination_In".parse(), Ok(Op::DstIn));
/// assert_eq!(Op::DstIn.to_string(), "dst-in");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    /// `0`
    Clear,
    /// `s`. Also parsed from `copy`.
    Src,
    /// `d`
    Dst,
    /// `s + d·(1−αs)`: ordinary drawing. Also parsed from `over` and `normal`.
    #[default]
    SrcOver,
    /// `s·(1−αd) + d`. Also parsed from `rover`.
    DstOver,
    /// `s·αd`. Also parsed from `in` and `inside`.
    SrcIn,
    /// `d·αs`. Also parsed from `rin`.
    DstIn,
    /// `s·(1−αd)`. Also parsed from `out` and `outside`.
    SrcOut,
    /// `d·(1−αs)`. Also parsed from `rout`.
    DstOut,
    /// `s·αd + d·(1−αs)`. Also parsed from `atop`.
    SrcAtop,
    /// `s·(1−αd) + d·αs`. Also parsed from `ratop`.
    DstAtop,
    /// `s·(1−αd) + d·(1−αs)`
    Xor,
    /// `s + d`. Also parsed from `add`, `lighter` and `plus-lighter`.
    Plus,
    /// `s − d`, alpha included.
    Subtract,
    /// `s·d`, alpha included.
    Modulate,
    /// `s ÷ d`, alpha included, and 0 where `d` is 0.
    Divide,
    /// The product of the colours.
    Multiply,
    /// The complement of the product of the colours' complements.
    Screen,
    /// Multiplies or screens, depending on the destination.
    Overlay,
    /// The darker of each channel.
    Darken,
    /// The lighter of each channel.
    Lighten,
    /// Brightens the destination by the source.
    ColorDodge,
    /// Darkens the destination by the source.
    ColorBurn,
    /// Multiplies or screens, depending on the source.
    HardLight,
    /// Darkens or lightens gently, depending on the source.
    SoftLight,
    /// The distance between the channels.
    Difference,
    /// Like `Difference`, with less contrast.
    Exclusion,
    /// The source's hue, with the destination's saturation and luminosity.
    Hue,
    /// The source's saturation, with the destination's hue and luminosity.
    Saturation,
    /// The source's hue and saturation, with the destination's luminosity.
    Color,
    /// The source's luminosity, with the destination's hue and saturation.
    Luminosity,
}

/// What an operator makes of one operand where the other is transparent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Alone {
    Kept,
    Cleared,
    Changed,
}

impl Op {
    /// Every operator.
    #[rustfmt::skip]
    pub const ALL: &'static [Self] = &[
        Self::Clear, Self::Src, Self::Dst, Self::SrcOver, Self::DstOver, Self::SrcIn, Self::DstIn,
        Self::SrcOut, Self::DstOut, Self::SrcAtop, Self::DstAtop, Self::Xor, Self::Plus,
        Self::Subtract, Self::Modulate, Self::Divide,
        Self::Multiply, Self::Screen, Self::Overlay, Self::Darken, Self::Lighten, Self::ColorDodge,
        Self::ColorBurn, Self::HardLight, Self::SoftLight, Self::Difference, Self::Exclusion,
        Self::Hue, Self::Saturation, Self::Color, Self::Luminosity,
    ];

    /// The name that is displayed, then the others that parse.
    const fn names(self) -> &'static [&'static str] {
        match self {
            Self::Clear => &["clear"],
            Self::Src => &["src", "source", "copy"],
            Self::Dst => &["dst", "destination"],
            Self::SrcOver => &["src-over", "source-over", "over", "normal"],
            Self::DstOver => &["dst-over", "destination-over", "rover"],
            Self::SrcIn => &["src-in", "source-in", "in", "inside"],
            Self::DstIn => &["dst-in", "destination-in", "rin"],
            Self::SrcOut => &["src-out", "source-out", "out", "outside"],
            Self::DstOut => &["dst-out", "destination-out", "rout"],
            Self::SrcAtop => &["src-atop", "source-atop", "atop"],
            Self::DstAtop => &["dst-atop", "destination-atop", "ratop"],
            Self::Xor => &["xor"],
            Self::Plus => &["plus", "add", "lighter", "plus-lighter"],
            Self::Subtract => &["subtract"],
            Self::Modulate => &["modulate"],
            Self::Divide => &["divide"],
            Self::Multiply => &["multiply"],
            Self::Screen => &["screen"],
            Self::Overlay => &["overlay"],
            Self::Darken => &["darken"],
            Self::Lighten => &["lighten"],
            Self::ColorDodge => &["color-dodge"],
            Self::ColorBurn => &["color-burn"],
            Self::HardLight => &["hard-light"],
            Self::SoftLight => &["soft-light"],
            Self::Difference => &["difference"],
            Self::Exclusion => &["exclusion"],
            Self::Hue => &["hue"],
            Self::Saturation => &["saturation"],
            Self::Color => &["color"],
            Self::Luminosity => &["luminosity"],
        }
    }

    /// What becomes of the destination under a transparent source.
    #[inline]
    pub(crate) const fn destination_alone(self) -> Alone {
        match self {
            Self::Clear | Self::Src | Self::SrcIn | Self::DstIn | Self::SrcOut | Self::DstAtop => {
                Alone::Cleared
            }
            Self::Modulate | Self::Divide => Alone::Cleared,
            Self::Subtract => Alone::Changed,
            _ => Alone::Kept,
        }
    }

    /// What becomes of the source on a transparent destination.
    #[cfg(feature = "alloc")]
    #[inline]
    pub(crate) const fn source_alone(self) -> Alone {
        match self {
            Self::Clear | Self::Dst | Self::SrcIn | Self::DstIn | Self::DstOut | Self::SrcAtop => {
                Alone::Cleared
            }
            Self::Modulate | Self::Divide => Alone::Cleared,
            _ => Alone::Kept,
        }
    }

    /// Whether this is a blend mode, whose alpha is that of over.
    #[inline]
    pub(crate) const fn is_mode(self) -> bool {
        self as u8 >= Self::Multiply as u8
    }

    /// Whether this takes only sums, products and comparisons.
    #[inline]
    pub(crate) const fn is_division_free(self) -> bool {
        use Op::*;
        !matches!(
            self,
            Divide | ColorDodge | ColorBurn | SoftLight | Hue | Saturation | Color | Luminosity
        )
    }

    /// The constants of `s·(a + b·αd) + d·(c + e·αs) + f·s·d`, if the operator has that form.
    #[inline]
    pub(crate) const fn terms(self) -> Option<[i8; 5]> {
        Some(match self {
            Self::Clear => [0, 0, 0, 0, 0],
            Self::Src => [1, 0, 0, 0, 0],
            Self::Dst => [0, 0, 1, 0, 0],
            Self::SrcOver => [1, 0, 1, -1, 0],
            Self::DstOver => [1, -1, 1, 0, 0],
            Self::SrcIn => [0, 1, 0, 0, 0],
            Self::DstIn => [0, 0, 0, 1, 0],
            Self::SrcOut => [1, -1, 0, 0, 0],
            Self::DstOut => [0, 0, 1, -1, 0],
            Self::SrcAtop => [0, 1, 1, -1, 0],
            Self::DstAtop => [1, -1, 0, 1, 0],
            Self::Xor => [1, -1, 1, -1, 0],
            Self::Plus => [1, 0, 1, 0, 0],
            Self::Multiply => [1, -1, 1, -1, 1],
            Self::Screen => [1, 0, 1, 0, -1],
            _ => return None,
        })
    }

    /// Whether this is plain arithmetic on each channel, which can leave 0..=1.
    #[inline]
    pub(crate) const fn is_arithmetic(self) -> bool {
        matches!(self, Self::Plus | Self::Subtract | Self::Modulate | Self::Divide)
    }
}

impl fmt::Display for Op {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.names()[0])
    }
}

impl FromStr for Op {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let names = Self::ALL.iter().flat_map(|&op| op.names().iter().map(move |&name| (name, op)));
        name::find("operator", text, names)
    }
}
