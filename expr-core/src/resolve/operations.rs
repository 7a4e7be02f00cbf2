//! What each step does to the machine's stack.

use super::machine::{Machine, Operand, Value};
use super::outline::Text;
use super::step::Step;
use crate::builtins::{Function, Listed, Op};
use crate::derive::derivative;
use crate::error::limits::Budget;
use crate::error::{Error, ErrorKind, quoted};
use crate::graph::{Id, Node, Numbers};
use crate::syntax::rule::Kind;
use alloc::{collections::BTreeSet, format, vec::Vec};

impl Machine<'_> {
    /// Replaces the operands of the entry at a position with its value. After an error the stack
    /// is as it was.
    pub(super) fn apply(&mut self, step: Step, text: &Text, position: usize) -> Result<(), Error> {
        let entry = &text.entries[position];
        let (first, nodes) = (self.stack.len() - entry.operands(), self.builder.graph.len());
        let value = match step {
            Step::Nothing => return Ok(()),
            Step::Number(value) | Step::Constant(value) => {
                Value::Scalar(self.builder.constant(value))
            }
            Step::Input(slot) => Value::Scalar(self.builder.input(slot)),
            Step::Data(position) => self.data(position),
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
                self.each(text, first, &mut |machine, nodes| Ok(machine.operation(op, nodes)))?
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

    /// The guard of each element goes with it as one more operand.
    fn call(&mut self, function: usize, text: &Text, first: usize) -> Result<Value, Error> {
        let lengths = self.common_length(text, first)?;
        let mut guard = self
            .guards
            .last()
            .copied()
            .unwrap_or_else(|| Value::Scalar(self.builder.constant(1.0)));
        if self.length(guard) != lengths {
            guard = Value::Scalar(self.any(guard)?);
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
    pub(super) fn any(&mut self, guard: Value) -> Result<Id, Error> {
        let nodes = self.nodes(guard)?;
        Ok(self.fold(Op::Or, &nodes).unwrap_or_else(|| self.builder.constant(0.0)))
    }

    /// A typed formula rounds its primitive floats as any other does, and else by their methods.
    fn operation(&mut self, op: Op, nodes: &[Id]) -> Id {
        const BY_METHODS: &str = "
            let scale = 10^abs(trunc(digits)); let up = x * scale; let down = round(x / scale);
            digits >= 0 ? (abs(up) + 1 > abs(up) ? round(up) / scale : x) : down == 0 ? down : down * scale";
        let is_varying = |&node: &Id| self.builder.graph.constant(node).is_none();
        if op == Op::RoundTo
            && self.builder.graph.numbers == Numbers::Typed
            && nodes.iter().any(is_varying)
        {
            let other = self.templates.write(&mut self.builder, BY_METHODS, "x, digits", nodes)[0];
            return self.builder.op(Op::RoundToOr, &[nodes[0], nodes[1], other]);
        }
        self.builder.op(op, nodes)
    }

    /// A NaN that depends on the variables in `nodes`, so that its slopes by them are NaN too.
    fn undefined(&mut self, nodes: &[Id]) -> Result<Id, Error> {
        const MOST_SEARCHED: usize = 4096;
        let (graph, mut variables) = (&self.builder.graph, Vec::new());
        let (mut pending, mut seen) = (nodes.to_vec(), BTreeSet::new());
        let is_real = matches!(graph.numbers, Numbers::Double | Numbers::Single);
        while let Some(id) = pending.pop().filter(|_| is_real && seen.len() < MOST_SEARCHED) {
            if seen.insert(id) {
                let is_variable = matches!(
                    graph.node(id),
                    Node::Input(_) | Node::Element { .. } | Node::Op(Op::Hold, _)
                );
                variables.extend(is_variable.then_some(id));
                pending.extend(graph.operands(id));
            }
        }
        self.builder.budget.spend(seen.len() / 2)?;
        variables.sort();
        let nan = self.builder.constant(f64::NAN);
        Ok(self.fold(Op::Add, &variables).map_or(nan, |sum| self.builder.op(Op::Mul, &[nan, sum])))
    }

    fn builtin(&mut self, row: &'static Listed, text: &Text, first: usize) -> Result<Value, Error> {
        let is_alone = self.stack.len() - first == 1;
        match row.function {
            Function::Fixed(op) => {
                self.each(text, first, &mut |machine, nodes| Ok(machine.builder.op(op, nodes)))
            }
            Function::Variadic(_) | Function::Average if is_alone => {
                self.refuse_typed_value(row, self.stack[first].value)?;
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
                    .map_or_else(|| machine.undefined(nodes), Ok)?;
                Ok(pairs.rev().fold(otherwise, |rest, pair| {
                    machine.builder.op(Op::If, &[pair[1], pair[0], rest])
                }))
            }),
            Function::Table(curve) => self.table(curve, text, first),
            Function::Derivative => self.diff(text, first),
            Function::Dot | Function::Cross | Function::Length | Function::Norm => {
                self.on_vectors(row, text, first)
            }
        }
    }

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
                // A derivative pays for its nodes from a budget of its own.
                machine.builder.budget.foresee(0)?;
                let expansion = core::mem::replace(&mut machine.builder.budget, Budget::UNLIMITED);
                let slope =
                    derivative(&mut machine.builder, nodes[0], nodes[1], &mut machine.derivatives);
                machine.builder.budget = expansion;
                slope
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
