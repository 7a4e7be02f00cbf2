//! Writes the operations that `integers` has chosen, in integer arithmetic.
//!
//! Where a leaf may be no integer, or too large, conditions choose between that and the floats.
//! Those on a type cost nothing when the program runs.

use super::body::Body;
use super::conversion::dereferenced;
use super::expression::{Binding, Expression};
use super::integers::{CHECKED_RANGE, LONG_RANGE, Whole, branches};
use super::names::{Need, primitive};
use super::numbers::Float;
use super::widths::{Arithmetic, Width};
use crate::read::Job;
use crate::report::Result;
use expr_core::__private::{Id, Node, Op, Origin, Shape};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// One tree of integers, on its way to being written. It recurses no deeper than the plan's trees,
/// or than a tree of captures is large.
struct Tree<'a> {
    body: &'a Body<'a>,
    /// What has to hold before it is computed.
    conditions: Vec<Expression>,
    /// The leaves that have their conditions.
    checked: Vec<Id>,
}

impl<'a> Body<'a> {
    /// The operation's value, or for a comparison its `bool`.
    pub(super) fn exact(&self, op: Op, ids: &[Id], pair: [Whole; 2]) -> Result<Expression> {
        let (mut tree, peak) = (Tree::new(self), pair[0].peak.max(pair[1].peak));
        let has_unknown = pair.iter().any(|it| it.is_unknown);
        let are_leaves = ids.iter().all(|&id| branches(&self.code.graph, id).is_empty());
        let spans_all_bits = has_unknown && are_leaves && (op == Op::Sub || op.is_comparison());
        let arithmetic = self.arithmetic(if spans_all_bits { LONG_RANGE } else { peak });
        let value = match spans_all_bits {
            true if op == Op::Sub => tree.wrapped_difference(ids)?,
            true => tree.wrapped_difference(ids)?.infix(op, arithmetic.zero()),
            false => tree.operation(op, ids, arithmetic)?,
        };
        let value = match op.is_comparison() {
            true => value,
            false => self.signed(op, ids, self.float.converted(arithmetic.rounded(value)))?,
        };
        let Some(condition) = Expression::all(tree.conditions) else { return Ok(value) };
        let mut otherwise = self.on_floats(op, ids)?;
        if let Some(generic) = self.float.generic.filter(|_| has_unknown) {
            otherwise = self.on_doubles(op, ids, generic, &otherwise)?;
        }
        Ok(condition.choose(&value, &otherwise))
    }

    /// A subscript as an `f64`.
    pub(super) fn subscript(&self, id: Id) -> Result<Expression> {
        let on_floats = || Ok(self.float.double(self.value(id)?));
        let Some(whole) = self.integers.wide_subscript(id) else { return on_floats() };
        let float = Float { name: "f64", ..self.float };
        let (mut tree, arithmetic) =
            (Tree::new(self), Arithmetic { float, ..self.arithmetic(whole.peak) });
        let value = arithmetic.rounded(tree.integer(id, arithmetic)?);
        let Some(condition) = Expression::all(tree.conditions) else { return Ok(value) };
        Ok(condition.choose(&value, &on_floats()?))
    }

