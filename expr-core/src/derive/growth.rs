//! Finds how each node may become infinite: by overflow, or at a pole.

use super::degrees::{Degrees, Dependence};
use super::reach::{Reach, sloped_operands};
use super::shapes::{MOST_SEARCHED, is_negated, is_root, is_square, is_sum_of_squares};
use crate::builtins::Op::{self, *};
use crate::graph::fold::Builder;
use crate::graph::{Graph, Id, Node, Numbers};
use alloc::{vec, vec::Vec};

#[derive(Clone, Copy, Default)]
pub(super) struct Growth {
    pub(super) steepness: Steepness,
    /// How steep its reciprocal is, where it underflows to 0.
    decay: Steepness,
    pub(super) has_pole: bool,
    /// Whether it is a sum that grows faster than a variable does, or a root or power of one.
    pub(super) adds_square: bool,
    /// Whether an overflow or an exponential inside it can make it 0.
    pub(super) may_vanish: bool,
    /// Whether it holds a root of the variable, whose slope is infinite where the root is 0.
    pub(super) has_root: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Steepness {
    /// At most a square, which overflows only for inputs at the very ends of the range.
    #[default]
    None,
    /// A squared quotient, which counts only in a sum that divides, as in a Hill curve.
    Square,
    SquareInSum,
    /// A higher power, which cancels against its own slope where it divides alone.
    Power,
    Overflows,
}

impl Growth {
    /// Whether it has a pole near which its slope overflows long before it does itself.
    pub(super) fn has_steep_pole(self) -> bool {
        self.has_pole && self.steepness >= Steepness::Square
    }

    fn reciprocal(self) -> Self {
        let decay =
            if self.steepness < Steepness::Power { Steepness::None } else { self.steepness };
        Self { steepness: self.decay, decay, ..self }
    }

    fn product(self, other: Self) -> Self {
        Self { decay: self.decay.max(other.decay), ..self.either(other) }
    }

    fn either(self, other: Self) -> Self {
        Self {
            steepness: self.steepness.max(other.steepness),
            decay: self.decay.min(other.decay),
            has_pole: self.has_pole || other.has_pole,
            ..self
        }
    }

    /// For an operation that a power does not cancel through.
    fn enclosed(self) -> Self {
        let enclose = |steepness| match steepness {
            Steepness::Power => Steepness::Overflows,
            other => other,
        };
        Self { steepness: enclose(self.steepness), decay: enclose(self.decay), ..self }
    }

    fn raised(self, op: Op, n: f64) -> Self {
        let has_pole = self.has_pole || n < 0.0;
        let own = match n.abs() {
            2.0 if has_pole => Steepness::Square,
            size if size > 2.0 || op == Pow && size > 1.0 => Steepness::Power,
            _ => Steepness::None,
        };
        let base = if op == Pow { self.enclosed() } else { self };
        let base = if n < 0.0 { base.reciprocal() } else { base };
        Self { steepness: own.max(base.steepness), has_pole, ..base }
    }

    fn through(op: Op, [first, second, third]: [Self; 3], constant_second: Option<f64>) -> Self {
        let flat = Self::default();
        let exponential =
            Self { steepness: Steepness::Overflows, has_pole: first.has_pole, ..flat };
        match op {
            Add | Sub => match first.either(second).enclosed() {
                sum if sum.steepness == Steepness::Square => {
                    Self { steepness: Steepness::SquareInSum, ..sum }
                }
                sum => sum,
            },
            Mul => first.product(second),
            Div => Self {
                has_pole: first.has_pole || constant_second.is_none(),
                ..first.product(second.reciprocal())
            },
            Hypot | Min | Max | Fmin | Fmax => first.either(second).enclosed(),
            If => second.either(third).enclosed(),
            Neg | Hold => first,
            Abs | Log1p | Asinh | Acosh | Lgamma | Copysign | Op::Degrees | Radians => {
                first.enclosed()
            }
            // Across 0, a remainder adds its divisor.
            Mod => {
                Self { steepness: second.steepness, has_pole: second.has_pole, ..flat }.enclosed()
            }
            Sqrt | HalfPower | Cbrt => first.enclosed(),
            Ln | Log | Log2 | Log10 => {
                let steepness = first.steepness.max(first.decay);
                Self { steepness, has_pole: true, ..flat }.enclosed()
            }
            Exp | Exp2 | Gamma => Self { decay: Steepness::Overflows, ..exponential },
            Expm1 | Sinh | Cosh => exponential,
            Pow | WholePower => match constant_second {
                Some(n) => first.raised(op, n),
                None => Self { decay: Steepness::Overflows, has_pole: true, ..exponential },
            },
            // Near 0 these follow their operand.
            Sin | Tan | Asin | Atan | Tanh | Erf => Self { decay: first.enclosed().decay, ..flat },
            _ => flat,
        }
    }
}

/// The growth of each node of a [`Reach`].
#[derive(Default)]
pub(super) struct Growths {
    each: Vec<Growth>,
    degrees: Degrees,
}

impl Growths {
    pub(super) fn new(graph: &Graph, reach: &Reach) -> Self {
        let mut growths = Self {
            each: Vec::with_capacity(reach.nodes.len()),
            degrees: Degrees::new(graph, reach),
        };
        for &id in &reach.nodes {
            growths.each.push(growths.next(graph, reach, id));
        }
        growths
    }

