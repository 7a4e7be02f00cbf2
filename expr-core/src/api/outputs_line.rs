//! The first line of a stored system whose text cannot name its outputs.

use crate::text::characters::is_line_end;

/// Each name follows it after a tab.
pub(super) const OUTPUTS: &str = "@outputs";

/// The names with tabs between them, if the line is there, and the text after its end.
pub(super) fn split_outputs(stored: &str) -> (Option<&str>, &str) {
    let rest = stored.trim_start_matches('\u{feff}').strip_prefix(OUTPUTS);
    match rest.and_then(|rest| rest.strip_prefix('\t')?.split_once(is_line_end)) {
        Some((names, text)) => (Some(names), text.strip_prefix('\n').unwrap_or(text)),
        None => (None, stored),
    }
}
