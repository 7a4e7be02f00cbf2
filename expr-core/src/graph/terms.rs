//! The algebra that derivatives are built in. It gathers numbers in front, so that the slope of
//! `4 * x^2` is `8 * x`, and it keeps track of where a term applies.

use super::fold::Builder;
use super::{Id, Node};
use crate::builtins::Op;
use crate::math::is_true;
use alloc::collections::{BTreeMap, BinaryHeap};
use alloc::{vec, vec::Vec};

/// How far tidying looks into a product. A bound keeps each step's cost constant.
const TIDY_DEPTH: u8 = 4;

/// `coefficient * factor`, not yet a node.
#[derive(Clone, Copy)]
pub(super) struct Product {
    coefficient: f64,
    factor: Option<Id>,
    /// A node that already has this value.
    node: Option<Id>,
}

impl Product {
    pub(super) const ONE: Self = Self::new(1.0, None);

    const fn new(coefficient: f64, factor: Option<Id>) -> Self {
        Self { coefficient, factor, node: None }
    }

    const fn whole(node: Id) -> Self {
        Self { coefficient: 1.0, factor: Some(node), node: Some(node) }
    }

    pub(super) fn negated(self) -> Self {
        Self::new(-self.coefficient, self.factor)
    }

    pub(super) fn is_zero(self) -> bool {
        self.coefficient == 0.0
    }
}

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
        let is_same =
            value.coefficient == self.value.coefficient && value.factor == self.value.factor;
        if is_same { self } else { Self::new(value, self.guard) }
    }
}

pub(super) struct Algebra<'a> {
    pub(super) builder: &'a mut Builder,
    /// Regroups products to read well. Without it, more of the formula's own work is reused.
    is_tidy: bool,
    /// Each guard with the node that computes it.
    guards: Vec<(Guard, Id)>,
    guard_index: BTreeMap<Guard, usize>,
    /// While summing: the total with no guard, then that of each guard.
    totals: Vec<Option<Term>>,
}

impl<'a> Algebra<'a> {
    pub(super) fn new(builder: &'a mut Builder, is_tidy: bool) -> Self {
        Self {
            builder,
            is_tidy,
            guards: Vec::new(),
            guard_index: BTreeMap::new(),
            totals: vec![None],
        }
    }

    /// Splits a node into its coefficient and the rest.
    pub(super) fn product(&self, id: Id) -> Product {
        let graph = &self.builder.graph;
        let coefficient = |id| graph.constant(id).filter(|&c| self.builder.is_normal(c));
        let (coefficient, factor) = match graph.node(id) {
            Node::Constant(bits) if bits << 1 == 0 => (0.0, None),
            Node::Constant(_) if let Some(value) = coefficient(id) => (value, None),
            Node::Op(Op::Neg, [x, ..]) => (-1.0, Some(x)),
            Node::Op(Op::Mul, [x, y, _]) if let Some(c) = coefficient(x) => (c, Some(y)),
            Node::Op(Op::Mul, [x, y, _]) if let Some(c) = coefficient(y) => (c, Some(x)),
            _ => (1.0, Some(id)),
        };
        Product { coefficient, factor, node: Some(id) }
    }

    pub(super) fn node(&mut self, product: Product) -> Id {
        match product {
            Product { node: Some(node), .. } => node,
            Product { coefficient, factor: None, .. } => self.builder.constant(coefficient),
            Product { coefficient, factor: Some(factor), .. } => {
                self.scaled(coefficient, factor, if self.is_tidy { TIDY_DEPTH } else { 0 })
            }
        }
    }

    /// Puts the coefficient on the leftmost factor, where it needs no brackets.
    fn scaled(&mut self, coefficient: f64, factor: Id, depth: u8) -> Id {
        match self.builder.graph.node(factor) {
            _ if coefficient == 1.0 => factor,
            Node::Op(op @ (Op::Mul | Op::Div), [left, right, _])
                if depth > 0 && self.can_scale(coefficient, left) =>
            {
                let left = self.scaled(coefficient, left, depth - 1);
                self.builder.op(op, &[left, right])
            }
            _ if coefficient == -1.0 => self.builder.op(Op::Neg, &[factor]),
            _ => {
                let coefficient = self.builder.constant(coefficient);
                self.builder.op(Op::Mul, &[coefficient, factor])
            }
        }
    }

