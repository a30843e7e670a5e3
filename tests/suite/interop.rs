//! The `image` crate's buffers.

use image::{DynamicImage, GenericImageView, GrayImage, Luma, Rgba, RgbaImage, imageops};
use overblend::overlay;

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
        let mut theirs = ours.clone();
        overlay(&mut ours, &top, x, y);
        imageops::overlay(&mut theirs, &top, x, y);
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
            overlay(&mut bottom, &top, 1, 1);
            assert_eq!(bottom.color(), kind);
            assert_eq!(
                [bottom.get_pixel(0, 1).0, bottom.get_pixel(19, 1).0],
                [[40, 40, 40, 255], [200, 200, 200, 255]]
            );
        }
    }
}
