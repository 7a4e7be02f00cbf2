//! Finds the Rust value behind a name or an operand of the formula, and makes a number of it.

use super::names::{Names, Need, ours_at, placed, primitive};
use super::numbers::Float;
use crate::read::hygiene::unmarked;
use crate::read::input::unraw;
use crate::read::source::Written;
use crate::read::types::{Element, INTEGERS};
use crate::read::{Call, Form, manifest};
use crate::report::{Error, Result, printable};
use expr_core::__private::{Link, Operand, Variable, first_mention};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use unicode_ident::{is_xid_continue, is_xid_start};

/// The place that a captured name stands for, and where it was written. A dotted name is a field:
/// of a parameter, of a named argument, or of something in the scope.
pub(super) fn place(
    call: &Call,
    names: &Names,
    variable: &Variable,
) -> Result<(TokenStream, Span)> {
    let (span, mut parts) =
        (call.source.spans(variable.first_use.clone()).0, variable.name.split('.'));
    let root = root(call, names, parts.next().unwrap_or_default(), &variable.name, span)?;
    let fields = parts.map(|name| field(name, span)).collect::<Result<Vec<_>>>()?;
    Ok((quote_spanned!(span=> #root #(.#fields)*), span))
}

/// The variable or path that the `whole` name starts with.
fn root(call: &Call, names: &Names, root: &str, whole: &str, span: Span) -> Result<TokenStream> {
    if let Some(position) =
        call.input.parameters.iter().flatten().position(|it| it.spelling == root)
    {
        let parameter = names.parameter(call, position);
        return Ok(placed(parameter.clone(), parameter.span().located_at(span)).into_token_stream());
    } else if let Some(position) = call.input.named.iter().position(|it| unraw(&it.name) == root) {
        return Ok(placed(names.numbered("n", position), ours_at(span)).into_token_stream());
    } else if let Some(receiver) = call.input.receiver.as_ref().filter(|_| root == "self") {
        return Ok(placed(receiver.clone(), receiver.span().located_at(span)).into_token_stream());
    } else if root.contains("::") {
        let part = |name| {
            if matches!(name, "Self" | "super" | "crate") {
                Ok(Ident::new(name, span))
            } else {
                rust_name(name, span)
            }
        };
        let parts = root.split("::").map(part).collect::<Result<Vec<_>>>()?;
        return Ok(quote_spanned!(span=> #(#parts)::*));
    }
    let name = rust_name(unmarked(root), span)?;
    let own = if let Written::InFile(file) = &call.source.written { Some(file) } else { None };
    let is_in_text = own.is_none() && first_mention(&call.source.text, whole).is_some();
    let mut files = own.into_iter().chain(&call.signature.files).filter(|_| !is_in_text);
    let Some((file, (line, column))) =
        files.find_map(|file| Some((file, first_mention(&file.text, whole)?)))
    else {
        return Ok(name.into_token_stream());
    };
    // If the name is unknown, rustc says which macro it came from, and so where it stands.
    let file = file.name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    let place = format_ident!("line_{line}_column_{column}_of_{file}");
    names.define_macro(&place, &quote!(#name));
    Ok(quote!(#place!()))
}

/// The Rust identifier for a name in a formula, resolved where the formula was written.
fn rust_name(name: &str, span: Span) -> Result<Ident> {
    identifier(name, span).or_else(|| (name == "self").then(|| Ident::new(name, span))).ok_or_else(
        || {
            Error::new(
                span,
                format!(
                    "`{}` cannot be a Rust variable, so it cannot be captured: rename it",
                    printable(name)
                ),
            )
        },
    )
}

/// The name as an identifier, a raw one if it is a keyword.
pub(crate) fn identifier(name: &str, span: Span) -> Option<Ident> {
    let is_identifier =
        name.starts_with(|c| c == '_' || is_xid_start(c)) && name.chars().all(is_xid_continue);
    (is_identifier && !matches!(name, "_" | "self" | "Self" | "super" | "crate")).then(|| {
        let is_keyword = name == "gen" || syn::parse_str::<Ident>(name).is_err();
        if is_keyword { Ident::new_raw(name, span) } else { Ident::new(name, span) }
    })
}

fn field(name: &str, span: Span) -> Result<syn::Member> {
    name.parse().map_or_else(
        |_| rust_name(name, span).map(syn::Member::Named),
        |index| Ok(syn::Index { index, span }.into()),
    )
}

/// One of the plan's operands with Rust's own indexing, for a typed formula.
pub(super) fn typed_operand(
    call: &Call,
    names: &Names,
    number: usize,
    arguments: &[TokenStream],
) -> Result<TokenStream> {
    let (mut value, span) = start(call, names, &call.plan.operands[number])?;
    let mut arguments = arguments.iter();
    for link in &call.plan.operands[number].links {
        value = follow(&value, link, &mut arguments, span)?;
    }
    Ok(value)
}

/// One of the plan's operands as a number.
pub(super) fn operand(
    call: &Call,
    float: Float<'_>,
    number: usize,
    values: Vec<TokenStream>,
) -> Result<TokenStream> {
    let operand = &call.plan.operands[number];
    let locals: Vec<TokenStream> =
        (0..values.len()).map(|at| float.names.numbered("a", at).into_token_stream()).collect();
    let ((root, span), mut arguments) = (start(call, float.names, operand)?, locals.iter());
    // Each subscript's receiver and index. Its element is where the next links go on from.
    let (mut value, mut subscripts) = (root, Vec::new());
    for link in &operand.links {
        value = match link {
            Link::Index => {
                subscripts.push((value, arguments.next().cloned().unwrap_or_default()));
                let element = float.names.local("element");
                quote!((*#element))
            }
            _ => follow(&value, link, &mut arguments, span)?,
        };
    }
    let number = converted(call, float, &operand.root, &value, span);
    let guarded = subscripts.into_iter().rfold(number, |number, (list, index)| {
        float.subscript(index, |at| quote_spanned!(ours_at(span)=> #list.get(#at)), |_| number)
    });
    Ok(quote!(({ #(let #locals = #values;)* #guarded })))
}

fn start(call: &Call, names: &Names, operand: &Operand) -> Result<(TokenStream, Span)> {
    let span = call.source.spans(operand.span.clone()).0;
    Ok((root(call, names, &operand.root, &operand.root, span)?, span))
}

fn follow(
    value: &TokenStream,
    link: &Link,
    arguments: &mut std::slice::Iter<'_, TokenStream>,
    span: Span,
) -> Result<TokenStream> {
    let (count, ours) = (link.arguments(), ours_at(span));
    let arguments = arguments.take(count);
    Ok(match link {
        Link::Field(name) => field(name, span).map(|name| quote_spanned!(ours=> #value.#name))?,
        Link::Index => quote_spanned!(ours=> #value[#(#arguments)*]),
        Link::Call(_) => quote_spanned!(ours=> #value(#(#arguments),*)),
    })
}

/// A value of a declared type as the float. `span` is that of the type, if it may be wrong.
pub(super) fn as_float(
    float: Float<'_>,
    element: Element,
    value: TokenStream,
    span: Option<Span>,
) -> TokenStream {
    let kind = primitive(float.name);
    match (element, span) {
        (Element::Integer(_), _) => float.converted(quote!((#value as #kind))),
        (Element::Bool, _) => float.converted(quote!((#value as ::core::primitive::u8 as #kind))),
        (Element::Alias, Some(span)) => {
            float.names.need(Need::Alias);
            let check = placed(float.names.local("alias"), ours_at(span));
            quote_spanned!(ours_at(span)=> #check(#value))
        }
        _ => quote!((#value)),
    }
}

/// Items that hold a type to be the float, or an array or a column of it.
pub(super) fn alias_items(float: Float<'_>) -> TokenStream {
    let (alias, check, kind) =
        (float.names.capital("Alias"), float.names.local("alias"), primitive(float.name));
    let message = format!(
        "`{{Self}}` is not `{}`, and a typed formula has no derivatives, columns or computed subscripts",
        float.name
    );
    quote!(
        #[diagnostic::on_unimplemented(
            message = #message,
            label = "use `f64` or `f32`; write `#[float(f32)]` for an alias of `f32`, or `#[float(T)]` for any other float"
        )]
        trait #alias: ::core::marker::Sized { fn #check(#check: &[Self]) -> &[#kind]; }
        impl #alias for #kind { fn #check(#check: &[Self]) -> &[Self] { #check } }
        #[inline(always)]
        fn #check<A: #alias>(#check: &[A]) -> &[#kind] { #alias::#check(#check) }
    )
}

/// Items that turn a primitive number into the float as `as` does, and leave anything else alone.
/// A method of the wrapper's own wins over its trait's wherever its bound can hold.
pub(super) fn conversion_items(float: Float<'_>) -> TokenStream {
    let [wrapper, number, other] =
        ["Value", "Primitive", "Other"].map(|name| float.names.capital(name));
    let (get, kind) = (float.names.local("get"), primitive(float.name));
    if float.generic.is_some() {
        return quote!(
            struct #wrapper<A, F>(A, ::core::marker::PhantomData<F>);
            impl<F> #wrapper<F, F> { fn #get(self, _: impl ::core::ops::FnOnce(F) -> F) -> F { self.0 } }
            trait #other<A, F> { fn #get(self, #get: impl ::core::ops::FnOnce(A) -> F) -> F; }
            impl<A, F> #other<A, F> for #wrapper<A, F> { fn #get(self, #get: impl ::core::ops::FnOnce(A) -> F) -> F { #get(self.0) } }
        );
    }
    let numbers = INTEGERS.iter().map(|&(name, _)| name).chain(["f32", "f64"]).map(primitive);
    quote!(
        struct #wrapper<A>(A);
        trait #number { fn #get(self) -> #kind; }
        #(impl #number for #numbers { #[inline(always)] fn #get(self) -> #kind { self as #kind } })*
        impl<A: #number> #wrapper<A> { #[inline(always)] fn #get(self) -> #kind { #number::#get(self.0) } }
        trait #other<A> { fn #get(self) -> A; }
        impl<A> #other<A> for #wrapper<A> { #[inline(always)] fn #get(self) -> A { self.0 } }
    )
}

/// Converts any primitive number, anything with a `From` for the float, or a reference to one.
/// Where the result may have to be a constant, it converts primitive numbers alone.
pub(super) fn converted(
    call: &Call,
    float: Float<'_>,
    name: &str,
    value: &TokenStream,
    span: Span,
) -> TokenStream {
    let (span, name, kind) = (ours_at(span), unmarked(name), primitive(float.name));
    let last = name.split('.').next().and_then(|path| path.rsplit("::").next()).unwrap_or(name);
    let is_constant = last.contains(char::is_uppercase) && !last.contains(char::is_lowercase);
    if float.generic.is_none()
        && (call.form == Form::Function { is_const: true }
            || call.form == Form::Value && is_constant)
    {
        return quote_spanned!(span=> (#value as #kind));
    }
    float.names.need(Need::Conversion);
    let [wrapper, get] =
        [float.names.capital("Value"), float.names.local("get")].map(|name| placed(name, span));
    let value = quote_spanned!(span=> { use ::core::clone::Clone as _; (#value).clone() });
    if let Some(generic) = float.generic {
        let cast = generic_cast(generic, &get);
        return quote_spanned!(span=> #wrapper(#value, ::core::marker::PhantomData::<#generic>).#get(|#get| #cast));
    }
    // rustc names this function if its bound fails, and so names the variable.
    let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    let (check, kind) = (
        Ident::new(&format!("the_variable_{name}_must_be_a_number"), span),
        format_ident!("{}", float.name),
    );
    quote_spanned!(span=> {
        #[inline(always)]
        fn #check<A>(#get: A) -> ::core::primitive::#kind where ::core::primitive::#kind: ::core::convert::From<A> {
            ::core::convert::From::from(#get)
        }
        #check(#wrapper(#value).#get())
    })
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
