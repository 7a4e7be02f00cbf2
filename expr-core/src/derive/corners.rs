//! Finds where the chain rule would multiply zero by infinity although the slope is plain. A
//! formula with no such place is differentiated as if this file did not exist.
//!
//! - *Saturation*: in `1 / (1 + exp(-x))` a part overflows, and the value does not.
//! - *Underflow*: the slope of `sqrt(exp(-x))` divides by a root that has become 0.
//! - *Tips*: `hypot(x, y)` has no slope at the origin, but its square has.
//! - *Pinned products*: `sqrt(c * x)` does not change with `x` while `c` is 0.

use super::growth::{Growths, MOST_SEARCHED, Steepness};
use super::reach::{Reach, sloped_operands};
use crate::builtins::Op::{self, *};
use crate::builtins::math::LONGEST_CHAIN;
use crate::graph::{Graph, Id, Node, Numbers};
use alloc::{vec, vec::Vec};

/// What a derivative must mind at one node.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    /// The operands that may overflow while the node stays finite. Then the node has no slope.
    pub(super) absorbs: [bool; 2],
    /// Its 0 may become infinite again, as under a logarithm. Then it did have a slope.
    pub(super) may_return: bool,
    /// A root or a power of it would turn its numerator's slope into 0 / 0 or ∞ / ∞.
    pub(super) is_raised: bool,
    /// That root or power does not cancel against what it raises.
    is_tangled: bool,
    /// It is a root of what may underflow, and cancels against it.
    pub(super) cancels: bool,
    /// It is an exponential under any other root, and has no slope once it has underflowed.
    pub(super) underflows: bool,
    /// It overflows into such an operand.
    pub(super) is_steep: bool,
    /// It is the base of such a power, and stays one factor: its parts' powers would underflow.
    pub(super) is_steep_base: bool,
    /// Its factors wait for those of the next node, so that large ones cancel.
    pub(super) is_regrouped: bool,
    /// Where it is 0, a slope divides by 1 instead.
    pub(super) is_tip: bool,
    /// It stands under a root, so these operands have no slope while the other is 0.
    pub(super) is_pinned: [bool; 2],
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
    pub(super) growths: Growths,
    is_tidy: bool,
}

