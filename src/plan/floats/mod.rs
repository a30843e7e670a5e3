//! The floats space: a tile is loaded into a block of premultiplied linear floats, weighed,
//! combined and stored. Each stage is a method of [`FloatStages`](super::FloatStages).

mod blend;
mod codec;
mod piece;
mod scratch;
mod workbench;

pub(crate) use blend::{blend, convert};
pub(crate) use codec::{Codec, LUMINANCE};
pub(crate) use piece::{Piece, tile_size, with_tile};
pub(crate) use scratch::Scratch;
#[cfg(feature = "alloc")]
pub(crate) use {scratch::MAX_BLOCK, workbench::Workbench};
