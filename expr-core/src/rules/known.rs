//! What the check knows of a value, and what it has found out about a step.

use super::mistake::Mistake;
use super::operations::Note;
use super::shape::{Base, Declared, Shape};

#[derive(Clone, Copy)]
pub(super) struct Known {
    pub(super) shape: Shape,
    /// The step that left it.
    pub(super) step: usize,
    /// Whether a formula would fold it.
    pub(super) is_constant: bool,
    /// Whether it is a literal, or one of several.
    pub(super) is_written: bool,
    /// A bit for each of the first elements of a list that is a constant.
    pub(super) constant_elements: u64,
    /// The enum that a text comes from, unless it is a literal: `role ?? 'none'`.
    pub(super) variants: Option<&'static Declared>,
}

impl Known {
    /// What stands in for a mistake, since it fits everywhere.
    pub(super) const UNKNOWN: Self = Self::varying(Shape::ANY);

    pub(super) const fn varying(shape: Shape) -> Self {
        Self {
            shape,
            step: 0,
            is_constant: false,
            is_written: false,
            constant_elements: 0,
            variants: None,
        }
    }

    pub(super) const fn constant(shape: Shape) -> Self {
        Self { is_constant: true, ..Self::varying(shape) }
    }

    pub(super) const fn written(shape: Shape) -> Self {
        Self { is_written: true, ..Self::constant(shape) }
    }

    /// Its type in a comparison, where an enum with a default is still that enum.
    pub(super) const fn compared(self) -> Shape {
        match (self.shape.base, self.variants) {
            (Base::Text, Some(variants)) => Shape { base: Base::Enum(variants), ..self.shape },
            _ => self.shape,
        }
    }

    /// A value that is one or the other, if the two go together.
    pub(super) const fn or(self, other: Self) -> Option<Self> {
        let Some(mut shape) = self.shape.or(other.shape) else { return None };
        shape.is_single |= self.is_single_beside(other);
        let variants = match (self.compared().base, other.compared().base) {
            (Base::Enum(a), Base::Enum(b)) if a.is(b) => Some(a),
            (Base::Enum(variants), _) if other.is_written => Some(variants),
            (_, Base::Enum(variants)) if self.is_written => Some(variants),
            _ => None,
        };
        let is_constant = self.is_constant && other.is_constant;
        let is_written = self.is_written && other.is_written;
        Some(Self { variants, is_constant, is_written, ..Self::varying(shape) })
    }

    /// Whether one is an `f32` and the other a constant.
    pub(super) const fn is_single_beside(self, other: Self) -> bool {
        self.shape.is_single && other.is_constant || other.shape.is_single && self.is_constant
    }
}

#[derive(Clone, Copy)]
pub(super) struct Fact<'a> {
    /// The type of the value that it leaves.
    pub(super) shape: Shape,
    pub(super) note: Note,
    pub(super) mistake: Option<Mistake<'a>>,
    /// What that value is compared with, if this tells more about the literals in it.
    pub(super) compared_with: Option<Shape>,
}

impl Fact<'_> {
    pub(super) const NONE: Self =
        Self { shape: Shape::ANY, note: Note::None, mistake: None, compared_with: None };
}
