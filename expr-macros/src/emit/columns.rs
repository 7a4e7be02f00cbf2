//! The closure of `batch!`, which hands the formula to the core's loops.

use super::body::Body;
use super::names::{Names, ident, typed_list};
use crate::read::Call;
use expr_core::__private::{Code, CollectVec, Origin, Shape};
use proc_macro::TokenStream;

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
    let locals =
        parameters.clone().map(|(position, _)| ident(&names.variable(position))).collect_vec();
    let labels = parameters.map(|(_, variable)| &variable.name).collect_vec();
    let numbers = (call.plan.variables.iter().enumerate())
        .filter(|(_, it)| it.origin != Origin::Parameter && it.shape == Shape::Scalar)
        .map(|(position, _)| ident(&names.variable(position)))
        .collect_vec();
    let count = numbers.len();
    let (fixed, fixed_type) = (quote!([#(#numbers),*]), quote!([#float; #count]));
    let [core, out, table, rows, parts, which] =
        ["core", "out", "table", "rows", "parts", "which"].map(|name| ident(&names.other(name)));
    let formula = Body::new(call, &call.plan.code, names);
    let written = |code: &Code| -> TokenStream {
        formula.part(code).write().parse().expect("the body is valid Rust")
    };
    let (whole, values) = (written(&call.plan.code), quote!([#(#locals),*]));
    let mut run = match formula.is_staged() {
        true => quote!(#table.map_blocks(#[inline(always)] |#values, #rows| { #whole })),
        false => {
            quote!(#table.map_rows(#fixed, #[inline(always)] |#values, #fixed: #fixed_type| { #whole }))
        }
    };
    if let Some(apart) = &call.plan.parts {
        let (mut needs, mut arms, mut tests) = (Vec::new(), Vec::new(), Vec::new());
        for (own, code) in &apart.parts {
            let (number, body) = (needs.len(), written(code));
            needs.push(*own);
            arms.push(quote!(#number => { #body }));
            tests.push(quote!(#table.are_single(#own)));
        }
        let (rest, reads, count) = (written(&apart.rest), apart.rest_reads, needs.len());
        let in_parts = match formula.is_staged() {
            true => quote!(#table.map_block_parts(
                [#(#needs),*],
                #[inline(always)] |#which, #values, #parts| (match #which { #arms _ => [#core::lanes(|_| 0.0)] })[0],
                #[inline(always)] |#values, #parts| { #rest },
            )),
            false => quote!(#table.map_parts(
                [#(#needs),*],
                #reads,
                #fixed,
                |#which, #values, #parts: [#float; #count]| (match #which { #arms _ => [0.0] })[0],
                #[inline(always)] |#values, #parts: [#float; #count], #fixed: #fixed_type| { #rest },
            )),
        };
        run = quote!(if #(#tests)||* { #in_parts } else { #run });
    }
    let (columns, count) = (locals.len(), call.plan.length.unwrap_or(1));
    let (out_type, outputs) = match call.plan.length {
        Some(_) => (quote!(&mut [&mut [#float]]), quote!(#out)),
        None => (quote!(&mut [#float]), quote!(&mut [#out])),
    };
    let body = quote!(#core::Table::<#float, #columns, #count>::new([#(#labels),*], #values, #outputs).map(|#table| #run));
    let inputs = typed_list(&locals, &quote!(&[#float]));
    (quote!(|#inputs #out: #out_type|), quote!({ let #out = #body; #out }))
}
