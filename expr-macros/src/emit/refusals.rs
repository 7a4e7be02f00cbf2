//! Compile errors in our own words, for mistakes that only a value's type shows.
//!
//! The wrong type finds a deprecated method, in a statement that denies such calls. The attribute
//! `#[diagnostic]` would be plainer, but does not exist in a module without the prelude.

use super::expression::Expression;
use super::names::{Names, primitive};
use proc_macro2::TokenStream;
use quote::quote;

/// A trait's method that must not be called. Where lints are capped, its body stops the build.
pub(super) fn refused(signature: &TokenStream, message: &str) -> TokenStream {
    quote!(#[deprecated = #message] #signature { const { ::core::option::Option::None.expect(#message) } })
}

/// A statement that does not compile if `value` calls such a method. It must hold none of the
/// user's code, which may be deprecated in earnest.
pub(super) fn checked_let(pattern: &TokenStream, value: &TokenStream) -> TokenStream {
    quote!(#[deny(deprecated)] let #pattern = #value;)
}

/// The value of `calc!`, which says what to write where another type than `f64` is due.
///
/// The first arm is never taken. It gives the wrapper the type that is due, if rustc knows one.
pub(super) fn double_result(names: &Names, body: &TokenStream) -> Expression {
    const MESSAGE: &str = "`calc!` gives an `f64`, and another type is due here: \
                           write `-> f32` or `-> bool` before the formula, or convert its value";
    let [wrapper, other, get, value, due] =
        ["Due", "OtherType", "result", "value", "due"].map(|name| names.local(name));
    let (double, option) = (primitive("f64"), quote!(::core::option::Option));
    let refused = refused(&quote!(fn #get(&self, _: #double) -> T), MESSAGE);
    Expression::loose(quote!({
        struct #wrapper<T>(#option<T>);
        impl #wrapper<#double> { #[inline] const fn #get(&self, #value: #double) -> #double { #value } }
        trait #other<T> { #refused }
        impl<T> #other<T> for #wrapper<T> {}
        let #value = { #body };
        match #wrapper(#option::None) {
            #wrapper(#option::Some(#due)) => #due,
            #[deny(deprecated)]
            #due => #due.#get(#value),
        }
    }))
}
