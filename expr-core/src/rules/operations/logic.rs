//! Conditions, which are true, false or unknown.

use super::{Computed, Typed};
use crate::error::Error;
use crate::rules::absence::Present;
use crate::rules::mistake::Mistake;
use crate::rules::shape::Shape;
use crate::rules::value::Value;

/// An operator whose first operand may settle the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lazy {
    And,
    Or,
    /// `??`
    Otherwise,
}

pub(super) type Decided = Result<Present<bool>, Error>;

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn truth(condition: &Value<'_>) -> Decided {
    match *condition {
        Value::Bool(truth) => Ok(Ok(truth)),
        Value::Absent(absence) => Ok(Err(absence)),
        _ => Err(Mistake::NoCondition(condition.shape()).into_error()),
    }
}

pub(crate) const fn condition_type(condition: Shape) -> Typed {
    if condition.may_be_bool() { Ok(Shape::BOOL) } else { Err(Mistake::NoCondition(condition)) }
}

/// Whether the first operand is the result, whatever the second is.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn settles(operator: Lazy, first: &Value<'_>) -> Result<bool, Error> {
    if operator == Lazy::Otherwise {
        return Ok(first.absence().is_none());
    }
    Ok(truth(first)?.is_ok_and(|truth| truth == (operator == Lazy::Or)))
}

/// The result where the first operand has not settled it. The second may still do so.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn join<'a>(operator: Lazy, first: &Value<'a>, second: &Value<'a>) -> Computed<'a> {
    if operator == Lazy::Otherwise {
        return Ok(second.by_parts());
    }
    Ok(Value::of_truth(match (first.absence(), truth(second)?) {
        (_, Ok(truth)) if truth == (operator == Lazy::Or) => Ok(truth),
        (Some(absence), _) => Err(absence),
        (None, second) => second,
    }))
}
