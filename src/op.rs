//! The binary operators and their names.

use crate::{Error, name};
use core::{fmt, str::FromStr};

enum_with_all! {
    /// How a source `s` combines with a destination `d`.
    ///
    /// The formulas are on premultiplied values in linear light, from 0 to 1. The blend modes from
    /// [`Multiply`](Self::Multiply) to [`Luminosity`](Self::Luminosity) are those of W3C
    /// Compositing and Blending Level 1, and those from [`LinearDodge`](Self::LinearDodge) on are
    /// image editors'. Their colour is `s·(1−αd) + d·(1−αs) + αs·αd·B(d/αd, s/αs)`, and their alpha
    /// is that of `SrcOver`.
    ///
    /// Editors and browsers apply the modes to stored values, which is
    /// [`Transfer::Linear`](crate::Transfer::Linear) here. In linear light they look different: for
    /// `Overlay`, `SoftLight` and `HardLight` the neutral grey is then sRGB's 188, and 128 darkens.
    ///
    /// Names parse in any letter case, with `_` for `-`, and also as an HTML canvas spells them, or
    /// OpenRaster with its `svg:` in front:
    ///
    /// ```
    /// use overblend::Op;
    ///
    /// assert_eq!("Destination_In".parse(), Ok(Op::DstIn));
    /// assert_eq!("svg:screen".parse(), Ok(Op::Screen));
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
        /// `s − d`, alpha included. An image editor's subtract is
        /// [`ColorSubtract`](Self::ColorSubtract), or `color-subtract`.
        Subtract,
        /// `s·d`, alpha included.
        Modulate,
        /// `s ÷ d`, alpha included, and 0 where `d` is 0. An image editor's divide is
        /// [`ColorDivide`](Self::ColorDivide), or `color-divide`.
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
        /// `s·min(1, (1−αd) ÷ αs) + d`: fills what the destination leaves free. It is
        /// [`DstOver`](Self::DstOver) with [`Overlap::Disjoint`].
        Saturate,
        /// `max(0, s + d − max(0, αs + αd − 1))`: adds the two pictures' darkness.
        PlusDarker,
        /// `min(1, b + s)`, on the straight backdrop and source, as in the nine that follow.
        LinearDodge,
        /// `max(0, b + s − 1)`
        LinearBurn,
        /// `b + 2s − 1`, clamped.
        LinearLight,
        /// Burns or dodges, depending on the source. It is 0 where that is 0, and 1 where it is 1.
        VividLight,
        /// `max(2s − 1, min(b, 2s))`
        PinLight,
        /// 1 if `b + s > 1`, or if `b + s = 1` and `b > ½`, and otherwise 0. It jumps there.
        HardMix,
        /// The whole pixel of lower luminosity, or on a tie the backdrop. It jumps there.
        DarkerColor,
        /// The whole pixel of higher luminosity, or on a tie the backdrop. It jumps there.
        LighterColor,
        /// `max(0, b − s)`: what image editors call subtract.
        ColorSubtract,
        /// `min(1, b ÷ s)`, and 0 where `b` is 0: what image editors call divide.
        ColorDivide,
    }

    /// Every operator.
    pub const ALL;
}

// Each of these is a pattern for one class of operators. A `match` names the classes that it treats
// alike, and has no wildcard, so that a new operator does not compile until all have a place for
// it.

/// The twelve of Porter and Duff.
#[rustfmt::skip]
macro_rules! porter_duff {
    () => {
        Op::Clear | Op::Src | Op::Dst | Op::SrcOver | Op::DstOver | Op::SrcIn | Op::DstIn
            | Op::SrcOut | Op::DstOut | Op::SrcAtop | Op::DstAtop | Op::Xor
    };
}

/// The blend modes that take each channel alone.
#[rustfmt::skip]
macro_rules! separable_mode {
    () => {
        Op::Multiply | Op::Screen | Op::Overlay | Op::Darken | Op::Lighten | Op::ColorDodge
            | Op::ColorBurn | Op::HardLight | Op::SoftLight | Op::Difference | Op::Exclusion
            | Op::LinearDodge | Op::LinearBurn | Op::LinearLight | Op::VividLight | Op::PinLight
            | Op::HardMix | Op::ColorSubtract | Op::ColorDivide
    };
}

/// The blend modes that take a whole colour.
macro_rules! non_separable_mode {
    () => {
        Op::Hue | Op::Saturation | Op::Color | Op::Luminosity | Op::DarkerColor | Op::LighterColor
    };
}

/// The operators that are neither Porter and Duff's nor blend modes.
macro_rules! other_operator {
    () => {
        Op::Plus | Op::Subtract | Op::Modulate | Op::Divide | Op::Saturate | Op::PlusDarker
    };
}

pub(crate) use {non_separable_mode, other_operator, porter_duff, separable_mode};

