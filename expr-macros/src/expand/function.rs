//! `#[formula]`. After a mistake its functions still exist, so that their callers add no errors.

use crate::emit::emit;
use crate::emit::function::gradient_type;
use crate::read::function::Function;
use crate::read::hygiene::Repeats;
use crate::read::input::Input;
use crate::read::signature::Signature;
use crate::read::source::Source;
use crate::read::types::Meaning;
use crate::read::{Call, Form, Job};
use crate::report::{Error, Result};
use expr_core::__private::Shape;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// Each doubles the functions that are written.
const MOST_CONDITIONS: usize = 6;

pub(crate) fn expand(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let function: Function = match syn::parse2(item.clone()) {
        Ok(function) => function,
        Err(error) => return [item, error.into_compile_error()].into_iter().collect(),
    };
    let conditions = function.conditions();
    if let Some(extra) = conditions.get(MOST_CONDITIONS) {
        let message = format!(
            "the parameters are past the limit of {MOST_CONDITIONS} different `cfg`s: put some in a struct"
        );
        return failed(&function, &Error::new_spanned(extra, message));
    }
    // A macro cannot tell whether a `cfg` holds, so it writes the function for either answer.
    let both = |all: Vec<Function>, condition: &TokenStream| {
        all.iter()
            .flat_map(|it| [true, false].map(|holds| it.configured(condition, holds)))
            .collect()
    };
    let variants = conditions.iter().fold(vec![function], both);
    variants.iter().map(|function| with_gradient(function, arguments.clone())).collect()
}

fn failed(function: &Function, error: &Error) -> TokenStream {
    function.with_body(None, &function.failing_body(&error.to_compile_error()))
}

/// The function, and its gradient if it has one.
fn with_gradient(function: &Function, arguments: TokenStream) -> TokenStream {
    let input = match function.input(arguments) {
        Ok(input) => input,
        Err(error) => return failed(function, &error),
    };
    let (form, mut for_value, mut for_gradient) =
        (Form::Function { is_const: function.is_const() }, input.clone(), input.clone());
    let gradient = input.options.iter().find(|option| option.name == "gradient");
    for_gradient.options.retain(|option| option.name != "gradient");
    for_value
        .options
        .retain(|option| option.name != "gradient" && (option.name != "by" || gradient.is_none()));
    let value = planned(Job::Value, form, for_value)
        .and_then(|(call, body)| check(function, &call).map(|()| (call, body)));
    let mut items = match &value {
        Ok((call, body)) => function.with_body(Some(&call.source.text), body),
        Err(error) => failed(function, error),
    };
    if let Some(option) = gradient {
        let Ok(name) = syn::parse2::<Ident>(option.value.clone()) else {
            let error = Error::new(
                option.name.span(),
                "write `gradient = name`, with the name of the function to add",
            );
            return failed(function, &error);
        };
        let length = value.as_ref().ok().and_then(|(call, _)| call.plan.length);
        let (result, body) = match planned(Job::Gradient, form, for_gradient.clone()) {
            Ok((call, body)) => (
                gradient_type(&call.signature, call.plan.length, call.plan.slopes.unwrap_or(0)),
                body,
            ),
            Err(error) => {
                let failure = match value {
                    Ok(_) => error.into_compile_error(),
                    Err(_) => quote!(::core::unreachable!()),
                };
                (likely_gradient(form, &for_gradient, length), function.failing_body(&failure))
            }
        };
        items.extend(function.gradient(&name, &result, &body));
    }
    items
}

fn planned(job: Job, form: Form, input: Input) -> Result<(Call, TokenStream)> {
    let source = Source::inline(&input.formula)?;
    let repeats = Repeats::find(&source, &input);
    let call = Call::new(job, form, input, source)?;
    let body = emit(&call)?;
    let body = repeats.map_or_else(
        || body.clone(),
        |repeats| repeats.ask_first(&quote!({ #body }), &Input::default(), Err("rename one")),
    );
    Ok((call, body))
}

/// Holds the function to its formula.
fn check(function: &Function, call: &Call) -> Result<()> {
    if let Some(body) = &function.body {
        return Err(Error::new(
            body.span(),
            "the formula is the function's body: write `;` in place of this one",
        ));
    }
    let float =
        call.signature.generic.as_ref().map_or(call.signature.float().into(), ToString::to_string);
    let due =
        call.plan.length.map_or_else(|| float.clone(), |length| format!("[{float}; {length}]"));
    let Some(written) = &call.input.returns else {
        return Err(Error::new(
            function.name.span(),
            format!("the function has no result: write `-> {due}`"),
        ));
    };
    let meaning = Meaning::of(Some(written), call.signature.generic.as_ref())?;
    let fits = match (meaning.shape, call.plan.length) {
        (Some(Shape::Scalar), length) => length.is_none(),
        (Some(Shape::Array(declared)), length) => length == Some(declared as usize),
        _ => true,
    };
    let gives = call.plan.length.map_or("one number".into(), |length| format!("{length} numbers"));
    if fits || call.is_typed {
        Ok(())
    } else {
        Err(Error::new_spanned(written, format!("the formula gives {gives}: write `-> {due}`")))
    }
}

/// The result of a gradient that could not be planned, as far as its signature tells.
fn likely_gradient(form: Form, input: &Input, length: Option<usize>) -> TokenStream {
    let signature =
        Signature::check(Job::Gradient, form, &Input { returns: None, ..input.clone() })
            .unwrap_or_default();
    let slots = |it: &Meaning| {
        it.shape.filter(|&shape| it.is_float() && shape != Shape::Slice).map_or(0, Shape::slots)
    };
    let slopes = signature
        .by
        .as_ref()
        .map_or_else(|| signature.types.iter().map(slots).sum::<u32>() as usize, Vec::len);
    gradient_type(&signature, length, slopes)
}
