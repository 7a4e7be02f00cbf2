//! Turns mistakes into compile errors and warnings that point at the right tokens.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use std::fmt::Display;
pub(crate) use syn::{Error, Result};

/// Spans cannot be joined on stable Rust, but an error can underline from one token to another.
pub(crate) fn between((first, last): (Span, Span), message: impl Display) -> Error {
    let [first, last] = [first, last].map(|span| quote_spanned!(span=> _));
    Error::new_spanned(quote!(#first #last), message)
}

/// Stable Rust gives a macro no warnings of its own, so this is the use of a deprecated item.
pub(crate) fn warning(report: &Error) -> TokenStream {
    let (message, name) =
        (report.to_string(), Ident::new("formula", Span::call_site().located_at(report.span())));
    quote!(const _: () = { #[deprecated(note = #message)] const fn #name() {} #name() };)
}

/// Text that cannot move a terminal's cursor.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}