/// How the areas that a source and a destination cover lie within one pixel. With `p` the area that
/// both cover, an operator keeps `αs − p` of the source alone and `αd − p` of the destination.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Overlap {
    /// `p = αs·αd`: ordinary drawing.
    #[default]
    Uncorrelated,
    /// `p = max(αs + αd − 1, 0)`: shapes that share an edge leave no seam.
    Disjoint,
    /// `p = min(αs, αd)`: a shape on its own outline does not thicken.
    Conjoint,
}

/// Straight values that are this close tie in the modes that jump. Rounding in `f32` is smaller,
/// and a step of 16 bits is larger.
pub(crate) const TIE: f32 = 1.0 / (1 << 20) as f32;

/// Hue and saturation divide by the difference between two channels, which may be a denormal. They
/// multiply it by this first, which is exact, so that the quotient cannot overflow.
pub(crate) const ABOVE_DENORMALS: f32 = (1 << 24) as f32;

/// What an operator makes of one operand where the other is transparent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Alone {
    Kept,
    Cleared,
    Changed,
}

impl Op {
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
            Self::Saturate => &["saturate"],
            Self::PlusDarker => &["plus-darker"],
            Self::LinearDodge => &["linear-dodge"],
            Self::LinearBurn => &["linear-burn"],
            Self::LinearLight => &["linear-light"],
            Self::VividLight => &["vivid-light"],
            Self::PinLight => &["pin-light"],
            Self::HardMix => &["hard-mix"],
            Self::DarkerColor => &["darker-color"],
            Self::LighterColor => &["lighter-color"],
            Self::ColorSubtract => &["color-subtract"],
            Self::ColorDivide => &["color-divide"],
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
            Self::Dst
            | Self::SrcOver
            | Self::DstOver
            | Self::DstOut
            | Self::SrcAtop
            | Self::Xor => Alone::Kept,
            Self::Plus | Self::Saturate | Self::PlusDarker => Alone::Kept,
            separable_mode!() | non_separable_mode!() => Alone::Kept,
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
            Self::Src
            | Self::SrcOver
            | Self::DstOver
            | Self::SrcOut
            | Self::DstAtop
            | Self::Xor => Alone::Kept,
            Self::Plus | Self::Subtract | Self::Saturate | Self::PlusDarker => Alone::Kept,
            separable_mode!() | non_separable_mode!() => Alone::Kept,
        }
    }

    /// Whether this is a blend mode, whose alpha is that of over.
    #[inline]
    pub(crate) const fn is_mode(self) -> bool {
        matches!(self, separable_mode!() | non_separable_mode!())
    }

    /// Whether this is one of the twelve.
    #[inline]
    pub(crate) const fn is_porter_duff(self) -> bool {
        matches!(self, porter_duff!())
    }

    /// Whether the result is each colour times a factor that follows from the other's alpha.
    #[inline]
    pub(crate) const fn is_porter_duff_or_plus(self) -> bool {
        matches!(self, porter_duff!() | Self::Plus)
    }

    /// Whether the bytes space has a formula for it.
    #[inline]
    pub(crate) const fn works_on_bytes(self) -> bool {
        use Op::*;
        matches!(self, porter_duff!() | Plus | Subtract | Modulate)
            || matches!(self, Multiply | Screen | Overlay | HardLight)
            || matches!(self, Darken | Lighten | Difference | Exclusion)
    }

    /// Whether its formula holds for colour below 0 or above alpha too.
    #[inline]
    pub(crate) const fn takes_any_color(self) -> bool {
        self.works_on_bytes() || matches!(self, Self::Divide)
    }

    /// Whether this is a blend mode that takes each channel alone.
    #[inline]
    pub(crate) const fn is_separable_mode(self) -> bool {
        matches!(self, separable_mode!())
    }

    /// The constants of `s·(a + b·αd) + d·(c + e·αs) + f·s·d`, if the operator has that form.
    #[cfg_attr(inlines, inline(always))]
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

    /// The same operation, without the overlap or the blend mode where they make no difference.
    #[inline]
    pub(crate) const fn without_idle_options(
        self,
        overlap: Overlap,
        blend: Self,
    ) -> (Self, Overlap, Self) {
        use Op::*;
        let overlap =
            if matches!(self, Clear | Src | Dst | Plus) { Overlap::Uncorrelated } else { overlap };
        match (self, overlap) {
            (Clear | Dst | DstIn | DstOut, _) => (self, overlap, SrcOver),
            (SrcOver, Overlap::Uncorrelated) => (blend, overlap, SrcOver),
            _ => (self, overlap, blend),
        }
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
        let bare = text.split_once(':').filter(|(prefix, _)| name::spells(prefix, "svg"));
        name::find("operator", bare.map_or(text, |(_, bare)| bare), names)
    }
}
