//! The arithmetic that derivatives are built in. A product stays a number times powers of nodes
//! for as long as it can, so that the slope of `4 * x^2` is `8 * x`, and like terms can be found.

mod fraction;

use super::corners::{Corners, Grouping, Mark, Zero};
use super::reach::Reach;
use crate::builtins::Op;
use crate::builtins::math::{LONGEST_CHAIN, power_chain};
use crate::graph::fold::Builder;
use crate::graph::{Id, Node};
use alloc::vec::Vec;

// These bounds keep the cost of each step constant.
const MOST_FACTORS: usize = 8;
const MOST_OPENED_NODES: u8 = 24;

/// `numerator / denominator` times whole powers of nodes. It is not yet a node itself.
#[derive(Clone, Copy)]
pub(super) struct Product {
    numerator: f64,
    /// Positive.
    denominator: f64,
    factors: [(Id, i8); MOST_FACTORS],
    count: u8,
    /// A factor that is multiplied last, once the large ones have cancelled.
    scale: Option<Id>,
    /// A node that already has this value.
    node: Option<Id>,
}

impl Product {
    pub(super) const ONE: Self = Self::number(1.0);

    const fn number(numerator: f64) -> Self {
        let factors = [(Id::FIRST, 0); MOST_FACTORS];
        Self { numerator, denominator: 1.0, factors, count: 0, scale: None, node: None }
    }

    /// The node as one factor, whatever is inside it.
    pub(super) fn whole(node: Id) -> Self {
        Self { factors: [(node, 1); MOST_FACTORS], count: 1, node: Some(node), ..Self::ONE }
    }

    pub(super) fn negated(self) -> Self {
        Self { numerator: -self.numerator, node: None, ..self }
    }

    pub(super) fn is_zero(&self) -> bool {
        self.numerator == 0.0
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        (self.numerator, self.denominator) == (other.numerator, other.denominator)
            && self.is_like(other)
    }

    fn is_like(&self, other: &Self) -> bool {
        (self.count, self.scale) == (other.count, other.scale)
            && self.factors().iter().all(|factor| other.factors().contains(factor))
    }

    fn factors(&self) -> &[(Id, i8)] {
        self.factors.get(..self.count.into()).unwrap_or_default()
    }

    fn is_simple(&self) -> bool {
        self.scale.is_none() && matches!(self.factors(), [] | [(_, 1)])
    }

    fn without_number(self) -> Self {
        let node = self.node.filter(|_| self.numerator == self.denominator);
        Self { numerator: 1.0, denominator: 1.0, node, ..self }
    }

    fn without_factors(self) -> Self {
        Self { count: 0, scale: None, ..self }
    }

    /// Multiplies by a power of a node. `None` if that does not fit.
    fn include(&mut self, base: Id, exponent: i8) -> Option<()> {
        let count = usize::from(self.count);
        let position = self.factors().iter().position(|&(known, _)| known == base).unwrap_or(count);
        let exponent = exponent + self.factors().get(position).map_or(0, |&(_, known)| known);
        *self.factors.get_mut(position)? = (base, exponent);
        if exponent == 0 {
            self.factors.copy_within(position + 1.., position);
            self.count -= 1;
        }
        self.count += u8::from(position == count);
        (f64::from(exponent.abs()) <= LONGEST_CHAIN).then_some(())
    }
}

pub(super) struct Algebra<'a> {
    pub(super) builder: &'a mut Builder,
    pub(super) grouping: Grouping,
    pub(super) reach: &'a Reach,
    pub(super) corners: &'a Corners,
}

