//! The stack of scalars and vectors that postfix is run on. Only scalar nodes reach the graph.

use super::scope::{Constant, Scope};
use super::template::Templates;
use crate::builtins::{Curve, math::is_true};
use crate::error::limits::{Allowance, Budget};
use crate::graph::fold::Builder;
use crate::graph::inputs::Shape;
use crate::graph::{Id, Numbers};
use alloc::{collections::BTreeMap, vec::Vec};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Value {
    Scalar(Id),
    /// So many of the machine's `elements`, from a position.
    Vector(u32, u32),
    /// A declared array, by its first slot.
    Array(u32, Shape),
    /// What a mistake leaves. Nothing that is made from it is blamed again.
    Mistake,
}

/// A value on the stack.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub(super) value: Value,
    /// The position of the entry that made it.
    pub(super) entry: u32,
}

/// The numbers of a table's axis or values.
#[derive(Clone, Copy)]
pub(super) enum List {
    /// A constant table of the graph.
    Data(u32),
    /// A vector, an array or a slice.
    Other(Value),
}

/// A table whose constants have been checked.
#[derive(Clone)]
pub(super) struct Table {
    /// The axes, and then the values.
    pub(super) lists: Vec<List>,
    /// The axes that are not constants, and so may fall.
    pub(super) unchecked: Vec<usize>,
    /// For constants, each piece's factors of the powers from 0 up. All but the first are 0 at the last knot.
    pub(super) factors: Vec<List>,
    /// Each piece's `scale` and `unit`, if any has one.
    pub(super) scales: Option<[List; 2]>,
}

pub(super) struct Machine<'a> {
    constants: &'a [Constant],
    /// Those of the constant vectors that have been written out.
    written: BTreeMap<u32, Value>,
    /// Each table, by its function and its vectors.
    pub(super) tables: BTreeMap<(Curve, Vec<Value>), Table>,
    pub(super) builder: Builder,
    pub(super) stack: Vec<Operand>,
    pub(super) elements: Vec<Id>,
    /// The conditions under which the operand being read is reached, innermost last.
    pub(super) guards: Vec<Value>,
    /// Whether a range is being counted through.
    pub(super) is_counting: bool,
    pub(super) derivatives: Budget,
    pub(super) templates: Templates,
}

impl<'a> Machine<'a> {
    /// `size` is the number of entries in the texts.
    pub(super) fn new(
        size: usize,
        numbers: Numbers,
        scope: &'a Scope,
        allowance: Allowance,
    ) -> Self {
        let budget = Budget::for_expansion(allowance, size);
        Self {
            constants: scope.constants.values(),
            written: BTreeMap::new(),
            tables: BTreeMap::new(),
            builder: Builder::new(size + 1, numbers, budget),
            stack: Vec::with_capacity(16),
            elements: Vec::new(),
            guards: Vec::new(),
            is_counting: false,
            derivatives: Budget::for_derivatives(allowance.derivative_steps),
            templates: Templates::default(),
        }
    }

    pub(super) fn store(&mut self, nodes: &[Id]) -> Value {
        self.builder.budget.make(nodes.len());
        self.elements.extend_from_slice(nodes);
        Value::Vector((self.elements.len() - nodes.len()) as u32, nodes.len() as u32)
    }

    /// One of the parser's constants.
    pub(super) fn data(&mut self, position: u32) -> Value {
        let value = match (self.written.get(&position), &self.constants[position as usize]) {
            (Some(&value), _) => return value,
            (_, &Constant::Number(value)) => Value::Scalar(self.builder.constant(value)),
            (_, Constant::Vector(values)) => {
                let nodes: Vec<Id> =
                    values.iter().map(|&value| self.builder.constant(value)).collect();
                self.store(&nodes)
            }
        };
        *self.written.entry(position).or_insert(value)
    }

    pub(super) fn replace(&mut self, first: usize, value: Value, position: usize) {
        self.stack.truncate(first);
        self.stack.push(Operand { value, entry: position as u32 });
    }

    /// Whether the operand being read lies in a branch that is never taken.
    pub(super) fn is_unreachable(&self) -> bool {
        matches!(self.guards.last(), Some(&Value::Scalar(guard)) if self.builder.graph.constant(guard).is_some_and(|guard| !is_true(guard)))
    }
}
