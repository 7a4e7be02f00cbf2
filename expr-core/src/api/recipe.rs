//! How a formula came about: the texts, and what was done to them. That says how to print it, and
//! lets it be made again in another precision with the bits that the macros give.

use super::parser::Parser;
use super::settings::{Notation, Settings};
use crate::derive::{Row, dense, derivative, jacobian};
use crate::error::limits::Budget;
use crate::error::{Error, ErrorKind, Findings, Origin, Source, quoted};
use crate::graph::fold::Builder;
use crate::graph::schedule::Calls;
use crate::graph::{Id, Node, Numbers};
use crate::lists::{CollectVec, PushAll};
use crate::resolve::formula::Formula;
use crate::resolve::request::{Request, Resolved, Wanted};
use crate::resolve::{one_pass, shortcut};
use crate::syntax::postfix::Item;
use crate::syntax::rule::Kind;
use crate::text::Shared;
use crate::views::print::{equation, print};
use alloc::{format, string::String, vec, vec::Vec};

/// A Jacobian may take so many more steps for each node of its system.
const STEPS_PER_NODE: usize = 32;

#[derive(Clone)]
pub(super) enum Texts {
    One(Source, Notation),
    /// The rows of a table of equations.
    Table(Vec<Source>),
}

#[derive(Clone)]
pub(super) enum Change {
    Derivative(u32),
    /// By these slots: every entry, or those at these rows and columns.
    Jacobian(Vec<u32>, Option<Shared<[(usize, usize)]>>),
    Join(Shared<Recipe>),
}

#[derive(Clone)]
pub(super) struct Recipe {
    pub(super) parser: Parser,
    pub(super) texts: Texts,
    pub(super) changes: Vec<Change>,
}

impl Recipe {
    #[inline]
    pub(super) fn of_text(parser: &Parser, text: &str, notation: Notation) -> Result<Self, Error> {
        let texts = Texts::One(parser.settings().source(text, Origin::Formula)?, notation);
        Ok(Self { parser: parser.clone(), texts, changes: Vec::new() })
    }

    #[inline]
    pub(super) fn settings(&self) -> &Settings {
        self.parser.settings()
    }

    #[inline]
    pub(super) fn then(&self, change: Change) -> Self {
        let mut recipe = self.clone();
        recipe.changes.push(change);
        recipe
    }

    /// The text that the variables' places lie in.
    #[inline]
    pub(super) fn text(&self) -> &str {
        match &self.texts {
            Texts::One(source, _) => &source.text,
            Texts::Table(_) => "",
        }
    }

    /// Reads a text that must be one number in `f64`.
    #[inline]
    pub(super) fn read_number(&self) -> Result<Formula, Error> {
        let settings @ Settings { grammar, scope, is_strict, denied_warnings, .. } =
            self.settings();
        let usual = || self.read(Numbers::Double, Wanted::Number).map(|read| read.formula);
        let (Texts::One(source, notation), None) = (&self.texts, denied_warnings) else {
            return usual();
        };
        if let Notation::Infix = notation {
            if let Some(formula) = shortcut::read(grammar, scope, *is_strict, source) {
                debug_assert!(usual().is_ok_and(|usual| usual.is_identical(&formula)));
                return Ok(formula);
            }
        }
        // A request would do the same, but moves the formula several times on its way out.
        let text = settings.read(source.clone(), *notation)?;
        if let Some(formula) = one_pass::formula(scope, Numbers::Double, &text) {
            debug_assert!(usual().is_ok_and(|usual| usual.is_identical(&formula)));
            return Ok(formula);
        }
        let (numbers, wanted, findings) =
            (Numbers::Double, Wanted::Number, &mut Findings::default());
        let request =
            Request { grammar, scope, numbers, wanted, findings, warnings: None, watch: None };
        Ok(request.resolve_all(vec![text])?.formula)
    }

    /// Reads the texts, and makes none of the changes.
    #[inline]
    pub(super) fn read(&self, numbers: Numbers, wanted: Wanted) -> Result<Resolved, Error> {
        let settings = self.settings();
        let mut findings = Findings::default();
        let request = Request {
            grammar: &settings.grammar,
            scope: &settings.scope,
            numbers,
            wanted,
            findings: &mut findings,
            warnings: settings.denied_warnings,
            watch: None,
        };
        let resolved = match &self.texts {
            Texts::One(source, notation) => {
                request.resolve(settings.read(source.clone(), *notation)?)
            }
            Texts::Table(rows) => request.resolve_all(
                rows.iter()
                    .map(|row| settings.read(row.clone(), Notation::Infix))
                    .try_collect_vec()?,
            ),
        };
        if findings.warnings.is_empty() || resolved.is_err() {
            return resolved;
        }
        Err(findings.into_sorted().swap_remove(0).with_warning(false))
    }

