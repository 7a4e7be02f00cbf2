//! Writes a tree of integers, and gathers the conditions under which that is valid.
//!
//! A leaf may be no integer, or be missing or too large. Conditions on a type cost nothing when the
//! program runs.

use super::body::Body;
use super::expression::{Binding, Expression};
use super::integers::{CHECKED_RANGE, LONG_RANGE, Whole, is_leaf};
use super::names::primitive;
use super::numbers::Float;
use super::widths::Arithmetic;
use crate::report::Result;
use expr_core::__private::{Id, Node, Op};
use proc_macro2::Literal;
use quote::quote;

/// One tree of integers, on its way to being written. It recurses no deeper than the plan's trees,
/// or than a tree of captures is large.
pub(super) struct Tree<'a> {
    body: &'a Body<'a>,
    /// What has to hold before it is computed.
    pub(super) conditions: Vec<Expression>,
    /// The leaves that have their conditions.
    checked: Vec<Id>,
}

impl<'a> Tree<'a> {
    pub(super) fn new(body: &'a Body<'a>) -> Self {
        Self { body, conditions: Vec::new(), checked: Vec::new() }
    }

    fn whole(&self, id: Id) -> Whole {
        self.body.integers.whole(id).expect("a tree of integers holds nothing else")
    }

    fn is_unknown_leaf(&self, id: Id) -> bool {
        self.whole(id).is_unknown && is_leaf(&self.body.code.graph, id)
    }

