//! The arithmetic that derivatives are built in. A product stays a number times powers of nodes
//! for as long as it can, so that the slope of `4 * x^2` is `8 * x`, and like terms can be found.

use super::corners::{Corners, Mark};
use super::reach::Reach;
use crate::builtins::Op;
use crate::builtins::math::{LONGEST_CHAIN, power_chain};
use crate::graph::fold::Builder;
use crate::graph::{Id, Node};
use crate::lists::{CollectVec, PushAll};
use alloc::vec::Vec;

// These bounds keep the cost of each step constant.
const MOST_FACTORS: usize = 8;
const MOST_OPENED_NODES: u8 = 24;
const STEEPNESS_DEPTH: u8 = 3;

/// `numerator / denominator` times whole powers of nodes. It is not yet a node itself.
#[derive(Clone, Copy)]
pub(super) struct Product {
    numerator: f64,
    /// Positive.
    denominator: f64,
    factors: [(Id, i8); MOST_FACTORS],
    count: u8,
    /// A node that already has this value.
    node: Option<Id>,
}

impl Product {
    pub(super) const ONE: Self = Self::number(1.0);

    const fn number(numerator: f64) -> Self {
        let factors = [(Id::FIRST, 0); MOST_FACTORS];
        Self { numerator, denominator: 1.0, factors, count: 0, node: None }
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

    #[inline(never)]
    fn is_like(&self, other: &Self) -> bool {
        self.count == other.count
            && self.factors().iter().all(|factor| other.factors().contains(factor))
    }

    fn factors(&self) -> &[(Id, i8)] {
        self.factors.get(..self.count.into()).unwrap_or_default()
    }

    fn without_number(self) -> Self {
        let node = self.node.filter(|_| self.numerator == self.denominator);
        Self { numerator: 1.0, denominator: 1.0, node, ..self }
    }

    /// Multiplies by a power of a node. `None` if that does not fit.
    #[inline(never)]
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
    /// Regroups products to read well. Without it a product has one factor at most, which reuses
    /// more of the formula's own work and squares no divisor.
    pub(super) is_tidy: bool,
    pub(super) reach: &'a Reach,
    pub(super) corners: &'a Corners,
}

impl Algebra<'_> {
    /// Splits a node into its number and its factors.
    #[inline(never)]
    pub(super) fn product(&self, id: Id) -> Product {
        let product = match self.builder.graph.constant(id) {
            Some(0.0) => Some(Product::number(0.0)),
            _ => self.open(id, &mut if self.is_tidy { MOST_OPENED_NODES } else { 1 }),
        };
        Product { node: Some(id), ..product.unwrap_or(Product::whole(id)) }
    }

    #[inline(never)]
    fn mark(&self, id: Id) -> Mark {
        self.corners.mark(self.reach, id)
    }

