//! Brings the wide integers of a sum together, so that `x + now - start` has an exact difference.
//!
//! While the float holds those integers, the sum keeps its written order and so the run time's bits.

use super::integers::{Integers, Whole};
use crate::read::Call;
use expr_core::__private::{Builder, Code, Id, Node, Op};
use std::collections::{BTreeMap, BTreeSet};

/// A sum, by the kinds of its terms.
#[derive(Clone, Copy, Default)]
struct Terms {
    /// Those that are integers for certain, those whose type only rustc knows, and the rest.
    integers: Option<Id>,
    captures: Option<Id>,
    floats: Option<Id>,
    /// The greatest magnitude among the integers that the float may be too narrow for.
    greatest: Option<Id>,
    /// Whether one of those comes from a parameter.
    has_parameter: bool,
    /// Whether an integer or a capture is subtracted, or is known to have a sign.
    is_signed: bool,
    /// Whether two of them may cancel across another term.
    is_scattered: bool,
}

struct Regrouping {
    integers: Integers,
    exact_range: f64,
    /// The nodes that are wanted for more than a term of a longer sum.
    ends: BTreeSet<Node>,
    /// The sums of the new graph.
    sums: BTreeMap<Id, Terms>,
}

/// `None` if no parameter is an integer.
pub(super) fn regrouped(call: &Call) -> Option<Code> {
    let Code { graph, results, .. } = &call.plan.code;
    call.signature.types.iter().any(|it| it.is_integer()).then(|| {
        let others =
            graph.ids().filter(|&id| !matches!(graph.node(id), Node::Op(op, _) if adds(op)));
        let ends = others.flat_map(|id| graph.operands(id)).chain(results);
        let mut regrouping = Regrouping {
            integers: Integers::find(call, graph),
            exact_range: call.signature.exact_range(),
            ends: ends.map(|&id| graph.node(id)).collect(),
            sums: BTreeMap::new(),
        };
        let branches = regrouping.integers.branch_count();
        call.plan
            .rewritten(branches, |builder, node, copies| regrouping.copy(builder, node, copies))
    })
}

/// Whether an operation joins terms. A comparison is the sign of their difference.
fn adds(op: Op) -> bool {
    matches!(op, Op::Add | Op::Sub | Op::Neg) || op.is_comparison()
}

impl Regrouping {
    /// `None` for a node that is copied as it is.
    fn copy(&mut self, builder: &mut Builder, node: Node, copies: &[Id]) -> Option<Id> {
        let Node::Op(op, operands) = node else { return None };
        let (mut copy, last) = (adds(op).then(|| builder.op(op, copies))?, copies.len() - 1);
        let right = self.terms(builder, operands[last], copies[last]);
        let left = match op {
            Op::Neg => Terms::default(),
            _ => self.terms(builder, operands[0], copies[0]),
        };
        let sum = combined(builder, left, if op == Op::Add { op } else { Op::Sub }, right);
        if sum.is_scattered && (op.is_comparison() || self.ends.contains(&node)) {
            let limit = builder.constant(self.exact_range - 1.0);
            let is_rounded = builder.op(Op::Greater, &[sum.greatest?, limit]);
            let together = together(builder, op, sum, [left, right])?;
            copy = builder.op(Op::If, &[is_rounded, together, copy]);
        }
        if !op.is_comparison() {
            self.sums.insert(copy, sum);
        }
        Some(copy)
    }

    fn terms(&self, builder: &mut Builder, operand: Id, copy: Id) -> Terms {
        let (none, term) = (Terms::default(), Some(copy));
        match (self.integers.whole(operand), self.sums.get(&copy)) {
            (Some(whole @ Whole { is_unknown: false, is_signed, .. }), _) => {
                let greatest =
                    (whole.range > self.exact_range).then(|| builder.op(Op::Abs, &[copy]));
                let has_parameter = greatest.is_some() && whole.is_declared();
                Terms { integers: term, greatest, has_parameter, is_signed, ..none }
            }
            (_, Some(&sum)) => sum,
            (Some(Whole { is_signed, .. }), _) => Terms { captures: term, is_signed, ..none },
            (None, None) => Terms { floats: term, ..none },
        }
    }
}

/// The operation with its integers first, then its captures, and its floats last.
fn together(builder: &mut Builder, op: Op, sum: Terms, [left, right]: [Terms; 2]) -> Option<Id> {
    let whole = joined(builder, sum.integers, Op::Add, sum.captures);
    if !op.is_comparison() {
        return joined(builder, whole, Op::Add, sum.floats);
    }
    // Two infinities can be compared, but not subtracted.
    let left = joined(builder, whole, Op::Add, left.floats)?;
    let right = right.floats.unwrap_or_else(|| builder.constant(0.0));
    Some(builder.op(op, &[left, right]))
}

fn combined(builder: &mut Builder, left: Terms, op: Op, right: Terms) -> Terms {
    let is_subtracted = op == Op::Sub && right.integers.or(right.captures).is_some();
    let mut sum = Terms {
        integers: joined(builder, left.integers, op, right.integers),
        captures: joined(builder, left.captures, op, right.captures),
        floats: joined(builder, left.floats, op, right.floats),
        greatest: joined(builder, left.greatest, Op::Max, right.greatest),
        has_parameter: left.has_parameter || right.has_parameter,
        is_signed: left.is_signed || right.is_signed || is_subtracted,
        is_scattered: left.is_scattered || right.is_scattered,
    };
    let is_met_by = |other: Terms| {
        other.greatest.is_some() && sum.floats.or(sum.captures).is_some()
            || other.captures.is_some() && sum.floats.is_some()
    };
    let meet = left.has_parameter && is_met_by(right) || right.has_parameter && is_met_by(left);
    sum.is_scattered |= sum.is_signed && meet;
    sum
}

/// An operation on two operands, of which either may be absent.
fn joined(builder: &mut Builder, left: Option<Id>, op: Op, right: Option<Id>) -> Option<Id> {
    match (left, right) {
        (Some(left), Some(right)) => Some(builder.op(op, &[left, right])),
        (None, Some(right)) if op == Op::Sub => Some(builder.op(Op::Neg, &[right])),
        _ => left.or(right),
    }
}
