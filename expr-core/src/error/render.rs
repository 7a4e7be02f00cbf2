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
    /// As much of the line before, in and after the culprit as can show.
    text: String,
    culprit: Span,
}

impl Excerpt {
    pub(super) fn new(text: &str, span: Span) -> Self {
        let (head, tail) = text.split_at(span.start());
        let before = head.rsplit(is_line_end).next().unwrap_or(head);
        let before = before.trim_start_matches('\u{feff}');
        let rest_of_line = tail.split(is_line_end).next().unwrap_or(tail);
        let (culprit, after) = rest_of_line.split_at(span.range().len().min(rest_of_line.len()));
        let (line, column) = (line_number(head), 1 + before.chars().count());
        let before = from_character(before, column.saturating_sub(WINDOW + 2));
        let [culprit, after] = [culprit, after]
            .map(|part| &part[..part.len() - from_character(part, WINDOW + 1).len()]);
        Self {
            line,
            column,
            has_many_lines: line > 1 || text.trim_end().contains(is_line_end),
            text: format!("{before}{culprit}{after}"),
            culprit: Span::new(before.len(), before.len() + culprit.len()),
        }
    }

    fn draw(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut before = String::from(if self.column > WINDOW + 1 { "…" } else { "" });
        self.text[..self.culprit.start()].chars().try_for_each(|c| escape(c, &mut before))?;
        let culprit = format!("{}", shortened(self.culprit.of(&self.text)));
        let after = shortened(&self.text[self.culprit.end()..]);
        let gutter = if self.has_many_lines { format!("{} | ", self.line) } else { String::new() };
        let line = format!("\n  {gutter}{before}{culprit}{after}");
        let indent = " ".repeat(gutter.len() + before.width());
        write!(f, "{}\n  {indent}{}", line.trim_end(), "^".repeat(culprit.width().max(1)))
    }
}

fn from_character(text: &str, count: usize) -> &str {
    text.char_indices().nth(count).map_or("", |(start, _)| &text[start..])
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
fn escape(c: char, f: &mut dyn Write) -> fmt::Result {
    let reorders = matches!(c, '\u{61c}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    match c {
        _ if c == '\t' || is_line_end(c) => f.write_char(' '),
        _ if c.is_control() || reorders => write!(f, "\\u{{{:x}}}", c as u32),
        _ if is_invisible(c) => Ok(()),
        _ => f.write_char(c),
    }
}

/// User text, which displays safe and short enough for a message.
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

/// User text for a hint that quotes it as a formula. Both ends are kept, since brackets go there.
pub(crate) fn elided(text: &str) -> String {
    let (length, mut shown) = (text.chars().count(), String::new());
    for (position, c) in text.chars().enumerate() {
        if length <= 3 * WINDOW || position < WINDOW || position >= length - WINDOW {
            _ = escape(c, &mut shown);
        } else if position == WINDOW {
            shown += " … ";
        }
    }
    shown
}

/// The first few names, for a message.
pub(crate) fn listed(names: &[String]) -> String {
    const SHOWN: usize = 8;
    let mut list = String::new();
    for name in names.iter().take(SHOWN) {
        let comma = if list.is_empty() { "" } else { ", " };
        _ = write!(list, "{comma}{}", quoted(name));
    }
    list + if names.len() > SHOWN { ", …" } else { "" }
}
