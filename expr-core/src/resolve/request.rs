//! Takes texts through all the steps of resolving.

use super::bracket_calls::{settle_brackets, settled_scope};
use super::carets::{Caret, carets};
use super::doubts::refuse_doubts;
use super::expand::{Expander, Watch};
use super::formula::Formula;
use super::link::{Linked, Linker};
use super::machine::{Machine, Operand, Value};
use super::mentions::Mentions;
use super::order::order;
use super::outline::{Definitions, Role, Text};
use super::scope::{Scope, Undeclared};
use crate::error::{Error, ErrorKind, Findings, Origin, counted, quoted, shortened};
use crate::graph::fold::Builder;
use crate::graph::schedule::Calls;
use crate::graph::{FIRST_PARAMETER, Id, Numbers, Partial};
use crate::syntax::grammar::{Dialect, Grammar};
use crate::syntax::rule::Kind;
use crate::text::{NameTable, Shared, span::Span};
use alloc::{format, string::String, vec::Vec};
use core::fmt::Display;

/// What the result may be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    Number,
    /// A bare formula of any length, or else the equations.
    Outputs,
}

pub(crate) struct Request<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) scope: &'a Scope,
    pub(crate) numbers: Numbers,
    pub(crate) wanted: Wanted,
    pub(crate) findings: &'a mut Findings,
    pub(crate) watch: Option<Watch<'a>>,
}

pub(crate) struct Resolved {
    pub(crate) formula: Formula,
    /// A name for each root. Empty if the result is one bare number.
    pub(crate) outputs: Vec<String>,
    pub(crate) is_number: bool,
    /// For a typed formula, where each node was written and the condition under which it is reached.
    pub(crate) origins: Vec<(Span, Option<Id>)>,
    /// Empty unless names are captured.
    pub(crate) mentions: Mentions,
    /// Empty but in a macro.
    pub(crate) carets: Vec<Caret>,
    bounds: Vec<[f64; 2]>,
}

/// What the outputs of a bare formula are called.
pub(crate) const RESULT: &str = "result";

