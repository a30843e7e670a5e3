//! The light space. See [`crate::scalar`] for the same steps on one pixel.

mod by_width;
mod fixed;
mod glyphs;
mod lanes;
mod power;
mod power_curve;
mod shares;
mod sides;
mod steps;
pub(crate) mod straight;
mod sum;

pub(crate) use {
    by_width::{by_width, text},
    fixed::general,
    power::power,
    sum::sum,
};
