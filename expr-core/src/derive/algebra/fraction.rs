//! Writes a product as nodes, in an order that reads well and stays in range.

use super::{Algebra, Product, is_product, is_sum};
use crate::builtins::Op;
use crate::graph::{Id, Node};
use alloc::vec::Vec;

/// How deep to look for an exponential, which keeps the cost of each step constant.
const STEEPNESS_DEPTH: u8 = 3;

impl Algebra<'_> {
    /// Writes the product as one fraction: numbers first, then variables, then the rest.
    pub(in crate::derive) fn node(&mut self, product: Product) -> Id {
        if let Some(node) = product.node {
            return node;
        }
        if let Some(scale) = product.scale {
            let mut rest = Product { scale: None, ..product };
            if rest.count == 0 && rest.include(scale, 1).is_some() {
                return self.node(rest);
            }
            let rest = self.node(rest);
            return self.multiplied(&[rest, scale]);
        }
        let product = self.paired(product).unwrap_or(product);
        let taking_turns = self.taking_turns(&product);
        let (mut factors, later_factors) = self.side(&product, 1, &taking_turns);
        let (mut together, apart) = self.side(&product, -1, &taking_turns);
        let mut later_factors = later_factors.into_iter();
        // A factor near overflow is divided before anything else can push it over.
        let divides_first = apart.iter().any(|&divisor| self.mark(divisor).factors.is_steep);
        let mut waiting = Vec::new();
        if divides_first && later_factors.len() > 0 {
            waiting = core::mem::take(&mut factors);
        }
        factors.extend(later_factors.next());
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
    fn paired(&mut self, mut product: Product) -> Option<Product> {
        let growth = |id| self.corners.growths.of(self.reach, id);
        let dependence = |id| self.corners.growths.dependence(self.reach, id);
        let &(below, _) = product.factors().iter().find(|&&(base, exponent)| {
            exponent < -1 && growth(base).adds_square && !self.mark(base).factors.is_steep
        })?;
        let &(above, _) = product
            .factors()
            .iter()
            .find(|&&(base, exponent)| exponent > 1 && dependence(base).meets(dependence(below)))?;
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
        variables.extend(rest);
        (variables, repeated)
    }

    fn power(&mut self, base: Id, exponent: i8) -> Id {
        if exponent == 1 {
            return base;
        }
        let exponent = self.builder.constant(exponent.into());
        self.builder.op(Op::Pow, &[base, exponent])
    }

    fn multiplied(&mut self, factors: &[Id]) -> Id {
        factors[1..].iter().fold(factors[0], |a, &b| self.builder.op(Op::Mul, &[a, b]))
    }

    /// The bases that must multiply and divide in turns. One division at the end would give ∞/∞ for
    /// `exp(x)^2 / (1 + exp(x))^2` at 400, and would waste the range that `hypot` is chosen for.
    fn taking_turns(&self, product: &Product) -> Vec<Id> {
        let (mut all, mut steep) = (Vec::new(), Vec::new());
        let (mut degree_above, mut has_divisor, mut divides_by_hypot) = (0, false, false);
        let mut divides_by_steep = false;
        for &(base, exponent) in product.factors() {
            all.push(base);
            divides_by_hypot |=
                exponent < 0 && matches!(self.builder.graph.node(base), Node::Op(Op::Hypot, _));
            let saturates =
                self.mark(base).factors.is_steep && !self.mark(base).factors.stays_whole;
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
