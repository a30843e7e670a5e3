//! Blending one row: the choice of a fused kernel, and the block pipeline for everything else.
//!
//! The pipeline loads a block into premultiplied linear floats, weighs it, applies the operator
//! and stores it. Each stage is a method of [`Engine`](crate::engine::Engine).

mod blend;
mod choose;
mod conversion;
mod plan;
mod row;
mod scratch;
mod workbench;

pub(crate) use conversion::stored_color;
pub(crate) use plan::Plan;
pub(crate) use row::{Piece, Row, Style};
pub(crate) use scratch::{Scratch, for_each_block};
#[cfg(feature = "alloc")]
pub(crate) use {scratch::MAX_BLOCK, workbench::Workbench};
