//! Decides which values the interpreter keeps in memory, so that the rest fit its registers.

use super::steps::REGISTERS;
use crate::builtins::Op;
use crate::graph::schedule::Calls;
use crate::graph::schedule::use_counts;
use crate::graph::{Graph, Id, Node};
use alloc::vec::Vec;

/// The most operations in one tree. It bounds the compiler's recursion and a segment's length.
const LARGEST_TREE: u8 = 64;

/// What it takes to get a node's value onto the stack.
#[derive(Clone, Copy, Default)]
pub(super) struct Cost {
    /// Sethi and Ullman's number, with 0 for what an instruction can read directly.
    pub(super) registers: u8,
    operations: u8,
    /// Whether it is computed once, in the graph's order, and then read from memory.
    pub(super) is_kept: bool,
    /// Where it is kept. The compiler fills this in.
    pub(super) place: u32,
}

const KEPT: Cost = Cost { registers: 0, operations: 0, is_kept: true, place: 0 };

/// The cost of each node.
pub(super) fn costs(graph: &Graph, roots: &[Id]) -> Vec<Cost> {
    let uses = use_counts(graph, roots, Calls::All);
    let mut costs: Vec<Cost> = Vec::with_capacity(graph.len());
    for (id, uses) in graph.ids().zip(uses) {
        let cost = match graph.node(id) {
            _ if uses == 0 => Cost::default(),
            Node::Constant(_) | Node::Input(_) => Cost::default(),
            Node::Call(_) => KEPT,
            Node::Op(..) | Node::Element { .. } => {
                let mut cost = tree_cost(graph, id, &costs);
                while cost.registers > REGISTERS || cost.operations > LARGEST_TREE {
                    let operands = graph.operands(id).iter().map(|operand| operand.index());
                    let largest = operands.max_by_key(|&operand| costs[operand].operations);
                    costs[largest.expect("operations have operands")] = KEPT;
                    cost = tree_cost(graph, id, &costs);
                }
                if uses > 1 && !(cost.operations == 1 && is_cheap(graph.node(id))) {
                    KEPT
                } else {
                    cost
                }
            }
        };
        costs.push(cost);
    }
    costs
}

#[inline(always)]
fn tree_cost(graph: &Graph, id: Id, costs: &[Cost]) -> Cost {
    let node = graph.node(id);
    let mut cost = Cost { operations: 1, ..Cost::default() };
    if let Node::Op(Op::Add | Op::Sub | Op::Mul | Op::Div, [x, y, _]) = node {
        let [x, y] = [costs[x.index()], costs[y.index()]];
        // The costlier operand goes first.
        cost.registers = x.registers.max(y.registers) + u8::from(x.registers == y.registers);
        cost.operations += x.operations + y.operations;
        return cost;
    }
    let stacks_operands = !matches!(node, Node::Op(Op::If | Op::WholePower, _));
    for (operand, position) in graph.operands(id).iter().zip(0..) {
        let Cost { registers, operations, .. } = costs[operand.index()];
        let below = if stacks_operands { position } else { 0 };
        cost.registers = cost.registers.max(registers.max(1) + below);
        cost.operations += operations;
    }
    cost
}

/// Whether doing the operation again costs less than keeping its result.
fn is_cheap(node: Node) -> bool {
    matches!(node, Node::Op(Op::Add | Op::Sub | Op::Mul | Op::Neg | Op::WholePower, _))
}
