//! Any job on any rectangle, with any strides: every back end equals the scalar one, row by row.

#![no_main]

#[path = "../../tests/support/mod.rs"]
mod support;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    support::patch::Patch::any(&mut support::dice::Dice::new(data, 0)).assert_back_ends_agree();
});
