//! Finds the Rust value behind a name of the formula, and makes a number of it.

use super::names::{Names, dependency_name, ident};
use crate::read::Call;
use crate::read::hygiene::unmarked;
use crate::read::input::unraw;
use crate::read::signature::INTEGERS;
use crate::report::{Error, Result};
use expr_core::__private::Variable;
use proc_macro::{Ident, Span, TokenStream};
use unicode_ident::{is_xid_continue, is_xid_start};

/// The place that a captured name stands for, and where it was written. A dotted name is a field:
/// of a parameter, of a named argument, or of something in the scope.
pub(super) fn place(
    call: &Call,
    names: &Names,
    variable: &Variable,
) -> Result<(TokenStream, Span)> {
    let (span, _) = call.source.spans(variable.first_use.clone());
    let mut parts = variable.name.split('.');
    let root = parts.next().unwrap_or_default();
    let parameter =
        call.input.parameters.iter().flatten().position(|parameter| unraw(&parameter.name) == root);
    let named = || call.input.named.iter().position(|named| unraw(&named.name) == root);
    let local = parameter
        .map(|position| names.variable(position))
        .or_else(|| Some(names.other(&format!("n{}", named()?))));
    let root = match local {
        Some(local) => Ident::new(&local, Span::call_site().located_at(span)),
        None => rust_name(unmarked(root), span)?,
    };
    let mut path = vec![root];
    for field in parts {
        path.push(rust_name(field, span)?);
    }
    Ok((quote_spanned!(span=> #(#path).*), span))
}

/// The Rust identifier for a name in a formula, resolved where the formula was written.
fn rust_name(name: &str, span: Span) -> Result<Ident> {
    let is_identifier =
        name.starts_with(|c| c == '_' || is_xid_start(c)) && name.chars().all(is_xid_continue);
    match name {
        "self" => Ok(Ident::new(name, span)),
        _ if is_identifier && !matches!(name, "_" | "Self" | "super" | "crate") => {
            Ok(Ident::new_raw(name, span))
        }
        _ => {
            let name = name.replace(char::is_control, "\u{fffd}");
            let message =
                format!("`{name}` cannot be a Rust variable, so it cannot be captured: rename it");
            Err(Error::new(span, message))
        }
    }
}

/// Items that turn a primitive number into the float as `as` does, and leave anything else alone.
/// A method of the wrapper's own wins over its trait's wherever its bound can hold.
pub(super) fn number_items(call: &Call, names: &Names) -> TokenStream {
    let [wrapper, primitive, other] =
        ["Value", "Primitive", "Other"].map(|name| names.capital(name));
    let (get, float) =
        (names.other("get"), format!("::core::primitive::{}", call.signature.float()));
    let code = if call.signature.generic.is_some() {
        format!(
            "struct {wrapper}<A, F>(A, ::core::marker::PhantomData<F>);
            impl<F> {wrapper}<F, F> {{ fn {get}(self, _: impl ::core::ops::FnOnce(F) -> F) -> F {{ self.0 }} }}
            trait {other}<A, F> {{ fn {get}(self, {get}: impl ::core::ops::FnOnce(A) -> F) -> F; }}
            impl<A, F> {other}<A, F> for {wrapper}<A, F> {{ fn {get}(self, {get}: impl ::core::ops::FnOnce(A) -> F) -> F {{ {get}(self.0) }} }}"
        )
    } else {
        let cast = |number: &&str| {
            format!(
                "impl {primitive} for ::core::primitive::{number} {{ #[inline(always)] fn {get}(self) -> {float} {{ self as {float} }} }}"
            )
        };
        format!(
            "struct {wrapper}<A>(A); trait {primitive} {{ fn {get}(self) -> {float}; }} {}
            impl<A: {primitive}> {wrapper}<A> {{ #[inline(always)] fn {get}(self) -> {float} {{ {primitive}::{get}(self.0) }} }}
            trait {other}<A> {{ fn {get}(self) -> A; }}
            impl<A> {other}<A> for {wrapper}<A> {{ #[inline(always)] fn {get}(self) -> A {{ self.0 }} }}",
            INTEGERS.iter().chain(&["f32", "f64"]).map(cast).collect::<String>()
        )
    };
    code.parse().expect("the items are valid Rust")
}

/// Converts any primitive number, anything with a `From` for the float, or a reference to one.
pub(super) fn converted(
    call: &Call,
    names: &Names,
    name: &str,
    value: &TokenStream,
    span: Span,
) -> TokenStream {
    // The user's place, so that a type error points there; our context, so that lints do not.
    let span = Span::call_site().located_at(span);
    let [wrapper, get] =
        [names.capital("Value"), names.other("get")].map(|name| Ident::new(&name, span));
    let value = quote_spanned!(span=> { use ::core::clone::Clone as _; (#value).clone() });
    if let Some(float) = &call.signature.generic {
        let cast = generic_cast(float, &quote!(#get));
        return quote_spanned!(span=> #wrapper(#value, ::core::marker::PhantomData::<#float>).#get(|#get| #cast));
    }
    let float = ident(call.signature.float());
    // rustc names this function if its bound fails, and so names the variable.
    let name = unmarked(name).replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    let check = Ident::new(&format!("the_variable_{name}_must_be_a_number"), span);
    quote_spanned!(span=> {
        #[inline(always)]
        fn #check<A>(#get: A) -> ::core::primitive::#float where ::core::primitive::#float: ::core::convert::From<A> {
            ::core::convert::From::from(#get)
        }
        #check(#wrapper(#value).#get())
    })
}

/// A primitive number as the `T` of `#[float(T)]`. The bound brings `from` by itself, but only the
/// trait's own path is safe from a second bound with that method.
fn generic_cast(float: &TokenStream, value: &TokenStream) -> TokenStream {
    let cast = match dependency_name("num_traits") {
        Some(name) => {
            let name = ident(&name);
            quote!(<#float as ::#name::NumCast>::from)
        }
        None => quote!(<#float>::from),
    };
    quote!(#cast(#value).unwrap_or_else(<#float>::nan))
}

/// The closures through which the body of a `#[float(T)]` formula gets to and from `f64`.
pub(super) fn generic_conversions(float: &TokenStream, names: &Names) -> TokenStream {
    let [from, to, value] = ["from", "to", "value"].map(|name| ident(&names.other(name)));
    let cast = generic_cast(float, &quote!(#value));
    let traits = dependency_name("num_traits").map(|name| ident(&name));
    let imports = traits.map(|traits| quote!(use ::#traits::{Float as _, ToPrimitive as _};));
    quote!(
        #imports
        let #from = |#value: ::core::primitive::f64| -> #float { #cast };
        let #to = |#value: #float| #value.to_f64().unwrap_or(::core::primitive::f64::NAN);
    )
}
