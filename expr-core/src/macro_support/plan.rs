//! Everything that `expr-macros` asks of this crate while it expands a formula.

use super::code::{Code, Parts};
use super::operands::{Found, Link, Operand, collapse, no_methods, refuse_hidden_slope};
use super::slopes::{chosen_slots, diff_variables, with_partials};
use super::uses::{declare_named, mark_tables, outer_values, refuse_double_use, shape_by_use};
use crate::builtins::Listed;
use crate::error::limits::{Budget, Limits};
use crate::error::{
    Error, ErrorKind, Findings, Origin as TextOrigin, Source, quoted, shortened, suggestion,
};
use crate::graph::inputs::{Inputs, Shape};
use crate::graph::{Id, Node, Numbers, fold::Builder, schedule::Calls};
use crate::resolve::carets::Caret;
use crate::resolve::mentions::Mention;
use crate::resolve::outline::{Text, defined_names};
use crate::resolve::request::{self, Resolved, Wanted};
use crate::resolve::scope::{Scope, Signature, Undeclared};
use crate::syntax::grammar::{Dialect, Grammar};
use crate::syntax::lexer::Lexer;
use crate::syntax::shunting_yard::{Options, convert};
use crate::text::{NameTable, names::bare, span::Span};
use alloc::{string::String, vec::Vec};
use core::ops::Range;

/// A macro call, in the core's terms.
pub struct Request<'a> {
    /// The formula.
    pub text: &'a str,
    /// Files of definitions: each one's path and text.
    pub files: Vec<(&'a str, &'a str)>,
    /// The parameter list, if there is one.
    pub parameters: Option<Vec<Parameter>>,
    /// Whether a name that the list lacks comes from the scope around the macro.
    pub captures: bool,
    /// The names of the named arguments.
    pub named: Vec<String>,
    /// Whether implied products are refused.
    pub is_strict: bool,
    /// What the formula computes in.
    pub numbers: Numbers,
    /// What is to be computed.
    pub product: Product,
    /// Whether the functions that have fast versions become statements, with their operands.
    pub is_fast: bool,
    /// Whether the code may be cut into closures, which a constant cannot call.
    pub may_split: bool,
}

/// What a macro makes of its formula.
#[derive(Clone, PartialEq)]
pub enum Product {
    /// The values.
    Values,
    /// The values and then their partials: by these names, or else by the float parameters.
    Gradient(Option<Vec<String>>),
    /// The values, where the parameters are columns.
    Columns,
}

/// A parameter as it is declared.
pub struct Parameter {
    /// `_` if it has none.
    pub name: String,
    /// `None` where only its use tells.
    pub shape: Option<Shape>,
    /// Whether it is a primitive number, or an array of such.
    pub is_number: bool,
    /// Whether those numbers are integers or `bool`s.
    pub is_integer: bool,
    /// Whether a gradient is by it, unless another list is given.
    pub has_slope: bool,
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
    pub is_used: bool,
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
    /// The number of partials of each value, in a gradient.
    pub slopes: Option<usize>,
    /// The functions that follow the named arguments.
    pub operands: Vec<Operand>,
    /// The variables. Parameters are in their order.
    pub variables: Vec<Variable>,
    /// For each named argument that the formula calls, the number of arguments.
    pub called_with: Vec<Option<usize>>,
    /// The names that a gradient or a `diff` takes slopes by.
    pub differentiated: Vec<String>,
    /// In a formula that captures, each name that was read as a built-in.
    pub builtins: Vec<Mention>,
    /// Each `^` between two values from outside the formula.
    pub carets: Vec<Caret>,
    /// In a formula that captures, the `let`s and equations that nothing reads.
    pub unread: Vec<String>,
    /// In a typed formula, where each node was written and the condition under which it is reached.
    pub origins: Vec<(Range<usize>, Option<Id>)>,
    inputs: Inputs,
    is_fast: bool,
    may_split: bool,
}

impl Plan {
    /// The position of the variable that a slot belongs to, and the slot's offset in it.
    pub fn owner(&self, slot: u32) -> (usize, u32) {
        self.inputs.owner(slot)
    }

