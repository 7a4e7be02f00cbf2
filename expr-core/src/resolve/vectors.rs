//! Vectors on the machine's stack: their lengths, their elements, and subscripts.

use super::machine::{Machine, Operand, Value};
use super::outline::Text;
use crate::builtins::Op;
use crate::builtins::math::array_index;
use crate::error::{Error, ErrorKind, counted, quoted, shortened};
use crate::graph::Id;
use crate::graph::inputs::Shape;
use crate::syntax::rule::{Kind, Meaning};
use crate::text::span::Span;
use alloc::{format, string::String, vec::Vec};
use core::fmt::Display;

type ElementWise<'a> = &'a mut dyn FnMut(&mut Machine<'_>, &[Id]) -> Result<Id, Error>;

pub(crate) fn unequal_lengths(left: usize, right: usize) -> Error {
    Error::new(
        ErrorKind::InvalidVector,
        format_args!("the vectors differ in length: {left} and {right}"),
    )
    .with_hint("give both as many elements")
}

impl Machine<'_> {
    /// `None` for a scalar.
    pub(super) fn length(&self, value: Value) -> Option<usize> {
        match value {
            Value::Vector(_, length) | Value::Array(_, Shape::Array(length)) => {
                Some(length as usize)
            }
            _ => None,
        }
    }

    /// A scalar meets every element.
    pub(super) fn element(&mut self, value: Value, index: usize) -> Id {
        match value {
            Value::Scalar(node) => node,
            Value::Vector(start, _) => self.elements[start as usize + index],
            Value::Array(slot, _) => self.builder.input(slot + index as u32),
            Value::Mistake => self.builder.constant(f64::NAN),
        }
    }

    pub(super) fn nodes(&mut self, value: Value) -> Result<Vec<Id>, Error> {
        let length = self.length(value);
        self.builder.budget.spend(length.unwrap_or(0))?;
        Ok((0..length.unwrap_or(1)).map(|index| self.element(value, index)).collect())
    }

    /// The elements of an operand that is read whole.
    pub(super) fn vector(&mut self, text: &Text, operand: Operand) -> Result<Vec<Id>, Error> {
        self.refuse_slice(text, operand)?;
        self.nodes(operand.value)
    }

    pub(super) fn refuse_slice(&self, text: &Text, operand: Operand) -> Result<(), Error> {
        if !matches!(operand.value, Value::Array(_, Shape::Slice)) {
            return Ok(());
        }
        let name = shortened(text.name(operand.entry as usize));
        Err(Error::new(
            ErrorKind::InvalidSubscript,
            format_args!("the length of the array `{name}` is not known"),
        )
        .at(text.entries[operand.entry as usize].span)
        .with_hint(format_args!(
            "write `{name}[0]`, or make it a parameter with a length, as in `[f64; 3]`"
        )))
    }

    /// The length of the vectors among the operands from `first` on.
    pub(super) fn common_length(&self, text: &Text, first: usize) -> Result<Option<usize>, Error> {
        let mut common = None;
        for &operand in &self.stack[first..] {
            self.refuse_slice(text, operand)?;
            match (common, self.length(operand.value)) {
                (Some(left), Some(right)) if left != right => {
                    return Err(unequal_lengths(left, right));
                }
                (_, length) => common = common.or(length),
            }
        }
        Ok(common)
    }

    /// The operands from `first` on, if they are three scalars at most, which needs no allocation.
    #[inline]
    pub(super) fn scalars(&self, first: usize) -> Option<[Id; 3]> {
        let mut nodes = [Id::FIRST; 3];
        for (position, operand) in self.stack[first..].iter().enumerate() {
            let Value::Scalar(node) = operand.value else { return None };
            *nodes.get_mut(position)? = node;
        }
        Some(nodes)
    }

    /// Applies a function to the operands from `first` on, element by element.
    pub(super) fn each(
        &mut self,
        text: &Text,
        first: usize,
        function: ElementWise<'_>,
    ) -> Result<Value, Error> {
        if let Some(nodes) = self.scalars(first) {
            return function(self, &nodes[..self.stack.len() - first]).map(Value::Scalar);
        }
        let length = self.common_length(text, first)?;
        self.builder.budget.spend(length.unwrap_or(0).saturating_mul(self.stack.len() - first))?;
        let (mut operands, mut results) = (Vec::new(), Vec::new());
        for index in 0..length.unwrap_or(1) {
            operands.clear();
            for position in first..self.stack.len() {
                operands.push(self.element(self.stack[position].value, index));
            }
            results.push(function(self, &operands)?);
            self.builder.budget.foresee(0)?;
        }
        Ok(if length.is_some() { self.store(&results) } else { Value::Scalar(results[0]) })
    }

    /// The vector whose elements are the operands from `first` on.
    pub(super) fn gather(&mut self, text: &Text, first: usize) -> Result<Value, Error> {
        let mut nodes = Vec::with_capacity(self.stack.len() - first);
        for operand in &self.stack[first..] {
            match operand.value {
                Value::Scalar(node) => nodes.push(node),
                Value::Mistake => return Ok(Value::Mistake),
                _ => {
                    return Err(Error::new(
                        ErrorKind::InvalidVector,
                        "vectors do not nest, and this element is one",
                    )
                    .at(text.entries[operand.entry as usize].span)
                    .with_hint(
                        "pick its elements with subscripts, or reduce it with `sum` or `norm`",
                    ));
                }
            }
        }
        Ok(self.store(&nodes))
    }

    /// `cross(a, b)[0]` would else be a product with 0.
    pub(super) fn refuse_unnamed_subscript(
        &self,
        text: &Text,
        position: usize,
    ) -> Result<(), Error> {
        let span = text.entries[position].span;
        let is_before_bracket =
            span.is_empty() && text.source.text[span.end()..].starts_with(['[', '［']);
        if !is_before_bracket || self.length(self.stack[self.stack.len() - 2].value).is_none() {
            return Ok(());
        }
        let bracket = text.source.text[span.end()..].chars().next().map_or(0, char::len_utf8);
        Err(Error::new(ErrorKind::InvalidSubscript, "only a vector with a name takes a subscript")
            .at(Span::new(span.end(), span.end() + bracket))
            .with_hint("write `v = …; v[0]`, or `*` to multiply"))
    }

    pub(super) fn subscript(&mut self, text: &Text, first: usize) -> Result<Value, Error> {
        let Operand { value: vector, entry } = self.stack[first];
        let entry = text.entries[entry as usize];
        if matches!(vector, Value::Scalar(_)) || entry.kind != Kind::Name {
            let name = quoted(entry.name(&text.source.text));
            let subject: &dyn Display =
                if entry.kind == Kind::Name { &name } else { &"this value" };
            return Err(Error::new(
                ErrorKind::InvalidSubscript,
                format_args!("{subject} is not an array"),
            )
            .at(entry.span)
            .with_hint("declare an array among the parameters, or write `*` to multiply"));
        }
        let [_, index] = self.stack[first..] else {
            let cause = format!("an array takes 1 index, got {}", self.stack.len() - first - 1);
            return Err(Error::new(ErrorKind::InvalidSubscript, cause));
        };
        let (length, literal) = (self.length(vector), literal_span(text, index));
        // A computed index into a declared array gives NaN, even where it happens to be constant.
        let must_fit = literal.is_some() && matches!(vector, Value::Array(..))
            || (self.is_counting || matches!(vector, Value::Vector(..))) && !self.is_unreachable();
        self.each(text, first + 1, &mut |machine, nodes| {
            let known = machine.builder.graph.constant(nodes[0]);
            match (
                vector,
                known,
                known.and_then(|index| array_index(index, length.unwrap_or(usize::MAX))),
            ) {
                (_, Some(index), None) if must_fit => Err(bad_index(text, literal, index, length)),
                (Value::Array(slot, shape), ..) => {
                    Ok(machine.builder.element(slot, shape.slots(), nodes[0]))
                }
                (.., Some(index)) => Ok(machine.element(vector, index)),
                _ => machine.select(vector, nodes[0]),
            }
        })
    }

    /// The element at an index that is not known yet.
    fn select(&mut self, vector: Value, index: Id) -> Result<Id, Error> {
        let nodes = self.nodes(vector)?;
        self.builder.budget.spend(nodes.len())?;
        let missing = self.builder.constant(f64::NAN);
        Ok(nodes.iter().enumerate().rfold(missing, |rest, (position, &node)| {
            let position = self.builder.constant(position as f64);
            let is_chosen = self.builder.op(Op::Equal, &[index, position]);
            self.builder.op(Op::If, &[is_chosen, node, rest])
        }))
    }
}

/// Where the operand stands, if it is a number with or without a minus.
fn literal_span(text: &Text, operand: Operand) -> Option<Span> {
    let last = text.entries[operand.entry as usize];
    let is_negated = last.rule.meaning == Meaning::Builtin(Op::Neg);
    let number = text.entries[operand.entry as usize - usize::from(is_negated)];
    (number.kind == Kind::Number).then(|| number.span.join(last.span))
}

fn bad_index(text: &Text, literal: Option<Span>, index: f64, length: Option<usize>) -> Error {
    let hint: String = match length {
        Some(length @ 1..) => {
            format!("the array has {}, numbered 0 to {}", counted(length, "value"), length - 1)
        }
        _ => "an index is a whole number from 0, below the array's length".into(),
    };
    let written = literal.map(|span| quoted(span.of(&text.source.text)));
    let index: &dyn Display = if let Some(written) = &written { written } else { &index };
    let error = Error::new(
        ErrorKind::InvalidSubscript,
        format_args!("{index} is not an index of this array"),
    );
    literal.into_iter().fold(error.with_hint(hint), Error::at)
}
