//! The vectors that the compilation target always has: SSE2, NEON, or WebAssembly's simd128.

use super::{Isa, Token};

#[derive(Clone, Copy)]
pub(crate) struct Baseline;

impl Token for Baseline {
    const TOKEN: Self = Self;
    const ISA: Isa = Isa::Portable;
}

#[cfg(not(target_feature = "simd128"))]
impl super::wide128::Simd128 for Baseline {
    type Uniformity = crate::simd::Unknown;
    const HAS_BYTE_SHUFFLE: bool = !cfg!(target_feature = "sse2") || cfg!(target_feature = "ssse3");
}