impl Request<'_> {
    /// Takes one text, or the rows of a table of equations.
    pub(crate) fn resolve(self, texts: Vec<Text>) -> Result<Resolved, Error> {
        let Self { grammar, scope, wanted, .. } = self;
        let has_range = |text: &Text| text.entries.iter().any(|entry| entry.kind == Kind::Range);
        let mut wide_bounds = Vec::new();
        if self.numbers == Numbers::Single
            && texts.iter().chain(&scope.definitions.texts).any(has_range)
        {
            let (numbers, findings) = (Numbers::Double, &mut Findings::default());
            let wide = Request { grammar, scope, numbers, wanted, findings, watch: None };
            wide_bounds = wide.resolve(texts.clone()).map(|it| it.bounds).unwrap_or_default();
        }
        self.resolve_with(texts, wide_bounds)
    }

    fn resolve_with(
        self,
        mut texts: Vec<Text>,
        wide_bounds: Vec<[f64; 2]>,
    ) -> Result<Resolved, Error> {
        let Self { grammar, scope, numbers, wanted, findings, watch } = self;
        let scope = &*settled_scope(scope, &texts)?;
        settle_brackets(scope, &mut texts);
        let is_intact = findings.errors.is_empty();
        let size = texts.iter().map(|text| text.entries.len()).sum::<usize>();
        let allowance = scope.allowance(texts.iter().map(|text| text.source.text.len()).sum());
        let mut own = Definitions::new();
        texts.into_iter().try_for_each(|text| own.add(text, &scope.definitions, findings))?;
        let mut linker = Linker::new(grammar, scope, &own, numbers);
        linker.link_all(findings)?;
        let own_count = linker.linked.iter().take_while(|it| !it.is_borrowed).count();
        let partials: Vec<usize> =
            (0..linker.linked.len()).filter(|&at| linker.linked[at].function.is_some()).collect();
        let sorted =
            order(&mut linker.linked, (0..own_count).chain(partials.iter().copied()), findings)?;
        refuse_doubts(&linker, &sorted, &NameTable::new(), findings)?;
        let captures = scope.undeclared == Undeclared::Captured;
        let mentions = if captures { Mentions::of(&linker) } else { Mentions::default() };
        let carets = if grammar.dialect == Dialect::Macro { carets(&linker) } else { Vec::new() };
        let Linker { inputs, constants, mut linked, .. } = linker;

        let mut needs = Vec::new();
        let mut machine = Machine::new(size, numbers, scope, allowance);
        for &partial in partials.iter().filter(|_| numbers != Numbers::Typed) {
            machine.builder.budget.spend(linked.len())?;
            needs.push(order(&mut linked, partial..partial + 1, findings)?);
        }
        let needed = if partials.is_empty() {
            None
        } else {
            Some(order(&mut linked, 0..own_count, findings)?)
        };

        let mut expander = Expander::new(machine, &linked, &sorted, findings);
        expander.wide_bounds = wide_bounds;
        needs.iter().try_for_each(|needed| add_partial(&mut expander, &linked, needed))?;
        expander.watch = watch.map(|watch| watch as Watch<'_>);
        run_values(&mut expander, &linked, needed.as_deref().unwrap_or(&sorted))?;

        let mut results = Results::default();
        let has_result = linked[..own_count].iter().any(|it| it.statement.role == Role::Result);
        let role = if has_result { Role::Result } else { Role::Equation };
        for (number, it) in
            linked[..own_count].iter().enumerate().filter(|(_, it)| it.statement.role == role)
        {
            let operand =
                Operand { value: expander.values[number], entry: it.statement.body.end as u32 - 1 };
            let name = (!has_result || it.text.source.origin != Origin::Formula)
                .then(|| it.text.defined_name(it.statement));
            let added = results.add(
                &mut expander.machine,
                it.text,
                operand,
                name,
                if has_result { wanted } else { Wanted::Outputs },
            );
            added.or_else(|error| expander.findings.report(error))?;
        }
        for text in own.texts.iter().filter(|_| is_intact) {
            let has = |role| text.statements.iter().any(|statement| statement.role == role);
            let takes_equations =
                wanted == Wanted::Outputs && text.source.origin == Origin::Formula;
            if !(has(Role::Result) || takes_equations && has(Role::Equation)) {
                expander.findings.report(no_result(text))?;
            }
        }
        // A watcher's nodes must stay where they are, and it can evaluate what is held.
        let has_holds = expander.has_holds && expander.watch.is_none();
        let Expander { machine: Machine { builder, .. }, origins, bounds, .. } = expander;
        let (builder, roots) = if has_holds {
            builder.graph.reopen(&results.roots, Calls::All)
        } else {
            (builder, results.roots)
        };
        let formula = Formula { graph: builder.graph, roots, inputs, constants, allowance };
        Ok(Resolved {
            formula,
            outputs: results.names,
            is_number: results.is_number,
            origins,
            mentions,
            carets,
            bounds,
        })
    }
}

/// Goes as far as the doubts, and writes nothing out.
pub(crate) fn review(
    grammar: &Grammar,
    scope: &Scope,
    numbers: Numbers,
    text: Text,
    findings: &mut Findings,
) -> Result<(), Error> {
    let mut texts = [text];
    settle_brackets(scope, &mut texts);
    let ([text], mut own) = (texts, Definitions::new());
    own.add(text, &scope.definitions, findings)?;
    let mut linker = Linker::new(grammar, scope, &own, numbers);
    linker.link_all(findings)?;
    let sorted = order(&mut linker.linked, 0..own.texts[0].statements.len(), findings)?;
    refuse_doubts(&linker, &sorted, &NameTable::new(), findings)
}

