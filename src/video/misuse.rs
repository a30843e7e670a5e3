//! What can be wrong with the arguments of a call on video alone.

use super::format::{FrameFormat, FrameLayout};
use crate::{Error, ErrorKind, error::Cause};
use core::fmt;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Misuse {
    PlaneCount { layout: FrameLayout, count: usize },
    SampleSize { plane: &'static str, size: usize, expected: usize },
    Option(&'static str),
    OtherFormat { top: FrameFormat, below: FrameFormat },
    SplitChroma { x: i32, y: i32, layout: FrameLayout },
}

impl Misuse {
    pub(crate) const fn kind(&self) -> ErrorKind {
        match self {
            Self::PlaneCount { .. } | Self::SampleSize { .. } => ErrorKind::SizeMismatch,
            _ => ErrorKind::InvalidCombination,
        }
    }
}

impl From<Misuse> for Error {
    fn from(misuse: Misuse) -> Self {
        Cause::Video(misuse).into()
    }
}

impl fmt::Display for Misuse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::PlaneCount { layout, count } => {
                write!(f, "{layout} has {} planes, but {count} were given", layout.planes())
            }
            Self::SampleSize { plane, size, expected } => {
                write!(f, "the {plane} has {size}-byte pixels, but must have {expected}-byte ones")
            }
            Self::Option(option) => write!(f, "{option} has no meaning on video"),
            Self::OtherFormat { top, below } => {
                write!(f, "a frame of {top} cannot be drawn on one of {below}")
            }
            Self::SplitChroma { x, y, layout } => {
                write!(
                    f,
                    "a frame at ({x}, {y}) would split the chroma samples of {layout}; use even numbers"
                )
            }
        }
    }
}
