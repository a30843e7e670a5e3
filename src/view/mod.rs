//! Borrowed rectangles of pixels, checked once when they are made.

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
pub use {mask::Mask, mask_layout::MaskLayout};
pub(crate) use {rect::Rect, rows::Rows};
