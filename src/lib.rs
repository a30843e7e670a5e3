//! Alpha compositing kernels for renderers: the Porter–Duff operators and the W3C blend modes, on
//! straight or premultiplied pixels, in linear light or as stored. SIMD is chosen at run time, and
//! every CPU gives the same bytes.
//!
//! ```
//! use overblend::{Alpha, Color, Format, Image, ImageMut, Layer, Layout, Mask, Op, Transfer};
//!
//! const PNG: Format = Format::new(Layout::Rgba8, Alpha::Straight, Transfer::Srgb);
//! const SCREEN: Format = Format::new(Layout::Bgra8, Alpha::Opaque, Transfer::Srgb);
//! let (logo, glyph) = ([255u8; 20 * 8 * 4], [255u8; 12 * 16]);
//! let mut framebuffer = vec![0u32; 64 * 48];
//!
//! let mut frame = ImageMut::new(&mut framebuffer, 64, 48, SCREEN)?;
//! let logo = Image::new(&logo, 20, 8, PNG)?;
//! frame.composite(Op::SrcOver, Layer::image(logo).at(-4, 0).opacity(0.35))?;
//! let glyph = Mask::a8(&glyph, 12, 16)?;
//! frame.composite(Op::SrcOver, Layer::solid(Color::WHITE).at(8, 8).mask(glyph))?;
//! assert_eq!(framebuffer[0], 0xffa0_a0a0);
//! # Ok::<(), overblend::Error>(())
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | say what bytes mean | [`Format`] |
//! | draw an image or colour | [`ImageMut::composite`] with a [`Layer`] and an [`Op`] |
//! | blend rows in a rasterizer | [`Blender`], and [`Paint`] for runs of one colour |
//! | link only what you draw | [`planned::Kernel`] |
//! | convert or premultiply | [`ImageMut::convert_from`], [`ImageMut::convert_in_place`] |
//! | change only channel order or depth | [`ImageMut::copy_from`] |
//! | draw on a frame of video | `video::FrameMut` |
//! | draw many layers, rounding once | `Expr` and `ImageMut::render` |
//!
//! The destination comes first in every call. Bad arguments give an [`Error`] before anything is
//! written. Only expressions allocate.
//!
//! # Features
//!
//! - `std` (default): chooses the back end at run time, and turns on `alloc`.
//! - `alloc`: expressions.
//! - `rayon`: parallel forms of composite, convert and render.
//! - `video`: drawing on Y′CbCr frames.
//! - `image`: views of the `image` crate's buffers, and `imageops::overlay`.

#![cfg_attr(not(feature = "std"), no_std)]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![deny(unsafe_code)]

#[cfg(target_endian = "big")]
compile_error!("overblend supports little-endian targets only");

// UEFI has no SSE2 either, but its floats are in software and so round as everywhere else.
#[cfg(all(target_arch = "x86", not(target_feature = "sse2"), not(target_os = "uefi")))]
compile_error!(
    "overblend needs SSE2 on x86: the x87 unit would give other bits than every other CPU"
);

#[cfg(feature = "alloc")]
extern crate alloc;

#[macro_use]
mod simd;
#[macro_use]
mod variants;

mod backend;
mod draw;
mod error;
#[cfg(feature = "alloc")]
mod expr;
#[cfg(feature = "image")]
mod interop;
mod job;
mod kernel;
mod name;
mod op;
mod pixel;
mod plan;
pub mod planned;
mod run;
mod scalar;
mod source;
#[cfg(feature = "video")]
pub mod video;
mod view;

pub use backend::Backend;
pub use draw::{blender::Blender, paint::Paint};
pub use error::{Error, ErrorKind};
#[cfg(feature = "alloc")]
pub use expr::Expr;
#[cfg(feature = "image")]
pub use interop::{ImagePixel, Picture, PictureMut, imageops, overlay};
pub use op::{Op, Overlap};
pub use pixel::color::Color;
pub use pixel::format::{Alpha, Format};
pub use pixel::layout::Layout;
pub use pixel::transfer::{Gamma, Transfer};
pub use source::layer::Layer;
pub use source::span::Span;
pub use view::{Image, ImageMut, Mask, MaskLayout};

/// The manual's code runs as doctests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/expressions.md")]
#[doc = include_str!("../docs/rust.md")]
#[doc = include_str!("../docs/small-targets.md")]
#[doc = include_str!("../docs/video.md")]
struct Manual;
