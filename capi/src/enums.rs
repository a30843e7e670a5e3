//! The enums of the header. Their values are frozen, so new ones go at the end.
//!
//! C can pass any number, so functions take them as `u32` and look them up here.

#![allow(missing_docs, reason = "the variants are those of the Rust crate")]

use crate::status::{Failure, Status};

// The Rust crate's operators and layouts must all be here.
const _: () = assert!(Op::ColorDivide as usize + 1 == overblend::Op::ALL.len());
const _: () = assert!(Layout::Abgr2101010 as usize + 1 == overblend::Layout::ALL.len());

/// How a source combines with a destination.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub enum Op {
    Clear,
    Src,
    Dst,
    SrcOver,
    DstOver,
    SrcIn,
    DstIn,
    SrcOut,
    DstOut,
    SrcAtop,
    DstAtop,
    Xor,
    Plus,
    Subtract,
    Modulate,
    Divide,
    Multiply,
    Screen,
    Overlay,
    Darken,
    Lighten,
    ColorDodge,
    ColorBurn,
    HardLight,
    SoftLight,
    Difference,
    Exclusion,
    Hue,
    Saturation,
    Color,
    Luminosity,
    Saturate,
    PlusDarker,
    LinearDodge,
    LinearBurn,
    LinearLight,
    VividLight,
    PinLight,
    HardMix,
    DarkerColor,
    LighterColor,
    ColorSubtract,
    ColorDivide,
}

/// The channels of a pixel, in memory order. Cairo's ARGB32 is BGRA8.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub enum Layout {
    Rgba8,
    Bgra8,
    Argb8,
    Abgr8,
    Rgb8,
    A8,
    GrayAlpha8,
    Rgb565,
    Argb1555,
    Rgba16,
    Rgb16,
    GrayAlpha16,
    RgbaF16,
    RgbaF32,
    RgbF32,
    GrayAlphaF32,
    Gray8,
    Gray16,
    GrayF32,
    Bgr8,
    Bgr565,
    Rgb565Be,
    Argb4444,
    Argb2101010,
    Abgr2101010,
}

/// How stored colour relates to alpha.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub enum Alpha {
    Straight,
    Premultiplied,
    PremultipliedEncoded,
    Opaque,
}

/// How stored colour relates to light. LINEAR blends values as they are stored.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub enum Transfer {
    Linear,
    Srgb,
    Gamma,
}

/// How a mask stores its weights. A1 has the leftmost pixel in the highest bit, A1_LSB in the
/// lowest, and A4 in the high half.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub enum MaskLayout {
    A8,
    A1,
    Rgb8,
    Rgba8,
    Bgra8,
    Rgbx8,
    A4,
    A1Lsb,
    /// From `overblend_alpha_mask`.
    Alpha,
    /// From `overblend_luminance_mask`.
    Luminance,
}

/// How the areas that a source and a destination cover lie within one pixel.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub enum Overlap {
    Uncorrelated,
    Disjoint,
    Conjoint,
}

/// What a unary operator multiplies: colour, all four channels, or alpha.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub enum Unary {
    Darken,
    Dissolve,
    Opaque,
}

/// The planes of a frame of video, by FFmpeg's names. NV12, NV21 and P010LE have two, and the
/// others three.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub enum FrameLayout {
    Yuv420p,
    Yuv422p,
    Yuv444p,
    Yuv420p10le,
    Yuv422p10le,
    Yuv444p10le,
    Nv12,
    Nv21,
    P010le,
}

/// The weights of red and blue in a frame's luma.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub enum Matrix {
    Bt601,
    Bt709,
    Bt2020,
}

/// Whether a frame's black and white are 16 and 235 in 8 bits, or its least and greatest codes.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub enum Range {
    Limited,
    Full,
}

/// Where a chroma sample sits among the pixels that share it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub enum Siting {
    Left,
    Center,
    TopLeft,
}

/// The option with the number `value`. The Rust crate's `ALL` lists are in the orders above.
pub(crate) fn look_up<T: Copy>(what: &str, value: u32, options: &[T]) -> Result<T, Failure> {
    let unknown = || Failure::new(Status::UnknownEnum, format!("{value} is not a known {what}"));
    options.get(value as usize).copied().ok_or_else(unknown)
}
