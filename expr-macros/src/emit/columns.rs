//! The closure of `batch!`, which hands the formula to the core's loops.

use super::body::Body;
use super::names::{Names, ident};
use crate::read::Call;
use expr_core::__private::{Code, Origin};
use proc_macro2::TokenStream;
use quote::quote;

/// The parameter list, and the body.
pub(super) fn closure(
    call: &Call,
    names: &Names,
    float: &TokenStream,
) -> (TokenStream, TokenStream) {
    let parameters = call
        .plan
        .variables
        .iter()
        .enumerate()
        .filter(|(_, variable)| variable.origin == Origin::Parameter);
    let (locals, labels): (Vec<_>, Vec<_>) = parameters
        .map(|(position, variable)| (ident(&names.variable(position)), &variable.name))
        .unzip();
    let [core, out, table, rows, parts, which] =
        ["core", "out", "table", "rows", "parts", "which"].map(|name| ident(&names.other(name)));
    let formula = Body::new(call, &call.plan.code, names);
    let written = |code: &Code| -> TokenStream {
        formula.part(code).write().parse().expect("the body is valid Rust")
    };
    let (whole, values) = (written(&call.plan.code), quote!([#(#locals),*]));
    let mut run = match formula.is_staged() {
        true => quote!(#table.map_blocks(#[inline(always)] |#values, #rows| { #whole })),
        false => quote!(#table.map_rows(#[inline(always)] |#values| { #whole })),
    };
    if let Some(apart) = &call.plan.parts {
        let (needs, bodies): (Vec<u64>, Vec<TokenStream>) =
            apart.parts.iter().map(|(needs, code)| (*needs, written(code))).unzip();
        let (numbers, rest, count) = (0..needs.len(), written(&apart.rest), needs.len());
        let reads = apart.rest_reads;
        let in_parts = match formula.is_staged() {
            true => quote!(#table.map_block_parts(
                [#(#needs),*],
                #[inline(always)] |#which, #values, #parts| (match #which { #(#numbers => { #bodies })* _ => [#core::lanes(|_| 0.0)] })[0],
                #[inline(always)] |#values, #parts| { #rest },
            )),
            false => quote!(#table.map_parts(
                [#(#needs),*],
                #reads,
                |#which, #values, #parts: [#float; #count]| (match #which { #(#numbers => { #bodies })* _ => [0.0] })[0],
                #[inline(always)] |#values, #parts: [#float; #count]| { #rest },
            )),
        };
        run = quote!(if #(#table.are_single(#needs))||* { #in_parts } else { #run });
    }
    let (columns, count) = (locals.len(), call.plan.length.unwrap_or(1));
    let (out_type, outputs) = match call.plan.length {
        Some(_) => (quote!(&mut [&mut [#float]]), quote!(#out)),
        None => (quote!(&mut [#float]), quote!(&mut [#out])),
    };
    let body = quote!(#core::Table::<#float, #columns, #count>::new([#(#labels),*], #values, #outputs).map(|#table| #run));
    (quote!(|#(#locals: &[#float],)* #out: #out_type|), quote!({ let #out = #body; #out }))
}
