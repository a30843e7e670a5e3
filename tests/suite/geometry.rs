//! Views, clipping and bands.

use crate::{
    helpers::*,
    support::{geometry::check_clipping, job::*, pixels::*},
};
use overblend::*;
use std::cell::Cell;

#[test]
fn clipping_matches_a_naive_clipper() {
    let drawn = Cell::new(0);
    check(20_000, |dice| drawn.set(drawn.get() + u32::from(check_clipping(dice))));
    assert!(drawn.get() > 2000, "only {} cases drew anything", drawn.get());
}

/// Rows that follow each other without a break are blended as one, which must not show.
#[test]
fn a_layer_equals_its_rows_one_by_one() {
    check(1500, |dice| {
        let (op, format, width) = (any_op(dice), any_format(dice), dice.pick(&[3, 20]));
        let (recipe, source_width) = (Recipe::any(dice, format), width + dice.pick(&[0, 0, 2]));
        let source = Source::new(dice, recipe, source_width, 3);
        let (x, y) = (dice.pick(&[0, 0, -1]), dice.pick(&[0, 1, -1]));
        let mut whole = any_pixels(dice, format.layout(), width * 5);
        let mut by_rows = whole.clone();
        ImageMut::new(&mut whole, width as u32, 5, format)
            .unwrap()
            .composite(op, source.layer().at(x, y))
            .unwrap();
        for (top, mut row) in
            ImageMut::new(&mut by_rows, width as u32, 5, format).unwrap().bands(1).unwrap()
        {
            row.composite(op, source.layer().at(x, y - top as i32)).unwrap();
        }
        assert_eq!(
            with_plain_nans(format.layout(), whole),
            with_plain_nans(format.layout(), by_rows)
        );
    });
}

#[test]
fn a_mask_from_an_atlas_keeps_its_stride() -> Result<(), Error> {
    let glyph = Mask::a8(&[1, 2, 3, 4, 5, 6], 3, 2)?.sub_mask(1, 0, 2, 2)?;
    let mut pixels = [[0u8; 4]; 4];
    ImageMut::new(&mut pixels, 2, 2, PREMULTIPLIED)?
        .composite(Op::SrcOver, Layer::solid(Color::WHITE).mask(glyph))?;
    assert_eq!(pixels, [[2; 4], [3; 4], [5; 4], [6; 4]]);
    Ok(())
}

/// A loop over the rows of one of these would not end in a test's time.
#[test]
fn huge_empty_views_and_far_layers_return_at_once() -> Result<(), Error> {
    for (width, height) in [(0, u32::MAX), (u32::MAX, 0)].repeat(500) {
        let empty = Image::new::<u8>(&[], width, height, FLOATS)?;
        let mut nothing = ImageMut::new::<u8>(&mut [], width, height, FLOATS)?;
        nothing.composite(Op::Src, Layer::solid(Color::WHITE).unbounded())?;
        nothing.convert_from(empty)?;
        nothing.convert_in_place(FLOATS)?;
        nothing.darken(0.5)?;
        nothing.cross_dissolve(empty, empty, 0.5)?;
        nothing.render(&Color::WHITE.into())?;

        let mut pixel = [7u8; 4];
        let mut image = ImageMut::new(&mut pixel, 1, 1, PREMULTIPLIED)?;
        image.composite(Op::Src, empty.into())?;
        image.composite(
            Op::Src,
            Layer::rectangle(Color::WHITE, u32::MAX, u32::MAX).at(i32::MAX, i32::MIN),
        )?;
        assert_eq!(pixel, [7; 4]);
    }
    Ok(())
}

#[test]
fn a_huge_rectangle_reaches_in_from_far_away() {
    let layer = Layer::rectangle(Color::WHITE, u32::MAX, u32::MAX).at(i32::MIN, i32::MIN);
    assert_eq!(on_pixel(PNG, [0u8; 4], |image| image.composite(Op::SrcOver, layer)), [255; 4]);
}

#[test]
fn bands_cover_each_row_once() -> Result<(), Error> {
    let matte = Format::new(Layout::A8, Alpha::Straight, Transfer::Linear);
    let mut pixels = [0u8; 14];
    let mut image = ImageMut::with_stride(&mut pixels, 2, 5, 3, matte)?;
    for (top, mut band) in image.bands(2)? {
        assert_eq!((band.width(), band.height(), band.stride()), (2, 2.min(5 - top), 3));
        band.composite(Op::Plus, Layer::solid([0, 0, 0, top as u8 + 1]))?;
    }
    assert_eq!(pixels, [1, 1, 0, 1, 1, 0, 3, 3, 0, 3, 3, 0, 5, 5]);
    Ok(())
}

#[test]
fn views_report_their_geometry() -> Result<(), Error> {
    let image = Image::with_stride(&[0u32; 12], 3, 2, 20, PNG)?.sub_image(1, 0, 2, 1)?;
    assert_eq!((image.width(), image.height(), image.stride(), image.format()), (2, 1, 20, PNG));
    assert_eq!(Image::new(&[0u32; 12], 3, 4, PNG)?.height(), 4);
    let mask = Mask::a1(&[0; 6], 9, 3)?;
    assert_eq!((mask.width(), mask.height(), mask.layout()), (9, 3, MaskLayout::A1));
    assert_eq!(format!("{mask:?}"), "Mask { width: 9, height: 3, stride: 2, layout: A1, .. }");
    assert!(format!("{image:?}").starts_with("Image { width: 2, height: 1, stride: 20, format: "));
    Ok(())
}
