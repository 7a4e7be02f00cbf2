//! Mistakes of names and types, and their words: the same in a build, at loading and on JSON.

use super::message::{Message, nearest};
use super::shape::{Base, Declared, Shape};
use super::value::Value;
use crate::error::{Error, ErrorKind, Fix, Place};
use crate::syntax::{grammar::Grammar, lexer::is_name};

#[derive(Clone, Copy, Debug)]
pub enum Mistake<'a> {
    /// What is due, and what stands there.
    Expected(&'static str, Shape),
    /// A verb, and two operands that it cannot take together.
    Pair(&'static str, Shape, Shape),
    /// What the result must be, and what it is.
    Result(Shape, Shape),
    NoField(&'a str, &'static Declared),
    NoVariant(&'a str, &'static Declared),
    /// A function, the arguments that it takes, and those that it got.
    Count(&'a str, usize, usize),
}

pub(super) const A_NUMBER: &str = "a number";
pub(super) const A_CONDITION: &str = "a condition";
pub(super) const A_LIST: &str = "a list";
pub(super) const TEXT: &str = "text";

#[inline]
pub(super) fn expected(wanted: &'static str, got: &Value<'_>) -> Error {
    Mistake::Expected(wanted, got.shape()).into_error()
}

#[inline]
pub(super) fn bad_pair(verb: &'static str, left: &Value<'_>, right: &Value<'_>) -> Error {
    Mistake::Pair(verb, left.shape(), right.shape()).into_error()
}

impl Mistake<'_> {
    #[cold]
    pub(super) fn into_error(self) -> Error {
        let kind = match self {
            Self::NoField(..) | Self::NoVariant(..) => ErrorKind::UnknownVariable,
            Self::Count(..) => ErrorKind::ArgumentCount,
            _ => ErrorKind::TypeMismatch,
        };
        let mut words = Message::EMPTY;
        self.cause(&mut words);
        let error = Error::new(kind, words.as_str());
        words = Message::EMPTY;
        self.hint(&mut words);
        error.with_optional_hint((!words.as_str().is_empty()).then(|| words.as_str().into()))
    }

    /// The nearest name in place of a mistyped one, in the quotes that it had.
    pub(super) fn fix(self, place: &Place) -> Option<Fix> {
        let (Self::NoField(typed, owner) | Self::NoVariant(typed, owner)) = self else {
            return None;
        };
        let (meant, (before, after)) =
            (nearest(typed, owner.names)?, place.written().split_once(typed)?);
        let needs_ticks = before.is_empty() && !is_name(&Grammar::standard(), meant);
        let tick = if needs_ticks { "`" } else { "" };
        Some(Fix::new(place.span(), format_args!("{before}{tick}{meant}{tick}{after}")))
    }

    pub(super) const fn cause(&self, words: &mut Message) {
        match *self {
            Self::Expected(wanted, got) => {
                words.add("expected ").add(wanted).add(", got ").shape(got)
            }
            Self::Pair(verb, left, right) => {
                words.add("cannot ").add(verb).add(" ").shape(left).add(" and ").shape(right)
            }
            Self::Result(wanted, got) => {
                words.add("the result must be ").shape(wanted).add(", but this is ").shape(got)
            }
            Self::NoField(name, owner) => {
                words.quoted(owner.name).add(" has no field ").quoted(name)
            }
            Self::NoVariant(name, owner) => {
                words.quoted(owner.name).add(" has no variant ").quoted(name)
            }
            Self::Count(name, wanted, got) => {
                let noun = if wanted == 1 { " argument, got " } else { " arguments, got " };
                words.quoted(name).add(" takes ").number(wanted).add(noun).number(got)
            }
        };
    }

    pub(super) const fn hint(&self, words: &mut Message) {
        const ENUM: &str = "an enum takes only `==`, `!=` and `in`";
        let fixed = match *self {
            Self::NoField(name, owner) | Self::NoVariant(name, owner) => {
                return words.alternatives(name, owner.names);
            }
            Self::Result(wanted, got) => match (wanted.alone(), got.alone()) {
                (Some(Base::Bool), Some(Base::Integer | Base::Float)) => {
                    "compare it, as in `… != 0`"
                }
                (Some(Base::Integer), Some(Base::Float)) => "`int(…)` cuts off the fraction",
                _ => "",
            },
            Self::Pair(_, left, right) => match (left.alone(), right.alone()) {
                (Some(Base::Text), Some(Base::Integer | Base::Float))
                | (Some(Base::Integer | Base::Float), Some(Base::Text)) => {
                    "text never turns into a number, or back"
                }
                _ => "",
            },
            Self::Expected(_, got) => match got.alone() {
                Some(Base::Enum(_)) => ENUM,
                None => "pick an element, or go through it with `for`",
                _ => "",
            },
            Self::Count(..) => "",
        };
        words.add(fixed);
    }
}

impl Message {
    pub(super) const fn shape(&mut self, shape: Shape) -> &mut Self {
        let (one, many) = match shape.base {
            _ if shape.lists > 1 => return self.add("a list of lists"),
            Base::Any | Base::Null if shape.lists == 1 => return self.add(A_LIST),
            Base::Enum(declared) | Base::Record(declared) => {
                let noun = match (shape.lists, shape.base) {
                    (0, Base::Enum(_)) => "the enum ",
                    (0, _) => "the struct ",
                    _ => "a list of ",
                };
                return self.add(noun).quoted(declared.name);
            }
            Base::Any => ("any value", ""),
            Base::Null => ("null", ""),
            Base::Bool => ("a bool", "bools"),
            Base::Integer => ("an integer", "integers"),
            Base::Float => ("a float", "floats"),
            Base::Text => (TEXT, "texts"),
            Base::Map(_) => ("a map", "maps"),
        };
        if shape.lists == 0 { self.add(one) } else { self.add("a list of ").add(many) }
    }

    /// The nearest of the names, or else the first few.
    const fn alternatives(&mut self, typed: &str, names: &[&'static str]) {
        const SHOWN: usize = 8;
        if let Some(meant) = nearest(typed, names) {
            self.add("did you mean ").quoted(meant).add("?");
            return;
        }
        let mut at = 0;
        while at < names.len() && at < SHOWN {
            self.add(if at == 0 { "it has " } else { ", " }).quoted(names[at]);
            at += 1;
        }
        self.add(if at < names.len() { ", …" } else { "" });
    }
}
