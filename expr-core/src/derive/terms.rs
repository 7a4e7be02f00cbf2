//! Keeps track of where each term of a derivative applies, and adds terms up.

use super::algebra::{Algebra, Product};
use crate::builtins::Op;
use crate::builtins::math::is_true;
use crate::graph::{Id, Node};
use alloc::collections::{BTreeMap, BinaryHeap};
use alloc::{vec, vec::Vec};

/// How many terms go through an operation one by one. The bound keeps each step's cost constant.
pub(super) const FEW_TERMS: usize = 8;

/// Holds where `parent` does and `condition` is as `holds` says.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Guard {
    parent: Option<usize>,
    condition: Id,
    holds: bool,
}

/// A derivative that is `value` where its guard holds, and exactly nothing elsewhere. Carrying
/// the guard along, rather than a zero, is what keeps `0 * NaN` out of results.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) value: Product,
    guard: Option<usize>,
    /// A node that is the value where the guard holds and 0 elsewhere, if one is at hand.
    masked: Option<Id>,
}

impl Term {
    pub(super) const ONE: Self = Self::new(Product::ONE, None);

    const fn new(value: Product, guard: Option<usize>) -> Self {
        Self { value, guard, masked: None }
    }

    pub(super) fn with_value(self, value: Product) -> Self {
        if value.is_same(&self.value) { self } else { Self::new(value, self.guard) }
    }
}

pub(super) struct Terms<'a> {
    pub(super) algebra: Algebra<'a>,
    /// Each guard with the node that computes it.
    guards: Vec<(Guard, Id)>,
    guard_index: BTreeMap<Guard, usize>,
    /// While summing: the total with no guard, then that of each guard.
    totals: Vec<Option<Term>>,
}

impl<'a> Terms<'a> {
    pub(super) fn new(algebra: Algebra<'a>) -> Self {
        Self { algebra, guards: Vec::new(), guard_index: BTreeMap::new(), totals: vec![None] }
    }

    /// Adds a term to a list: to one that is like it, or else at the end.
    pub(super) fn collect(&self, terms: &mut Vec<Term>, term: Term) {
        for (position, known) in terms.iter_mut().enumerate() {
            let is_beside = known.guard == term.guard;
            if let Some(sum) =
                is_beside.then(|| self.algebra.add_like(&known.value, &term.value)).flatten()
            {
                *known = Term::new(sum, term.guard);
                if sum.is_zero() {
                    terms.remove(position);
                }
                return;
            }
        }
        terms.extend((!term.value.is_zero()).then_some(term));
    }

    /// The term, only where `condition` is as `holds` says. `None` if that is nowhere.
    pub(super) fn restrict(&mut self, term: Term, condition: Id, holds: bool) -> Option<Term> {
        if let Some(value) = self.algebra.builder.graph.constant(condition) {
            return (is_true(value) == holds).then_some(term);
        }
        let guard = self.guard(Guard { parent: term.guard, condition, holds });
        // Where the term was masked before, only the new condition remains to be applied.
        let masked = term.masked.map(|masked| self.select(condition, holds, masked, None));
        Some(Term { value: term.value, guard: Some(guard), masked })
    }

    fn guard(&mut self, guard: Guard) -> usize {
        let index = *self.guard_index.entry(guard).or_insert(self.guards.len());
        if index < self.guards.len() {
            return index;
        }
        let mut node = guard.condition;
        if !guard.holds {
            node = self.algebra.builder.op(Op::Not, &[node]);
        }
        if let Some(parent) = guard.parent {
            node = self.algebra.builder.op(Op::And, &[self.guards[parent].1, node]);
        }
        self.guards.push((guard, node));
        self.totals.push(None);
        self.guards.len() - 1
    }

    /// `value` where `condition` is as `holds` says, and elsewhere `other` or 0.
    fn select(&mut self, condition: Id, holds: bool, value: Id, other: Option<Id>) -> Id {
        let other = other.unwrap_or_else(|| self.algebra.builder.constant(0.0));
        let operands = if holds { [condition, value, other] } else { [condition, other, value] };
        self.algebra.builder.op(Op::If, &operands)
    }

