//! What generics cannot say: attributes, and lists of one-line methods.

/// A closure that is always inlined. A closure has no CPU features of its own, so vector code in
/// one that stayed out of line would call a function for every instruction.
macro_rules! inline {
    ($($closure:tt)*) => {
        #[cfg_attr(optimized, inline(always))]
        $($closure)*
    };
}

/// [`inline!`] for a `let`, where a closure cannot have attributes.
macro_rules! inline_fn {
    ($($closure:tt)*) => {
        core::convert::identity(inline!($($closure)*))
    };
}

/// Evaluates `$body` with the CPU features of `$simd`, whose type is `S`.
///
/// The code gets a function of its own, which a profile shows under the caller's name.
macro_rules! vectorize {
    ($simd:expr, $body:expr) => {{
        let _: S = $simd;
        vectorize!(@ inline!(move || $body);
            Sse41 => sse41 "sse4.1",
            Avx2 => avx2 "avx2,f16c",
            Avx512 => avx512 "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx2,f16c,bmi2")
    }};
    (@ $closure:expr; $($isa:ident => $name:ident $features:literal),*) => {{
        #[inline(never)]
        fn baseline<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        let body = crate::simd::once($closure);
        #[allow(unused_labels, reason = "only x86 has features beyond its baseline")]
        'run: {
            $(
                #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
                #[allow(unsafe_code)]
                if const { matches!(S::ISA, crate::simd::Isa::$isa) } {
                    #[inline(never)]
                    #[target_feature(enable = $features)]
                    fn $name<R>(body: impl FnOnce() -> R) -> R {
                        body()
                    }
                    // SAFETY: the token proves that the CPU has the features.
                    break 'run unsafe { $name(body) };
                }
            )*
            baseline(body)
        }
    }};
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
