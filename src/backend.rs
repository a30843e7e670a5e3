//! The choice between the scalar kernels and each CPU's SIMD ones.

use crate::{Error, name, simd::Isa};
use core::{fmt, str::FromStr};

/// A set of kernels that this CPU can run. All give the same bytes.
///
/// The fastest is the default, so only tests and benchmarks need to choose. The names are
/// `scalar`, `portable`, `sse4.1`, `avx2`, `avx512` and `neon`; one that this CPU cannot run does
/// not parse.
///
/// ```
/// use overblend::Backend;
///
/// assert_eq!(Backend::available().next(), Some(Backend::SCALAR));
/// assert_eq!(Backend::available().last(), Some(Backend::best()));
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Backend(Isa);

impl Backend {
    /// The reference kernels, which take one pixel at a time.
    pub const SCALAR: Self = Self(Isa::Scalar);

    /// The fastest back end: for this CPU with the `std` feature, and for the compiler's target
    /// features without it.
    #[must_use]
    #[inline]
    pub fn best() -> Self {
        Self(Isa::best())
    }

    /// Every back end that this CPU can run, slowest first.
    pub fn available() -> impl Iterator<Item = Self> + Clone {
        Isa::LADDER[..=Isa::best() as usize].iter().copied().map(Self)
    }

    /// The name, as it is displayed and parsed.
    #[must_use]
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// A back end to plan for while compiling, when the CPU is not known.
    ///
    /// # Safety
    ///
    /// What is planned for it runs only on a CPU that has those instructions.
    #[allow(unsafe_code)]
    pub(crate) const unsafe fn assume(isa: Isa) -> Self {
        Self(isa)
    }

    #[inline]
    pub(crate) const fn isa(self) -> Isa {
        self.0
    }
}

impl Default for Backend {
    fn default() -> Self {
        Self::best()
    }
}

impl fmt::Debug for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Backend({self})")
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Backend {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let backends = Self::available().map(|backend| (backend.name(), backend));
        name::find("or unavailable back end", text, backends)
    }
}
