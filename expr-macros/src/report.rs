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

/// The user's place, so that a type error points there; our context, so that lints do not.
pub(crate) fn ours_at(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// The empty span before a token. What rustc suggests for a name that stands there replaces nothing.
#[allow(clippy::incompatible_msrv, unstable_name_collisions)]
pub(crate) fn before(span: Span) -> Option<Span> {
    /// Stands in before Rust 1.88, where a span cannot be cut.
    #[allow(dead_code)]
    trait Start: Sized {
        fn start(&self) -> Option<Self> {
            None
        }
    }
    impl Start for proc_macro::Span {}
    Option::<proc_macro::Span>::from(span.unwrap().start()).map(Span::from)
}
