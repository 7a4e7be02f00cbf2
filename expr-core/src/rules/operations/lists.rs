//! Looking into lists, maps and structs.

use super::comparison::{are_equal, equality_type};
use super::text::text_or_null;
use super::{Computed, Note, Typed, numbers};
use crate::error::Error;
use crate::rules::field::Field;
use crate::rules::mistake::{A_NUMBER, Mistake, TEXT, expected};
use crate::rules::shape::{Base, Shape};
use crate::rules::{context::Context, value::Value};

const WITH_FIELDS: &str = "a struct or a map";
const WITH_PARTS: &str = "a list or a map";
const WITH_LENGTH: &str = "a list, text or a map";

/// A name at the top of a rule.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn name<'a>(
    input: &'a impl Field,
    name: &str,
    constant: f64,
    note: Note,
    context: &mut Context<'a>,
) -> Computed<'a> {
    if note == Note::Constant {
        return Ok(Value::Float(constant));
    }
    member(&input.value(context.arena), name, note, context)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn member<'a>(
    owner: &Value<'a>,
    name: &str,
    note: Note,
    context: &mut Context<'a>,
) -> Computed<'a> {
    match (owner, note) {
        (Value::Record(record), Note::Field(position)) => {
            Ok(record.field(position, context.arena).by_parts())
        }
        (Value::Null, _) => Ok(Value::Null),
        (Value::Map(_) | Value::Record(_), _) => {
            context.scan(name.len())?;
            Ok(owner.find(name, context.arena).as_ref().map_or(Value::Null, Value::by_parts))
        }
        _ => Err(expected(WITH_FIELDS, owner)),
    }
}

pub(crate) const fn member_type(owner: Shape, name: &str) -> Result<(Shape, Note), Mistake<'_>> {
    match owner.alone() {
        Some(Base::Record(record)) => match record.position(name) {
            Some(position) => Ok((record.shapes[position], Note::Field(position))),
            None => Err(Mistake::NoField(name, record)),
        },
        Some(Base::Map(value)) => Ok((*value, Note::None)),
        Some(Base::Any | Base::Null) => Ok((owner, Note::None)),
        _ => Err(Mistake::Expected(WITH_FIELDS, owner)),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn index<'a>(
    owner: &Value<'a>,
    key: &Value<'a>,
    context: &mut Context<'a>,
) -> Computed<'a> {
    match (owner.items(), owner) {
        (Some(_), _) if key.float().is_none() && !key.is_null() => Err(expected(A_NUMBER, key)),
        (Some(items), _) => {
            let index = key
                .integer()
                .or_else(|| key.float().and_then(|it| numbers::whole(Value::Float(it)).ok()));
            let index = index.and_then(|index| usize::try_from(index).ok());
            Ok(index.map_or(Value::Null, |index| items.at(index, context.arena)))
        }
        (_, Value::Null) => Ok(Value::Null),
        (_, Value::Map(_) | Value::Record(_)) => text_or_null(key)?
            .map_or(Ok(Value::Null), |key| member(owner, key, Note::None, context)),
        (_, other) => Err(expected(WITH_PARTS, other)),
    }
}

pub(super) const fn index_type(owner: Shape, key: Shape) -> Typed {
    match (owner.alone(), owner.element()) {
        (None, Some(element)) => numbers::on_numbers(&[key], element),
        (Some(Base::Any | Base::Null), _) => Ok(owner),
        (Some(Base::Map(value)), _) if key.may_be_name() => Ok(*value),
        (Some(Base::Record(_)), _) if key.may_be_name() => Ok(Shape::ANY),
        (Some(Base::Map(_) | Base::Record(_)), _) => Err(Mistake::Expected(TEXT, key)),
        _ => Err(Mistake::Expected(WITH_PARTS, owner)),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn is_in<'a>(
    part: &Value<'a>,
    whole: &Value<'a>,
    context: &mut Context<'a>,
) -> Result<bool, Error> {
    if let Some(items) = whole.items() {
        let length = items.length();
        for index in 0..length {
            if are_equal(part, &items.at(index, context.arena), context, 0)? {
                return context.spend(index / 8).map(|()| true);
            }
        }
        return context.spend(length / 8).map(|()| false);
    }
    match *whole {
        Value::Null => Ok(false),
        Value::Text(text) => match text_or_null(part)? {
            Some(part) => context.scan(text.len()).map(|()| text.contains(part)),
            None => Ok(false),
        },
        Value::Map(_) | Value::Record(_) => match text_or_null(part)? {
            Some(key) => context.scan(key.len()).map(|()| whole.find(key, context.arena).is_some()),
            None => Ok(false),
        },
        _ => Err(expected(WITH_LENGTH, whole)),
    }
}

pub(super) const fn in_type(part: Shape, whole: Shape) -> Typed {
    match (whole.element(), whole.base) {
        (Some(element), _) => equality_type(part, element),
        (_, Base::Text | Base::Map(_)) if part.may_be_name() => Ok(Shape::BOOL),
        (_, Base::Text | Base::Map(_)) => Err(Mistake::Expected(TEXT, part)),
        _ => Err(Mistake::Expected(WITH_LENGTH, whole)),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn length<'a>(whole: &Value<'a>, context: &mut Context<'a>) -> Computed<'a> {
    let count = match (whole.items(), whole) {
        (Some(items), _) => items.length(),
        (_, Value::Null) => return Ok(Value::Null),
        (_, Value::Text(text)) => context.scan(text.len()).map(|()| text.chars().count())?,
        (_, other) => other.entries().ok_or_else(|| expected(WITH_LENGTH, other))?,
    };
    Ok(Value::Integer(count as i128))
}

pub(super) const fn length_type(whole: Shape) -> Typed {
    match (whole.element(), whole.base) {
        (Some(_), _) | (_, Base::Text | Base::Map(_)) => Ok(Shape::INTEGER),
        _ => Err(Mistake::Expected(WITH_LENGTH, whole)),
    }
}
