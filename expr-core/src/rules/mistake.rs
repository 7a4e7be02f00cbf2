//! Mistakes of names and types, and their words: the same in a build, at loading and on JSON.

use super::message::{Message, is_same, nearest};
use super::shape::{Base, Declared, Shape};
use super::value::Value;
use crate::error::{Error, ErrorKind};

#[derive(Clone, Copy, Debug)]
pub enum Mistake<'a> {
    /// What is due, and what stands there.
    Expected(&'static str, Shape),
    NoCondition(Shape),
    NoNumber(Shape),
    /// A verb, and two operands that it cannot take together.
    Pair(&'static str, Shape, Shape),
    /// What the result must be, and what it is.
    Result(Shape, Shape),
    NoField(&'a str, &'static Declared),
    /// A field of a value that has none.
    NoFields(&'a str, Shape),
    NoVariant(&'a str, &'static Declared),
    /// `e` or `pi`, and the input's type.
    BareConstant(&'a str, Shape),
    /// An equation for the name of a field.
    HidesField(&'a str),
    InText,
    /// A function, the arguments that it takes, and those that it got.
    Count(&'a str, usize, usize),
}

pub(super) const A_LIST: &str = "a list";
pub(super) const TEXT: &str = "text";
pub(super) const WITH_PARTS: &str = "a list or a map";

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
            Self::BareConstant(..) => ErrorKind::Ambiguous,
            Self::HidesField(_) => ErrorKind::InvalidDefinition,
            _ => ErrorKind::TypeMismatch,
        };
        let mut words = Message::EMPTY;
        self.cause(&mut words);
        let error = Error::new(kind, words.as_str());
        words = Message::EMPTY;
        self.hint(&mut words);
        error.with_optional_hint((!words.as_str().is_empty()).then(|| words.as_str().into()))
    }

    pub(super) const fn cause(&self, words: &mut Message) {
        match *self {
            Self::Expected(wanted, got) => {
                words.add("expected ").add(wanted).add(", got ").shape(got)
            }
            Self::NoCondition(got) => words.add("expected a condition, got ").shape(got),
            Self::NoNumber(got) => words.add("expected a number, got ").shape(got),
            Self::Pair(verb, left, right) => {
                words.add("cannot ").add(verb).add(" ").shape(left).add(" and ").shape(right)
            }
            Self::Result(wanted, got) => {
                words.add("the result must be ").shape(wanted).add(", but this is ").shape(got)
            }
            Self::NoField(name, owner) => {
                words.quoted(owner.name).add(" has no field ").quoted(name)
            }
            Self::NoFields(_, got) => words.add("expected a struct or a map, got ").shape(got),
            Self::BareConstant(name, _) => words.quoted(name).add(" may be a field, or a constant"),
            Self::HidesField(name) => words.add("this equation hides the field ").quoted(name),
            Self::InText => words.add("`in` looks in a list or a map, but this is text"),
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
        const TO_NUMBER: &str = "a bool is no number: `int(…)` gives 1 or 0";
        const TO_BOOL: &str = "compare it, as in `… != 0` or `… in [1, 2]`";
        let fixed = match *self {
            Self::NoField(name, owner) | Self::NoVariant(name, owner) => {
                return words.alternatives(name, owner.names);
            }
            Self::BareConstant(name, input) => {
                words.add("write ").quoted(if is_same(name, "e") { "exp(1)" } else { "π" });
                match input.alone() {
                    Some(Base::Record(_)) => " for the constant; the input has no such field",
                    _ => " for the constant, or the name in backticks for the field",
                }
            }
            Self::HidesField(_) => "give it another name, or write `==` to compare",
            Self::InText => "write `text.contains(part)`, or a list such as `['a']`",
            Self::NoFields(name, got) if means_length(name) && got.has_length() => {
                "write `len(…)`, or `.len()`"
            }
            Self::Result(wanted, got) => match (wanted.alone(), got.alone()) {
                (Some(Base::Bool), Some(Base::Integer | Base::Float)) => TO_BOOL,
                (Some(Base::Integer | Base::Float), Some(Base::Bool)) => TO_NUMBER,
                (Some(Base::Integer), Some(Base::Float)) => "`int(…)` cuts off the fraction",
                _ => "",
            },
            Self::Pair(_, left, right) => match (left.alone(), right.alone()) {
                (Some(other), Some(Base::Integer | Base::Float))
                | (Some(Base::Integer | Base::Float), Some(other)) => match other {
                    Base::Text => "text never turns into a number, or back",
                    Base::Bool => TO_NUMBER,
                    _ => "",
                },
                _ => "",
            },
            Self::NoCondition(got) if got.may_be_number() => TO_BOOL,
            Self::NoNumber(got) if got.may_be_bool() => TO_NUMBER,
            Self::Expected(_, got)
            | Self::NoCondition(got)
            | Self::NoNumber(got)
            | Self::NoFields(_, got) => match got.alone() {
                Some(Base::Enum(_)) => "an enum takes only `==`, `!=` and `in`",
                None => "pick an element, or go through it with `for`",
                _ => "",
            },
            Self::Count(..) => "",
        };
        words.add(fixed);
    }
}

/// Whether other languages have a field of this name for a length.
pub(super) const fn means_length(name: &str) -> bool {
    matches!(name.as_bytes(), b"length" | b"Length" | b"size" | b"len" | b"count" | b"Count")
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
