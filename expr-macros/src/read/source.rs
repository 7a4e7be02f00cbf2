//! Gets the formula's text from a string, from bare tokens or from a file, and remembers which
//! tokens stand for which parts of it.

use super::input::{ungrouped, unraw};
use super::manifest;
use crate::report::{Error, Result, before, between, printable};
use expr_core::__private::position;
use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use std::{fmt::Display, io::Read, ops::Range, path::PathBuf};
use syn::LitStr;

/// More than the longest text that the parser accepts takes in UTF-16.
const LARGEST_FILE: u64 = 16 << 20;

#[derive(Clone)]
pub(crate) struct Source {
    pub(crate) text: String,
    pub(crate) written: Written,
}

#[derive(Clone)]
pub(crate) enum Written {
    Quoted(Span),
    /// Each token with the byte at which its text starts.
    Unquoted(Vec<(usize, Span)>),
    InFile(File),
}

#[derive(Clone)]
pub(crate) struct File {
    /// The path as it is written.
    pub(crate) name: String,
    pub(crate) span: Span,
    path: PathBuf,
    pub(crate) text: String,
}

impl File {
    pub(crate) fn read(tokens: TokenStream) -> Result<Self> {
        let Some(literal) = string_literal(tokens.clone()) else {
            return Err(Error::new_spanned(
                tokens,
                "expected a path in quotes, such as `\"formulas/model.expr\"`",
            ));
        };
        let path = manifest::root().join(literal.value());
        let failure = |reason: String| {
            Error::new(
                literal.span(),
                format!("cannot read `{}`: {reason}", printable(&path.to_string_lossy())),
            )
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
        Ok(Self { name: printable(&literal.value()), span: literal.span(), path, text })
    }

    /// An item that makes Cargo rebuild the crate when the file changes.
    pub(crate) fn watched(&self) -> TokenStream {
        let path = self.path.to_string_lossy();
        quote!(
            const _: &[::core::primitive::u8] = ::core::include_bytes!(#path);
        )
    }

    pub(crate) fn error(&self, position: Option<(usize, usize)>, message: impl Display) -> Error {
        let place = position.map_or_else(String::new, |(line, column)| format!(":{line}:{column}"));
        Error::new(self.span, format!("{}{place}: {message}", self.name))
    }

    pub(crate) fn formula_error(&self, error: &expr_core::Error) -> Error {
        self.error(position(error), format_args!("{error:#}"))
    }
}

impl Source {
    pub(crate) fn inline(tokens: &[TokenTree]) -> Result<Self> {
        if let Some(literal) = string_literal(tokens[0].to_token_stream()) {
            if let Some(extra) = tokens.get(1) {
                return Err(Error::new(
                    extra.span(),
                    "expected `,` after the formula: write `\"formula\", name = value`",
                ));
            }
            return Ok(Self { text: literal.value(), written: Written::Quoted(literal.span()) });
        }
        let is_text_macro = |call: syn::Macro| {
            ["concat", "stringify", "include_str", "env", "format"]
                .iter()
                .any(|name| call.path.is_ident(name))
        };
        let all = quote!(#(#tokens)*);
        if syn::parse2(all.clone()).is_ok_and(is_text_macro) {
            return Err(Error::new_spanned(
                all,
                "a formula cannot come from another macro: write it out, or use `include_expr!`",
            ));
        }
        spell_out(tokens)
    }

    pub(crate) fn file(tokens: &[TokenTree]) -> Result<Self> {
        let file = File::read(quote!(#(#tokens)*))?;
        Ok(Self { text: file.text.clone(), written: Written::InFile(file) })
    }

    /// The first and last tokens that stand for a part of the text, or for all of it.
    ///
    /// A capture takes such a span, and with it the scope in which the formula was written.
    pub(crate) fn spans(&self, part: Option<Range<usize>>) -> (Span, Span) {
        match &self.written {
            Written::Quoted(span) | Written::InFile(File { span, .. }) => (*span, *span),
            Written::Unquoted(tokens) => {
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

    /// Where to put the code for what is written at one of these. rustc would offer to put a similar
    /// name in place of a whole literal, or to remove it.
    pub(crate) fn anchor(&self, span: Span) -> Span {
        if matches!(self.written, Written::Unquoted(_)) {
            span
        } else {
            before(span).unwrap_or(span)
        }
    }

    /// A mistake in the formula or in one of its `files`, in the words that the run time uses.
    pub(crate) fn error(&self, files: &[File], error: &expr_core::Error) -> Error {
        if let Some(file) = files.iter().find(|file| error.origin() == Some(&file.name)) {
            return file.formula_error(error);
        }
        let message = match &self.written {
            // Stable Rust cannot underline part of a literal, so the message draws its own caret.
            Written::Quoted(_) => format!("{error:#}"),
            Written::Unquoted(_) => in_one_line(error),
            Written::InFile(file) => return file.formula_error(error),
        };
        between(self.spans(error.span()), message)
    }
}

/// An error's cause and hint, without its place.
pub(super) fn in_one_line(error: &expr_core::Error) -> String {
    error.hint().map_or(error.message().into(), |hint| format!("{}: {hint}", error.message()))
}

fn string_literal(tokens: TokenStream) -> Option<LitStr> {
    // `-> bool { "…" }` is how a closure with a return type is written in Rust.
    let tokens = match syn::parse2(tokens.clone()).map(ungrouped) {
        Ok(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace => group.stream(),
        _ => tokens,
    };
    syn::parse2::<LitStr>(tokens).ok().filter(|literal| literal.suffix().is_empty())
}

/// Writes tokens as the text that a person would have quoted.
pub(super) fn spell_out(tokens: &[TokenTree]) -> Result<Source> {
    enum Piece {
        Token(TokenTree),
        Closer(&'static str, Span),
    }
    let mut pending = tokens.iter().rev().cloned().map(Piece::Token).collect::<Vec<_>>();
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
                    let inner = group.stream().into_iter().collect::<Vec<_>>();
                    pending.extend(inner.into_iter().rev().map(Piece::Token));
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
                    // Tokens have no spaces, and `15 % - 3` is refused where `15 % -3` is not.
                    let is_divisors_sign =
                        matches!(mark.as_char(), '+' | '-') && text.ends_with('%');
                    touches &= !is_divisors_sign;
                    touches_next = is_path || is_divisors_sign || mark.spacing() == Spacing::Joint;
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
    Ok(Source { text, written: Written::Unquoted(spans) })
}
