//! What a rule computes with. A value borrows from the input, the rule or the evaluation's arena.

use super::absence::{Absence, Present};
use super::shape::{Base, Shape};
use bumpalo::Bump;

/// With a tag of one word, every part is a whole word.
#[derive(Clone, Copy)]
#[repr(u64)]
pub enum Value<'a> {
    /// Null, or unknown.
    Absent(Absence),
    Bool(bool),
    Integer(i128),
    Float(f64),
    Text(&'a str),
    /// A list that the rule made.
    Values(&'a [Value<'a>]),
    List(&'a dyn List),
    Map(&'a dyn Map),
    Record(&'a dyn Record),
}

pub trait List {
    fn length(&self) -> usize;
    fn at<'a>(&'a self, index: usize, arena: &'a Bump) -> Value<'a>;
}

/// Takes a key and its value, and says whether to go on.
pub type Visit<'a, 'v> = &'v mut dyn FnMut(&'a str, Value<'a>) -> bool;

pub trait Map {
    fn length(&self) -> usize;
    fn find<'a>(&'a self, key: &str, arena: &'a Bump) -> Option<Value<'a>>;
    fn visit<'a>(&'a self, arena: &'a Bump, visit: Visit<'a, '_>);
}

/// A struct. Positions are those of its shape's fields.
pub trait Record {
    fn names(&self) -> &'static [&'static str];
    fn field<'a>(&'a self, position: usize, arena: &'a Bump) -> Value<'a>;
}

/// Either kind of list.
#[derive(Clone, Copy)]
pub(crate) enum Items<'a> {
    Made(&'a [Value<'a>]),
    Read(&'a dyn List),
}

impl<'a> Items<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn length(self) -> usize {
        match self {
            Self::Made(values) => values.len(),
            Self::Read(list) => list.length(),
        }
    }

    /// Unknown past the end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn at(self, index: usize, arena: &'a Bump) -> Value<'a> {
        match self {
            Self::Made(values) => values.get(index).map_or(Value::MISSING, Value::by_parts),
            Self::Read(list) => list.at(index, arena).by_parts(),
        }
    }
}

impl<'a> Value<'a> {
    pub const NULL: Self = Self::Absent(Absence::NULL);
    pub const MISSING: Self = Self::Absent(Absence::MISSING);

    /// What an operation gives for an operand that is absent.
    #[inline(always)]
    pub fn unknown(absence: Absence) -> Self {
        Self::Absent(absence.to_unknown())
    }

    #[inline(always)]
    pub(crate) fn of_truth(truth: Present<bool>) -> Self {
        truth.map_or_else(Self::unknown, Self::Bool)
    }

    /// A copy which, if it is absent and does not yet say where, names this step.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn placed(&self, step: u32) -> Self {
        match *self {
            Self::Absent(absence) => Self::Absent(absence.placed(step)),
            _ => self.by_parts(),
        }
    }

    /// A copy by parts. A processor stalls if it reads whole what it has just written in parts.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn by_parts(&self) -> Self {
        match *self {
            Self::Absent(absence) => Self::Absent(absence),
            Self::Bool(truth) => Self::Bool(truth),
            Self::Integer(number) => Self::Integer(number),
            Self::Float(number) => Self::Float(number),
            Self::Text(text) => Self::Text(text),
            Self::Values(values) => Self::Values(values),
            Self::List(list) => Self::List(list),
            Self::Map(map) => Self::Map(map),
            Self::Record(record) => Self::Record(record),
        }
    }

    #[inline(always)]
    pub(crate) fn absence(&self) -> Option<Absence> {
        if let Self::Absent(absence) = *self { Some(absence) } else { None }
    }

    #[inline(always)]
    pub(crate) fn integer(&self) -> Option<i128> {
        if let Self::Integer(value) = *self { Some(value) } else { None }
    }

    #[inline(always)]
    pub(crate) fn float(&self) -> Option<f64> {
        match *self {
            Self::Float(value) => Some(value),
            _ => self.integer().map(nearest_float),
        }
    }

    #[inline(always)]
    pub(crate) fn items(&self) -> Option<Items<'a>> {
        match *self {
            Self::Values(values) => Some(Items::Made(values)),
            Self::List(list) => Some(Items::Read(list)),
            _ => None,
        }
    }

    /// The number of entries of a map or a struct.
    pub(crate) fn entries(&self) -> Option<usize> {
        match self {
            Self::Map(map) => Some(map.length()),
            Self::Record(record) => Some(record.names().len()),
            _ => None,
        }
    }

    /// The entry of a map or a struct.
    #[inline]
    pub(crate) fn find(&self, key: &str, arena: &'a Bump) -> Option<Self> {
        match *self {
            Self::Map(map) => map.find(key, arena),
            Self::Record(record) => {
                Some(record.field(record.names().iter().position(|&name| name == key)?, arena))
            }
            _ => None,
        }
    }

    /// Visits the entries of a map or a struct, up to the first failure.
    pub(crate) fn try_entries<E>(
        &self,
        arena: &'a Bump,
        mut visit: impl FnMut(&'a str, Self) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut result = Ok(());
        match *self {
            Self::Map(map) => map.visit(arena, &mut |key, value| {
                result = visit(key, value);
                result.is_ok()
            }),
            Self::Record(record) => {
                for (position, name) in record.names().iter().enumerate() {
                    visit(name, record.field(position, arena))?;
                }
            }
            _ => {}
        }
        result
    }

    /// As much of the type as a message needs.
    #[inline]
    pub(crate) fn shape(&self) -> Shape {
        match self {
            Self::Absent(_) => Shape::NULL,
            Self::Bool(_) => Shape::BOOL,
            Self::Integer(_) => Shape::INTEGER,
            Self::Float(_) => Shape::FLOAT,
            Self::Text(_) => Shape::TEXT,
            Self::Values(_) | Self::List(_) => Shape::ANY.list(),
            Self::Map(_) | Self::Record(_) => Shape::of(Base::Map(&Shape::ANY)),
        }
    }
}

/// Processors convert 64 bits themselves, and 128 only through a call.
#[inline(always)]
fn nearest_float(integer: i128) -> f64 {
    #[cold]
    #[inline(never)]
    fn wide(integer: i128) -> f64 {
        integer as f64
    }
    i64::try_from(integer).map_or_else(|_| wide(integer), |narrow| narrow as f64)
}
