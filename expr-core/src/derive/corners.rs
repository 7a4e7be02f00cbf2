//! Finds where the chain rule would multiply zero by infinity although the slope is plain. A
//! formula with no such place is differentiated as if this file did not exist.
//!
//! - *Saturation*: in `1 / (1 + exp(-x))` a part overflows, and the value does not.
//! - *Tips*: `hypot(x, y)` has no slope at the origin, but its square has.
//! - *Pinned products*: `sqrt(c * x)` does not change with `x` while `c` is 0.

use super::reach::{Reach, sloped_operands};
use crate::builtins::Op::{self, *};
use crate::graph::fold::Builder;
use crate::graph::{Graph, Id, Node, Numbers};
use alloc::{vec, vec::Vec};

/// The nodes that one search for poles or squares may visit, which keeps its cost constant.
const MOST_SEARCHED: usize = 64;

/// What a derivative must mind at one node.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    /// The operand that may overflow while the node stays finite. Then the node has no slope.
    pub(super) absorbs: Option<usize>,
    /// It overflows into such an operand.
    pub(super) is_steep: bool,
    /// It is the base of such a power, and stays one factor: its parts' powers would underflow.
    pub(super) is_steep_base: bool,
    /// Its factors wait for those of the next node, so that large ones cancel.
    pub(super) is_regrouped: bool,
    /// Where it is 0, a slope divides by 1 instead.
    pub(super) is_tip: bool,
    /// It stands under a root, so an operand has no slope while the other is 0.
    pub(super) is_pinned: bool,
}

/// How a node may become infinite.
#[derive(Clone, Copy, Default)]
struct Growth {
    steepness: Steepness,
    has_pole: bool,
    /// One bit for each variable that it depends on; beyond 64 they share bits.
    variables: u64,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Steepness {
    #[default]
    None,
    /// A squared quotient, which counts only in a sum that divides, as in a Hill curve.
    Square,
    SquareInSum,
    /// A higher power, which cancels against its own slope where it divides alone.
    Power,
    Overflows,
}

/// What becomes of a node where it is 0. Of several uses, the last of these counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum AtZero {
    Plain,
    Flattened,
    UnderRoot,
    Pole,
}

/// A mark for each node of a [`Reach`], or none at all.
pub(super) struct Corners {
    marks: Vec<Mark>,
    growths: Vec<Growth>,
}

