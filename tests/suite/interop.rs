//! The `image` crate's buffers.

use crate::{helpers::FLOATS, memory::bytes_allocated};
use image::{
    DynamicImage, GenericImage, GenericImageView, GrayImage, ImageBuffer, Luma, LumaA, Pixel, Rgb,
    RgbImage, Rgba, RgbaImage, imageops,
};
use overblend::{Image, ImageMut, Op, Transfer, imageops::overlay as drop_in, overlay};

fn pattern(seed: u32, alpha: impl Fn(u32) -> u8) -> RgbaImage {
    RgbaImage::from_fn(23, 9, |x, y| {
        Rgba([(x * 11 + seed) as u8, (y * 27) as u8, (x * y * seed) as u8, alpha(x + y)])
    })
}

#[test]
fn overlay_is_within_one_code_of_the_image_crate() {
    let top = pattern(3, |i| (i * 8) as u8);
    for (x, y) in [(0, 0), (-5, 3), (20, -8), (23, 0), (i64::MAX, 0), (0, i64::MIN), (1 << 32, 0)] {
        let mut ours = pattern(7, |i| 255 - i as u8);
        let (mut theirs, mut replaced) = (ours.clone(), ours.clone());
        drop_in(&mut replaced, &top, x, y);
        overlay(&mut ours, &top, x, y);
        imageops::overlay(&mut theirs, &top, x, y);
        assert_eq!(replaced, ours);
        assert!(ours.iter().zip(theirs.iter()).all(|(a, b)| a.abs_diff(*b) <= 1), "at ({x}, {y})");
    }
}

#[test]
fn overlay_takes_every_kind_of_dynamic_image_and_keeps_its_kind() {
    let kinds = |gray: u8| -> [DynamicImage; 10] {
        let image = DynamicImage::from(GrayImage::from_pixel(20, 2, Luma([gray])));
        [
            image.to_luma8().into(),
            image.to_luma16().into(),
            image.to_luma_alpha8().into(),
            image.to_luma_alpha16().into(),
            image.to_rgb8().into(),
            image.to_rgb16().into(),
            image.to_rgb32f().into(),
            image.to_rgba8().into(),
            image.to_rgba16().into(),
            image.to_rgba32f().into(),
        ]
    };
    for top in kinds(200) {
        for mut bottom in kinds(40) {
            let kind = bottom.color();
            let mut replaced = bottom.clone();
            drop_in(&mut replaced, &top, 1, 1);
            overlay(&mut bottom, &top, 1, 1);
            assert_eq!(replaced, bottom);
            assert_eq!(bottom.color(), kind);
            assert_eq!(
                [bottom.get_pixel(0, 1).0, bottom.get_pixel(19, 1).0],
                [[40, 40, 40, 255], [200, 200, 200, 255]]
            );
        }
    }
}

#[test]
fn overlay_keeps_the_bytes_under_few_clear_pixels_and_under_many() {
    for every in [1, 3, 41, 97, 1000] {
        let is_clear = |x: u32, y: u32| (x + 70 * y).is_multiple_of(every);
        let top = image::Rgba32FImage::from_fn(70, 40, |x, y| {
            image::Rgba([0.25, 0.5, 1.0, if is_clear(x, y) { 0.0 } else { 0.5 }])
        });
        // A draw would clear this colour.
        let mut bottom = image::Rgba32FImage::from_pixel(70, 40, image::Rgba([0.5, 0.5, 0.5, 0.0]));
        drop_in(&mut bottom, &top, 0, 0);
        for (x, y, pixel) in bottom.enumerate_pixels() {
            let expected =
                if is_clear(x, y) { [0.5, 0.5, 0.5, 0.0] } else { [0.25, 0.5, 1.0, 0.5] };
            assert_eq!(pixel.0, expected, "every {every}, at ({x}, {y})");
        }
    }
}

/// Compiles only if the two functions have the same bounds.
fn assert_like_theirs<I, J>(mut ours: I, top: &J)
where
    I: GenericImage<Pixel: Pixel<Subpixel: Into<f64>>> + Clone,
    J: GenericImageView<Pixel = I::Pixel>,
{
    let mut theirs = ours.clone();
    drop_in(&mut ours, top, -1, 1);
    imageops::overlay(&mut theirs, top, -1, 1);
    for ((x, y, ours), (.., theirs)) in ours.pixels().zip(theirs.pixels()) {
        let mut pairs = ours.channels().iter().zip(theirs.channels());
        assert!(pairs.all(|(&a, &b)| (a.into() - b.into()).abs() <= 1.0), "at ({x}, {y})");
    }
}

