//! Decides which values the interpreter keeps in memory, so that the rest fit its registers.

use super::steps::REGISTERS;
use crate::builtins::Op;
use crate::graph::{Graph, Id, Node};
use alloc::{vec, vec::Vec};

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
    /// How often it is read, up to 255.
    uses: u8,
    /// Where it is kept. The compiler fills this in.
    pub(super) place: u32,
}

const KEPT: Cost = Cost { registers: 0, operations: 0, is_kept: true, uses: 0, place: 0 };

pub(super) struct Plan {
    pub(super) costs: Vec<Cost>,
    pub(super) keeps_any: bool,
    /// For each angle, its sine and cosine. Empty unless both functions are called.
    pub(super) angles: Vec<[Option<Id>; 2]>,
}

pub(super) fn plan(graph: &Graph, roots: &[Id]) -> Plan {
    let mut costs = vec![Cost::default(); graph.len()];
    let found = count_uses(graph, roots, &mut costs);
    // A branch that is not taken calls neither.
    let may_pair = found.sine && found.cosine && !found.branch;
    let angles = if may_pair { pair_angles(graph, &mut costs) } else { Vec::new() };
    let mut keeps_any = false;
    for (id, node) in graph.nodes() {
        let uses = costs[id.index()].uses;
        let mut cost = match node {
            Node::Constant(_) | Node::Input(_) => continue,
            Node::Call(_) => KEPT,
            _ if costs[id.index()].is_kept => KEPT,
            _ if uses == 0 => continue,
            Node::Table { .. } => KEPT,
            Node::Op(Op::Add | Op::Sub | Op::Mul | Op::Div, [x, y, _]) => {
                arithmetic_cost(costs[x.index()], costs[y.index()])
            }
            _ => tree_cost(graph, id, &costs),
        };
        while cost.registers > REGISTERS || cost.operations > LARGEST_TREE {
            (cost, keeps_any) = (keep_an_operand(graph, id, &mut costs), true);
        }
        if cost.is_kept || uses > 1 && !(cost.operations == 1 && is_cheap(node)) {
            (cost, keeps_any) = (KEPT, true);
        }
        costs[id.index()] = cost;
    }
    Plan { costs, keeps_any, angles }
}

/// Which operations are used.
#[derive(Default)]
struct Found {
    sine: bool,
    cosine: bool,
    branch: bool,
}

/// Keeps the sine and cosine of each angle that has both, since one call gives the two.
fn pair_angles(graph: &Graph, costs: &mut [Cost]) -> Vec<[Option<Id>; 2]> {
    let mut angles = vec![[None; 2]; graph.len()];
    for (id, node) in graph.nodes() {
        if let (Node::Op(op @ (Op::Sin | Op::Cos), [angle, ..]), 1..) =
            (node, costs[id.index()].uses)
        {
            angles[angle.index()][usize::from(op == Op::Cos)] = Some(id);
            if let [Some(sine), Some(cosine)] = angles[angle.index()] {
                (costs[sine.index()], costs[cosine.index()]) = (KEPT, KEPT);
            }
        }
    }
    angles
}

fn count_uses(graph: &Graph, roots: &[Id], costs: &mut [Cost]) -> Found {
    let mut found = Found::default();
    let count = |costs: &mut [Cost], id: Id| {
        costs[id.index()].uses = costs[id.index()].uses.saturating_add(1);
    };
    roots.iter().for_each(|&root| count(costs, root));
    for (id, node) in graph.nodes().rev() {
        match node {
            Node::Constant(_) | Node::Input(_) => {}
            Node::Op(..) | Node::Element { .. } | Node::Table { .. }
                if costs[id.index()].uses == 0 => {}
            Node::Op(Op::Add | Op::Sub | Op::Mul | Op::Div, [x, y, _]) => {
                count(costs, x);
                count(costs, y);
            }
            _ => {
                found.sine |= matches!(node, Node::Op(Op::Sin, _));
                found.cosine |= matches!(node, Node::Op(Op::Cos, _));
                found.branch |= matches!(node, Node::Op(Op::If, _));
                graph.operands(id).iter().for_each(|&id| count(costs, id));
            }
        }
    }
    found
}

/// Keeps the largest operand, and returns what the node costs then.
fn keep_an_operand(graph: &Graph, id: Id, costs: &mut [Cost]) -> Cost {
    let operands = graph.operands(id).iter().map(|operand| operand.index());
    let largest = operands.max_by_key(|&operand| costs[operand].operations);
    costs[largest.expect("operations have operands")] = KEPT;
    tree_cost(graph, id, costs)
}

/// The costlier operand goes first.
fn arithmetic_cost(x: Cost, y: Cost) -> Cost {
    let registers = x.registers.max(y.registers) + u8::from(x.registers == y.registers);
    Cost { registers, operations: 1 + x.operations + y.operations, ..Cost::default() }
}

fn tree_cost(graph: &Graph, id: Id, costs: &[Cost]) -> Cost {
    let node = graph.node(id);
    if let Node::Op(Op::Add | Op::Sub | Op::Mul | Op::Div, [x, y, _]) = node {
        return arithmetic_cost(costs[x.index()], costs[y.index()]);
    }
    let mut cost = Cost { operations: 1, ..Cost::default() };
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
