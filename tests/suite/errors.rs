//! Bad arguments give an error with their numbers, and write nothing.

use crate::{helpers::*, support::pixels::linear};
use overblend::{ErrorKind::*, *};

#[track_caller]
fn assert_error<T>(result: Result<T, Error>, kind: ErrorKind, message: &str) {
    let error = result.err().expect("the call should fail");
    assert_eq!((error.kind(), error.to_string().as_str()), (kind, message));
}

/// Runs `call` on 4×2 pixels, which must stay as they are.
#[track_caller]
fn assert_refused(
    kind: ErrorKind,
    message: &str,
    call: impl FnOnce(&mut ImageMut<'_>) -> Result<(), Error>,
) {
    let mut pixels = [0x4030_2010u32; 8];
    let mut image = ImageMut::new(&mut pixels, 4, 2, PNG).unwrap();
    assert_error(call(&mut image), kind, message);
    assert_eq!(image.format(), PNG);
    assert_eq!(pixels, [0x4030_2010; 8]);
}

#[test]
fn bad_views() {
    let bytes = [0u8; 31];
    assert_error(
        Image::new(&bytes, 4, 2, PNG),
        BufferTooShort,
        "4x2 pixels need 32 bytes, but the buffer has 31",
    );
    assert_error(
        ImageMut::new(&mut [0u32; 7], 4, 2, PNG),
        BufferTooShort,
        "4x2 pixels need 32 bytes, but the buffer has 28",
    );
    assert_error(
        Mask::rgb8(&bytes, 11, 1),
        BufferTooShort,
        "11x1 pixels need 33 bytes, but the buffer has 31",
    );
    assert_error(
        Image::with_stride(&bytes, 2, 2, 7, PNG),
        StrideTooShort,
        "a stride of 7 bytes is shorter than a row of 8",
    );
    let image = Image::new(&bytes, 3, 2, PNG).unwrap();
    assert_error(
        image.sub_image(2, 0, 2, 1),
        OutOfBounds,
        "2x1 pixels at (2, 0) reach outside 3x2",
    );
    assert_refused(InvalidNumber, "the height of a band is 0, but must be at least 1", |image| {
        image.bands(0).map(drop)
    });
}

#[test]
fn sizes_that_overflow() {
    let message = "the bytes of 4294967295x4294967295 pixels at this stride overflow usize";
    assert_error(Image::new(&[0u8], u32::MAX, u32::MAX, FLOATS), SizeOverflow, message);
    assert_eq!(
        Image::with_stride(&[0u8; 8], 1, 2, usize::MAX, PNG).unwrap_err().kind(),
        SizeOverflow
    );
    // These products wrap to 0 in 32 bits.
    for (width, height) in [(1 << 30, 1), (1 << 15, 1 << 15)] {
        let kind = Image::new(&[0u8; 8], width, height, PNG).unwrap_err().kind();
        assert_eq!(kind, if usize::BITS == 32 { SizeOverflow } else { BufferTooShort });
    }
}

#[test]
fn bad_layers() {
    let white = Layer::solid(Color::WHITE);
    let image = Layer::image(Image::new(&[0u32; 8], 4, 2, PNG).unwrap());
    let matte =
        Layer::image(Image::new(&[0u8], 1, 1, linear(Layout::A8, Alpha::Straight)).unwrap());
    let [small, large] = [3, 4].map(|width| Mask::a8(&[9; 8], width, 2).unwrap());
    let not_finite = Color::rgba_f32(0.0, f32::INFINITY, 0.0, 1.0);
    let cases = [
        (white.opacity(f32::NAN), InvalidNumber, "opacity is NaN, but must be from 0 to 1"),
        (image.opacity(1.5).at(99, 99), InvalidNumber, "opacity is 1.5, but must be from 0 to 1"),
        (
            image.opacity(-0.1).unbounded(),
            InvalidNumber,
            "opacity is -0.1, but must be from 0 to 1",
        ),
        (image.mask(small), SizeMismatch, "the mask is 3x2, but must be 4x2"),
        (white.mask(large).coverage(small), SizeMismatch, "the coverage is 3x2, but must be 4x2"),
        (
            Layer::rectangle(Color::WHITE, 4, 1).mask(large),
            SizeMismatch,
            "the mask is 4x2, but must be 4x1",
        ),
        (not_finite.into(), InvalidNumber, "a channel of the colour is inf, but must be finite"),
        (
            image.color_key(not_finite),
            InvalidNumber,
            "a channel of the colour is inf, but must be finite",
        ),
        (
            matte.color_key(Color::BLACK),
            NothingToKey,
            "a colour key needs a source with colour, and a8 has none",
        ),
        (
            white.color_key(Color::BLACK),
            NothingToKey,
            "a colour key needs an image as the source, not a solid colour",
        ),
    ];
    for (layer, kind, message) in cases {
        assert_refused(kind, message, |image| image.composite(Op::Src, layer));
        assert_refused(kind, message, |image| image.render(&Expr::from(white).over(layer)));
        assert_refused(kind, message, |image| image.par_composite(Op::Src, layer));
        assert_refused(kind, message, |image| image.par_render(&layer.into()));
    }
}

#[test]
fn bad_factors() {
    let src = Image::new(&[0u32; 8], 4, 2, PNG).unwrap();
    for bad in [f32::NAN, f32::INFINITY, -1.0] {
        for (kind, name) in ["darken", "dissolve", "opaque"].into_iter().enumerate() {
            let message =
                format!("the {name} factor is {bad}, but must be finite and not negative");
            assert_refused(InvalidNumber, &message, |image| {
                [ImageMut::darken, ImageMut::dissolve, ImageMut::opaque][kind](image, bad)
            });
            let expr = [Expr::darken, Expr::dissolve, Expr::opaque][kind](src.into(), bad);
            assert_refused(InvalidNumber, &message, |image| image.render(&expr));
        }
        let message = format!("the cross-dissolve's t is {bad}, but must be from 0 to 1");
        assert_refused(InvalidNumber, &message, |image| image.cross_dissolve(src, src, bad));
        assert_refused(InvalidNumber, &message, |image| {
            image.render(&Expr::from(src).cross_dissolve(src, bad).over(src))
        });
    }
    for bad in [f32::NAN, f32::INFINITY, -2.2, 0.0, 0.19, 5.1] {
        assert_error(
            Transfer::gamma(bad),
            InvalidNumber,
            &format!("gamma is {bad}, but must be from 0.2 to 5"),
        );
    }
}

#[test]
fn images_of_other_sizes() {
    let [right, wrong] =
        [(4, 2), (2, 4)].map(|(width, height)| Image::new(&[0u32; 8], width, height, PNG).unwrap());
    assert_refused(SizeMismatch, "the source is 2x4, but must be 4x2", |image| {
        image.convert_from(wrong)
    });
    assert_refused(SizeMismatch, "the source is 2x4, but must be 4x2", |image| {
        image.par_convert_from(wrong)
    });
    assert_refused(SizeMismatch, "the first image is 2x4, but must be 4x2", |image| {
        image.cross_dissolve(wrong, right, 0.5)
    });
    assert_refused(SizeMismatch, "the second image is 2x4, but must be 4x2", |image| {
        image.cross_dissolve(right, wrong, 0.5)
    });
    let message = "cannot convert in place from 4-byte rgba8 to 16-byte rgba-f32 pixels";
    assert_refused(SizeMismatch, message, |image| image.convert_in_place(FLOATS));
    let message = "cannot relabel from 4-byte rgba8 to 16-byte rgba-f32 pixels";
    assert_error(right.with_format(FLOATS), SizeMismatch, message);
    assert_refused(SizeMismatch, message, |image| {
        image.sub_image(0, 0, 1, 1)?.with_format(FLOATS).map(drop)
    });
    assert_refused(SizeMismatch, "the source is 2x4, but must be 4x2", |image| {
        image.copy_from(wrong)
    });
}

#[test]
fn spans_of_other_lengths() {
    let mut dst = [7u8; 12];
    for op in [Op::SrcOver, Op::Hue] {
        let blender = Blender::new(op, PREMULTIPLIED, PREMULTIPLIED);
        assert_error(
            blender.row(&mut dst, &[9u32; 4]),
            SizeMismatch,
            "the source has 4 pixels, but the destination has 3",
        );
        assert_error(
            blender.row(&mut dst, &[9u8; 13]),
            SizeMismatch,
            "the source has 13 bytes, not a whole number of 4-byte pixels",
        );
        let partial = "the destination has 11 bytes, not a whole number of 4-byte pixels";
        assert_error(blender.row(&mut dst[..11], &[9u8; 8]), SizeMismatch, partial);
        assert_error(blender.solid(&mut dst[..11], Color::WHITE), SizeMismatch, partial);
        let short = "the mask has 2 pixels, but the destination has 3";
        assert_error(blender.row_masked(&mut dst, &[9u32; 3], &[9; 2]), SizeMismatch, short);
        assert_error(blender.solid_masked(&mut dst, Color::WHITE, &[9; 2]), SizeMismatch, short);
        let (white, tall) = (Span::solid(Color::WHITE), Mask::a8(&[9; 6], 3, 2).unwrap());
        assert_error(
            blender.span(&mut dst, white.coverage(tall)),
            SizeMismatch,
            "the coverage is 3x2, but must be 3x1",
        );
        assert_error(
            blender.span(&mut dst, white.opacity(f32::NAN)),
            InvalidNumber,
            "opacity is NaN, but must be from 0 to 1",
        );
    }
    assert_eq!(dst, [7; 12]);
}

#[test]
fn runaway_expressions() {
    let doubled = (0..40).fold(Expr::from(Color::WHITE), |expr, _| expr.clone().over(expr));
    let nodes = usize::try_from((1u64 << 41) - 1).unwrap_or(usize::MAX);
    let message = format!("the expression has {nodes} nodes, but the limit is 262144");
    assert_refused(ExpressionTooLarge, &message, |image| image.render(&doubled));
}
