//! Correctly rounded results are those of the first release, to the bit.

use crate::{
    helpers::*,
    support::{dice::Dice, digest::Digest, pixels::*},
};
use overblend::*;

#[test]
fn correctly_rounded_operators_never_change() {
    use Op::*;
    let modes = [Multiply, Screen, Overlay, Darken, Lighten, HardLight, Difference, Exclusion];
    let (mut dice, mut digest) = (Dice::seeded(10), Digest::new());
    for op in Op::ALL[..=Modulate as usize].iter().chain(&modes) {
        let [src, dst] = [(); 2].map(|()| (0..40_000).map(|_| dice.byte()).collect::<Vec<_>>());
        digest.absorb(&blend_rows(Backend::best(), *op, PREMULTIPLIED, &src, &dst));
    }
    assert_eq!(digest.value(), 0x29c2_52a5_0450_1986);
}

#[test]
fn conversions_between_8_bit_formats_never_change() {
    let formats = || all_formats().into_iter().filter(|format| format.layout() == Layout::Rgba8);
    let pairs = (0..=u16::MAX).map(u16::to_le_bytes);
    let src: Vec<u8> = pairs.flat_map(|[c, a]| [c, 0, a, a]).collect();
    let mut digest = Digest::new();
    for from in formats() {
        formats().for_each(|to| digest.absorb(&convert_row(Backend::best(), from, to, &src)));
    }
    assert_eq!(digest.value(), 0xa210_9a74_22c3_420f);
}
