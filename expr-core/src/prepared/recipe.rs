//! How a formula came about: the texts, and what was done to them. That says how to print it, and
//! lets it be made again in another precision with the bits that the macros give.

use super::settings::{Notation, Settings, SharedSettings};
use crate::derive::{Row, dense, derivative, jacobian};
use crate::error::limits::Budget;
use crate::error::{Error, ErrorKind, Findings, Origin, Source, quoted};
use crate::graph::fold::Builder;
use crate::graph::schedule::Calls;
use crate::graph::{Id, Node, Numbers};
use crate::resolve::formula::Formula;
use crate::resolve::request::{Request, Resolved, Wanted};
use crate::syntax::postfix::{Item, Postfix};
use crate::syntax::rule::Kind;
use crate::text::Shared;
use crate::views::infix::to_infix;
use crate::views::print::{call_replaced_operators, equation, print};
use alloc::{
    collections::{BTreeMap, BTreeSet},
    format,
    string::String,
    vec,
    vec::Vec,
};

/// A Jacobian may take so many more steps for each node of its system.
const STEPS_PER_NODE: usize = 32;

#[derive(Clone)]
pub(crate) enum Texts {
    One(Source, Notation),
    /// The rows of a table of equations.
    Table(Vec<Source>),
}

#[derive(Clone)]
pub(crate) enum Change {
    Derivative(u32),
    /// By these slots: every entry, or those at these rows and columns.
    Jacobian(Vec<u32>, Option<Shared<[(usize, usize)]>>),
    /// Starts a second formula, which the changes up to its `Join` apply to.
    Read(SharedSettings, Texts),
    Join,
}

#[derive(Clone)]
pub(crate) struct Recipe {
    pub(crate) settings: SharedSettings,
    pub(crate) texts: Texts,
    /// In postfix order, so that following or dropping joins of joins needs no recursion.
    pub(crate) changes: Vec<Change>,
}

impl Recipe {
    pub(crate) fn new(settings: &SharedSettings, texts: Texts) -> Self {
        Self { settings: settings.clone(), texts, changes: Vec::new() }
    }