    fn can_scale(&self, coefficient: f64, id: Id) -> bool {
        self.builder
            .graph
            .constant(id)
            .is_none_or(|value| self.builder.is_normal(coefficient * value))
    }

    /// The operation on finished nodes, with no algebra.
    pub(super) fn apply(&mut self, op: Op, operands: &[Product]) -> Product {
        let nodes: Vec<Id> = operands.iter().map(|&operand| self.node(operand)).collect();
        let node = self.builder.op(op, &nodes);
        self.product(node)
    }

    /// The same, where splitting the result would bring the same overflow back.
    fn apply_whole(&mut self, op: Op, a: Product, b: Product) -> Product {
        let operands = [self.node(a), self.node(b)];
        Product::whole(self.builder.op(op, &operands))
    }

    pub(super) fn multiply(&mut self, a: Product, b: Product) -> Product {
        self.multiply_within(a, b, if self.is_tidy { TIDY_DEPTH / 2 } else { 0 })
    }

    fn multiply_within(&mut self, a: Product, b: Product, depth: u8) -> Product {
        let coefficient = self.builder.round(a.coefficient * b.coefficient);
        if a.is_zero() || b.is_zero() {
            return Product::new(0.0, None);
        } else if !self.builder.is_normal(coefficient) {
            return self.apply_whole(Op::Mul, a, b);
        }
        let (x, y) = match (a.factor, b.factor) {
            (None, _) if a.coefficient == 1.0 => return b,
            (_, None) if b.coefficient == 1.0 => return a,
            (None, factor) | (factor, None) => return Product::new(coefficient, factor),
            (Some(x), Some(y)) => (x, y),
        };
        let scaled = |factor| Product::new(coefficient, Some(factor));
        if !self.is_tidy {
            return scaled(self.builder.op(Op::Mul, &[x, y]));
        }
        match (self.builder.graph.node(y), self.reciprocal_of(x)) {
            (Node::Op(Op::Mul, [left, right, _]), _) if depth > 0 && x != y => {
                let head = self.multiply_within(scaled(x), self.product(left), depth - 1);
                self.multiply_within(head, self.product(right), 0)
            }
            // `1/y * (c/y)`. With a modest `c`, `y^2` overflows only where the result does.
            (Node::Op(Op::Div, [numerator, divisor, _]), Some(same))
                if divisor == same
                    && (self.builder.graph.constant(numerator))
                        .is_some_and(|c| (1e-3..1e3).contains(&c.abs())) =>
            {
                let square = self.square(divisor);
                scaled(self.builder.op(Op::Div, &[numerator, square]))
            }
            _ if x == y => scaled(self.square(x)),
            (_, Some(divisor)) => scaled(self.builder.op(Op::Div, &[y, divisor])),
            _ => scaled(self.builder.op(Op::Mul, &[x, y])),
        }
    }

    fn square(&mut self, x: Id) -> Id {
        let two = self.builder.constant(2.0);
        self.builder.op(Op::Pow, &[x, two])
    }

    fn reciprocal_of(&self, id: Id) -> Option<Id> {
        match self.builder.graph.node(id) {
            Node::Op(Op::Div, [x, y, _]) if self.builder.graph.constant(x) == Some(1.0) => Some(y),
            _ => None,
        }
    }

    pub(super) fn divide(&mut self, a: Product, b: Product) -> Product {
        let coefficient = self.builder.round(a.coefficient / b.coefficient);
        let Some(divisor) = b.factor.filter(|_| self.builder.is_normal(coefficient)) else {
            return match self.builder.is_normal(coefficient) {
                true => Product::new(coefficient, a.factor),
                false => self.apply_whole(Op::Div, a, b),
            };
        };
        // A person writes `1 / (2 * r)`, not `0.5 / r`, but does cancel `2 * x / (2 * r)`.
        let cancels = !self.is_tidy || coefficient == f64::from(coefficient as i32);
        let (coefficient, divisor) =
            if cancels { (coefficient, divisor) } else { (a.coefficient, self.node(b)) };
        let dividend = self.node(Product::new(1.0, a.factor));
        Product::new(coefficient, Some(self.builder.op(Op::Div, &[dividend, divisor])))
    }

