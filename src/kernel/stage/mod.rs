//! The stages of the block pipeline, other than the operators. Each is one loop over a block.

pub(super) mod adjust;
pub(super) mod flags;
pub(super) mod transcode;
