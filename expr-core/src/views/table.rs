//! Lays rows of text out in aligned columns, and bounds the formulas that step tables take.

use crate::error::{Error, ErrorKind};
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::{Lexer, TokenKind};
use alloc::{format, string::String, vec::Vec};
use core::fmt;
use unicode_width::UnicodeWidthStr;

/// Each row of a step table repeats the formula, so a table is quadratic in it.
const MAX_TRACED_TOKENS: usize = 1000;
const MAX_TRACED_BYTES: usize = 16 << 10;

pub(crate) fn check_traceable(grammar: &Grammar, text: &str) -> Result<(), Error> {
    let mut lexer = Lexer::new(grammar, text);
    let tokens = core::iter::from_fn(|| lexer.next_token().ok());
    let mut tokens = tokens.take_while(|token| token.kind != TokenKind::End);
    if text.len() > MAX_TRACED_BYTES || tokens.nth(MAX_TRACED_TOKENS).is_some() {
        let cause = format!(
            "the formula is past the limit for step tables, \
             {MAX_TRACED_TOKENS} tokens and {MAX_TRACED_BYTES} bytes"
        );
        return Err(Error::new(ErrorKind::LimitExceeded, cause));
    }
    Ok(())
}

/// Writes the header, a rule, and one line for each row, with no line end after the last.
pub(crate) fn write_table<const N: usize>(
    f: &mut fmt::Formatter<'_>,
    header: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> fmt::Result {
    let rows: Vec<[String; N]> = core::iter::once(header.map(String::from)).chain(rows).collect();
    let widths: [usize; N] = core::array::from_fn(|column| {
        rows.iter().map(|row| row[column].width()).max().unwrap_or(0)
    });
    for (number, row) in rows.iter().enumerate() {
        let padded = row.iter().zip(widths).map(|(cell, width)| {
            cell.replace(char::is_control, " ") + &" ".repeat(width - cell.width())
        });
        let line = padded.collect::<Vec<String>>().join(" | ");
        if number == 0 {
            write!(
                f,
                "{}\n{}",
                line.trim_end(),
                widths.map(|width| "-".repeat(width)).join("-+-")
            )?;
        } else {
            write!(f, "\n{}", line.trim_end())?;
        }
    }
    Ok(())
}

pub(crate) fn joined<'a>(words: impl Iterator<Item = &'a str>, separator: &str) -> String {
    words.collect::<Vec<&str>>().join(separator)
}