    /// Makes the whole formula again.
    #[inline]
    pub(super) fn follow(&self, numbers: Numbers) -> Result<Formula, Error> {
        let first = self.read(numbers, Wanted::Outputs)?.formula;
        self.changes.iter().try_fold(first, |formula, change| match change {
            Change::Derivative(slot) => self.derivative(&formula, *slot),
            Change::Jacobian(slots, None) => self.dense_jacobian(&formula, slots),
            Change::Jacobian(slots, Some(pattern)) => {
                let (builder, rows) = self.rows(&formula, slots, Calls::Needed, 0)?;
                Ok(entries(&formula, builder, &rows, slots, pattern))
            }
            Change::Join(other) => join(&formula, &other.follow(numbers)?),
        })
    }

    #[inline]
    pub(super) fn derivative(&self, formula: &Formula, slot: u32) -> Result<Formula, Error> {
        let (mut builder, roots) = formula.graph.reopen(&formula.roots, Calls::Needed);
        let (by, budget) = (
            builder.input(slot),
            &mut Budget::for_derivatives(self.settings().scope.limits.derivative_steps),
        );
        let slope = derivative(&mut builder, roots[0], by, budget)?;
        Ok(compacted(formula, &builder, &[slope]))
    }

    /// Each root with its row of the Jacobian. `entries` is how many the caller will make of them.
    #[inline]
    pub(super) fn rows(
        &self,
        formula: &Formula,
        slots: &[u32],
        calls: Calls,
        entries: usize,
    ) -> Result<(Builder, Vec<(Id, Row)>), Error> {
        let (mut builder, roots) = formula.graph.reopen(&formula.roots, calls);
        let limit = self.settings().scope.limits.derivative_steps;
        Budget::for_derivatives(limit).foresee(entries)?;
        let allowance = if roots.len() > 1 {
            (STEPS_PER_NODE * builder.graph.len()).min(limit.saturating_mul(8))
        } else {
            0
        };
        let mut is_wanted = alloc::vec![false; formula.inputs.slots];
        slots.iter().for_each(|&slot| is_wanted[slot as usize] = true);
        let sorted: Vec<u32> =
            (0..is_wanted.len() as u32).filter(|&slot| is_wanted[slot as usize]).collect_vec();
        let rows = jacobian(
            &mut builder,
            &roots,
            &sorted,
            &mut Budget::for_derivatives(limit + allowance),
        )?;
        Ok((builder, roots.into_iter().zip(rows).collect_vec()))
    }

    #[inline]
    pub(super) fn dense_jacobian(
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
    #[inline]
    pub(super) fn items(&self, formula: &Formula, outputs: &[String]) -> Vec<Item> {
        let Settings { grammar, scope, .. } = self.settings();
        let row = |source: &Source| {
            let postfix = self.parser.view(source.clone(), Notation::Infix).ok()?;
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
            Texts::One(source, notation) => self
                .parser
                .view(source.clone(), *notation)
                .ok()
                .map(|postfix| postfix.items().to_vec()),
            Texts::Table(rows) => {
                rows.iter().map(row).collect::<Option<Vec<Vec<Item>>>>().map(|rows| rows.concat())
            }
        };
        written
            .filter(|items| !items.is_empty())
            .unwrap_or_else(|| print(formula, grammar, scope, outputs))
    }
}

#[inline]
fn compacted(formula: &Formula, builder: &Builder, roots: &[Id]) -> Formula {
    let (builder, roots) = builder.graph.reopen(roots, Calls::Needed);
    formula.with(builder.graph, roots)
}

/// The entries of a Jacobian at these rows and columns.
#[inline]
pub(super) fn entries(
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
#[inline]
pub(super) fn join(first: &Formula, second: &Formula) -> Result<Formula, Error> {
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
    roots.push_all(builder.import(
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
    Ok(Formula { graph: builder.graph, roots, inputs, constants: first.constants.clone() })
}
