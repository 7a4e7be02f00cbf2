//! Turns mistakes into compile errors that point at the right tokens.

use crate::source::{Form, Source};
use expr_core::__private::position;
use proc_macro2::{Literal, Span, TokenStream, TokenTree};
use quote::quote_spanned;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// A message, and the tokens to underline. `syn::Error` can span several tokens only with syn's
/// `printing` feature, which would hold up the build of everything else.
pub(crate) struct Error {
    first: Span,
    last: Span,
    message: String,
}

impl Error {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> Self {
        Self::between((span, span), message)
    }

    pub(crate) fn between((first, last): (Span, Span), message: impl Into<String>) -> Self {
        Self { first, last, message: message.into() }
    }

    pub(crate) fn across(tokens: &[TokenTree], message: &str) -> Self {
        let [first, last] = [tokens.first(), tokens.last()]
            .map(|token| token.map_or_else(Span::call_site, TokenTree::span));
        Self::between((first, last), message)
    }

    /// Spans cannot be joined on stable Rust, but rustc underlines a whole macro call, so each end
    /// of the call takes one. The call's type fits any use, so there are no follow-on errors.
    pub(crate) fn into_compile_error(self) -> TokenStream {
        let mut message = Literal::string(&self.message);
        message.set_span(self.last);
        let Self { first, last, .. } = self;
        let mut call = quote_spanned!(first=> ::core::compile_error!);
        call.extend(quote_spanned!(last=> { #message }));
        call
    }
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
    Error::between(source.spans(error.span()), message)
}
