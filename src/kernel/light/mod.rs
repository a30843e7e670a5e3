//! The light space. See [`crate::scalar`] for the same steps on one pixel.

mod fixed;
mod glyphs;
mod planes;
mod power;
mod shares;
mod sides;
mod steps;
mod straight;

use crate::{
    Transfer,
    plan::{Job, Kernel},
    simd::Simd,
};

pub(super) fn kernel<S: Simd>(job: &Job) -> Kernel {
    match job.dst.transfer() {
        Transfer::Gamma(_) => power::power::<S>,
        _ if const { S::IS_COMMON } && straight::can_draw(job) => straight::over::<S>,
        _ if const { S::IS_COMMON } && glyphs::can_draw(job) => glyphs::glyph::<S>,
        _ if const { S::IS_COMMON } && !job.has_masks() => fixed::unmasked::<S>,
        _ => fixed::general::<S>,
    }
}
