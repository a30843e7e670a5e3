//! The bytes space: one general loop, and special ones that give its bits.

mod blit;
pub(crate) mod clipped;
pub(crate) mod fields;
mod formulas;
mod general;
mod inputs;
pub(crate) mod narrow;
pub(crate) mod operators;
pub(crate) mod over;
pub(crate) mod plane;
mod short_rows;
mod source;
mod sum;
mod target;
pub(crate) mod text;

pub(super) use target::Target;
pub(crate) use {general::general, short_rows::short_rows, sum::sum};