impl Corners {
    pub(super) fn find(graph: &Graph, reach: &Reach, is_tidy: bool) -> Self {
        let mut corners = Self { marks: Vec::new(), growths: Growths::default(), is_tidy };
        let is_polynomial = |&id: &Id| !matches!(graph.node(id), Node::Op(op, _) if !matches!(op, Add | Sub | Mul | Neg));
        if graph.numbers == Numbers::Complex || reach.nodes.iter().all(is_polynomial) {
            return corners;
        }
        corners.growths = Growths::new(graph, reach);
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

    fn mark_saturation(
        &mut self,
        graph: &Graph,
        reach: &Reach,
        position: usize,
        op: Op,
        operands: [Id; 3],
    ) {
        let steepness = |operand: usize| self.growths.of(reach, operands[operand]).steepness;
        let Mark { is_tangled, .. } = self.marks[position];
        let divides = |operand| match steepness(operand) {
            Steepness::Power if is_tangled => true,
            // A power cancels against its slope only if one product can hold both.
            Steepness::Power if self.is_tidy => {
                let n = if op == Div { None } else { graph.constant(operands[1]) };
                let times = n.map_or(1.0, |n| n.abs() + 1.0);
                times * highest_power(graph, reach, operands[operand]) > LONGEST_CHAIN
            }
            Steepness::Power => !is_cube(graph, operands[operand]),
            steepness => matches!(steepness, Steepness::SquareInSum | Steepness::Overflows),
        };
        let overflows = |operand| steepness(operand) >= Steepness::Power;
        let absorbs = match op {
            Div => [false, divides(1)],
            Pow | WholePower => {
                let may_divide = graph.constant(operands[1]).is_none_or(|n| n < 0.0);
                [may_divide && (divides(0) || op == Pow && overflows(0)), overflows(1)]
            }
            Exp | Exp2 | Expm1 | Tanh | Atan | Erf | Erfc => [overflows(0), false],
            Atan2 => [overflows(0), overflows(1)],
            Log | Mod | Rem => [false, overflows(1)],
            _ => [false; 2],
        };
        let mark = &mut self.marks[position];
        (mark.absorbs, mark.is_regrouped) =
            (absorbs, mark.is_regrouped || mark.is_steep || absorbs != [false; 2]);
        let is_steep = mark.is_steep;
        for (operand, id) in sloped_operands(graph, reach.nodes[position]) {
            let grows = is_steep && self.growths.of(reach, id).steepness > Steepness::None;
            if let Some(at) =
                reach.position(id).filter(|_| grows || absorbs.get(operand) == Some(&true))
            {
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
        let [left, right] = [x, y].map(|operand| self.growths.of(reach, operand).variables);
        let exponent = graph.constant(y).unwrap_or(f64::NAN);
        let is_root =
            matches!(op, Sqrt | HalfPower | Cbrt) || op == Pow && 0.0 < exponent && exponent < 1.0;
        let flattens =
            matches!(op, Pow | WholePower) && exponent > 1.0 || op == Mul && left & right != 0;
        let raises = is_root || matches!(op, Pow | WholePower) && flattens;
        let may_vanish = raises && self.growths.may_underflow(reach, x);
        let is_plain = may_vanish && self.is_tidy && is_monomial(graph, reach, x);
        let mark = &mut self.marks[position];
        let tangles = mark.is_tangled || may_vanish && !is_plain && (is_root || self.is_tidy);
        mark.cancels = is_root && is_plain;
        mark.underflows = mark.is_tangled && own == AtZero::UnderRoot && matches!(op, Exp | Exp2);
        mark.may_return = own == AtZero::Pole;
        mark.is_raised = matches!(own, AtZero::Flattened | AtZero::UnderRoot);
        if own == AtZero::UnderRoot && matches!(op, Mul | Div) && left != 0 && right != 0 {
            mark.is_pinned =
                [y, x].map(|other| left & right == 0 || self.growths.of(reach, other).may_vanish);
        }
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
                | Erf | Hold | If | Clamp => own,
                // With a number added, the sum is not 0 where its operand is.
                Add | Sub if own >= AtZero::UnderRoot && left != 0 && right != 0 => AtZero::Pole,
                _ => AtZero::Plain,
            };
            at_zero[at] = at_zero[at].max(use_at_zero);
            self.marks[at].is_tangled |=
                tangles && matches!(use_at_zero, AtZero::Flattened | AtZero::UnderRoot);
        }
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
            Some(Node::Op(Add, [x, y, _])) => pending.extend_from_slice(&[x, y]),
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

/// Whether a node's slope is one multiple of it: all that changes in it is powers of one variable,
/// or of one exponential.
fn is_monomial(graph: &Graph, reach: &Reach, root: Id) -> bool {
    let (mut pending, mut base) = (vec![root], None);
    for _ in 0..MOST_SEARCHED {
        let Some(id) = pending.pop() else { return true };
        match graph.node(id) {
            _ if reach.active_position(id).is_none() => {}
            Node::Op(Mul | Div | Neg | WholePower, _) => {
                pending.extend_from_slice(graph.operands(id))
            }
            Node::Input(_) | Node::Op(Hold | Exp | Exp2, _) if *base.get_or_insert(id) == id => {}
            _ => break,
        }
    }
    false
}

/// The highest power that a product holds, where powers of powers multiply, and those of like
/// bases add up.
fn highest_power(graph: &Graph, reach: &Reach, root: Id) -> f64 {
    let (mut pending, mut bases) = (vec![(root, 1.0)], Vec::<(Id, f64)>::new());
    for _ in 0..MOST_SEARCHED {
        let Some((id, power)) = pending.pop() else { break };
        match graph.node(id) {
            _ if reach.active_position(id).is_none() => {}
            Node::Op(Neg, [x, ..]) => pending.push((x, power)),
            Node::Op(Mul, [x, y, _]) => pending.extend_from_slice(&[(x, power), (y, power)]),
            Node::Op(Div, [x, y, _]) => pending.extend_from_slice(&[(x, power), (y, -power)]),
            Node::Op(WholePower, [x, n, _]) => {
                pending.push((x, power * graph.constant(n).unwrap_or(1.0)))
            }
            _ => match bases.iter_mut().find(|(base, _)| *base == id) {
                Some((_, sum)) => *sum += power,
                None => bases.push((id, power)),
            },
        }
    }
    bases.iter().fold(0.0, |highest, (_, power)| power.abs().max(highest))
}

/// Whether a node is a variable's third power, whose slope holds no more than a square.
fn is_cube(graph: &Graph, id: Id) -> bool {
    matches!(graph.node(id), Node::Op(WholePower, [base, n, _])
        if graph.constant(n) == Some(3.0) && graph.operands(base).is_empty())
}
