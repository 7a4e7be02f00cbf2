//! Operations on text.

use super::{Computed, Operation, Typed, present};
use crate::error::Error;
use crate::rules::absence::{Present, both};
use crate::rules::mistake::{Mistake, TEXT, bad_pair, expected};
use crate::rules::shape::{Base, Shape};
use crate::rules::{context::Context, value::Value};

const ADD: &str = "add";

#[inline(always)]
pub(super) fn text_of<'a>(value: &Value<'a>) -> Result<Present<&'a str>, Error> {
    match *value {
        Value::Text(text) => Ok(Ok(text)),
        Value::Absent(absence) => Ok(Err(absence)),
        _ => Err(expected(TEXT, value)),
    }
}

/// The `result`, if all operands may be text.
pub(super) const fn on_texts(operands: &[Shape], result: Shape) -> Typed {
    match *operands {
        [first, ..] if !first.may_be_text() => Err(Mistake::Expected(TEXT, first)),
        [.., last] if !last.may_be_text() => Err(Mistake::Expected(TEXT, last)),
        _ => Ok(result),
    }
}

pub(super) fn join<'a>(
    a: Value<'a>,
    b: Value<'a>,
    context: &mut Context<'a>,
) -> Result<Present<&'a str>, Error> {
    match (a, b) {
        (Value::Text(a), Value::Text(b)) => {
            context.spend(a.len() + b.len())?;
            Ok(Ok(context.arena.alloc_str(&[a, b].concat())))
        }
        (Value::Absent(absence), _) | (_, Value::Absent(absence)) => Ok(Err(absence)),
        _ => Err(bad_pair(ADD, &a, &b)),
    }
}

/// Whether `+` may be meant to join these.
pub(super) const fn is_joined(a: Shape, b: Shape) -> bool {
    matches!((a.alone(), b.alone()), (Some(Base::Text), _) | (_, Some(Base::Text)))
}

pub(super) const fn join_type(a: Shape, b: Shape) -> Typed {
    if a.may_be_name() && b.may_be_name() {
        on_texts(&[a, b], Shape::TEXT)
    } else {
        Err(Mistake::Pair(ADD, a, b))
    }
}

/// `starts_with` and `ends_with`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn has_end<'a>(
    operation: Operation,
    text: &Value<'a>,
    end: &Value<'a>,
    context: &mut Context<'a>,
) -> Computed<'a> {
    let (text, end) = present!(both(text_of(text)?, text_of(end)?));
    context.scan(end.len())?;
    let is_start = operation == Operation::StartsWith;
    Ok(Value::Bool(if is_start { text.starts_with(end) } else { text.ends_with(end) }))
}

/// `lower`, `upper` and `trim`.
pub(super) fn change<'a>(
    operation: Operation,
    text: Value<'a>,
    context: &mut Context<'a>,
) -> Computed<'a> {
    let text = present!(text_of(&text)?);
    if operation == Operation::Trim {
        let trimmed = text.trim();
        return context.search(text.len() - trimmed.len()).map(|()| Value::Text(trimmed));
    }
    context.spend(text.len())?;
    let changed =
        if operation == Operation::Lower { text.to_lowercase() } else { text.to_uppercase() };
    context.spend(changed.len().saturating_sub(text.len()))?;
    Ok(Value::Text(context.arena.alloc_str(&changed)))
}
