//! Turns postfix into a graph: reads the numbers, resolves the names and checks the calls.

use super::scope::Scope;
use crate::builtins::math::array_index;
use crate::builtins::{self, Function, Op};
use crate::derive::{Budget, derivative};
use crate::error::{Error, ErrorKind, counted, quoted, shortened};
use crate::graph::fold::Builder;
use crate::graph::inputs::{Inputs, Shape};
use crate::graph::{Graph, Id, Node};
use crate::syntax::entry::{Decider, Entry};
use crate::syntax::rule::{Kind, Meaning};
use crate::text::characters::lowered_superscript;
use crate::text::names::{NameTable, key};
use crate::text::span::Span;
use alloc::{format, string::String, vec, vec::Vec};
use core::borrow::Borrow;

/// A graph with what is needed to evaluate it.
#[derive(Clone, Debug)]
pub(crate) struct Formula {
    pub(crate) graph: Graph,
    pub(crate) root: Id,
    pub(crate) inputs: Inputs,
    /// The names that were read as constants, and where first.
    pub(crate) constants: NameTable<Span>,
}

/// Builds the formula. `watch` is told the node that each entry leaves on top of the stack.
pub(crate) fn build(
    scope: &Scope,
    text: &str,
    entries: &[Entry],
    mut watch: impl FnMut(Option<Id>),
) -> Result<Formula, Error> {
    let mut reader = Reader {
        scope,
        text,
        entries,
        builder: Builder::new(entries.len() + 1, scope.is_single),
        stack: Vec::with_capacity(16),
        inputs: scope.inputs.clone(),
        constants: NameTable::default(),
        bindings: NameTable::default(),
        guards: Vec::new(),
        budget: Budget::new(scope.limits.derivative_steps),
    };
    // Laziness shows only through user functions.
    let has_functions = !scope.functions.names().is_empty();
    let deciders = if has_functions { scope.deciders(text, entries) } else { Vec::new() };
    for (position, entry) in entries.iter().enumerate() {
        let node = reader.read(position).map_err(|error| error.or_at(entry.span).within(text))?;
        if let Some(&Some(decider)) = deciders.get(position) {
            reader.guard_next_operand(decider);
        }
        watch(node);
    }
    let Reader { builder, stack, inputs, constants, .. } = reader;
    Ok(Formula { graph: builder.graph, root: stack[0].node, inputs, constants })
}

/// A value on the stack.
#[derive(Clone, Copy)]
struct Operand {
    node: Id,
    /// The position of the entry that made it.
    entry: usize,
}

/// The condition under which the operand being read is reached.
struct Guard {
    node: Id,
    /// The position of the lazy operation.
    until: usize,
}

struct Reader<'a> {
    scope: &'a Scope,
    text: &'a str,
    entries: &'a [Entry],
    builder: Builder,
    stack: Vec<Operand>,
    inputs: Inputs,
    constants: NameTable<Span>,
    bindings: NameTable<Id>,
    guards: Vec<Guard>,
    budget: Budget,
}

