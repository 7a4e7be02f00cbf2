//! Turns mistakes into compile errors and warnings that point at the right tokens.

use proc_macro::{Ident, Literal, Span, TokenStream, TokenTree};

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// A message, and the tokens to underline.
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

    /// Stable Rust gives a macro no warnings of its own, so this is the use of a deprecated item.
    pub(crate) fn into_warning(self) -> TokenStream {
        let (message, name) =
            (self.message, Ident::new("formula", Span::call_site().located_at(self.first)));
        quote!(const _: () = { #[deprecated(note = #message)] const fn #name() {} #name() };)
    }
}
