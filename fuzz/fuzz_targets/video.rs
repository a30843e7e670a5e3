//! Any layer or frame, anywhere on any frame of video: every back end equals the scalar one.

#![no_main]

#[path = "../../tests/support/mod.rs"]
mod support;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    support::video::Shot::any(&mut support::dice::Dice::new(data, 0)).assert_back_ends_agree();
});
