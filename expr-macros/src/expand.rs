//! The path that every macro takes: read the call, plan the formula, check it, emit Rust.

use crate::emit::emit;
use crate::input::{Input, unraw};
use crate::report::{Error, Result, formula_error};
use crate::signature::Signature;
use crate::source::Source;
use expr_core::__private::{Origin, Plan, Request, plan};
use proc_macro2::TokenStream;

/// rustc's time and stack grow faster than a function does. These stay well within both.
const MAX_OPERATIONS: usize = 16_000;
const MAX_VARIABLES: usize = 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Macro {
    Expr,
    Include,
    Grad,
    Batch,
}

/// One macro call, read and checked.
pub(crate) struct Call {
    pub(crate) which: Macro,
    pub(crate) input: Input,
    pub(crate) signature: Signature,
    pub(crate) source: Source,
    pub(crate) plan: Plan,
}

pub(crate) fn expand(which: Macro, tokens: TokenStream) -> TokenStream {
    Call::new(which, tokens).and_then(|call| emit(&call)).unwrap_or_else(Error::into_compile_error)
}

impl Call {
    fn new(which: Macro, tokens: TokenStream) -> Result<Self> {
        let input = Input::read(tokens)?;
        let signature = Signature::check(which, &input)?;
        let source = match which {
            Macro::Include => Source::file(&input.formula)?,
            _ => Source::inline(&input.formula)?,
        };
        let request = Request {
            text: &source.text,
            parameters: input.parameters.as_ref().map(|parameters| {
                let typed = parameters.iter().zip(&signature.types);
                typed.map(|(parameter, written)| (unraw(&parameter.name), written.shape)).collect()
            }),
            named: input.named.iter().map(|named| unraw(&named.name)).collect(),
            is_strict: signature.is_strict,
            is_single: signature.is_single,
            wants_gradient: which == Macro::Grad,
            is_fast: signature.is_fast,
        };
        let plan = plan(&request).map_err(|error| formula_error(&source, &error))?;
        let call = Self { which, input, signature, source, plan };
        call.check_named_are_used()?;
        call.check_size()?;
        Ok(call)
    }

    fn check_named_are_used(&self) -> Result<()> {
        let Plan { variables, called_with, .. } = &self.plan;
        for (position, named) in self.input.named.iter().enumerate() {
            let is_read = variables.iter().any(|variable| {
                variable.origin == Origin::Named(position) && variable.first_use.is_some()
            });
            if !is_read && called_with[position].is_none() {
                let message = format!(
                    "the formula does not use `{}`: remove it, or check its spelling",
                    named.name
                );
                return Err(Error::new(named.name.span(), message));
            }
        }
        Ok(())
    }

    fn check_size(&self) -> Result<()> {
        let operations = self.plan.graph.operations() + self.plan.results.len() - 1;
        let sizes = [
            (operations, MAX_OPERATIONS, "operations"),
            (self.plan.variables.len(), MAX_VARIABLES, "variables"),
        ];
        let Some((size, limit, noun)) = sizes.into_iter().find(|(size, limit, _)| size > limit)
        else {
            return Ok(());
        };
        let message = format!(
            "the formula has {size} {noun}, past the macros' limit of {limit}: \
             read it at run time with `expr_core::Expr::parse`"
        );
        Err(Error::between(self.source.spans(None), message))
    }
}
