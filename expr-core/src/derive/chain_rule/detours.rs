//! What the chain rule does differently at a node that is marked as a corner.

use super::{ChainRule, Link};
use crate::builtins::Op;
use crate::derive::algebra::Product;
use crate::derive::corners::{Mark, Mode, Saturation, Zero};
use crate::derive::growth::Steepness;
use crate::derive::shapes::{added_quotient, tested_for_overflow};
use crate::derive::terms::Term;
use crate::graph::{Id, Node};
use alloc::vec::Vec;

impl ChainRule<'_> {
    /// Adds the links from the divisors whose poles the node absorbs.
    pub(super) fn links_from_poles(&mut self, id: Id, links: &mut Vec<(Link, usize)>) {
        let (reach, graph) = (self.reach, self.graph());
        let (mark, operands) = (self.corners.mark(reach, id), graph.operands(id));
        let quotient = (mark.saturation == Saturation::Limit)
            .then(|| added_quotient(graph, operands[1]))
            .flatten();
        if let Some([numerator, divisor]) = quotient {
            let link = Link::Limit { numerator };
            links.extend(reach.active_position(divisor).map(|at| (link, at)));
        }
        // An earlier derivative's value at a pole says nothing about its slope there.
        let mut steep_parts = tested_for_overflow(graph, id);
        steep_parts.extend((0..2).filter(|&at| mark.absorbs(at)).map(|at| operands[at]));
        for steep in steep_parts {
            for (divisor, order) in self.poles(id, steep).unwrap_or_default() {
                let link = Link::Pole { steep, divisor, order };
                links.extend(reach.active_position(divisor).map(|at| (link, at)));
            }
        }
    }

    /// The poles in a part whose overflow node `id` absorbs, or `None` if there are too many.
    fn poles(&mut self, id: Id, steep: Id) -> Option<Vec<(Id, Id)>> {
        // Neither a logarithm's base nor a test flattens a pole.
        let flattens = !matches!(self.graph().node(id), Node::Op(Op::Log | Op::If, _));
        let builder = &mut *self.terms.algebra.builder;
        self.corners.growths.poles(builder, self.reach, steep, flattens.into())
    }

    /// The condition under which the node has absorbed an operand, unless its poles are not known.
    fn saturation(&mut self, id: Id, operand: usize) -> Option<Id> {
        let steep = self.graph().operands(id)[operand];
        self.poles(id, steep).map(|_| self.is_saturated(id, steep))
    }

    /// The condition under which an operand of the node is infinite, and the node is not.
    fn is_saturated(&mut self, id: Id, operand: Id) -> Id {
        let may_return = self.corners.mark(self.reach, id).may_return();
        let result = if may_return { self.root } else { id };
        let stays_finite = match self.graph().node(id) {
            _ if may_return => false,
            Node::Op(Op::Div, [above, ..]) => {
                self.corners.growths.of(self.reach, above).steepness < Steepness::Power
            }
            node => matches!(
                node,
                Node::Op(Op::Pow | Op::WholePower | Op::Tanh | Op::Atan | Op::Erf | Op::Erfc, _)
            ),
        };
        let mut overflows = self.beside_infinity(Op::Equal, operand);
        // `∞^0` and `1^∞` are finite too, but not flat.
        if matches!(self.graph().node(id), Node::Op(Op::Pow, _)) {
            let vanishes = self.is_zero(id);
            overflows = self.builder().op(Op::And, &[overflows, vanishes]);
        }
        if stays_finite {
            return overflows;
        }
        let is_finite = self.beside_infinity(Op::Less, result);
        self.builder().op(Op::And, &[overflows, is_finite])
    }

    /// Compares a node's size with infinity.
    fn beside_infinity(&mut self, comparison: Op, id: Id) -> Id {
        let has_pole = self.corners.growths.of(self.reach, id).has_pole;
        let builder = self.builder();
        let (size, infinity) = (builder.op(Op::Abs, &[id]), builder.constant(f64::INFINITY));
        if has_pole && comparison == Op::Equal {
            return builder.op(Op::AtPole, &[infinity, size]);
        }
        builder.op(comparison, &[size, infinity])
    }

    fn is_zero(&mut self, id: Id) -> Id {
        let zero = self.builder().constant(0.0);
        self.builder().op(Op::Equal, &[id, zero])
    }

    /// The condition under which a divisor is 0, but for a sum of terms that have all underflowed.
    fn is_pole(&mut self, divisor: Id) -> Id {
        let is_zero = self.is_zero(divisor);
        match self.graph().node(divisor) {
            Node::Op(Op::Add | Op::Sub, [term, ..])
                if self.corners.growths.may_underflow(self.reach, divisor) =>
            {
                self.unless_zero(is_zero, term)
            }
            _ => is_zero,
        }
    }

    /// The condition, but only where a node is not 0.
    fn unless_zero(&mut self, condition: Id, id: Id) -> Id {
        let is_zero = self.is_zero(id);
        let conditions = [condition, self.builder().op(Op::Not, &[is_zero])];
        self.builder().op(Op::And, &conditions)
    }

    /// The slope of `r = x^n` as `n * r * (d / x)`, which does not divide by an `r` that is 0.
    pub(super) fn through_root(&mut self, id: Id, change: Product) -> Option<Product> {
        let Node::Op(op, [x, y, _]) = self.graph().node(id) else { return None };
        let algebra = &mut self.terms.algebra;
        let relative = algebra.cancelled(change, algebra.product(x))?;
        let (by, number) = match op {
            Op::Pow => (Op::Mul, y),
            _ => (Op::Div, algebra.builder.constant(if op == Op::Cbrt { 3.0 } else { 2.0 })),
        };
        let slope = algebra.combine(Product::whole(id), by, algebra.product(number));
        Some(algebra.combine(relative, Op::Mul, slope))
    }

    /// The slope of `r = y^n` or `x / y` as `n * (d / y) * r`. The quotient is in range wherever
    /// `y` is, so whatever else multiplies it must wait.
    pub(super) fn through_divisor(&mut self, id: Id, operand: usize, term: Term) -> Option<Term> {
        let operands = self.graph().operands(id);
        let (divisor, exponent) = (operands[operand], operands[1]);
        let algebra = &mut self.terms.algebra;
        let (change, scale) = if self.corners.mode == Mode::Reverse {
            let scale = algebra.combine(term.value, Op::Mul, Product::whole(id));
            (Product::ONE, algebra.node(scale))
        } else {
            (term.value, id)
        };
        let power = if operand == 0 { algebra.product(exponent) } else { Product::ONE.negated() };
        let relative = algebra.combine(change, Op::Div, algebra.product(divisor));
        let relative = algebra.combine(relative, Op::Mul, power);
        let term = term.with_value(algebra.scaled(relative, scale));
        if operand == 1 {
            return Some(term);
        }
        let is_flat = self.is_zero(exponent);
        self.terms.restrict(term, is_flat, false)
    }

    /// Whether a numerator's slope would become 0 / 0 or ∞ / ∞ too, where its divisor has overflowed.
    fn guards_numerator(&self, quotient: Id, mark: Mark) -> bool {
        let (growths, reach, operands) =
            (&self.corners.growths, self.reach, self.graph().operands(quotient));
        let is_shared =
            || growths.dependence(reach, operands[0]).meets(growths.dependence(reach, operands[1]));
        mark.absorbs(1)
            && (mark.is_raised() || growths.of(reach, operands[0]).has_steep_pole() && is_shared())
    }

    pub(super) fn around_corners(
        &mut self,
        id: Id,
        operand: usize,
        mark: Mark,
        term: Term,
    ) -> Option<Term> {
        if let (Node::Op(op @ (Op::Div | Op::Mod | Op::Rem), _), 0) =
            (self.graph().node(id), operand)
        {
            let is_guarded = op == Op::Div && self.guards_numerator(id, mark);
            let Some(is_saturated) = is_guarded.then(|| self.saturation(id, 1)).flatten() else {
                return Some(term);
            };
            let is_flat = self.unless_zero(is_saturated, self.graph().operands(id)[0]);
            return self.terms.restrict(term, is_flat, false);
        }
        let mut term = term;
        if matches!(mark.zero, Zero::Pinned(operands) if operands[operand]) {
            let other_is_zero = self.is_zero(self.graph().operands(id)[1 - operand]);
            term = self.terms.restrict(term, other_is_zero, false)?;
        }
        if mark.saturation == Saturation::Limit {
            let is_saturated = self.is_saturated(id, self.graph().operands(id)[1]);
            term = self.terms.restrict(term, is_saturated, false)?;
        }
        if mark.zero == Zero::Underflow {
            let (exponent, mut has_underflowed) = (self.graph().operands(id)[0], self.is_zero(id));
            if self.corners.growths.of(self.reach, exponent).has_pole {
                let is_finite = self.beside_infinity(Op::Less, exponent);
                has_underflowed = self.builder().op(Op::And, &[has_underflowed, is_finite]);
            }
            term = self.terms.restrict(term, has_underflowed, false)?;
        }
        for absorbed in (0..2).filter(|&absorbed| mark.absorbs(absorbed)) {
            if let Some(is_saturated) = self.saturation(id, absorbed) {
                term = self.terms.restrict(term, is_saturated, false)?;
            }
        }
        Some(term)
    }

    /// The slope of `a / (1 + n / d)` by `d` tends to `a / n`.
    pub(super) fn at_limit(&mut self, id: Id, numerator: Id, term: Term) -> Option<Term> {
        let Node::Op(_, [above, sum, _]) = self.graph().node(id) else { return None };
        let is_saturated = self.is_saturated(id, sum);
        let algebra = &mut self.terms.algebra;
        let value = algebra.combine(term.value, Op::Mul, algebra.product(above));
        let value = algebra.combine(value, Op::Div, algebra.product(numerator));
        self.terms.restrict(term.with_value(value), is_saturated, true)
    }

    /// The node is flat at a pole of an order above 1. At any other its slope is not known.
    pub(super) fn past_pole(
        &mut self,
        id: Id,
        steep: Id,
        divisor: Id,
        order: Id,
        term: Term,
    ) -> Option<Term> {
        let conditions = [self.is_pole(divisor), self.is_saturated(id, steep)];
        let value = self.terms.algebra.node(term.value);
        let builder = self.builder();
        let [zero, one, unknown] = [0.0, 1.0, f64::NAN].map(|value| builder.constant(value));
        let is_flat = builder.op(Op::Greater, &[order, one]);
        let slope = builder.op(Op::If, &[is_flat, zero, unknown]);
        // Multiplied with no algebra, so that an infinite slope of the divisor still shows.
        let (value, is_at_pole) =
            (builder.op(Op::Mul, &[slope, value]), builder.op(Op::And, &conditions));
        if builder.graph.constant(value) == Some(0.0) && self.corners.mode == Mode::Printed {
            return None;
        }
        self.terms.restrict(term.with_value(Product::whole(value)), is_at_pole, true)
    }
}
