//! Takes a term of a derivative across one node, in either direction.

mod detours;

use super::algebra::{Algebra, Product};
use super::corners::{Corners, Zero};
use super::reach::Reach;
use super::slope::{Item, Slopes};
use super::terms::{Term, Terms};
use crate::builtins::Op;
use crate::error::limits::Budget;
use crate::error::{Error, ErrorKind};
use crate::graph::fold::Builder;
use crate::graph::schedule::Calls;
use crate::graph::{FIRST_PARAMETER, Graph, Id, Node, Numbers};
use alloc::{format, vec::Vec};

/// A way for a change to reach a node.
#[derive(Clone, Copy)]
pub(super) enum Link {
    Operand(usize),
    /// From a divisor deep inside an operand that overflows, where that divisor is 0.
    Pole {
        steep: Id,
        divisor: Id,
        order: Id,
    },
    /// From the `d` of `a / (1 + n / d)`, where `n / d` is infinite.
    Limit {
        numerator: Id,
    },
}

pub(super) struct ChainRule<'a> {
    pub(super) terms: Terms<'a>,
    /// The value that is being differentiated.
    pub(super) root: Id,
    reach: &'a Reach,
    corners: &'a Corners,
    budget: &'a mut Budget,
    /// The size of the graph when the budget was last charged.
    charged_nodes: usize,
    slopes: Slopes,
    /// Kept for its memory, from one slope to the next.
    stack: Vec<Product>,
}

impl<'a> ChainRule<'a> {
    pub(super) fn new(
        builder: &'a mut Builder,
        reach: &'a Reach,
        corners: &'a Corners,
        budget: &'a mut Budget,
    ) -> Self {
        let charged_nodes = builder.graph.len();
        let terms =
            Terms::new(Algebra { builder, grouping: corners.mode.grouping(), reach, corners });
        let root = reach.nodes.last().copied().unwrap_or(Id::FIRST);
        Self {
            terms,
            root,
            reach,
            corners,
            budget,
            charged_nodes,
            slopes: Slopes::default(),
            stack: Vec::new(),
        }
    }

    pub(super) fn graph(&self) -> &Graph {
        &self.terms.algebra.builder.graph
    }

    fn builder(&mut self) -> &mut Builder {
        self.terms.algebra.builder
    }

    pub(super) fn charge(&mut self) -> Result<(), Error> {
        let nodes = self.graph().len();
        let added = nodes - core::mem::replace(&mut self.charged_nodes, nodes);
        self.budget.spend(added.max(1))
    }

    /// Fills `links` with those into a node, each with the position of the active node it is from.
    pub(super) fn links(&mut self, id: Id, links: &mut Vec<(Link, usize)>) {
        let reach = self.reach;
        links.clear();
        links.extend(
            reach
                .active_operands(self.graph(), id)
                .map(|(operand, at)| (Link::Operand(operand), at)),
        );
        self.links_from_poles(id, links);
    }

    /// The term where a subscript's `index` is `offset`.
    pub(super) fn select(
        &mut self,
        term: Term,
        index: Id,
        offset: u32,
    ) -> Result<Option<Term>, Error> {
        self.charge()?;
        let offset = self.terms.algebra.builder.constant(offset.into());
        let is_selected = self.terms.algebra.builder.op(Op::Equal, &[index, offset]);
        Ok(self.terms.restrict(term, is_selected, true))
    }

    /// The term times the slope of node `id` along a link.
    pub(super) fn through(
        &mut self,
        id: Id,
        link: Link,
        term: Term,
    ) -> Result<Option<Term>, Error> {
        self.charge()?;
        let mark = self.corners.mark(self.reach, id);
        let operand = match link {
            Link::Operand(operand) => operand,
            Link::Limit { numerator } => return Ok(self.at_limit(id, numerator, term)),
            Link::Pole { steep, divisor, order } => {
                return Ok(self.past_pole(id, steep, divisor, order, term));
            }
        };
        if let Some(value) = matches!(mark.zero, Zero::Root { cancels: true, .. })
            .then(|| self.through_root(id, term.value))
            .flatten()
        {
            return Ok(Some(term.with_value(value)));
        }
        let usual = self.corners.mode.grouping();
        self.terms.algebra.grouping = usual.max(mark.factors.grouping);
        let term = if mark.divides_first(operand) {
            Ok(self.through_divisor(id, operand, term))
        } else {
            self.times_slope(id, operand, term)
        };
        self.terms.algebra.grouping = usual;
        Ok(term?.and_then(|term| self.around_corners(id, operand, mark, term)))
    }

