//! Any expression gives the same bytes on every back end, however the image is cut up.

#![no_main]

#[path = "../../tests/support/mod.rs"]
mod support;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = support::dice::Dice::new(data, 0);
    let cut = dice.below(600);
    support::tree::Scene::any(&mut dice).assert_back_ends_and_cuts_agree(cut);
});
