//! Looking into lists, maps and structs.

use super::comparison::{are_equal, equality_type};
use super::logic::Decided;
use super::text::text_of;
use super::{Computed, Note, Typed, numbers};
use crate::rules::field::Field;
use crate::rules::mistake::{Mistake, TEXT, WITH_PARTS, expected};
use crate::rules::shape::{Base, Shape};
use crate::rules::{context::Context, value::Value};

/// So many elements are searched for a step.
const ELEMENTS_A_STEP: usize = 4;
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
        (Value::Absent(absence), _) => Ok(Value::unknown(*absence)),
        (Value::Map(_) | Value::Record(_), _) => {
            context.look_up(name)?;
            Ok(owner.find(name, context.arena).as_ref().map_or(Value::MISSING, Value::by_parts))
        }
        _ => Err(Mistake::NoFields(name, owner.shape()).into_error()),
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
        _ => Err(Mistake::NoFields(name, owner)),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn index<'a>(
    owner: &Value<'a>,
    key: &Value<'a>,
    context: &mut Context<'a>,
) -> Computed<'a> {
    match (owner.items(), owner, key) {
        (Some(_), _, Value::Absent(absence)) | (_, Value::Absent(absence), _) => {
            Ok(Value::unknown(*absence))
        }
        (Some(items), _, _) => {
            let index = match *key {
                Value::Integer(index) => Some(index),
                Value::Float(index) => numbers::exactly(index),
                _ => return Err(Mistake::NoNumber(key.shape()).into_error()),
            };
            let index = index.and_then(|index| usize::try_from(index).ok());
            Ok(index.map_or(Value::MISSING, |index| items.at(index, context.arena)))
        }
        (_, Value::Map(_) | Value::Record(_), _) => match text_of(key)? {
            Ok(key) => member(owner, key, Note::None, context),
            Err(absence) => Ok(Value::unknown(absence)),
        },
        _ => Err(expected(WITH_PARTS, owner)),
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

/// One element that is equal settles it, whatever else is unknown.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn is_in<'a>(
    part: &Value<'a>,
    whole: &Value<'a>,
    note: Note,
    context: &mut Context<'a>,
) -> Decided {
    let mut unknown = part.absence().filter(|absence| !absence.is_null());
    if let Some(items) = whole.items() {
        let length = items.length();
        for index in 0..length {
            let element = items.at(index, context.arena);
            match are_equal([part, &element], note.manner(index), context)? {
                Ok(true) => return context.spend(index / ELEMENTS_A_STEP).map(|()| Ok(true)),
                pair => unknown = unknown.or(pair.err()),
            }
        }
        return context.spend(length / ELEMENTS_A_STEP).map(|()| unknown.map_or(Ok(false), Err));
    }
    match *whole {
        Value::Absent(absence) => Ok(Err(unknown.unwrap_or(absence))),
        Value::Map(_) | Value::Record(_) => match text_of(part)? {
            Ok(key) => context.look_up(key).map(|()| Ok(whole.find(key, context.arena).is_some())),
            Err(absence) => Ok(Err(absence)),
        },
        Value::Text(_) => Err(Mistake::InText.into_error()),
        _ => Err(expected(WITH_PARTS, whole)),
    }
}

pub(super) const fn in_type(part: Shape, whole: Shape) -> Typed {
    match (whole.element(), whole.base) {
        (Some(element), _) => equality_type(part, element),
        (_, Base::Map(_)) if part.may_be_name() => Ok(Shape::BOOL),
        (_, Base::Map(_)) => Err(Mistake::Expected(TEXT, part)),
        (_, Base::Text) => Err(Mistake::InText),
        _ => Err(Mistake::Expected(WITH_PARTS, whole)),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn contains<'a>(
    whole: &Value<'a>,
    part: &Value<'a>,
    note: Note,
    context: &mut Context<'a>,
) -> Decided {
    match (whole, part) {
        (Value::Absent(absence), _) | (_, Value::Absent(absence)) => Ok(Err(*absence)),
        (Value::Text(text), Value::Text(part)) => {
            context.search(text.len()).map(|()| Ok(text.contains(part)))
        }
        (Value::Text(_), _) => Err(expected(TEXT, part)),
        _ => is_in(part, whole, note, context),
    }
}

pub(super) const fn contains_type(whole: Shape, part: Shape) -> Typed {
    match whole.alone() {
        Some(Base::Text) if part.may_be_name() => Ok(Shape::BOOL),
        Some(Base::Text) => Err(Mistake::Expected(TEXT, part)),
        _ => in_type(part, whole),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn length<'a>(whole: &Value<'a>, context: &mut Context<'a>) -> Computed<'a> {
    let count = match (whole.items(), whole) {
        (Some(items), _) => items.length(),
        (_, Value::Absent(absence)) => return Ok(Value::unknown(*absence)),
        (_, Value::Text(text)) => context.scan(text.len()).map(|()| text.chars().count())?,
        (_, other) => other.entries().ok_or_else(|| expected(WITH_LENGTH, other))?,
    };
    Ok(Value::Integer(count as i128))
}

pub(super) const fn length_type(whole: Shape) -> Typed {
    if whole.has_length() { Ok(Shape::INTEGER) } else { Err(Mistake::Expected(WITH_LENGTH, whole)) }
}