    /// The node that is the term where it applies, and 0 elsewhere.
    pub(super) fn finish(&mut self, term: Option<Term>) -> Id {
        let Some(term) = term else { return self.algebra.builder.constant(0.0) };
        if let Some(masked) = term.masked {
            return masked;
        }
        let value = self.algebra.node(term.value);
        match term.guard.map(|guard| self.guards[guard]) {
            None => value,
            Some((Guard { parent: None, condition, holds }, _)) => {
                self.select(condition, holds, value, None)
            }
            Some((_, guard)) => self.select(guard, true, value, None),
        }
    }

    /// The sum of the terms, or `None` if it is nothing.
    pub(super) fn sum(&mut self, terms: &[Term]) -> Option<Term> {
        if let [only] = terms {
            return Some(*only).filter(|only| !only.value.is_zero());
        }
        let mut pending = BinaryHeap::new();
        for &term in terms {
            self.gather(&mut pending, term);
        }
        // Children come after their parents, so two halves join before their parent is reached.
        let mut rest = Vec::new();
        while let Some(position) = pending.pop() {
            let Some(term) = self.totals[position as usize].take() else { continue };
            let sibling = term.guard.and_then(|guard| {
                let guard = self.guards[guard].0;
                let sibling = self.guard_index.get(&Guard { holds: !guard.holds, ..guard })?;
                self.totals[sibling + 1].take()
            });
            match sibling.and_then(|sibling| self.join_branches(term, sibling)) {
                Some(joined) => self.gather(&mut pending, joined),
                None if term.value.is_zero() => {}
                None => rest.push(term),
            }
        }
        rest.into_iter()
            .rev()
            .reduce(|a, b| self.join_branches(a, b).unwrap_or_else(|| self.add_masked(a, b)))
    }

    fn gather(&mut self, pending: &mut BinaryHeap<u32>, term: Term) {
        let position = term.guard.map_or(0, |guard| guard + 1);
        self.totals[position] = Some(match self.totals[position] {
            Some(earlier) => Term::new(self.algebra.add(earlier.value, term.value), term.guard),
            None => {
                pending.push(position as u32);
                term
            }
        });
    }

    /// The sum of two terms, if they lie on the two sides of one condition.
    fn join_branches(&mut self, a: Term, b: Term) -> Option<Term> {
        let (first, second) = (self.guards[a.guard?].0, self.guards[b.guard?].0);
        if first.condition != second.condition || first.holds == second.holds {
            return None;
        }
        let Guard { condition, holds, .. } = first;
        if first.parent == second.parent {
            let (a, b) = (self.algebra.node(a.value), self.algebra.node(b.value));
            let value = self.select(condition, holds, a, Some(b));
            return Some(Term::new(self.algebra.product(value), first.parent));
        }
        let [a, b] = [(a, first), (b, second)].map(|(term, guard)| {
            let reached = guard.parent.map(|parent| self.guards[parent].1);
            // Undo the step that `restrict` took, rather than test the condition twice.
            let masked =
                match term.masked.map(|masked| self.algebra.builder.graph.node(masked)) {
                    Some(Node::Op(Op::If, [tested, yes, no])) if tested == condition => {
                        if guard.holds { yes } else { no }
                    }
                    _ => self.finish(Some(Term::new(term.value, guard.parent))),
                };
            (masked, reached.unwrap_or_else(|| self.algebra.builder.constant(1.0)))
        });
        let value = self.select(condition, holds, a.0, Some(b.0));
        let reached = self.select(condition, holds, a.1, Some(b.1));
        Some(self.masked_term(value, Some(reached)))
    }

    fn add_masked(&mut self, a: Term, b: Term) -> Term {
        let [x, y] = [a, b].map(|term| match term.guard {
            None => term.value,
            Some(_) => Product::whole(self.finish(Some(term))),
        });
        let sum = self.algebra.add(x, y);
        let sum = self.algebra.node(sum);
        let reached = a.guard.zip(b.guard).map(|(a, b)| [self.guards[a].1, self.guards[b].1]);
        let reached = reached.map(|either| self.algebra.builder.op(Op::Or, &either));
        self.masked_term(sum, reached)
    }

    fn masked_term(&mut self, value: Id, reached: Option<Id>) -> Term {
        let guard =
            reached.map(|condition| self.guard(Guard { parent: None, condition, holds: true }));
        Term { value: self.algebra.product(value), guard, masked: guard.map(|_| value) }
    }
}
