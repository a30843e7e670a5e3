//! The methods that draw on an [`ImageMut`](crate::ImageMut): they check, clip, and hand rows to
//! the pipeline.

mod adjust;
pub(crate) mod blender;
mod composite;
mod convert;
#[cfg(feature = "rayon")]
mod parallel;
mod source;
pub(crate) mod unary;

pub(crate) use source::Source;
