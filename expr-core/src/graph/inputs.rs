//! A formula's variables, and the slot that each has among the values given to evaluation.

use crate::error::limits::MAX_ARRAY_VALUES;
use crate::error::{Error, ErrorKind};
use crate::text::NameTable;
use crate::text::span::Span;
use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

/// Whether a variable is one number or several.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    /// One number.
    Scalar,
    /// So many numbers.
    Array(u32),
    /// As many as a macro's caller passes.
    Slice,
}

impl Shape {
    /// The slots that it takes. A slice takes as many as a literal index is likely to name.
    pub fn slots(self) -> u32 {
        match self {
            Self::Scalar => 1,
            Self::Array(length) => length,
            Self::Slice => MAX_ARRAY_VALUES as u32,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Input {
    pub(crate) first_slot: u32,
    pub(crate) shape: Shape,
    pub(crate) is_used: bool,
    /// Whether a macro declares it with an integer type, or `bool`.
    pub(crate) is_integer: bool,
    /// Where the formula's own text first names it.
    pub(crate) first_use: Option<Span>,
}

impl Input {
    pub(crate) fn slots(&self) -> Range<u32> {
        self.first_slot..self.first_slot + self.shape.slots()
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Inputs {
    pub(crate) table: NameTable<Input>,
    pub(crate) slots: usize,
}

impl Inputs {
    /// Adds a variable that is not yet known, and returns its position.
    pub(crate) fn push(&mut self, name: &str, shape: Shape) -> usize {
        let first_slot = self.slots as u32;
        self.slots += shape.slots() as usize;
        let input = Input { first_slot, shape, is_used: false, is_integer: false, first_use: None };
        self.table.push(name, input)
    }

    /// As `push`, for a macro's arrays, of which there may be any number.
    pub(crate) fn try_push(&mut self, name: &str, shape: Shape) -> Result<usize, Error> {
        if self.slots + shape.slots() as usize > i32::MAX as usize - MAX_ARRAY_VALUES {
            return Err(Error::new(ErrorKind::LimitExceeded, "the formula has too many arrays"));
        }
        Ok(self.push(name, shape))
    }

    pub(crate) fn has_arrays(&self) -> bool {
        self.table.values().iter().any(|input| input.shape != Shape::Scalar)
    }

    /// The position of the variable that a slot belongs to, and the slot's offset in it.
    pub(crate) fn owner(&self, slot: u32) -> (usize, u32) {
        let inputs = self.table.values();
        let position = inputs.partition_point(|input| input.first_slot <= slot) - 1;
        (position, slot - inputs[position].first_slot)
    }

    /// The variable that a slot belongs to.
    pub(crate) fn at(&self, slot: u32) -> Input {
        self.table.values()[self.owner(slot).0]
    }

    /// The slot of `x` or `v[1]`.
    pub(crate) fn slot_of(&self, name: &str) -> Option<usize> {
        // A quoted name may end in brackets of its own.
        let whole = self.table.get(name).map(|input| (input, None));
        let (input, index) = whole.or_else(|| {
            let (name, index) = split_subscript(name)?;
            Some((self.table.get(name)?, index))
        })?;
        let offset = match (input.shape, index) {
            (Shape::Scalar, None) => 0,
            (Shape::Array(length), Some(index)) if index < length as usize => index,
            _ => return None,
        };
        Some(input.first_slot as usize + offset)
    }

    /// The slots of `x` or `v[1]`, or all those of `v`.
    pub(crate) fn slots_of(&self, name: &str) -> Option<Range<u32>> {
        match self.table.get(name) {
            Some(input) => Some(input.slots()),
            None => self.slot_of(name).map(|slot| slot as u32..slot as u32 + 1),
        }
    }

    /// A name for each slot.
    pub(crate) fn slot_names(&self) -> Vec<String> {
        let mut names = Vec::with_capacity(self.slots);
        for (name, input) in self.table.names().iter().zip(self.table.values()) {
            match input.shape {
                Shape::Scalar => names.push(name.clone()),
                shape => names.extend((0..shape.slots()).map(|index| format!("{name}[{index}]"))),
            }
        }
        names
    }
}

/// Splits `v[3]` into its name and number. `None` if the brackets hold no whole number.
pub(crate) fn split_subscript(text: &str) -> Option<(&str, Option<usize>)> {
    match text.strip_suffix(']').and_then(|head| head.rsplit_once('[')) {
        Some((name, number)) => Some((name, Some(number.trim().parse().ok()?))),
        None => Some((text, None)),
    }
}
