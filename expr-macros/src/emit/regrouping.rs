//! Brings the wide integers of a sum together, so that `x + now - start` has an exact difference.
//!
//! While the float holds those integers, the sum keeps its written order and so the run time's bits.

use super::integers::{Integers, Whole};
use crate::read::Call;
use expr_core::__private::{Builder, Code, Id, Op};
use std::collections::BTreeMap;

/// A sum by the kinds of its terms.
#[derive(Clone, Copy, Default)]
struct Terms {
    /// What is an integer for certain, and whether the float may be too narrow for that.
    integers: Option<Id>,
    is_wide: bool,
    has_parameter: bool,
    /// What only rustc knows the type of.
    captures: Option<Id>,
    floats: Option<Id>,
    /// Whether an integer among them is known to be able to count as negative.
    is_signed: bool,
}

struct Regrouping {
    integers: Integers,
    exact_range: f64,
    /// The new graph's sums.
    sums: BTreeMap<Id, Terms>,
}

/// `None` if no parameter is an integer.
pub(super) fn regrouped(call: &Call) -> Option<Code> {
    call.signature.types.iter().any(|it| it.is_integer()).then(|| {
        let mut regrouping = Regrouping {
            integers: Integers::find(call, &call.plan.code.graph),
            exact_range: call.signature.exact_range(),
            sums: BTreeMap::new(),
        };
        call.plan.rewritten(|builder, op, old, new| regrouping.operation(builder, op, old, new))
    })
}

impl Regrouping {
    fn terms(&self, old: Id, new: Id) -> Terms {
        let none = Terms::default();
        let own = |whole: Whole| match whole.is_unknown {
            true => Terms { captures: Some(new), is_signed: whole.is_signed, ..none },
            false => Terms {
                integers: Some(new),
                is_wide: whole.range > self.exact_range,
                has_parameter: whole.is_declared(),
                is_signed: whole.is_signed,
                ..none
            },
        };
        match self.integers.whole(old) {
            Some(whole) if !whole.is_unknown => own(whole),
            whole => (self.sums.get(&new).copied().or(whole.map(own)))
                .unwrap_or(Terms { floats: Some(new), ..none }),
        }
    }

    /// The copy of an operation, whose operands were `old` and are now `new`.
    fn operation(&mut self, builder: &mut Builder, op: Op, old: &[Id], new: &[Id]) -> Id {
        let mut copy = builder.op(op, new);
        if !matches!(op, Op::Add | Op::Sub | Op::Neg) && !op.is_comparison() {
            return copy;
        }
        let right = self.terms(old[old.len() - 1], new[new.len() - 1]);
        let left = if op == Op::Neg { Terms::default() } else { self.terms(old[0], new[0]) };
        let sum = combined(builder, left, if op == Op::Add { op } else { Op::Sub }, right);
        if sum.is_signed && are_apart(left, right) {
            let is_rounded = self.is_rounded(builder, [left, right]);
            let together = together(builder, op, sum, [left, right]);
            copy = builder.op(Op::If, &[is_rounded, together, copy]);
        }
        if !op.is_comparison() {
            self.sums.insert(copy, sum);
        }
        copy
    }

    /// Whether either side's integers are past those that the float holds.
    fn is_rounded(&self, builder: &mut Builder, sides: [Terms; 2]) -> Id {
        let sizes = sides.map(|it| it.integers.map(|id| builder.op(Op::Abs, &[id])));
        let greatest = joined(builder, sizes[0], Op::Max, sizes[1]).unwrap_or_default();
        let limit = builder.constant(self.exact_range - 1.0);
        builder.op(Op::Greater, &[greatest, limit])
    }
}

/// Whether a wide parameter on one side may cancel an integer on the other, across another term.
fn are_apart(left: Terms, right: Terms) -> bool {
    let has = |kind: fn(Terms) -> Option<Id>| kind(left).or(kind(right)).is_some();
    let (has_floats, has_captures) = (has(|it| it.floats), has(|it| it.captures));
    [(left, right), (right, left)].into_iter().any(|(one, other)| {
        let meets_integer = other.is_wide && (has_floats || has_captures);
        let meets_capture = other.captures.is_some() && has_floats;
        one.is_wide && one.has_parameter && (meets_integer || meets_capture)
    })
}

/// The operation with its integers first, then its captures, and its floats last.
fn together(builder: &mut Builder, op: Op, sum: Terms, [left, right]: [Terms; 2]) -> Id {
    let whole = joined(builder, sum.integers, Op::Add, sum.captures);
    if !op.is_comparison() {
        return joined(builder, whole, Op::Add, sum.floats).unwrap_or_default();
    }
    // Two infinities can be compared, but not subtracted.
    let left = joined(builder, whole, Op::Add, left.floats).unwrap_or_default();
    let right = right.floats.unwrap_or_else(|| builder.constant(0.0));
    builder.op(op, &[left, right])
}

fn combined(builder: &mut Builder, left: Terms, op: Op, right: Terms) -> Terms {
    let has_integers = right.integers.or(right.captures).is_some();
    Terms {
        integers: joined(builder, left.integers, op, right.integers),
        is_wide: left.is_wide || right.is_wide,
        has_parameter: left.has_parameter || right.has_parameter,
        captures: joined(builder, left.captures, op, right.captures),
        floats: joined(builder, left.floats, op, right.floats),
        is_signed: left.is_signed || right.is_signed || op == Op::Sub && has_integers,
    }
}

/// An operation on two operands, of which either may be absent.
fn joined(builder: &mut Builder, left: Option<Id>, op: Op, right: Option<Id>) -> Option<Id> {
    match (left, right) {
        (Some(left), Some(right)) => Some(builder.op(op, &[left, right])),
        (None, Some(right)) if op == Op::Sub => Some(builder.op(Op::Neg, &[right])),
        _ => left.or(right),
    }
}
