//! What generics cannot say: attributes, and lists of one-line methods.

/// A closure that is always inlined. A closure has no CPU features of its own, so vector code in
/// one that stayed out of line would call a function for every instruction.
macro_rules! inline {
    ($($closure:tt)*) => {
        #[cfg_attr(inlines, inline(always))]
        $($closure)*
    };
}

/// [`inline!`] for a `let`, where a closure cannot have attributes.
macro_rules! inline_fn {
    ($($closure:tt)*) => {
        core::convert::identity(inline!($($closure)*))
    };
}

/// Defines a function with the CPU features of an instruction set. It must not be called unless the
/// CPU has them.
macro_rules! with_features {
    (Sse41 $function:item) => {
        #[target_feature(enable = "sse4.1")]
        $function
    };
    (Avx2 $function:item) => {
        #[target_feature(enable = "avx2,f16c")]
        $function
    };
    (Avx512 $function:item) => {
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx2,f16c,bmi2")]
        $function
    };
    ($baseline:ident $function:item) => {
        $function
    };
}

/// Compiles a body that is generic over `S` for each back end within a [`Reach`](super::Reach), and
/// gives the function that a `Backend` runs, if there is one.
///
/// A constant that holds one of these functions links that one alone.
macro_rules! compile {
    ($backend:expr, $reach:ident, fn($($arg:ident: $ty:ty),*) -> $out:ty $body:block) => {{
        struct Body;

        #[allow(unused_parens, reason = "the arguments may be one")]
        impl crate::simd::Generic<($($ty),*), $out> for Body {
            #[cfg_attr(inlines, inline(always))]
            fn run<S: crate::simd::Simd>(($($arg),*): ($($ty),*)) -> $out $body
        }

        compile!(
            @ $backend, $reach, ($($arg: $ty),*), ($($arg),*), ($($ty),*), $out;
            Portable portable all(),
            Sse41 sse41 all(target_arch = "x86_64", target_feature = "sse2"),
            Avx2 avx2 all(target_arch = "x86_64", target_feature = "sse2"),
            Avx512 avx512 all(target_arch = "x86_64", target_feature = "sse2"),
            Neon neon all(target_arch = "aarch64", target_feature = "neon")
        )
    }};
    (
        @ $backend:expr, $reach:ident, $parameters:tt, $arguments:tt, $types:tt, $out:ty;
        $($isa:ident $name:ident $cfg:meta),*
    ) => {{
        use crate::simd::{Isa, Reach};
        $(
            #[cfg($cfg)]
            with_features!($isa #[allow(unsafe_code, unused_parens)] #[inline(never)] unsafe fn $name $parameters -> $out {
                match const { Reach::$reach.includes(Isa::$isa) } {
                    // SAFETY: the caller promises that the CPU has the features.
                    true => unsafe { crate::simd::enter::$name::<Body, _, _>(Reach::$reach, $arguments) },
                    false => crate::error::broken(),
                }
            });
        )*
        #[allow(unsafe_code)]
        match Reach::$reach.stand_in($backend.isa()) {
            Isa::Scalar => None,
            $(
                // SAFETY: a `Backend` proves that the CPU has its features, and those of its
                // stand-in.
                #[cfg($cfg)]
                Isa::$isa => Some(unsafe {
                    core::mem::transmute::<unsafe fn $types -> $out, fn $types -> $out>($name)
                }),
            )*
        }
    }};
}

/// Evaluates `$body` in a function of its own, with the CPU features of the caller's `S`.
macro_rules! out_of_line {
    ($body:expr) => {
        out_of_line!(@ inline(never), inline!(move || $body); Sse41 sse41, Avx2 avx2, Avx512 avx512)
    };
    (@ $inlining:meta, $closure:expr; $($isa:ident $name:ident),*) => {{
        #[$inlining]
        fn baseline<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        let body = crate::simd::once($closure);
        #[allow(unused_labels, reason = "only x86 has features beyond its baseline")]
        'run: {
            $(
                #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
                #[allow(unsafe_code, unused_unsafe)]
                if const { matches!(S::ISA, crate::simd::Isa::$isa) } {
                    with_features!($isa #[$inlining] fn $name<R>(body: impl FnOnce() -> R) -> R {
                        body()
                    });
                    // SAFETY: code that is generic over `S` runs only where its features exist.
                    break 'run unsafe { $name(body) };
                }
            )*
            baseline(body)
        }
    }};
}

/// [`out_of_line!`] for a short body, which the optimiser inlines once it has simplified it. Forced
/// inlining copies code as it is written, dead branches and all, which is most of a build's time.
#[cfg(any(inlines, not(optimises)))]
macro_rules! inline_late {
    ($body:expr) => {
        // Values that moved into the closure would be packed into vectors, and not all unpacked
        // again.
        out_of_line!(@ inline, inline!(|| $body); Sse41 sse41, Avx2 avx2, Avx512 avx512)
    };
}

#[cfg(all(optimises, not(inlines)))]
macro_rules! inline_late {
    ($body:expr) => {
        $body
    };
}

/// Defines methods of a token whose bodies are intrinsics that work on registers alone.
#[allow(unused_macros, reason = "some architectures have the portable back end alone")]
macro_rules! intrinsics {
    ($(fn $name:ident($($arg:ident: $ty:ty),*) -> $out:ty = $body:expr;)*) => {$(
        #[cfg_attr(inlines, inline(always))]
        fn $name(self, $($arg: $ty),*) -> $out {
            // SAFETY: `self` proves that the CPU has the intrinsics, and none touches memory.
            unsafe { $body }
        }
    )*};
}

/// Defines methods whose bodies are one safe expression.
macro_rules! methods {
    ($(fn $name:ident($($arg:ident: $ty:ty),*) -> $out:ty = $body:expr;)*) => {$(
        #[cfg_attr(inlines, inline(always))]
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

            #[cfg_attr(inlines, inline(always))]
            fn $name(self, other: Self) -> Self {
                Self::from_raw(self.simd, self.simd.$method(self.raw, other.raw))
            }
        }

        impl<S: Simd> core::ops::$trait<$scalar> for $vector<S> {
            type Output = Self;

            #[cfg_attr(inlines, inline(always))]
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

            #[cfg_attr(inlines, inline(always))]
            fn $name(self, other: Self) -> Self {
                let (simd, [a, b], [c, d]) = (self.simd, self.halves, other.halves);
                Self { simd, halves: [simd.$method(a, c), simd.$method(b, d)] }
            }
        }
    };
}
