//! The floats space in stages: a tile is loaded into a block of linear floats, mixed and stored.

mod piece;
mod pipeline;
mod scratch;

#[cfg(feature = "alloc")]
pub(crate) use piece::tile_size;
pub(crate) use piece::{Piece, for_each_tile, with_tile};
pub(super) use pipeline::convert;
pub(crate) use pipeline::{CONVERT, IN_BLOCKS};
pub(crate) use scratch::Scratch;
