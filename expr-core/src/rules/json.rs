//! `serde_json::Value` as a rule's input, field and result.

use super::context::{Context, ELEMENT_STEPS};
use super::field::{Depth, Described, Field, Fields};
use super::result::{Outcome, does_not_fit};
use super::shape::Shape;
use super::standard_types::fields;
use super::value::{Map, Value, Visit};
use crate::error::Error;
use alloc::{string::String, string::ToString, vec::Vec};
use bumpalo::Bump;
use serde_json::{Number, Value as Json};

type Object = serde_json::Map<String, Json>;

fields! {
    [] Json: Shape::ANY, |it, _| read(it);
    [] Object: Shape::of(super::shape::Base::Map(&Shape::ANY)), |it, _| Value::Map(it);
}

impl Fields for Json {
    type At<'a> = Self;
}

impl Fields for Object {
    type At<'a> = Self;
}

#[inline]
fn read(json: &Json) -> Value<'_> {
    match json {
        Json::Null => Value::NULL,
        Json::Bool(value) => Value::Bool(*value),
        Json::Number(number) => match number.as_i128() {
            Some(integer) => Value::Integer(integer),
            None => Value::Float(number.as_f64().unwrap_or_else(|| past_the_floats(number))),
        },
        Json::String(text) => Value::Text(text),
        Json::Array(items) => Value::List(items),
        Json::Object(object) => Value::Map(object),
    }
}

/// With serde_json's `arbitrary_precision`, a number may be as large as `1e999`.
#[cold]
fn past_the_floats(number: &Number) -> f64 {
    if number.to_string().starts_with('-') { f64::NEG_INFINITY } else { f64::INFINITY }
}

impl Map for Object {
    fn length(&self) -> usize {
        self.len()
    }

    fn find<'a>(&'a self, key: &str, _: &'a Bump) -> Option<Value<'a>> {
        self.get(key).map(read)
    }

    fn visit<'a>(&'a self, _: &'a Bump, visit: Visit<'a, '_>) {
        for (key, value) in self {
            if !visit(key, read(value)) {
                break;
            }
        }
    }
}

impl Outcome for Json {
    const WANTED: Shape = Shape::ANY;
    const TAKES_ABSENCE: bool = true;

    fn from_value<'a>(value: Value<'a>, context: &mut Context<'a>) -> Result<Self, Error> {
        write(value, context, 0)
    }
}

fn write<'a>(value: Value<'a>, context: &mut Context<'a>, depth: usize) -> Result<Json, Error> {
    context.descend(depth)?;
    if let Some(items) = value.items() {
        context.spend(items.length().saturating_mul(ELEMENT_STEPS))?;
        let mut array = Vec::with_capacity(items.length());
        for index in 0..items.length() {
            array.push(write(items.at(index, context.arena), context, depth + 1)?);
        }
        Ok(Json::Array(array))
    } else if value.entries().is_some() {
        let mut object = Object::new();
        value.try_entries(context.arena, |key, value| {
            context.spend(key.len() + OBJECT_STEPS)?;
            write(value, context, depth + 1).map(|value| _ = object.insert(key.into(), value))
        })?;
        Ok(Json::Object(object))
    } else {
        scalar(value, context)
    }
}

/// An object's least node takes some hundred bytes.
const OBJECT_STEPS: usize = 24;

fn scalar(value: Value<'_>, context: &mut Context<'_>) -> Result<Json, Error> {
    Ok(match value {
        Value::Bool(value) => value.into(),
        Value::Integer(value) => (i64::try_from(value).map(Json::from))
            .or(u64::try_from(value).map(Json::from))
            .map_err(|_| does_not_fit(&value, "JSON"))?,
        Value::Float(value) => {
            Number::from_f64(value).ok_or_else(|| does_not_fit(&value, "JSON"))?.into()
        }
        Value::Text(text) => context.spend(text.len()).map(|()| text.into())?,
        _ => Json::Null,
    })
}
