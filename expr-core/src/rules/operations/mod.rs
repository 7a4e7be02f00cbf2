//! What each operation means. Each has one function on values, which the interpreter and `rule!`
//! both call, and beside it one `const fn` for its type.
//!
//! An optimised build inlines the way to the common ones, so that a built rule's constant
//! `Operation` and the variants of its values fold away. A debug build keeps its frames small.

mod comparison;
mod lists;
mod logic;
mod loops;
pub(super) mod numbers;
mod order;
#[cfg(feature = "regex")]
pub(crate) mod pattern;
mod text;
mod vectors;

pub(super) use comparison::{Manner, compare, equality_type};
pub(super) use lists::{is_in, member_type};
pub use lists::{member, name};
pub(super) use logic::condition_type;
pub use logic::{Lazy, join, settles, truth};
pub(super) use loops::element_type;
pub use loops::{Loop, Reduction, each};
pub use numbers::power;

use super::absence::both;
use super::context::Context;
use super::mistake::Mistake;
use super::shape::Shape;
use super::value::Value;
use crate::builtins::{Curve, Op};
use crate::error::Error;

pub(super) type Typed = Result<Shape, Mistake<'static>>;
type Computed<'a> = Result<Value<'a>, Error>;

/// `?`, which a `const fn` cannot use.
macro_rules! attempt {
    ($result:expr) => {
        match $result {
            Ok(value) => value,
            Err(mistake) => return Err(mistake),
        }
    };
}
pub(super) use attempt;

/// What is present. For what is not, the operation gives unknown.
macro_rules! present {
    ($operand:expr) => {
        match $operand {
            Ok(operand) => operand,
            Err(absence) => return Ok(Value::unknown(absence)),
        }
    };
}
pub(super) use present;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// A row of the built-in table.
    Number(Op),
    Compare(Op),
    /// A comparison in a built-in's formula, which knows what to do with NaN.
    Test(Op),
    Not,
    /// Whether it is neither null nor unknown.
    Has,
    /// Null in place of unknown.
    OrNull,
    Div,
    Int,
    /// True of numbers, unless one is null or unknown.
    ArePresent,
    In,
    /// `x in a..b`, and whether `b` belongs to it.
    Between(bool),
    Index,
    Length,
    Contains,
    StartsWith,
    EndsWith,
    Lower,
    Upper,
    Trim,
    /// `matches`, with a pattern that is no constant.
    #[cfg(feature = "regex")]
    Matches,
    /// `sum(list)` and its like.
    Reduce(Reduction),
    Dot,
    Cross,
    Norm,
    Table(Curve),
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn binary<'a>(
    op: Op,
    a: &Value<'a>,
    b: &Value<'a>,
    context: &mut Context<'a>,
) -> Computed<'a> {
    match (op, a, b) {
        (Op::Add, Value::Text(_), _) | (Op::Add, _, Value::Text(_)) => {
            Ok(text::join(a.by_parts(), b.by_parts(), context)?
                .map_or_else(Value::unknown, Value::Text))
        }
        _ => numbers::compute_on(op, [a, b, b]),
    }
}

/// What the check has found out about a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Note {
    None,
    /// The position of a struct's field.
    Field(usize),
    /// The name means its constant.
    Constant,
    /// Which operands of `^` are constants.
    Power(bool, bool),
    /// A bit for each comparison that is made in `f32`. The last bit holds for all further ones.
    Single(u64),
}

impl Note {
    /// How an operation makes its comparison of this number.
    #[inline(always)]
    fn manner(self, comparison: usize) -> Manner {
        Manner::new(matches!(self, Self::Single(bits) if bits >> comparison.min(63) & 1 == 1))
    }
}

