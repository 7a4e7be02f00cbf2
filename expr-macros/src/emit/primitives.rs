//! Lets rustc tell the primitive numbers in a typed formula, since a macro cannot see through an
//! alias. A method of a wrapper's own wins over its trait's wherever its bound holds.

use super::names::{Names, Need, primitive};
use super::numbers::Float;
use crate::read::types::INTEGERS;
use expr_core::__private::Op;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

pub(super) fn items(names: &Names) -> TokenStream {
    // Two traits are named for the errors that show them: `#[diagnostic]` needs the prelude.
    let [probe, float, integer, other, whole, free, divides] = [
        "Probe",
        "PrimitiveFloatOrElsePassAFunctionOfThisName",
        "Integer",
        "NoNumber",
        "Whole",
        "Free",
        "IntegersWouldTruncateSoNameTheirTypeOrAddTyped",
    ]
    .map(|it| names.capital(it));
    let [exactly, kind, with, check, only, x, y, z, double, single] =
        ["exactly", "kind", "with", "check", "only", "x", "y", "z", "double", "single"]
            .map(|it| names.local(it));
    let ([wide, narrow], integers) =
        (["f64", "f32"].map(primitive), INTEGERS.map(|(name, _)| primitive(name)));
    let forms = quote!(#double: fn(#wide, #wide, #wide) -> #wide, #single: fn(#narrow, #narrow, #narrow) -> #narrow);
    let option = quote!(::core::option::Option);
    quote!(
        struct #probe<'a, A>(&'a A);
        trait #float: ::core::marker::Copy { fn #exactly(self, #y: Self, #z: Self, #forms) -> Self; }
        impl #float for #wide { #[inline(always)] fn #exactly(self, #y: Self, #z: Self, #forms) -> Self { #double(self, #y, #z) } }
        impl #float for #narrow { #[inline(always)] fn #exactly(self, #y: Self, #z: Self, #forms) -> Self { #single(self, #y, #z) } }
        #[inline(always)]
        fn #only<A: #float>(#x: &A, #y: &A, #z: &A, #forms) -> A { #x.#exactly(*#y, *#z, #double, #single) }
        impl<A: #float> #probe<'_, A> {
            #[inline(always)]
            fn #exactly(&self, #x: &A, #y: &A, #z: &A, #forms) -> #option<A> { #option::Some(#only(#x, #y, #z, #double, #single)) }
        }
        trait #integer {}
        #(impl #integer for #integers {})*
        struct #whole;
        struct #free;
        impl<A: #integer> #probe<'_, A> { fn #kind<K>(&self, #with: K) -> K { #with } }
        trait #other {
            #[inline(always)]
            fn #exactly<X, Y, Z, R>(&self, _: &X, _: &Y, _: &Z, #forms) -> #option<R> { #option::None }
            fn #kind<K>(&self, _: K) -> #free { #free }
        }
        impl<A> #other for &#probe<'_, A> {}
        trait #divides {}
        impl #divides for #free {}
        fn #check(_: impl #divides) {}
    )
}

/// The language's own value where the `probed` operand is a primitive float, and else `otherwise`.
pub(super) fn exactly(
    names: &Names,
    op: Op,
    operands: &[Ident],
    probed: usize,
    otherwise: Option<TokenStream>,
    span: Span,
) -> TokenStream {
    names.need(Need::Primitives);
    let (locals, count) = (["x", "y", "z"].map(|name| names.local(name)), operands.len());
    let [double, single] = ["f64", "f32"].map(|name| {
        let values = locals[..count].iter().map(|local| quote!(#local)).collect();
        let value = Float { names, name, generic: None }.operation(op, values, |_| true);
        quote!(|#(#locals),*| #value)
    });
    let [x, y, z] = [0, 1, 2].map(|at| &operands[at.min(count - 1)]);
    let [probe, exactly, only] =
        [names.capital("Probe"), names.local("exactly"), names.local("only")]
            .map(|it| super::names::placed(it, span));
    let Some(otherwise) = otherwise else {
        return quote_spanned!(span=> #only(&#x, &#y, &#z, #double, #single));
    };
    let probed = &operands[probed];
    quote_spanned!(span=> match (&#probe(&#probed)).#exactly(&#x, &#y, &#z, #double, #single) {
        ::core::option::Option::Some(#exactly) => #exactly,
        ::core::option::Option::None => #otherwise,
    })
}

/// A statement that does not compile if all these places hold primitive integers.
pub(super) fn refuse_whole_division(
    names: &Names,
    places: &[TokenStream],
    span: Span,
) -> TokenStream {
    names.need(Need::Primitives);
    let [probe, whole, kind, check] =
        [names.capital("Probe"), names.capital("Whole"), names.local("kind"), names.local("check")]
            .map(|it| super::names::placed(it, span));
    let all = places
        .iter()
        .fold(quote!(#whole), |rest, place| quote_spanned!(span=> (&#probe(&#place)).#kind(#rest)));
    quote_spanned!(span=> #check(#all);)
}