    pub(crate) fn of_text(
        settings: &SharedSettings,
        text: &str,
        notation: Notation,
    ) -> Result<Self, Error> {
        Ok(Self::new(settings, Texts::One(settings.source(text, Origin::Formula)?, notation)))
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    pub(crate) fn then(&self, change: Change) -> Self {
        let mut recipe = self.clone();
        recipe.changes.push(change);
        recipe
    }

    pub(crate) fn joined(&self, other: &Self) -> Self {
        let mut recipe = self.then(Change::Read(other.settings.clone(), other.texts.clone()));
        recipe.changes.extend(other.changes.iter().cloned().chain([Change::Join]));
        recipe
    }

    /// The text that the variables' places lie in.
    pub(crate) fn text(&self) -> &str {
        match &self.texts {
            Texts::One(source, _) => &source.text,
            Texts::Table(_) => "",
        }
    }

    /// Reads the texts, and makes none of the changes.
    pub(crate) fn read(&self, numbers: Numbers, wanted: Wanted) -> Result<Resolved, Error> {
        let settings = self.settings();
        let mut findings = Findings::default();
        let request = Request {
            grammar: &settings.grammar,
            scope: &settings.scope,
            numbers,
            wanted,
            findings: &mut findings,
            watch: None,
        };
        request.resolve(match &self.texts {
            Texts::One(source, notation) => vec![settings.read(source.clone(), *notation)?],
            Texts::Table(rows) => settings.read_all(rows, Notation::Infix)?,
        })
    }

    /// Makes the whole formula again.
    pub(crate) fn follow(&self, numbers: Numbers) -> Result<Formula, Error> {
        let mut current = (
            Self::new(&self.settings, self.texts.clone()),
            self.read(numbers, Wanted::Outputs)?.formula,
        );
        let mut waiting = Vec::new();
        for change in &self.changes {
            let (recipe, formula) = &current;
            current.1 = match change {
                Change::Derivative(slot) => recipe.derivative(formula, *slot)?,
                Change::Jacobian(slots, None) => recipe.dense_jacobian(formula, slots)?,
                Change::Jacobian(slots, Some(pattern)) => {
                    let (builder, rows) = recipe.rows(formula, slots, Calls::Needed, 0)?;
                    check_pattern(formula, &builder, &rows, slots, pattern)?;
                    entries(formula, builder, &rows, slots, pattern)
                }
                Change::Read(settings, texts) => {
                    let recipe = Self::new(settings, texts.clone());
                    let formula = recipe.read(numbers, Wanted::Outputs)?.formula;
                    waiting.push(core::mem::replace(&mut current, (recipe, formula)));
                    continue;
                }
                Change::Join => {
                    let first = waiting.pop().expect("a join follows its second formula");
                    let (_, second) = core::mem::replace(&mut current, first);
                    join(&current.1, &second)?
                }
            };
        }
        Ok(current.1)
    }

    pub(crate) fn derivative(&self, formula: &Formula, slot: u32) -> Result<Formula, Error> {
        let (mut builder, roots) = formula.graph.reopen(&formula.roots, Calls::Needed);
        let (by, budget) =
            (builder.input(slot), &mut Budget::for_derivatives(formula.allowance.derivative_steps));
        let slope = derivative(&mut builder, roots[0], by, budget)?;
        Ok(compacted(formula, &builder, &[slope]))
    }

    /// Each root with its row of the Jacobian. `entries` is how many the caller will make of them.
    pub(crate) fn rows(
        &self,
        formula: &Formula,
        slots: &[u32],
        calls: Calls,
        entries: usize,
    ) -> Result<(Builder, Vec<(Id, Row)>), Error> {
        let (mut builder, roots) = formula.graph.reopen(&formula.roots, calls);
        let limit = formula.allowance.derivative_steps;
        Budget::for_derivatives(limit).foresee(entries)?;
        let allowance = if roots.len() > 1 {
            (STEPS_PER_NODE * builder.graph.len()).min(formula.allowance.jacobian_steps)
        } else {
            0
        };
        let sorted = Vec::from_iter(BTreeSet::from_iter(slots.iter().copied()));
        let rows = jacobian(
            &mut builder,
            &roots,
            &sorted,
            &mut Budget::for_derivatives(limit + allowance),
        )?;
        Ok((builder, roots.into_iter().zip(rows).collect::<Vec<_>>()))
    }

    pub(crate) fn dense_jacobian(
        &self,
        formula: &Formula,
        slots: &[u32],
    ) -> Result<Formula, Error> {
        let count = formula.roots.len().saturating_mul(slots.len());
        let hint = |error: Error| {
            match error.kind() {
            ErrorKind::LimitExceeded => error.with_hint("`sparse_jacobian` leaves out the zeros; `Parser::max_derivative_steps` sets the limit"),
            _ => error,
        }
        };
        let ((mut builder, rows), mut roots) =
            (self.rows(formula, slots, Calls::Needed, count).map_err(hint)?, Vec::new());
        rows.iter().for_each(|(_, row)| dense(&mut builder, row, slots, &mut roots));
        Ok(compacted(formula, &builder, &roots))
    }

    /// The formula as it was written, or where it has no text of its own, as it is after folding.
    /// Reading the text again spares every formula the cost of keeping its postfix.
    pub(crate) fn items(&self, formula: &Formula, outputs: &[String]) -> Vec<Item> {
        let Settings { grammar, scope, .. } = self.settings();
        let row = |(source, postfix): (&Source, &Postfix)| {
            let is_one_formula = postfix
                .items()
                .iter()
                .all(|item| !matches!(item.kind(), Kind::Bind | Kind::Definition));
            match &source.origin {
                Origin::Equation(name) if is_one_formula => {
                    Some(equation(grammar, name, postfix.items()))
                }
                _ => None,
            }
        };
        let written = match &self.texts {
            _ if !self.changes.is_empty() => None,
            Texts::One(source, notation) => {
                let views = self.settings.views(core::slice::from_ref(source), *notation);
                views.ok().map(|views| views[0].items().to_vec())
            }
            Texts::Table(rows) => {
                let views = self.settings.views(rows, Notation::Infix).ok();
                let rows: Option<Vec<Vec<Item>>> =
                    views.and_then(|views| rows.iter().zip(&views).map(row).collect());
                rows.map(|rows| rows.concat())
            }
        };
        written
            .filter(|items| !items.is_empty())
            .unwrap_or_else(|| print(formula, grammar, scope, outputs))
    }

    /// The [`items`](Self::items) as infix that this parser reads back.
    pub(crate) fn printed(&self, formula: &Formula, outputs: &[String]) -> String {
        let mut items = self.items(formula, outputs);
        call_replaced_operators(&self.settings.grammar, &mut items);
        let text = to_infix(&items);
        drop(items);
        match self.texts {
            Texts::One(_, Notation::Infix) if self.changes.is_empty() => text,
            // Nobody wrote this text, so it has yet to say which of its readings it has.
            _ => self.settings.upgraded(&text, formula.graph.numbers).text,
        }
    }
}

fn compacted(formula: &Formula, builder: &Builder, roots: &[Id]) -> Formula {
    let (builder, roots) = builder.graph.reopen(roots, Calls::Needed);
    formula.with(builder.graph, roots)
}

/// The row and column of each entry that is not always 0, sorted.
pub(crate) fn pattern(builder: &Builder, rows: &[(Id, Row)], slots: &[u32]) -> Vec<(usize, usize)> {
    let mut columns: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
    slots
        .iter()
        .enumerate()
        .for_each(|(column, &slot)| columns.entry(slot).or_default().push(column));
    let mut pattern = Vec::new();
    for (row, (_, partials)) in rows.iter().enumerate() {
        let partials =
            partials.iter().filter(|&&(_, partial)| builder.graph.constant(partial) != Some(0.0));
        pattern.extend(partials.flat_map(|(slot, _)| &columns[slot]).map(|&column| (row, column)));
    }
    pattern.sort_unstable();
    pattern
}

/// Refuses to lose an entry that `f64` folded to 0 and `f32` does not.
fn check_pattern(
    formula: &Formula,
    builder: &Builder,
    rows: &[(Id, Row)],
    slots: &[u32],
    known: &[(usize, usize)],
) -> Result<(), Error> {
    let graph = &builder.graph;
    // `f32` folds no library call, and `sin(0)` hides an entry that is 0 all the same.
    let is_unfolded = |id| {
        matches!(graph.node(id), Node::Op(..))
            && graph.operands(id).iter().all(|&it| graph.constant(it).is_some())
    };
    let new =
        pattern(builder, rows, slots).into_iter().find(|entry| known.binary_search(entry).is_err());
    let Some((row, column)) = new.filter(|_| !graph.ids().any(is_unfolded)) else { return Ok(()) };
    let variable = &formula.inputs.slot_names()[slots[column] as usize];
    let cause = format!(
        "the slope of output {row} by {} is always 0 in f64, but not in f32",
        quoted(variable)
    );
    Err(Error::new(ErrorKind::WrongNumberType, cause)
        .with_hint("the sparse pattern lacks it; take the dense `jacobian`"))
}

/// The entries of a Jacobian at these rows and columns.
pub(crate) fn entries(
    formula: &Formula,
    mut builder: Builder,
    rows: &[(Id, Row)],
    slots: &[u32],
    pattern: &[(usize, usize)],
) -> Formula {
    let mut roots = Vec::with_capacity(pattern.len());
    pattern.iter().for_each(|&(row, column)| {
        dense(&mut builder, &rows[row].1, &slots[column..=column], &mut roots)
    });
    compacted(formula, &builder, &roots)
}

/// The outputs of both, over the variables of the first and then any others of the second.
pub(crate) fn join(first: &Formula, second: &Formula) -> Result<Formula, Error> {
    let (mut builder, mut roots) = first.graph.reopen(&first.roots, Calls::All);
    let (mut inputs, mut firsts) = (first.inputs.clone(), Vec::new());
    for (name, input) in second.inputs.table.names().iter().zip(second.inputs.table.values()) {
        let position =
            inputs.table.position(name).unwrap_or_else(|| inputs.push(name, input.shape));
        let known = &mut inputs.table.values_mut()[position];
        if known.shape != input.shape {
            let cause = format!(
                "the systems cannot be joined: {} has another length in each",
                quoted(name)
            );
            return Err(Error::new(ErrorKind::InvalidVector, cause));
        }
        known.is_used |= input.is_used;
        firsts.push(known.first_slot);
    }
    let moved = |slot| {
        let (position, offset) = second.inputs.owner(slot);
        firsts[position] + offset
    };
    roots.extend(builder.import(
        &second.graph,
        &second.roots,
        Calls::All,
        &mut |builder, node, operands| match node {
            Node::Input(slot) => Some(builder.input(moved(slot))),
            Node::Element { first, length, .. } => {
                Some(builder.element(moved(first), length, operands[0]))
            }
            _ => None,
        },
    ));
    let mut constants = first.constants.clone();
    for name in second.constants.names() {
        constants.entry(name);
    }
    let allowance =
        core::cmp::max_by_key(first.allowance, second.allowance, |it| it.derivative_steps);
    Ok(Formula { graph: builder.graph, roots, inputs, constants, allowance })
}