impl Reader<'_> {
    /// Most entries are numbers, names and infix operators.
    #[inline(always)]
    fn read(&mut self, position: usize) -> Result<Option<Id>, Error> {
        let entry = self.entries[position];
        self.guards.pop_if(|guard| guard.until == position);
        let node = match (entry.kind, entry.rule.meaning, &self.stack[..]) {
            (Kind::Number, ..) => self.number(entry.span.of(self.text))?,
            (Kind::Name, Meaning::None, _) => self.name(entry.span.of(self.text), entry.span)?,
            (Kind::Infix, Meaning::Builtin(op), &[.., left, right]) => {
                self.stack.truncate(self.stack.len() - 2);
                self.builder.binary(op, left.node, right.node)
            }
            _ => return self.read_other(entry, position),
        };
        self.stack.push(Operand { node, entry: position });
        Ok(Some(node))
    }

    fn read_other(&mut self, entry: Entry, position: usize) -> Result<Option<Id>, Error> {
        let written = entry.span.of(self.text);
        let first = self.stack.len() - entry.operands();
        let node = match (entry.kind, entry.rule.meaning) {
            (Kind::Then | Kind::Else, _) => return Ok(None),
            (Kind::Bind, _) => {
                self.bindings.set(written, self.stack[first].node);
                self.stack.truncate(first);
                return Ok(None);
            }
            // An array has no value of its own: the subscript looks its name up.
            (Kind::Name, Meaning::Array) => {
                self.array(entry)?;
                self.builder.constant(f64::NAN)
            }
            (Kind::Call, _) => self.call(written, first)?,
            (Kind::Subscript, _) => self.subscript(first)?,
            (_, Meaning::Builtin(op)) => self.apply(op, first),
            (_, Meaning::User(function)) => self.call_user(function as usize, first),
            (_, Meaning::Exponent) => {
                let digits: String = written.chars().filter_map(lowered_superscript).collect();
                let exponent = self.number(&digits)?;
                self.builder.op(Op::Pow, &[self.stack[first].node, exponent])
            }
            _ => unreachable!("a parser's grammar gives each operator a meaning"),
        };
        self.builder.note_span(node, entry.span);
        self.stack.truncate(first);
        self.stack.push(Operand { node, entry: position });
        Ok(Some(node))
    }

    #[inline]
    fn apply(&mut self, op: Op, first: usize) -> Id {
        let operands = &self.stack[first..];
        let nodes: [Id; 3] = core::array::from_fn(|i| operands[i.min(operands.len() - 1)].node);
        self.builder.op(op, &nodes[..operands.len()])
    }

    fn number(&mut self, written: &str) -> Result<Id, Error> {
        let value = read_number(written, self.scope.is_single);
        if value.is_finite() {
            return Ok(self.builder.constant(value));
        }
        let float = if self.scope.is_single { "f32" } else { "f64" };
        let cause = format!("{} is too large for {float}", quoted(written));
        Err(Error::new(ErrorKind::InvalidNumber, cause).with_hint("for infinity, write `1/0`"))
    }

    #[inline]
    fn name(&mut self, name: &str, span: Span) -> Result<Id, Error> {
        if let Some(&node) = self.bindings.get(name) {
            return Ok(node);
        }
        let position = match self.inputs.table.position(name) {
            Some(position) => position,
            None if let Some(value) = self.constant(name) => {
                if self.constants.get(name).is_none() {
                    self.constants.push(name, span);
                }
                return Ok(self.builder.constant(value));
            }
            None if self.scope.is_closed => return Err(self.scope.unknown_variable(name)),
            None => self.inputs.push(name, Shape::Scalar),
        };
        let input = &mut self.inputs.table.values_mut()[position];
        if input.shape != Shape::Scalar {
            let cause = format!("{} is an array, and needs a subscript", quoted(name));
            return Err(Error::new(ErrorKind::InvalidSubscript, cause)
                .with_hint(format!("write `{}[0]` for its first value", shortened(name))));
        }
        input.first_use.get_or_insert(span);
        Ok(self.builder.input(input.first_slot))
    }

    fn constant(&self, name: &str) -> Option<f64> {
        self.scope.constants.get(name).copied().or_else(|| builtins::constant(name))
    }

    /// The first slot and the shape of the array that `entry` names.
    fn array(&mut self, entry: Entry) -> Result<(u32, Shape), Error> {
        let name = entry.span.of(self.text);
        let is_name = entry.kind == Kind::Name;
        let position =
            self.inputs.table.position(name).filter(|_| self.bindings.get(name).is_none());
        match position.map(|position| &mut self.inputs.table.values_mut()[position]) {
            Some(input) if is_name && input.shape != Shape::Scalar => {
                input.first_use.get_or_insert(entry.span);
                Ok((input.first_slot, input.shape))
            }
            _ => {
                let subject = if is_name { quoted(name) } else { "this value".into() };
                Err(Error::new(ErrorKind::InvalidSubscript, format!("{subject} is not an array"))
                    .at(entry.span)
                    .with_hint("declare an array among the parameters, or write `*` to multiply"))
            }
        }
    }

    fn subscript(&mut self, first: usize) -> Result<Id, Error> {
        let (first_slot, shape) = self.array(self.entries[self.stack[first].entry])?;
        let [_, index] = self.stack[first..] else {
            let cause = format!("an array takes 1 index, got {}", self.stack.len() - first - 1);
            return Err(Error::new(ErrorKind::InvalidSubscript, cause));
        };
        let length = if shape == Shape::Slice { usize::MAX } else { shape.slots() as usize };
        if let Some(span) = self.literal_span(index)
            && self
                .builder
                .graph
                .constant(index.node)
                .and_then(|i| array_index(i, length))
                .is_none()
        {
            let hint = match shape {
                Shape::Array(length @ 1..) => format!(
                    "the array has {}, numbered 0 to {}",
                    counted(length as usize, "value"),
                    length - 1
                ),
                _ => "an index is a whole number from 0, below the array's length".into(),
            };
            let cause = format!("{} is not an index of this array", quoted(span.of(self.text)));
            return Err(Error::new(ErrorKind::InvalidSubscript, cause).at(span).with_hint(hint));
        }
        Ok(self.builder.element(first_slot, shape.slots(), index.node))
    }

    /// Where the operand stands, if it is a number with or without a minus.
    fn literal_span(&self, operand: Operand) -> Option<Span> {
        let last = self.entries[operand.entry];
        let is_negated = last.rule.meaning == Meaning::Builtin(Op::Neg);
        let number = self.entries[operand.entry - usize::from(is_negated)];
        (number.kind == Kind::Number).then(|| number.span.join(last.span))
    }

    fn call(&mut self, name: &str, first: usize) -> Result<Id, Error> {
        let count = self.stack.len() - first;
        let builtin = match self.scope.functions.position(name) {
            Some(user) if self.scope.functions.values()[user].arguments.contains(&count) => {
                return Ok(self.call_user(user, first));
            }
            Some(_) => None,
            None => Function::find(name, count),
        };
        match builtin {
            Some(Function::Fixed(op)) => Ok(self.apply(op, first)),
            Some(Function::Variadic(op)) => Ok(self.fold_left(op, first)),
            Some(Function::Average) => {
                let operands =
                    [self.fold_left(Op::Add, first), self.builder.constant(count as f64)];
                Ok(self.builder.op(Op::Div, &operands))
            }
            Some(Function::Derivative) => self.diff(self.stack[first], self.stack[first + 1]),
            None => {
                let is_value = self.inputs.table.get(name).is_some()
                    || self.bindings.get(name).is_some()
                    || self.constant(name).is_some();
                Err(self.scope.bad_call(name, count, is_value))
            }
        }
    }

    fn fold_left(&mut self, op: Op, first: usize) -> Id {
        let rest = self.stack[first + 1..].iter();
        rest.fold(self.stack[first].node, |left, right| self.builder.op(op, &[left, right.node]))
    }

    fn diff(&mut self, function: Operand, variable: Operand) -> Result<Id, Error> {
        let entry = self.entries[variable.entry];
        match (entry.kind, self.builder.graph.node(variable.node)) {
            (Kind::Name | Kind::Subscript, Node::Input(slot)) => {
                derivative(&mut self.builder, function.node, slot, &mut self.budget)
            }
            (kind, node) => {
                let name = quoted(entry.span.of(self.text));
                let hint = (kind == Kind::Name).then(|| match node {
                    Node::Constant(_) => format!("{name} is a constant here"),
                    _ => format!("{name} is a binding; name one of the variables in it"),
                });
                let cause = "the second argument of `diff` must be a variable";
                Err(Error::new(ErrorKind::NoDerivative, cause)
                    .at(entry.span)
                    .with_optional_hint(hint))
            }
        }
    }

    fn call_user(&mut self, function: usize, first: usize) -> Id {
        let guard = match self.guards.last() {
            Some(guard) => guard.node,
            None => self.builder.constant(1.0),
        };
        let arguments: Vec<Id> = self.stack[first..].iter().map(|operand| operand.node).collect();
        self.builder.call(function, guard, &arguments)
    }

    /// The deciding operand is on top of the stack.
    fn guard_next_operand(&mut self, decider: Decider) {
        let Decider { op, operand: finished, parent, .. } = decider;
        if finished > 0 {
            self.guards.pop();
        }
        let mut node = self.stack[self.stack.len() - finished - 1].node;
        if op == Op::Or || finished > 0 {
            node = self.builder.op(Op::Not, &[node]);
        }
        if let Some(outer) = self.guards.last() {
            node = self.builder.op(Op::And, &[outer.node, node]);
        }
        self.guards.push(Guard { node, until: parent });
    }
}

