//! Marks the corners where a part is 0: underflows, tips and pinned products.

use super::{Corners, Grouping, Mode, Zero};
use crate::builtins::Op::{self, *};
use crate::derive::reach::{Reach, sloped_operands};
use crate::derive::shapes::{is_monomial, is_root, is_sum_of_squares};
use crate::graph::{Graph, Id, Node};

/// What becomes of a node where it is 0. Of several uses, the last of these counts.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum AtZero {
    #[default]
    Plain,
    Flattened,
    UnderRoot,
    Pole,
    /// Under a root, which is not 0 with it or is itself a pole.
    PoleUnderRoot,
}

/// What a node's users make of it.
#[derive(Clone, Copy, Default)]
pub(super) struct Use {
    pub(super) at_zero: AtZero,
    /// A root or a power of it does not cancel against what it raises.
    pub(super) is_tangled: bool,
}

impl Corners {
    pub(super) fn mark_zeros(
        &mut self,
        graph: &Graph,
        reach: &Reach,
        position: usize,
        op: Op,
        [x, y, _]: [Id; 3],
    ) {
        let (id, own) = (reach.nodes[position], self.marks[position].used.at_zero);
        let is_tangled = self.marks[position].used.is_tangled;
        let [left, right] = [x, y].map(|operand| self.growths.dependence(reach, operand));
        let (are_varying, are_related) =
            (!left.is_constant() && !right.is_constant(), left.meets(right));
        let exponent = graph.constant(y).unwrap_or(f64::NAN);
        let is_root = is_root(graph, id);
        let flattens = matches!(op, Pow | WholePower) && exponent > 1.0 || op == Mul && are_related;
        let raises = is_root || matches!(op, Pow | WholePower) && flattens;
        let may_vanish = raises && self.growths.may_underflow(reach, x);
        let is_plain = may_vanish && self.mode == Mode::Printed && is_monomial(graph, reach, x);
        let tangles =
            is_tangled || may_vanish && !is_plain && (is_root || self.mode == Mode::Printed);
        // Going forward, the infinite slope of a root inside would cancel and leave a false 0.
        let hides_root = || {
            self.mode != Mode::Reverse
                && [x, y].iter().any(|&it| self.growths.of(reach, it).has_root)
        };
        let is_tip = own == AtZero::Flattened
            && (op == Hypot && !hides_root()
                || matches!(op, Sqrt | HalfPower) && is_sum_of_squares(graph, x));
        self.marks[position].zero = match op {
            _ if is_root || is_tip => Zero::Root { cancels: is_root && is_plain, is_tip },
            Exp | Exp2 if is_tangled && own == AtZero::UnderRoot => Zero::Underflow,
            Mul | Div if are_varying && own == AtZero::UnderRoot => Zero::Pinned(
                [y, x].map(|other| !are_related || self.growths.of(reach, other).may_vanish),
            ),
            _ => Zero::Plain,
        };
        for (operand, inner) in sloped_operands(graph, id) {
            let Some(at) = reach.position(inner) else { continue };
            // `sqrt(x)^2` cancels in one direction as it does in the other.
            let is_undone = op == WholePower && flattens || op == Mul && x == y;
            if is_undone && matches!(graph.node(inner), Node::Op(Sqrt | HalfPower | Cbrt, _)) {
                (self.marks[position].factors.grouping, self.marks[at].factors.grouping) =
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
                // As in a norm, whose first elements may be 0 where the last is not.
                Hypot if matches!(graph.node(inner), Node::Op(Hypot, _)) => AtZero::Flattened,
                Mul | Div | Neg | Abs | Sin | Tan | Asin | Atan | Sinh | Tanh | Expm1 | Log1p
                | Erf | Hold | If | Clamp => own,
                // With a number added, the sum is not 0 where its operand is.
                Add | Sub if !are_varying => AtZero::Plain,
                Add | Sub if own == AtZero::UnderRoot => AtZero::PoleUnderRoot,
                Add | Sub if own >= AtZero::Pole => own,
                _ => AtZero::Plain,
            };
            let used = &mut self.marks[at].used;
            used.at_zero = used.at_zero.max(use_at_zero);
            used.is_tangled |=
                tangles && matches!(use_at_zero, AtZero::Flattened | AtZero::UnderRoot);
        }
    }
}
