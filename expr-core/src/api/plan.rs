//! Everything that `expr-macros` asks of this crate while it expands a formula.

use crate::builtins::Op;
use crate::derive::{Budget, gradient};
use crate::error::limits::Limits;
use crate::error::{Error, ErrorKind, shortened};
use crate::graph::inputs::{Inputs, Shape};
use crate::graph::lower::Calls;
use crate::graph::schedule::{Place, TREE_DEPTH, places};
use crate::graph::{Graph, Id, Node};
use crate::resolve::build::build;
use crate::resolve::scope::{Scope, Signature};
use crate::syntax::entry::Entry;
use crate::syntax::grammar::Grammar;
use crate::syntax::rule::{Kind, Meaning};
use crate::syntax::shunting_yard::{Options, convert};
use crate::text::names::NameTable;
use alloc::{format, string::String, vec, vec::Vec};
use core::ops::Range;

/// The most branches and calls in one function. LLVM's time grows much faster than their number.
const MOST_BRANCHES: usize = 400;
/// A formula with more has shallow trees, so that no single statement can be large.
const SPLIT_TREE_DEPTH: u8 = 4;

/// A macro call, in the core's terms.
pub struct Request<'a> {
    /// The formula.
    pub text: &'a str,
    /// The parameter list, if there is one. An unnamed parameter has the name `_`.
    pub parameters: Option<Vec<(String, Shape)>>,
    /// The names of the named arguments.
    pub named: Vec<String>,
    /// Whether implied products are refused.
    pub is_strict: bool,
    /// Whether the arithmetic is `f32`.
    pub is_single: bool,
    /// Whether the partials by the parameters follow the value.
    pub wants_gradient: bool,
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
    /// The lowered graph, with no dead nodes. Its functions are numbered as the named arguments.
    pub graph: Graph,
    /// The value, then any partials.
    pub results: Vec<Id>,
    /// Where each node is computed.
    pub places: Vec<Place>,
    /// Whether the statements are too much for one function.
    pub is_split: bool,
    /// The variables. Parameters are in their order.
    pub variables: Vec<Variable>,
    /// For each named argument that the formula calls, the number of arguments.
    pub called_with: Vec<Option<usize>>,
    inputs: Inputs,
}

impl Plan {
    /// The position of the variable that a slot belongs to, and the slot's offset in it.
    pub fn owner(&self, slot: u32) -> (usize, u32) {
        self.inputs.owner(slot)
    }
}

/// The position of the first name that repeats an earlier one, as a formula compares names.
pub fn first_repeat(names: &[String]) -> Option<usize> {
    let mut seen = NameTable::new();
    names.iter().position(|name| {
        let is_repeat = name != "_" && seen.get(name).is_some();
        seen.push(name, ());
        is_repeat
    })
}

/// The line and column of an error, both from 1.
pub fn position(error: &Error) -> Option<(usize, usize)> {
    error.position()
}

/// Parses, differentiates, lowers and schedules.
pub fn plan(request: &Request<'_>) -> Result<Plan, Error> {
    let text = request.text;
    let mut scope = Scope { is_single: request.is_single, ..Scope::new() };
    for (name, shape) in request.parameters.iter().flatten() {
        // No formula can spell the empty name.
        declare(&mut scope.inputs, if name == "_" { "" } else { name }, *shape)?;
    }
    let declared = scope.inputs.table.names().len();
    let mut named = NameTable::new();
    request.named.iter().for_each(|name| _ = named.push(name, ()));

    let is_function = &|name: &str| named.get(name).is_none() && scope.is_function(name);
    let options = Options { strict: request.is_strict, limits: Limits::DEFAULT, is_function };
    let entries = convert(&Grammar::standard(), text, &options, &mut ())?;
    let called_with = declare_by_use(&mut scope, request, &named, &entries)?;
    let formula =
        build(&scope, text, &entries, |_| ()).map_err(|error| with_macro_hint(error, text))?;

    let table = &formula.inputs.table;
    let variables =
        table.names().iter().zip(table.values()).enumerate().map(|(position, (name, input))| {
            let origin = match named.position(name) {
                Some(argument) => Origin::Named(argument),
                None if position < declared || request.parameters.is_none() => Origin::Parameter,
                None => Origin::Captured,
            };
            let first_use = input.first_use.map(|span| span.range());
            Variable { name: name.clone(), shape: input.shape, origin, first_use }
        });
    let variables: Vec<Variable> = variables.collect();

    let (graph, results) = if request.wants_gradient {
        let (mut builder, mut results) =
            formula.graph.reopen(&[formula.root], Calls::All, request.is_single);
        let slots = parameter_slots(&formula.inputs, &variables);
        let budget = &mut Budget::new(Limits::DEFAULT.derivative_steps);
        results.extend(
            gradient(&mut builder, results[0], slots, budget)
                .map_err(|error| error.within(text))?,
        );
        builder.graph.lowered(&results, request.is_single)
    } else {
        formula.graph.lowered(&[formula.root], request.is_single)
    };
    let is_staged =
        |id| request.is_fast && matches!(graph.node(id), Node::Op(op, _) if op.has_fast_version());
    let is_split = branches(&graph, &formula.inputs) > MOST_BRANCHES;
    let places = if is_split {
        let mut is_result = vec![false; graph.len()];
        results.iter().for_each(|result| is_result[result.index()] = true);
        places(&graph, &results, SPLIT_TREE_DEPTH, |id, is_shared| {
            is_shared || is_result[id.index()]
        })
    } else {
        places(&graph, &results, TREE_DEPTH, |id, is_shared| is_shared || is_staged(id))
    };
    Ok(Plan { graph, results, places, is_split, variables, called_with, inputs: formula.inputs })
}

