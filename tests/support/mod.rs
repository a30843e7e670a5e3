//! Random inputs and checks, shared by the tests, the fuzz targets and the WebAssembly check.

#![allow(dead_code, unreachable_pub, reason = "each user takes a different part")]

pub mod dice;
pub mod digest;
pub mod geometry;
pub mod job;
pub mod patch;
pub mod pixels;
pub mod tree;
pub mod video;
