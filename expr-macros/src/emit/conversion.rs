//! Makes the formula's float of a Rust value: one whose type is declared, or one whose type only
//! rustc knows.
//!
//! rustc chooses for the latter. Of methods with one name it tries `self`, `&self` and `&mut self`
//! in that order, and takes the first whose bounds hold.

use super::expression::Expression;
use super::names::{Names, Need, placed, primitive};
use super::numbers::Float;
use super::refusals::{checked_let, refused};
use crate::read::types::{Element, Meaning};
use crate::read::{Call, Form, manifest};
use crate::report::ours_at;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

const NUMBER: &str = "must_be_a_number";
const COPY: &str = "copy_or_clone";

/// A Rust expression that should be a number.
pub(super) struct Unknown {
    /// It binds as tightly as a receiver must.
    pub(super) value: TokenStream,
    pub(super) reach: Reach,
    /// Where its tokens stand, and what an error underlines.
    pub(super) span: Span,
    pub(super) blamed: Span,
}

/// How an [`Unknown`] gets to its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Local,
    /// It is a path, or a name in capitals.
    Name,
    /// It may be a field of a packed struct, which cannot be borrowed.
    Field,
    Call,
}

/// A declared number or element, out of its references.
pub(super) fn dereferenced(meaning: &Meaning, value: Expression) -> Expression {
    (0..meaning.references).fold(value, |value, _| value.dereferenced())
}

/// A declared number or element as the float.
pub(super) fn declared(float: Float<'_>, meaning: &Meaning, value: Expression) -> Expression {
    if matches!(meaning.element, Element::Alias | Element::Other { .. }) {
        return value;
    }
    let (value, kind) = (dereferenced(meaning, value), primitive(float.name));
    match meaning.element {
        Element::Integer { .. } => float.converted(value.cast(&kind)),
        Element::Bool => float.converted(value.cast(&primitive("u8")).cast(&kind)),
        _ => value,
    }
}

