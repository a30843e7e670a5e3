//! Whatever vectors the compilation target always has: SSE2, WebAssembly's simd128, or none.

use super::{Entry, Routine, Token, wide128::Extras};

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Token for Portable {
    const IS_FALLBACK: bool =
        cfg!(all(feature = "std", any(target_arch = "x86_64", target_arch = "aarch64")));

    #[inline(never)]
    fn vectorize<R>(self, body: impl FnOnce() -> R) -> R {
        body()
    }

    fn entry<R: Routine>(self) -> Entry<R::Params> {
        |dst, src, mask, params| R::run(Self, dst, src, mask, params)
    }
}

impl Extras for Portable {
    const HAS_BYTE_SHUFFLE: bool = cfg!(any(
        target_feature = "ssse3",
        target_feature = "simd128",
        all(target_arch = "aarch64", target_feature = "neon"),
    ));
}
