//! Running a plan: the steps around a loop. Nothing here chooses, and nothing depends on the CPU.

pub(crate) mod adapters;
mod bit_masks;
pub(crate) mod by_width;
pub(crate) mod floats;
pub(crate) mod mask_fallback;
pub(crate) mod moves;
mod plan;
mod repack;
pub(crate) mod staging;
pub(crate) mod tables;
mod transcode;
pub(crate) mod vectors;

pub(crate) use plan::{Body, Conversion, MaskFallback, Pipeline, Plan, Route, Staging};
pub(crate) use repack::Repack;
pub(crate) use transcode::{Reader, Writer};
