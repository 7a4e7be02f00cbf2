//! Writes one operation on floats: with Rust's own operator, or else with the table's code.

use super::body::Body;
use super::expression::{Binding, Expression};
use super::lints::{doubts_equality, needs_block, needs_local};
use crate::report::Result;
use expr_core::__private::{Id, Math, Node, Op};
use quote::quote;

impl Body<'_> {
    /// Its value, or for a condition its `bool`.
    pub(super) fn on_floats(&self, op: Op, ids: &[Id]) -> Result<Expression> {
        let operand = |position| self.operand(op, ids, position);
        Ok(match op {
            Op::Neg => operand(0)?.negated(),
            Op::Not => operand(0)?.inverted(),
            Op::If => operand(0)?.choose(&operand(1)?, &operand(2)?),
            Op::Equal | Op::NotEqual if doubts_equality(&self.code.graph, ids) => {
                let [x, y] = ["x", "y"].map(|name| self.names.local(name));
                let (left, right) = (self.value(ids[0])?, self.value(ids[1])?);
                let both =
                    |x, y| Expression::new(quote!((#x >= #y) & (#x <= #y)), Binding::Comparison);
                let is_equal = match ids.iter().all(|&id| self.is_named(id)) {
                    true => both(left.receiver(), right.receiver()),
                    false => {
                        let both = both(quote!(#x), quote!(#y));
                        Expression::loose(quote!({ let (#x, #y) = (#left, #right); #both }))
                    }
                };
                if op == Op::Equal { is_equal } else { is_equal.inverted() }
            }
            _ if is_infix(op) => operand(0)?.infix(op, operand(1)?),
            _ => self.by_table(op, ids)?,
        })
    }

    /// One operand, as the operation takes it.
    fn operand(&self, op: Op, ids: &[Id], position: usize) -> Result<Expression> {
        let (graph, id) = (&self.code.graph, ids[position]);
        let is_truth = matches!(op, Op::And | Op::Or | Op::Not) || op == Op::If && position == 0;
        let value = match graph.constant(id) {
            _ if is_truth => self.truth(id)?,
            Some(number) if is_infix(op) && graph.constant(ids[1 - position]).is_none() => {
                self.float.bare_number(number)
            }
            _ => self.value(id)?,
        };
        if needs_local(graph, (op, ids), position) {
            let local = self.names.local("x");
            return Ok(Expression::loose(quote!({ let #local = #value; #local })));
        }
        let inline = |id| match graph.node(id) {
            Node::Op(op, _) if !self.is_statement(id) => Some(op),
            _ => None,
        };
        let is_hidden = needs_block(graph, inline, (op, ids), position);
        Ok(if is_hidden { value.in_block(position == 0) } else { value })
    }

    fn by_table(&self, op: Op, operands: &[Id]) -> Result<Expression> {
        let values = (0..operands.len()).map(|position| self.operand(op, operands, position));
        let mut values = values.collect::<Result<Vec<_>>>()?;
        // The 1 is hidden rather than the operand, which then need not wait for a trip to memory.
        let hidden = self.hidden_operands(op, operands);
        for (value, &id) in values[..hidden].iter_mut().zip(operands) {
            let (one, is_constant) =
                (self.float.number(1.0), self.code.graph.constant(id).is_some());
            let one = Expression::tight(quote!(::core::hint::black_box(#one)));
            let factor = if is_constant { value.in_block(true) } else { value.clone() };
            *value = factor.infix(Op::Mul, one);
        }
        let is_at_hand = |operand| operand >= hidden && self.is_named(operands[operand]);
        Ok(self.float.operation(op, values, is_at_hand))
    }

    /// A variable can become a constant once the closure is inlined, and then LLVM may compute a
    /// function its own way: `powf` for a base of 8 or an exponent of 0.5, `exp2` as a power, and
    /// any `f32` function as a rounded `f64` one. The last bit would change. So the optimiser must
    /// not see so many of the operands.
    fn hidden_operands(&self, op: Op, operands: &[Id]) -> usize {
        let constant = |operand: usize| self.code.graph.constant(operands[operand]);
        let is_rewritten = |base: f64| base == 10.0 || base.to_bits() << 12 == 0;
        let may_be_single = self.call.signature.is_single || self.call.signature.generic.is_some();
        match op {
            Op::Pow if constant(1).is_some() => usize::from(may_be_single),
            Op::Pow if !may_be_single => constant(0).map_or(2, |base| is_rewritten(base).into()),
            Op::Exp2 => 1,
            _ if may_be_single && op.math() == Math::Rounded => operands.len(),
            _ => 0,
        }
    }
}

fn is_infix(op: Op) -> bool {
    op.is_comparison()
        || matches!(op, Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem | Op::And | Op::Or)
}
