//! Draws that are planned while compiling, and the stages of any plan.

mod kernel;
mod stages;

pub use {kernel::Kernel, stages::Stages};
