//! Alpha compositing kernels for renderers.

#![cfg_attr(not(feature = "std"), no_std)]
#![deny(unsafe_code)]

#[cfg(target_endian = "big")]
compile_error!("overblend supports little-endian targets only");

#[cfg(feature = "alloc")]
extern crate alloc;

#[macro_use]
mod simd;

mod backend;
mod blender;
mod color;
mod draw;
mod effects;
mod engine;
mod error;
#[cfg(feature = "alloc")]
mod expr;
mod format;
#[cfg(feature = "image")]
mod interop;
mod kernel;
mod layer;
mod layout;
mod name;
mod op;
mod pipeline;
mod scalar;
mod span;
mod transfer;
mod unary;
mod view;

pub use backend::Backend;
pub use blender::Blender;
pub use color::Color;
pub use error::{Error, ErrorKind};
#[cfg(feature = "alloc")]
pub use expr::Expr;
pub use format::{Alpha, Format};
#[cfg(feature = "image")]
pub use interop::{ImagePixel, Picture, PictureMut, overlay};
pub use layer::Layer;
pub use layout::Layout;
pub use op::Op;
pub use span::Span;
pub use transfer::{Gamma, Transfer};
pub use view::{Image, ImageMut, Mask, MaskLayout};