#[test]
fn the_drop_in_takes_what_the_image_crate_takes() {
    let (bottom, top) = (pattern(7, |i| 255 - i as u8), pattern(3, |i| (i * 8) as u8));
    assert_like_theirs(bottom.clone(), &*top.view(2, 1, 9, 5));
    assert_like_theirs(bottom.clone(), &top.as_flat_samples().as_view().unwrap());
    assert_like_theirs(DynamicImage::from(bottom.clone()), &top);
    assert_like_theirs(bottom.clone(), &DynamicImage::from(top.clone()));
    let [bottom, top] = [bottom, top].map(DynamicImage::from);
    assert_like_theirs(bottom.to_luma8(), &top.to_luma8());
    assert_like_theirs(bottom.to_luma_alpha8(), &top.to_luma_alpha8());
    assert_like_theirs(bottom.to_rgb8(), &top.to_rgb8());
    assert_like_theirs(bottom.to_rgb8(), &*top.to_rgb8().view(1, 1, 4, 4));
    assert_like_theirs(bottom.to_rgba16(), &top.to_rgba16());
    let deep = |code| ImageBuffer::from_pixel(3, 3, LumaA([code, u32::MAX / 4]));
    assert_like_theirs(deep(77), &deep(900_000));

    let mut inferred = ImageBuffer::new(4, 4);
    drop_in(&mut inferred, &RgbaImage::from_pixel(1, 1, Rgba([9; 4])), 0, 0);
    drop_in(&mut inferred, &ImageBuffer::from_pixel(2, 2, Rgba([1, 2, 3, 4])), 1, 1);
    assert_eq!([inferred[(0, 0)].0, inferred[(2, 2)].0], [[9; 4], [1, 2, 3, 4]]);
}

#[test]
fn the_drop_in_draws_many_tiles_through_views_and_keeps_bytes_under_a_clear_source() {
    let top = RgbaImage::from_fn(2100, 5, |x, y| Rgba([x as u8, y as u8, 7, (x % 3 * 99) as u8]));
    for width in [2100, 300] {
        let top = top.view(0, 0, width, 5);
        let mut direct = RgbaImage::from_pixel(2110, 6, Rgba([90, 120, 200, 0]));
        let (mut viewed, mut expected) = (direct.clone(), direct.clone());
        drop_in(&mut direct, &top.to_image(), 4, 1);
        drop_in(&mut *viewed.sub_image(4, 1, 2100, 5), &*top, 0, 0);
        for (x, y, pixel) in top.pixels().filter(|(.., pixel)| pixel[3] > 0) {
            expected[(x + 4, y + 1)] = pixel;
        }
        assert!(direct == expected && viewed == expected);
    }
}

#[test]
fn a_small_picture_copies_no_large_one() {
    let mut bottom = DynamicImage::from(GrayImage::new(1000, 1000));
    let (large, small) = (bottom.clone(), DynamicImage::from(pattern(3, |_| 99)));
    let allocated = bytes_allocated(|| {
        overlay(&mut bottom, &small, 5, 5);
        drop_in(&mut bottom, &small, 5, 5);
        overlay(&mut pattern(3, |_| 99), &large, -5, -5);
    });
    assert!(allocated < 50_000 && bottom != large, "{allocated} bytes");
}

#[test]
fn premultiplied_data_in_a_buffer_keeps_its_light() -> Result<(), overblend::Error> {
    let exr = ImageBuffer::from_pixel(1, 1, Rgba([0.8f32, 0.4, 0.1, 0.0]));
    let exr = Image::from_buffer(&exr, Transfer::Linear)?.with_format(FLOATS)?;
    let mut photo = RgbImage::from_pixel(1, 1, Rgb([64; 3]));
    ImageMut::from_buffer(&mut photo, Transfer::Srgb)?.composite(Op::SrcOver, exr.into())?;
    assert_eq!(photo[(0, 0)].0, [238, 179, 108]);
    Ok(())
}

/// A container that lends all its bytes only the first time.
struct Shrinking(Vec<u8>, std::cell::Cell<bool>);

impl std::ops::Deref for Shrinking {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        if self.1.replace(true) { &self.0[..4] } else { &self.0 }
    }
}

impl std::ops::DerefMut for Shrinking {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.0[..4]
    }
}

#[test]
fn a_container_that_shrinks_is_a_panic_as_in_the_image_crate() {
    use std::panic::{AssertUnwindSafe, catch_unwind};
    let shrinking = || {
        image::ImageBuffer::<Rgba<u8>, _>::from_raw(4, 4, Shrinking(vec![9; 64], false.into()))
            .unwrap()
    };
    let (mut short, mut whole) = (shrinking(), RgbaImage::from_pixel(4, 4, Rgba([255; 4])));
    let draw = AssertUnwindSafe(|| overblend::imageops::overlay(&mut short, &whole, 0, 0));
    assert!(catch_unwind(draw).is_err());
    assert_eq!(short.into_raw().0[4..], [9; 60]);
    let read = AssertUnwindSafe(|| overblend::imageops::overlay(&mut whole, &shrinking(), 0, 0));
    assert!(catch_unwind(read).is_err());
}
