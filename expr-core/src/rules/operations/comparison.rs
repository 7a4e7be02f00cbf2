//! Conditions, order and equality.

use super::Typed;
use super::numbers::PAST_INTEGERS;
use crate::builtins::{Op, math};
use crate::error::Error;
use crate::rules::mistake::{A_CONDITION, Mistake, bad_pair, expected};
use crate::rules::shape::{Base, Shape};
use crate::rules::{context::Context, value::Value};
use core::cmp::Ordering;

const COMPARE: &str = "compare";
const ORDERED: &str = "a number or text";

/// An operator whose first operand may settle the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lazy {
    And,
    Or,
    /// `??`
    Otherwise,
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_true(condition: &Value<'_>) -> Result<bool, Error> {
    match *condition {
        Value::Bool(truth) => Ok(truth),
        Value::Null => Ok(false),
        Value::Integer(number) => Ok(number != 0),
        Value::Float(number) => Ok(math::is_true(number)),
        _ => Err(expected(A_CONDITION, condition)),
    }
}

pub(crate) const fn condition_type(condition: Shape) -> Typed {
    if condition.may_be_number() {
        Ok(Shape::BOOL)
    } else {
        Err(Mistake::Expected(A_CONDITION, condition))
    }
}

/// Whether the first operand settles it. If so, it has become the result.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn settle(operator: Lazy, first: &mut Value<'_>) -> Result<bool, Error> {
    if operator == Lazy::Otherwise {
        return Ok(!first.is_null());
    }
    let truth = is_true(first)?;
    *first = Value::Bool(truth);
    Ok(truth == (operator == Lazy::Or))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn compare<'a>(
    op: Op,
    a: &Value<'a>,
    b: &Value<'a>,
    context: &mut Context<'a>,
) -> Result<bool, Error> {
    if matches!(op, Op::Equal | Op::NotEqual) {
        return are_equal(a, b, context, 0).map(|are_equal| are_equal == (op == Op::Equal));
    }
    let order = match (numeric_order(a, b), a, b) {
        (Some(order), _, _) => order,
        (_, Value::Text(a), Value::Text(b)) => {
            context.scan(a.len().min(b.len())).map(|()| Some(a.cmp(b)))?
        }
        (_, Value::Null, _) | (_, _, Value::Null) => None,
        _ => return Err(cannot_order(a.shape(), b.shape())),
    };
    Ok(order.is_some_and(|order| match op {
        Op::Less => order.is_lt(),
        Op::LessOrEqual => order.is_le(),
        Op::Greater => order.is_gt(),
        _ => order.is_ge(),
    }))
}

#[cold]
fn cannot_order(a: Shape, b: Shape) -> Error {
    order_type(a, b).err().unwrap_or(Mistake::Pair(COMPARE, a, b)).into_error()
}

pub(super) const fn order_type(a: Shape, b: Shape) -> Typed {
    if a.may_be_number() && b.may_be_number() || a.may_be_text() && b.may_be_text() {
        Ok(Shape::BOOL)
    } else if a.or(b).is_none() {
        Err(Mistake::Pair(COMPARE, a, b))
    } else {
        Err(Mistake::Expected(ORDERED, if a.may_be_number() || a.may_be_text() { b } else { a }))
    }
}

/// `None` unless both are numbers. Then the order, which NaN does not have.
#[cfg_attr(not(debug_assertions), inline(always))]
fn numeric_order(a: &Value<'_>, b: &Value<'_>) -> Option<Option<Ordering>> {
    Some(match (a, b) {
        (Value::Float(a), Value::Float(b)) => a.partial_cmp(b),
        (Value::Float(a), _) => mixed_order(*a, b.integer()?),
        (_, Value::Float(b)) => mixed_order(*b, a.integer()?).map(Ordering::reverse),
        _ => Some(a.integer()?.cmp(&b.integer()?)),
    })
}

#[inline(always)]
fn mixed_order(float: f64, integer: i128) -> Option<Ordering> {
    /// Only a tie with the rounded integer can be wrong, and then the float is whole.
    fn wide(float: f64, integer: i128) -> Option<Ordering> {
        match float.partial_cmp(&(integer as f64))? {
            Ordering::Equal if float >= PAST_INTEGERS => Some(Ordering::Greater),
            Ordering::Equal => Some((float as i128).cmp(&integer)),
            order => Some(order),
        }
    }
    i32::try_from(integer)
        .map_or_else(|_| wide(float, integer), |small| float.partial_cmp(&small.into()))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn are_equal<'a>(
    a: &Value<'a>,
    b: &Value<'a>,
    context: &mut Context<'a>,
    depth: usize,
) -> Result<bool, Error> {
    match (a, b) {
        (Value::Text(a), Value::Text(b)) if a.len() != b.len() => Ok(false),
        (Value::Text(a), Value::Text(b)) => context.scan(b.len()).map(|()| a == b),
        (Value::Null, other) | (other, Value::Null) => Ok(other.is_null()),
        _ => match numeric_order(a, b) {
            Some(order) => Ok(order == Some(Ordering::Equal)),
            None => have_equal_parts(&[a.by_parts(), b.by_parts()], context, depth + 1),
        },
    }
}

fn have_equal_parts<'a>(
    [a, b]: &[Value<'a>; 2],
    context: &mut Context<'a>,
    depth: usize,
) -> Result<bool, Error> {
    let arena = context.arena;
    if let (Some(a), Some(b)) = (a.items(), b.items()) {
        let mut index = 0;
        while a.length() == b.length() && index < a.length() {
            context.descend(depth)?;
            if !are_equal(&a.at(index, arena), &b.at(index, arena), context, depth)? {
                return Ok(false);
            }
            index += 1;
        }
        return Ok(a.length() == b.length());
    }
    let (Some(ours), Some(theirs)) = (a.entries(), b.entries()) else {
        return Err(bad_pair(COMPARE, a, b));
    };
    // Every entry is looked at, so that a map's order cannot decide whether a mistake shows.
    let mut are_all_equal = ours == theirs;
    a.try_entries(arena, |key, value| {
        context.descend(depth).and_then(|()| context.scan(key.len()))?;
        let other = b.find(key, arena);
        are_all_equal &=
            other.map_or(Ok(false), |other| are_equal(&value, &other, context, depth))?;
        Ok::<(), Error>(())
    })?;
    Ok(are_all_equal)
}

pub(crate) const fn equality_type(a: Shape, b: Shape) -> Typed {
    match (a.or(b), a.base, b.base) {
        (Some(_), _, _)
        | (_, Base::Map(_), Base::Record(_))
        | (_, Base::Record(_), Base::Map(_)) => Ok(Shape::BOOL),
        _ => Err(Mistake::Pair(COMPARE, a, b)),
    }
}
