//! The choice between the scalar kernels and each CPU's SIMD ones.

use crate::{
    Error, name,
    plan::Engine,
    scalar::Scalar,
    simd::{Level, Simd, Visitor},
};
use core::{fmt, iter, str::FromStr};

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
pub struct Backend(Option<Level>);

impl Backend {
    /// The reference kernels, which take one pixel at a time.
    pub const SCALAR: Self = Self(None);

    /// The fastest back end: for this CPU with the `std` feature, and for the compiler's target
    /// features without it.
    #[must_use]
    #[inline]
    pub fn best() -> Self {
        Self(Some(Level::best()))
    }

    /// Every back end that this CPU can run, slowest first.
    pub fn available() -> impl Iterator<Item = Self> + Clone {
        iter::once(None).chain(Level::available().map(Some)).map(Self)
    }

    /// The name, as it is displayed and parsed.
    #[must_use]
    pub fn name(self) -> &'static str {
        self.0.map_or("scalar", Level::name)
    }

    #[inline]
    pub(crate) fn engine(self) -> &'static dyn Engine {
        struct AsEngine;

        impl Visitor for AsEngine {
            type Output = &'static dyn Engine;

            fn visit<S: Simd>(self, simd: &'static S) -> Self::Output {
                simd
            }
        }

        self.0.map_or(&Scalar, |level| level.visit(AsEngine))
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
