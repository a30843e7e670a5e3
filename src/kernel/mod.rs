//! The SIMD loops, each written once for every back end.
//!
//! A loop is found by a `const fn` of the back end, and [`crate::plan`] chooses among them. They
//! give the bits of [`crate::scalar`]. Anything that touches a vector is always inlined, or is an
//! `inline!` closure, so that it is compiled with the CPU's features.

#![allow(unsafe_code, reason = "a loop promises that it has one walk")]

/// A [`Loop`](crate::job::Loop) that walks a job's rectangle, if `$backend` is within its reach.
macro_rules! walking {
    (
        $backend:expr, $reach:ident, $name:ident,
        |$walk:ident, $(&$copied:ident)? $($job:ident)?, $operands:ident| $body:expr
    ) => {{
        let run = compile!($backend, $reach, fn(
            job: &crate::job::Job, $operands: &crate::job::Operands<'_>
        ) -> () {
            // SAFETY: this is the loop's only walk.
            let $walk = unsafe { crate::kernel::walk::Walk::over(S::TOKEN, &$operands.dst) };
            let $(&$copied)? $($job)? = job;
            $body
        });
        match run {
            Some(run) => Some(crate::job::Loop {
                run,
                name: &concat!(module_path!(), "::", stringify!($name)),
            }),
            None => None,
        }
    }};
}

/// Defines the function that finds such a loop.
macro_rules! kernel {
    (
        $(#[doc = $doc:literal])*
        #[reach($reach:ident)]
        fn $name:ident(
            $walk:ident: Walk<S>,
            $(&$copied:ident)? $($job:ident)?: &Job,
            $operands:ident: &Operands $(,)?
        ) $body:block
    ) => {
        $(#[doc = $doc])*
        #[inline]
        pub(crate) const fn $name(backend: crate::Backend) -> Option<crate::job::Loop> {
            walking!(backend, $reach, $name, |$walk, $(&$copied)? $($job)?, $operands| $body)
        }
    };
}

/// Defines the function that finds a loop of any other signature. Beyond the loop's reach, it finds
/// the reference.
macro_rules! stage {
    (
        $(#[doc = $doc:literal])*
        #[reach($reach:ident, $reference:path)]
        fn $name:ident($($arg:ident: $ty:ty),* $(,)?) $(-> $out:ty)? $body:block
    ) => {
        $(#[doc = $doc])*
        #[inline]
        #[allow(unused_parens, reason = "with no type in them they are the unit")]
        pub(crate) const fn $name(backend: crate::Backend) -> fn($($ty),*) $(-> $out)? {
            let found = compile!(backend, $reach, fn($($arg: $ty),*) -> ($($out)?) $body);
            or_reference!(found, $reference)
        }
    };
}

macro_rules! or_reference {
    ($found:expr, $reference:path) => {
        match $found {
            Some(run) => run,
            None => $reference,
        }
    };
}

pub(crate) mod alphas;
pub(crate) mod bytes;
pub(crate) mod floats;
pub(crate) mod light;
mod masks;
pub(crate) mod moves;
mod packing;
mod pixels;
mod planes;
pub(crate) mod shorts;
pub(crate) mod straight;
mod strips;
#[cfg(feature = "video")]
pub(crate) mod video;
mod walk;
