//! What each operation means. Each has one function on values, which the interpreter and `rule!`
//! both call, and beside it one `const fn` for its type.
//!
//! An optimised build inlines the way to the common ones, so that a built rule's constant
//! `Operation` and the variants of its values fold away. A debug build keeps its frames small.

mod comparison;
mod lists;
mod loops;
pub(super) mod numbers;
#[cfg(feature = "regex")]
pub(crate) mod pattern;
mod text;
mod vectors;

pub use comparison::{Lazy, is_true, settle};
pub(super) use comparison::{compare, condition_type, equality_type};
pub(super) use lists::{is_in, member_type};
pub use lists::{member, name};
pub(super) use loops::element_type;
pub use loops::{Loop, Reduction, each};
pub use numbers::power;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// A row of the built-in table.
    Number(Op),
    Compare(Op),
    /// A condition as a bool.
    Truth,
    Not,
    Div,
    Int,
    /// Whether none of some numbers is null.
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
            Ok(text::join(a.by_parts(), b.by_parts(), context)?.map_or(Value::Null, Value::Text))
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
}

impl Operation {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn apply<'a>(self, operands: &[Value<'a>], context: &mut Context<'a>) -> Computed<'a> {
        match (self, operands) {
            (Self::Compare(op), [a, b]) => comparison::compare(op, a, b, context).map(Value::Bool),
            (Self::Number(op), [a, b]) => binary(op, a, b, context),
            (Self::Number(op), _) => numbers::compute(op, operands),
            (Self::Truth, [a]) => is_true(a).map(Value::Bool),
            (Self::Not, [a]) => is_true(a).map(|truth| Value::Bool(!truth)),
            (Self::In, [a, b]) => lists::is_in(a, b, context).map(Value::Bool),
            (Self::Between(is_inclusive), [a, low, high]) => {
                let op = if is_inclusive { Op::LessOrEqual } else { Op::Less };
                let is_above = comparison::compare(Op::GreaterOrEqual, a, low, context)?;
                Ok(Value::Bool(is_above & comparison::compare(op, a, high, context)?))
            }
            (Self::Index, [a, b]) => lists::index(a, b, context),
            (Self::Length, [a]) => lists::length(a, context),
            (Self::Contains, [a, b]) if a.is_null() || b.is_null() => Ok(Value::Null),
            (Self::Contains, [a, b]) => lists::is_in(b, a, context).map(Value::Bool),
            (Self::StartsWith | Self::EndsWith, [a, b]) => text::has_end(self, a, b, context),
            _ => self.apply_rare(operands, context),
        }
    }

    fn apply_rare<'a>(self, operands: &[Value<'a>], context: &mut Context<'a>) -> Computed<'a> {
        match (self, operands) {
            (Self::Div | Self::Int, _) => numbers::truncate(operands),
            (Self::ArePresent, _) => numbers::are_present(operands).map(Value::Bool),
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
            (Self::Truth | Self::Not, &[a]) => condition_type(a),
            (Self::In, &[a, b]) | (Self::Contains, &[b, a]) => lists::in_type(a, b),
            (Self::Between(_), &[a, low, high]) => {
                attempt!(comparison::order_type(a, low));
                comparison::order_type(a, high)
            }
            (Self::Index, &[a, b]) => lists::index_type(a, b),
            (Self::Length, &[a]) => lists::length_type(a),
            (Self::Div | Self::Int, _) => numbers::on_numbers(operands, Shape::INTEGER),
            (Self::ArePresent, _) => numbers::on_numbers(operands, Shape::BOOL),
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
