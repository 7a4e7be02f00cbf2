//! Turns errors into text, for the run time and the macros alike.

use super::Error;
use crate::text::characters::{is_invisible, is_line_end, line_number};
use crate::text::span::Span;
use alloc::{format, string::String};
use core::fmt::{self, Write};
use unicode_width::UnicodeWidthStr;

/// Characters shown on each side of the culprit, and of the culprit itself.
const WINDOW: usize = 40;

/// The culprit and its surroundings on one line, ready to print.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Excerpt {
    pub(super) line: usize,
    pub(super) column: usize,
    has_many_lines: bool,
    before: String,
    culprit: String,
    after: String,
}

impl Excerpt {
    pub(super) fn new(text: &str, span: Span) -> Self {
        let (head, tail) = text.split_at(span.start());
        let before = head.rsplit(is_line_end).next().unwrap_or(head);
        let before = before.trim_start_matches('\u{feff}');
        let rest_of_line = tail.split(is_line_end).next().unwrap_or(tail);
        let (culprit, after) = rest_of_line.split_at(span.range().len().min(rest_of_line.len()));
        let line = line_number(head);
        Self {
            line,
            column: 1 + before.chars().count(),
            has_many_lines: line > 1 || text.trim_end().contains(is_line_end),
            before: match before.char_indices().nth_back(WINDOW) {
                Some((cut, first)) => {
                    let (first, rest) = before[cut..].split_at(first.len_utf8());
                    format!("…{}{}", shortened(first), shortened(rest))
                }
                None => format!("{}", shortened(before)),
            },
            culprit: format!("{}", shortened(culprit)),
            after: format!("{}", shortened(after)),
        }
    }

    fn draw(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { before, culprit, after, .. } = self;
        let gutter = if self.has_many_lines { format!("{} | ", self.line) } else { String::new() };
        let line = format!("\n  {gutter}{before}{culprit}{after}");
        let indent = " ".repeat(gutter.len() + before.width());
        write!(f, "{}\n  {indent}{}", line.trim_end(), "^".repeat(culprit.width().max(1)))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(excerpt) = self.excerpt().filter(|_| f.alternate()) else {
            return f.write_str(&self.one_line());
        };
        f.write_str(self.message())?;
        excerpt.draw(f)?;
        self.hint().map_or(Ok(()), |hint| write!(f, " {hint}"))
    }
}

impl Error {
    fn excerpt(&self) -> Option<&Excerpt> {
        self.0.excerpt.as_ref().filter(|_| self.span() != Some(0..0))
    }

    /// Apart from the drawing, so that `unwrap` does not link the table of characters' widths.
    pub(super) fn one_line(&self) -> String {
        let place = match self.excerpt() {
            Some(Excerpt { line, column, has_many_lines: true, .. }) => {
                format!(" at line {line}, column {column}")
            }
            Some(Excerpt { column, .. }) => format!(" at column {column}"),
            None => String::new(),
        };
        let (colon, hint) = self.hint().map_or(("", ""), |hint| (": ", hint));
        format!("{}{place}{colon}{hint}", self.message())
    }
}

/// Writes text that cannot move a terminal's cursor or reorder what stands around it.
fn escape(c: char, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let reorders = matches!(c, '\u{61c}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    match c {
        _ if c == '\t' || is_line_end(c) => f.write_char(' '),
        _ if c.is_control() || reorders => write!(f, "\\u{{{:x}}}", c as u32),
        _ if is_invisible(c) => Ok(()),
        _ => f.write_char(c),
    }
}

/// User text, which displays safe and short enough for a message. It owns nothing, so that the
/// many places that build a message need no code to free it.
#[derive(Clone, Copy)]
pub(crate) struct Shortened<'a>(&'a str);

#[derive(Clone, Copy)]
pub(crate) struct Quoted<'a>(&'a str);

#[derive(Clone, Copy)]
pub(crate) struct Counted<'a>(usize, &'a str);

pub(crate) fn shortened(text: &str) -> Shortened<'_> {
    Shortened(text)
}

pub(crate) fn quoted(text: &str) -> Quoted<'_> {
    Quoted(text)
}

/// "1 value", "2 values".
pub(crate) fn counted(count: usize, noun: &str) -> Counted<'_> {
    Counted(count, noun)
}

impl fmt::Display for Shortened<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (count, c) in self.0.chars().enumerate() {
            if count == WINDOW {
                return f.write_char('…');
            }
            escape(c, f)?;
        }
        Ok(())
    }
}

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", shortened(self.0))
    }
}

impl fmt::Display for Counted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}{}", self.0, self.1, if self.0 == 1 { "" } else { "s" })
    }
}

/// The first few names, for a message.
pub(crate) fn listed(names: &[String]) -> String {
    const SHOWN: usize = 8;
    let mut list = String::new();
    for (count, name) in names.iter().enumerate() {
        if count == SHOWN {
            return format!("{list}, …");
        }
        list = format!("{list}{}{}", if count == 0 { "" } else { ", " }, quoted(name));
    }
    list
}
