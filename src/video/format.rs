//! What the planes of a frame mean.

use crate::{Alpha, Error, Format, Layout, Transfer, job::video::Depth, name};
use core::{fmt, str::FromStr};

/// Defines an enum whose values are displayed and parsed by FFmpeg's names.
macro_rules! named {
    ($(#[doc = $doc:literal])* $name:ident, $what:literal { $(#[doc = $own:literal] $value:ident = $text:literal,)* }) => {
        $(#[doc = $doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $(#[doc = $own] $value,)*
        }

        impl $name {
            /// Every value.
            pub const ALL: &'static [Self] = &[$(Self::$value),*];

            const fn name(self) -> &'static str {
                match self {
                    $(Self::$value => $text,)*
                }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }

        impl FromStr for $name {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self, Error> {
                name::find($what, text, Self::ALL.iter().map(|&value| (value.name(), value)))
            }
        }
    };
}

named!(
    /// The planes of a frame, their sizes and their depth. Halved sizes round up.
    FrameLayout, "frame layout" {
        /// Y′, Cb and Cr of 8 bits, with chroma of half the width and half the height.
        Yuv420p = "yuv420p",
        /// The same, with chroma of half the width.
        Yuv422p = "yuv422p",
        /// The same, with chroma of the full size.
        Yuv444p = "yuv444p",
        /// [`Yuv420p`](Self::Yuv420p) with ten bits at the bottom of each `u16`.
        Yuv420p10le = "yuv420p10le",
        /// [`Yuv422p`](Self::Yuv422p) likewise.
        Yuv422p10le = "yuv422p10le",
        /// [`Yuv444p`](Self::Yuv444p) likewise.
        Yuv444p10le = "yuv444p10le",
        /// [`Yuv420p`](Self::Yuv420p) with Cb and Cr side by side in one plane.
        Nv12 = "nv12",
        /// The same with Cr first.
        Nv21 = "nv21",
        /// [`Nv12`](Self::Nv12) with ten bits at the top of each `u16`.
        P010le = "p010le",
    }
);

named!(
    /// The weights of red and blue in luma.
    Matrix, "matrix" {
        /// 0.299 and 0.114, for standard definition and JPEG.
        Bt601 = "bt601",
        /// 0.2126 and 0.0722, for high definition.
        Bt709 = "bt709",
        /// 0.2627 and 0.0593, for ultra-high definition.
        Bt2020 = "bt2020",
    }
);

named!(
    /// The codes of black, white and the strongest colours.
    Range, "range" {
        /// In 8 bits, 16 to 235 for luma and 16 to 240 for chroma.
        Limited = "limited",
        /// All codes.
        Full = "full",
    }
);

named!(
    /// Where a chroma sample sits among the pixels that share it.
    Siting, "siting" {
        /// On the left column, between the rows, as in most video.
        Left = "left",
        /// In the middle, as in JPEG.
        Center = "center",
        /// On the top left pixel, as in most ultra-high definition.
        TopLeft = "topleft",
    }
);

impl FrameLayout {
    /// How many planes a frame has, without one of alpha.
    #[must_use]
    pub const fn planes(self) -> usize {
        if matches!(self, Self::Nv12 | Self::Nv21 | Self::P010le) { 2 } else { 3 }
    }

    /// The width and height of a `plane` of a frame, and a format that has its size of pixel. Any
    /// plane after the chroma's is that of alpha.
    #[must_use]
    pub const fn plane(self, plane: usize, width: u32, height: u32) -> (u32, u32, Format) {
        let (is_chroma, [across, down]) = (plane > 0 && plane < self.planes(), self.halves());
        let layout = match (self.depth(), is_chroma && self.planes() == 2) {
            (Depth::Eight, false) => Layout::Gray8,
            (Depth::Eight, true) => Layout::GrayAlpha8,
            (_, false) => Layout::Gray16,
            (_, true) => Layout::GrayAlpha16,
        };
        (
            if is_chroma && across { width.div_ceil(2) } else { width },
            if is_chroma && down { height.div_ceil(2) } else { height },
            Format::new(layout, Alpha::Premultiplied, Transfer::Linear),
        )
    }

    /// Whether chroma has half the width, and half the height.
    pub(super) const fn halves(self) -> [bool; 2] {
        match self {
            Self::Yuv444p | Self::Yuv444p10le => [false, false],
            Self::Yuv422p | Self::Yuv422p10le => [true, false],
            _ => [true, true],
        }
    }

    pub(super) const fn depth(self) -> Depth {
        match self {
            Self::Yuv420p10le | Self::Yuv422p10le | Self::Yuv444p10le => Depth::Ten { padding: 0 },
            Self::P010le => Depth::Ten { padding: 6 },
            _ => Depth::Eight,
        }
    }
}

/// A [`FrameLayout`], a [`Matrix`], a [`Range`] and a [`Siting`]. Every combination is valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "their types say what they are")]
pub struct FrameFormat {
    pub layout: FrameLayout,
    pub matrix: Matrix,
    pub range: Range,
    pub siting: Siting,
}

impl FrameFormat {
    /// A layout with the colour of most video: BT.709, limited range, and chroma sited left.
    #[must_use]
    pub const fn new(layout: FrameLayout) -> Self {
        Self { layout, matrix: Matrix::Bt709, range: Range::Limited, siting: Siting::Left }
    }

    /// The same with another matrix.
    #[must_use]
    pub const fn with_matrix(self, matrix: Matrix) -> Self {
        Self { matrix, ..self }
    }

    /// The same with another range.
    #[must_use]
    pub const fn with_range(self, range: Range) -> Self {
        Self { range, ..self }
    }

    /// The same with another siting.
    #[must_use]
    pub const fn with_siting(self, siting: Siting) -> Self {
        Self { siting, ..self }
    }

    /// Whether a chroma sample sits on an even column, and on an even row, and not between two.
    pub(super) fn sits_on_pixel(self) -> [bool; 2] {
        let [across, down] = self.layout.halves();
        [across && self.siting != Siting::Center, down && self.siting == Siting::TopLeft]
    }
}

impl fmt::Display for FrameFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}/{}/{}", self.layout, self.matrix, self.range, self.siting)
    }
}
