//! The fused kernels, for the formats and operators that renderers use most.

mod adapter;
mod bytes;
mod convert;
mod hard_modes;
mod over_bytes;
mod over_floats;
mod over_mixed;
mod rows;
mod shortcut;
mod weigh;

use crate::{
    engine::{Fused, Kernel},
    simd::Simd,
};

pub(super) fn kernel<S: Simd>(simd: S, fused: Fused) -> Option<Kernel> {
    Some(match fused {
        Fused::Repack { dst_size, src_size, change } => {
            convert::repack(simd, dst_size, src_size, change)
        }
        Fused::Recode => simd.entry::<convert::Recode>(),
        Fused::Bytes { op, is_plain: true } => bytes::kernel(simd, op)?,
        Fused::Bytes { op, .. } => {
            bytes::kernel(simd, op).map(|_| simd.entry::<adapter::Adapted>())?
        }
        Fused::OverBytes { source, weight } => over_bytes::kernel(simd, source, weight),
        Fused::OverMixed { source, is_srgb, is_straight } => {
            over_mixed::kernel(simd, source, is_srgb, is_straight)
        }
        Fused::UnderMixed => simd.entry::<over_mixed::Under>(),
        Fused::OverFloats => simd.entry::<over_floats::Over>(),
    })
}
