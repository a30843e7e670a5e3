//! Sizes, strides, sub-views and offsets out to the integer limits, against a naive clipper.

#![no_main]

#[path = "../../tests/support/mod.rs"]
mod support;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    support::geometry::check_clipping(&mut support::dice::Dice::new(data, 0));
});
