//! `imageops::overlay` against the function of the `image` crate that it replaces.

use crate::{
    content,
    support::pixels::linear,
    timing::{medians, time},
};
use image::{ImageBuffer, Luma, LumaA, Rgb, Rgba};
use overblend::{Alpha, ImagePixel};

fn gain<P: ImagePixel<Subpixel: bytemuck::Pod> + 'static>() -> (f64, String) {
    const SIDE: u32 = 256;
    let [top, backdrop] = [1, 2].map(|seed| {
        let bytes =
            content::random(seed, (SIDE * SIDE) as usize, linear(P::LAYOUT, Alpha::Straight));
        let samples = bytes.chunks(size_of::<P::Subpixel>()).map(bytemuck::pod_read_unaligned);
        ImageBuffer::<P, Vec<_>>::from_raw(SIDE, SIDE, samples.collect())
            .expect("the size is right")
    });
    let mut bottom = backdrop.clone();
    let seconds = medians(2, 21, |i| {
        bottom.copy_from_slice(&backdrop);
        time(|| match i {
            0 => overblend::imageops::overlay(&mut bottom, &top, 3, 3),
            _ => image::imageops::overlay(&mut bottom, &top, 3, 3),
        })
    });
    (seconds[1] / seconds[0], P::LAYOUT.to_string())
}

/// The least gain among all types of pixel, and each of them.
pub fn on_every_pixel_type() -> (f64, String) {
    macro_rules! gains {
        ($($pixel:ident)*) => {
            [$([gain::<$pixel<u8>>(), gain::<$pixel<u16>>(), gain::<$pixel<f32>>()]),*].concat()
        };
    }
    let mut gains = gains!(Luma LumaA Rgb Rgba);
    gains.sort_by(|a, b| a.0.total_cmp(&b.0));
    let each: Vec<_> = gains.iter().map(|(gain, layout)| format!("{layout} {gain:.1}")).collect();
    (gains[0].0, each.join(", "))
}
