//! Whatever vectors the compilation target always has: SSE2, WebAssembly's simd128, or none.

use super::{Isa, Token, wide128::Extras};

#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Token for Portable {
    const TOKEN: Self = Self;
    const ISA: Isa = Isa::Portable;
}

impl Extras for Portable {
    const HAS_BYTE_SHUFFLE: bool = cfg!(any(
        target_feature = "ssse3",
        target_feature = "simd128",
        all(target_arch = "aarch64", target_feature = "neon"),
    ));
}
