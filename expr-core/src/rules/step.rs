//! A rule as steps on a stack of values. The stack's height at each step is known beforehand.

use super::operations::{Lazy, Loop, Operation, Reduction};
use super::shape::Shape;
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
            Self::Null => Value::NULL,
            Self::Bool(value) => Value::Bool(*value),
            Self::Integer(value) => Value::Integer(*value),
            Self::Float(value) => Value::Float(*value),
            Self::Text(text) => Value::Text(text.as_ref()),
        }
    }
}

impl Literal<&str> {
    pub(super) const fn shape(self) -> Shape {
        match self {
            Self::Null => Shape::NULL,
            Self::Bool(_) => Shape::BOOL,
            Self::Integer(_) => Shape::INTEGER,
            Self::Float(_) => Shape::FLOAT,
            Self::Text(_) => Shape::TEXT,
        }
    }
}

/// What a name means if the input's type does not say that it has such a field.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fallback {
    Key,
    Constant(f64),
    /// `e` and `pi`, which may be either.
    Refused,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step<'a> {
    Literal(Literal<&'a str>),
    /// A field of the input.
    Name(&'a str, Fallback),
    Member(&'a str),
    /// Says that the top value is the equation for a name, which must be no field. It is not run.
    Equation(&'a str),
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
    /// Takes a condition. The first branch runs to `Else`, and the second to `End`. For an unknown
    /// condition neither does.
    If,
    Else,
    End,
    /// Skips past the `Join` if the first operand settles the result.
    Unless(Lazy),
    /// Takes both operands.
    Join(Lazy),
    /// Takes a list or a range's bounds, and runs the steps up to `Next` on each element.
    Each(Loop),
    /// Takes a condition, and passes on to the next element unless it holds.
    Filter,
    /// Takes the turn's value and the element. After the last turn it leaves the loop's result.
    Next(Reduction),
}

impl Step<'_> {
    /// How many values it takes from the stack, and whether it leaves one.
    pub const fn effect(&self) -> (usize, bool) {
        match *self {
            Self::Equation(_) => (0, false),
            Self::Literal(_) | Self::Name(..) | Self::Load(_) => (0, true),
            Self::Member(_) | Self::Matches(_) | Self::End | Self::Unless(_) => (1, true),
            Self::Power | Self::Join(_) | Self::Next(_) => (2, true),
            Self::Discard(count) => (count + 1, true),
            Self::Apply(_, count) | Self::List(count) | Self::Call(_, _, count) => (count, true),
            Self::Each(plan) => (plan.operands(), true),
            Self::If | Self::Else | Self::Filter => (1, false),
        }
    }

    /// Whether it takes one of two values between which `?:` or `??` chooses.
    pub(super) const fn is_choice(&self) -> bool {
        use Lazy::Otherwise;
        matches!(self, Self::Else | Self::End | Self::Unless(Otherwise) | Self::Join(Otherwise))
    }

    /// Whether it may come upon a value that is absent, and so be the place of that.
    pub const fn may_find_absence(&self) -> bool {
        use Operation::*;
        match self {
            Self::Apply(operation, _) => {
                matches!(operation, Index | OrNull | Reduce(_) | Dot | Cross | Norm | Table(_))
            }
            Self::Name(..) | Self::Member(_) | Self::Load(_) | Self::Call(..) | Self::Next(_) => {
                true
            }
            _ => false,
        }
    }
}

/// The elements of the list that a step makes, if all are literals.
pub fn literal_list<'s, 'a>(steps: &'s [Step<'a>], at: usize) -> Option<&'s [Step<'a>]> {
    let Step::List(count) = steps[at] else { return None };
    let elements = &steps[at - count..at];
    elements.iter().all(|step| matches!(step, Step::Literal(_))).then_some(elements)
}
