//! The stack of scalars and vectors that postfix is run on. Only scalar nodes reach the graph.

use super::template::Templates;
use crate::builtins::math::is_true;
use crate::error::limits::{Budget, Limits};
use crate::graph::fold::Builder;
use crate::graph::inputs::Shape;
use crate::graph::{Id, Numbers};
use alloc::vec::Vec;

#[derive(Clone, Copy)]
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

pub(super) struct Machine {
    pub(super) builder: Builder,
    pub(super) stack: Vec<Operand>,
    pub(super) elements: Vec<Id>,
    /// The conditions under which the operand being read is reached, innermost last.
    pub(super) guards: Vec<Value>,
    /// Whether a range is being counted through.
    pub(super) is_counting: bool,
    pub(super) expansion: Budget,
    pub(super) derivatives: Budget,
    pub(super) templates: Templates,
}

impl Machine {
    pub(super) fn new(capacity: usize, numbers: Numbers, limits: &Limits) -> Self {
        Self {
            builder: Builder::new(capacity, numbers),
            stack: Vec::with_capacity(16),
            elements: Vec::new(),
            guards: Vec::new(),
            is_counting: false,
            expansion: Budget::for_expansion(limits.expansion),
            derivatives: Budget::for_derivatives(limits.derivative_steps),
            templates: Templates::default(),
        }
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