/// About how many branches and calls the formula's Rust code has.
fn branches(graph: &Graph, inputs: &Inputs) -> usize {
    let is_checked = |&&id: &&Id| match graph.node(id) {
        Node::Input(slot) => inputs.at(slot).shape == Shape::Slice,
        _ => false,
    };
    let own = |id| match graph.node(id) {
        Node::Constant(_) | Node::Input(_) => 0,
        Node::Op(Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Neg | Op::Sqrt | Op::Abs, _) => 0,
        Node::Op(op, _) => {
            let words = op.rust().split_ascii_whitespace();
            words.filter(|&word| matches!(word, "if" | "while" | "&&" | "||")).count().max(1)
        }
        Node::Element { .. } | Node::Call(_) => 1,
    };
    graph.ids().map(|id| own(id) + graph.operands(id).iter().filter(is_checked).count()).sum()
}

fn declare(inputs: &mut Inputs, name: &str, shape: Shape) -> Result<(), Error> {
    if inputs.slots + shape.slots() as usize > i32::MAX as usize {
        return Err(Error::new(ErrorKind::LimitExceeded, "the formula has too many arrays"));
    }
    inputs.push(name, shape);
    Ok(())
}

/// Declares what only its use in the formula explains: whether a named argument is a number, an
/// array or a function, and which captured names are arrays. Returns [`Plan::called_with`].
fn declare_by_use(
    scope: &mut Scope,
    request: &Request<'_>,
    named: &NameTable<()>,
    entries: &[Entry],
) -> Result<Vec<Option<usize>>, Error> {
    let mut called_with = vec![None; request.named.len()];
    for entry in entries.iter().filter(|entry| matches!(entry.kind, Kind::Name | Kind::Call)) {
        let name = entry.span.of(request.text);
        let argument = named.position(name);
        let is_array = entry.rule.meaning == Meaning::Array;
        if entry.kind == Kind::Call {
            if let Some(argument) = argument {
                called_with[argument].get_or_insert(entry.operands());
            }
        } else if (argument.is_some() || is_array && request.parameters.is_some())
            && scope.inputs.table.get(name).is_none()
        {
            declare(&mut scope.inputs, name, if is_array { Shape::Slice } else { Shape::Scalar })?;
        }
    }
    for (name, count) in request.named.iter().zip(&mut called_with) {
        // With `max = 3.0`, `max(x, max)` still calls the built-in.
        *count = count.filter(|_| scope.inputs.table.get(name).is_none());
        let arguments = count.unwrap_or(0);
        scope
            .functions
            .push(if count.is_some() { name } else { "" }, Signature::call(arguments..=arguments));
    }
    Ok(called_with)
}

/// Parameters are declared first if they are listed, and found last if they are not.
fn parameter_slots(inputs: &Inputs, variables: &[Variable]) -> Range<u32> {
    let all = inputs.table.values().iter().zip(variables);
    let parameters = all.filter(|(_, variable)| variable.origin == Origin::Parameter);
    let ranges =
        parameters.map(|(input, _)| input.first_slot..input.first_slot + input.shape.slots());
    ranges.reduce(|first, next| first.start..next.end).unwrap_or(0..0)
}

fn with_macro_hint(error: Error, text: &str) -> Error {
    match error.span() {
        Some(span) if error.kind() == ErrorKind::UnknownFunction && error.hint().is_none() => {
            let name = shortened(&text[span]);
            error.with_hint(format!("pass your own function after the formula: `{name} = {name}`"))
        }
        _ => error,
    }
}
