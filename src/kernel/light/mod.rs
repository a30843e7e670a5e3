//! The light space. See [`crate::scalar`] for the same steps on one pixel.

mod fixed;
mod glyphs;
mod lanes;
mod planes;
mod power;
mod power_curve;
mod shares;
mod sides;
mod steps;
mod straight;
pub(super) mod sum;

use crate::{
    Transfer,
    plan::{Job, Kernel},
    simd::Simd,
};

pub(super) fn kernel<S: Simd>(job: &Job) -> Kernel {
    match job.dst.transfer() {
        Transfer::Gamma(_) => power::power::<S>,
        _ if const { !S::IS_COMMON } => fixed::general::<S>,
        _ if glyphs::can_draw(job) => glyphs::glyph::<S>,
        _ => straight::kernel::<S>(job).unwrap_or(fixed::by_width::<S>),
    }
}
