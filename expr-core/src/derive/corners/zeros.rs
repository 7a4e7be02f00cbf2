//! Marks the corners where a part is 0: underflows, tips and pinned products.

use super::{Corners, Grouping, Mode};
use crate::builtins::Op::{self, *};
use crate::derive::reach::{Reach, sloped_operands};
use crate::derive::shapes::{is_monomial, is_sum_of_squares};
use crate::graph::{Graph, Id, Node};

/// What becomes of a node where it is 0. Of several uses, the last of these counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum AtZero {
    Plain,
    Flattened,
    UnderRoot,
    Pole,
    /// Under a root, which is not 0 with it or is itself a pole.
    PoleUnderRoot,
}

impl Corners {
    pub(super) fn mark_zeros(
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
        let is_plain = may_vanish && self.mode == Mode::Printed && is_monomial(graph, reach, x);
        let mark = &mut self.marks[position];
        let tangles =
            mark.is_tangled || may_vanish && !is_plain && (is_root || self.mode == Mode::Printed);
        mark.cancels = is_root && is_plain;
        mark.underflows = mark.is_tangled && own == AtZero::UnderRoot && matches!(op, Exp | Exp2);
        mark.may_return = own >= AtZero::Pole;
        mark.guards_numerator |= mark.absorbs[1] && !matches!(own, AtZero::Plain | AtZero::Pole);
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
                (self.marks[position].grouping, self.marks[at].grouping) =
                    (Grouping::Tidy, Grouping::Tidy);
            }
            let use_at_zero = match op {
                Div if operand == 1 => AtZero::Pole,
                Ln | Log | Log2 | Log10 | Atan2 => AtZero::Pole,
                _ if is_root && own >= AtZero::Pole => AtZero::PoleUnderRoot,
                _ if is_root => own.max(AtZero::UnderRoot),
                _ if flattens => own.max(AtZero::Flattened),
                Pow | WholePower => AtZero::Pole,
                Cos | Cosh => AtZero::Flattened,
                Mul | Div | Neg | Abs | Sin | Tan | Asin | Atan | Sinh | Tanh | Expm1 | Log1p
                | Erf | Hold | If | Clamp => own,
                // With a number added, the sum is not 0 where its operand is.
                Add | Sub if left == 0 || right == 0 => AtZero::Plain,
                Add | Sub if own == AtZero::UnderRoot => AtZero::PoleUnderRoot,
                Add | Sub if own >= AtZero::Pole => own,
                _ => AtZero::Plain,
            };
            at_zero[at] = at_zero[at].max(use_at_zero);
            self.marks[at].is_tangled |=
                tangles && matches!(use_at_zero, AtZero::Flattened | AtZero::UnderRoot);
        }
    }
}
