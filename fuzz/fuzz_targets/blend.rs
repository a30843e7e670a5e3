//! Any operator, formats, masks, length and alignment: every back end equals the scalar one.

#![no_main]

#[path = "../../tests/support/mod.rs"]
mod support;

use support::{dice::Dice, job::Job};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (script, bits) = data.split_at(data.len().min(48));
    let mut dice = Dice::new(script, 0);
    let offsets = [dice.below(64), dice.below(64)];
    let mut job = Job::any(&mut dice);
    // The rest of the input goes into the buffers as it is, a byte to each in turn.
    let buffers =
        [&mut job.dst, &mut job.source.pixels, &mut job.source.mask, &mut job.source.coverage];
    for (i, buffer) in buffers.into_iter().enumerate() {
        buffer
            .iter_mut()
            .zip(bits.iter().skip(i).step_by(4))
            .for_each(|(byte, bits)| *byte = *bits);
    }
    job.assert_back_ends_agree(offsets[0], offsets[1]);
});
