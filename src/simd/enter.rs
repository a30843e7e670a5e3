//! The only way into code that is generic over a back end. Nothing outside `simd` can name the
//! types of those that a CPU may lack.

use super::{Reach, Simd};

/// A function of arguments `A` that gives `R`, for any back end.
pub(crate) trait Generic<A, R> {
    fn run<S: Simd>(arguments: A) -> R;
}

macro_rules! entry {
    ($name:ident, $token:ty) => {
        /// # Safety
        ///
        /// The CPU has the back end's instructions.
        #[cfg_attr(inlines, inline(always))]
        pub(crate) unsafe fn $name<F: Generic<A, R>, A, R>(reach: Reach, arguments: A) -> R {
            reach.align_stack::<$token>();
            F::run::<$token>(arguments)
        }
    };
}

entry!(portable, super::Portable);
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
entry!(sse41, super::x86::Sse41);
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
entry!(avx2, super::x86::Avx2);
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
entry!(avx512, super::x86::Avx512);
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
entry!(neon, super::neon::Neon);