    /// Modulo 2¹²⁸, the difference of any two integers is right wherever it fits. Where it does
    /// not, that of the floats is good enough.
    pub(super) fn wrapped_difference(&mut self, ids: &[Id]) -> Result<Expression> {
        let (left, right) = (self.leaf(ids[0])?, self.leaf(ids[1])?);
        let [double, long] = ["f64", "i128"].map(primitive);
        let estimate = left.clone().cast(&double).infix(Op::Sub, right.clone().cast(&double));
        self.require_below(estimate, LONG_RANGE);
        let (left, right) = (left.cast(&long).receiver(), right.cast(&long));
        Ok(Expression::tight(quote!(#left.wrapping_sub(#right))))
    }

    fn require_below(&mut self, double: Expression, bound: f64) {
        let double = double.receiver();
        let bound: Literal =
            format!("{bound:e}").parse().expect("Rust reads the numbers that it prints");
        self.conditions.push(Expression::new(quote!(#double.abs() < #bound), Binding::Comparison));
    }

    pub(super) fn integer(&mut self, id: Id, arithmetic: Arithmetic<'_>) -> Result<Expression> {
        let (body, whole) = (self.body, self.whole(id));
        if is_leaf(&body.code.graph, id) {
            let (is_new, leaf) = (!self.checked.contains(&id), self.leaf(id)?);
            if is_new && whole.is_unknown {
                self.require_below(leaf.clone().cast(&primitive("f64")), CHECKED_RANGE);
            }
            return Ok(arithmetic.widened(leaf, whole.is_signed || whole.is_unknown));
        }
        let (own, value) = match body.kept_integer(id) {
            Some(own) => {
                let kept = body.kept_number(id);
                self.conditions.extend(whole.may_fail.then(|| Expression::tight(quote!(#kept.0))));
                (own, Expression::tight(quote!(#kept.1)))
            }
            None => {
                let own =
                    if arithmetic.is_wide() { body.arithmetic(whole.peak) } else { arithmetic };
                (own, self.computed(id, own)?)
            }
        };
        Ok(if own.width == arithmetic.width { value } else { arithmetic.widened(value, true) })
    }

    pub(super) fn computed(&mut self, id: Id, arithmetic: Arithmetic<'_>) -> Result<Expression> {
        let graph = &self.body.code.graph;
        match graph.node(id) {
            Node::Op(Op::If, ids) => self.choice(ids, |tree, id| tree.integer(id, arithmetic)),
            Node::Op(op, _) => self.operation(op, graph.operands(id), arithmetic),
            _ => unreachable!("a leaf is not computed"),
        }
    }

    /// Only the branch that is taken has to be valid.
    fn choice(
        &mut self,
        [condition, yes, no]: [Id; 3],
        write: impl Fn(&mut Self, Id) -> Result<Expression>,
    ) -> Result<Expression> {
        let (condition, mut values) = (self.body.truth(condition)?, Vec::new());
        for (branch, is_skipped) in [(yes, condition.clone().inverted()), (no, condition.clone())] {
            let mut tree = Self { checked: self.checked.clone(), ..Self::new(self.body) };
            values.push(write(&mut tree, branch)?);
            let is_valid = Expression::all(tree.conditions);
            self.conditions.extend(is_valid.map(|it| is_skipped.infix(Op::Or, it)));
        }
        Ok(condition.choose(&values[0], &values[1]))
    }

    pub(super) fn operation(
        &mut self,
        op: Op,
        ids: &[Id],
        arithmetic: Arithmetic<'_>,
    ) -> Result<Expression> {
        if !matches!(op, Op::Rem | Op::Mod) {
            let values = ids.iter().map(|&id| self.integer(id, arithmetic));
            return Ok(arithmetic.operation(op, values.collect::<Result<_>>()?));
        }
        let divisor = self.integer(ids[1], arithmetic)?;
        if self.whole(ids[1]).may_be_zero() {
            self.conditions.push(arithmetic.infix(
                divisor.clone(),
                Op::NotEqual,
                arithmetic.zero(),
            ));
        }
        if arithmetic.is_wide() || !self.is_unknown_leaf(ids[0]) {
            return Ok(arithmetic.operation(op, vec![self.integer(ids[0], arithmetic)?, divisor]));
        }
        // A capture may be any `u128` or any `i128`, so its sign says which to divide.
        let (number, local) = (self.leaf(ids[0])?, self.body.names.local("divisor"));
        let [double, signed, unsigned] = ["f64", "i128", "u128"].map(primitive);
        let rest = Expression::loose(quote!(
            if (#number as #double) < 0.0 { #number as #signed % #local }
            else { (#number as #unsigned % #local.unsigned_abs()) as #signed }
        ));
        let rest = match op {
            Op::Mod => arithmetic.operation(op, vec![rest, Expression::tight(&local)]),
            _ => rest,
        };
        Ok(Expression::loose(quote!({ let #local: #signed = #divisor; #rest })))
    }

    /// The primitive number, which has to be there and to be an integer.
    fn leaf(&mut self, id: Id) -> Result<Expression> {
        let (number, whole) = (self.body.given_number(id)?, self.whole(id));
        if !self.checked.contains(&id) {
            self.checked.push(id);
            if whole.is_unknown {
                // A half survives the cast to the number's own type only if that is a float.
                let half =
                    Expression::tight(quote!([#number, 0.5 as _][1])).cast(&primitive("f64"));
                self.conditions.push(half.infix(Op::Equal, Expression::tight(quote!(0.0))));
            }
            if whole.may_fail {
                self.require_number(self.body.value(id)?);
            }
        }
        Ok(number)
    }

    fn require_number(&mut self, float: Expression) {
        let float = float.receiver();
        self.conditions.push(Expression::tight(quote!(#float.is_nan())).inverted());
    }

    /// A node as an `f64`. A capture that is no primitive number was given as NaN.
    fn double(&mut self, id: Id) -> Result<Expression> {
        let (body, whole) = (self.body, self.whole(id));
        match body.code.graph.node(id) {
            _ if !whole.is_unknown => {
                let arithmetic = body.arithmetic(whole.peak);
                Ok(arithmetic.rounded(self.integer(id, arithmetic)?))
            }
            Node::Op(Op::If, ids) => self.choice(ids, Self::double),
            Node::Op(op, _) => self.operation_on_doubles(op, body.code.graph.operands(id)),
            _ => {
                let double = body.given_number(id)?.cast(&primitive("f64"));
                if whole.may_fail {
                    self.require_number(body.value(id)?);
                }
                self.require_number(double.clone());
                Ok(double)
            }
        }
    }

    pub(super) fn operation_on_doubles(&mut self, op: Op, ids: &[Id]) -> Result<Expression> {
        // In a block, a product does not make clippy ask for `mul_add`.
        let values = ids.iter().map(|&id| Ok(self.double(id)?.in_block(true)));
        let values = values.collect::<Result<_>>()?;
        Ok(Float { generic: None, ..self.body.float }.operation(op, values, |_| false))
    }
}
