//! Turns mistakes into compile errors that point at the right tokens.

use proc_macro2::Span;
use quote::{quote, quote_spanned};
use std::fmt::Display;
pub(crate) use syn::{Error, Result};

/// Spans cannot be joined on stable Rust, but an error can underline from one token to another.
pub(crate) fn between((first, last): (Span, Span), message: impl Display) -> Error {
    let [first, last] = [first, last].map(|span| quote_spanned!(span=> _));
    Error::new_spanned(quote!(#first #last), message)
}

/// Text that cannot move a terminal's cursor.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}
