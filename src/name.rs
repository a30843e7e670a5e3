//! Parsing of names.

use crate::Error;

/// Whether `text` spells `name`, in any letter case and with `_` for `-`.
pub(crate) fn spells(text: &str, name: &str) -> bool {
    let folded = text.bytes().map(|b| if b == b'_' { b'-' } else { b.to_ascii_lowercase() });
    folded.eq(name.bytes())
}

/// The first candidate whose name `text` spells. `what` names their kind in the error.
pub(crate) fn find<T>(
    what: &'static str,
    text: &str,
    candidates: impl IntoIterator<Item = (&'static str, T)>,
) -> Result<T, Error> {
    let found = candidates.into_iter().find(|(name, _)| spells(text, name));
    found.map(|(_, value)| value).ok_or_else(|| Error::unknown_name(what, text))
}
