//! Finds how each node may become infinite: by overflow, or at a pole.

use super::reach::{Reach, sloped_operands};
use super::shapes::{MOST_SEARCHED, is_negated, is_square};
use crate::builtins::Op::{self, *};
use crate::graph::fold::Builder;
use crate::graph::{Graph, Id, Node};
use crate::lists::PushAll;
use alloc::{vec, vec::Vec};

#[derive(Clone, Copy, Default)]
pub(super) struct Growth {
    pub(super) steepness: Steepness,
    /// How steep its reciprocal is, where it underflows to 0.
    decay: Steepness,
    degrees: Degrees,
    pub(super) has_pole: bool,
    /// Whether it is a sum that grows faster than a variable does, or a root or power of one.
    pub(super) adds_square: bool,
    /// Whether an overflow or an exponential inside it can make it 0.
    pub(super) may_vanish: bool,
    /// One bit for each variable that it depends on; beyond 64 they share bits.
    pub(super) variables: u64,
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

/// The power of `t` that a node follows as one variable is `t`, or `1 / t`, and `t` grows. It is
/// counted in quarters. Beyond 16 variables they share places.
#[derive(Clone, Copy, Default)]
struct Degrees([i8; 32]);

impl Degrees {
    const ONE: i8 = 4;

    fn of_input(slot: u32) -> Self {
        let mut degrees = Self::default();
        let place = slot as usize % 16 * 2;
        (degrees.0[place], degrees.0[place + 1]) = (Self::ONE, -Self::ONE);
        degrees
    }

    #[inline]
    fn with(mut self, other: Self, combine: impl Fn(i8, i8) -> i8) -> Self {
        self.0.iter_mut().zip(other.0).for_each(|(own, other)| *own = combine(*own, other));
        self
    }

    fn times(self, factor: f64) -> Self {
        let factor = i16::from((factor * f64::from(Self::ONE)) as i8);
        let times =
            |degree| (i16::from(degree) * factor / i16::from(Self::ONE)).clamp(-127, 127) as i8;
        self.with(self, |degree, _| times(degree))
    }

    fn negated(self) -> Self {
        Self::default().with(self, i8::saturating_sub)
    }

    fn exceeds(self, power: i8) -> bool {
        self.0.iter().fold(false, |exceeds, &degree| exceeds | (degree > power * Self::ONE))
    }

    fn steepness(self) -> Steepness {
        if self.exceeds(2) { Steepness::Power } else { Steepness::None }
    }
}

impl Growth {
    /// Whether it grows with a variable of which `other` is a high power.
    pub(super) fn grows_with(self, other: Self) -> bool {
        other.degrees.with(self.degrees, |other, own| if own > 0 { other } else { 0 }).exceeds(2)
    }

    /// Whether it has a pole near which its slope overflows long before it does itself.
    pub(super) fn has_steep_pole(self) -> bool {
        self.has_pole && self.steepness >= Steepness::Square
    }

    fn reciprocal(self) -> Self {
        let degrees = self.degrees.negated();
        let decay =
            if self.steepness < Steepness::Power { Steepness::None } else { self.steepness };
        Self { steepness: self.decay, decay, degrees, ..self }
    }

    fn product(self, other: Self) -> Self {
        Self {
            decay: self.decay.max(other.decay),
            degrees: self.degrees.with(other.degrees, i8::saturating_add),
            ..self.either(other)
        }
    }

    fn either(self, other: Self) -> Self {
        Self {
            steepness: self.steepness.max(other.steepness),
            decay: self.decay.min(other.decay),
            degrees: self.degrees.with(other.degrees, Ord::max),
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
        let degrees = base.degrees.times(n.abs());
        Self { steepness: own.max(base.steepness), degrees, has_pole, ..base }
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
            Hypot | Min | Max => first.either(second).enclosed(),
            If => second.either(third).enclosed(),
            Neg | Hold => first,
            Abs | Log1p | Asinh | Acosh | Lgamma | Copysign | Op::Degrees | Radians => {
                first.enclosed()
            }
            // Across 0, a remainder adds its divisor.
            Mod => {
                Self { steepness: second.steepness, has_pole: second.has_pole, ..flat }.enclosed()
            }
            Sqrt | HalfPower | Cbrt => {
                Self { degrees: first.degrees.times(0.5), ..first.enclosed() }
            }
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
            Sin | Tan | Asin | Atan | Tanh | Erf => {
                let degrees = first.degrees.with(flat.degrees, Ord::min);
                Self { decay: first.enclosed().decay, degrees, ..flat }
            }
            _ => flat,
        }
    }
}

/// The growth of each node of a [`Reach`].
#[derive(Default)]
pub(super) struct Growths(Vec<Growth>);

impl Growths {
    pub(super) fn new(graph: &Graph, reach: &Reach) -> Self {
        let mut growths = Self(Vec::with_capacity(reach.nodes.len()));
        for &id in &reach.nodes {
            growths.0.push(growths.next(graph, reach, id));
        }
        growths
    }

    #[inline(never)]
    pub(super) fn of(&self, reach: &Reach, id: Id) -> Growth {
        reach.position(id).and_then(|at| self.0.get(at)).copied().unwrap_or_default()
    }

    pub(super) fn may_underflow(&self, reach: &Reach, id: Id) -> bool {
        self.of(reach, id).decay >= Steepness::Power
    }

    fn next(&self, graph: &Graph, reach: &Reach, id: Id) -> Growth {
        let variables = sloped_operands(graph, id)
            .fold(0, |all, (_, operand)| all | self.of(reach, operand).variables);
        let flat = Growth { variables, ..Growth::default() };
        match graph.node(id) {
            Node::Op(op, operands) => {
                let growths = operands.map(|operand| self.of(reach, operand));
                let growth = Growth::through(op, growths, graph.constant(operands[1]));
                let steepness = growth.steepness.max(growth.degrees.steepness());
                let decay = growth.decay.max(growth.degrees.negated().steepness());
                let adds_square = match op {
                    Add => growth.degrees.exceeds(1),
                    _ => matches!(op, Sqrt | HalfPower | Pow) && growths[0].adds_square,
                };
                let may_vanish = match op {
                    Mul => growths[0].may_vanish || growths[1].may_vanish,
                    Div => growths[0].may_vanish || growths[1].steepness >= Steepness::Power,
                    Exp | Exp2 => true,
                    WholePower | Pow if is_negated(graph, operands[1]) => {
                        growths[0].steepness >= Steepness::Power
                    }
                    Neg | Abs | WholePower | Hold | Sqrt | Sin | Tanh | Atan => {
                        growths[0].may_vanish
                    }
                    _ => false,
                };
                Growth { steepness, decay, adds_square, may_vanish, variables, ..growth }
            }
            Node::Input(slot) => {
                Growth { variables: 1 << (slot % 64), degrees: Degrees::of_input(slot), ..flat }
            }
            Node::Element { first, .. } => {
                Growth { variables: u64::MAX, degrees: Degrees::of_input(first), ..flat }
            }
            _ => flat,
        }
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
                    poles.push_all(divides.then_some((id, order)));
                    continue;
                }
            };
            // Its terms may also cancel.
            poles.push_all((divides && matches!(op, Add | Sub)).then_some((id, order)));
            let mut times = |factor: f64| {
                let factor = builder.constant(factor);
                builder.op(Mul, &[order, factor])
            };
            match op {
                Mul if x == y => pending.push((x, times(2.0), divides)),
                Add | Sub | Mul | Hypot | Min | Max => {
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
