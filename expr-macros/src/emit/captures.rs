//! Finds the Rust value behind a name or an operand of the formula.

use super::conversion::{Reach, Unknown};
use super::expression::Expression;
use super::names::{Names, placed};
use super::numbers::Float;
use crate::read::hygiene::unmarked;
use crate::read::input::unraw;
use crate::read::source::Written;
use crate::read::{Call, looks_constant};
use crate::report::{Error, Result, before, ours_at, printable};
use expr_core::__private::{Link, Operand, Variable, first_mention};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use unicode_ident::{is_xid_continue, is_xid_start};

/// The place that a captured name stands for. A dotted name is a field: of a parameter, of a named
/// argument, or of something in the scope.
pub(super) fn place(call: &Call, names: &Names, variable: &Variable) -> Result<Unknown> {
    let blamed = call.source.spans(variable.first_use.clone()).0;
    let (span, mut parts) = (call.source.anchor(blamed), variable.name.split('.'));
    let root = root(call, names, parts.next().unwrap_or_default(), &variable.name, span)?;
    let fields = parts.map(|name| field(name, span)).collect::<Result<Vec<_>>>()?;
    let reach = match fields.is_empty() {
        true if looks_constant(&variable.name) => Reach::Name,
        true => Reach::Local,
        false => Reach::Field,
    };
    Ok(Unknown { value: quote_spanned!(span=> #root #(.#fields)*), reach, span, blamed })
}

/// The variable or path that the `whole` name starts with.
fn root(call: &Call, names: &Names, root: &str, whole: &str, span: Span) -> Result<TokenStream> {
    if let Some(position) =
        call.input.parameters.iter().flatten().position(|it| it.spelling == root)
    {
        let parameter = names.given(position);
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
    if before(span).is_none() && !matches!(call.source.written, Written::Unquoted(_)) {
        define_decoy(call, names, unmarked(root), span);
    }
    let own = if let Written::InFile(file) = &call.source.written { Some(file) } else { None };
    let is_in_text = || own.is_none() && first_mention(&call.source.text, whole).is_some();
    let mut files = own.into_iter().chain(&call.signature.files).filter(|_| !is_in_text());
    let Some((file, (line, column))) =
        files.find_map(|file| Some((file, first_mention(&file.text, whole)?)))
    else {
        return Ok(name.into_token_stream());
    };
    // If the name is unknown, rustc says which macro it came from, and so where it stands.
    let file = file.name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    let place = format_ident!("line_{line}_column_{column}_of_{file}");
    names.define(&place, quote!(macro_rules! #place { () => { #name } }));
    Ok(quote!(#place!()))
}

/// Before Rust 1.88 a name has the whole literal's span, so rustc would offer to put a similar name
/// in the formula's place. It prefers one that differs only in case, and offers none that is
/// defined at that very span.
fn define_decoy(call: &Call, names: &Names, name: &str, span: Span) {
    let is_capitals = looks_constant(name);
    let decoy = if is_capitals { name.to_lowercase() } else { name.to_uppercase() };
    let mut texts = call.signature.files.iter().map(|file| &file.text).chain([&call.source.text]);
    let is_taken = call.declares(&decoy)
        || texts.any(|text| text.split(|c| !is_xid_continue(c)).any(|word| word == decoy))
        || call.input.named.iter().any(|named| named.value.to_string().contains(&decoy));
    let is_quiet = name.is_ascii() && !name.contains("__");
    let Some(decoy) = identifier(&decoy, span).filter(|_| is_quiet && !is_taken) else { return };
    names.define(
        &decoy,
        match is_capitals {
            true => quote_spanned!(ours_at(span)=> const fn #decoy() {} const _: () = #decoy();),
            false => quote_spanned!(ours_at(span)=> const #decoy: () = (); const _: () = #decoy;),
        },
    );
}

/// The Rust identifier for a name in a formula, resolved where the formula was written.
fn rust_name(name: &str, span: Span) -> Result<Ident> {
    let found = identifier(name, span).or_else(|| (name == "self").then(|| Ident::new(name, span)));
    found.ok_or_else(|| {
        let name = printable(name);
        Error::new(
            span,
            format!("`{name}` cannot be a Rust variable, so it cannot be captured: rename it"),
        )
    })
}

/// The name as an identifier, a raw one if it is a keyword.
pub(crate) fn identifier(name: &str, span: Span) -> Option<Ident> {
    let is_identifier =
        name.starts_with(|c| c == '_' || is_xid_start(c)) && name.chars().all(is_xid_continue);
    (is_identifier && !matches!(name, "_" | "self" | "Self" | "super" | "crate")).then(|| {
        let is_keyword = name == "gen"
            || syn::parse2::<Ident>(Ident::new(name, span).into_token_stream()).is_err();
        if is_keyword { Ident::new_raw(name, span) } else { Ident::new(name, span) }
    })
}

/// rustc suggests no other field for one that a macro wrote.
fn field(name: &str, span: Span) -> Result<syn::Member> {
    let span = ours_at(span);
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

/// One of the plan's operands as a float. The number that it was is assigned to `kept`.
pub(super) fn operand(
    call: &Call,
    float: Float<'_>,
    number: usize,
    values: &[Expression],
    kept: Option<Expression>,
) -> Result<Expression> {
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
    let reach =
        if matches!(operand.links[..], [.., Link::Call(_)]) { Reach::Call } else { Reach::Field };
    let unknown = Unknown { value, reach, span, blamed: call.source.spans(operand.span.clone()).0 };
    let number = match kept {
        Some(kept) => {
            let (both, local) = (unknown.number_and_float(call, float), float.names.local("both"));
            Expression::loose(quote!({ let #local = #both; #kept = #local.0; #local.1 }))
        }
        None => unknown.float(call, float),
    };
    let guarded = subscripts.into_iter().rfold(number, |number, (list, index)| {
        let get = |at| quote_spanned!(ours_at(span)=> #list.get(#at));
        float.subscript(Expression::tight(index), get, |_| number)
    });
    Ok(if values.is_empty() {
        guarded
    } else {
        Expression::loose(quote!({ #(let #locals = #values;)* #guarded }))
    })
}

fn start(call: &Call, names: &Names, operand: &Operand) -> Result<(TokenStream, Span)> {
    let span = call.source.anchor(call.source.spans(operand.span.clone()).0);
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
