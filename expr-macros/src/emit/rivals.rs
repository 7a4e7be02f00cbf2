//! Asks rustc whether the user has a name in scope that the formula read as a built-in.
//!
//! A `use` of a name is ambiguous where a glob import hides an outer item of that name, unless both
//! are one item. And a `use` cannot name a local variable. So the block below compiles only if the
//! user has neither.

use super::captures::identifier;
use super::names::Names;
use super::typed;
use crate::read::Call;
use crate::read::source::Written;
use crate::report::ours_at;
use expr_core::__private::Mention;
use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};

/// Functions that people define their own way, with another meaning or order of arguments.
#[rustfmt::skip]
const REDEFINED: &[&str] = &[
    "clamp", "diff", "fract", "gamma", "heaviside", "interp", "interp2", "lerp", "log", "lookup",
    "mod", "norm", "piecewise", "sgn", "sigmoid", "sign", "smoothstep", "step",
];
/// The same, where a local variable of that name is all but sure to be a number.
const REDEFINED_AS_ITEMS: &[&str] = &["avg", "bit", "cross", "dot", "len", "sec", "signed"];
/// Nobody means anything else by these.
const PLAIN_CONSTANTS: &[&str] = &["π", "true", "false"];

/// A statement for each name that may have a rival.
pub(super) fn checks(call: &Call, names: &Names) -> TokenStream {
    let (mut checks, mut checked) = (TokenStream::new(), Vec::new());
    let mentions = &call.plan.builtins;
    for Mention { name, is_call, .. } in mentions {
        if checked.contains(&name) {
            continue;
        }
        checked.push(name);
        let is_in = |list: &[&str]| list.iter().any(|it| it.eq_ignore_ascii_case(name));
        let sees_locals = if *is_call { is_in(REDEFINED) } else { !is_in(PLAIN_CONSTANTS) };
        if !(sees_locals || is_in(REDEFINED_AS_ITEMS)) || call.declares(name) {
            continue;
        }
        let same = mentions.iter().filter(|it| it.name == *name);
        let mut spans: Vec<Span> = same.map(|it| call.source.spans(it.span.clone()).0).collect();
        // Only bare tokens can come from several expansions, each with locals of its own.
        if !matches!(call.source.written, Written::Unquoted(_)) || !sees_locals {
            spans.truncate(1);
        }
        if !sees_locals {
            spans[0] = Span::mixed_site().located_at(spans[0]);
        }
        checks.extend(check(call, names, name, *is_call, &spans));
    }
    checks
}

fn check(
    call: &Call,
    names: &Names,
    name: &str,
    is_call: bool,
    spans: &[Span],
) -> Option<TokenStream> {
    let (module, ours) = (names.local("built_in"), identifier(name, Span::call_site())?);
    let (item, pattern) = match name {
        "PI" if call.is_typed || call.signature.generic.is_some() => {
            // Either float's `PI` will do. So ours is only a type, and the user's is a pattern for π.
            let message =
                "your `PI` is not the formula's: pass `PI = PI` after the formula, or write `π`";
            let theirs = identifier(name, ours_at(spans[0]));
            let pi = typed::number(std::f64::consts::PI, Span::call_site());
            let pattern = quote!(const _: () = match #pi {
                #theirs => {}
                _ => ::core::panic!(#message),
            };);
            (quote!(pub struct #ours {}), pattern)
        }
        "PI" => {
            let float = format_ident!("{}", call.signature.float());
            (quote!(pub use ::core::#float::consts::PI;), TokenStream::new())
        }
        _ => (quote!(pub const #ours: () = ();), TokenStream::new()),
    };
    // rustc's errors name this macro. Its body keeps the formula's scope, but has our edition: in
    // 2015 the path would start from the crate's root.
    let advice = if is_call {
        format_ident!(
            "{name}_is_built_in_so_pass_yours_as_a_named_argument_or_write_builtin_dot_{name}"
        )
    } else {
        format_ident!("{name}_is_built_in_so_pass_yours_as_a_named_argument_or_rename_it")
    };
    let imports = spans.iter().enumerate().map(|(number, span)| {
        let (theirs, alias) =
            (identifier(name, span.located_at(spans[0])), names.numbered("import", number));
        let used = if pattern.is_empty() { quote!(#alias) } else { quote!(#alias {}) };
        quote!(use #theirs as #alias; let _ = #used;)
    });
    Some(quote!({
        mod #module { #item }
        use #module::*;
        macro_rules! #advice { () => { #(#imports)* } }
        #advice!();
        #pattern
    };))
}
