//! The fronts of the macros. Each reads its call, has the formula planned, and emits Rust.

pub(crate) mod function;
pub(crate) mod module;

use crate::emit::emit;
use crate::read::hygiene::{Answers, Repeats};
use crate::read::input::Input;
use crate::read::source::Source;
use crate::read::{Call, Form, Job, manifest};
use crate::report::{Error, Result};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::parse::{ParseStream, Parser};

/// `expr!`, `grad!`, `batch!` and `calc!`, by their `name`.
pub(crate) fn inline(name: &str, job: Job, form: Form, tokens: TokenStream) -> Result<TokenStream> {
    let (answers, mut input) =
        (|input: ParseStream<'_>| Ok((input.parse::<Answers>()?, input.parse::<Input>()?)))
            .parse2(tokens)?;
    let (written, mut source) = (input.clone(), Source::inline(&input.formula)?);
    if form == Form::Value && input.parameters.replace(Vec::new()).is_some() {
        let message = "`calc!` takes its values from the scope: leave the parameters out, or use `expr!` for a closure";
        return Err(Error::new(Span::call_site(), message));
    }
    let expand = |source| Call::new(job, form, input.clone(), source).and_then(|call| emit(&call));
    let Some(repeats) = Repeats::find(&source, &input) else { return expand(source) };
    let name = Ident::new(name, Span::call_site());
    let again = manifest::dependency("expr-macros").map(|macros| quote!(::#macros::#name));
    let Some(again) = again.as_ref().filter(|_| !answers.is_empty()) else {
        let alike = expand(source).unwrap_or_else(Error::into_compile_error);
        return Ok(repeats.ask_first(
            &alike,
            &written,
            again.as_ref().ok_or("rename one, or add expr-macros to this crate's own dependencies"),
        ));
    };
    repeats.ask_again(&answers, &written, again).map_or_else(
        || {
            repeats.separate(&answers, &mut source);
            expand(source)
        },
        Ok,
    )
}

/// `include_expr!`.
pub(crate) fn included(tokens: TokenStream) -> Result<TokenStream> {
    let input: Input = syn::parse2(tokens)?;
    let source = Source::file(&input.formula)?;
    emit(&Call::new(Job::Value, Form::Closure, input, source)?)
}
