//! The SIMD kernels, each written once for every back end.
//!
//! They give the bits of [`crate::scalar`]. Anything that touches a vector is always inlined, or is
//! an [`inline!`] closure, so that it is compiled inside a [`vectorize!`] with the CPU's features.

/// Defines a [`Kernel`] for each back end, under a name of its own.
macro_rules! kernel {
    (
        $(#[$attribute:meta])*
        $vis:vis fn $name:ident(
            $walk:ident: Walk<S>,
            $(&$copied:ident)? $($job:ident)?: &Job,
            $operands:ident: &Operands $(,)?
        ) $body:block
    ) => {
        $(#[$attribute])*
        $vis fn $name<S: Simd>(job: &crate::plan::Job, $operands: &crate::plan::Operands<'_>) {
            vectorize!(S::TOKEN, {
                let $walk = crate::kernel::walk::Walk::over(S::TOKEN, &$operands.dst);
                let $(&$copied)? $($job)? = job;
                $body
            })
        }
    };
}

mod bytes;
mod floats;
mod light;
mod masks;
mod moves;
mod packed;
mod shorts;
mod tables;
mod walk;

use crate::{
    Format, Layout,
    plan::{Engine, Job, Kernel, ShortRows, Sum},
    simd::Simd,
    view::Rows,
};

impl<S: Simd> Engine for S {
    fn fill(&self, pixel: u128, dst: &Rows<'_>) {
        moves::fill(*self, pixel, dst);
    }

    fn copy(&self, dst: &Rows<'_>, src: &Rows<'_>) {
        moves::copy(*self, dst, src);
    }

    fn repack(&self, to: Format, from: Format, dst: &Rows<'_>, src: &Rows<'_>) {
        moves::repack(*self, &[to, from], dst, src);
    }

    fn unpremultiply(&self) -> Kernel {
        moves::unpremultiply::<S>
    }

    fn translate(&self, table: &[u8; 256], format: Format, rows: &Rows<'_>) {
        tables::translate(*self, table, format, rows);
    }

    fn sum(&self, sum: &Sum<'_>) -> bool {
        match sum.format.layout() {
            Layout::Rgba16 => shorts::sum::<S>(sum),
            _ if sum.needs_curve() => light::sum::sum::<S>(sum),
            layout if layout.is_quad() => bytes::sum::sum::<S>(sum),
            _ if const { S::IS_COMMON } => floats::deep::sum::<S>(sum),
            _ => return false,
        }
        true
    }

    fn short_rows(&self) -> Option<ShortRows> {
        Some(bytes::short_rows::loops::<S>())
    }

    fn shorts(&self) -> Kernel {
        shorts::over::<S>
    }

    fn bytes(&self, job: &Job) -> Kernel {
        bytes::kernel::<S>(job)
    }

    fn bytes_unstaged(&self, job: &Job) -> Option<Kernel> {
        if const { S::IS_COMMON } { bytes::unstaged::<S>(job) } else { None }
    }

    fn light(&self, job: &Job) -> Kernel {
        light::kernel::<S>(job)
    }

    fn floats(&self, job: &Job) -> Option<Kernel> {
        floats::kernel::<S>(job)
    }
}
