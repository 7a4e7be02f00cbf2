//! Reads one macro call, has the core plan its formula, and checks the two against each other.

pub(crate) mod hygiene;
pub(crate) mod input;
pub(crate) mod literal;
pub(crate) mod signature;
pub(crate) mod source;

pub(crate) use signature::Macro;

use crate::report::{Error, Result};
use expr_core::__private::{CollectVec, Node, Numbers, Op, Origin, Plan, Request, plan};
use input::{Input, unraw};
use proc_macro::{TokenStream, TokenTree};
use signature::Signature;
use source::{Source, formula_error};

/// rustc's time and stack grow faster than a function does. These stay well within both.
const MAX_OPERATIONS: usize = 16_000;
const MAX_VARIABLES: usize = 2000;

/// One macro call, read and checked.
pub(crate) struct Call {
    pub(crate) which: Macro,
    pub(crate) input: Input,
    pub(crate) signature: Signature,
    pub(crate) source: Source,
    pub(crate) plan: Plan,
    /// Whether it is written out with Rust's own operators, on the user's types.
    pub(crate) is_typed: bool,
}

impl Call {
    pub(crate) fn new(which: Macro, tokens: TokenStream) -> Result<Self> {
        let input = Input::read(tokens)?;
        let mut signature = Signature::check(which, &input)?;
        let mut source = match which {
            Macro::Include => Source::file(&input.formula)?,
            _ => Source::inline(&input.formula)?,
        };
        hygiene::separate(&mut source, &input);
        let planned = |numbers| {
            plan(&request(which, &input, &signature, &source, numbers))
                .map_err(|error| formula_error(&source, &error))
        };
        let floats = if signature.is_single { Numbers::Single } else { Numbers::Double };
        let on_floats = signature.typed.is_none().then(|| planned(floats)).transpose()?;
        // A parameter of another type makes the formula typed, unless only its fields are read.
        let other_type = signature.types.iter().enumerate().position(|(position, written)| {
            let Some(variable) = on_floats.as_ref().map(|plan| &plan.variables[position]) else {
                return false;
            };
            let is_whole = variable.first_use.is_some()
                && (written.shape.is_some() || variable.shape.slots() == 1);
            !written.is_float && (is_whole || which == Macro::Batch)
        });
        let is_typed = signature.typed.is_some() || other_type.is_some();
        let plan = match on_floats.filter(|_| !is_typed) {
            Some(plan) => signature.unless_typed.take().map_or(Ok(plan), Err)?,
            None => {
                let written = other_type.and_then(|position| {
                    Some(&input.parameters.as_ref()?[position].written_type[..])
                });
                check_typed(
                    which,
                    &signature,
                    written.unwrap_or_default(),
                    planned(Numbers::Typed),
                )?
            }
        };
        let call = Self { which, input, signature, source, plan, is_typed };
        call.check_named_are_used()?;
        call.check_size()?;
        Ok(call)
    }

    fn check_named_are_used(&self) -> Result<()> {
        let Plan { variables, called_with, .. } = &self.plan;
        for (position, named) in self.input.named.iter().enumerate() {
            let is_read = variables.iter().any(|variable| {
                let is_field = variable
                    .name
                    .split_once('.')
                    .is_some_and(|(root, _)| root == unraw(&named.name));
                (variable.origin == Origin::Named(position) || is_field)
                    && variable.first_use.is_some()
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
        let operations =
            self.plan.code.graph.operations() + self.plan.code.results.len().saturating_sub(1);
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

fn request<'a>(
    which: Macro,
    input: &Input,
    signature: &Signature,
    source: &'a Source,
    numbers: Numbers,
) -> Request<'a> {
    let parameters = input.parameters.as_ref().map(|parameters| {
        let typed = parameters.iter().zip(&signature.types);
        typed.map(|(parameter, written)| (unraw(&parameter.name), written.shape)).collect_vec()
    });
    Request {
        text: &source.text,
        parameters,
        named: input.named.iter().map(|named| unraw(&named.name)).collect_vec(),
        is_strict: signature.is_strict,
        numbers,
        wants_gradient: which == Macro::Grad,
        is_batch: which == Macro::Batch,
        is_fast: signature.is_fast,
    }
}

/// `written` is the parameter's type that makes the formula typed, if one does.
fn check_typed(
    which: Macro,
    signature: &Signature,
    written: &[TokenTree],
    plan: Result<Plan>,
) -> Result<Plan> {
    let name = written.iter().map(ToString::to_string).collect::<String>();
    let looks_generic = name.len() <= 2
        && name.starts_with(char::is_uppercase)
        && !name.contains(char::is_lowercase)
        || name == "Self";
    let has_numbers = |plan: &Plan| {
        plan.code.graph.ids().any(|id| match plan.code.graph.node(id) {
            Node::Op(op, [x, y, _]) if op != Op::Pow => [x, y]
                [..plan.code.graph.operands(id).len().min(2)]
                .iter()
                .any(|&id| plan.code.graph.constant(id).is_some()),
            _ => false,
        })
    };
    let problem = match which {
        _ if signature.generic.is_some() => "a formula is typed or has `#[float(…)]`, not both",
        Macro::Grad => "a typed formula has no derivatives",
        Macro::Batch => "a typed formula has no columns",
        _ if looks_generic && plan.as_ref().map_or(true, has_numbers) => {
            "a generic type does not mix with numbers or `diff`"
        }
        _ => return plan,
    };
    let fix = match which {
        Macro::Batch => "use `f64` or `f32`, or call an `expr!` closure in a loop".into(),
        _ if looks_generic => {
            format!("for a `num_traits::Float`, write `#[float({name})]` before the parameters")
        }
        _ => "use `f64` or `f32`, or `#[float(T)]` for any other float".into(),
    };
    let message = format!("{problem}: {fix}");
    Err(signature.typed.as_ref().map_or_else(
        || Error::across(written, &message),
        |option| Error::new(option.span(), &message),
    ))
}
