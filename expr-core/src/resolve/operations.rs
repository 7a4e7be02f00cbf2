//! What each step does to the machine's stack.

use super::machine::{Machine, Operand, Value};
use super::outline::Text;
use super::step::Step;
use super::vectors::unequal_lengths;
use crate::builtins::{Function, Listed, Op};
use crate::derive::derivative;
use crate::error::{Error, ErrorKind, quoted};
use crate::graph::{Id, Node, Numbers};
use crate::lists::CollectVec;
use crate::syntax::rule::Kind;
use alloc::{format, vec::Vec};

impl Machine {
    /// Replaces the operands of the entry at a position with its value. Most entries are numbers,
    /// variables and infix operators. After an error the stack is as it was.
    #[inline(always)]
    pub(super) fn apply(&mut self, step: Step, text: &Text, position: usize) -> Result<(), Error> {
        use Value::Scalar;
        let entry = position as u32;
        let node = match (step, &mut self.stack[..]) {
            (Step::Number(value) | Step::Constant(value), _) => self.builder.constant(value),
            (Step::Input(slot), _) => self.builder.input(slot),
            (
                Step::Op(op @ (Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Pow)),
                [
                    ..,
                    Operand { value: Scalar(left), entry: made },
                    Operand { value: Scalar(right), .. },
                ],
            ) if op != Op::Pow || self.builder.graph.numbers == Numbers::Double => {
                (*left, *made) = (self.builder.binary(op, *left, *right), entry);
                self.stack.pop();
                return Ok(());
            }
            _ => return self.apply_other(step, text, position),
        };
        self.stack.push(Operand { value: Scalar(node), entry });
        Ok(())
    }

    fn apply_other(&mut self, step: Step, text: &Text, position: usize) -> Result<(), Error> {
        let entry = &text.entries[position];
        let (first, nodes) = (self.stack.len() - entry.operands(), self.builder.graph.len());
        let value = match step {
            Step::Nothing => return Ok(()),
            Step::Op(op) if self.apply_to_scalars(op, first, position) => return Ok(()),
            _ if self.stack[first..]
                .iter()
                .any(|operand| matches!(operand.value, Value::Mistake)) =>
            {
                Value::Mistake
            }
            Step::Array(slot, shape) => Value::Array(slot, shape),
            #[cfg(feature = "complex")]
            Step::ImaginaryUnit => {
                let one = self.builder.constant(1.0);
                Value::Scalar(self.builder.op(Op::Imaginary, &[one]))
            }
            Step::Op(op) => {
                self.refuse_unnamed_subscript(text, position)?;
                self.each(text, first, &mut |machine, nodes| Ok(machine.builder.op(op, nodes)))?
            }
            Step::Power(exponent) => self.each(text, first, &mut |machine, nodes| {
                let exponent = machine.builder.constant(exponent);
                Ok(machine.builder.op(Op::Pow, &[nodes[0], exponent]))
            })?,
            Step::Builtin(row) => self.builtin(row, text, first)?,
            Step::User(function) => self.call(function as usize, text, first)?,
            Step::Subscript => self.subscript(text, first)?,
            Step::Vector => self.gather(text, first)?,
            _ => Value::Mistake,
        };
        // What `diff` writes in a complex formula is no mistake of the user's.
        let is_derived = matches!(step, Step::Builtin(row) if row.function == Function::Derivative);
        if !(is_derived && self.builder.graph.numbers == Numbers::Complex) {
            self.builder.note_places(nodes, &text.source, entry.span);
        }
        self.replace(first, value, position);
        Ok(())
    }

    /// `false` unless all operands are scalars and no later stage can refuse the operation.
    #[inline]
    fn apply_to_scalars(&mut self, op: Op, first: usize, position: usize) -> bool {
        if op.row().slopes.is_empty() || self.builder.graph.numbers == Numbers::Complex {
            return false;
        }
        let (operands, mut nodes) = (&self.stack[first..], [Id::FIRST; 3]);
        for (node, operand) in nodes.iter_mut().zip(operands) {
            let Value::Scalar(id) = operand.value else { return false };
            *node = id;
        }
        let node = self.builder.op(op, &nodes[..operands.len()]);
        self.replace(first, Value::Scalar(node), position);
        true
    }

    /// The guard of each element goes with it as one more operand.
    fn call(&mut self, function: usize, text: &Text, first: usize) -> Result<Value, Error> {
        let lengths = self.common_length(text, first)?;
        let mut guard = self
            .guards
            .last()
            .copied()
            .unwrap_or_else(|| Value::Scalar(self.builder.constant(1.0)));
        if self.length(guard) != lengths {
            guard = Value::Scalar(self.any(guard));
        }
        self.stack.push(Operand { value: guard, entry: 0 });
        let value = self.each(text, first, &mut |machine, nodes| {
            let (arguments, guard) = nodes.split_at(nodes.len() - 1);
            Ok(machine.builder.call(function, guard[0], arguments))
        });
        self.stack.pop();
        value
    }

    /// Whether any element of a guard holds.
    pub(super) fn any(&mut self, guard: Value) -> Id {
        let nodes = self.nodes(guard);
        self.fold(Op::Or, &nodes).unwrap_or_else(|| self.builder.constant(0.0))
    }

