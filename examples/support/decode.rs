//! A guard around the `image` crate's decoders.

use std::{error::Error, panic};

/// They panic on some damaged files, such as a PNG whose palette is no whole number of colours.
pub(crate) fn unless_damaged<T>(
    decode: impl FnOnce() -> Result<T, Box<dyn Error>> + panic::UnwindSafe,
) -> Result<T, Box<dyn Error>> {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let decoded = panic::catch_unwind(decode);
    panic::set_hook(hook);
    decoded.unwrap_or_else(|_| Err("it is damaged".into()))
}
