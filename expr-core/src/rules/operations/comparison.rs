//! Order and equality.

use super::Typed;
use super::logic::Decided;
use super::order::{numeric_order, single_order};
use crate::builtins::Op;
use crate::error::{Error, ErrorKind};
use crate::rules::mistake::{Mistake, bad_pair};
use crate::rules::shape::{Base, Shape};
use crate::rules::value::{Items, Value};
use crate::rules::{absence::Absence, context::Context};
use core::cmp::Ordering;

const COMPARE: &str = "compare";
const ORDERED: &str = "a number or text";

/// How two values are compared.
#[derive(Clone, Copy)]
pub(crate) struct Manner {
    /// Whether numbers are rounded to `f32` first.
    is_single: bool,
    /// Only within two whole lists does null equal null.
    is_within_lists: bool,
    depth: u8,
}

impl Manner {
    pub(crate) const EXACT: Self = Self::new(false);

    pub(super) const fn new(is_single: bool) -> Self {
        Self { is_single, is_within_lists: false, depth: 0 }
    }

    /// `None` unless both are numbers or both are bools.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn order(self, a: &Value<'_>, b: &Value<'_>) -> Result<Option<Ordering>, Error> {
        match (if self.is_single { single_order(a, b) } else { numeric_order(a, b) }, a, b) {
            (Some(None), _, _) => Err(not_a_number()),
            (Some(order), _, _) => Ok(order),
            (None, Value::Bool(a), Value::Bool(b)) => Ok(Some(a.cmp(b))),
            _ => Ok(None),
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn compare<'a>(
    op: Op,
    [a, b]: [&Value<'a>; 2],
    manner: Manner,
    context: &mut Context<'a>,
) -> Decided {
    if matches!(op, Op::Equal | Op::NotEqual) {
        let are_equal = are_equal([a, b], manner, context)?;
        return Ok(are_equal.map(|are_equal| are_equal == (op == Op::Equal)));
    }
    let order = match (manner.order(a, b)?, a, b) {
        (Some(order), _, _) => order,
        (_, Value::Text(a), Value::Text(b)) => {
            context.scan(a.len().min(b.len())).map(|()| a.cmp(b))?
        }
        (_, Value::Absent(absence), _) | (_, _, Value::Absent(absence)) => {
            return Ok(Err(*absence));
        }
        _ => return Err(cannot_order(a.shape(), b.shape())),
    };
    Ok(Ok(match op {
        Op::Less => order.is_lt(),
        Op::LessOrEqual => order.is_le(),
        Op::Greater => order.is_gt(),
        _ => order.is_ge(),
    }))
}

#[cold]
fn not_a_number() -> Error {
    Error::new(ErrorKind::Arithmetic, "cannot compare NaN").with_hint("ask `is_nan(…)` first")
}

#[cold]
fn cannot_order(a: Shape, b: Shape) -> Error {
    order_type(a, b).err().unwrap_or(Mistake::Pair(COMPARE, a, b)).into_error()
}

pub(super) const fn order_type(a: Shape, b: Shape) -> Typed {
    if a.may_be_number() && b.may_be_number()
        || a.may_be_text() && b.may_be_text()
        || a.may_be_bool() && b.may_be_bool()
    {
        Ok(Shape::BOOL)
    } else if a.or(b).is_none() {
        Err(Mistake::Pair(COMPARE, a, b))
    } else {
        Err(Mistake::Expected(ORDERED, if a.may_be_number() || a.may_be_text() { b } else { a }))
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn are_equal<'a>(
    [a, b]: [&Value<'a>; 2],
    manner: Manner,
    context: &mut Context<'a>,
) -> Decided {
    match (a, b) {
        (Value::Text(a), Value::Text(b)) if a.len() != b.len() => Ok(Ok(false)),
        (Value::Text(a), Value::Text(b)) => context.scan(b.len()).map(|()| Ok(a == b)),
        (Value::Absent(absence), other) | (other, Value::Absent(absence)) => {
            equals_absent(*absence, other, manner)
        }
        _ => match manner.order(a, b)? {
            Some(order) => Ok(Ok(order.is_eq())),
            None => have_equal_parts(&[a.by_parts(), b.by_parts()], manner, context),
        },
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn equals_absent(absence: Absence, other: &Value<'_>, manner: Manner) -> Decided {
    Ok(match *other {
        _ if !absence.is_null() => Err(absence),
        Value::Absent(other) if !other.is_null() => Err(other),
        Value::Absent(_) if manner.is_within_lists => Ok(true),
        Value::Absent(_) => Err(absence),
        Value::Float(number) if number.is_nan() => return Err(not_a_number()),
        _ => Ok(false),
    })
}

/// One pair that differs settles it, whatever else is unknown. Nested values recurse through
/// here, so each of these functions keeps a small frame.
fn have_equal_parts<'a>(
    pair: &[Value<'a>; 2],
    mut manner: Manner,
    context: &mut Context<'a>,
) -> Decided {
    manner.depth += 1;
    match &as_lists(pair) {
        Some(lists) => have_equal_elements(lists, manner, context),
        None => have_equal_entries(pair, manner, context),
    }
}

fn as_lists<'a>([a, b]: &[Value<'a>; 2]) -> Option<[Items<'a>; 2]> {
    Some([a.items()?, b.items()?])
}

fn have_equal_elements<'a>(
    [a, b]: &[Items<'a>; 2],
    mut manner: Manner,
    context: &mut Context<'a>,
) -> Decided {
    if a.length() != b.length() {
        return Ok(Ok(false));
    }
    manner.is_within_lists = true;
    let (arena, mut unknown) = (context.arena, None);
    for index in 0..a.length() {
        context.descend(manner.depth.into())?;
        match are_equal([&a.at(index, arena), &b.at(index, arena)], manner, context)? {
            Ok(false) => return Ok(Ok(false)),
            pair => unknown = unknown.or(pair.err()),
        }
    }
    Ok(unknown.map_or(Ok(true), Err))
}

/// Every entry is looked at, so that a map's order cannot decide whether a mistake shows.
fn have_equal_entries<'a>(
    [a, b]: &[Value<'a>; 2],
    manner: Manner,
    context: &mut Context<'a>,
) -> Decided {
    let (Some(ours), Some(theirs)) = (a.entries(), b.entries()) else {
        return Err(bad_pair(COMPARE, a, b));
    };
    let (arena, mut differs, mut unknown) = (context.arena, ours != theirs, None);
    a.try_entries(arena, |key, value| {
        context.descend(manner.depth.into()).and_then(|()| context.look_up(key))?;
        let pair = match &b.find(key, arena) {
            Some(other) => are_equal([&value, other], manner, context)?,
            None => Ok(false),
        };
        (differs, unknown) = (differs || matches!(pair, Ok(false)), unknown.or(pair.err()));
        Ok::<(), Error>(())
    })?;
    Ok(if differs { Ok(false) } else { unknown.map_or(Ok(true), Err) })
}

pub(crate) const fn equality_type(a: Shape, b: Shape) -> Typed {
    match (a.or(b), a.base, b.base) {
        (Some(_), _, _)
        | (_, Base::Map(_), Base::Record(_))
        | (_, Base::Record(_), Base::Map(_)) => Ok(Shape::BOOL),
        _ => Err(Mistake::Pair(COMPARE, a, b)),
    }
}
