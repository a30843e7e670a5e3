//! The light space. See [`crate::scalar::light`] for the same steps on one pixel.

mod coefficients;
mod glyphs;
mod lanes;
mod planes;
mod power;
mod power_curve;
mod sides;
mod steps;
pub(crate) mod straight;
mod sum;

pub(crate) use {glyphs::glyph, lanes::lanes, planes::planes, power::power, sum::sum};
