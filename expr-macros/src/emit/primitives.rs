//! Lets rustc tell the primitive numbers in a typed formula, since a macro cannot see through an
//! alias. Of two methods with one name, it takes the first whose bounds hold.

use super::conversion::is_integer;
use super::expression::Expression;
use super::names::{Names, Need, placed, primitive};
use super::numbers::Float;
use super::refusals::{checked_let, refused};
use crate::read::{Call, signature::Signature};
use expr_core::__private::Op;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

pub(super) fn float_items(names: &Names) -> TokenStream {
    let [probe, float, other] = ["Probe", "PrimitiveFloat", "NoFloat"].map(|it| names.local(it));
    let [exactly, x, y, z, double, single] =
        ["exactly", "x", "y", "z", "double", "single"].map(|it| names.local(it));
    let [wide, narrow] = ["f64", "f32"].map(primitive);
    let forms = quote!(#double: fn(#wide, #wide, #wide) -> #wide, #single: fn(#narrow, #narrow, #narrow) -> #narrow);
    let option = quote!(::core::option::Option);
    quote!(
        struct #probe<'a, A>(&'a A);
        trait #float: ::core::marker::Copy { fn #exactly(self, #y: Self, #z: Self, #forms) -> Self; }
        impl #float for #wide { #[inline(always)] fn #exactly(self, #y: Self, #z: Self, #forms) -> Self { #double(self, #y, #z) } }
        impl #float for #narrow { #[inline(always)] fn #exactly(self, #y: Self, #z: Self, #forms) -> Self { #single(self, #y, #z) } }
        impl<A: #float> #probe<'_, A> {
            #[inline(always)]
            fn #exactly(&self, #x: &A, #y: &A, #z: &A, #forms) -> #option<A> { #option::Some(#x.#exactly(*#y, *#z, #double, #single)) }
        }
        trait #other {
            #[inline(always)]
            fn #exactly<X, Y, Z, R>(&self, _: &X, _: &Y, _: &Z, #forms) -> #option<R> { #option::None }
        }
        impl<A> #other for &#probe<'_, A> {}
    )
}

/// The language's own value where the `probed` operand is a primitive float. Any other type gives
/// `otherwise`, or without that an error.
pub(super) fn exactly(
    names: &Names,
    op: Op,
    operands: &[Ident],
    probed: usize,
    otherwise: Option<TokenStream>,
    span: Span,
) -> TokenStream {
    let (locals, count) = (["x", "y", "z"].map(|name| names.local(name)), operands.len());
    let [double, single] = ["f64", "f32"].map(|name| {
        let values = locals[..count].iter().map(Expression::tight).collect();
        let value = Float { names, name, generic: None }.operation(op, values, |_| true);
        quote!(|#(#locals),*| #value)
    });
    let [x, y, z] = [0, 1, 2].map(|at| &operands[at.min(count - 1)]);
    let [probe, exactly] =
        ["Probe", "exactly"].map(|it| placed(names.needed(Need::Floats, it), span));
    let probed = &operands[probed];
    let check = otherwise.is_none().then(|| {
        let check = placed(names.needed(Need::OnlyFloats(op), &only_floats(op)), span);
        checked_let(&quote!(_), &quote_spanned!(span=> (&#probed).#check()))
    });
    let otherwise = otherwise.unwrap_or_else(|| quote!(#probed));
    quote_spanned!(span=> {
        #check
        match (&#probe(&#probed)).#exactly(&#x, &#y, &#z, #double, #single) {
            ::core::option::Option::Some(#exactly) => #exactly,
            ::core::option::Option::None => #otherwise,
        }
    })
}

fn only_floats(op: Op) -> String {
    format!("{op:?}OfAFloat")
}

/// Items that refuse any other type for an operation that has no method.
pub(super) fn only_floats_items(names: &Names, op: Op) -> TokenStream {
    let [float, check, other] =
        ["PrimitiveFloat", &only_floats(op), &format!("{op:?}OfAnotherType")]
            .map(|it| names.local(it));
    let message = format!(
        "`{}` takes a primitive float, and this value has another type: \
         pass a function of your own after the formula, and call that",
        op.name()
    );
    let refused = refused(&quote!(fn #check(&self)), &message);
    quote!(
        trait #check: ::core::marker::Sized { #[inline] fn #check(self) {} }
        impl<A: #float> #check for &A {}
        trait #other { #refused }
        impl<A> #other for &A {}
    )
}

/// Statements that do not compile if `operand` is a primitive integer and `other` a primitive number.
/// It then goes on as the type that is likely due, so that this is the only error.
pub(super) fn refuse_integer(
    names: &Names,
    [operand, other]: [&Ident; 2],
    in_constant: bool,
    span: Span,
) -> TokenStream {
    let [check, verdict, pass] =
        ["arithmetic", "verdict", "pass"].map(|it| placed(names.needed(Need::Integers, it), span));
    let call = quote_spanned!(span=> (&#operand, &#other).#check());
    // A constant cannot call a trait's method, but a closure in it may.
    if in_constant {
        return checked_let(&quote!(_), &quote!(|| #call));
    }
    let check = checked_let(&quote!(#verdict), &call);
    quote_spanned!(span=> #check let #operand = #verdict.#pass(#operand);)
}

pub(super) fn integer_items(call: &Call, names: &Names) -> TokenStream {
    const MESSAGE: &str = "this is an integer, and a typed formula does not convert it: \
                           declare it with a primitive type such as `u8`, in a formula of numbers alone; \
                           for Rust's arithmetic on integers, which overflows and truncates, write `#[typed]`";
    let [integer, other, check, pass, wrong, right, value] =
        ["Integer", "NoInteger", "arithmetic", "pass", "Refused", "Accepted", "value"]
            .map(|it| names.local(it));
    let refused = refused(&quote!(fn #check(self) -> #wrong<F>), MESSAGE);
    let [first, second] = [quote!(A), quote!(B)].map(|kind| is_integer(&kind));
    // Beside a type of the user's, as in `pause * (tries - done)`, an integer may be what is due.
    let Signature { returns_other, types, .. } = &call.signature;
    let is_integer_due = *returns_other || types.iter().any(|it| it.is_integer());
    let due = if is_integer_due { quote!(A) } else { primitive(call.signature.float()) };
    let floats = ["f64", "f32"].map(primitive);
    quote!(
        struct #wrong<F>(F);
        impl<F> #wrong<F> { fn #pass<A>(self, _: A) -> F { self.0 } }
        trait #integer<F, B>: ::core::marker::Sized { #refused }
        impl<A, B> #integer<#due, ()> for (&A, &B) where #first, #second {}
        #(impl<A> #integer<#floats, #floats> for (&A, &#floats) where #first {})*
        struct #right;
        impl #right { #[inline] const fn #pass<A>(self, #value: A) -> A { #value } }
        trait #other { #[inline] fn #check(&self) -> #right { #right } }
        impl<A, B> #other for (&A, &B) {}
    )
}
