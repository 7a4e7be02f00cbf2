//! Copies a graph without its dead nodes: as it is, or in the simpler form that compilers take.

use super::fold::{Builder, exact_reciprocal};
use super::schedule::use_counts;
use super::{Graph, Id, Node};
use crate::builtins::Op;
use crate::builtins::math::power_chain;
use alloc::{vec, vec::Vec};

/// Which calls to user functions a copy keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Calls {
    All,
    /// Those that the roots need.
    Needed,
}

impl Graph {
    /// A builder that holds what `roots` need, and the roots' positions in it.
    pub(crate) fn reopen(&self, roots: &[Id], calls: Calls, is_single: bool) -> (Builder, Vec<Id>) {
        self.copy(roots, calls, is_single, Builder::op)
    }

    /// The same formula with whole powers and exact divisions as multiplications.
    pub(crate) fn lowered(&self, roots: &[Id], is_single: bool) -> (Self, Vec<Id>) {
        let (builder, roots) = self.copy(roots, Calls::All, is_single, lower);
        // Lowering leaves exponents and divisors behind.
        let (builder, roots) = builder.graph.reopen(&roots, Calls::All, is_single);
        (builder.graph, roots)
    }

    fn copy(
        &self,
        roots: &[Id],
        calls: Calls,
        is_single: bool,
        add: fn(&mut Builder, Op, &[Id]) -> Id,
    ) -> (Builder, Vec<Id>) {
        let uses = use_counts(self, roots, calls);
        let mut builder = Builder::new(self.len(), is_single);
        let mut copies = vec![Id::default(); self.len()];
        let mut operands = Vec::new();
        for id in self.ids().filter(|id| uses[id.index()] > 0) {
            operands.clear();
            operands.extend(self.operands(id).iter().map(|operand| copies[operand.index()]));
            copies[id.index()] = match self.node(id) {
                Node::Constant(bits) => builder.constant(f64::from_bits(bits)),
                Node::Input(slot) => builder.input(slot),
                Node::Op(op, _) => add(&mut builder, op, &operands),
                Node::Element { first, length, .. } => builder.element(first, length, operands[0]),
                Node::Call(call) => builder.call(self.call(call).0, operands[0], &operands[1..]),
            };
        }
        for &(id, span) in self.spans.iter().filter(|(id, _)| uses[id.index()] > 0) {
            builder.note_span(copies[id.index()], span);
        }
        (builder, roots.iter().map(|root| copies[root.index()]).collect())
    }
}

fn lower(builder: &mut Builder, op: Op, operands: &[Id]) -> Id {
    let second = operands.get(1).and_then(|&id| builder.graph.constant(id));
    match (op, second) {
        (Op::WholePower, Some(n)) => {
            let power =
                power_chain(operands[0], n.abs() as u32, |a, b| builder.op(Op::Mul, &[a, b]));
            if n > 0.0 {
                return power;
            }
            let one = builder.constant(1.0);
            builder.op(Op::Div, &[one, power])
        }
        (Op::Div, Some(divisor)) if let Some(factor) = exact_reciprocal(divisor) => {
            let factor = builder.constant(factor);
            builder.op(Op::Mul, &[operands[0], factor])
        }
        _ => builder.op(op, operands),
    }
}