    /// What to divide by in place of a node. The sum has no slope at a tip, as is right.
    #[inline(never)]
    fn divisor(&mut self, id: Id) -> Id {
        if !self.mark(id).is_tip {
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
                if is_product(op) && *allowance > 0 && !self.mark(id).is_steep_base =>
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
        for &(base, exponent) in b.factors() {
            merged.include(base, sign * exponent)?;
        }
        (self.is_tidy || matches!(merged.factors(), [] | [(_, 1)])).then_some(merged)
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
    #[inline(never)]
    fn with_number(&self, factors: Product, above: f64, below: f64) -> Option<Product> {
        let quotient = self.builder.round(above / below);
        // A person writes `2 * x / 3`, not `0.6666666666666666 * x`.
        let is_fraction =
            self.is_tidy && quotient % 1.0 != 0.0 && (1e-6..1e6).contains(&below.abs());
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
        match self.merge(Product { count: 0, ..a }, op, Product { count: 0, ..b }) {
            Some(number) => {
                let rest = self.apply_whole(op, a.without_number(), b.without_number());
                Product { factors: rest.factors, count: 1, ..number }
            }
            None => self.apply_whole(op, a, b),
        }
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
        let nodes = operands.iter().map(|&operand| self.node(operand)).collect_vec();
        let node = self.builder.op(op, &nodes);
        self.product(node)
    }

    /// The same, where splitting the result would only bring the operands back.
    #[inline(never)]
    fn apply_whole(&mut self, op: Op, a: Product, b: Product) -> Product {
        let mut operands = [self.node(a), self.node(b)];
        if op == Op::Div {
            operands[1] = self.divisor(operands[1]);
        }
        Product::whole(self.builder.op(op, &operands))
    }

    /// Writes the product as one fraction: numbers first, then variables, then the rest.
    pub(super) fn node(&mut self, product: Product) -> Id {
        if let Some(node) = product.node {
            return node;
        }
        let product = self.paired(product).unwrap_or(product);
        let taking_turns = self.taking_turns(&product);
        let (mut factors, later_factors) = self.side(&product, 1, &taking_turns);
        let (mut together, apart) = self.side(&product, -1, &taking_turns);
        let mut later_factors = later_factors.into_iter();
        // A factor near overflow is divided before anything else can push it over.
        let divides_first = apart.iter().any(|&divisor| self.mark(divisor).is_steep);
        let mut waiting = Vec::new();
        if divides_first && later_factors.len() > 0 {
            waiting = core::mem::take(&mut factors);
        }
        factors.push_all(later_factors.next());
        let late_number = (divides_first && product.numerator.abs() != 1.0 && !factors.is_empty())
            .then_some(product.numerator);
        if let Some(number) = late_number {
            waiting.insert(0, self.builder.constant(number));
        }
        match factors.first_mut() {
            Some(_) if product.numerator == 1.0 || late_number.is_some() => {}
            Some(first) if product.numerator == -1.0 => {
                *first = self.builder.op(Op::Neg, &[*first])
            }
            _ => factors.insert(0, self.builder.constant(product.numerator)),
        }
        if product.denominator != 1.0 {
            together.insert(0, self.builder.constant(product.denominator));
        }
        let mut node = self.multiplied(&factors);
        for divisor in apart {
            node = self.builder.op(Op::Div, &[node, divisor]);
            if divides_first {
                node =
                    waiting.drain(..).fold(node, |node, factor| self.multiplied(&[node, factor]));
                node = together
                    .drain(..)
                    .fold(node, |node, below| self.builder.op(Op::Div, &[node, below]));
            }
            node = later_factors.next().map_or(node, |factor| self.multiplied(&[node, factor]));
        }
        for factor in later_factors {
            node = self.multiplied(&[node, factor]);
        }
        if together.is_empty() {
            return node;
        }
        let divisor = self.multiplied(&together);
        self.builder.op(Op::Div, &[node, divisor])
    }

    /// Writes `x^2 / (1 + x^2)^2` as `(x / (1 + x^2))^2`, which is not ∞ / ∞ for a large `x`.
    #[inline(never)]
    fn paired(&mut self, mut product: Product) -> Option<Product> {
        let growth = |id| self.corners.growths.of(self.reach, id);
        let &(below, _) = product.factors().iter().find(|&&(base, exponent)| {
            exponent < -1 && growth(base).adds_square && !self.mark(base).is_steep
        })?;
        let &(above, _) = product.factors().iter().find(|&&(base, exponent)| {
            exponent > 1 && growth(base).variables & growth(below).variables != 0
        })?;
        let operands = [above, self.divisor(below)];
        product.include(above, -2)?;
        product.include(below, 2)?;
        product.include(self.builder.op(Op::Div, &operands), 2)?;
        Some(product)
    }

    /// What stands above the bar, or for a `sign` of −1 below it: the plain powers, and those that
    /// take turns, written out.
    fn side(&mut self, product: &Product, sign: i8, taking_turns: &[Id]) -> (Vec<Id>, Vec<Id>) {
        let [mut variables, mut rest, mut repeated] = [Vec::new(), Vec::new(), Vec::new()];
        for &(base, exponent) in product.factors() {
            let takes_turns = taking_turns.contains(&base);
            let base = if exponent < 0 && sign < 0 { self.divisor(base) } else { base };
            match exponent * sign {
                ..=0 => {}
                // A divisor that may be tiny goes first, or the others would underflow before it.
                1 if takes_turns
                    && sign < 0
                    && self.corners.growths.may_underflow(self.reach, base) =>
                {
                    repeated.insert(0, base)
                }
                n if takes_turns => repeated.resize(repeated.len() + n as usize, base),
                n if self.builder.graph.operands(base).is_empty() => {
                    variables.push(self.power(base, n))
                }
                n => rest.push(self.power(base, n)),
            }
        }
        variables.push_all(rest);
        (variables, repeated)
    }

    #[inline(never)]
    fn power(&mut self, base: Id, exponent: i8) -> Id {
        if exponent == 1 {
            return base;
        }
        let exponent = self.builder.constant(exponent.into());
        self.builder.op(Op::Pow, &[base, exponent])
    }

    #[inline(never)]
    fn multiplied(&mut self, factors: &[Id]) -> Id {
        factors[1..].iter().fold(factors[0], |a, &b| self.builder.op(Op::Mul, &[a, b]))
    }

    /// The bases that must multiply and divide in turns. One division at the end would give ∞/∞ for
    /// `exp(x)^2 / (1 + exp(x))^2` at 400, and would waste the range that `hypot` is chosen for.
    #[inline(never)]
    fn taking_turns(&self, product: &Product) -> Vec<Id> {
        let (mut all, mut steep) = (Vec::new(), Vec::new());
        let (mut degree_above, mut has_divisor, mut divides_by_hypot) = (0, false, false);
        let mut divides_by_steep = false;
        for &(base, exponent) in product.factors() {
            all.push(base);
            divides_by_hypot |=
                exponent < 0 && matches!(self.builder.graph.node(base), Node::Op(Op::Hypot, _));
            let saturates = self.mark(base).is_steep && !self.mark(base).is_steep_base;
            divides_by_steep |= saturates && exponent < 0;
            if saturates || self.is_steep(base, STEEPNESS_DEPTH) {
                steep.push(base);
                degree_above += i32::from(exponent.max(0));
                has_divisor |= exponent < 0;
            }
        }
        match (divides_by_hypot, divides_by_steep || degree_above > 1 && has_divisor) {
            (true, _) => all,
            (_, true) => steep,
            _ => Vec::new(),
        }
    }

    fn is_steep(&self, id: Id, depth: u8) -> bool {
        let graph = &self.builder.graph;
        match graph.node(id) {
            Node::Op(Op::Exp | Op::Exp2 | Op::Expm1 | Op::Sinh | Op::Cosh | Op::Pow, _) => true,
            Node::Op(op, _) if depth > 0 && (is_sum(op) || is_product(op)) => {
                graph.operands(id).iter().any(|&operand| self.is_steep(operand, depth - 1))
            }
            _ => false,
        }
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
