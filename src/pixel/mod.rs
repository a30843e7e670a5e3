//! What bytes mean.

pub(crate) mod color;
pub(crate) mod format;
pub(crate) mod layout;
pub(crate) mod transfer;
