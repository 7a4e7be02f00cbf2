//! When two spellings are one name.

use crate::text::characters::{is_invisible, is_line_end, twin};
use alloc::{borrow::Cow, string::String};
use unicode_normalization::UnicodeNormalization;

/// The form in which names are compared: spellings that look the same get the same key.
pub(crate) fn key(name: &str) -> Cow<'_, str> {
    if name.is_ascii() {
        return Cow::Borrowed(name);
    }
    Cow::Owned(name.chars().filter(|&c| !is_invisible(c)).map(twin).nfd().collect())
}

/// A name without the backticks that it may be written in.
pub(crate) fn bare(written: &str) -> &str {
    match written.as_bytes() {
        [b'`', .., b'`'] => &written[1..written.len() - 1],
        _ => written,
    }
}

/// Whether a name can stand between backticks.
pub(crate) fn can_be_quoted(name: &str) -> bool {
    let is_barred = |c: char| c == '`' || c.is_control() || is_line_end(c);
    name.contains(|c| !is_invisible(c)) && !name.contains(is_barred)
}

/// A token as it is shown back to the user: as spelled, less what cannot be seen.
pub(crate) fn spelling(token: &str) -> String {
    let mut visible = String::from(token);
    visible.retain(|c| !is_invisible(c));
    visible
}
