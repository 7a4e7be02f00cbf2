//! Adds nodes to a graph, making only those rewrites that keep every result to the bit.

use super::sharing::Sharing;
use super::{Call, Graph, Id, Node, Numbers};
use crate::builtins::Op;
use crate::builtins::math::{LONGEST_CHAIN, array_index, is_true};
use crate::error::Source;
use crate::lists::{CollectVec, PushAll};
use crate::text::span::Span;
use alloc::vec::Vec;

pub(crate) struct Builder {
    pub(crate) graph: Graph,
    sharing: Sharing,
}

impl Builder {
    pub(crate) fn new(capacity: usize, numbers: Numbers) -> Self {
        let graph = Graph { nodes: Vec::with_capacity(capacity), numbers, ..Graph::default() };
        Self { graph, sharing: Sharing::with_capacity(capacity) }
    }

    fn is_single(&self) -> bool {
        self.graph.numbers == Numbers::Single
    }

    #[inline(always)]
    fn intern(&mut self, node: Node) -> Id {
        if self.graph.numbers == Numbers::Typed {
            self.graph.nodes.push(node);
            return Id(self.graph.len() as u32 - 1);
        }
        self.sharing.intern(&mut self.graph.nodes, node)
    }

    /// The nearest number of the graph's precision.
    pub(crate) fn round(&self, value: f64) -> f64 {
        if self.is_single() { f64::from(value as f32) } else { value }
    }

    /// Whether the value is far from overflow and underflow in the graph's precision.
    pub(crate) fn is_normal(&self, value: f64) -> bool {
        if self.is_single() { (value as f32).is_normal() } else { value.is_normal() }
    }

    pub(crate) fn constant(&mut self, value: f64) -> Id {
        self.intern(Node::Constant(self.round(value).to_bits()))
    }

    #[inline]
    pub(crate) fn input(&mut self, slot: u32) -> Id {
        self.intern(Node::Input(slot))
    }

    #[inline(never)]
    pub(crate) fn element(&mut self, first: u32, length: u32, index: Id) -> Id {
        match self.graph.constant(index).and_then(|index| array_index(index, length as usize)) {
            Some(offset) => self.input(first + offset as u32),
            None => self.intern(Node::Element { first, length, index }),
        }
    }

    #[inline(never)]
    pub(crate) fn call(&mut self, function: usize, guard: Id, arguments: &[Id]) -> Id {
        if self.graph.constant(guard).is_some_and(|guard| !is_true(guard)) {
            return self.constant(0.0);
        }
        let operands = core::iter::once(guard).chain(arguments.iter().copied()).collect_vec();
        self.graph.calls.push(Call { function, operands });
        self.intern(Node::Call(self.graph.calls.len() as u32 - 1))
    }

    /// Notes where the nodes from a position on were written, if an error may have to point there.
    pub(crate) fn note_places(&mut self, position: usize, source: &Source, span: Span) {
        for id in self.graph.ids_from(position) {
            let may_be_refused = match self.graph.node(id) {
                Node::Op(op, _) => {
                    op.row().slopes.is_empty() || self.graph.numbers == Numbers::Complex
                }
                node => matches!(node, Node::Call(_)),
            };
            self.graph.places.push_all(may_be_refused.then(|| (id, source.place(span))));
        }
    }

    /// [`op`](Self::op) for an infix operator, with a shortcut for the usual case.
    #[inline(never)]
    pub(crate) fn binary(&mut self, op: Op, x: Id, y: Id) -> Id {
        let may_simplify = match (self.graph.constant(x), self.graph.constant(y)) {
            (None, None) => false,
            (Some(known), None) | (None, Some(known)) => {
                known == 1.0 || matches!(op, Op::Pow | Op::And | Op::Or)
            }
            _ => true,
        };
        if may_simplify {
            return self.op(op, &[x, y]);
        }
        self.intern(Node::Op(op, [x, y, Id::default()]))
    }

    pub(crate) fn op(&mut self, op: Op, given: &[Id]) -> Id {
        let operands: [Id; 3] = core::array::from_fn(|i| given.get(i).copied().unwrap_or_default());
        if self.graph.numbers == Numbers::Typed {
            return self.as_written(op, given, operands);
        }
        if op != Op::Hold && given.iter().any(|&id| self.graph.constant(id).is_some()) {
            if let Some(simpler) = self.simplify(op, given) {
                return simpler;
            }
        }
        match (op, self.graph.node(operands[0])) {
            (Op::Neg, Node::Op(Op::Neg, [inner, ..])) => inner,
            (Op::If, _) if operands[1] == operands[2] => operands[1],
            _ => self.intern(Node::Op(op, operands)),
        }
    }

    /// The operands' values where they are constants, and 0 for those that there are not.
    fn constants(&self, operands: &[Id]) -> [Option<f64>; 3] {
        core::array::from_fn(|i| operands.get(i).map_or(Some(0.0), |&id| self.graph.constant(id)))
    }

    fn as_written(&mut self, op: Op, given: &[Id], operands: [Id; 3]) -> Id {
        match (op, self.constants(given)) {
            (_, [Some(x), Some(y), Some(z)]) => self.constant(op.apply([x, y, z])),
            (Op::If, [Some(condition), ..]) => given[if is_true(condition) { 1 } else { 2 }],
            _ => self.intern(Node::Op(op, operands)),
        }
    }

    /// Whether an operation on constants is the number that `f64` gives.
    fn folds(&self, op: Op, values: [f64; 3]) -> bool {
        match self.graph.numbers {
            Numbers::Single => rounds_like_f32(op, values),
            // Where the real function has no value, the complex one may.
            Numbers::Complex => !(op.apply(values).is_nan() || op == Op::Cbrt && values[0] < 0.0),
            _ => true,
        }
    }

    fn simplify(&mut self, op: Op, operands: &[Id]) -> Option<Id> {
        Some(match (op, self.constants(operands)) {
            // LLVM computes these forms its own way, so they are defined here for all back ends.
            (Op::Pow, [_, Some(0.0), _]) => self.constant(1.0),
            (Op::Pow, [_, Some(1.0), _]) => operands[0],
            (Op::Pow, [_, Some(n), _]) if n.abs() <= LONGEST_CHAIN && n == f64::from(n as i32) => {
                self.op(Op::WholePower, operands)
            }
            (Op::Pow, [_, Some(0.5), _]) => self.op(Op::HalfPower, operands),
            (Op::Pow, [Some(2.0), _, _]) => self.op(Op::Exp2, &operands[1..]),

            (_, [Some(x), Some(y), Some(z)]) if self.folds(op, [x, y, z]) => {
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
fn rounds_like_f32(op: Op, [x, y, z]: [f64; 3]) -> bool {
    use Op::*;
    matches!(op, Add | Sub | Mul | Div | Rem | Neg | Abs | Sqrt | Min | Max | If | And | Or | Not)
        || matches!(op, Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual)
        || matches!(op, Floor | Ceil | Round | Trunc | Sign | Signum)
        // Whole numbers stay exact, so a range's bounds are constants in `f32` too.
        || matches!(op, WholePower | Exp2 | Factorial | Mod)
            && [x, y, op.apply([x, y, z])].iter().all(|n| n % 1.0 == 0.0 && n.abs() < 1e7)
}

/// The factor that gives the same bits as dividing by `divisor`, which must be a power of two.
pub(crate) fn exact_reciprocal(divisor: f64) -> Option<f64> {
    let is_power_of_two = divisor.to_bits() << 12 == 0;
    // The range suits `f32` as well.
    (is_power_of_two && (1e-30..1e30).contains(&divisor.abs())).then(|| 1.0 / divisor)
}
