//! A stack machine whose values are pieces of formula: a number, or all that could not be reduced.

use super::values::{Annotated, Decider};
use crate::builtins::Op;
use crate::builtins::math::is_true;
use crate::syntax::postfix::Item;
use crate::syntax::rule::Kind;
use crate::text::names::key;
use crate::views::infix::{push_number, to_infix};
use alloc::{format, string::String, vec, vec::Vec};

/// What a known condition has made of an item.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Read,
    /// It lies in an operand that is not evaluated.
    Skipped,
    /// The end of a conditional, which has only the branch taken left to pass on.
    PassesOn,
}

pub(super) struct Walk {
    formula: Annotated,
    fates: Vec<Fate>,
    next: usize,
    /// The bindings whose values stayed symbolic, as postfix.
    bindings: Vec<Item>,
    stack: Vec<Vec<Item>>,
}

fn number(value: f64) -> Vec<Item> {
    let mut items = Vec::new();
    push_number(&mut items, value);
    items
}

impl Walk {
    pub(super) fn new(formula: Annotated) -> Self {
        let fates = vec![Fate::Read; formula.items.len()];
        Self { formula, fates, next: 0, bindings: Vec::new(), stack: Vec::new() }
    }

    pub(super) fn items(&self) -> &[Item] {
        &self.formula.items
    }

    pub(super) fn stack(&self) -> &[Vec<Item>] {
        &self.stack
    }

    pub(super) fn value(&self) -> Option<f64> {
        self.formula.result
    }

    /// The positions of the items that are still to be read.
    pub(super) fn remaining(&self) -> impl Iterator<Item = usize> {
        (self.next..self.fates.len()).filter(|&position| self.fates[position] != Fate::Skipped)
    }

    /// The formula as it now stands, in postfix, with the known names replaced by their values.
    pub(super) fn whole_formula(&self) -> Vec<Item> {
        let mut items = self.bindings.clone();
        items.extend(self.stack.iter().flatten().cloned());
        let mut unbound = Vec::new();
        for position in self.remaining() {
            let item = &self.items()[position];
            match (self.fates[position], self.formula.values[position]) {
                (Fate::PassesOn, _) => {}
                (_, Some(value))
                    if item.kind() == Kind::Name && !unbound.contains(&key(item.text())) =>
                {
                    push_number(&mut items, value);
                }
                _ => items.push(item.clone()),
            }
            unbound.extend((item.kind() == Kind::Bind).then(|| key(item.text())));
        }
        items
    }

    /// Reads one item, or acts on a condition. Returns the item's position and what was done.
    pub(super) fn step(&mut self) -> Option<(usize, String)> {
        if let Some(decision) = self.decide() {
            return Some(decision);
        }
        let position = self.remaining().next()?;
        self.next = position + 1;
        Some((position, self.read(position)))
    }

    /// If the item just read ends a known condition, skips what that rules out.
    fn decide(&mut self) -> Option<(usize, String)> {
        let condition = self.next.checked_sub(1)?;
        let decider = self.formula.deciders[condition].take()?;
        let Decider { op, next_end, parent } = decider;
        let holds = is_true(self.formula.values[condition]?);
        let truth = format!("{} is {holds}", to_infix(self.stack.last()?));
        if op != Op::If {
            if holds == (op == Op::And) {
                return None;
            }
            self.stack.pop();
            self.stack.push(number(holds.into()));
            self.next = parent + 1;
            return Some((parent, format!("{truth}: skip the right side")));
        }
        self.stack.pop();
        self.fates[parent] = Fate::PassesOn;
        // `?:` has a jump before each branch; `if(…)` has none.
        let jumps = usize::from(self.items()[parent].kind() == Kind::Conditional);
        let second_branch = next_end + 1 + jumps;
        let skipped = if holds { second_branch..parent } else { self.next..second_branch };
        self.fates[skipped].fill(Fate::Skipped);
        let action = match (holds, jumps) {
            (true, _) => "take the first branch".into(),
            (false, 0) => "take the second branch".into(),
            (false, _) => format!("jump past {}", self.items()[second_branch - 1]),
        };
        let shown = if jumps == 0 { parent } else { self.next };
        self.next += jumps;
        Some((shown, format!("{truth}: {action}")))
    }

    fn read(&mut self, position: usize) -> String {
        let item = self.items()[position].clone();
        let value = self.formula.values[position];
        match (self.fates[position], item.kind()) {
            (Fate::PassesOn, _) => "keep the branch taken".into(),
            (_, Kind::Then) => "not known: follow both branches".into(),
            (_, Kind::Else) if self.fates[position + 1] == Fate::Skipped => {
                format!("jump to ;{}", item.entry.count)
            }
            (_, Kind::Else) => "follow the other branch".into(),
            (_, Kind::Bind) => {
                let operand = self.stack.pop().unwrap_or_default();
                let description = format!("bind {} to {}", item.text(), to_infix(&operand));
                if self.formula.values[position - 1].is_none()
                    || self.is_used_symbolically(position)
                {
                    self.bindings.extend(operand.into_iter().chain([item]));
                }
                description
            }
            (_, Kind::Definition) => {
                let first = self.stack.len() - 2;
                let definition: Vec<Item> =
                    self.stack.drain(first..).flatten().chain([item]).collect();
                self.bindings.extend(definition.iter().cloned());
                format!("define {}", to_infix(&definition))
            }
            (_, kind) => {
                let first = self.stack.len() - item.operands();
                let written: Vec<Item> =
                    self.stack.drain(first..).flatten().chain([item]).collect();
                let text = to_infix(&written);
                let result = value.filter(|_| kind != Kind::Number).map_or(written, number);
                let description = match (kind, value) {
                    (Kind::Number, _) | (Kind::Name, None) => format!("push {text}"),
                    (Kind::Name, _) => format!("push {text} = {}", to_infix(&result)),
                    (_, None) => format!("keep {text}"),
                    _ => format!("{text} = {}", to_infix(&result)),
                };
                self.stack.push(result);
                description
            }
        }
    }

    /// Whether the name bound at `binding` is still needed as a name, inside a `diff`.
    fn is_used_symbolically(&self, binding: usize) -> bool {
        let name = key(self.items()[binding].text());
        let mut later = self.items().iter().zip(&self.formula.values).skip(binding);
        later.any(|(item, value)| {
            item.kind() == Kind::Name && value.is_none() && key(item.text()) == name
        })
    }
}
