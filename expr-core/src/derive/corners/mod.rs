//! Finds where the chain rule would multiply zero by infinity although the slope is plain. A
//! formula with no such place is differentiated as if this file did not exist.
//!
//! - *Saturation*: in `1 / (1 + exp(-x))` a part overflows, and the value does not.
//! - *Underflow*: the slope of `sqrt(exp(-x))` divides by a root that has become 0.
//! - *Tips*: `hypot(x, y)` has no slope at the origin, but its square has.
//! - *Pinned products*: `sqrt(c * x)` does not change with `x` while `c` is 0.

mod saturation;
mod zeros;

use super::growth::Growths;
use super::reach::Reach;
use crate::builtins::Op::*;
use crate::graph::{Graph, Id, Node, Numbers};
use alloc::{vec, vec::Vec};
use zeros::AtZero;

/// What a derivative must mind at one node.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    /// The operands that may overflow while the node stays finite. Then the node has no slope.
    pub(super) absorbs: [bool; 2],
    /// It is `a / (1 + n / d)`, which is `a * d / n` where `n / d` is infinite.
    pub(super) absorbs_pole: bool,
    /// Its 0 may become infinite again, as under a logarithm. Then it did have a slope.
    pub(super) may_return: bool,
    /// Its numerator's slope would become 0 / 0 or ∞ / ∞ too, where its divisor has overflowed.
    pub(super) guards_numerator: bool,
    /// A root or a power of it does not cancel against what it raises.
    is_tangled: bool,
    /// It is a root of what may underflow, and cancels against it.
    pub(super) cancels: bool,
    /// It is an exponential under any other root, and has no slope once it has underflowed.
    pub(super) underflows: bool,
    /// It overflows into such an operand.
    pub(super) is_steep: bool,
    /// It is the base of such a power, and stays one factor: its parts' powers would underflow.
    pub(super) is_steep_base: bool,
    /// How its factors meet those of the next node, so that large ones cancel.
    pub(super) grouping: Grouping,
    /// The operand that it absorbs divides its own slope before anything multiplies that.
    pub(super) divides_first: bool,
    /// Where it is 0, a slope divides by 1 instead.
    pub(super) is_tip: bool,
    /// It stands under a root, so these operands have no slope while the other is 0.
    pub(super) is_pinned: [bool; 2],
}

/// How far the factors of a product may move.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Grouping {
    /// A product has one factor at most, which reuses the formula's work and squares no divisor.
    #[default]
    AsWritten,
    /// Factors wait for each other, so that large ones cancel. Each stays whole, and so in range.
    Waiting,
    /// Factors are taken apart and collected, to read well.
    Tidy,
}

/// How a derivative is built.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// Forward, and regrouped to read well.
    Printed,
    Forward,
    Reverse,
}

impl Mode {
    pub(super) fn grouping(self) -> Grouping {
        if self == Self::Printed { Grouping::Tidy } else { Grouping::AsWritten }
    }
}

/// A mark for each node of a [`Reach`], or none at all.
pub(super) struct Corners {
    marks: Vec<Mark>,
    pub(super) growths: Growths,
    pub(super) mode: Mode,
}

impl Corners {
    pub(super) fn find(graph: &Graph, reach: &Reach, mode: Mode) -> Self {
        let mut corners = Self { marks: Vec::new(), growths: Growths::default(), mode };
        let is_polynomial = |&id: &Id| !matches!(graph.node(id), Node::Op(op, _) if !matches!(op, Add | Sub | Mul | Neg));
        if graph.numbers == Numbers::Complex || reach.nodes.iter().all(is_polynomial) {
            return corners;
        }
        corners.growths = Growths::new(graph, reach);
        if mode == Mode::Printed
            && reach.active().any(|(_, id)| corners.raises_vanishing_product(graph, reach, id))
        {
            corners.mode = Mode::Forward;
        }
        corners.marks = vec![Mark::default(); reach.nodes.len()];
        let mut at_zero = vec![AtZero::Plain; reach.nodes.len()];
        for (position, &id) in reach.nodes.iter().enumerate().rev() {
            if let Node::Op(op, operands) = graph.node(id) {
                corners.mark_saturation(graph, reach, position, op, operands);
                corners.mark_zeros(graph, reach, position, op, operands, &mut at_zero);
            }
        }
        corners
    }

    #[inline(never)]
    pub(super) fn mark(&self, reach: &Reach, id: Id) -> Mark {
        let position = if self.marks.is_empty() { None } else { reach.position(id) };
        position.map_or_else(Mark::default, |position| self.marks[position])
    }
}
