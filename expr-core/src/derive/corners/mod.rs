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
use zeros::{AtZero, Use};

/// What a derivative must mind at one node.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    pub(super) saturation: Saturation,
    pub(super) zero: Zero,
    pub(super) factors: Factors,
    /// How the node's users treat it.
    used: Use,
}

/// How a node stays finite where an operand is infinite.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Saturation {
    #[default]
    None,
    /// It has no slope where one of these `operands` has overflowed.
    Absorbs { operands: [bool; 2], order: Order },
    /// It is `a / (1 + n / d)`, which is `a * d / n` where `n / d` is infinite.
    Limit,
}

/// When an absorbed operand divides.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    AsInTable,
    /// It divides its own slope before anything multiplies that.
    DivisorFirst,
}

/// What is special about a node where it, or a factor of it, is 0.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Zero {
    #[default]
    Plain,
    /// A root that `cancels` against what may underflow inside it. At a tip a slope divides by 1.
    Root { cancels: bool, is_tip: bool },
    /// An exponential under any other root, which has no slope once it has underflowed.
    Underflow,
    /// A product under a root. These operands have no slope while the other is 0.
    Pinned([bool; 2]),
}

/// How a node takes part in a product of slopes.
#[derive(Clone, Copy, Default)]
pub(super) struct Factors {
    /// How its factors meet those of the next node, so that large ones cancel.
    pub(super) grouping: Grouping,
    /// It overflows into an operand that is absorbed.
    pub(super) is_steep: bool,
    /// It is the base of a steep power, and its parts' powers would underflow.
    pub(super) stays_whole: bool,
}

impl Mark {
    pub(super) fn absorbs(self, operand: usize) -> bool {
        matches!(self.saturation, Saturation::Absorbs { operands, .. } if operands.get(operand) == Some(&true))
    }

    pub(super) fn divides_first(self, operand: usize) -> bool {
        self.absorbs(operand)
            && matches!(self.saturation, Saturation::Absorbs { order: Order::DivisorFirst, .. })
    }

    /// Whether its 0 may become infinite again, as under a logarithm. Then it did have a slope.
    pub(super) fn may_return(self) -> bool {
        self.used.at_zero >= AtZero::Pole
    }

    /// Whether its 0 goes on under a root or a power.
    pub(super) fn is_raised(self) -> bool {
        !matches!(self.used.at_zero, AtZero::Plain | AtZero::Pole)
    }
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
        if reach.nodes.iter().all(is_polynomial) {
            return corners;
        }
        corners.growths = Growths::new(graph, reach);
        let is_complex = graph.numbers == Numbers::Complex;
        if is_complex {
            // A complex infinity times any factor may be NaN, so such a divisor must divide alone.
            if !reach.active().any(|(_, id)| corners.divides_by_overflow(graph, reach, id)) {
                return Self { growths: Growths::default(), ..corners };
            }
            corners.mode = Mode::Forward;
        } else if mode == Mode::Printed
            && reach.active().any(|(_, id)| corners.raises_vanishing_product(graph, reach, id))
        {
            corners.mode = Mode::Forward;
        }
        corners.marks = vec![Mark::default(); reach.nodes.len()];
        for (position, &id) in reach.nodes.iter().enumerate().rev() {
            if let Node::Op(op, operands) = graph.node(id) {
                corners.mark_saturation(graph, reach, position, op, operands);
                // Complex squares can cancel, so no sum of them has a tip.
                if !is_complex {
                    corners.mark_zeros(graph, reach, position, op, operands);
                }
            }
        }
        corners
    }

    pub(super) fn mark(&self, reach: &Reach, id: Id) -> Mark {
        let position = if self.marks.is_empty() { None } else { reach.position(id) };
        position.map_or_else(Mark::default, |position| self.marks[position])
    }
}
