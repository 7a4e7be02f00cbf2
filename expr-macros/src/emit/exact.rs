//! Writes the operations that `integers` has chosen, in integer arithmetic.
//!
//! Where a leaf may be no integer, or too large, conditions choose between that and the floats.
//! Those on a type cost nothing when the program runs.

use super::body::Body;
use super::conversion::dereferenced;
use super::expression::{Binding, Expression};
use super::integers::{CHECKED_RANGE, WIDEST_RANGE, Whole};
use super::names::{Need, primitive};
use super::numbers::Float;
use crate::report::Result;
use expr_core::__private::{Id, Node, Op, Origin, Shape};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// One operation, on its way to being written.
struct Exact<'a> {
    body: &'a Body<'a>,
    /// Whether an `i64` holds all of it.
    is_short: bool,
    conditions: Vec<Expression>,
    /// The leaves that have their conditions.
    checked: Vec<Id>,
}

impl Body<'_> {
    /// The operation's value, or for a comparison its `bool`.
    pub(super) fn exact(
        &self,
        op: Op,
        ids: &[Id],
        [left, right]: [Whole; 2],
    ) -> Result<Expression> {
        let is_short = left.peak + right.peak < 2_f64.powi(62);
        let mut exact = Exact { body: self, is_short, conditions: Vec::new(), checked: Vec::new() };
        let spans_all_bits = (op == Op::Sub || op.is_comparison())
            && left.is_leaf()
            && right.is_leaf()
            && (left.is_unbounded() || right.is_unbounded());
        let value = if spans_all_bits {
            let difference = exact.wrapped_difference([ids[0], ids[1]])?;
            match op {
                Op::Sub => difference,
                _ => difference.infix(op, Expression::tight(quote!(0))),
            }
        } else {
            exact.operation(op, ids)?
        };
        let value = if op.is_comparison() { value } else { exact.rounded(op, ids, value)? };
        Ok(match Expression::all(exact.conditions) {
            Some(condition) => condition.choose(&value, &self.on_floats(op, ids)?),
            None => value,
        })
    }
}