/// A slice whose element's name has to stand for the float, as a slice of that float.
pub(super) fn aliased(call: &Call, names: &Names, slice: &TokenStream) -> TokenStream {
    let both_ways = as_floats(call, names, slice);
    quote!(#both_ways.0)
}

/// A float as the type that is due, whose name has to stand for it.
pub(super) fn aliased_result(call: &Call, names: &Names, body: &TokenStream) -> TokenStream {
    let both_ways = as_floats(call, names, &quote!(&[]));
    quote!((#both_ways.1)({ #body }))
}

/// Each use has the same place, so that rustc reports a wrong type once.
fn as_floats(call: &Call, names: &Names, slice: &TokenStream) -> TokenStream {
    let span = ours_at(call.source.spans(None).0);
    let check = placed(names.needed(Need::Alias, "as_floats"), span);
    quote_spanned!(span=> #check((#slice)))
}

/// `reason` says why a type of the user's own would not do.
pub(super) fn alias_items(float: Float<'_>, reason: &str) -> TokenStream {
    let [alias, check] = ["TheFormulasFloat", "as_floats"].map(|name| float.names.local(name));
    let (message, kind) = (reason.replace('{', "{{").replace('}', "}}"), primitive(float.name));
    let label = format!(
        "the formula is typed, since `{{Self}}` is not `{}`; for an alias of another float, write `#[float(f32)]` or `#[float(T)]`",
        float.name
    );
    quote!(
        #[diagnostic::on_unimplemented(message = #message, label = #label)]
        trait #alias: ::core::marker::Sized { fn #check(#check: &[Self]) -> (&[#kind], fn(#kind) -> Self); }
        impl #alias for #kind {
            #[inline]
            fn #check(#check: &[Self]) -> (&[Self], fn(Self) -> Self) { (#check, ::core::convert::identity) }
        }
        #[inline]
        fn #check<A: #alias>(#check: &[A]) -> (&[#kind], fn(#kind) -> A) { #alias::#check(#check) }
    )
}

impl Unknown {
    /// The primitive number: an integer as it is, and anything else that converts as the float.
    /// Where the result may have to be a constant, only a primitive number will do.
    fn number(&self, call: &Call, names: &Names) -> Expression {
        if !call.may_be_constant {
            return self.by_traits(call, names);
        }
        let number = match (call.form, self.reach) {
            (Form::Value, Reach::Local | Reach::Name) => self.in_constant(names),
            (Form::Value, _) => {
                let (value, local) = (&self.value, names.local("given"));
                let number = self.held_in(&local).in_constant(names);
                quote!(({ let #local = #value; #number }))
            }
            _ => self.value.clone(),
        };
        if !call.signature.is_single {
            return Expression::tight(number);
        }
        let local = names.local("number");
        let check = self.held_in(&local).by_traits(call, names);
        Expression::loose(quote!({ let #local = #number; let _ = || #check; #local }))
    }

    fn held_in(&self, local: &Ident) -> Self {
        Self { value: quote!(#local), reach: Reach::Name, ..*self }
    }

    /// A name that may be a reference or a `bool`. The closures only give the types to convert to.
    fn in_constant(&self, names: &Names) -> TokenStream {
        let (value, copy, byte) = (&self.value, self.copy(names), primitive("u8"));
        let [read, flag, number] =
            ["read", "Flag", "number"].map(|name| names.needed(Need::ConstantRead, name));
        quote_spanned!(ours_at(self.span)=> ({
            let #number = #read(&|| #copy, &#value);
            {
                trait #flag: ::core::marker::Sized { fn clone(self) -> #byte { 0 } }
                impl #flag for ::core::primitive::bool {}
                #read(&|| #number.clone(), &(#number as _))
            }
        }))
    }

    fn by_traits(&self, call: &Call, names: &Names) -> Expression {
        let span = ours_at(self.span);
        let method = placed(names.needed(Need::Conversion, NUMBER), ours_at(self.blamed));
        let copy = self.copy(names);
        if !call.signature.is_single {
            return Expression::tight(quote_spanned!(span=> #copy.#method()));
        }
        if self.reach != Reach::Name {
            names.need(Need::Inference);
        }
        let local = placed(names.local("number"), span);
        let check = checked_let(&quote!(#local), &quote_spanned!(span=> #local.#method()));
        Expression::loose(quote!({ let mut #local = #copy; #check #local }))
    }

    fn copy(&self, names: &Names) -> TokenStream {
        let (value, span) = (&self.value, ours_at(self.span));
        if self.reach == Reach::Field {
            return copied(names, value, span);
        }
        names.need(Need::Clone);
        // Each clone looks behind one reference, and a local in an iterator's closure may have two.
        let again = (self.reach == Reach::Local).then(|| quote_spanned!(span=> .clone()));
        quote_spanned!(span=> #value.clone() #again)
    }

    pub(super) fn float(&self, call: &Call, float: Float<'_>) -> Expression {
        match float.generic {
            Some(generic) => self.generic_float(generic, float.names, &self.copy(float.names)),
            None => self.number(call, float.names).cast(&primitive(float.name)),
        }
    }

    fn generic_float(
        &self,
        generic: &TokenStream,
        names: &Names,
        copy: &TokenStream,
    ) -> Expression {
        let span = ours_at(self.span);
        let [wrapper, get] =
            ["Value", NUMBER].map(|name| placed(names.needed(Need::Conversion, name), span));
        let cast = generic_cast(generic, &get);
        Expression::tight(
            quote_spanned!(span=> #wrapper(#copy, ::core::marker::PhantomData::<#generic>).#get(|#get| #cast)),
        )
    }

    /// A pair of the primitive number and the float. Under `#[float(T)]`, that number is NaN for
    /// all but an integer or an `f64`.
    pub(super) fn number_and_float(&self, call: &Call, float: Float<'_>) -> TokenStream {
        let (names, local) = (float.names, float.names.local("given"));
        let Some(generic) = float.generic else {
            let (number, kind) = (self.number(call, names), primitive(float.name));
            return quote!({ let #local = #number; (#local, #local as #kind) });
        };
        let (copy, method) = (self.copy(names), names.needed(Need::Primitive, "primitive"));
        let value =
            self.generic_float(generic, names, &quote!(::core::clone::Clone::clone(&#local)));
        // The float comes first, so that a local such as `let half = 0.5` may still become a `T`.
        let converted = names.local("converted");
        quote!({ let #local = #copy; let #converted = #value; ((&#local).#method(), #converted) })
    }
}

pub(super) fn primitive_items(names: &Names) -> TokenStream {
    let [integer, double, other, method] =
        ["Integer", "Double", "NoPrimitive", "primitive"].map(|name| names.local(name));
    let (kind, is_integer) = (primitive("f64"), is_integer(&quote!(A)));
    quote!(
        trait #integer: ::core::marker::Copy { #[inline] fn #method(&self) -> Self { *self } }
        impl<A: ::core::marker::Copy> #integer for A where #is_integer {}
        trait #double: ::core::marker::Copy { #[inline] fn #method(&self) -> Self { *self } }
        impl #double for #kind {}
        trait #other { #[inline] fn #method(&self) -> #kind { #kind::NAN } }
        impl<A> #other for &A {}
    )
}

/// A copy of a field, which borrows it only if it is no plain value.
pub(super) fn copied(names: &Names, place: &TokenStream, span: Span) -> TokenStream {
    let method = placed(names.needed(Need::Copy, COPY), span);
    quote_spanned!(span=> #place.#method())
}

pub(super) fn copy_items(names: &Names) -> TokenStream {
    let [copied, cloned, method] = ["Copied", "Cloned", COPY].map(|name| names.local(name));
    // `Default` leaves references out, for which rustc could not choose between the two.
    quote!(
        trait #copied: ::core::marker::Copy { #[inline] fn #method(self) -> Self { self } }
        impl<T: ::core::marker::Copy + ::core::default::Default> #copied for T {}
        trait #cloned: ::core::clone::Clone { #[inline] fn #method(&self) -> Self { self.clone() } }
        impl<T: ::core::clone::Clone> #cloned for T {}
    )
}

pub(super) fn constant_read_item(names: &Names) -> TokenStream {
    let [read, value] = ["read", "value"].map(|name| names.local(name));
    quote!(const fn #read<T: ::core::marker::Copy>(_: &impl ::core::ops::Fn() -> T, #value: &T) -> T { *#value })
}

/// The bound that primitive integers meet, and no other type can.
pub(super) fn is_integer(kind: &TokenStream) -> TokenStream {
    quote!(::core::num::Wrapping<#kind>: ::core::ops::Not)
}

pub(super) fn conversion_items(float: Float<'_>) -> TokenStream {
    const NARROWED: &str = "this `f32` formula reads an `f64`, or another value that `f32` cannot hold: \
                            compute in `f64` and write `as f32` after the result, \
                            or round that value yourself in a named argument, as in `k = self.k as f32`";
    let [wrapper, integer, other, narrowed, get] =
        ["Value", "Integer", "Convertible", "Narrowed", NUMBER].map(|name| float.names.local(name));
    if float.generic.is_some() {
        return quote!(
            struct #wrapper<A, F>(A, ::core::marker::PhantomData<F>);
            impl<F> #wrapper<F, F> { fn #get(self, _: impl ::core::ops::FnOnce(F) -> F) -> F { self.0 } }
            trait #other<A, F> { fn #get(self, #get: impl ::core::ops::FnOnce(A) -> F) -> F; }
            impl<A, F> #other<A, F> for #wrapper<A, F> { fn #get(self, #get: impl ::core::ops::FnOnce(A) -> F) -> F { #get(self.0) } }
        );
    }
    let (kind, is_integer) = (primitive(float.name), is_integer(&quote!(T)));
    let converts = quote!(::core::clone::Clone + ::core::convert::Into<#kind>);
    let others = if float.name == "f32" {
        let refused = refused(&quote!(fn #get(&mut self) -> #kind), NARROWED);
        quote!(
            trait #other: #converts { #[inline] fn #get(&self) -> #kind { self.clone().into() } }
            impl<T: #converts> #other for T {}
            trait #narrowed { #refused }
            impl<T> #narrowed for T {}
        )
    } else {
        quote!(
            trait #other { #[inline] fn #get(&self) -> #kind where Self: #converts { self.clone().into() } }
            impl<T> #other for T {}
        )
    };
    quote!(
        trait #integer: ::core::marker::Sized { #[inline] fn #get(self) -> Self { self } }
        impl<T> #integer for T where #is_integer {}
        #others
    )
}

/// Makes an `f32` of a local such as `let half = 0.5`. `Into<f32>` will not always, with `f16` to come.
pub(super) fn inference_items(names: &Names) -> TokenStream {
    let ([single, get], kind) =
        (["Single", NUMBER].map(|name| names.local(name)), primitive("f32"));
    quote!(
        trait #single: ::core::marker::Sized { #[inline] fn #get(self) -> Self { self } }
        impl #single for #kind {}
    )
}

/// A primitive number as the `T` of `#[float(T)]`. The bound brings `from` by itself, but only the
/// trait's own path is safe from a second bound with that method.
fn generic_cast(float: &TokenStream, value: &Ident) -> TokenStream {
    let cast = match manifest::dependency("num-traits") {
        Some(name) => quote!(<#float as ::#name::NumCast>::from),
        None => quote!(<#float>::from),
    };
    quote!(#cast(#value).unwrap_or_else(<#float>::nan))
}

/// The closures through which the body of a `#[float(T)]` formula gets to and from `f64`.
pub(super) fn generic_conversions(float: &TokenStream, names: &Names) -> TokenStream {
    let [from, to, value] = ["from", "to", "value"].map(|name| names.local(name));
    let cast = generic_cast(float, &value);
    let imports = manifest::dependency("num-traits")
        .map(|traits| quote!(use ::#traits::{Float as _, ToPrimitive as _};));
    quote!(
        #imports
        let #from = |#value: ::core::primitive::f64| -> #float { #cast };
        let #to = |#value: #float| #value.to_f64().unwrap_or(::core::primitive::f64::NAN);
    )
}