    fn times_slope(&mut self, id: Id, operand: usize, term: Term) -> Result<Option<Term>, Error> {
        let slopes = match (self.graph().node(id), operand) {
            // Most of a large system is sums and products, which need not look at the table.
            (Node::Op(Op::Add, _), _) | (Node::Op(Op::Sub, _), 0) => return Ok(Some(term)),
            (Node::Op(Op::Sub, _), _) => return Ok(Some(term.with_value(term.value.negated()))),
            (Node::Op(Op::Mul, factors), _) => {
                let mut pair = [self.terms.algebra.product(factors[1 - operand]); 2];
                pair[operand] = term.value;
                return Ok(Some(term.with_value(self.terms.algebra.combine(
                    pair[0],
                    Op::Mul,
                    pair[1],
                ))));
            }
            (Node::Op(op, _), _) => Some(self.slopes.of(op)),
            (Node::Call(call), _) => match self.defined_slope(call, operand - 1)? {
                Some(slope) => {
                    let slope = self.terms.algebra.product(slope);
                    return Ok(Some(term.with_value(self.terms.algebra.combine(
                        term.value,
                        Op::Mul,
                        slope,
                    ))));
                }
                None => None,
            },
            _ => None,
        };
        let slope = slopes.as_ref().and_then(|slopes| slopes.get(operand));
        let slope = slope.ok_or_else(|| self.no_derivative(id, operand))?;
        let term = term.with_value(self.instantiate(&slope.formula, id, term.value));
        let Some((condition, holds)) = &slope.restriction else { return Ok(Some(term)) };
        let condition = self.instantiate(condition, id, Product::ONE);
        let condition = self.terms.algebra.node(condition);
        Ok(self.terms.restrict(term, condition, *holds))
    }

    /// Works out a formula of the table for node `id`.
    fn instantiate(&mut self, formula: &[Item], id: Id, change: Product) -> Product {
        let Self { terms: Terms { algebra, .. }, stack, .. } = self;
        let is_complex = algebra.builder.graph.numbers == Numbers::Complex;
        stack.clear();
        for &item in formula {
            let operands = if let Item::Op(op) = item { op.row().operands } else { 0 };
            let first = stack.len() - operands;
            let value = match (item, &stack[first..]) {
                (Item::Change, _) => change,
                (Item::Operand(at), _) => algebra.product(algebra.builder.graph.operands(id)[at]),
                (Item::Result, _) => algebra.product(id),
                (Item::Constant(value), _) => {
                    let node = algebra.builder.constant(value);
                    algebra.product(node)
                }
                (Item::Op(Op::Neg), &[a]) => a.negated(),
                (Item::Op(op @ (Op::Mul | Op::Div)), &[a, b]) => algebra.combine(a, op, b),
                // These keep a complex slope within what complex formulas can say.
                (Item::Op(Op::Hypot), &[a, b]) if is_complex => {
                    let [a, b] = [a, b].map(|side| algebra.combine(side, Op::Mul, side));
                    let sum = algebra.apply(Op::Add, &[a, b]);
                    algebra.apply(Op::Sqrt, &[sum])
                }
                (Item::Op(Op::Greater), &[a, b]) if is_complex => {
                    let real = algebra.apply(Op::Re, &[a]);
                    algebra.apply(Op::Greater, &[real, b])
                }
                (Item::Op(op), operands) => algebra.apply(op, operands),
            };
            stack.truncate(first);
            stack.push(value);
        }
        stack[0]
    }

    /// Writes out the partial derivative that a definition gave a user's function.
    fn defined_slope(&mut self, call: u32, argument: usize) -> Result<Option<Id>, Error> {
        let (function, guard, arguments) = self.graph().call(call);
        let (arguments, wanted) = (arguments.to_vec(), (function, argument, arguments.len()));
        let mut partials = self.graph().partials.iter();
        let found = partials
            .find(|partial| (partial.function, partial.argument, partial.parameters) == wanted);
        let Some(partial) = found.cloned() else { return Ok(None) };
        self.budget.spend(partial.graph.len())?;
        let replace = &mut |builder: &mut Builder, node, operands: &[Id]| match node {
            Node::Input(slot @ FIRST_PARAMETER..) => {
                Some(arguments[(slot - FIRST_PARAMETER) as usize])
            }
            Node::Call(inner) => {
                let is_reached = builder.op(Op::And, &[guard, operands[0]]);
                Some(builder.call(partial.graph.call(inner).0, is_reached, &operands[1..]))
            }
            _ => None,
        };
        Ok(self.builder().import(&partial.graph, &[partial.root], Calls::Needed, replace).pop())
    }

    fn no_derivative(&self, id: Id, operand: usize) -> Error {
        let (what, hint) = match self.graph().node(id) {
            Node::Op(op, _) => {
                let hint = match op {
                    Op::Factorial => {
                        "it is defined on whole numbers only; `gamma(n + 1)` has a slope"
                    }
                    Op::Digamma => "it needs the trigamma function, which formulas lack",
                    _ => "its slope depends on the direction in the complex plane",
                };
                (format!("`{}`", op.name()), hint.into())
            }
            _ => (
                "a user function".into(),
                format!(
                    "define its slope by argument {operand}, as in `diff(f(t), t) = …`, or write it as a formula"
                ),
            ),
        };
        let error =
            Error::new(ErrorKind::NoDerivative, format_args!("cannot differentiate {what}"));
        self.graph().mark(id, error.with_hint(hint))
    }
}
