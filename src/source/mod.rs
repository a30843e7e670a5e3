//! What is drawn: an image or a colour, with its opacity and masks.

pub(crate) mod effects;
pub(crate) mod layer;
pub(crate) mod span;
