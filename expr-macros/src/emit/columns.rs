//! The closure of `batch!`, which hands the formula to the core's loops.

use super::body::Body;
use super::captures::as_float;
use super::names::primitive;
use super::numbers::Float;
use crate::read::Call;
use crate::read::types::Element;
use crate::report::Result;
use expr_core::__private::{Origin, Shape};
use proc_macro2::TokenStream;
use quote::quote;
use syn::spanned::Spanned;

/// The parameter list, and the body.
pub(super) fn closure(call: &Call, numbers: Float<'_>) -> Result<(TokenStream, TokenStream)> {
    let (names, float) = (numbers.names, primitive(numbers.name));
    let (mut locals, mut labels, mut inputs, mut columns, mut fixed) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (position, variable) in call.plan.variables.iter().enumerate() {
        let local = names.variable(position);
        if variable.origin != Origin::Parameter {
            fixed.extend((variable.shape == Shape::Scalar).then_some(local));
            continue;
        }
        let element = call.signature.types.get(position).map_or(Element::Float, |it| it.element);
        let written =
            call.input.parameters.as_ref().and_then(|all| all[position].written_type.as_ref());
        inputs.push(if element == Element::Float {
            quote!(#local: &[#float])
        } else {
            quote!(#local: &[#written])
        });
        columns.push(if element == Element::Alias {
            as_float(numbers, element, quote!(#local), Some(written.span()))
        } else {
            quote!(#local)
        });
        locals.push(local);
        labels.push(&variable.name);
    }
    let count = fixed.len();
    let (fixed, fixed_type) = (quote!([#(#fixed),*]), quote!([#float; #count]));
    let (core, [out, table, rows, parts, which]) =
        (names.core(), ["out", "table", "rows", "parts", "which"].map(|name| names.local(name)));
    let formula = Body::new(call, &call.plan.code, numbers);
    let (whole, values) = (formula.write()?, quote!([#(#locals),*]));
    let mut run = match formula.is_staged {
        true => quote!(#table.map_blocks(#[inline(always)] |#values, #rows| { #whole })),
        false => {
            quote!(#table.map_rows(#fixed, #[inline(always)] |#values, #fixed: #fixed_type| { #whole }))
        }
    };
    if let Some(apart) = &call.plan.parts {
        let needs: Vec<u64> = apart.parts.iter().map(|&(needs, _)| needs).collect();
        let bodies = apart
            .parts
            .iter()
            .map(|(_, code)| formula.part(code).write())
            .collect::<Result<Vec<_>>>()?;
        let (rest, reads, count) =
            (formula.part(&apart.rest).write()?, apart.rest_reads, needs.len());
        let numbers = 0..count;
        let arms = quote!(#(#numbers => { #bodies })*);
        let in_parts = match formula.is_staged {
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
        run = quote!(if #(#table.are_single(#needs))||* { #in_parts } else { #run });
    }
    let (width, count) = (locals.len(), call.plan.length.unwrap_or(1));
    let (out_type, outputs) = match call.plan.length {
        Some(_) => (quote!(&mut [&mut [#float]]), quote!(#out)),
        None => (quote!(&mut [#float]), quote!(&mut [#out])),
    };
    let body = if call.signature.types.iter().any(|it| matches!(it.element, Element::Integer(_))) {
        quote!(#core::converted::<#float, #width, #count>([#(#labels),*], [#(&#columns),*], #outputs, |#table| #run))
    } else {
        quote!(#core::Table::<#float, #width, #count>::new([#(#labels),*], [#(#columns),*], #outputs).map(|#table| #run))
    };
    Ok((quote!(|#(#inputs,)* #out: #out_type|), quote!({ let #out = #body; #out })))
}
