//! The C interface of overblend. `include/overblend.h` is generated from it, and opens with the
//! rules for pointers that make these functions safe to call.

#![allow(clippy::missing_safety_doc, reason = "one contract, at the top of the header, covers all")]

mod enums;
mod images;
mod layer;
mod memory;
mod paint;
mod spans;
mod status;
mod types;
mod version;
mod video;

pub use {
    enums::*, images::*, layer::*, paint::*, spans::*, status::*, types::*, version::*, video::*,
};
