//! The closure of `batch!`, which hands the formula to the core's loops.

use super::body::Body;
use super::conversion::aliased;
use super::names::{Need, primitive};
use super::numbers::Float;
use crate::read::Call;
use crate::read::types::Element;
use crate::report::Result;
use expr_core::__private::{Id, Origin, Parts, Shape};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// One of the columns that the loop reads.
struct Column {
    /// What the body calls a row's value.
    local: Ident,
    label: String,
    values: TokenStream,
}

/// The parameter list, and the body.
pub(super) fn closure(call: &Call, numbers: Float<'_>) -> Result<(TokenStream, TokenStream)> {
    let (names, float) = (numbers.names, primitive(numbers.name));
    let (mut inputs, mut columns) = (Vec::new(), Vec::new());
    for position in parameters(call) {
        let (local, element) = (names.variable(position), call.element(position));
        let written = call.parameter(position).and_then(|it| it.written_type.as_ref());
        inputs.push(match element {
            Element::Float => quote!(#local: &[#float]),
            _ => quote!(#local: &[#written]),
        });
        let values = match element {
            Element::Alias => aliased(call, names, &quote!(#local)),
            _ => quote!(#local),
        };
        let label = call.plan.variables[position].name.clone();
        columns.push(Column { local: local.clone(), label, values });
    }
    let formula = Body::new(call, &call.plan.code, numbers);
    for &id in &formula.columns {
        columns.push(exact_column(&formula, id)?);
    }
    let run =
        run(&formula, call.plan.parts.as_ref().filter(|_| formula.columns.is_empty()), &columns)?;

    let (core, [out, table]) = (names.core(), ["out", "table"].map(|name| names.local(name)));
    let (width, count) = (columns.len(), call.plan.length.unwrap_or(1));
    let (out_type, outputs) = match call.plan.length {
        Some(_) => (quote!(&mut [&mut [#float]]), quote!(#out)),
        None => (quote!(&mut [#float]), quote!(&mut [#out])),
    };
    let (labels, values) =
        (columns.iter().map(|it| &it.label), columns.iter().map(|it| &it.values));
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

/// The loop gets integers as floats, so what must be exact is computed before, as one more column.
fn exact_column(formula: &Body<'_>, id: Id) -> Result<Column> {
    let (call, names, float) = (formula.call, formula.names, primitive(formula.float.name));
    let (core, row, value) = (names.core(), names.local("row"), formula.in_one_row().value(id)?);
    let (locals, givens): (Vec<&Ident>, Vec<&Ident>) = parameters(call)
        .filter(|&position| call.signature.types[position].is_integer())
        .map(|position| (names.variable(position), names.given(position)))
        .unzip();
    let values = quote!(#core::Computed([#(#locals.len()),*], |#row| -> #float {
        #(let #givens = #core::value_at(#locals, #row); let #locals = #givens as #float;)*
        #value
    }));
    Ok(Column { local: formula.column(id), label: String::new(), values })
}

/// The call of the loop, on the local `table`.
fn run(formula: &Body<'_>, apart: Option<&Parts>, columns: &[Column]) -> Result<TokenStream> {
    let (names, float) = (formula.names, primitive(formula.float.name));
    let (core, [table, rows, parts, which]) =
        (names.core(), ["table", "rows", "parts", "which"].map(|name| names.local(name)));
    let (whole, locals) = (formula.write()?, columns.iter().map(|it| &it.local));
    let (values, fixed) = (quote!([#(#locals),*]), fixed(formula));
    let run = match formula.is_staged {
        true => quote!(#table.map_blocks(#[inline(always)] |#values, #rows| { #whole })),
        false => quote!(#table.map_rows(#fixed, #[inline(always)] |#values, #fixed| { #whole })),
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

/// The numbers that are the same in every row, as a tuple.
fn fixed(formula: &Body<'_>) -> TokenStream {
    let (names, mut locals) = (formula.names, Vec::new());
    for (position, variable) in formula.plan.variables.iter().enumerate() {
        if variable.origin != Origin::Parameter && variable.shape == Shape::Scalar {
            locals.push(names.variable(position));
            locals.extend(names.has(Need::Given(position)).then(|| names.given(position)));
        }
    }
    quote!((#(#locals,)*))
}
