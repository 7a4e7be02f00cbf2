//! Everything that `expr-macros` asks of this crate while it expands a formula.

use super::plan_code::{Code, Parts};
use crate::derive::{dense, jacobian};
use crate::error::limits::{Budget, Limits};
use crate::error::{Error, ErrorKind, Findings, Origin as TextOrigin, Source, shortened};
use crate::graph::inputs::{Inputs, Shape};
use crate::graph::schedule::Calls;
use crate::graph::{Id, Numbers};
use crate::lists::CollectVec;
use crate::resolve::formula::Formula;
use crate::resolve::outline::Text;
use crate::resolve::request::{self, Resolved, Wanted};
use crate::resolve::scope::{Scope, Signature, Undeclared, function_position};
use crate::syntax::grammar::Grammar;
use crate::syntax::rule::{Kind, Meaning};
use crate::syntax::shunting_yard::{Options, convert};
use crate::text::NameTable;
use alloc::{string::String, vec, vec::Vec};
use core::ops::Range;

/// A macro call, in the core's terms.
pub struct Request<'a> {
    /// The formula.
    pub text: &'a str,
    /// The parameter list, if there is one. An unnamed parameter has the name `_`, and one of the
    /// user's own type has no shape.
    pub parameters: Option<Vec<(String, Option<Shape>)>>,
    /// The names of the named arguments.
    pub named: Vec<String>,
    /// Whether implied products are refused.
    pub is_strict: bool,
    /// What the formula computes in.
    pub numbers: Numbers,
    /// Whether the partials by the parameters follow the values.
    pub wants_gradient: bool,
    /// Whether the parameters are columns.
    pub is_batch: bool,
    /// Whether the functions that have fast versions become statements, with their operands.
    pub is_fast: bool,
}

/// Where a variable's value comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// A parameter of the closure.
    Parameter,
    /// The named argument at this position.
    Named(usize),
    /// The scope around the macro.
    Captured,
}

/// A variable of the formula.
#[allow(missing_docs)]
pub struct Variable {
    pub name: String,
    pub shape: Shape,
    pub origin: Origin,
    pub first_use: Option<Range<usize>>,
}

/// A formula that is ready to be written as Rust.
pub struct Plan {
    /// Its results are the values, and then any partials row by row. Its functions are numbered as
    /// the named arguments.
    pub code: Code,
    /// The same formula in parts, for columns of which some have one value.
    pub parts: Option<Parts>,
    /// The number of values, unless the result is one number.
    pub length: Option<usize>,
    /// The variables. Parameters are in their order.
    pub variables: Vec<Variable>,
    /// For each named argument that the formula calls, the number of arguments.
    pub called_with: Vec<Option<usize>>,
    /// What probably does not mean what its writer thought.
    pub warnings: Vec<Error>,
    /// In a typed formula, where each node was written and the condition under which it is reached.
    pub origins: Vec<(Range<usize>, Option<Id>)>,
    inputs: Inputs,
}

impl Plan {
    /// The position of the variable that a slot belongs to, and the slot's offset in it.
    #[inline]
    pub fn owner(&self, slot: u32) -> (usize, u32) {
        self.inputs.owner(slot)
    }
}

/// The position of the first name that repeats an earlier one, as a formula compares names.
#[inline]
pub fn first_repeat(names: &[String]) -> Option<usize> {
    let mut seen = NameTable::new();
    names.iter().position(|name| {
        let is_repeat = name != "_" && seen.get(name).is_some();
        seen.push(name, ());
        is_repeat
    })
}

/// The line and column of an error, both from 1.
#[inline]
pub fn position(error: &Error) -> Option<(usize, usize)> {
    error.position()
}

