//! All of an expansion that runs no code: the files to watch, the checks on names, and the items
//! that the code has asked for.

use super::names::{Need, core_path, primitive};
use super::numbers::Float;
use super::{carets, conversion, primitives, rivals, typed, widths};
use crate::read::Call;
use crate::read::source::Written;
use expr_core::__private::STANDALONE;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

pub(super) fn items(call: &Call, float: Float<'_>) -> TokenStream {
    let own = if let Written::InFile(file) = &call.source.written { Some(file) } else { None };
    let mut items = float.names.defined();
    items.extend(own.into_iter().chain(&call.signature.files).map(|file| file.watched()));
    items.extend(float.names.needs().into_iter().map(|need| item(call, float, need)));
    items.extend(rivals::checks(call, float.names));
    items
}

fn item(call: &Call, float: Float<'_>, need: Need) -> TokenStream {
    let names = float.names;
    match need {
        Need::Core => {
            let (path, alias) = (core_path(call.signature.core.as_ref()), names.core());
            quote!(use #path::__private as #alias;)
        }
        Need::Clone => quote!(
            use ::core::clone::Clone as _;
        ),
        Need::Copy => conversion::copy_items(names),
        Need::Conversion => conversion::conversion_items(float),
        Need::Primitive => conversion::primitive_items(names),
        Need::Inference => conversion::inference_items(names),
        Need::ConstantRead => conversion::constant_read_item(names),
        Need::Alias => conversion::alias_items(float, &call.why_not_typed),
        Need::Rounding(name) => widths::rounding_item(names, name),
        Need::Caret => carets::caret_items(names),
        Need::Dereference => typed::dereference_items(names),
        Need::Like => typed::like_item(names),
        Need::Floats => primitives::float_items(names),
        Need::OnlyFloats(op) => primitives::only_floats_items(names, op),
        Need::Integers => primitives::integer_items(call, names),
        Need::Standalone(module, float) => {
            let source = STANDALONE
                .iter()
                .filter(|&&(name, _)| name == module)
                .map(|(_, source)| source.parse::<TokenStream>().ok());
            let (name, float) = (names.standalone(module, float), primitive(float));
            quote!(mod #name { type Float = #float; #(#source)* })
        }
        Need::Table(table) => {
            let values = call.plan.code.graph.tables().nth(table as usize).unwrap_or_default();
            let is_single = call.signature.is_single;
            let bits = |value: &f64| match is_single {
                true => (*value as f32).to_bits().into(),
                false => value.to_bits(),
            };
            let (name, length) = (names.table(table), values.len());
            let values = values.iter().map(bits).map(Literal::u64_unsuffixed);
            let kind = primitive(if is_single { "u32" } else { "u64" });
            quote!(static #name: [#kind; #length] = [#(#values),*];)
        }
        Need::Given(_) => TokenStream::new(),
    }
}
