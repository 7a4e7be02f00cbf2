//! Marks the nodes that stay finite where an operand is infinite, and what overflows into them.

use super::{Corners, Grouping, Mark, Mode, Order, Saturation};
use crate::builtins::Op::{self, *};
use crate::builtins::math::LONGEST_CHAIN;
use crate::derive::growth::Steepness;
use crate::derive::reach::{Reach, sloped_operands};
use crate::derive::shapes::{
    added_quotient, beside_number, highest_power, is_cube, is_inverse_square, is_monomial,
    is_negated,
};
use crate::graph::{Graph, Id, Node};

impl Corners {
    pub(super) fn mark_saturation(
        &mut self,
        graph: &Graph,
        reach: &Reach,
        position: usize,
        op: Op,
        operands @ [x, y, _]: [Id; 3],
    ) {
        let mut mark = self.marks[position];
        let absorbed = self.absorbed_operands(graph, reach, mark, op, operands);
        let [above, below] = [x, y].map(|operand| self.growths.dependence(reach, operand));
        let divides_first = match op {
            Div => self.mode != Mode::Printed || above.grows_with(below),
            Pow | WholePower if absorbed == [true, false] => {
                // An unknown exponent may be positive after all, so its base must not reach 0.
                let may_divide = graph.constant(y).is_some() || beside_number(graph, x).is_some();
                self.mode != Mode::Printed && may_divide && is_negated(graph, y)
            }
            _ => false,
        };
        let is_bounded = |part: &Id| !self.growths.of(reach, *part).has_pole;
        let has_limit =
            || added_quotient(graph, y).is_some_and(|parts| parts.iter().all(is_bounded));
        if absorbed != [false; 2] {
            let order = if divides_first { Order::DivisorFirst } else { Order::AsInTable };
            mark.saturation = Saturation::Absorbs { operands: absorbed, order };
        } else if op == Div && !above.meets(below) && has_limit() {
            mark.saturation = Saturation::Limit;
        }
        // In reverse, a function's slope is 0 before anything large multiplies it.
        let may_wait = self.mode != Mode::Reverse || matches!(op, Div | Pow | WholePower);
        let waits = mark.factors.is_steep || may_wait && absorbed != [false; 2];
        if waits {
            mark.factors.grouping = mark.factors.grouping.max(Grouping::Waiting);
            self.mark_steep_operands(graph, reach, reach.nodes[position], mark);
        }
        self.marks[position] = mark;
    }

    fn absorbed_operands(
        &self,
        graph: &Graph,
        reach: &Reach,
        mark: Mark,
        op: Op,
        [x, y, _]: [Id; 3],
    ) -> [bool; 2] {
        let steepness = |operand| self.growths.of(reach, operand).steepness;
        let overflows = |operand| steepness(operand) >= Steepness::Power;
        let divides = |operand| match steepness(operand) {
            Steepness::Power if mark.used.is_tangled || mark.factors.is_steep => true,
            // A power cancels against its slope only if one product can hold both.
            Steepness::Power if self.mode == Mode::Printed => {
                let n = if op == Div { None } else { graph.constant(y) };
                let times = n.map_or(1.0, |n| n.abs() + 1.0);
                times * highest_power(graph, reach, operand) > LONGEST_CHAIN
            }
            Steepness::Power => !is_cube(graph, operand),
            steepness => matches!(steepness, Steepness::SquareInSum | Steepness::Overflows),
        };
        match op {
            Div => [false, divides(y)],
            Pow | WholePower => {
                let may_divide = graph.constant(y).is_none_or(|n| n < 0.0);
                [may_divide && (divides(x) || op == Pow && overflows(x)), overflows(y)]
            }
            Exp | Exp2 | Expm1 | Tanh | Atan | Erf | Erfc => {
                [overflows(x) || is_inverse_square(graph, x), false]
            }
            Atan2 => [overflows(x), overflows(y)],
            Log | Mod | Rem => [false, overflows(y)],
            _ => [false; 2],
        }
    }

    fn mark_steep_operands(&mut self, graph: &Graph, reach: &Reach, id: Id, mark: Mark) {
        let raises = mark.factors.is_steep && matches!(graph.node(id), Node::Op(WholePower, _));
        for (operand, id) in sloped_operands(graph, id) {
            let grows =
                mark.factors.is_steep && self.growths.of(reach, id).steepness > Steepness::None;
            let Some(inner) = reach.position(id).map(|at| &mut self.marks[at].factors) else {
                continue;
            };
            inner.is_steep |= grows || mark.absorbs(operand);
            if raises && matches!(graph.node(id), Node::Op(Mul | Div, _)) {
                inner.stays_whole = true;
                inner.grouping = inner.grouping.max(Grouping::Waiting);
            }
        }
    }

    /// Whether a node or its slope divides by something that grows exponentially.
    pub(super) fn divides_by_overflow(&self, graph: &Graph, reach: &Reach, id: Id) -> bool {
        let overflows = |operand| self.growths.of(reach, operand).steepness == Steepness::Overflows;
        match graph.node(id) {
            Node::Op(Tan | Tanh, _) => true,
            Node::Op(Div, [_, y, _]) => overflows(y),
            Node::Op(Pow | WholePower, [x, y, _]) => is_negated(graph, y) && overflows(x),
            Node::Op(Atan, [x, ..]) => overflows(x),
            _ => false,
        }
    }

    /// Whether a node is a power of unlike factors, one of which absorbs an overflow. Collected one
    /// by one, the others' powers would leave the range long before the formula does.
    pub(super) fn raises_vanishing_product(&self, graph: &Graph, reach: &Reach, id: Id) -> bool {
        let Node::Op(WholePower, [base, n, _]) = graph.node(id) else { return false };
        let growth = self.growths.of(reach, base);
        growth.may_vanish
            && growth.has_pole
            && !is_negated(graph, n)
            && matches!(graph.node(base), Node::Op(Mul | Div | Neg | WholePower, _))
            && !is_monomial(graph, reach, base)
    }
}
