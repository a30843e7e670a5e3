//! The floats space: a loop for each stage, and whole jobs that stay in registers.
//!
//! Each back end arranges a block in its own way, so all stages have the same reach.

#[macro_use]
mod storage;

mod adjust;
mod curve;
mod flags;
pub(crate) mod in_place;
pub(crate) mod interleaved;
mod mix;
mod modes;
pub(crate) mod over;
mod rule;
#[cfg(feature = "alloc")]
mod stack;
mod transcode;

#[cfg(feature = "alloc")]
pub(crate) use stack::stack;
pub(crate) use {adjust::*, flags::*, mix::*, transcode::*};
