//! What can be wrong with the arguments of a call.

use crate::{Format, Layout, MaskLayout, Op};
use core::fmt;

/// A refused call. Nothing was written.
///
/// The message names the cause with its numbers; [`kind`](Self::kind) is for programs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Error(Cause);

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A buffer is shorter than the image or mask that it should hold.
    BufferTooShort,
    /// A stride is shorter than a row.
    StrideTooShort,
    /// A size in bytes does not fit in `usize`.
    SizeOverflow,
    /// Spans, images, masks or pixels that must be of one size are not.
    SizeMismatch,
    /// A sub-view or split reaches outside its parent.
    OutOfBounds,
    /// A factor, gamma or colour is NaN or out of range.
    InvalidNumber,
    /// A name is not known.
    UnknownName,
    /// A colour key is set on a source that stores no colour.
    NothingToKey,
    /// An expression has more nodes than its limit.
    ExpressionTooLarge,
    /// Settings that have no meaning together, such as an overlap with [`Op::Divide`], or a layer
    /// that a [`Kernel`](crate::planned::Kernel) was not planned for.
    InvalidCombination,
}

/// A width and a height.
pub(crate) type Size = (u32, u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cause {
    BufferTooShort {
        size: Size,
        needed: usize,
        actual: usize,
    },
    StrideTooShort {
        stride: usize,
        row: usize,
    },
    SizeOverflow {
        size: Size,
    },
    PartialPixel {
        span: &'static str,
        len: usize,
        pixel: usize,
    },
    SpanMismatch {
        span: &'static str,
        pixels: usize,
        expected: usize,
    },
    SizeMismatch {
        what: &'static str,
        size: Size,
        expected: (u64, u64),
    },
    PixelSizeMismatch {
        verb: &'static str,
        from: Format,
        to: Format,
    },
    OutOfBounds {
        x: u32,
        y: u32,
        size: Size,
        parent: Size,
    },
    InvalidNumber {
        what: &'static str,
        bits: u32,
        allowed: &'static str,
    },
    UnknownName {
        what: &'static str,
        name: Excerpt,
    },
    NothingToKey {
        layout: Option<Layout>,
    },
    MaskNeedsImage {
        layout: MaskLayout,
    },
    NoOverlap {
        op: Op,
    },
    NoBlend {
        op: Op,
        mode: Op,
    },
    NoAlphaLock {
        op: Op,
    },
    UnplannedFormat {
        what: &'static str,
        format: Format,
        planned: Format,
    },
    /// How a layer differs from those that a kernel was planned for.
    Unplanned {
        difference: &'static str,
    },
    #[cfg(feature = "video")]
    Video(crate::video::Misuse),
    #[cfg(feature = "alloc")]
    ExpressionTooLarge {
        nodes: usize,
        limit: usize,
    },
}

impl Error {
    /// The class of this error.
    #[must_use]
    pub const fn kind(&self) -> ErrorKind {
        match self.0 {
            Cause::BufferTooShort { .. } => ErrorKind::BufferTooShort,
            Cause::StrideTooShort { .. } => ErrorKind::StrideTooShort,
            Cause::SizeOverflow { .. } => ErrorKind::SizeOverflow,
            Cause::PartialPixel { .. }
            | Cause::SpanMismatch { .. }
            | Cause::SizeMismatch { .. }
            | Cause::PixelSizeMismatch { .. } => ErrorKind::SizeMismatch,
            Cause::OutOfBounds { .. } => ErrorKind::OutOfBounds,
            Cause::InvalidNumber { .. } => ErrorKind::InvalidNumber,
            Cause::UnknownName { .. } => ErrorKind::UnknownName,
            Cause::NothingToKey { .. } => ErrorKind::NothingToKey,
            Cause::MaskNeedsImage { .. }
            | Cause::NoOverlap { .. }
            | Cause::NoBlend { .. }
            | Cause::NoAlphaLock { .. }
            | Cause::UnplannedFormat { .. }
            | Cause::Unplanned { .. } => ErrorKind::InvalidCombination,
            #[cfg(feature = "video")]
            Cause::Video(ref misuse) => misuse.kind(),
            #[cfg(feature = "alloc")]
            Cause::ExpressionTooLarge { .. } => ErrorKind::ExpressionTooLarge,
        }
    }

    pub(crate) const fn invalid_number(
        what: &'static str,
        value: f32,
        allowed: &'static str,
    ) -> Self {
        Self(Cause::InvalidNumber { what, bits: value.to_bits(), allowed })
    }

    pub(crate) fn unknown_name(what: &'static str, name: &str) -> Self {
        Self(Cause::UnknownName { what, name: Excerpt::new(name) })
    }
}

/// Passes a value in 0..=1.
#[inline]
pub(crate) fn check_fraction(what: &'static str, value: f32) -> Result<f32, Error> {
    if (0.0..=1.0).contains(&value) {
        Ok(value)
    } else {
        Err(Error::invalid_number(what, value, "from 0 to 1"))
    }
}

/// Passes four finite values.
#[inline]
pub(crate) fn check_finite(what: &'static str, values: [f32; 4]) -> Result<(), Error> {
    match values.into_iter().find(|value| !value.is_finite()) {
        Some(bad) => Err(Error::invalid_number(what, bad, "finite")),
        None => Ok(()),
    }
}

/// Passes if `what` has the expected size.
#[inline]
pub(crate) fn check_size(what: &'static str, size: Size, expected: Size) -> Result<(), Error> {
    if size == expected {
        return Ok(());
    }
    let expected = (expected.0.into(), expected.1.into());
    Err(Cause::SizeMismatch { what, size, expected }.into())
}

/// The pixels in `len` bytes.
#[inline]
pub(crate) fn count(span: &'static str, len: usize, format: Format) -> Result<usize, Error> {
    // Nearly all pixels have four bytes, and a division would cost as much as a short row.
    let pixel = format.bytes_per_pixel();
    let pixels = if pixel == 4 { len / 4 } else { len / pixel.max(1) };
    if pixels * pixel == len {
        Ok(pixels)
    } else {
        Err(Cause::PartialPixel { span, len, pixel }.into())
    }
}

#[inline]
pub(crate) fn check_len(span: &'static str, pixels: usize, expected: usize) -> Result<(), Error> {
    if pixels == expected {
        Ok(())
    } else {
        Err(Cause::SpanMismatch { span, pixels, expected }.into())
    }
}

/// Passes if pixels of the two formats have one size, which `verb` needs.
pub(crate) fn check_pixel_size(verb: &'static str, from: Format, to: Format) -> Result<(), Error> {
    if from.bytes_per_pixel() == to.bytes_per_pixel() {
        Ok(())
    } else {
        Err(Cause::PixelSizeMismatch { verb, from, to }.into())
    }
}

impl From<Cause> for Error {
    fn from(cause: Cause) -> Self {
        Self(cause)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Cause::BufferTooShort { size: (w, h), needed, actual } => {
                write!(f, "{w}x{h} pixels need {needed} bytes, but the buffer has {actual}")
            }
            Cause::StrideTooShort { stride, row } => {
                write!(f, "a stride of {stride} bytes is shorter than a row of {row}")
            }
            Cause::SizeOverflow { size: (w, h) } => {
                write!(f, "the bytes of {w}x{h} pixels at this stride overflow usize")
            }
            Cause::PartialPixel { span, len, pixel } => {
                write!(f, "the {span} has {len} bytes, not a whole number of {pixel}-byte pixels")
            }
            Cause::SpanMismatch { span, pixels, expected } => {
                write!(f, "the {span} has {pixels} pixels, but the destination has {expected}")
            }
            Cause::SizeMismatch { what, size: (w, h), expected: (width, height) } => {
                write!(f, "the {what} is {w}x{h}, but must be {width}x{height}")
            }
            Cause::PixelSizeMismatch { verb, from, to } => write!(
                f,
                "cannot {verb} from {}-byte {} to {}-byte {} pixels",
                from.bytes_per_pixel(),
                from.layout(),
                to.bytes_per_pixel(),
                to.layout(),
            ),
            Cause::OutOfBounds { x, y, size: (w, h), parent: (width, height) } => {
                write!(f, "{w}x{h} pixels at ({x}, {y}) reach outside {width}x{height}")
            }
            Cause::InvalidNumber { what, bits, allowed } => {
                write!(f, "{what} is {}, but must be {allowed}", f32::from_bits(*bits))
            }
            Cause::UnknownName { what, name } => write!(f, "unknown {what} {name:?}"),
            Cause::NothingToKey { layout: Some(layout) } => {
                write!(f, "a colour key needs a source with colour, and {layout} has none")
            }
            Cause::MaskNeedsImage { layout } => {
                write!(f, "a mask of {layout:?} is made from an image, not from bytes")
            }
            Cause::NoOverlap { op } => write!(f, "this overlap has no meaning for {op}"),
            Cause::NoBlend { op, mode } if mode.is_mode() => {
                write!(f, "{mode} can blend under a Porter-Duff operator, which {op} is not")
            }
            Cause::NoBlend { mode, .. } => write!(f, "{mode} is no blend mode"),
            Cause::NoAlphaLock { op } => {
                write!(f, "keep_alpha needs over, plus or a blend mode, not {op}")
            }
            Cause::UnplannedFormat { what, format, planned } => {
                write!(f, "the {what} is {format}, but the kernel was planned for {planned}")
            }
            Cause::Unplanned { difference } => write!(f, "the kernel was planned for {difference}"),
            Cause::NothingToKey { layout: None } => {
                f.write_str("a colour key needs an image as the source, not a solid colour")
            }
            #[cfg(feature = "video")]
            Cause::Video(misuse) => misuse.fmt(f),
            #[cfg(feature = "alloc")]
            Cause::ExpressionTooLarge { nodes, limit } => {
                write!(f, "the expression has {nodes} nodes, but the limit is {limit}")
            }
        }
    }
}