    pub(super) fn of(&self, reach: &Reach, id: Id) -> Growth {
        reach.position(id).and_then(|at| self.each.get(at)).copied().unwrap_or_default()
    }

    pub(super) fn dependence(&self, reach: &Reach, id: Id) -> Dependence<'_> {
        self.degrees.of(reach, id)
    }

    pub(super) fn may_underflow(&self, reach: &Reach, id: Id) -> bool {
        self.of(reach, id).decay >= Steepness::Power
    }

    fn next(&self, graph: &Graph, reach: &Reach, id: Id) -> Growth {
        let Node::Op(op, operands) = graph.node(id) else { return Growth::default() };
        let (growths, own) =
            (operands.map(|operand| self.of(reach, operand)), self.dependence(reach, id));
        // Off the real axis, the sine and the cosine grow as their hyperbolic twins do.
        let grows_as =
            if matches!(op, Sin | Cos) && graph.numbers == Numbers::Complex { Cosh } else { op };
        let growth = Growth::through(grows_as, growths, graph.constant(operands[1]));
        let power_if = |is_high| if is_high { Steepness::Power } else { Steepness::None };
        let steepness = growth.steepness.max(power_if(own.grows_past(2)));
        let decay = growth.decay.max(power_if(own.decays_past(2)));
        let adds_square = match op {
            Add => own.grows_past(1),
            _ => matches!(op, Sqrt | HalfPower | Pow) && growths[0].adds_square,
        };
        let has_root = reach.active_position(id).is_some()
            && !own.vanishes_linearly()
            && (is_root(graph, id) && !is_sum_of_squares(graph, operands[0])
                || sloped_operands(graph, id).any(|(_, operand)| self.of(reach, operand).has_root));
        let may_vanish = match op {
            Mul => growths[0].may_vanish || growths[1].may_vanish,
            Div => growths[0].may_vanish || growths[1].steepness >= Steepness::Power,
            Exp | Exp2 => true,
            WholePower | Pow if is_negated(graph, operands[1]) => {
                growths[0].steepness >= Steepness::Power
            }
            Neg | Abs | WholePower | Hold | Sqrt | Sin | Tanh | Atan => growths[0].may_vanish,
            _ => false,
        };
        Growth { steepness, decay, adds_square, may_vanish, has_root, ..growth }
    }

    /// The nodes whose zero makes the root infinite, each with the order of that pole. Unlike an
    /// overflow, a pole is left as soon as that node moves. `None` if there are too many.
    pub(super) fn poles(
        &self,
        builder: &mut Builder,
        reach: &Reach,
        root: Id,
        order: f64,
    ) -> Option<Vec<(Id, Id)>> {
        let (mut poles, mut pending) = (Vec::new(), vec![(root, builder.constant(order), false)]);
        for _ in 0..MOST_SEARCHED {
            let Some((id, order, divides)) = pending.pop() else { return Some(poles) };
            // A divisor that underflows to 0 is no pole, so the search goes on inside it.
            let is_opened = if divides {
                self.may_underflow(reach, id) || is_square(&builder.graph, id)
            } else {
                self.of(reach, id).has_pole
            };
            let (op, [x, y, z]) = match builder.graph.node(id) {
                Node::Op(op, operands) if is_opened => (op, operands),
                _ => {
                    poles.extend(divides.then_some((id, order)));
                    continue;
                }
            };
            // Its terms may also cancel.
            poles.extend((divides && matches!(op, Add | Sub)).then_some((id, order)));
            let mut times = |factor: f64| {
                let factor = builder.constant(factor);
                builder.op(Mul, &[order, factor])
            };
            match op {
                Mul if x == y => pending.push((x, times(2.0), divides)),
                Add | Sub | Mul | Hypot | Min | Max | Fmin | Fmax => {
                    pending.extend_from_slice(&[(x, order, divides), (y, order, divides)]);
                }
                If => pending.extend_from_slice(&[(y, order, divides), (z, order, divides)]),
                Div => pending.extend_from_slice(&[(x, order, divides), (y, order, !divides)]),
                Sqrt | HalfPower | Cbrt => pending.push((x, times(1.0 / 3.0), divides)),
                Ln | Log | Log2 | Log10 => {
                    pending.extend_from_slice(&[(x, times(0.0), false), (x, times(0.0), true)])
                }
                Log1p | Asinh | Acosh if !divides => pending.push((x, times(0.0), false)),
                Mod => pending.push((y, order, divides)),
                Exp | Exp2 | Expm1 | Sinh | Cosh | Gamma => {
                    pending.push((x, times(f64::INFINITY), false));
                }
                Pow | WholePower => {
                    let (order, n) = (builder.op(Mul, &[order, y]), builder.graph.constant(y));
                    if n.is_none_or(|n| n > 0.0) {
                        pending.push((x, order, divides));
                    }
                    if n.is_none_or(|n| n < 0.0) {
                        pending.push((x, builder.op(Neg, &[order]), !divides));
                    }
                }
                _ => pending.push((x, order, divides)),
            }
        }
        None
    }
}