    #[inline(never)]
    fn fold(&mut self, op: Op, nodes: &[Id]) -> Option<Id> {
        nodes.iter().copied().reduce(|left, right| self.builder.op(op, &[left, right]))
    }

    fn builtin(&mut self, row: &'static Listed, text: &Text, first: usize) -> Result<Value, Error> {
        let is_alone = self.stack.len() - first == 1;
        match row.function {
            Function::Fixed(op) => {
                self.each(text, first, &mut |machine, nodes| Ok(machine.builder.op(op, nodes)))
            }
            Function::Variadic(_) | Function::Average if is_alone => {
                let nodes = self.vector(text, self.stack[first])?;
                self.reduce(row, &nodes).map(Value::Scalar)
            }
            Function::Variadic(_) | Function::Average => {
                self.each(text, first, &mut |machine, nodes| machine.reduce(row, nodes))
            }
            Function::Formula(formula) => self.each(text, first, &mut |machine, nodes| {
                Ok(machine.templates.write(&mut machine.builder, formula, row.parameters, nodes)[0])
            }),
            Function::Piecewise => self.each(text, first, &mut |machine, nodes| {
                let pairs = nodes.chunks_exact(2);
                let otherwise = pairs
                    .remainder()
                    .first()
                    .copied()
                    .unwrap_or_else(|| machine.builder.constant(f64::NAN));
                Ok(pairs.rev().fold(otherwise, |rest, pair| {
                    machine.builder.op(Op::If, &[pair[1], pair[0], rest])
                }))
            }),
            Function::Derivative => self.diff(text, first),
            Function::Dot | Function::Cross | Function::Length | Function::Norm => {
                self.on_vectors(row, text, first)
            }
        }
    }

    #[inline(never)]
    fn reduce(&mut self, row: &Listed, nodes: &[Id]) -> Result<Id, Error> {
        let op = if let Function::Variadic(op) = row.function { op } else { Op::Add };
        match (self.fold(op, nodes), row.function) {
            (Some(sum), Function::Average) => {
                let count = self.builder.constant(nodes.len() as f64);
                Ok(self.builder.op(Op::Div, &[sum, count]))
            }
            (Some(value), _) => Ok(value),
            (None, Function::Variadic(Op::Add | Op::Mul)) => {
                Ok(self.builder.constant(f64::from(op == Op::Mul)))
            }
            (None, _) if self.is_unreachable() => Ok(self.builder.constant(f64::NAN)),
            (None, _) => Err(Error::new(
                ErrorKind::InvalidVector,
                format_args!("`{}` of an empty vector has no value", row.name),
            )),
        }
    }

    fn on_vectors(&mut self, row: &Listed, text: &Text, first: usize) -> Result<Value, Error> {
        let [left, right] = [first, self.stack.len() - 1].map(|position| self.stack[position]);
        if self.builder.graph.numbers == Numbers::Typed && matches!(left.value, Value::Scalar(_)) {
            let cause = format!(
                "`{}` takes a formula's own vectors, and this is one typed value",
                row.name
            );
            return Err(Error::new(ErrorKind::InvalidVector, cause).with_hint(format_args!(
                "pass the type's method after the formula: `{} = …`",
                row.name
            )));
        }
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
            u.iter().zip(&v).map(|(&a, &b)| self.builder.op(Op::Mul, &[a, b])).collect_vec();
        let dot = self.fold(Op::Add, &products).unwrap_or_else(|| self.builder.constant(0.0));
        Ok(Value::Scalar(if row.function == Function::Norm {
            self.builder.op(Op::Sqrt, &[dot])
        } else {
            dot
        }))
    }

    fn diff(&mut self, text: &Text, first: usize) -> Result<Value, Error> {
        let (function, variable) = (self.stack[first], self.stack[first + 1]);
        let entry = text.entries[variable.entry as usize];
        if self.builder.graph.numbers == Numbers::Typed {
            return Err(Error::new(
                ErrorKind::WrongNumberType,
                "a typed formula has no derivatives",
            )
            .with_hint("use `f64` or `f32`, or `#[float(T)]` for a generic float"));
        } else if self.length(function.value).is_some() && self.length(variable.value).is_some() {
            return Err(Error::new(
                ErrorKind::InvalidVector,
                "the derivative of a vector by a vector would nest",
            )
            .with_hint("take a Jacobian, with `System::jacobian` or `grad!`"));
        }
        let is_named =
            matches!(entry.kind, Kind::Name | Kind::Subscript | Kind::Vector | Kind::Range);
        self.each(text, first, &mut |machine, nodes| match machine.builder.graph.node(nodes[1]) {
            Node::Input(_) | Node::Op(Op::Hold, _) if is_named => {
                derivative(&mut machine.builder, nodes[0], nodes[1], &mut machine.derivatives)
            }
            node => {
                let name = quoted(entry.name(&text.source.text));
                let hint = (entry.kind == Kind::Name).then(|| match node {
                    Node::Constant(_) => format!("{name} is a constant here"),
                    _ => format!("{name} is a binding; name one of the variables in it"),
                });
                let cause = "the second argument of `diff` must be a variable";
                Err(Error::new(ErrorKind::NoDerivative, cause)
                    .at(entry.span)
                    .with_optional_hint(hint))
            }
        })
    }
}