/// Parses, differentiates, lowers and schedules.
#[inline]
pub fn plan(request: &Request<'_>) -> Result<Plan, Error> {
    let (grammar, mut named) = (&Grammar::standard(), NameTable::new());
    request.named.iter().for_each(|name| _ = named.push(name, ()));
    let undeclared =
        if request.parameters.is_some() { Undeclared::Captured } else { Undeclared::Parameter };
    let mut scope = Scope { undeclared, ..Scope::new() };
    let parameters = request.parameters.as_deref().unwrap_or_default();
    let is_parameter = |name: &str| parameters.iter().any(|(known, _)| known == name);
    let is_function =
        &|name: &str| named.get(name).is_none() && scope.is_function(name) && !is_parameter(name);
    let options = Options { strict: request.is_strict, limits: Limits::DEFAULT, is_function };
    let entries = convert(grammar, request.text, &options, None)?;
    let text = Text::new(Source::new(request.text, TextOrigin::Formula), entries);
    for (name, shape) in parameters {
        // No formula can spell the empty name.
        let shape = shape.unwrap_or_else(|| shape_by_use(&text, name));
        scope.inputs.try_push(if name == "_" { "" } else { name }, shape)?;
    }
    let called_with = declare_by_use(&mut scope, &named, &text)?;

    let mut findings = Findings::default();
    let resolving = request::Request {
        grammar,
        scope: &scope,
        numbers: request.numbers,
        wanted: Wanted::Outputs,
        findings: &mut findings,
        warnings: Some(crate::resolve::Warnings::ALL),
        watch: None,
    };
    let Resolved { formula, is_number, origins, .. } =
        resolving.resolve(text).map_err(|error| with_macro_hint(error, request.text))?;
    let table = &formula.inputs.table;
    let variables =
        table.names().iter().zip(table.values()).enumerate().map(|(position, (name, input))| {
            let is_field = name
                .split_once('.')
                .is_some_and(|(root, _)| root == "self" || named.get(root).is_some());
            let origin = match named.position(name) {
                Some(argument) => Origin::Named(argument),
                None if position < parameters.len()
                    || request.parameters.is_none() && !is_field =>
                {
                    Origin::Parameter
                }
                None => Origin::Captured,
            };
            Variable {
                name: name.clone(),
                shape: input.shape,
                origin,
                first_use: input.first_use.map(|span| span.range()),
            }
        });
    let variables = variables.collect_vec();
    let is_float = |position: usize| {
        variables[position].origin == Origin::Parameter
            && parameters.get(position).is_none_or(|(_, shape)| shape.is_some())
    };
    let slots = || {
        (0..variables.len())
            .filter(|&position| is_float(position))
            .flat_map(|position| table.values()[position].slots())
            .collect_vec()
    };

    let origins: Vec<(Range<usize>, Option<Id>)> =
        origins.into_iter().map(|(span, guard)| (span.range(), guard)).collect_vec();
    let code = if request.numbers == Numbers::Typed {
        Code::as_written(&formula, &origins)
    } else if request.wants_gradient {
        with_partials(&formula, &slots())?
    } else {
        Code::new(&formula.graph, &formula.roots, &formula.inputs, request.is_fast)
    };
    let parts = request
        .is_batch
        .then(|| Parts::new(&code, &formula.inputs, &slots(), request.is_fast))
        .flatten();
    let (length, warnings) = ((!is_number).then_some(formula.roots.len()), findings.into_sorted());
    Ok(Plan {
        code,
        parts,
        length,
        variables,
        called_with,
        warnings,
        origins,
        inputs: formula.inputs,
    })
}

#[inline]
fn with_partials(formula: &Formula, slots: &[u32]) -> Result<Code, Error> {
    let (mut builder, mut results) = formula.graph.reopen(&formula.roots, Calls::All);
    let budget = &mut Budget::for_derivatives(Limits::DEFAULT.derivative_steps);
    budget.foresee(results.len().saturating_mul(slots.len()))?;
    for row in jacobian(&mut builder, &results, slots, budget)? {
        dense(&mut builder, &row, slots, &mut results);
    }
    Ok(Code::new(&builder.graph, &results, &formula.inputs, false))
}

#[inline]
fn shape_by_use(text: &Text, name: &str) -> Shape {
    let is_subscripted = |position: usize| {
        text.entries[position].rule.meaning == Meaning::Array && text.name(position) == name
    };
    if (0..text.entries.len()).any(is_subscripted) { Shape::Slice } else { Shape::Scalar }
}

/// Declares what only its use in the formula explains: whether a named argument is a number, an
/// array or a function. Returns [`Plan::called_with`].
#[inline]
fn declare_by_use(
    scope: &mut Scope,
    named: &NameTable<()>,
    text: &Text,
) -> Result<Vec<Option<usize>>, Error> {
    let mut called_with = vec![None; named.names().len()];
    for (position, entry) in text.entries.iter().enumerate().filter(|_| !named.names().is_empty()) {
        let name = text.name(position);
        if entry.kind == Kind::Call {
            if let Some(argument) = function_position(named, name) {
                // A call in the argument's own case says best how many arguments it takes.
                let is_exact = named.position(name).is_some();
                let known: &mut Option<(usize, bool)> = &mut called_with[argument];
                *known = known
                    .filter(|&(_, was_exact)| was_exact || !is_exact)
                    .or(Some((entry.operands(), is_exact)));
            }
        } else if entry.kind == Kind::Name
            && named.get(name).is_some()
            && scope.inputs.table.get(name).is_none()
        {
            scope.inputs.try_push(name, shape_by_use(text, name))?;
        }
    }
    let declare = |(name, call): (&String, Option<(usize, bool)>)| {
        // With `max = 3.0`, `max(x, max)` still calls the built-in.
        let count = call.map(|(count, _)| count).filter(|_| scope.inputs.table.get(name).is_none());
        let arguments = count.unwrap_or(0);
        scope
            .functions
            .push(if count.is_some() { name } else { "" }, Signature::call(arguments..=arguments));
        count
    };
    Ok(named.names().iter().zip(called_with).map(declare).collect_vec())
}

#[inline]
fn with_macro_hint(error: Error, text: &str) -> Error {
    match error.span() {
        Some(span) if error.kind() == ErrorKind::UnknownFunction && error.hint().is_none() => {
            let name = shortened(&text[span]);
            error.with_hint(format_args!(
                "pass your own function after the formula: `{name} = {name}`"
            ))
        }
        _ => error,
    }
}
