//! Evaluation one step at a time, as data and as tables.

pub(crate) mod values;
mod walk;

use crate::syntax::postfix::Item;
use crate::syntax::rule::Kind;
use crate::text::Shared;
use crate::views::infix::to_infix;
use crate::views::table::{joined, write_table};
use alloc::{string::String, string::ToString, vec, vec::Vec};
use core::fmt;
use values::Annotated;
use walk::Walk;

/// One postfix item read, and the state after it.
#[derive(Clone, Debug)]
pub struct EvaluationStep {
    item: Shared<str>,
    description: String,
    remaining: Vec<Shared<str>>,
    stack: Vec<Shared<str>>,
}

impl EvaluationStep {
    /// The item, as postfix prints it.
    pub fn item(&self) -> &str {
        &self.item
    }

    /// What was done, in words.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The items that remain to be read.
    pub fn remaining(&self) -> impl ExactSizeIterator<Item = &str> {
        self.remaining.iter().map(|word| &**word)
    }

    /// The value stack, bottom first: numbers, or infix text where a name has no value.
    pub fn stack(&self) -> impl ExactSizeIterator<Item = &str> {
        self.stack.iter().map(|value| &**value)
    }
}

/// The steps of a stack machine that runs a formula's postfix. It displays as a table.
#[derive(Clone, Debug)]
pub struct Evaluation {
    steps: Vec<EvaluationStep>,
    value: Option<f64>,
}

impl Evaluation {
    pub(crate) fn record(formula: Annotated) -> Self {
        let mut walk = Walk::new(formula);
        let labels: Vec<Shared<str>> =
            walk.items().iter().map(|item| item.to_string().into()).collect();
        let mut steps: Vec<EvaluationStep> = Vec::new();
        while let Some((position, description)) = walk.step() {
            // A step changes only the top of the stack.
            let mut stack = steps.last().map_or_else(Vec::new, |step| step.stack.clone());
            stack.truncate(walk.stack().len().saturating_sub(1));
            stack.extend(walk.stack().last().map(|top| to_infix(top).into()));
            let remaining = walk.remaining().map(|position| labels[position].clone()).collect();
            steps.push(EvaluationStep {
                item: labels[position].clone(),
                description,
                remaining,
                stack,
            });
        }
        Self { steps, value: walk.value() }
    }

    /// The steps. Items in a branch that is not taken have none.
    pub fn steps(&self) -> &[EvaluationStep] {
        &self.steps
    }

    /// The result, unless it depends on a name with no value.
    pub fn value(&self) -> Option<f64> {
        self.value
    }
}

impl fmt::Display for Evaluation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = self.steps.iter().map(|step| {
            let (stack, remaining) = (joined(step.stack(), ", "), joined(step.remaining(), " "));
            [step.item().into(), step.description.clone(), stack, remaining]
        });
        write_table(f, ["Item", "Action", "Stack", "Remaining"], rows)
    }
}

/// A formula simplified one operation at a time. It displays as a table.
#[derive(Clone, Debug)]
pub struct Reduction {
    lines: Vec<String>,
    /// What led to each line.
    operations: Vec<String>,
    value: Option<f64>,
}

impl Reduction {
    pub(crate) fn record(formula: Annotated) -> Self {
        let mut walk = Walk::new(formula);
        let mut reduction = Reduction { lines: vec![], operations: vec![], value: walk.value() };
        reduction.add(walk.items(), String::new());
        reduction.add(&walk.whole_formula(), "put in the values".into());
        while let Some((position, description)) = walk.step() {
            if !matches!(walk.items()[position].kind(), Kind::Number | Kind::Name) {
                reduction.add(&walk.whole_formula(), description);
            }
        }
        reduction
    }

    /// The formula at the start, with its values put in, and after each operation.
    pub fn lines(&self) -> &[String] {
        &self.lines
    }

    /// The result, unless it depends on a name with no value.
    pub fn value(&self) -> Option<f64> {
        self.value
    }

    /// Reading `-2` as a number, for one, changes no text and so makes no line.
    fn add(&mut self, items: &[Item], operation: String) {
        let line = to_infix(items);
        if self.lines.last() != Some(&line) {
            self.lines.push(line);
            self.operations.push(operation);
        }
    }
}

impl fmt::Display for Reduction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = self.lines.iter().zip(&self.operations);
        write_table(
            f,
            ["Formula", "After"],
            rows.map(|(line, after)| [line.clone(), after.clone()]),
        )
    }
}
