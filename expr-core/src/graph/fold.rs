//! Adds nodes to a graph, making only those rewrites that keep every result to the bit.

use super::sharing::Sharing;
use super::{Call, Graph, Id, Node, Numbers, Query};
use crate::builtins::math::{array_index, is_true};
use crate::builtins::{Op, Real};
use crate::error::Source;
use crate::error::limits::Budget;
use crate::text::span::Span;
use alloc::{collections::BTreeMap, vec::Vec};

/// A graph that is being built.
pub struct Builder {
    pub(crate) graph: Graph,
    /// Counts each node. Past its limit the graph stops growing, and is of no use.
    pub(crate) budget: Budget,
    sharing: Sharing,
    /// The graph's tables, by their bits.
    tables: BTreeMap<Vec<u64>, u32>,
}

impl Builder {
    pub(crate) fn new(capacity: usize, numbers: Numbers, budget: Budget) -> Self {
        let graph = Graph { nodes: Vec::with_capacity(capacity), numbers, ..Graph::default() };
        Self { graph, budget, sharing: Sharing::with_capacity(capacity), tables: BTreeMap::new() }
    }

    pub(crate) fn is_single(&self) -> bool {
        self.graph.numbers == Numbers::Single
    }

    #[inline]
    fn intern(&mut self, node: Node) -> Id {
        let new = Id(self.graph.len() as u32);
        if !self.budget.make(0) {
            return Id::FIRST;
        }
        let id = if self.graph.numbers == Numbers::Typed {
            self.graph.nodes.push(node);
            new
        } else {
            self.sharing.intern(&mut self.graph.nodes, node)
        };
        match node {
            _ if id != new => {}
            Node::Constant(_) | Node::Input(_) => _ = self.budget.make(1),
            _ => self.budget.make_operation(),
        }
        id
    }

    /// An operation's value in the graph's precision.
    pub(crate) fn compute(&self, op: Op, [x, y, z]: [f64; 3]) -> f64 {
        if self.is_single() {
            f32::apply(op, x as f32, y as f32, z as f32).into()
        } else {
            op.apply([x, y, z])
        }
    }

    /// Adds a constant table, and returns its position.
    pub(crate) fn table(&mut self, values: &[f64]) -> u32 {
        let bits = values.iter().map(|&value| self.round(value).to_bits()).collect();
        *self.tables.entry(bits).or_insert_with_key(|bits| {
            self.budget.make(bits.len());
            self.graph.tables.push(bits.iter().copied().map(f64::from_bits).collect());
            self.graph.tables.len() as u32 - 1
        })
    }

    pub(crate) fn ask_table(&mut self, table: u32, query: Query, operand: Id) -> Id {
        match self.graph.constant(operand) {
            Some(known) => self.constant(query.answer(&self.graph.tables[table as usize], known)),
            None => self.intern(Node::Table { table, query, operand }),
        }
    }

    pub(crate) fn ask_slice(&mut self, first: u32, query: Query, operand: Id) -> Id {
        self.intern(Node::Slice { first, query, operand })
    }

    /// The nearest number of the graph's precision.
    pub(crate) fn round(&self, value: f64) -> f64 {
        if self.is_single() { f64::from(value as f32) } else { value }
    }

    /// Whether the value is far from overflow and underflow in the graph's precision.
    pub(crate) fn is_normal(&self, value: f64) -> bool {
        if self.is_single() { (value as f32).is_normal() } else { value.is_normal() }
    }

    /// A number, in the graph's precision.
    pub fn constant(&mut self, value: f64) -> Id {
        self.intern(Node::Constant(self.round(value).to_bits()))
    }

    pub(crate) fn least_normal(&mut self) -> Id {
        self.constant(if self.is_single() { f32::MIN_POSITIVE.into() } else { f64::MIN_POSITIVE })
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
        self.budget.make(arguments.len());
        let operands = core::iter::once(guard).chain(arguments.iter().copied()).collect::<Vec<_>>();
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
                Node::Table { .. } => self.graph.numbers == Numbers::Complex,
                node => matches!(node, Node::Call(_)),
            };
            self.graph.places.extend(may_be_refused.then(|| (id, source.place(span))));
        }
    }

    /// An operation, or what it comes down to.
    pub fn op(&mut self, op: Op, given: &[Id]) -> Id {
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

    /// Whether an operation on constants becomes a constant.
    fn folds(&self, op: Op, values: [f64; 3]) -> bool {
        match self.graph.numbers {
            Numbers::Single => is_exact_in_f32(op, values),
            // Where the real function has no value, the complex one may.
            Numbers::Complex => !(op.apply(values).is_nan() || op == Op::Cbrt && values[0] < 0.0),
            _ => true,
        }
    }

    fn simplify(&mut self, op: Op, operands: &[Id]) -> Option<Id> {
        Some(match (op, self.constants(operands)) {
            // This is how `e` is written beside a variable, and `libm` is one bit off.
            (Op::Exp, [Some(1.0), ..]) => self.constant(core::f64::consts::E),
            (Op::Pow, [_, Some(0.0), _]) => self.constant(1.0),
            (Op::Pow, [_, Some(1.0), _]) => operands[0],
            (Op::Pow, [base, exponent, _]) if Op::power(base, exponent) != Op::Pow => {
                let op = Op::power(base, exponent);
                self.op(op, &operands[2 - op.row().operands..])
            }
            (_, [Some(x), Some(y), Some(z)]) if self.folds(op, [x, y, z]) => {
                self.constant(self.compute(op, [x, y, z]))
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

/// Whether every machine gives the same `f32`. The rest is left to the one that runs the formula.
fn is_exact_in_f32(op: Op, [x, y, z]: [f64; 3]) -> bool {
    use Op::*;
    matches!(op, Add | Sub | Mul | Div | Rem | Neg | Abs | Sqrt | Min | Max | Fmin | Fmax | If)
        || matches!(op, Floor | Ceil | Round | RoundTo | Trunc | Sign | Signum | WholePower)
        || op.untagged().is_condition()
        || op.is_bitwise()
        || matches!(op, Exp2 | Factorial | Mod)
            && [x, y, op.apply([x, y, z])].iter().all(|n| n % 1.0 == 0.0 && n.abs() < 1e7)
}

/// The factor that gives the same bits as dividing by `divisor`, which must be a power of two.
pub(crate) fn exact_reciprocal(divisor: f64) -> Option<f64> {
    let is_power_of_two = divisor.to_bits() << 12 == 0;
    // The range suits `f32` as well.
    (is_power_of_two && (1e-30..1e30).contains(&divisor.abs())).then(|| 1.0 / divisor)
}