impl Operation {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn apply<'a>(
        self,
        note: Note,
        operands: &[Value<'a>],
        context: &mut Context<'a>,
    ) -> Computed<'a> {
        match (self, operands) {
            (Self::Compare(op), [a, b]) => {
                compare(op, [a, b], note.manner(0), context).map(Value::of_truth)
            }
            (Self::Number(op), [a, b]) => binary(op, a, b, context),
            (Self::Number(op), _) => numbers::compute(op, operands),
            (Self::Not, [a]) => Ok(Value::of_truth(truth(a)?.map(|truth| !truth))),
            (Self::Has, [a]) => Ok(Value::Bool(a.absence().is_none())),
            (Self::OrNull, [Value::Absent(_)]) => Ok(Value::NULL),
            (Self::OrNull, [a]) => Ok(a.by_parts()),
            (Self::In, [a, b]) => lists::is_in(a, b, note, context).map(Value::of_truth),
            (Self::Between(is_inclusive), [a, low, high]) => {
                let op = if is_inclusive { Op::LessOrEqual } else { Op::Less };
                let is_above = compare(Op::GreaterOrEqual, [a, low], note.manner(0), context)?;
                let is_below = compare(op, [a, high], note.manner(1), context)?;
                Ok(Value::of_truth(both(is_above, is_below).map(|(above, below)| above & below)))
            }
            (Self::Index, [a, b]) => lists::index(a, b, context),
            (Self::Length, [a]) => lists::length(a, context),
            (Self::Contains, [a, b]) => lists::contains(a, b, note, context).map(Value::of_truth),
            (Self::StartsWith | Self::EndsWith, [a, b]) => text::has_end(self, a, b, context),
            _ => self.apply_rare(operands, context),
        }
    }

    fn apply_rare<'a>(self, operands: &[Value<'a>], context: &mut Context<'a>) -> Computed<'a> {
        match (self, operands) {
            (Self::Int, &[Value::Bool(truth)]) => Ok(Value::Integer(truth.into())),
            (Self::Div | Self::Int, _) => numbers::truncate(operands),
            (Self::ArePresent, _) => {
                Ok(Value::of_truth(numbers::are_present(operands)?.map(|()| true)))
            }
            (Self::Test(op), _) => {
                Ok(Value::Bool(numbers::compute(op, operands)?.float() == Some(1.0)))
            }
            (Self::Lower | Self::Upper | Self::Trim, &[a]) => text::change(self, a, context),
            #[cfg(feature = "regex")]
            (Self::Matches, &[a, b]) => pattern::matches(a, b, context),
            (Self::Reduce(reduction), &[a]) => loops::reduce(reduction, a, context),
            _ => vectors::compute(self, operands, context),
        }
    }

    pub(super) const fn result_type(self, operands: &[Shape]) -> Typed {
        match (self, operands) {
            (Self::Compare(Op::Equal | Op::NotEqual), &[a, b]) => equality_type(a, b),
            (Self::Compare(_), &[a, b]) => comparison::order_type(a, b),
            (Self::Number(Op::Add), &[a, b]) if text::is_joined(a, b) => text::join_type(a, b),
            (Self::Number(op), _) => numbers::result_type(op, operands),
            (Self::Not, &[a]) => condition_type(a),
            (Self::Has, _) => Ok(Shape::BOOL),
            (Self::OrNull, &[a]) => Ok(a),
            (Self::In, &[a, b]) => lists::in_type(a, b),
            (Self::Contains, &[a, b]) => lists::contains_type(a, b),
            (Self::Between(_), &[a, low, high]) => {
                attempt!(comparison::order_type(a, low));
                comparison::order_type(a, high)
            }
            (Self::Index, &[a, b]) => lists::index_type(a, b),
            (Self::Length, &[a]) => lists::length_type(a),
            (Self::Int, &[a]) if a.may_be_bool() => Ok(Shape::INTEGER),
            (Self::Div | Self::Int, _) => numbers::on_numbers(operands, Shape::INTEGER),
            (Self::ArePresent | Self::Test(_), _) => numbers::on_numbers(operands, Shape::BOOL),
            (Self::Lower | Self::Upper | Self::Trim, _) => text::on_texts(operands, Shape::TEXT),
            (Self::Reduce(reduction), &[a]) => reduction.result_type(match a.element() {
                Some(element) => element,
                None => a,
            }),
            (Self::Dot | Self::Cross | Self::Norm | Self::Table(_), _) => {
                vectors::result_type(self, operands)
            }
            // What remains tests one text by another.
            _ => text::on_texts(operands, Shape::BOOL),
        }
    }
}
