//! The methods that draw on an [`ImageMut`](crate::ImageMut): they check, clip, and hand a job to
//! [`crate::plan`].

mod adjust;
pub(crate) mod blender;
mod composite;
mod convert;
pub(crate) mod paint;
#[cfg(feature = "rayon")]
mod parallel;
mod shortcuts;
pub(crate) mod unary;

pub(crate) use composite::Latest;