impl Exact<'_> {
    fn kind(&self) -> TokenStream {
        primitive(if self.is_short { "i64" } else { "i128" })
    }

    /// Modulo 2¹²⁸, the difference of any two integers is right wherever it fits. Where it does
    /// not, that of the floats is good enough.
    fn wrapped_difference(&mut self, ids: [Id; 2]) -> Result<Expression> {
        let (left, right, double) = (self.leaf(ids[0])?, self.leaf(ids[1])?, primitive("f64"));
        let estimate = left.clone().cast(&double).infix(Op::Sub, right.clone().cast(&double));
        self.require_below(estimate, WIDEST_RANGE, &ids)?;
        let (left, right) = (left.cast(&self.kind()).receiver(), right.cast(&self.kind()));
        Ok(Expression::tight(quote!(#left.wrapping_sub(#right))))
    }

    /// Holds an `f64` to a bound, which it cannot reach unless one of its `leaves` has 128 bits.
    fn require_below(&mut self, double: Expression, bound: f64, leaves: &[Id]) -> Result<()> {
        let (double, integers) = (double.receiver(), &self.body.integers);
        let bound: Literal =
            format!("{bound:e}").parse().expect("Rust reads the numbers that it prints");
        let mut condition = Expression::new(quote!(#double.abs() < #bound), Binding::Comparison);
        let unbounded =
            leaves.iter().filter(|&&id| integers.whole(id).is_some_and(Whole::is_unbounded));
        if unbounded.clone().all(|&id| integers.whole(id).is_some_and(|it| it.is_unknown)) {
            let numbers = unbounded.map(|&id| self.leaf(id)).collect::<Result<Vec<_>>>()?;
            let bytes = Literal::usize_unsuffixed(8 * numbers.len());
            let is_narrow = quote!(::core::mem::size_of_val(&(#(#numbers,)*)) <= #bytes);
            condition = Expression::new(is_narrow, Binding::Comparison).infix(Op::Or, condition);
        }
        self.conditions.push(condition);
        Ok(())
    }

    /// Recurses no deeper than an exact tree is large.
    fn integer(&mut self, id: Id) -> Result<Expression> {
        let (graph, whole) = (&self.body.code.graph, self.body.integers.whole(id));
        match graph.node(id) {
            Node::Op(op @ (Op::If | Op::Clamp), ids) => return self.choice(op, ids),
            Node::Op(op, _) => return self.operation(op, graph.operands(id)),
            _ => {}
        }
        let (is_new, leaf) = (!self.checked.contains(&id), self.leaf(id)?);
        if is_new && whole.is_some_and(Whole::is_unbounded) {
            self.require_below(leaf.clone().cast(&primitive("f64")), CHECKED_RANGE, &[id])?;
        }
        Ok(leaf.cast(&self.kind()))
    }

    fn choice(&mut self, op: Op, ids: [Id; 3]) -> Result<Expression> {
        let [first, second, third] =
            [self.integer(ids[0])?, self.integer(ids[1])?, self.integer(ids[2])?];
        let [x, y, z] = ["x", "y", "z"].map(|name| self.body.names.local(name));
        Ok(match (op, self.body.code.graph.node(ids[0])) {
            (Op::Clamp, _) => Expression::loose(quote!({
                let (#x, #y, #z) = (#first, #second, #third);
                if #x > #z || #y > #z { #z } else if #x < #y { #y } else { #x }
            })),
            (_, Node::Op(inner, _)) if inner.is_comparison() => first.choose(&second, &third),
            _ => first.infix(Op::NotEqual, Expression::tight(quote!(0))).choose(&second, &third),
        })
    }

    fn operation(&mut self, op: Op, ids: &[Id]) -> Result<Expression> {
        let left = self.integer(ids[0])?;
        let Some(&right_id) = ids.get(1) else {
            let left = left.receiver();
            return Ok(match op {
                Op::Neg => Expression::tight(left).negated(),
                _ => Expression::tight(quote!(#left.abs())),
            });
        };
        let right = self.integer(right_id)?;
        let constant = self.body.integers.whole(right_id).and_then(|it| it.constant);
        if matches!(op, Op::Rem | Op::Mod) && constant.is_none_or(|divisor| divisor == 0) {
            self.conditions.push(right.clone().infix(Op::NotEqual, Expression::tight(quote!(0))));
        }
        let [x, y] = ["x", "y"].map(|name| self.body.names.local(name));
        let with_both =
            |value| Expression::loose(quote!({ let (#x, #y) = (#left, #right); #value }));
        Ok(match op {
            Op::Min | Op::Fmin => with_both(quote!(if #x <= #y { #x } else { #y })),
            Op::Max | Op::Fmax => with_both(quote!(if #x >= #y { #x } else { #y })),
            Op::Mod => with_both(quote!((#x % #y + #y) % #y)),
            _ => left.infix(op, right),
        })
    }

    /// The primitive number as the user gave it.
    fn leaf(&mut self, id: Id) -> Result<Expression> {
        let (body, whole) = (self.body, self.body.integers.whole(id));
        if let Some(constant) = whole.and_then(|it| it.constant) {
            let literal = Literal::i128_suffixed(constant);
            return Ok(Expression::new(quote!(#literal), Binding::Prefix));
        }
        let (number, may_be_missing) = match body.code.graph.node(id) {
            Node::Input(slot) => {
                let (position, offset) = body.plan.owner(slot);
                let (shape, offset) = (body.plan.variables[position].shape, offset as usize);
                let index = (shape != Shape::Scalar).then(|| quote!(#offset));
                (self.given(position, index), shape == Shape::Slice)
            }
            Node::Element { first, index, .. } => {
                let index = body.float.primitive(body.value(index)?).cast(&primitive("usize"));
                (self.given(body.plan.owner(first).0, Some(quote!(#index))), true)
            }
            _ => (Expression::tight(body.kept_number(id)), true),
        };
        if !self.checked.contains(&id) {
            self.checked.push(id);
            if whole.is_some_and(|it| it.is_unknown) {
                // A half survives the cast to the number's own type only if that is a float.
                let half =
                    Expression::tight(quote!([#number, 0.5 as _][1])).cast(&primitive("f64"));
                self.conditions.push(half.infix(Op::Equal, Expression::tight(quote!(0.0))));
            }
            if may_be_missing {
                let float = body.value(id)?.receiver();
                self.conditions.push(Expression::tight(quote!(#float.is_nan())).inverted());
            }
        }
        Ok(number)
    }

    fn given(&self, position: usize, index: Option<TokenStream>) -> Expression {
        let (Body { call, names, .. }, index) = (self.body, index.into_iter());
        let given = names.given(position);
        let value = Expression::tight(quote!(#given #([#index])*));
        if call.plan.variables[position].origin != Origin::Parameter {
            names.need(Need::Given(position));
            return value;
        }
        let meaning = &call.signature.types[position];
        let number = dereferenced(meaning, value);
        if meaning.is_bool() { number.cast(&primitive("u8")) } else { number }
    }

    fn rounded(&self, op: Op, ids: &[Id], whole: Expression) -> Result<Expression> {
        let Body { float, names, .. } = self.body;
        let value = float.converted(if self.is_short {
            whole.cast(&primitive(float.name))
        } else {
            let rounded = names.needed(Need::Rounding, "rounded");
            Expression::tight(quote!(#rounded(#whole)))
        });
        // A remainder of 0 has a sign too.
        let signed_as = match op {
            Op::Rem => Some(ids[0]),
            Op::Mod => Some(ids[1]),
            _ => None,
        };
        let may_be_negative =
            |&id: &Id| self.body.integers.whole(id).is_some_and(|it| it.is_signed || it.is_unknown);
        let Some(id) = signed_as.filter(may_be_negative) else { return Ok(value) };
        let (value, sign) = (value.receiver(), self.body.value(id)?);
        Ok(Expression::tight(quote!(#value.copysign(#sign))))
    }
}

/// Most results fit an `i64`, which the processor converts by itself.
pub(super) fn rounding_item(float: Float<'_>) -> TokenStream {
    let [rounded, rare, whole] = ["rounded", "rare", "whole"].map(|name| float.names.local(name));
    let [kind, short, long] = [float.name, "i64", "i128"].map(primitive);
    quote!(
        #[inline]
        const fn #rounded(#whole: #long) -> #kind {
            #[cold]
            #[inline(never)]
            const fn #rare(#whole: #long) -> #kind { #whole as #kind }
            if #whole as #short as #long == #whole { #whole as #short as #kind } else { #rare(#whole) }
        }
    )
}
