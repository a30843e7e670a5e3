//! The fused kernels, for the formats and operators that renderers use most.

mod bytes;
mod convert;
mod over_bytes;
mod over_floats;
mod over_planar;
mod rows;
mod shortcut;
mod weigh;

pub(super) use weigh::Weigh;

use crate::{
    engine::{Fused, Kernel},
    simd::Simd,
};

pub(super) fn kernel<S: Simd>(simd: S, fused: Fused) -> Option<Kernel> {
    Some(match fused {
        Fused::Repack { dst_size, src_size, change } => {
            convert::repack(simd, dst_size, src_size, change)
        }
        Fused::Recode { from_srgb, to_srgb } => convert::recode(simd, from_srgb, to_srgb),
        Fused::Bytes { op, is_plain } => bytes::kernel(simd, op, is_plain)?,
        Fused::OverBytes { source, weight } => over_bytes::kernel(simd, source, weight),
        Fused::OverPlanar { is_srgb, is_solid } => over_planar::kernel(simd, is_srgb, is_solid),
        Fused::OverFloats => simd.entry::<over_floats::Over>(),
    })
}
