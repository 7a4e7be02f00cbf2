//! Puts what `integers` has chosen into a formula's body: on integers where their tree is valid, and
//! otherwise on floats.

use super::body::Body;
use super::conversion::dereferenced;
use super::expression::{Binding, Expression};
use super::integer_trees::Tree;
use super::integers::{LONG_RANGE, Whole, is_leaf};
use super::names::{Need, primitive};
use super::numbers::Float;
use super::widths::{Arithmetic, Width};
use crate::read::Job;
use crate::report::Result;
use expr_core::__private::{Id, Node, Op, Origin, Shape};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

impl<'a> Body<'a> {
    /// The operation's value, or for a comparison its `bool`.
    pub(super) fn exact(&self, op: Op, ids: &[Id], pair: [Whole; 2]) -> Result<Expression> {
        let (mut tree, peak) = (Tree::new(self), pair[0].peak.max(pair[1].peak));
        let has_unknown = pair.iter().any(|it| it.is_unknown);
        let are_leaves = ids.iter().all(|&id| is_leaf(&self.code.graph, id));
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
        let is_narrow = Expression::new(is_narrow, Binding::Comparison);
        let value = tree.operation_on_doubles(op, ids)?;
        let value = match op.is_comparison() {
            true => value.infix(Op::Greater, Expression::tight(quote!(0.0))),
            false => self.float.converted(value),
        };
        let condition =
            tree.conditions.into_iter().fold(is_narrow, |all, it| all.infix(Op::And, it));
        Ok(condition.choose(&value, otherwise))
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

    pub(super) fn arithmetic(&self, peak: f64) -> Arithmetic<'a> {
        Arithmetic { float: self.float, width: Width::of(peak, self.peak) }
    }

    /// A statement whose integer is read later, so that no tree is written twice.
    pub(super) fn kept_integer(&self, id: Id) -> Option<Arithmetic<'a>> {
        let whole = self.integers.whole(id).filter(|it| it.is_declared())?;
        let is_kept = self.integers.is_read(id) && self.is_statement(id);
        (is_kept && !is_leaf(&self.code.graph, id)).then(|| self.arithmetic(whole.peak))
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
