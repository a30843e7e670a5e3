//! The laws of the algebra.

use crate::{
    helpers::*,
    oracle::storage::valid_pixels,
    support::{dice::Dice, pixels::*},
};
use overblend::*;

fn float_rows<const N: usize>(dice: &mut Dice) -> [Vec<f32>; N] {
    [(); N].map(|()| {
        valid_pixels(dice, FLOATS, 21).chunks(4).map(bytemuck::pod_read_unaligned).collect()
    })
}

fn apply(op: Op, src: &[f32], dst: &[f32]) -> Vec<f32> {
    blend_rows(Backend::best(), op, FLOATS, src, dst)
}

fn assert_close(a: &[f32], b: &[f32]) {
    assert!(
        a.iter().zip(b).all(|(a, b)| (a - b).abs() <= 3.0 * f32::EPSILON),
        "{a:?} is not {b:?}"
    );
}

#[test]
fn over_is_associative_with_clear_as_identity() {
    check(1000, |dice| {
        let [a, b, c] = float_rows(dice);
        let over = |src: &[f32], dst: &[f32]| apply(Op::SrcOver, src, dst);
        assert_close(&over(&over(&a, &b), &c), &over(&a, &over(&b, &c)));
        let clear = vec![0.0; a.len()];
        assert_eq!((&over(&clear, &a), &over(&a, &clear)), (&a, &a));
    });
}

#[test]
fn reverse_operators_mirror() {
    use Op::*;
    let mirrors = [
        (SrcOver, DstOver),
        (SrcIn, DstIn),
        (SrcOut, DstOut),
        (SrcAtop, DstAtop),
        (Xor, Xor),
        (Plus, Plus),
    ];
    check(2000, |dice| {
        let (format, (op, reverse)) = (any_format(dice), dice.pick(&mirrors));
        // Where both operands equal the result, a float format may keep the last bits of either.
        let format = if float_size(format.layout()) > 0 { FLOATS } else { format };
        let [a, b] = [(); 2].map(|()| valid_pixels(dice, format, 37));
        assert_eq!(
            blend_rows(Backend::best(), op, format, &a, &b),
            blend_rows(Backend::best(), reverse, format, &b, &a)
        );
    });
}

#[test]
fn in_plus_out_is_the_source() {
    check(1000, |dice| {
        let [a, b] = float_rows(dice);
        assert_close(&apply(Op::Plus, &apply(Op::SrcIn, &a, &b), &apply(Op::SrcOut, &a, &b)), &a);

        let [a, b] = [(); 2].map(|()| valid_pixels(dice, PREMULTIPLIED, 37));
        let apply =
            |op, src: &[u8], dst: &[u8]| blend_rows(Backend::best(), op, PREMULTIPLIED, src, dst);
        assert_eq!(apply(Op::Plus, &apply(Op::SrcIn, &a, &b), &apply(Op::SrcOut, &a, &b)), a);
    });
}
