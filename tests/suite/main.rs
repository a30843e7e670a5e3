//! The library's tests, through its public API. They are one program so that they link once.

#![allow(unreachable_pub, reason = "a test program exports nothing")]

#[path = "../support/mod.rs"]
mod support;

mod accuracy;
mod cases;
mod conversion;
mod determinism;
mod effects;
mod equivalence;
mod errors;
mod exactness;
mod expressions;
mod floats;
mod geometry;
mod gray;
#[cfg(unix)]
mod guard_pages;
mod helpers;
mod interop;
mod laws;
mod memory;
mod names;
mod oracle;
mod parallel;
mod planned;
mod plans;
mod porting;
mod renderers;
mod requests;
mod stability;
#[cfg(unix)]
mod stack;
mod tint_and_lock;
mod video;
