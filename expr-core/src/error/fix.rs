//! A change to a text that removes an error, as data.

use crate::text::characters::continues_name;
use crate::text::span::Span;
use alloc::{format, string::String, string::ToString};
use core::{fmt::Display, ops::Range};

/// A change that removes an [`Error`](crate::Error), for an editor to offer.
///
/// ```
/// let text = "min(x, 12,500)";
/// let error = expr_core::Expr::parse(text).unwrap_err();
/// let fixed: Vec<String> = error.fixes().iter().map(|fix| fix.apply(text)).collect();
/// assert_eq!(fixed, ["min(x, 12_500)", "min(x, 12, 500)"]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    span: Span,
    replacement: String,
}

impl Fix {
    /// The bytes to replace, in the text that the error's [`span`](crate::Error::span) lies in.
    pub fn span(&self) -> Range<usize> {
        self.span.range()
    }

    /// What takes their place.
    pub fn replacement(&self) -> &str {
        &self.replacement
    }

    /// The text with this change. Another text, which has no such span, comes back as it is.
    pub fn apply(&self, text: &str) -> String {
        match (text.get(..self.span.start()), text.get(self.span.end()..)) {
            (Some(before), Some(after)) => [before, &self.replacement, after].concat(),
            _ => text.into(),
        }
    }

    pub(crate) fn new(span: Span, replacement: impl Display) -> Self {
        Self { span, replacement: replacement.to_string() }
    }

    pub(crate) fn insert(position: usize, text: impl Display) -> Self {
        Self::new(Span::new(position, position), text)
    }

    /// As `new`, with a space wherever a word would else run into its neighbour.
    pub(crate) fn apart(text: &str, span: Span, replacement: &str) -> Self {
        let gap = |left: &str, right: &str| {
            let merges = left.ends_with(|c| continues_name(c) || c == '.')
                && right.starts_with(continues_name);
            if merges { " " } else { "" }
        };
        let before = gap(&text[..span.start()], replacement);
        Self::new(span, format!("{before}{replacement}{}", gap(replacement, &text[span.end()..])))
    }

    pub(crate) fn brackets(span: Span) -> [Self; 2] {
        [Self::insert(span.start(), "("), Self::insert(span.end(), ")")]
    }

    /// Several changes as one. They come in the order of the text, and one that overlaps the one
    /// before it is left out.
    pub(crate) fn joined(text: &str, changes: &[Self]) -> Self {
        let start = changes.first().map_or(0, |first| first.span.start());
        let (mut end, mut replacement) = (start, String::new());
        for change in changes {
            if let Some(between) = text.get(end..change.span.start()) {
                replacement.extend([between, &change.replacement]);
                end = change.span.end();
            }
        }
        Self { span: Span::new(start, end), replacement }
    }
}
