//! The closure of `batch!`, which hands the formula to the core's loops.

use super::body::Body;
use super::conversion::aliased;
use super::names::{Need, primitive};
use crate::read::Call;
use crate::read::types::Element;
use crate::report::Result;
use expr_core::__private::{Origin, Parts, Shape};
use proc_macro2::TokenStream;
use quote::quote;

/// The parameter list, and the body.
pub(super) fn closure(formula: &Body<'_>) -> Result<(TokenStream, TokenStream)> {
    let (call, names, float) = (formula.call, formula.names, primitive(formula.float.name));
    let (mut inputs, mut labels, mut values) = (Vec::new(), Vec::new(), Vec::new());
    for position in parameters(call) {
        let (given, element) = (names.given(position), call.element(position));
        let written = call.parameter(position).and_then(|it| it.written_type.as_ref());
        inputs.push(match element {
            Element::Float => quote!(#given: &[#float]),
            _ => quote!(#given: &[#written]),
        });
        values.push(match element {
            Element::Alias => aliased(call, names, &quote!(#given)),
            _ => quote!(#given),
        });
        labels.push(&call.plan.variables[position].name);
    }
    // A part is a float, which would cut a tree of integers in two.
    let run = run(formula, call.plan.parts.as_ref().filter(|_| !formula.integers.may_vary()))?;

    let (core, [out, table]) = (names.core(), ["out", "table"].map(|name| names.local(name)));
    let (width, count) = (inputs.len(), call.plan.length.unwrap_or(1));
    let (out_type, outputs) = match call.plan.length {
        Some(_) => (quote!(&mut [&mut [#float]]), quote!(#out)),
        None => (quote!(&mut [#float]), quote!(&mut [#out])),
    };
    let body = if call.signature.types.iter().any(|it| it.is_integer()) {
        quote!(#core::converted::<#float, #width, #count>([#(#labels),*], [#(&#values),*], #outputs, |#table| #run))
    } else {
        quote!(#core::Table::<#float, #width, #count>::new([#(#labels),*], [#(#values),*], #outputs).map(|#table| #run))
    };
    Ok((quote!(|#(#inputs,)* #out: #out_type|), quote!({ let #out = #body; #out })))
}

fn parameters(call: &Call) -> impl Iterator<Item = usize> {
    (0..call.plan.variables.len()).filter(|&at| call.plan.variables[at].origin == Origin::Parameter)
}

/// The call of the loop, on the local `table`.
fn run(formula: &Body<'_>, apart: Option<&Parts>) -> Result<TokenStream> {
    let (names, float) = (formula.names, primitive(formula.float.name));
    let (core, [table, row, rows, parts, which]) =
        (names.core(), ["table", "row", "rows", "parts", "which"].map(|name| names.local(name)));
    let (whole, locals) = (formula.write()?, parameters(formula.call).map(|at| names.variable(at)));
    let (values, fixed) = (quote!([#(#locals),*]), fixed(formula));
    let run = match formula.is_staged {
        true => quote!(#table.map_blocks(#[inline(always)] |#values, #rows| { #whole })),
        false => {
            quote!(#table.map_rows(#fixed, #[inline(always)] |#values, #fixed, #row| { #whole }))
        }
    };
    let Some(apart) = apart else { return Ok(run) };
    let needs: Vec<u64> = apart.parts.iter().map(|&(needs, _)| needs).collect();
    let bodies = apart.parts.iter().map(|(_, code)| formula.part(code).write());
    let (bodies, numbers) = (bodies.collect::<Result<Vec<_>>>()?, 0..needs.len());
    let (rest, reads, count) = (formula.part(&apart.rest).write()?, apart.rest_reads, needs.len());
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
            #[inline(always)] |#values, #parts: [#float; #count], #fixed| { #rest },
        )),
    };
    Ok(quote!(if #(#table.are_single(#needs))||* { #in_parts } else { #run }))
}

/// The numbers that are the same in every row, and the columns that are read as integers.
fn fixed(formula: &Body<'_>) -> TokenStream {
    let (names, mut locals) = (formula.names, Vec::new());
    for (position, variable) in formula.plan.variables.iter().enumerate() {
        if variable.origin != Origin::Parameter && variable.shape == Shape::Scalar {
            locals.push(names.variable(position));
        }
        locals.extend(names.has(Need::Given(position)).then(|| names.given(position)));
    }
    quote!((#(#locals,)*))
}
