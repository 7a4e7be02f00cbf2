//! `dot`, `cross`, `len` and `norm`.

use super::machine::{Machine, Value};
use super::outline::Text;
use super::vectors::unequal_lengths;
use crate::builtins::{Function, Listed, Op};
use crate::error::{Error, ErrorKind};
use crate::graph::{Id, Numbers};
use alloc::{format, vec::Vec};

impl Machine<'_> {
    pub(super) fn fold(&mut self, op: Op, nodes: &[Id]) -> Option<Id> {
        nodes.iter().copied().reduce(|left, right| self.builder.op(op, &[left, right]))
    }

    /// A typed value may have elements of its own, which a formula cannot see.
    pub(super) fn refuse_typed_value(&self, row: &Listed, value: Value) -> Result<(), Error> {
        let graph = &self.builder.graph;
        let is_typed = graph.numbers == Numbers::Typed
            && matches!(value, Value::Scalar(node) if graph.constant(node).is_none());
        if !is_typed {
            return Ok(());
        }
        let cause =
            format!("`{}` takes a formula's own vectors, and this is one typed value", row.name);
        Err(Error::new(ErrorKind::InvalidVector, cause).with_hint(format_args!(
            "pass the type's method after the formula, as `{} = …`, or declare an array, as in `[f64; 3]`",
            row.name
        )))
    }

    pub(super) fn on_vectors(
        &mut self,
        row: &Listed,
        text: &Text,
        first: usize,
    ) -> Result<Value, Error> {
        let [left, right] = [first, self.stack.len() - 1].map(|position| self.stack[position]);
        self.refuse_typed_value(row, left.value)?;
        self.refuse_typed_value(row, right.value)?;
        if row.function == Function::Length {
            self.refuse_slice(text, left)?;
            return Ok(Value::Scalar(
                self.builder.constant(self.length(left.value).unwrap_or(1) as f64),
            ));
        }
        let (u, mut v) = (self.vector(text, left)?, self.vector(text, right)?);
        if u.len() != v.len() {
            return Err(unequal_lengths(u.len(), v.len()));
        }
        if row.function == Function::Cross {
            if u.len() != 3 {
                let cause = format!("`cross` takes vectors of 3 elements, got {}", u.len());
                return Err(Error::new(ErrorKind::InvalidVector, cause)
                    .with_hint("in the plane, write `u[0]*v[1] - u[1]*v[0]`"));
            }
            let formula = "[b*z - c*y, c*x - a*z, a*y - b*x]";
            let nodes = self.templates.write(
                &mut self.builder,
                formula,
                "a, b, c, x, y, z",
                &[u, v].concat(),
            );
            return Ok(self.store(&nodes));
        }
        if row.function == Function::Norm && self.builder.graph.numbers == Numbers::Complex {
            v.iter_mut().for_each(|node| *node = self.builder.op(Op::Modulus, &[*node]));
        }
        let u = if row.function == Function::Norm { &v } else { &u };
        let products: Vec<Id> =
            u.iter().zip(&v).map(|(&a, &b)| self.builder.op(Op::Mul, &[a, b])).collect();
        let dot = self.fold(Op::Add, &products).unwrap_or_else(|| self.builder.constant(0.0));
        Ok(Value::Scalar(if row.function == Function::Norm { self.norm(&v, dot) } else { dot }))
    }

    /// The root of the `square`, unless that has left the range of the floats.
    fn norm(&mut self, elements: &[Id], square: Id) -> Id {
        let root = self.builder.op(Op::Sqrt, &[square]);
        if matches!(self.builder.graph.numbers, Numbers::Complex | Numbers::Typed) {
            return root;
        }
        let Some(length) = self.fold(Op::Hypot, elements) else { return root };
        let arguments = [square, self.builder.least_normal(), length];
        let formula = "square < least or square == ∞ ? abs(length) : 0";
        let careful =
            self.templates.write(&mut self.builder, formula, "square, least, length", &arguments)
                [0];
        self.builder.op(Op::If, &[careful, careful, root])
    }
}
