//! Which variables each node depends on, and the power of each that it follows.

use super::reach::{Reach, sloped_operands};
use crate::builtins::Op::{self, *};
use crate::graph::{Graph, Id, Node};
use alloc::vec::Vec;
use core::ops::Range;

/// A node with more variables has them as one, which keeps the cost of each node bounded.
const MOST_VARIABLES: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Variable {
    Input(u32),
    /// Some element of the array with this first slot, which may be any input.
    Element(u32),
    Many,
}

/// The power of `t` that a node follows as `t` grows: where a variable is `t`, and where it is
/// `1 / t`. Both are counted in quarters.
#[derive(Clone, Copy, Default)]
struct Degree([i8; 2]);

impl Degree {
    const ONE: i8 = 4;
    const OF_VARIABLE: Self = Self([Self::ONE, -Self::ONE]);

    fn with(self, other: Self, combine: fn(i8, i8) -> i8) -> Self {
        Self([0, 1].map(|end| combine(self.0[end], other.0[end])))
    }

    fn times(self, factor: f64) -> Self {
        let (one, factor) =
            (i16::from(Self::ONE), i16::from((factor * f64::from(Self::ONE)) as i8));
        Self(self.0.map(|degree| (i16::from(degree) * factor / one).clamp(-127, 127) as i8))
    }

    fn exceeds(self, power: i8) -> bool {
        self.0.iter().any(|&degree| degree > power * Self::ONE)
    }

    fn through(op: Op, [x, y, z]: [Self; 3], constant_second: Option<f64>) -> Self {
        match (op, constant_second) {
            (Add | Sub | Hypot | Min | Max | Fmin | Fmax, _) => x.with(y, Ord::max),
            (If, _) => y.with(z, Ord::max),
            (Mul, _) => x.with(y, i8::saturating_add),
            (Div, _) => x.with(y, i8::saturating_sub),
            (
                Neg
                | Hold
                | Abs
                | Log1p
                | Asinh
                | Acosh
                | Lgamma
                | Copysign
                | Op::Degrees
                | Radians,
                _,
            ) => x,
            (Sqrt | HalfPower | Cbrt, _) => x.times(0.5),
            (Pow | WholePower, Some(n)) => x.times(n),
            // Near 0 these follow their operand.
            (Sin | Tan | Asin | Atan | Tanh | Erf, _) => x.with(Self::default(), Ord::min),
            _ => Self::default(),
        }
    }
}

/// One node's variables, in order, each with its degree.
#[derive(Clone, Copy)]
pub(super) struct Dependence<'a>(&'a [(Variable, Degree)]);

impl Dependence<'_> {
    pub(super) fn is_constant(self) -> bool {
        self.0.is_empty()
    }

    /// Whether the two may have a variable in common.
    pub(super) fn meets(self, other: Self) -> bool {
        let is_vague = |it: Self| !matches!(it.0.last(), Some((Variable::Input(_), _)));
        !self.is_constant()
            && !other.is_constant()
            && (is_vague(self)
                || is_vague(other)
                || self.0.iter().any(|&(it, _)| other.find(it).is_some()))
    }

    /// Whether it grows faster than this power of some variable, or of its reciprocal.
    pub(super) fn grows_past(self, power: i8) -> bool {
        self.0.iter().any(|(_, degree)| degree.exceeds(power))
    }

    pub(super) fn decays_past(self, power: i8) -> bool {
        self.0.iter().any(|(_, degree)| degree.times(-1.0).exceeds(power))
    }

    /// Whether it grows with a variable of which `other` is a high power.
    pub(super) fn grows_with(self, other: Self) -> bool {
        let counts = |high, own| if own > 0 { high } else { 0 };
        other.0.iter().any(|&(variable, high)| high.with(self.degree(variable), counts).exceeds(2))
    }

    /// Whether it goes to 0 at least as fast as each of its variables does.
    pub(super) fn vanishes_linearly(self) -> bool {
        self.0.iter().all(|(_, Degree([_, near_zero]))| *near_zero <= -Degree::ONE)
    }

    fn find(self, variable: Variable) -> Option<Degree> {
        self.0.binary_search_by_key(&variable, |&(known, _)| known).ok().map(|at| self.0[at].1)
    }

    fn degree(self, variable: Variable) -> Degree {
        let highest = || self.0.iter().map(|it| it.1).reduce(|a, b| a.with(b, Ord::max));
        let found = if variable == Variable::Many {
            highest()
        } else {
            self.find(variable).or(self.find(Variable::Many))
        };
        found.unwrap_or_default()
    }
}

/// The dependence of each node of a [`Reach`].
#[derive(Default)]
pub(super) struct Degrees {
    lists: Vec<Range<usize>>,
    entries: Vec<(Variable, Degree)>,
}

impl Degrees {
    pub(super) fn new(graph: &Graph, reach: &Reach) -> Self {
        let (mut all, mut variables) = (Self::default(), Vec::new());
        for &id in &reach.nodes {
            variables.clear();
            for (_, operand) in sloped_operands(graph, id) {
                variables.extend(all.of(reach, operand).0.iter().map(|&(variable, _)| variable));
            }
            variables.sort();
            variables.dedup();
            if variables.len() > MOST_VARIABLES || variables.last() == Some(&Variable::Many) {
                variables.splice(.., [Variable::Many]);
            }
            let start = all.entries.len();
            match graph.node(id) {
                Node::Input(slot) => all.entries.push((Variable::Input(slot), Degree::OF_VARIABLE)),
                Node::Element { first, .. } => {
                    all.entries.push((Variable::Element(first), Degree::OF_VARIABLE))
                }
                Node::Op(op, operands) => {
                    for &variable in &variables {
                        let degrees =
                            operands.map(|operand| all.of(reach, operand).degree(variable));
                        all.entries.push((
                            variable,
                            Degree::through(op, degrees, graph.constant(operands[1])),
                        ));
                    }
                }
                _ => all
                    .entries
                    .extend(variables.iter().map(|&variable| (variable, Degree::default()))),
            }
            all.lists.push(start..all.entries.len());
        }
        all
    }

    pub(super) fn of(&self, reach: &Reach, id: Id) -> Dependence<'_> {
        let list = reach.position(id).and_then(|at| self.lists.get(at));
        Dependence(&self.entries[list.cloned().unwrap_or_default()])
    }
}
