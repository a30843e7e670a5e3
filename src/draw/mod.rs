//! The methods that draw on an [`ImageMut`](crate::ImageMut): they check, clip, and hand rows to
//! the pipeline.

mod adjust;
mod composite;
mod convert;
#[cfg(feature = "rayon")]
mod parallel;
mod source;

pub(crate) use source::Source;
