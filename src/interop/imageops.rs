//! A replacement for `image::imageops::overlay`.

// That function's bounds give no access to memory, so types are recognised by their ids.
#![allow(unsafe_code)]

use super::{
    ImagePixel,
    picture::{
        Part, meeting,
        sealed::{Read, Write},
    },
    visible::{TILE, draw},
    with_pixels,
};
use crate::{Alpha, Format, Image, ImageMut, Transfer};
use core::{ptr, slice};
use image::{
    DynamicImage, GenericImage, GenericImageView, ImageBuffer, Luma, LumaA, Pixel, Rgb, Rgba,
};

/// The pixels that are drawn at a time, if they must be copied to the stack first.
const COPIED: usize = 256;

/// Draws `top` over `bottom` at (`x`, `y`). Every call of `image::imageops::overlay` compiles with
/// this in its place.
///
/// Like that function it blends values as they are stored, and pixels under a clear source keep
/// their bytes. It differs in rounding to the nearest code, and in drawing on a [`DynamicImage`] at
/// its full depth. Pixel types that are no [`ImagePixel`] go to the `image` crate's function.
///
/// # Panics
///
/// As that function does, if an image has fewer pixels than it says.
///
/// ```
/// use image::{GenericImage, ImageBuffer, Rgba};
/// use overblend::imageops::overlay; // Was `image::imageops::overlay`.
///
/// let mut canvas = ImageBuffer::from_pixel(8, 8, Rgba([255u8; 4]));
/// let top = ImageBuffer::from_pixel(4, 4, Rgba([10, 20, 30, 77]));
/// overlay(&mut *canvas.sub_image(0, 4, 8, 4), &top, -2, 2);
/// assert_eq!(canvas[(1, 7)], Rgba([181, 184, 187, 255]));
/// ```
pub fn overlay<I, J>(bottom: &mut I, top: &J, x: i64, y: i64)
where
    I: GenericImage,
    J: GenericImageView<Pixel = I::Pixel>,
{
    macro_rules! by_pixel {
        ($($pixel:ty => $layout:ident),*) => {$(
            if typeid::of::<I::Pixel>() == typeid::of::<$pixel>() {
                // SAFETY: as just checked.
                return unsafe { overlay_as::<$pixel, I, J>(bottom, top, x, y) };
            }
        )*};
    }
    with_pixels!(by_pixel);
    image::imageops::overlay(bottom, top, x, y);
}

type Buffer<P> = ImageBuffer<P, Vec<<P as Pixel>::Subpixel>>;

/// # Safety
///
/// `P` is the type of the images' pixels.
unsafe fn overlay_as<P, I, J>(bottom: &mut I, top: &J, x: i64, y: i64)
where
    P: ImagePixel + 'static,
    I: GenericImage,
    J: GenericImageView<Pixel = I::Pixel>,
{
    let Some([below, above]) = meeting(bottom.dimensions(), top.dimensions(), x, y) else { return };
    let [left, upper, width, height] = below;
    let format = Format::new(P::LAYOUT, Alpha::Straight, Transfer::Linear);
    let picture = as_picture::<P, J>(ptr::from_ref(top).cast_mut());
    // SAFETY: the pointer comes from a shared reference, and is only read through.
    let top_picture = picture.map(|picture| -> &dyn Read { unsafe { &*picture } });
    let are_at_hand = top_picture.is_some() && as_picture::<P, I>(bottom).is_some();
    let (tile_width, tile_height) = match if are_at_hand { TILE } else { COPIED } as u32 {
        _ if are_at_hand && format.is_opaque() => (width, height),
        pixels => (width.min(pixels), pixels / width.min(pixels)),
    };
    let mut copies = None;

    for dy in (0..height).step_by(tile_height as usize) {
        for dx in (0..width).step_by(tile_width as usize) {
            let (w, h) = (tile_width.min(width - dx), tile_height.min(height - dy));
            let (to, from) = ([left + dx, upper + dy, w, h], [above[0] + dx, above[1] + dy, w, h]);
            let mut on_bottom = |src: Image<'_>, copy: Option<&mut [I::Pixel; COPIED]>| {
                if let Some(picture) = as_picture::<P, I>(bottom) {
                    // SAFETY: the pointer comes from `bottom`, which is not used meanwhile.
                    unsafe { &mut *picture }.write(to, &mut |dst| draw(dst, src));
                } else if let Some(copy) = copy {
                    // SAFETY: the caller promises the type of the pixels.
                    let bytes = unsafe { copy_out(bottom, to, copy) };
                    ImageMut::new(bytes, w, h, format).into_iter().for_each(|dst| draw(dst, src));
                    copy_in(bottom, to, copy);
                }
            };
            match (top_picture, are_at_hand) {
                (Some(picture), true) => picture.read(from, &mut |src| on_bottom(src, None)),
                _ => {
                    let first = || [[top.get_pixel(from[0], from[1]); COPIED]; 2];
                    let [src, dst] = copies.get_or_insert_with(first);
                    let mut on_bottom = |src: Image<'_>| on_bottom(src, Some(dst));
                    if let Some(picture) = top_picture {
                        picture.read(from, &mut on_bottom);
                    } else {
                        // SAFETY: the caller promises the type of the pixels.
                        let bytes = unsafe { copy_out(top, from, src) };
                        Image::new(bytes, w, h, format).into_iter().for_each(on_bottom);
                    }
                }
            }
        }
    }
}

/// The same object as a picture whose memory is at hand, if its type is one.
fn as_picture<P: ImagePixel + 'static, T>(image: *mut T) -> Option<*mut dyn Write> {
    // Neither type has a lifetime, so equal ids mean equal types.
    if typeid::of::<T>() == typeid::of::<Buffer<P>>() {
        Some(image.cast::<Buffer<P>>())
    } else if typeid::of::<T>() == typeid::of::<DynamicImage>() {
        Some(image.cast::<DynamicImage>())
    } else {
        None
    }
}

/// Copies at most a tile of pixels, and returns their bytes.
///
/// Safe code decides what `dimensions` says and how long a container is, so every access is
/// checked.
///
/// # Safety
///
/// The pixels are [`ImagePixel`]s.
unsafe fn copy_out<'a, J: GenericImageView>(
    image: &J,
    [left, top, width, height]: Part,
    copy: &'a mut [J::Pixel],
) -> &'a mut [u8] {
    let copy = &mut copy[..(width * height) as usize];
    for (y, row) in (top..).zip(copy.chunks_exact_mut(width as usize)) {
        for (x, pixel) in (left..left + width).zip(row) {
            *pixel = image.get_pixel(x, y);
        }
    }
    // SAFETY: an `ImagePixel` is an array of integers or floats, for which all bytes are valid.
    unsafe { slice::from_raw_parts_mut(copy.as_mut_ptr().cast(), size_of_val(copy)) }
}

fn copy_in<I: GenericImage>(image: &mut I, part: Part, copy: &[I::Pixel]) {
    let [left, top, width, height] = part;
    for (y, row) in (top..top + height).zip(copy.chunks_exact(width as usize)) {
        for (x, pixel) in (left..left + width).zip(row) {
            image.put_pixel(x, y, *pixel);
        }
    }
}
