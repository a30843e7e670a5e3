//! Borrowed rectangles of pixels, checked once when they are made.

mod image;
mod image_mut;
mod mask;
mod rect;
mod rows;

pub use image::Image;
pub use image_mut::ImageMut;
pub use mask::{Mask, MaskLayout};
pub(crate) use {rect::Rect, rows::Rows};
