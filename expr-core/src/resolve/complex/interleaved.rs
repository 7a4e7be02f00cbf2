//! Plain complex arithmetic for columns, which can do it without taking the numbers apart.
//!
//! Each rule gives the bits of the same operation on a [`Pair`](super::Pair).

use crate::builtins::Op::{self, *};
use crate::builtins::math::power_chain;
use crate::graph::fold::Builder;
use crate::graph::{Graph, Id, Node, Numbers};
use alloc::vec::Vec;

/// The parts of a constant. One that is `None` is absent.
pub(super) type Parts = [Option<f64>; 2];

/// A complex graph whose only constants are real factors and divisors, as second operands.
pub(crate) struct Interleaved {
    pub(crate) graph: Graph,
    pub(crate) root: Id,
    /// The other constants, which are the inputs after the variables.
    pub(crate) constants: Vec<[f64; 2]>,
}

#[derive(Clone, Copy)]
enum Value {
    Known(Parts),
    Varying(Id),
}

struct Writer {
    builder: Builder,
    variables: usize,
    constants: Vec<[f64; 2]>,
}

impl Interleaved {
    /// `None` unless all that depends on a variable is arithmetic or a square root.
    pub(super) fn new(
        graph: &Graph,
        root: Id,
        variables: usize,
        known: impl Fn(Id) -> Option<Parts>,
    ) -> Option<Self> {
        let builder = Builder::new(graph.len(), Numbers::Complex);
        let mut writer = Writer { builder, variables, constants: Vec::new() };
        let mut values: Vec<Value> = Vec::with_capacity(graph.len());
        for id in graph.ids() {
            values.push(match (known(id), graph.node(id)) {
                (Some(parts), _) => Value::Known(parts),
                (_, Node::Input(slot)) => Value::Varying(writer.builder.input(slot)),
                (_, Node::Op(op, [z, w, _])) => {
                    Value::Varying(writer.operation(op, values[z.index()], values[w.index()])?)
                }
                _ => return None,
            });
        }
        let Value::Varying(root) = values[root.index()] else { return None };
        Some(Self { graph: writer.builder.graph, root, constants: writer.constants })
    }
}

impl Writer {
    fn operation(&mut self, op: Op, z: Value, w: Value) -> Option<Id> {
        use Value::{Known, Varying};
        Some(match (op, z, w) {
            (Neg, Varying(z), _) => self.builder.op(Neg, &[z]),
            (Sqrt | HalfPower, Varying(z), _) => self.builder.op(Sqrt, &[z]),
            (WholePower, Varying(mut base), Known([Some(n), None])) => {
                if n < 0.0 {
                    base = self.operation(Div, Known([Some(1.0), None]), z)?;
                }
                power_chain(base, n.abs() as u32, |a, b| self.builder.op(Mul, &[a, b]))
            }
            (Mul, Known(_), Varying(_)) => self.operation(Mul, w, z)?,
            (Mul | Div, Varying(z), Known([Some(part), None])) => self.scaled(op, z, part),
            (Mul | Div, Varying(z), Known([None, Some(part)])) => {
                let scaled = self.scaled(op, z, part);
                let turned = self.builder.op(Imaginary, &[scaled]);
                if op == Div { self.builder.op(Neg, &[turned]) } else { turned }
            }
            (Add | Sub | Mul | Div, ..) => {
                // Only a zero of the right sign leaves both zeros as they are.
                let z = self.node(z, if op == Div { 0.0 } else { -0.0 });
                let w = self.node(w, if op == Add { -0.0 } else { 0.0 });
                self.builder.op(op, &[z, w])
            }
            _ => return None,
        })
    }

    fn scaled(&mut self, op: Op, z: Id, part: f64) -> Id {
        let part = self.builder.constant(part);
        self.builder.op(op, &[z, part])
    }

    fn node(&mut self, value: Value, absent: f64) -> Id {
        match value {
            Value::Varying(id) => id,
            Value::Known(parts) => {
                self.constants.push(parts.map(|part| part.unwrap_or(absent)));
                self.builder.input((self.variables + self.constants.len() - 1) as u32)
            }
        }
    }
}
