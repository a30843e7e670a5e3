//! What the porting guide says of tiny-skia, checked by running it.

use crate::{
    helpers::*,
    oracle::storage::valid_pixels,
    support::{dice::Dice, pixels::*},
};
use overblend::*;
use tiny_skia::{BlendMode, IntSize, MaskType, Pixmap, PixmapPaint, Transform};

const LEN: u32 = 2048;

fn pixmap(bytes: &[u8]) -> Pixmap {
    Pixmap::from_vec(bytes.to_vec(), IntSize::from_wh(bytes.len() as u32 / 4, 1).unwrap()).unwrap()
}

fn distance(a: &[u8], b: &[u8]) -> u8 {
    a.iter().zip(b).map(|(a, b)| a.abs_diff(*b)).max().unwrap()
}

fn drawn(dst: &[u8], op: Op, layer: Layer<'_>) -> Vec<u8> {
    let mut pixels = dst.to_vec();
    ImageMut::new(&mut pixels, LEN, 1, PREMULTIPLIED).unwrap().composite(op, layer).unwrap();
    pixels
}

/// A source, a destination, and weights that are never 0 for long.
fn inputs() -> ([Vec<u8>; 3], tiny_skia::Mask) {
    let dice = &mut Dice::seeded(3);
    let [src, dst] = [(); 2].map(|()| valid_pixels(dice, PREMULTIPLIED, LEN as usize));
    let weights: Vec<_> = (0..LEN).map(|_| dice.byte()).collect();
    let mask =
        tiny_skia::Mask::from_vec(weights.clone(), IntSize::from_wh(LEN, 1).unwrap()).unwrap();
    ([src, dst, weights], mask)
}

#[test]
fn its_mask_is_our_mask_and_not_our_clip() {
    use BlendMode::*;
    let ([src, dst, weights], their_mask) = inputs();
    let (layer, mask) =
        (Layer::image(row_image(&src, PREMULTIPLIED)), Mask::a8(&weights, LEN, 1).unwrap());
    #[rustfmt::skip]
    let modes = [
        (Op::Clear, Clear), (Op::Src, Source), (Op::SrcOver, SourceOver), (Op::DstOver, DestinationOver),
        (Op::SrcIn, SourceIn), (Op::DstIn, DestinationIn), (Op::SrcOut, SourceOut), (Op::DstOut, DestinationOut),
        (Op::SrcAtop, SourceAtop), (Op::DstAtop, DestinationAtop), (Op::Xor, Xor), (Op::Plus, Plus),
        (Op::Modulate, Modulate), (Op::Multiply, Multiply), (Op::Screen, Screen), (Op::Difference, Difference),
    ];
    let mut unlike_a_clip = Vec::new();
    for (op, blend_mode) in modes {
        let mut theirs = pixmap(&dst);
        let paint = PixmapPaint { blend_mode, ..PixmapPaint::default() };
        theirs.draw_pixmap(
            0,
            0,
            pixmap(&src).as_ref(),
            &paint,
            Transform::identity(),
            Some(&their_mask),
        );
        assert!(distance(theirs.data(), &drawn(&dst, op, layer.mask(mask))) <= 2, "{op}");
        if distance(theirs.data(), &drawn(&dst, op, layer.clip(mask))) > 2 {
            unlike_a_clip.push(op);
        }
    }
    assert_eq!(
        unlike_a_clip,
        [Op::Clear, Op::Src, Op::SrcIn, Op::DstIn, Op::SrcOut, Op::DstAtop, Op::Plus, Op::Modulate]
    );
}

#[test]
fn apply_mask_is_dst_in_through_a_mask() {
    let ([_, dst, weights], their_mask) = inputs();
    let mut theirs = pixmap(&dst);
    theirs.apply_mask(&their_mask);
    let black = Layer::solid(Color::BLACK).mask(Mask::a8(&weights, LEN, 1).unwrap());
    assert!(distance(theirs.data(), &drawn(&dst, Op::DstIn, black)) <= 1);
}

#[test]
fn a_luminance_mask_is_an_svg_mask_only_as_stored() {
    let ([src, ..], _) = inputs();
    let theirs = tiny_skia::Mask::from_pixmap(pixmap(&src).as_ref(), MaskType::Luminance);
    let weights = |pixels: &[u8], format| {
        let (len, matte) = (pixels.len() / 4, linear(Layout::A8, Alpha::Premultiplied));
        let (mut weights, mask) =
            (vec![0; len], Mask::luminance(row_image(pixels, format)).unwrap());
        ImageMut::new(&mut weights, len as u32, 1, matte)
            .unwrap()
            .composite(Op::Src, Layer::solid(Color::BLACK).mask(mask))
            .unwrap();
        weights
    };
    assert!(distance(theirs.data(), &weights(&src, PREMULTIPLIED)) <= 1);
    assert_eq!([STRAIGHT, PNG].map(|format| weights(&[128, 128, 128, 255], format)[0]), [128, 55]);
}

#[test]
fn its_pixmaps_are_premultiplied_after_encoding() {
    let mut theirs = pixmap(&[0; 4]);
    theirs.fill(tiny_skia::Color::from_rgba8(200, 200, 200, 128));
    let pixel: [u8; 4] = theirs.data().try_into().unwrap();
    let straight = |alpha| convert::<_, [u8; 4]>(srgb(Layout::Rgba8, alpha), PNG, pixel)[0];
    assert_eq!([Alpha::PremultipliedEncoded, Alpha::Premultiplied].map(straight), [199, 138]);
}

#[test]
fn untyped_numbers_are_four_bytes_each() {
    let mut pixel = [0u8; 4];
    let untyped = Image::new(&[100, 100, 100, 255], 1, 1, PREMULTIPLIED).unwrap();
    ImageMut::new(&mut pixel, 1, 1, PREMULTIPLIED).unwrap().copy_from(untyped).unwrap();
    assert_eq!(pixel, [100, 0, 0, 0]);
}
