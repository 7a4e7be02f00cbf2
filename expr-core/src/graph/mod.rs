//! A formula as a flat array of operations, folded and shared. All back ends start from it.
//!
//! Operands come before their users, so every pass is a loop. There are no jumps: built-in
//! operations have no effects, so a conditional merely selects, and a call to a user's function
//! carries the condition under which it is reached.

pub(crate) mod fold;
pub(crate) mod inputs;
pub(crate) mod lower;
pub(crate) mod schedule;
mod sharing;

use crate::builtins::standalone::double::knots;
use crate::builtins::{Op, math::array_index};
use crate::error::{Error, Place};
use crate::text::Shared;
use alloc::vec::Vec;

/// A node, by its position in the graph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Id(u32);

impl Id {
    pub(crate) const FIRST: Self = Self(0);

    /// The position.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One value of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Node {
    /// A number, as bits, so that zeros of either sign differ and a NaN equals itself.
    Constant(u64),
    /// One of the values that evaluation is given.
    Input(u32),
    /// A built-in operation. Operands that it does not take are `Id::default()`.
    Op(Op, [Id; 3]),
    /// The input at `first + index`, or NaN unless `index` is a whole number below `length`.
    Element { first: u32, length: u32, index: Id },
    /// A call to a user's function, by its position among the calls. Never shared.
    Call(u32),
    /// A question to a constant table, by its position among the tables.
    Table { table: u32, query: Query, operand: Id },
    /// A question to a macro's slice, by its first slot. Only the macros meet these.
    Slice { first: u32, query: Query, operand: Id },
}

/// What is asked of a list of numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Query {
    /// The position of the last that is at most the operand, or else 0. NaN gives NaN.
    Search,
    /// The number at the operand's position, or NaN.
    Entry,
    /// How many there are.
    Length,
}

/// The numbers of a constant table, in the graph's precision.
pub(crate) type Table = Shared<[f64]>;

impl Query {
    #[inline]
    pub(crate) fn answer(self, table: &[f64], operand: f64) -> f64 {
        match self {
            Self::Search => knots::search(operand, table.len(), |at| table[at]),
            Self::Entry => array_index(operand, table.len()).map_or(f64::NAN, |at| table[at]),
            Self::Length => table.len() as f64,
        }
    }
}

#[derive(Clone, Debug)]
struct Call {
    function: usize,
    /// The guard, then the arguments.
    operands: Vec<Id>,
}

/// What the nodes compute in, which decides how they may be folded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Numbers {
    /// `f64`.
    #[default]
    Double,
    /// `f32`.
    Single,
    /// Complex numbers, until `resolve::complex` lowers them to pairs.
    Complex,
    /// The user's own types. Nothing is shared, and only numbers alone are folded.
    Typed,
}

/// The slot of the first parameter in a [`Partial`]. Lower ones are the formula's variables.
pub(crate) const FIRST_PARAMETER: u32 = 1 << 31;

/// A derivative of a user's function, as a definition gave it.
#[derive(Clone, Debug)]
pub(crate) struct Partial {
    pub(crate) function: usize,
    pub(crate) argument: usize,
    pub(crate) parameters: usize,
    pub(crate) graph: Graph,
    pub(crate) root: Id,
}

/// The nodes of a formula. Folding leaves some behind that nothing uses.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    nodes: Vec<Node>,
    calls: Vec<Call>,
    pub(crate) tables: Vec<Table>,
    /// Where the nodes that a later stage may refuse were written.
    places: Vec<(Id, Place)>,
    pub(crate) partials: Vec<Shared<Partial>>,
    pub(crate) numbers: Numbers,
}

impl Graph {
    /// All nodes, operands first.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = Id> + ExactSizeIterator + use<> {
        (0..self.nodes.len() as u32).map(Id)
    }

    /// The same, each with what it is.
    pub(crate) fn nodes(&self) -> impl DoubleEndedIterator<Item = (Id, Node)> {
        self.nodes.iter().enumerate().map(|(position, &node)| (Id(position as u32), node))
    }

    /// The node at a position.
    #[inline]
    pub fn node(&self, id: Id) -> Node {
        self.nodes[id.index()]
    }

    /// The nodes that a node reads.
    #[inline]
    pub fn operands(&self, id: Id) -> &[Id] {
        match &self.nodes[id.index()] {
            Node::Constant(_) | Node::Input(_) => &[],
            Node::Op(op, operands) => &operands[..op.row().operands],
            Node::Element { index: operand, .. }
            | Node::Table { operand, .. }
            | Node::Slice { operand, .. } => core::slice::from_ref(operand),
            Node::Call(call) => &self.calls[*call as usize].operands,
        }
    }

    /// The node's value, if it is a constant.
    #[inline]
    pub fn constant(&self, id: Id) -> Option<f64> {
        match self.node(id) {
            Node::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    /// A call's function, guard and arguments. It runs if the guard is true; else its value is 0.
    pub fn call(&self, call: u32) -> (usize, Id, &[Id]) {
        let Call { function, operands } = &self.calls[call as usize];
        (*function, operands[0], &operands[1..])
    }

    /// The numbers of each constant table.
    pub fn tables(&self) -> impl Iterator<Item = &[f64]> {
        self.tables.iter().map(|table| &**table)
    }

    /// The size that limits are stated in. A call counts once for each argument.
    pub fn operations(&self) -> usize {
        let size = |id| match self.node(id) {
            Node::Call(call) => self.call(call).2.len().max(1),
            _ => usize::from(!self.operands(id).is_empty()),
        };
        self.ids().map(size).sum()
    }

    pub(crate) fn called_functions(&self) -> impl Iterator<Item = usize> {
        self.calls.iter().map(|call| call.function)
    }

    #[cfg(any(feature = "jit", feature = "serde"))]
    pub(crate) fn has_calls(&self) -> bool {
        !self.calls.is_empty()
    }

    /// The nodes that have a place, each with it.
    #[cfg(feature = "complex")]
    pub(crate) fn places(&self) -> &[(Id, Place)] {
        &self.places
    }

    /// Puts an error where the node was written, if that is known.
    pub(crate) fn mark(&self, id: Id, error: Error) -> Error {
        match self.places.iter().find(|(noted, _)| *noted == id) {
            Some((_, place)) => place.mark(error),
            None => error,
        }
    }

    /// The nodes from a position on.
    pub(crate) fn ids_from(&self, position: usize) -> impl Iterator<Item = Id> + use<> {
        (position as u32..self.nodes.len() as u32).map(Id)
    }

    /// The number of nodes.
    #[allow(clippy::len_without_is_empty)]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }
}
