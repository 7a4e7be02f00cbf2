//! A rule as steps on a stack of values. The stack's height at each step is known beforehand.

use super::operations::{Lazy, Loop, Operation};
use super::value::Value;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Literal<Text> {
    Null,
    Bool(bool),
    Integer(i128),
    Float(f64),
    Text(Text),
}

impl<Text: AsRef<str>> Literal<Text> {
    #[inline(always)]
    pub(super) fn value(&self) -> Value<'_> {
        match self {
            Self::Null => Value::Null,
            Self::Bool(value) => Value::Bool(*value),
            Self::Integer(value) => Value::Integer(*value),
            Self::Float(value) => Value::Float(*value),
            Self::Text(text) => Value::Text(text.as_ref()),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Step<'a> {
    Literal(Literal<&'a str>),
    /// A field of the input, and the constant that it means if the input's type has no such field.
    Name(&'a str, Option<f64>),
    Member(&'a str),
    /// Copies the value at this height: a `let`, an equation, an argument or a loop's element.
    Load(usize),
    /// Removes so many values from under the top one.
    Discard(usize),
    /// An operation, and how many operands it takes.
    Apply(Operation, usize),
    /// `^`, whose way of computing depends on which operands are constants.
    Power,
    /// `matches`, with a pattern that is a constant.
    Matches(&'a str),
    List(usize),
    /// A user's function: its name, its number, and how many arguments it gets.
    Call(&'a str, usize, usize),
    /// Takes a condition. The first branch runs to `Else`, and the second to `End`.
    If,
    Else,
    /// Leaves the first operand as the result and skips to `End`, or else takes it.
    Unless(Lazy),
    End,
    /// Takes a list or a range's bounds, and runs the steps up to `Next` on each element.
    Each(Loop),
    /// Takes a condition, and passes on to the next element unless it holds.
    Filter,
    /// Takes the turn's value and the element. After the last turn it leaves the loop's result.
    Next,
}

impl Step<'_> {
    /// How many values it takes from the stack, and whether it leaves one.
    pub const fn effect(&self) -> (usize, bool) {
        match *self {
            Self::Literal(_) | Self::Name(..) | Self::Load(_) => (0, true),
            Self::Member(_) | Self::Matches(_) | Self::End => (1, true),
            Self::Power | Self::Next => (2, true),
            Self::Discard(count) => (count + 1, true),
            Self::Apply(_, count) | Self::List(count) | Self::Call(_, _, count) => (count, true),
            Self::Each(plan) => (plan.operands(), true),
            Self::If | Self::Else | Self::Unless(_) | Self::Filter => (1, false),
        }
    }
}

/// The elements of the list that a step makes, if all are literals.
pub fn literal_list<'s, 'a>(steps: &'s [Step<'a>], at: usize) -> Option<&'s [Step<'a>]> {
    let Step::List(count) = steps[at] else { return None };
    let elements = &steps[at - count..at];
    elements.iter().all(|step| matches!(step, Step::Literal(_))).then_some(elements)
}
