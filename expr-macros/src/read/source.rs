//! Gets the formula's text from a string, from bare tokens or from a file, and remembers which
//! tokens stand for which parts of it.

use super::input::{flattened, is_punct, ungrouped, unraw};
use super::literal::string_value;
use crate::report::{Error, Result};
use expr_core::__private::{CollectVec, PushAll, position};
use proc_macro::{Delimiter, Ident, Spacing, Span, TokenTree};
use std::{io::Read, ops::Range, path::PathBuf};

/// Four bytes for each that the parser accepts, which is enough for any encoding.
const LARGEST_FILE: u64 = 16 << 20;

pub(crate) struct Source {
    pub(crate) text: String,
    pub(crate) form: Form,
}

pub(crate) struct StringLiteral {
    pub(super) value: String,
    span: Span,
}

pub(crate) enum Form {
    Quoted(Span),
    /// Each token with the byte at which its text starts.
    Unquoted(Vec<(usize, Span)>),
    File {
        literal: StringLiteral,
        path: PathBuf,
    },
}

impl Source {
    pub(crate) fn inline(tokens: &[TokenTree]) -> Result<Self> {
        if let Some(literal) = string_literal(&tokens[0]) {
            if let Some(extra) = tokens.get(1) {
                return Err(Error::new(
                    extra.span(),
                    "expected `,` after the formula: write `\"formula\", name = value`",
                ));
            }
            return Ok(Self { text: literal.value, form: Form::Quoted(literal.span) });
        }
        let is_text_macro = |name: &Ident| {
            ["concat", "stringify", "include_str", "env", "format"].contains(&&*name.to_string())
        };
        if matches!(&flattened(tokens.to_vec())[..], [TokenTree::Ident(name), bang, TokenTree::Group(_)] if is_punct(bang, '!') && is_text_macro(name))
        {
            let message =
                "a formula cannot come from another macro: write it out, or use `include_expr!`";
            return Err(Error::across(tokens, message));
        }
        spell_out(tokens)
    }

    pub(crate) fn file(tokens: &[TokenTree]) -> Result<Self> {
        let Some(literal) = string_literal(&tokens[0]).filter(|_| tokens.len() == 1) else {
            return Err(Error::across(
                tokens,
                "expected a path in quotes, such as `\"formulas/model.expr\"`",
            ));
        };
        let root = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_else(|| ".".into());
        let path = PathBuf::from(root).join(&literal.value);
        let failure = |reason: String| {
            let path = path.display().to_string().replace(char::is_control, "\u{fffd}");
            Error::new(literal.span, format!("cannot read `{path}`: {reason}"))
        };
        let mut bytes = Vec::new();
        std::fs::File::open(&path)
            .and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut bytes))
            .map_err(|error| {
                failure(format!(
                    "{error}\npaths start from the directory of the crate's Cargo.toml"
                ))
            })?;
        if bytes.len() as u64 > LARGEST_FILE {
            return Err(failure(format!("it is past the limit of {LARGEST_FILE} bytes")));
        }
        let text = expr_core::decode(&bytes).map_err(|error| failure(error.to_string()))?;
        let path = std::path::absolute(&path).unwrap_or(path);
        Ok(Self { text, form: Form::File { literal, path } })
    }

    /// The first and last tokens that stand for a part of the text, or for all of it.
    ///
    /// A capture takes such a span, and with it the scope in which the formula was written.
    pub(crate) fn spans(&self, part: Option<Range<usize>>) -> (Span, Span) {
        match &self.form {
            Form::Quoted(span) => (*span, *span),
            Form::File { literal, .. } => (literal.span, literal.span),
            Form::Unquoted(tokens) => {
                let part = part.unwrap_or(0..self.text.len());
                let at = |byte: usize| {
                    let position = tokens.partition_point(|&(start, _)| start <= byte);
                    tokens
                        .get(position.saturating_sub(1))
                        .map_or_else(Span::call_site, |&(_, span)| span)
                };
                (at(part.start), at(part.end.saturating_sub(1).max(part.start)))
            }
        }
    }
}

pub(super) fn string_literal(token: &TokenTree) -> Option<StringLiteral> {
    // `-> bool { "…" }` is how a closure with a return type is written in Rust.
    let token = match ungrouped(token.clone()) {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
            <[TokenTree; 1]>::try_from(flattened(group.stream())).ok().map(|[inner]| inner)?
        }
        token => token,
    };
    let TokenTree::Literal(literal) = token else { return None };
    Some(StringLiteral { value: string_value(&literal)?, span: literal.span() })
}

/// Writes tokens as the text that a person would have quoted.
fn spell_out(tokens: &[TokenTree]) -> Result<Source> {
    enum Piece {
        Token(TokenTree),
        Closer(&'static str, Span),
    }
    let mut pending = tokens.iter().rev().cloned().map(Piece::Token).collect_vec();
    let (mut text, mut spans) = (String::new(), Vec::new());
    let mut touches_next = true;
    while let Some(piece) = pending.pop() {
        let mut touches = std::mem::take(&mut touches_next);
        let (word, span) = match piece {
            Piece::Closer(closer, span) => {
                touches = true;
                (closer.into(), span)
            }
            Piece::Token(token) => match ungrouped(token) {
                TokenTree::Group(group) => {
                    // An invisible group is one operand, as it is to Rust.
                    let (opener, closer) = match group.delimiter() {
                        Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
                        Delimiter::Bracket => ("[", "]"),
                        Delimiter::Brace => ("{", "}"),
                    };
                    pending.push(Piece::Closer(closer, group.span_close()));
                    let inner = group.stream().into_iter().collect_vec();
                    pending.push_all(inner.into_iter().rev().map(Piece::Token));
                    touches |= text.ends_with(char::is_alphanumeric);
                    touches_next = true;
                    (opener.into(), group.span_open())
                }
                // Tokens have no lines, so such a comment would swallow the rest of the formula.
                TokenTree::Punct(mark) if mark.as_char() == '#' => {
                    return Err(Error::new(
                        mark.span(),
                        "without quotes, write comments as `/* … */`",
                    ));
                }
                TokenTree::Punct(mark) => {
                    let is_path = mark.as_char() == '.'
                        || mark.as_char() == ':'
                            && (text.ends_with(':') || mark.spacing() == Spacing::Joint);
                    touches |= is_path;
                    touches_next = is_path || mark.spacing() == Spacing::Joint;
                    (mark.to_string(), mark.span())
                }
                TokenTree::Ident(name) => (unraw(&name), name.span()),
                TokenTree::Literal(literal) => (literal.to_string(), literal.span()),
            },
        };
        text.extend((!touches).then_some(' '));
        spans.push((text.len(), span));
        text.push_str(&word);
    }
    Ok(Source { text, form: Form::Unquoted(spans) })
}

/// A mistake in the formula, in the words that the run time uses.
pub(crate) fn formula_error(source: &Source, error: &expr_core::Error) -> Error {
    let message = match (&source.form, error.hint()) {
        // Stable Rust cannot underline part of a literal, so the message draws its own caret.
        (Form::Quoted(_), _) => format!("{error:#}"),
        (Form::Unquoted(_), None) => error.message().into(),
        (Form::Unquoted(_), Some(hint)) => format!("{}: {hint}", error.message()),
        (Form::File { literal, .. }, _) => {
            let path = literal.value.replace(char::is_control, "\u{fffd}");
            match position(error) {
                Some((line, column)) => format!("{path}:{line}:{column}: {error:#}"),
                None => format!("{path}: {error:#}"),
            }
        }
    };
    Error::between(source.spans(error.span()), message)
}
