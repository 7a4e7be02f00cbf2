//! `include_formulas!`. After a mistake its functions still exist, so that their callers add no errors.

use crate::emit::captures::identifier;
use crate::emit::function::values_type;
use crate::emit::{as_prose, emit};
use crate::read::function::Function;
use crate::read::input::{Input, Parameter, Setting};
use crate::read::source::{File, Source, Written};
use crate::read::{Call, Form, Job};
use crate::report::{Error, Result, printable};
use expr_core::__private::{Definition, read_module};
use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use std::collections::BTreeSet;

pub(crate) fn expand(tokens: TokenStream) -> Result<TokenStream> {
    let path = TokenStream::from_iter(tokens.into_iter().filter(|token| token.to_string() != ","));
    let file = File::read(path.clone())?;
    let (definitions, mistakes) = read_module(&file.text);
    let mut items = file.watched();
    let mut errors: Vec<Error> = mistakes.iter().map(|error| file.formula_error(error)).collect();
    let is_sound = errors.is_empty();
    for definition in &definitions {
        let Some(name) = identifier(&definition.name, Span::call_site()) else {
            let message = format!(
                "`{}` cannot be the name of a Rust function: rename it, or make it a `let`",
                printable(&definition.name)
            );
            errors.push(file.error(Some(definition.position), message));
            continue;
        };
        let parameters = parameters(definition);
        let (result, body) =
            planned(definition, &parameters, &file, &path).unwrap_or_else(|error| {
                errors.extend(is_sound.then_some(error));
                (quote!(::core::primitive::f64), quote!(::core::unreachable!()))
            });
        let (comment, names) = (
            definition.comment.iter().map(|line| as_prose(line)),
            parameters.iter().map(|it| &it.name),
        );
        let function: Function = syn::parse_quote!(#(#[doc = #comment])* pub fn #name(#(#names: ::core::primitive::f64),*) -> #result;);
        items.extend(function.with_body(Some(&definition.text), &body));
    }
    // A mistake in a helper shows in each function that uses it.
    let mut seen = BTreeSet::new();
    items.extend(
        errors
            .into_iter()
            .filter(|error| seen.insert(error.to_string()))
            .map(Error::into_compile_error),
    );
    Ok(items)
}

/// No name of the file can be taken for one of these spellings.
fn parameters(definition: &Definition) -> Vec<Parameter> {
    let parameter = |(position, written): (usize, &String)| {
        let name = identifier(written, Span::call_site())
            .unwrap_or_else(|| format_ident!("argument_{position}"));
        Parameter {
            name,
            spelling: format!("argument {position} of this function"),
            written_type: None,
        }
    };
    definition.parameters.iter().flatten().enumerate().map(parameter).collect()
}

/// The result's type and the body, which is a use of the definition.
fn planned(
    definition: &Definition,
    parameters: &[Parameter],
    file: &File,
    path: &TokenStream,
) -> Result<(TokenStream, TokenStream)> {
    let arguments: Vec<String> =
        parameters.iter().map(|parameter| format!("`{}`", parameter.spelling)).collect();
    let brackets = definition
        .parameters
        .as_ref()
        .map_or(String::new(), |_| format!("({})", arguments.join(", ")));
    let source = Source {
        text: format!("`{}`{brackets}", definition.name),
        written: Written::Quoted(file.span),
    };
    let options = vec![Setting { name: format_ident!("define"), value: path.clone() }];
    let input = Input {
        options,
        parameters: Some(parameters.to_vec()),
        is_closed: true,
        ..Input::default()
    };
    let call = Call::new(Job::Value, Form::Function { is_const: false }, input, source)?;
    Ok((values_type(&call.signature, call.plan.length), emit(&call)?))
}