fn run_values(
    expander: &mut Expander<'_>,
    linked: &[Linked<'_>],
    order: &[usize],
) -> Result<(), Error> {
    for &number in order {
        if matches!(linked[number].statement.role, Role::Let | Role::Equation | Role::Result) {
            expander.values[number] = expander.run(number, Vec::new())?;
        }
    }
    Ok(())
}

/// Writes the partial derivative that `needed` ends with into a graph of its own. It may call the
/// very function that it belongs to, so it is copied in only when a derivative asks for it.
fn add_partial(
    expander: &mut Expander<'_>,
    linked: &[Linked<'_>],
    needed: &[usize],
) -> Result<(), Error> {
    let number = needed[needed.len() - 1];
    let Linked { text, statement, function: Some(function), .. } = linked[number] else {
        return Ok(());
    };
    let Role::Partial(argument) = statement.role else { return Ok(()) };
    let mut builder =
        Builder::new(0, expander.machine.builder.graph.numbers, expander.machine.builder.budget);
    builder.graph.partials.clone_from(&expander.machine.builder.graph.partials);
    let parameters = statement.parameters.len();
    let arguments = (0..parameters as u32)
        .map(|at| Value::Scalar(builder.input(FIRST_PARAMETER + at)))
        .collect::<Vec<_>>();
    let main = core::mem::replace(&mut expander.machine.builder, builder);
    expander.machine.builder.budget.spend(needed.iter().map(|&at| linked[at].steps.len()).sum())?;
    run_values(expander, linked, needed)?;
    let operand =
        Operand { value: expander.run(number, arguments)?, entry: statement.body.end as u32 - 1 };
    let mut results = Results::default();
    let added = results.add(&mut expander.machine, text, operand, None, Wanted::Number);
    let Builder { mut graph, budget, .. } = core::mem::replace(&mut expander.machine.builder, main);
    expander.machine.builder.budget = budget;
    graph.partials.clear();
    let partial =
        results.roots.pop().map(|root| Partial { function, argument, parameters, graph, root });
    expander.machine.builder.graph.partials.extend(partial.map(Shared::new));
    added.or_else(|error| expander.findings.report(error))
}

#[derive(Default)]
struct Results {
    roots: Vec<Id>,
    names: Vec<String>,
    is_number: bool,
}

impl Results {
    /// Adds an equation, or with no name the bare formula.
    fn add(
        &mut self,
        machine: &mut Machine<'_>,
        text: &Text,
        operand: Operand,
        name: Option<&str>,
        wanted: Wanted,
    ) -> Result<(), Error> {
        let position = operand.entry as usize;
        if let Value::Scalar(node) = operand.value {
            self.roots.push(node);
            self.names.extend(name.map(String::from));
            self.is_number = name.is_none();
            return Ok(());
        } else if let Value::Mistake = operand.value {
            return Ok(());
        }
        let nodes = machine.vector(text, operand).map_err(|error| text.blame(error, position))?;
        if wanted == Wanted::Number {
            return Err(text.blame(not_a_number(text, position, nodes.len()), position));
        }
        let name = name.unwrap_or(RESULT);
        machine
            .builder
            .budget
            .spend_on_names(nodes.len(), name.len())
            .map_err(|error| text.blame(error, position))?;
        self.names.extend((0..nodes.len()).map(|index| format!("{name}[{index}]")));
        self.roots.extend(nodes);
        Ok(())
    }
}

fn not_a_number(text: &Text, position: usize, length: usize) -> Error {
    let is_name = text.entries[position].kind == Kind::Name;
    let name = if is_name { text.name(position) } else { "v" };
    let subject: &dyn Display = if is_name { &quoted(name) } else { &"this" };
    let name = shortened(name);
    let cause =
        format!("{subject} is a vector of {}, but one number is due", counted(length, "element"));
    Error::new(ErrorKind::InvalidSubscript, cause)
        .with_hint(format_args!("pick one, as in `{name}[0]`, reduce it with `sum` or `norm`, or read the text as a `System`"))
}

pub(crate) fn no_result(text: &Text) -> Error {
    let equals = text.entries.iter().rposition(|entry| entry.kind == Kind::Definition).unwrap_or(0);
    let error = if text.statements.len() == 1 && text.statements[0].role == Role::Equation {
        Error::new(
            ErrorKind::UnexpectedToken,
            "`=` is not an operator, and an equation alone has no result",
        )
        .with_hint("write `==` to compare, or leave out the left side and the `=`")
        .at(text.entries[equals].span)
        .with_replacement("==")
    } else {
        Error::new(ErrorKind::Empty, "there is no result after the definitions")
            .with_hint("add the formula to compute, or read equations as a `System`")
    };
    text.blame(error, equals)
}
