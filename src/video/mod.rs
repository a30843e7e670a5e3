//! Drawing on frames of Y′CbCr video: titles, logos, controls and cross-dissolves.
//!
//! ```
//! use overblend::{Color, Layer, video::*};
//!
//! let format = FrameFormat::new(FrameLayout::Yuv420p); // BT.709, limited range, sited left.
//! let mut planes = [[16u8; 16].as_slice(), &[128; 8]].concat();
//! let mut frame = FrameMut::packed(&mut planes, 4, 4, format)?;
//! frame.draw(Layer::rectangle(Color::WHITE, 1, 1).at(1, 0))?;
//! frame.draw(Layer::rectangle([255, 0, 0, 128], 2, 2).at(2, 0))?;
//! assert_eq!(planes[..4], [16, 235, 39, 39]);
//! # Ok::<(), overblend::Error>(())
//! ```
//!
//! A layer's stored colour is taken as R′G′B′. No curve or gamut is converted, PQ and HLG included.

mod conversion;
mod format;
mod frame;
mod frames;
mod layers;
mod misuse;
mod sweep;
mod tiles;

pub use format::{FrameFormat, FrameLayout, Matrix, Range, Siting};
pub use frame::{Frame, FrameMut};
pub(crate) use misuse::Misuse;