impl Corners {
    pub(super) fn find(graph: &Graph, reach: &Reach) -> Self {
        let mut corners = Self { marks: Vec::new(), growths: Vec::new() };
        let is_polynomial = |&id: &Id| !matches!(graph.node(id), Node::Op(op, _) if !matches!(op, Add | Sub | Mul | Neg));
        if graph.numbers == Numbers::Complex || reach.nodes.iter().all(is_polynomial) {
            return corners;
        }
        for &id in &reach.nodes {
            corners.growths.push(corners.growth_of(graph, reach, id));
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

    pub(super) fn mark(&self, reach: &Reach, id: Id) -> Mark {
        let position = if self.marks.is_empty() { None } else { reach.position(id) };
        position.map_or_else(Mark::default, |position| self.marks[position])
    }

    fn growth(&self, reach: &Reach, id: Id) -> Growth {
        reach.position(id).map_or_else(Growth::default, |position| self.growths[position])
    }

    pub(super) fn may_overflow(&self, reach: &Reach, id: Id) -> bool {
        self.growth(reach, id).steepness >= Steepness::Power
    }

    fn growth_of(&self, graph: &Graph, reach: &Reach, id: Id) -> Growth {
        let variables = sloped_operands(graph, id)
            .fold(0, |all, (_, operand)| all | self.growth(reach, operand).variables);
        let (op, [x, y, z]) = match graph.node(id) {
            Node::Op(op, operands) => (op, operands),
            Node::Input(slot) => {
                return Growth { variables: 1 << (slot % 64), ..Growth::default() };
            }
            Node::Element { .. } => return Growth { variables: u64::MAX, ..Growth::default() },
            _ => return Growth { variables, ..Growth::default() },
        };
        let [first, second, third] = [x, y, z].map(|operand| self.growth(reach, operand));
        let either =
            |a: Growth, b: Growth| (a.steepness.max(b.steepness), a.has_pole || b.has_pole);
        let exponent = graph.constant(y);
        let (steepness, has_pole) = match op {
            Add | Sub => match either(first, second) {
                (Steepness::Square, has_pole) => (Steepness::SquareInSum, has_pole),
                (Steepness::Power, has_pole) => (Steepness::Overflows, has_pole),
                other => other,
            },
            Mul | Hypot | Min | Max => either(first, second),
            If => either(second, third),
            Div => (first.steepness, first.has_pole || exponent.is_none()),
            Neg | Abs | Sqrt | HalfPower | Cbrt | Log1p | Hold => (first.steepness, first.has_pole),
            Ln | Log2 | Log10 => (first.steepness, true),
            Exp | Exp2 | Expm1 | Sinh | Cosh | Gamma => (Steepness::Overflows, first.has_pole),
            Pow if exponent.is_none() => (Steepness::Overflows, true),
            Pow | WholePower => {
                let n = exponent.unwrap_or(0.0);
                let has_pole = first.has_pole || n < 0.0;
                let own = match n.abs() {
                    2.0 if has_pole => Steepness::Square,
                    size if size > 2.0 || op == Pow && size > 1.0 => Steepness::Power,
                    _ => Steepness::None,
                };
                (if n < 0.0 { own } else { own.max(first.steepness) }, has_pole)
            }
            _ => (Steepness::None, false),
        };
        Growth { steepness, has_pole, variables }
    }

    fn mark_saturation(
        &mut self,
        graph: &Graph,
        reach: &Reach,
        position: usize,
        op: Op,
        operands: [Id; 3],
    ) {
        let steepness = |operand: usize| self.growth(reach, operands[operand]).steepness;
        let divides =
            |operand| matches!(steepness(operand), Steepness::SquareInSum | Steepness::Overflows);
        let absorbs = match op {
            Div => divides(1).then_some(1),
            Pow | WholePower => {
                (graph.constant(operands[1]).is_none_or(|n| n < 0.0) && divides(0)).then_some(0)
            }
            Exp | Exp2 | Expm1 | Tanh | Atan | Erf | Erfc => {
                (steepness(0) >= Steepness::Power).then_some(0)
            }
            _ => None,
        };
        let mark = &mut self.marks[position];
        (mark.absorbs, mark.is_regrouped) =
            (absorbs, mark.is_regrouped || mark.is_steep || absorbs.is_some());
        let is_steep = mark.is_steep;
        for (operand, id) in sloped_operands(graph, reach.nodes[position]) {
            let grows = is_steep && self.growth(reach, id).steepness > Steepness::None;
            if let Some(at) = reach.position(id).filter(|_| grows || absorbs == Some(operand)) {
                self.marks[at].is_steep = true;
            }
            if let Some(at) = reach.position(id).filter(|_| is_steep && op == WholePower) {
                let base = &mut self.marks[at];
                base.is_steep_base = matches!(graph.node(id), Node::Op(Mul | Div, _));
                base.is_regrouped |= base.is_steep_base;
            }
        }
    }

    fn mark_zeros(
        &mut self,
        graph: &Graph,
        reach: &Reach,
        position: usize,
        op: Op,
        [x, y, _]: [Id; 3],
        at_zero: &mut [AtZero],
    ) {
        let (id, own) = (reach.nodes[position], at_zero[position]);
        let [left, right] = [x, y].map(|operand| self.growth(reach, operand).variables);
        let exponent = graph.constant(y).unwrap_or(f64::NAN);
        let is_root =
            matches!(op, Sqrt | HalfPower | Cbrt) || op == Pow && 0.0 < exponent && exponent < 1.0;
        let flattens =
            matches!(op, Pow | WholePower) && exponent > 1.0 || op == Mul && left & right != 0;
        let mark = &mut self.marks[position];
        mark.is_pinned = own == AtZero::UnderRoot
            && matches!(op, Mul | Div)
            && left & right == 0
            && left != 0
            && right != 0;
        mark.is_tip = own == AtZero::Flattened
            && (op == Hypot || matches!(op, Sqrt | HalfPower) && is_sum_of_squares(graph, x));
        for (operand, inner) in sloped_operands(graph, id) {
            let Some(at) = reach.position(inner) else { continue };
            // `sqrt(x)^2` cancels in one direction as it does in the other.
            let is_undone = op == WholePower && flattens || op == Mul && x == y;
            if is_undone && matches!(graph.node(inner), Node::Op(Sqrt | HalfPower | Cbrt, _)) {
                (self.marks[position].is_regrouped, self.marks[at].is_regrouped) = (true, true);
            }
            let use_at_zero = match op {
                Div if operand == 1 => AtZero::Pole,
                Ln | Log | Log2 | Log10 | Atan2 => AtZero::Pole,
                _ if is_root => own.max(AtZero::UnderRoot),
                _ if flattens => own.max(AtZero::Flattened),
                Pow | WholePower => AtZero::Pole,
                Cos | Cosh => AtZero::Flattened,
                Mul | Div | Neg | Abs | Sin | Tan | Asin | Atan | Sinh | Tanh | Expm1 | Log1p
                | Erf | Hold | If => own,
                // With a number added, the sum is not 0 where its operand is.
                Add | Sub if own >= AtZero::UnderRoot && left != 0 && right != 0 => AtZero::Pole,
                _ => AtZero::Plain,
            };
            at_zero[at] = at_zero[at].max(use_at_zero);
        }
    }

    /// The divisors whose zero makes a node infinite, each with the order of that pole. Unlike an
    /// overflow, a pole is left as soon as its divisor moves. `None` if there are too many.
    pub(super) fn poles(
        &self,
        builder: &mut Builder,
        reach: &Reach,
        root: Id,
    ) -> Option<Vec<(Id, Id)>> {
        let (mut poles, mut pending) = (Vec::new(), vec![(root, builder.constant(1.0))]);
        for _ in 0..MOST_SEARCHED {
            let Some((id, order)) = pending.pop() else { return Some(poles) };
            let Node::Op(op, [x, y, z]) = builder.graph.node(id) else { continue };
            let mut times = |factor: f64| {
                let factor = builder.constant(factor);
                builder.op(Mul, &[order, factor])
            };
            let (order, inner) = match op {
                Add | Sub | Mul | Hypot | Min | Max => (order, vec![x, y]),
                If => (order, vec![y, z]),
                Sqrt | HalfPower | Cbrt => (times(1.0 / 3.0), vec![x]),
                Ln | Log2 | Log10 | Log1p => (times(0.0), vec![x]),
                Exp | Exp2 | Expm1 | Sinh | Cosh | Gamma => (times(f64::INFINITY), vec![x]),
                Pow | WholePower => (builder.op(Mul, &[order, y]), vec![x]),
                _ => (order, vec![x]),
            };
            match op {
                Div => poles.push((y, order)),
                Ln | Log2 | Log10 => poles.push((x, order)),
                Pow | WholePower if builder.graph.constant(y).is_none_or(|n| n < 0.0) => {
                    poles.push((x, builder.op(Neg, &[order])));
                }
                _ => {}
            }
            let inner = inner.into_iter().filter(|&inner| self.growth(reach, inner).has_pole);
            pending.extend(inner.map(|inner| (inner, order)));
        }
        None
    }
}

/// Whether a node and its slope are 0 together.
fn is_sum_of_squares(graph: &Graph, root: Id) -> bool {
    let is_positive = |id| graph.constant(id).is_some_and(|value| value > 0.0);
    let mut pending = vec![root];
    // A sum grows to the left, so the stack stays low however long it is.
    for _ in 0..MOST_SEARCHED * MOST_SEARCHED {
        match pending.pop().map(|id| graph.node(id)) {
            None => return true,
            Some(Node::Op(Add, [x, y, _])) => pending.extend([x, y]),
            Some(Node::Op(Mul, [x, y, _])) if x == y => {}
            Some(Node::Op(WholePower, [_, n, _]))
                if graph.constant(n).is_some_and(|n| n > 0.0 && n % 2.0 == 0.0) => {}
            Some(Node::Op(Mul, [x, y, _])) if is_positive(x) => pending.push(y),
            Some(Node::Op(Mul | Div, [x, y, _])) if is_positive(y) => pending.push(x),
            Some(_) => break,
        }
    }
    false
}
