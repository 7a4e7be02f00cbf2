//! Adds nodes to a graph, making only those rewrites that keep every result to the bit.

use super::sharing::Sharing;
use super::{Call, Graph, Id, Node};
use crate::builtins::Op;
use crate::builtins::math::{LONGEST_CHAIN, array_index, is_true};
use crate::text::span::Span;
use alloc::vec::Vec;

pub(crate) struct Builder {
    pub(crate) graph: Graph,
    sharing: Sharing,
    /// Whether the arithmetic is `f32`, which only the macros ask for.
    pub(crate) is_single: bool,
}

impl Builder {
    pub(crate) fn new(capacity: usize, is_single: bool) -> Self {
        let graph = Graph { nodes: Vec::with_capacity(capacity), ..Graph::default() };
        Self { graph, sharing: Sharing::with_capacity(capacity), is_single }
    }

    #[inline(always)]
    fn intern(&mut self, node: Node) -> Id {
        self.sharing.intern(&mut self.graph.nodes, node)
    }

    /// The nearest number of the graph's precision.
    pub(crate) fn round(&self, value: f64) -> f64 {
        if self.is_single { f64::from(value as f32) } else { value }
    }

    /// Whether the value is far from overflow and underflow in the graph's precision.
    pub(crate) fn is_normal(&self, value: f64) -> bool {
        if self.is_single { (value as f32).is_normal() } else { value.is_normal() }
    }

    pub(crate) fn constant(&mut self, value: f64) -> Id {
        self.intern(Node::Constant(self.round(value).to_bits()))
    }

    pub(crate) fn input(&mut self, slot: u32) -> Id {
        self.intern(Node::Input(slot))
    }

    pub(crate) fn element(&mut self, first: u32, length: u32, index: Id) -> Id {
        match self.graph.constant(index).and_then(|index| array_index(index, length as usize)) {
            Some(offset) => self.input(first + offset as u32),
            None => self.intern(Node::Element { first, length, index }),
        }
    }

    pub(crate) fn call(&mut self, function: usize, guard: Id, arguments: &[Id]) -> Id {
        if self.graph.constant(guard).is_some_and(|guard| !is_true(guard)) {
            return self.constant(0.0);
        }
        let operands = core::iter::once(guard).chain(arguments.iter().copied()).collect();
        self.graph.calls.push(Call { function, operands });
        self.intern(Node::Call(self.graph.calls.len() as u32 - 1))
    }

    /// Notes where a node was written, if a derivative may have to point at it.
    #[inline]
    pub(crate) fn note_span(&mut self, id: Id, span: Span) {
        match self.graph.node(id) {
            Node::Op(op, _) if op.row().slopes.is_empty() => self.graph.spans.push((id, span)),
            Node::Call(_) => self.graph.spans.push((id, span)),
            _ => {}
        }
    }

    /// [`op`](Self::op) for two operands, with a shortcut for the usual case.
    #[inline]
    pub(crate) fn binary(&mut self, op: Op, x: Id, y: Id) -> Id {
        if self.graph.constant(x).is_some() || self.graph.constant(y).is_some() {
            return self.op(op, &[x, y]);
        }
        self.intern(Node::Op(op, [x, y, Id::default()]))
    }

    pub(crate) fn op(&mut self, op: Op, given: &[Id]) -> Id {
        let operands: [Id; 3] = core::array::from_fn(|i| given.get(i).copied().unwrap_or_default());
        if given.iter().any(|&id| self.graph.constant(id).is_some())
            && let Some(simpler) = self.simplify(op, given)
        {
            return simpler;
        }
        match (op, self.graph.node(operands[0])) {
            (Op::Neg, Node::Op(Op::Neg, [inner, ..])) => inner,
            (Op::If, _) if operands[1] == operands[2] => operands[1],
            _ => self.intern(Node::Op(op, operands)),
        }
    }

    fn simplify(&mut self, op: Op, operands: &[Id]) -> Option<Id> {
        let values: [Option<f64>; 3] = core::array::from_fn(|i| {
            operands.get(i).map_or(Some(0.0), |&id| self.graph.constant(id))
        });
        Some(match (op, values) {
            // LLVM computes these forms its own way, so they are defined here for all back ends.
            (Op::Pow, [_, Some(0.0), _]) => self.constant(1.0),
            (Op::Pow, [_, Some(1.0), _]) => operands[0],
            (Op::Pow, [_, Some(n), _]) if n.abs() <= LONGEST_CHAIN && n == f64::from(n as i32) => {
                self.op(Op::WholePower, operands)
            }
            (Op::Pow, [_, Some(0.5), _]) => self.op(Op::HalfPower, operands),
            (Op::Pow, [Some(2.0), _, _]) => self.op(Op::Exp2, &operands[1..]),

            (_, [Some(x), Some(y), Some(z)]) if !self.is_single || rounds_like_f32(op) => {
                self.constant(op.apply([x, y, z]))
            }
            (Op::If, [Some(condition), ..]) => operands[if is_true(condition) { 1 } else { 2 }],
            (Op::And, [Some(x), ..] | [_, Some(x), _]) if !is_true(x) => self.constant(0.0),
            (Op::Or, [Some(x), ..] | [_, Some(x), _]) if is_true(x) => self.constant(1.0),
            (Op::Mul | Op::Div, [_, Some(1.0), _]) => operands[0],
            (Op::Mul, [Some(1.0), ..]) => operands[1],
            _ => return None,
        })
    }
}

/// Whether the `f64` result, rounded, is the `f32` result. The rest is left to the compiler.
fn rounds_like_f32(op: Op) -> bool {
    use Op::*;
    matches!(op, Add | Sub | Mul | Div | Rem | Neg | Abs | Sqrt | Min | Max | If | And | Or | Not)
        || matches!(op, Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual)
}

/// The factor that gives the same bits as dividing by `divisor`, which must be a power of two.
pub(crate) fn exact_reciprocal(divisor: f64) -> Option<f64> {
    let is_power_of_two = divisor.to_bits() << 12 == 0;
    // The range suits `f32` as well.
    (is_power_of_two && (1e-30..1e30).contains(&divisor.abs())).then(|| 1.0 / divisor)
}
