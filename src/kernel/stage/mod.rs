//! The stages of the block pipeline, other than the operators. Each is one loop over a block.

pub(super) mod adjust;
pub(super) mod flags;
#[cfg(feature = "alloc")]
pub(super) mod stack;
pub(super) mod transcode;
