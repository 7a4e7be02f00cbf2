//! The types of a rule's values, as constants. Any of them may also be null or unknown.

use super::message::{is_same, split_at_dot};

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub(crate) base: Base,
    /// How many lists lie around it.
    pub(crate) lists: u32,
    /// Whether its floats are `f32`s.
    pub(crate) is_single: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Base {
    /// Known only when the rule runs.
    Any,
    /// Nothing but null.
    Null,
    Bool,
    Integer,
    Float,
    Text,
    Enum(&'static Declared),
    Record(&'static Declared),
    Map(&'static Shape),
}

/// A struct and its fields, or an enum and its variants.
#[derive(Debug)]
pub struct Declared {
    pub name: &'static str,
    /// Tells two types of one name apart.
    pub module: &'static str,
    pub names: &'static [&'static str],
    /// Empty for an enum.
    pub shapes: &'static [Shape],
}

impl Declared {
    pub(crate) const fn position(&self, name: &str) -> Option<usize> {
        let mut position = 0;
        while position < self.names.len() {
            if is_same(self.names[position], name) {
                return Some(position);
            }
            position += 1;
        }
        None
    }

    pub(crate) const fn is(&self, other: &Self) -> bool {
        is_same(self.name, other.name)
            && is_same(self.module, other.module)
            && self.names.len() == other.names.len()
    }
}

impl Shape {
    pub(crate) const ANY: Self = Self::of(Base::Any);
    pub(crate) const NULL: Self = Self::of(Base::Null);
    pub(crate) const BOOL: Self = Self::of(Base::Bool);
    pub(crate) const INTEGER: Self = Self::of(Base::Integer);
    pub(crate) const FLOAT: Self = Self::of(Base::Float);
    pub(crate) const TEXT: Self = Self::of(Base::Text);

    pub const fn of(base: Base) -> Self {
        Self { base, lists: 0, is_single: false }
    }

    pub(crate) const fn list(self) -> Self {
        Self { lists: self.lists + 1, ..self }
    }

    /// The base, unless this is a list.
    pub(crate) const fn alone(self) -> Option<Base> {
        if self.lists == 0 { Some(self.base) } else { None }
    }

    /// The type of a field, if this is a struct with that field.
    const fn field(self, name: &str) -> Option<Self> {
        let Some(Base::Record(record)) = self.alone() else { return None };
        if let Some(position) = record.position(name) {
            Some(record.shapes[position])
        } else {
            None
        }
    }

    pub(crate) const fn has_field(self, name: &str) -> bool {
        self.field(name).is_some()
    }

    /// Whether a name, which may have dots, leads to a field.
    pub(crate) const fn has_path(self, path: &str) -> bool {
        match split_at_dot(path) {
            _ if self.has_field(path) => true,
            Some((first, rest)) => matches!(self.field(first), Some(inner) if inner.has_path(rest)),
            None => false,
        }
    }

    /// Whether it fits wherever a value is due.
    pub(crate) const fn is_open(self) -> bool {
        matches!(self.alone(), Some(Base::Any | Base::Null))
    }

    pub(crate) const fn may_be_bool(self) -> bool {
        self.is_open() || matches!(self.alone(), Some(Base::Bool))
    }

    pub(crate) const fn may_be_number(self) -> bool {
        self.is_open() || matches!(self.alone(), Some(Base::Integer | Base::Float))
    }

    pub(crate) const fn may_be_text(self) -> bool {
        self.is_open() || matches!(self.alone(), Some(Base::Text))
    }

    /// Text, or an enum as its variant's name.
    pub(crate) const fn may_be_name(self) -> bool {
        self.may_be_text() || matches!(self.alone(), Some(Base::Enum(_)))
    }

    pub(crate) const fn has_length(self) -> bool {
        self.element().is_some() || matches!(self.base, Base::Text | Base::Map(_))
    }

    /// The type of the elements, if it may be a list.
    pub(crate) const fn element(self) -> Option<Self> {
        match self.lists {
            0 if self.is_open() => Some(self),
            0 => None,
            lists => Some(Self { lists: lists - 1, ..self }),
        }
    }

    /// The type of a value that is one or the other, if the two go together.
    pub(crate) const fn or(self, other: Self) -> Option<Self> {
        let (inner, outer) = if self.lists <= other.lists { (self, other) } else { (other, self) };
        let base = match (inner.base, outer.base) {
            (Base::Null, _) => return Some(outer),
            (Base::Any, _) => return Some(inner),
            _ if inner.lists != outer.lists => return None,
            (_, Base::Null) => return Some(inner),
            (_, Base::Any) => Base::Any,
            (Base::Bool, Base::Bool) | (Base::Integer, Base::Integer) => inner.base,
            (Base::Integer | Base::Float, Base::Integer | Base::Float) => Base::Float,
            (Base::Enum(a), Base::Enum(b)) | (Base::Record(a), Base::Record(b)) if a.is(b) => {
                inner.base
            }
            (Base::Text, Base::Text | Base::Enum(_)) | (Base::Enum(_), Base::Text) => Base::Text,
            (Base::Map(a), Base::Map(b)) if a.or(*b).is_some() => Base::Map(&Self::ANY),
            _ => return None,
        };
        Some(Self { base, lists: inner.lists, is_single: inner.is_single && outer.is_single })
    }
}