/// The value of a literal that the lexer has checked, rounded once. Infinite if it is too large.
fn read_number(written: &str, is_single: bool) -> f64 {
    if let &[digit] = written.as_bytes() {
        return (digit - b'0').into();
    }
    let parse = |digits: &str| {
        if is_single { digits.parse::<f32>().map(f64::from).ok() } else { digits.parse().ok() }
    };
    parse(written).unwrap_or_else(|| {
        let digits = key(written).replace('_', "");
        match digits.split_once(['x', 'X']) {
            Some((_, hexadecimal)) => read_hexadecimal(hexadecimal, is_single),
            None => parse(&digits).unwrap_or(f64::INFINITY),
        }
    })
}

fn read_hexadecimal(digits: &str, is_single: bool) -> f64 {
    let digits = digits.trim_start_matches('0');
    let (head, tail) = digits.split_at(digits.len().min(32));
    // Of the digits past 128 bits, rounding needs to know only whether any is set.
    let sticky = u128::from(tail.contains(|digit| digit != '0'));
    let head = u128::from_str_radix(head, 16).unwrap_or(0) | sticky;
    if is_single {
        tail.bytes().fold(head as f32, |value, _| value * 16.0).into()
    } else {
        tail.bytes().fold(head as f64, |value, _| value * 16.0)
    }
}

impl Formula {
    /// Sorts named values into their slots. `unused` gets the names that have none.
    pub(crate) fn assign<Name: AsRef<str>>(
        &self,
        text: &str,
        values: impl IntoIterator<Item = (Name, impl Borrow<f64>)>,
        mut unused: impl FnMut(Name),
    ) -> Result<Vec<Option<f64>>, Error> {
        let mut slots = vec![None; self.inputs.slots];
        for (name, value) in values {
            if let Some(slot) = self.inputs.slot_of(name.as_ref()) {
                slots[slot] = Some(*value.borrow());
            } else if let Some(&span) = self.constants.get(name.as_ref()) {
                let cause =
                    format!("{} was given a value, but is a constant", quoted(name.as_ref()));
                return Err(Error::new(ErrorKind::ValueForConstant, cause)
                    .at(span)
                    .with_hint("rename it, or declare it as a parameter")
                    .within(text));
            } else {
                unused(name);
            }
        }
        Ok(slots)
    }
}
