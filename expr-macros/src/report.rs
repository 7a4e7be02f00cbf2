//! Turns mistakes into compile errors that point at the right tokens.

use crate::source::{Form, Source};
use expr_core::__private::position;
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote_spanned;
use syn::Error;

/// An error that underlines from one span to another.
///
/// Spans cannot be joined on stable Rust, but rustc underlines a whole macro call, so each end of
/// the call takes one of them.
pub(crate) fn error_between(first: Span, last: Span, message: &str) -> Error {
    let ends = [quote_spanned!(first=> _), quote_spanned!(last=> _)];
    Error::new_spanned(TokenStream::from_iter(ends), message)
}

pub(crate) fn error_across(tokens: &[TokenTree], message: &str) -> Error {
    Error::new_spanned(tokens.iter().cloned().collect::<TokenStream>(), message)
}

/// A mistake in the formula, in the words that the run time uses.
pub(crate) fn formula_error(source: &Source, error: &expr_core::Error) -> Error {
    let message = match (&source.form, error.hint()) {
        // Stable Rust cannot underline part of a literal, so the message draws its own caret.
        (Form::Quoted(_), _) => format!("{error:#}"),
        (Form::Unquoted(_), None) => error.message().into(),
        (Form::Unquoted(_), Some(hint)) => format!("{}: {hint}", error.message()),
        (Form::File { literal, .. }, _) => {
            let path = literal.value().replace(char::is_control, "\u{fffd}");
            match position(error) {
                Some((line, column)) => format!("{path}:{line}:{column}: {error:#}"),
                None => format!("{path}: {error:#}"),
            }
        }
    };
    let (first, last) = source.spans(error.span());
    error_between(first, last, &message)
}
