//! The run-time choice of instruction set.

use super::{Simd, Token, portable::Portable};
use multiversion::{multiversion, target::match_target};

/// An instruction set that this CPU has been seen to run.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Level(Isa);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Isa {
    Portable,
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Sse41,
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Avx2,
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Avx512,
    #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
    Neon,
}

/// Each set includes the features of those before it, so a CPU runs all up to its best.
const LADDER: &[Isa] = &[
    Isa::Portable,
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Isa::Sse41,
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Isa::Avx2,
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    Isa::Avx512,
    #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
    Isa::Neon,
];

/// The highest rung of [`LADDER`] that the CPU runs. The targets are those of the `vectorize!`
/// macro.
///
/// To any AVX-512 target, `multiversion` adds the rest of Ice Lake's
/// extensions. Earlier CPUs, which slow their clocks for AVX-512, thus get AVX2.
///
/// Without `std` the dispatcher is named, since another crate may turn on `multiversion/std`.
#[cfg_attr(
    all(target_arch = "x86_64", target_feature = "sse2", feature = "std"),
    multiversion(targets(
        "x86_64+avx512f+avx512bw+avx512dq+avx512vl+avx512vbmi+avx2+f16c+bmi2",
        "x86_64+avx2+f16c",
        "x86_64+sse4.1",
    ))
)]
#[cfg_attr(
    all(target_arch = "x86_64", target_feature = "sse2", not(feature = "std")),
    multiversion(
        targets(
            "x86_64+avx512f+avx512bw+avx512dq+avx512vl+avx512vbmi+avx2+f16c+bmi2",
            "x86_64+avx2+f16c",
            "x86_64+sse4.1",
        ),
        dispatcher = "static"
    )
)]
#[cfg_attr(
    not(all(target_arch = "x86_64", target_feature = "sse2")),
    multiversion(targets("aarch64+neon"), dispatcher = "static")
)]
fn highest_rung() -> usize {
    match_target! {
        "x86_64+avx512f+avx512bw+avx512dq+avx512vl+avx512vbmi+avx2+f16c+bmi2" => 3,
        "x86_64+avx2+f16c" => 2,
        "x86_64+sse4.1" | "aarch64+neon" => 1,
        _ => 0,
    }
}

/// Code that is generic over the token of a [`Level`].
pub(crate) trait Visitor {
    type Output;

    fn visit<S: Simd>(self, simd: &'static S) -> Self::Output;
}

impl Level {
    /// The fastest level that the CPU runs.
    #[inline]
    pub(crate) fn best() -> Self {
        Self(LADDER[highest_rung()])
    }

    /// Every level that the CPU runs, slowest first.
    pub(crate) fn available() -> impl Iterator<Item = Self> + Clone {
        LADDER[..=highest_rung()].iter().map(|&isa| Self(isa))
    }

    pub(crate) fn name(self) -> &'static str {
        match self.0 {
            Isa::Portable => "portable",
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Isa::Sse41 => "sse4.1",
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Isa::Avx2 => "avx2",
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Isa::Avx512 => "avx512",
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            Isa::Neon => "neon",
        }
    }

    /// Hands this level's token to `visitor`. Tokens leave this module in no other way.
    ///
    /// To compile in half the time, an unoptimised build takes two levels down by one.
    #[inline]
    pub(crate) fn visit<V: Visitor>(self, visitor: V) -> V::Output {
        match self.0 {
            Isa::Portable => visitor.visit(&Portable::TOKEN),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Isa::Sse41 if const { cfg!(optimized) } => visitor.visit(&super::x86::Sse41::TOKEN),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Isa::Sse41 => visitor.visit(&Portable::TOKEN),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Isa::Avx2 => visitor.visit(&super::x86::Avx2::TOKEN),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Isa::Avx512 if const { cfg!(optimized) } => visitor.visit(&super::x86::Avx512::TOKEN),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Isa::Avx512 => visitor.visit(&super::x86::Avx2::TOKEN),
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            Isa::Neon => visitor.visit(&super::neon::Neon::TOKEN),
        }
    }
}