    /// The code once more. From a node and its operands' copies, `replace` may make another copy.
    /// The macro adds so many `branches` of its own.
    pub fn rewritten(
        &self,
        branches: usize,
        mut replace: impl FnMut(&mut Builder, Node, &[Id]) -> Option<Id>,
    ) -> Code {
        let Code { graph, results, .. } = &self.code;
        let mut builder = Builder::new(graph.len(), graph.numbers, Budget::UNLIMITED);
        let results = builder.import(graph, results, Calls::All, &mut replace);
        let added = self.may_split.then_some(branches);
        Code::with_branches(&builder.graph, &results, &self.inputs, self.is_fast, added)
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

/// The line and column at which a text first has a name.
pub fn first_mention(text: &str, name: &str) -> Option<(usize, usize)> {
    let grammar = macro_grammar();
    let token = Lexer::new(&grammar, text)
        .tokens()
        .flatten()
        .find(|token| bare(token.span.of(text)) == name)?;
    Error::new(ErrorKind::UnknownVariable, "").at(token.span).within(text).position()
}

/// The error for a captured variable, if its name is a likely slip for one of the `candidates`.
pub fn misspelt(text: &str, variable: &Variable, candidates: &[String]) -> Option<Error> {
    let (name, first_use) = (variable.name.split('.').next()?, variable.first_use.clone()?);
    let meant = suggestion(name, candidates.iter().map(String::as_str))?;
    let error =
        Error::new(ErrorKind::UnknownVariable, format_args!("unknown variable {}", quoted(name)))
            .with_hint(format_args!(
                "{meant} If not, pass `{0} = {0}` after the formula",
                shortened(name)
            ));
    Some(error.at(Span::new(first_use.start, first_use.end)).within(text))
}

fn macro_grammar() -> Grammar {
    let mut grammar = Grammar::standard();
    grammar.dialect = Dialect::Macro;
    grammar
}

/// Parses, differentiates, lowers and schedules.
pub fn plan(request: &Request<'_>) -> Result<Plan, Error> {
    let (grammar, mut named) = (&macro_grammar(), NameTable::new());
    request.named.iter().for_each(|name| _ = named.push(name, ()));
    let undeclared = match request.parameters {
        Some(_) if request.captures => Undeclared::Captured,
        Some(_) => Undeclared::Refused,
        None => Undeclared::Parameter,
    };
    let mut scope = Scope { undeclared, ..Scope::new() };
    let parameters = request.parameters.as_deref().unwrap_or_default();
    let mut texts = read(request, grammar)?;
    let mut found = Vec::new();
    let [functions, values] = defined_names(&texts);
    let outer_values = outer_values(&texts);
    // A parameter of the user's own type that is only ever called is a function.
    let is_callable = |name: &str| {
        parameters.iter().any(|it| it.shape.is_none() && it.name == name)
            && !outer_values.contains(name)
    };
    for (number, text) in texts.iter_mut().enumerate() {
        collapse(text, number, &functions, &is_callable, named.names().len(), &mut found)?;
        mark_tables(text, &functions, &named);
    }
    for Parameter { name, shape, is_integer, .. } in parameters {
        // No formula can spell the empty name.
        let shape = shape.unwrap_or_else(|| shape_by_use(&texts, name));
        let position = scope.inputs.try_push(if name == "_" { "" } else { name }, shape)?;
        scope.inputs.table.values_mut()[position].is_integer = *is_integer;
    }
    let called_with = declare_named(&mut scope, &named, &texts, &outer_values)?;
    for Found { name, .. } in &found {
        let name = name.as_deref().filter(|name| !scope.functions.contains(name));
        scope.functions.push(name.unwrap_or_default(), Signature::call(0..=usize::MAX));
    }
    let sources: Vec<Source> = texts.iter().map(|text| text.source.clone()).collect();
    let mut differentiated: Vec<String> = texts.iter().flat_map(diff_variables).collect();
    let own = texts.split_off(texts.len() - 1);
    texts.into_iter().try_for_each(|text| scope.definitions.add_shared(text))?;

    let mut findings = Findings::default();
    let (numbers, wanted) = (request.numbers, Wanted::Outputs);
    let resolving = request::Request {
        grammar,
        scope: &scope,
        numbers,
        wanted,
        findings: &mut findings,
        watch: None,
    };
    let Resolved { formula, is_number, origins, mentions, carets, .. } =
        resolving.resolve(own).map_err(with_macro_hint(request.text))?;
    refuse_double_use(&named, &called_with, &formula.inputs)?;
    let variables = variables(request, &named, &formula.inputs);
    let listed = |is_wanted: fn(&Parameter) -> bool| -> Vec<String> {
        let is_listed = |&(at, it): &(usize, &Variable)| {
            it.origin == Origin::Parameter && parameters.get(at).is_none_or(is_wanted)
        };
        variables.iter().enumerate().filter(is_listed).map(|(_, it)| it.name.clone()).collect()
    };
    let slots_of = |is_wanted: fn(&Parameter) -> bool| -> Vec<u32> {
        let inputs = variables.iter().zip(formula.inputs.table.values()).enumerate();
        let wanted = inputs.filter(|(at, (it, _))| {
            it.origin == Origin::Parameter && parameters.get(*at).is_none_or(is_wanted)
        });
        wanted.flat_map(|(_, (_, input))| input.slots()).collect()
    };
    let slopes = match &request.product {
        Product::Gradient(Some(names)) => {
            differentiated.extend_from_slice(names);
            Some(chosen_slots(&formula.inputs, names)?)
        }
        Product::Gradient(None) => {
            differentiated.extend(listed(|it| it.has_slope));
            Some(slots_of(|it| it.has_slope))
        }
        _ => None,
    };
    let numbers = listed(|it| it.is_number && it.shape == Some(Shape::Scalar));
    for Found { operand, text, span, .. } in &found {
        let is_number = values.contains(&operand.root) || numbers.contains(&operand.root);
        let is_outside = request.parameters.is_some() || is_in_scope(&operand.root, &named);
        let checked = match (operand.first_method(), &operand.links[..]) {
            (Some((receiver, method, count)), _)
                if is_number || !is_outside && Listed::exists(method) =>
            {
                Err(no_methods(&receiver, method, count))
            }
            (None, [.., Link::Field(field)]) if is_number => {
                Err(no_methods(&operand.root, field, 0))
            }
            _ => refuse_hidden_slope(operand, &differentiated),
        };
        checked.map_err(|error| sources[*text].own(error.at(*span)))?;
    }

    let origins: Vec<(Range<usize>, Option<Id>)> =
        origins.into_iter().map(|(span, guard)| (span.range(), guard)).collect();
    let code = match &slopes {
        _ if request.numbers == Numbers::Typed => Code::as_written(&formula, &origins),
        Some(slots) => with_partials(&formula, slots, request.may_split)?,
        None => Code::new(
            &formula.graph,
            &formula.roots,
            &formula.inputs,
            request.is_fast,
            request.may_split,
        ),
    };
    let parts = (request.product == Product::Columns)
        .then(|| Parts::new(&code, &formula.inputs, &slots_of(|_| true), request.is_fast));
    Ok(Plan {
        code,
        parts: parts.flatten(),
        length: (!is_number).then_some(formula.roots.len()),
        slopes: slopes.map(|slots| slots.len()),
        variables,
        called_with,
        operands: found.into_iter().map(|it| it.operand).collect(),
        differentiated,
        builtins: mentions.builtins,
        carets,
        unread: mentions.unread,
        origins,
        inputs: formula.inputs,
        is_fast: request.is_fast,
        may_split: request.may_split,
    })
}

/// The files, and then the formula.
fn read(request: &Request<'_>, grammar: &Grammar) -> Result<Vec<Text>, Error> {
    let options = Options { strict: request.is_strict, limits: Limits::DEFAULT };
    let mut texts = Vec::new();
    for &(path, text) in &request.files {
        texts.extend(Text::of_definitions(
            grammar,
            Source::new(text, TextOrigin::File(path.into())),
            &options,
        )?);
    }
    let entries = convert(grammar, request.text, &options, None)?;
    texts.push(Text::new(Source::new(request.text, TextOrigin::Formula), entries));
    Ok(texts)
}

/// Whether a root is Rust's own even in a formula that has no parameter list.
fn is_in_scope(root: &str, named: &NameTable<()>) -> bool {
    root == "self" || root.contains("::") || named.contains(root)
}

fn variables(request: &Request<'_>, named: &NameTable<()>, inputs: &Inputs) -> Vec<Variable> {
    let mut variables = Vec::new();
    for (position, (name, input)) in inputs.table.iter().enumerate() {
        let is_rusts = name.contains("::")
            || name.split_once('.').is_some_and(|(root, _)| is_in_scope(root, named));
        let origin = match (named.position(name), &request.parameters) {
            (Some(argument), _) => Origin::Named(argument),
            (_, Some(parameters)) if position < parameters.len() => Origin::Parameter,
            (_, None) if !is_rusts => Origin::Parameter,
            _ => Origin::Captured,
        };
        let first_use = input.first_use.map(|span| span.range());
        variables.push(Variable {
            name: name.into(),
            shape: input.shape,
            origin,
            is_used: input.is_used,
            first_use,
        });
    }
    variables
}

fn with_macro_hint(text: &str) -> impl Fn(Error) -> Error {
    move |error| match error.span().filter(|_| error.origin().is_none()) {
        Some(span) if error.kind() == ErrorKind::UnknownFunction && error.hint().is_none() => {
            let name = shortened(&text[span]);
            error.with_hint(format_args!(
                "pass your own function after the formula: `{name} = {name}`"
            ))
        }
        _ => error,
    }
}
