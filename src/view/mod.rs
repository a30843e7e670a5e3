//! Borrowed rectangles of pixels, checked once when they are made.

mod grid;
mod image;
mod image_mut;
mod mask;
mod rect;

pub use image::Image;
pub use image_mut::ImageMut;
pub use mask::{Mask, MaskLayout};
pub(crate) use {mask::MaskRow, rect::Rect};