    /// Under `#[float(T)]`, captures may be `f64`s where `T` is narrower.
    fn on_doubles(
        &self,
        op: Op,
        ids: &[Id],
        generic: &TokenStream,
        otherwise: &Expression,
    ) -> Result<Expression> {
        let mut tree = Tree::new(self);
        let is_narrow = quote!(::core::mem::size_of::<#generic>() < 8);
        tree.conditions.push(Expression::new(is_narrow, Binding::Comparison));
        let value = tree.operation_on_doubles(op, ids)?;
        let value = match op.is_comparison() {
            true => value.infix(Op::Greater, Expression::tight(quote!(0.0))),
            false => self.float.converted(value),
        };
        Ok(Expression::all(tree.conditions)
            .map_or(value.clone(), |it| it.choose(&value, otherwise)))
    }

    /// A remainder of 0 has a sign too.
    fn signed(&self, op: Op, ids: &[Id], value: Expression) -> Result<Expression> {
        let signed_as = match op {
            Op::Rem => Some(ids[0]),
            Op::Mod => Some(ids[1]),
            _ => None,
        };
        let may_be_negative =
            |&id: &Id| self.integers.whole(id).is_some_and(|it| it.is_signed || it.is_unknown);
        let Some(id) = signed_as.filter(may_be_negative) else { return Ok(value) };
        let (value, sign) = (value.receiver(), self.value(id)?);
        Ok(Expression::tight(quote!(#value.copysign(#sign))))
    }

    fn arithmetic(&self, peak: f64) -> Arithmetic<'a> {
        Arithmetic { float: self.float, width: Width::of(peak, self.peak) }
    }

    /// A statement whose integer is read later, so that no tree is written twice.
    fn kept_integer(&self, id: Id) -> Option<Arithmetic<'a>> {
        let whole = self.integers.whole(id).filter(|it| it.is_declared())?;
        let is_kept = self.integers.is_read(id) && self.is_statement(id);
        (is_kept && !branches(&self.code.graph, id).is_empty()).then(|| self.arithmetic(whole.peak))
    }

    /// What such a statement's number starts as: whether it is valid, and its value.
    pub(super) fn no_integer(&self, id: Id) -> Option<TokenStream> {
        let zero = self.kept_integer(id)?.zero();
        Some(quote!((false, #zero)))
    }

    /// The assignment of that number.
    pub(super) fn keep_integer(&self, id: Id) -> Result<Option<TokenStream>> {
        let Some(arithmetic) = self.kept_integer(id) else { return Ok(None) };
        let (mut tree, kept) = (Tree::new(self), self.kept_number(id));
        let value = tree.computed(id, arithmetic)?;
        let assignment = quote!(#kept = (true, #value););
        Ok(Some(match Expression::all(tree.conditions) {
            Some(condition) => {
                let condition = condition.at_least(Binding::Or);
                quote!(if #condition { #assignment })
            }
            None => assignment,
        }))
    }

    /// The primitive number that a leaf is, as the user gave it.
    pub(super) fn given_number(&self, id: Id) -> Result<Expression> {
        if let Some(constant) = self.integers.whole(id).and_then(|it| it.constant) {
            let literal = Literal::i128_suffixed(constant);
            return Ok(Expression::new(quote!(#literal), Binding::Prefix));
        }
        Ok(match self.code.graph.node(id) {
            Node::Input(slot) => {
                let (position, offset) = self.plan.owner(slot);
                let (shape, offset) = (self.plan.variables[position].shape, offset as usize);
                self.given(position, (shape != Shape::Scalar).then(|| quote!(#offset)))
            }
            Node::Element { first, index, .. } => {
                let index = self.subscript(index)?.cast(&primitive("usize"));
                self.given(self.plan.owner(first).0, Some(quote!(#index)))
            }
            Node::Call(_) => self.kept_number(id),
            _ => self.truth(id)?.cast(&primitive("u8")),
        })
    }

    fn given(&self, position: usize, index: Option<TokenStream>) -> Expression {
        let (Self { call, names, .. }, index) = (self, index.into_iter());
        let given = names.given(position);
        names.need(Need::Given(position));
        if call.plan.variables[position].origin != Origin::Parameter {
            return Expression::tight(given);
        } else if call.job == Job::Columns {
            let (core, row) = (names.core(), self.row());
            return Expression::tight(quote!(#core::value_at(#given, #row)));
        }
        let meaning = &call.signature.types[position];
        let number = dereferenced(meaning, Expression::tight(quote!(#given #([#index])*)));
        if meaning.is_bool() { number.cast(&primitive("u8")) } else { number }
    }
}

impl<'a> Tree<'a> {
    fn new(body: &'a Body<'a>) -> Self {
        Self { body, conditions: Vec::new(), checked: Vec::new() }
    }

    fn whole(&self, id: Id) -> Whole {
        self.body.integers.whole(id).expect("a tree of integers holds nothing else")
    }

    fn is_unknown_leaf(&self, id: Id) -> bool {
        self.whole(id).is_unknown && branches(&self.body.code.graph, id).is_empty()
    }

    /// Modulo 2¹²⁸, the difference of any two integers is right wherever it fits. Where it does
    /// not, that of the floats is good enough.
    fn wrapped_difference(&mut self, ids: &[Id]) -> Result<Expression> {
        let (left, right) = (self.leaf(ids[0])?, self.leaf(ids[1])?);
        let [double, long] = ["f64", "i128"].map(primitive);
        let estimate = left.clone().cast(&double).infix(Op::Sub, right.clone().cast(&double));
        self.require_below(estimate, LONG_RANGE, &[&left, &right]);
        let (left, right) = (left.cast(&long).receiver(), right.cast(&long));
        Ok(Expression::tight(quote!(#left.wrapping_sub(#right))))
    }

    /// Holds an `f64` to a bound, which it cannot reach unless one of the `numbers` has 128 bits.
    fn require_below(&mut self, double: Expression, bound: f64, numbers: &[&Expression]) {
        let (double, bytes) = (double.receiver(), Literal::usize_unsuffixed(8 * numbers.len()));
        let bound: Literal =
            format!("{bound:e}").parse().expect("Rust reads the numbers that it prints");
        let is_narrow = quote!(::core::mem::size_of_val(&(#(#numbers,)*)) <= #bytes);
        let condition = quote!(#is_narrow || #double.abs() < #bound);
        self.conditions.push(Expression::new(condition, Binding::Or));
    }

    fn integer(&mut self, id: Id, arithmetic: Arithmetic<'_>) -> Result<Expression> {
        let (body, whole) = (self.body, self.whole(id));
        if branches(&body.code.graph, id).is_empty() {
            let (is_new, leaf) = (!self.checked.contains(&id), self.leaf(id)?);
            if is_new && whole.is_unknown {
                self.require_below(leaf.clone().cast(&primitive("f64")), CHECKED_RANGE, &[&leaf]);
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

    fn computed(&mut self, id: Id, arithmetic: Arithmetic<'_>) -> Result<Expression> {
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

    fn operation(&mut self, op: Op, ids: &[Id], arithmetic: Arithmetic<'_>) -> Result<Expression> {
        if !matches!(op, Op::Rem | Op::Mod) {
            let values = ids.iter().map(|&id| self.integer(id, arithmetic));
            return Ok(arithmetic.operation(op, values.collect::<Result<_>>()?));
        }
        let divisor = self.integer(ids[1], arithmetic)?;
        if self.whole(ids[1]).constant.is_none_or(|it| it == 0) {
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

    fn operation_on_doubles(&mut self, op: Op, ids: &[Id]) -> Result<Expression> {
        let values = ids.iter().map(|&id| self.double(id)).collect::<Result<_>>()?;
        Ok(Float { generic: None, ..self.body.float }.operation(op, values, |_| false))
    }
}
