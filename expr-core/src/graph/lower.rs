//! Copies a graph without its dead nodes: as it is, or in the simpler form that compilers take.

use super::fold::{Builder, exact_reciprocal};
use super::schedule::{Calls, use_counts};
use super::{Graph, Id, Node};
use crate::builtins::Op;
use crate::builtins::math::power_chain;
use crate::error::limits::Budget;
use alloc::{collections::BTreeMap, vec, vec::Vec};

impl Graph {
    /// A builder that holds what `roots` need, and the roots' positions in it.
    pub(crate) fn reopen(&self, roots: &[Id], calls: Calls) -> (Builder, Vec<Id>) {
        self.copy(roots, calls, plain)
    }

    /// The same formula with whole powers and exact divisions as multiplications.
    pub(crate) fn lowered(&self, roots: &[Id]) -> (Self, Vec<Id>) {
        let (builder, roots) = self.copy(roots, Calls::All, lower);
        // Lowering leaves exponents and divisors behind.
        let (builder, roots) = builder.graph.reopen(&roots, Calls::All);
        (builder.graph, roots)
    }

    fn copy(&self, roots: &[Id], calls: Calls, add: Add) -> (Builder, Vec<Id>) {
        let mut builder = Builder::new(self.len(), self.numbers, Budget::UNLIMITED);
        builder.graph.partials.clone_from(&self.partials);
        let roots = builder.add_all(self, roots, calls, add, &mut |_, _, _| None);
        (builder, roots)
    }
}

type Add = fn(&mut Builder, Op, &[Id]) -> Id;
/// Gives a node's copy from the copies of its operands, or leaves that to the usual way.
pub(crate) type Replace<'a> = &'a mut dyn FnMut(&mut Builder, Node, &[Id]) -> Option<Id>;

impl Builder {
    /// Adds what `roots` need of another graph, and returns their copies.
    pub(crate) fn import(
        &mut self,
        graph: &Graph,
        roots: &[Id],
        calls: Calls,
        replace: Replace<'_>,
    ) -> Vec<Id> {
        self.add_all(graph, roots, calls, plain, replace)
    }

    fn add_all(
        &mut self,
        graph: &Graph,
        roots: &[Id],
        calls: Calls,
        add: Add,
        replace: Replace<'_>,
    ) -> Vec<Id> {
        let uses = use_counts(graph, roots, calls);
        let mut copies = vec![Id::default(); graph.len()];
        let (mut operands, mut tables) = (Vec::new(), BTreeMap::new());
        for id in graph.ids().filter(|id| uses[id.index()] > 0) {
            operands.clear();
            operands.extend(graph.operands(id).iter().map(|operand| copies[operand.index()]));
            let node = graph.node(id);
            copies[id.index()] = replace(self, node, &operands).unwrap_or_else(|| match node {
                Node::Constant(bits) => self.constant(f64::from_bits(bits)),
                Node::Input(slot) => self.input(slot),
                Node::Op(op, _) => add(self, op, &operands),
                Node::Element { first, length, .. } => self.element(first, length, operands[0]),
                Node::Call(call) => self.call(graph.call(call).0, operands[0], &operands[1..]),
                Node::Table { table, query, .. } => {
                    let copy = || self.table(&graph.tables[table as usize]);
                    let table = *tables.entry(table).or_insert_with(copy);
                    self.ask_table(table, query, operands[0])
                }
                Node::Slice { first, query, .. } => self.ask_slice(first, query, operands[0]),
            });
        }
        for (id, place) in graph.places.iter().filter(|(id, _)| uses[id.index()] > 0) {
            self.graph.places.push((copies[id.index()], place.clone()));
        }
        roots.iter().map(|root| copies[root.index()]).collect::<Vec<_>>()
    }
}

fn plain(builder: &mut Builder, op: Op, operands: &[Id]) -> Id {
    if op == Op::Hold { operands[0] } else { builder.op(op, operands) }
}

fn lower(builder: &mut Builder, op: Op, operands: &[Id]) -> Id {
    let second = operands.get(1).and_then(|&id| builder.graph.constant(id));
    match (op, second, second.and_then(exact_reciprocal)) {
        (Op::WholePower, Some(n), _) => {
            let power =
                power_chain(operands[0], n.abs() as u32, |a, b| builder.op(Op::Mul, &[a, b]));
            if n > 0.0 {
                return power;
            }
            let one = builder.constant(1.0);
            builder.op(Op::Div, &[one, power])
        }
        (Op::Log, Some(2.0), _) => builder.op(Op::Log2, &operands[..1]),
        (Op::Log, Some(10.0), _) => builder.op(Op::Log10, &operands[..1]),
        (Op::Div, _, Some(factor)) => {
            let factor = builder.constant(factor);
            builder.op(Op::Mul, &[operands[0], factor])
        }
        _ => builder.op(op.untagged(), operands),
    }
}