impl Algebra<'_> {
    fn is_tidy(&self) -> bool {
        self.grouping == Grouping::Tidy
    }

    /// Splits a node into its number and its factors.
    pub(super) fn product(&self, id: Id) -> Product {
        let product = match self.builder.graph.constant(id) {
            Some(0.0) => Some(Product::number(0.0)),
            _ => self.open(id, &mut if self.is_tidy() { MOST_OPENED_NODES } else { 1 }),
        };
        let product = product.filter(|product| self.is_tidy() || product.is_simple());
        Product { node: Some(id), ..product.unwrap_or(Product::whole(id)) }
    }

    pub(super) fn mark(&self, id: Id) -> Mark {
        self.corners.mark(self.reach, id)
    }

    /// What to divide by in place of a node. The sum has no slope at a tip, as is right.
    fn divisor(&mut self, id: Id) -> Id {
        if !matches!(self.mark(id).zero, Zero::Root { is_tip: true, .. }) {
            return id;
        }
        let zero = self.builder.constant(0.0);
        let is_at_tip = self.builder.op(Op::Equal, &[id, zero]);
        self.builder.op(Op::Add, &[id, is_at_tip])
    }

    fn open(&self, id: Id, allowance: &mut u8) -> Option<Product> {
        let graph = &self.builder.graph;
        match graph.node(id) {
            Node::Constant(bits) if self.builder.is_normal(f64::from_bits(bits)) => {
                Some(Product::number(f64::from_bits(bits)))
            }
            Node::Op(op, [x, y, _])
                if is_product(op) && *allowance > 0 && !self.mark(id).factors.stays_whole =>
            {
                *allowance -= 1;
                let left = self.open(x, allowance)?;
                match op {
                    Op::Neg => Some(left.negated()),
                    Op::WholePower => {
                        let exponent = graph.constant(y)?;
                        let multiply = |a: Option<_>, b: Option<_>| self.merge(a?, Op::Mul, b?);
                        let power = power_chain(Some(left), exponent.abs() as u32, multiply)?;
                        self.merge(
                            Product::ONE,
                            if exponent < 0.0 { Op::Div } else { Op::Mul },
                            power,
                        )
                    }
                    _ => self.merge(left, op, self.open(y, allowance)?),
                }
            }
            _ => Some(Product::whole(id)),
        }
    }

    /// The product or quotient, if it fits in a `Product`.
    fn merge(&self, a: Product, op: Op, b: Product) -> Option<Product> {
        let (above, below, sign) = match op {
            Op::Div => (b.denominator, b.numerator, -1),
            _ => (b.numerator, b.denominator, 1),
        };
        let mut merged = self.with_number(a, a.numerator * above, a.denominator * below)?;
        if b.scale.is_some() {
            merged.scale = Some(b.scale.filter(|_| a.scale.is_none() && op == Op::Mul)?);
        }
        for &(base, exponent) in b.factors() {
            merged.include(base, sign * exponent)?;
        }
        (self.grouping > Grouping::AsWritten || merged.is_simple()).then_some(merged)
    }

    /// `a / b`, if that only takes factors away from `a`.
    pub(super) fn cancelled(&self, a: Product, b: Product) -> Option<Product> {
        let is_left = |&(base, left): &(Id, i8)| {
            let before = a.factors().iter().find(|factor| factor.0 == base);
            before.is_some_and(|&(_, before)| before / left > 0)
        };
        self.merge(a, Op::Div, b).filter(|quotient| quotient.factors().iter().all(is_left))
    }

    /// The same factors with another number, unless that is near overflow or underflow.
    fn with_number(&self, factors: Product, above: f64, below: f64) -> Option<Product> {
        let quotient = self.builder.round(above / below);
        // A person writes `2 * x / 3`, not `0.6666666666666666 * x`.
        let is_fraction =
            self.is_tidy() && quotient % 1.0 != 0.0 && (1e-6..1e6).contains(&below.abs());
        let (numerator, denominator) = if is_fraction {
            let divisor = common_divisor(above.abs(), below.abs()).copysign(below);
            (above / divisor, below / divisor)
        } else {
            (quotient, 1.0)
        };
        let product = Product { numerator, denominator, node: None, ..factors };
        self.builder.is_normal(numerator).then_some(product)
    }

    /// `a * b` or `a / b`.
    pub(super) fn combine(&mut self, a: Product, op: Op, b: Product) -> Product {
        if a.is_zero() || b.is_same(&Product::ONE) {
            return a;
        } else if op == Op::Mul && (b.is_zero() || a.is_same(&Product::ONE)) {
            return b;
        } else if let Some(merged) = self.merge(a, op, b) {
            return merged;
        }
        match self.merge(a.without_factors(), op, b.without_factors()) {
            Some(number) => {
                let rest = self.apply_whole(op, a.without_number(), b.without_number());
                Product { factors: rest.factors, count: 1, ..number }
            }
            None => self.apply_whole(op, a, b),
        }
    }

    /// `product * scale`, multiplied in that order.
    pub(super) fn scaled(&mut self, product: Product, scale: Id) -> Product {
        let product =
            if product.scale.is_some() { Product::whole(self.node(product)) } else { product };
        Product { scale: Some(scale), node: None, ..product }
    }

    /// The sum, if the two differ only in their numbers.
    pub(super) fn add_like(&self, a: &Product, b: &Product) -> Option<Product> {
        if !a.is_like(b) {
            return None;
        }
        let (above, below) = if a.denominator == b.denominator {
            (a.numerator + b.numerator, a.denominator)
        } else {
            (
                a.numerator * b.denominator + b.numerator * a.denominator,
                a.denominator * b.denominator,
            )
        };
        if above == 0.0 { Some(Product::number(0.0)) } else { self.with_number(*a, above, below) }
    }

    pub(super) fn add(&mut self, a: Product, b: Product) -> Product {
        if a.is_zero() || b.is_zero() {
            return if a.is_zero() { b } else { a };
        } else if let Some(sum) = self.add_like(&a, &b) {
            return sum;
        }
        let (a, b) = if a.numerator < 0.0 && b.numerator > 0.0 { (b, a) } else { (a, b) };
        if b.numerator < 0.0 {
            self.apply_whole(Op::Sub, a, b.negated())
        } else {
            self.apply_whole(Op::Add, a, b)
        }
    }

    /// The operation on finished nodes, with no algebra.
    pub(super) fn apply(&mut self, op: Op, operands: &[Product]) -> Product {
        let nodes = operands.iter().map(|&operand| self.node(operand)).collect::<Vec<_>>();
        let node = self.builder.op(op, &nodes);
        self.product(node)
    }

    /// The same, where splitting the result would only bring the operands back.
    fn apply_whole(&mut self, op: Op, a: Product, b: Product) -> Product {
        let mut operands = [self.node(a), self.node(b)];
        if op == Op::Div {
            operands[1] = self.divisor(operands[1]);
        }
        Product::whole(self.builder.op(op, &operands))
    }
}

pub(super) fn is_sum(op: Op) -> bool {
    matches!(op, Op::Add | Op::Sub)
}

pub(super) fn is_product(op: Op) -> bool {
    matches!(op, Op::Mul | Op::Div | Op::Neg | Op::WholePower)
}

/// Euclid's algorithm, or 1 unless both numbers are whole.
fn common_divisor(mut a: f64, mut b: f64) -> f64 {
    if a % 1.0 != 0.0 || b % 1.0 != 0.0 {
        return 1.0;
    }
    while b != 0.0 {
        (a, b) = (b, a % b);
    }
    a
}
