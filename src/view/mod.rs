//! Borrowed rectangles of pixels, checked once when they are made.

mod borrow;
mod image;
mod image_mut;
mod mask;
mod mask_layout;
mod raw;
mod rect;
mod rows;
mod shape;

pub use image::Image;
pub use image_mut::ImageMut;
pub(crate) use {
    borrow::{Exclusive, Shared},
    rect::Rect,
    rows::Rows,
};
pub use {mask::Mask, mask_layout::MaskLayout};
