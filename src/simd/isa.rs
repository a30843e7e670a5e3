//! The instruction sets, the choice of one at run time, and which of them get a loop.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use multiversion::{multiversion, target::match_target};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Isa {
    /// No vectors: the reference.
    Scalar,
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

impl Isa {
    /// Each includes the features of those before it, so a CPU runs all up to its best.
    pub(crate) const LADDER: &[Self] = &[
        Self::Scalar,
        Self::Portable,
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        Self::Sse41,
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        Self::Avx2,
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        Self::Avx512,
        #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
        Self::Neon,
    ];

    /// The fastest that the CPU runs.
    #[inline]
    pub(crate) fn best() -> Self {
        Self::LADDER[Self::Portable as usize + highest_rung()]
    }

    /// Those of a vector, as [`Simd::LANES`](super::Simd::LANES).
    #[inline]
    pub(crate) const fn lanes(self) -> usize {
        match self {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx2 => 8,
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx512 => 16,
            Self::Portable => <super::Portable as super::Simd>::LANES,
            _ => 4,
        }
    }

    /// As [`Simd::HAS_PLANES`](super::Simd::HAS_PLANES).
    #[inline]
    pub(crate) const fn has_planes(self) -> bool {
        match self {
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            Self::Neon => true,
            _ => false,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Scalar => "scalar",
            Self::Portable => "portable",
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Sse41 => "sse4.1",
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx2 => "avx2",
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx512 => "avx512",
            #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            Self::Neon => "neon",
        }
    }
}

/// Which back ends a loop is compiled for. Code is a cost, and this is where it is spent.
///
/// NEON has every loop that AVX2 has. The last three kinds are for special loops, which only repeat
/// a general one faster, so a build for size leaves them out.
#[derive(Clone, Copy)]
pub(crate) enum Reach {
    /// Every back end.
    Portable,
    /// SSE4.1 and all that are wider, and the portable back end on a target that has none of those.
    Sse41Up,
    /// As [`Sse41Up`](Self::Sse41Up), but a portable build for size has no room for it.
    Sse41UpLarge,
    /// As [`Sse41Up`](Self::Sse41Up), for a special loop.
    Sse41UpSpecial,
    /// AVX2 and AVX-512.
    Avx2Up,
    /// AVX2, whose copy AVX-512 runs too.
    Avx2Only,
}

impl Reach {
    /// The instruction set whose copy of the loop `isa` runs. [`Isa::Scalar`] stands for none.
    #[inline]
    pub(crate) const fn stand_in(self, isa: Isa) -> Isa {
        let is_special = !matches!(self, Self::Portable | Self::Sse41Up | Self::Sse41UpLarge);
        match (isa, self) {
            _ if is_special && !cfg!(for_speed) => Isa::Scalar,
            (Isa::Portable, Self::Portable) => isa,
            // The reference serves the few CPUs that have no better back end.
            (Isa::Portable, _) if cfg!(has_better) => Isa::Scalar,
            (Isa::Portable, Self::Sse41UpLarge) if !cfg!(for_speed) => Isa::Scalar,
            (Isa::Portable, Self::Avx2Up | Self::Avx2Only) => Isa::Scalar,
            // SSE2 has no byte shuffle, without which they are large and gain little.
            (Isa::Portable, _) if is_special && cfg!(target_feature = "sse2") => Isa::Scalar,
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            (Isa::Sse41, _) if !cfg!(inlines) => self.stand_in(Isa::Portable),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            (Isa::Sse41, Self::Avx2Up | Self::Avx2Only) => Isa::Scalar,
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            (Isa::Avx512, _) if matches!(self, Self::Avx2Only) || !cfg!(for_speed) => Isa::Avx2,
            _ => isa,
        }
    }

    /// Large loops spill vectors, and the compiler lets those straddle cache lines unless something
    /// else on the stack is aligned.
    #[cfg_attr(inlines, inline(always))]
    pub(crate) fn align_stack<S: super::Simd>(self) {
        if S::BYTES > 16 && !matches!(self, Self::Portable | Self::Sse41UpSpecial) {
            core::hint::black_box(&mut core::mem::MaybeUninit::<S::Vector>::uninit());
        }
    }

    /// Whether `isa` has a copy of its own.
    pub(crate) const fn includes(self, isa: Isa) -> bool {
        self.stand_in(isa) as u8 == isa as u8
    }
}

/// How far above the portable back end the CPU reaches. The targets are those of `with_features!`.
///
/// To any AVX-512 target, `multiversion` adds the rest of Ice Lake's
/// extensions. Earlier CPUs, which slow their clocks for AVX-512, thus get AVX2.
///
/// Without `std` the dispatcher is named, since another crate may turn on `multiversion/std`.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[cfg_attr(
    feature = "std",
    multiversion(targets(
        "x86_64+avx512f+avx512bw+avx512dq+avx512vl+avx512vbmi+avx2+f16c+bmi2",
        "x86_64+avx2+f16c",
        "x86_64+sse4.1",
    ))
)]
#[cfg_attr(
    not(feature = "std"),
    multiversion(
        targets(
            "x86_64+avx512f+avx512bw+avx512dq+avx512vl+avx512vbmi+avx2+f16c+bmi2",
            "x86_64+avx2+f16c",
            "x86_64+sse4.1",
        ),
        dispatcher = "static"
    )
)]
fn highest_rung() -> usize {
    match_target! {
        "x86_64+avx512f+avx512bw+avx512dq+avx512vl+avx512vbmi+avx2+f16c+bmi2" => 3,
        "x86_64+avx2+f16c" => 2,
        "x86_64+sse4.1" => 1,
        _ => 0,
    }
}

/// Any other target has only back ends that all its CPUs run.
#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
#[inline]
fn highest_rung() -> usize {
    Isa::LADDER.len() - 2
}
