//! Lets rustc tell the primitive numbers in a typed formula, since a macro cannot see through an
//! alias. Of two methods with one name, it takes the first whose bounds hold.

use super::conversion::is_integer;
use super::expression::Expression;
use super::names::{Names, Need, placed, primitive};
use super::numbers::Float;
use super::refusals::{checked_let, refused};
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

/// A statement that does not compile if both operands are primitive integers.
pub(super) fn refuse_integers(
    names: &Names,
    [x, y]: [&Ident; 2],
    in_constant: bool,
    span: Span,
) -> TokenStream {
    let check = placed(names.needed(Need::Integers, "arithmetic"), span);
    // A constant cannot call a trait's method, but a closure in it may.
    let bars = in_constant.then(|| quote!(||));
    checked_let(&quote!(_), &quote_spanned!(span=> #bars (&#x, &#y).#check()))
}

pub(super) fn integer_items(names: &Names) -> TokenStream {
    const MESSAGE: &str = "this would be Rust's arithmetic on integers, which overflows and truncates: \
                           declare them with primitive types such as `u8`, in a formula of numbers alone, \
                           or write `#[typed]` to ask for it";
    let [integers, other, check] =
        ["Integers", "NoIntegers", "arithmetic"].map(|it| names.local(it));
    let refused = refused(&quote!(fn #check(self)), MESSAGE);
    let [first, second] = [quote!(A), quote!(B)].map(|kind| is_integer(&kind));
    quote!(
        trait #integers: ::core::marker::Sized { #refused }
        impl<A, B> #integers for (&A, &B) where #first, #second {}
        trait #other { #[inline] fn #check(&self) {} }
        impl<A, B> #other for (&A, &B) {}
    )
}