    fn add(&mut self, a: Product, b: Product) -> Product {
        let sum = self.builder.round(a.coefficient + b.coefficient);
        if a.is_zero() || b.is_zero() {
            return if a.is_zero() { b } else { a };
        } else if a.factor == b.factor && (sum == 0.0 || self.builder.is_normal(sum)) {
            return Product::new(sum, a.factor.filter(|_| sum != 0.0));
        }
        let (a, b) = if a.coefficient < 0.0 && b.coefficient > 0.0 { (b, a) } else { (a, b) };
        match b.coefficient < 0.0 {
            true => self.apply_whole(Op::Sub, a, b.negated()),
            false => self.apply_whole(Op::Add, a, b),
        }
    }

    /// The term, only where `condition` is as `holds` says. `None` if that is nowhere.
    pub(super) fn restrict(&mut self, term: Term, condition: Id, holds: bool) -> Option<Term> {
        if let Some(value) = self.builder.graph.constant(condition) {
            return (is_true(value) == holds).then_some(term);
        }
        let guard = self.guard(Guard { parent: term.guard, condition, holds });
        // Where the term was masked before, only the new condition remains to be applied.
        let masked = term.masked.map(|masked| self.select(condition, holds, masked, None));
        Some(Term { value: term.value, guard: Some(guard), masked })
    }

    fn guard(&mut self, guard: Guard) -> usize {
        if let Some(&index) = self.guard_index.get(&guard) {
            return index;
        }
        let mut node = guard.condition;
        if !guard.holds {
            node = self.builder.op(Op::Not, &[node]);
        }
        if let Some(parent) = guard.parent {
            node = self.builder.op(Op::And, &[self.guards[parent].1, node]);
        }
        self.guard_index.insert(guard, self.guards.len());
        self.guards.push((guard, node));
        self.totals.push(None);
        self.guards.len() - 1
    }

    /// `value` where `condition` is as `holds` says, and elsewhere `other` or 0.
    fn select(&mut self, condition: Id, holds: bool, value: Id, other: Option<Id>) -> Id {
        let other = other.unwrap_or_else(|| self.builder.constant(0.0));
        let operands = if holds { [condition, value, other] } else { [condition, other, value] };
        self.builder.op(Op::If, &operands)
    }

    /// The node that is the term where it applies, and 0 elsewhere.
    pub(super) fn finish(&mut self, term: Option<Term>) -> Id {
        let Some(term) = term else { return self.builder.constant(0.0) };
        if let Some(masked) = term.masked {
            return masked;
        }
        let value = self.node(term.value);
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
            Some(earlier) => Term::new(self.add(earlier.value, term.value), term.guard),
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
            let (a, b) = (self.node(a.value), self.node(b.value));
            let value = self.select(condition, holds, a, Some(b));
            return Some(Term::new(self.product(value), first.parent));
        }
        let [a, b] = [(a, first), (b, second)].map(|(term, guard)| {
            let reached = guard.parent.map(|parent| self.guards[parent].1);
            // Undo the step that `restrict` took, rather than test the condition twice.
            let masked =
                match term.masked.map(|masked| self.builder.graph.node(masked)) {
                    Some(Node::Op(Op::If, [tested, yes, no])) if tested == condition => {
                        if guard.holds { yes } else { no }
                    }
                    _ => self.finish(Some(Term::new(term.value, guard.parent))),
                };
            (masked, reached.unwrap_or_else(|| self.builder.constant(1.0)))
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
        let sum = self.add(x, y);
        let sum = self.node(sum);
        let reached = a.guard.zip(b.guard).map(|(a, b)| [self.guards[a].1, self.guards[b].1]);
        let reached = reached.map(|either| self.builder.op(Op::Or, &either));
        self.masked_term(sum, reached)
    }

    fn masked_term(&mut self, value: Id, reached: Option<Id>) -> Term {
        let guard =
            reached.map(|condition| self.guard(Guard { parent: None, condition, holds: true }));
        Term { value: self.product(value), guard, masked: guard.map(|_| value) }
    }
}
