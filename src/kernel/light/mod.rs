//! The light space. See [`crate::scalar`] for the same steps on one pixel.

mod lanes;
mod planes;
mod shares;
mod sides;

use crate::{
    Transfer,
    plan::{Job, Kernel},
    simd::Simd,
};

pub(super) fn kernel<S: Simd>(job: &Job) -> Kernel {
    match job.dst.transfer() {
        Transfer::Linear => lanes::straight::<S>,
        Transfer::Srgb => planes::srgb::<S>,
        Transfer::Gamma(_) => lanes::power::<S>,
    }
}