impl core::error::Error for Error {}

/// The start of a string, kept without allocating.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Excerpt {
    bytes: [u8; Self::CAPACITY],
    len: u8,
    is_whole: bool,
}

impl Excerpt {
    const CAPACITY: usize = 28;

    fn new(text: &str) -> Self {
        let len = (0..=Self::CAPACITY).rev().find(|&len| text.is_char_boundary(len)).unwrap_or(0);
        let mut bytes = [0; Self::CAPACITY];
        bytes[..len].copy_from_slice(&text.as_bytes()[..len]);
        Self { bytes, len: len as u8, is_whole: len == text.len() }
    }
}

impl fmt::Debug for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = str::from_utf8(&self.bytes[..self.len.into()]).unwrap_or_default();
        write!(f, "{text:?}{}", if self.is_whole { "" } else { "..." })
    }
}

/// Stops at a fault of the library's own. One place for all such checks keeps the kernels small.
#[cold]
#[inline(never)]
pub(crate) const fn broken() -> ! {
    panic!("overblend has a bug: a draw's operands do not match its plan")
}

/// Checks what the library's own code must have made true.
#[cfg_attr(inlines, inline(always))]
pub(crate) fn ensure(holds: bool) {
    if !holds {
        broken();
    }
}

/// Keeps the branch that calls it out of the way of a loop.
#[cold]
#[inline]
pub(crate) fn rarely() {}
