//! The two things that generics cannot say: attributes, and a list of one-line methods.

/// A closure that is always inlined. A closure has no CPU features of its own, so vector code in
/// one that stayed out of line would call a function for every instruction.
macro_rules! inline {
    ($($closure:tt)*) => {
        #[cfg_attr(optimized, inline(always))]
        $($closure)*
    };
}

/// Implements [`Token`](super::Token) for a back end with the given `multiversion` target.
#[allow(unused_macros, reason = "some architectures have the portable back end alone")]
macro_rules! token {
    ($name:ident, $target:literal) => {
        impl crate::simd::Token for $name {
            #[cfg_attr(optimized, inline(always))]
            fn vectorize<R>(self, body: impl FnOnce() -> R) -> R {
                #[multiversion::target($target)]
                #[inline(never)]
                fn run<R>(body: impl FnOnce() -> R) -> R {
                    body()
                }
                // SAFETY: `self` proves that the CPU has the target's features.
                unsafe { run(body) }
            }

            fn entry<R: crate::simd::Routine>(self) -> crate::simd::Entry<R::Params> {
                #[multiversion::target($target)]
                fn run<R: crate::simd::Routine>(
                    dst: &mut [u8],
                    src: &[u8],
                    mask: &[u8],
                    p: &R::Params,
                ) {
                    R::run($name(()), dst, src, mask, p)
                }
                // Only code that has the features may turn `run` into a safe pointer.
                #[multiversion::target($target)]
                fn pointer<R: crate::simd::Routine>() -> crate::simd::Entry<R::Params> {
                    run::<R>
                }
                // SAFETY: `self` proves that the CPU has the target's features.
                unsafe { pointer::<R>() }
            }
        }
    };
}

/// Defines methods of a token whose bodies are intrinsics that work on registers alone.
#[allow(unused_macros, reason = "some architectures have the portable back end alone")]
macro_rules! intrinsics {
    ($(fn $name:ident($($arg:ident: $ty:ty),*) -> $out:ty = $body:expr;)*) => {$(
        #[cfg_attr(optimized, inline(always))]
        fn $name(self, $($arg: $ty),*) -> $out {
            // SAFETY: `self` proves that the CPU has the intrinsics, and none touches memory.
            unsafe { $body }
        }
    )*};
}

/// Defines methods whose bodies are one safe expression.
macro_rules! methods {
    ($(fn $name:ident($($arg:ident: $ty:ty),*) -> $out:ty = $body:expr;)*) => {$(
        #[cfg_attr(optimized, inline(always))]
        fn $name(self, $($arg: $ty),*) -> $out {
            $body
        }
    )*};
}

/// Implements a binary operator of a typed vector by one method of [`Simd`](super::Simd), for
/// another vector or a scalar on the right.
macro_rules! operator {
    ($vector:ident, $scalar:ty, $trait:ident::$name:ident = $method:ident) => {
        impl<S: Simd> core::ops::$trait for $vector<S> {
            type Output = Self;

            #[cfg_attr(optimized, inline(always))]
            fn $name(self, other: Self) -> Self {
                Self { raw: self.simd.$method(self.raw, other.raw), ..self }
            }
        }

        impl<S: Simd> core::ops::$trait<$scalar> for $vector<S> {
            type Output = Self;

            #[cfg_attr(optimized, inline(always))]
            fn $name(self, other: $scalar) -> Self {
                core::ops::$trait::$name(self, Self::splat(self.simd, other))
            }
        }
    };
}

/// Implements a binary operator of a pair of vectors by one method of [`Simd`](super::Simd).
macro_rules! halves_operator {
    ($pair:ident, $trait:ident::$name:ident = $method:ident) => {
        impl<S: Simd> core::ops::$trait for $pair<S> {
            type Output = Self;

            #[cfg_attr(optimized, inline(always))]
            fn $name(self, other: Self) -> Self {
                let (simd, [a, b], [c, d]) = (self.simd, self.halves, other.halves);
                Self { simd, halves: [simd.$method(a, c), simd.$method(b, d)] }
            }
        }
    };
}
