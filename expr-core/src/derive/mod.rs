//! Exact derivatives, as more nodes in the same graph.
//!
//! One variable goes forward, which keeps repeated derivatives small and readable. A gradient
//! goes in reverse, which gives all partials for a few times the cost of the value. Both apply
//! the slopes in the table of built-ins.

mod algebra;
mod terms;
#[cfg(test)]
mod tests;

use crate::builtins::{self, Function, Op};
use crate::error::{Error, ErrorKind};
use crate::graph::fold::Builder;
use crate::graph::{Graph, Id, Node};
use crate::syntax::entry::Entry;
use crate::syntax::grammar::Grammar;
use crate::syntax::rule::{Kind, Meaning};
use crate::syntax::shunting_yard::{Options, convert};
use algebra::{Algebra, Product, is_product, is_sum};
use alloc::{collections::BinaryHeap, format, rc::Rc, vec, vec::Vec};
use core::ops::Range;
use terms::{Term, Terms};

const VALID: &str = "the table's slopes are tested";

/// How many terms a growing sum keeps apart in the hope of like ones, and how many go through any
/// other operation one by one. The bounds keep each step's cost constant.
const MOST_TERMS: usize = 64;
const FEW_TERMS: usize = 8;

/// The work that derivatives may still do. Repeated `diff` can grow far faster than its text.
pub(crate) struct Budget {
    limit: usize,
    spent: usize,
}

impl Budget {
    pub(crate) fn new(limit: usize) -> Self {
        Self { limit, spent: 0 }
    }

    fn spend(&mut self, steps: usize) -> Result<(), Error> {
        self.spent += steps;
        if self.spent <= self.limit {
            return Ok(());
        }
        let cause = format!("the derivative is past the limit of {} steps", self.limit);
        Err(Error::new(ErrorKind::LimitExceeded, cause)
            .with_hint("`Parser::max_derivative_steps` sets it"))
    }
}

/// The derivative of `root` by the input in `slot`.
pub(crate) fn derivative(
    builder: &mut Builder,
    root: Id,
    slot: u32,
    budget: &mut Budget,
) -> Result<Id, Error> {
    let active = active_nodes(&builder.graph, root, slot..slot + 1, budget)?;
    // Nobody prints an `f32` derivative, and regrouping would strain its narrow range.
    let is_tidy = !builder.is_single;
    let mut chain = ChainRule::new(builder, is_tidy, budget);
    // Both in the order of `active`. A tangent is a list of terms that are not yet added up.
    let mut tangents: Vec<Vec<Term>> = Vec::with_capacity(active.len());
    let mut users = vec![0_u32; active.len()];
    for &id in &active {
        active_operands(chain.graph(), id, &active).iter().for_each(|&(_, at)| users[at] += 1);
    }
    for &id in &active {
        let node = chain.graph().node(id);
        let mut terms = match node {
            Node::Input(_) => vec![Term::ONE],
            Node::Element { first, index, .. } => {
                Vec::from_iter(chain.select(Term::ONE, index, slot - first)?)
            }
            _ => Vec::new(),
        };
        for (operand, position) in active_operands(chain.graph(), id, &active) {
            users[position] -= 1;
            let tangent = &mut tangents[position];
            let is_growing_sum = users[position] == 0 && operand == 0 && is_kind(node, is_sum);
            if is_growing_sum {
                terms = core::mem::take(tangent);
            } else {
                chain.each_through(id, operand, tangent, &mut terms)?;
            }
            if users[position] == 0 {
                *tangent = Vec::new();
            }
        }
        let stays_apart = is_kind(node, is_sum) || is_kind(node, is_product);
        if !stays_apart || terms.len() > MOST_TERMS {
            terms = chain.added_up(&terms);
        }
        tangents.push(terms);
    }
    let sum = chain.terms.sum(&tangents.pop().unwrap_or_default());
    Ok(chain.terms.finish(sum))
}

/// The product rule spans a whole run of factors, but a sum is never multiplied out.
fn goes_term_by_term(node: Node, operand: Node) -> bool {
    is_kind(node, |op| is_sum(op) || op == Op::Neg)
        || is_kind(node, is_product) && !is_kind(operand, is_sum)
}

fn is_kind(node: Node, kind: fn(Op) -> bool) -> bool {
    matches!(node, Node::Op(op, _) if kind(op))
}

/// The derivatives of `root` by the inputs in `slots`.
pub(crate) fn gradient(
    builder: &mut Builder,
    root: Id,
    slots: Range<u32>,
    budget: &mut Budget,
) -> Result<Vec<Id>, Error> {
    let active = active_nodes(&builder.graph, root, slots.clone(), budget)?;
    let mut chain = ChainRule::new(builder, false, budget);
    // In the order of `active`, which ends with the root.
    let mut adjoints: Vec<Vec<Term>> = vec![Vec::new(); active.len()];
    adjoints.last_mut().into_iter().for_each(|root| root.push(Term::ONE));
    let mut partials: Vec<Vec<Term>> = vec![Vec::new(); slots.len()];
    while let Some(terms) = adjoints.pop() {
        let id = active[adjoints.len()];
        let Some(adjoint) = chain.terms.sum(&terms) else { continue };
        match chain.graph().node(id) {
            Node::Input(slot) => partials[(slot - slots.start) as usize].push(adjoint),
            Node::Element { first, length, index } => {
                for offset in 0..length {
                    let term = chain.select(adjoint, index, offset)?;
                    partials[(first + offset - slots.start) as usize].extend(term);
                }
            }
            _ => {
                for (operand, position) in active_operands(chain.graph(), id, &active) {
                    adjoints[position].extend(chain.through(id, operand, adjoint)?);
                }
            }
        }
    }
    let finish = |terms: &Vec<Term>| {
        let sum = chain.terms.sum(terms);
        chain.terms.finish(sum)
    };
    Ok(partials.iter().map(finish).collect())
}

/// For each operand that is active, which operand it is and its position in `active`.
fn active_operands(graph: &Graph, id: Id, active: &[Id]) -> Vec<(usize, usize)> {
    let operands = graph.operands(id).iter().enumerate();
    operands.filter_map(|(operand, id)| Some((operand, active.binary_search(id).ok()?))).collect()
}

/// The nodes through which a change in `slots` can reach `root`, operands first.
fn active_nodes(
    graph: &Graph,
    root: Id,
    slots: Range<u32>,
    budget: &mut Budget,
) -> Result<Vec<Id>, Error> {
    let sloped = |id: Id| {
        let operands = graph.operands(id).iter().enumerate();
        operands
            .filter(move |&(position, _)| has_slope(graph.node(id), position))
            .map(|(_, &id)| id)
    };
    let mut reached = Vec::new();
    let mut pending = BinaryHeap::new();
    pending.push(root);
    while let Some(id) = pending.pop() {
        if reached.last() != Some(&id) {
            budget.spend(1 + graph.operands(id).len() / 4)?;
            sloped(id).for_each(|operand| pending.push(operand));
            reached.push(id);
        }
    }
    let mut active = Vec::new();
    for id in reached.into_iter().rev() {
        let is_active = match graph.node(id) {
            Node::Input(slot) => slots.contains(&slot),
            Node::Element { first, length, .. } => {
                first < slots.end && slots.start < first + length
            }
            _ => sloped(id).any(|operand| active.binary_search(&operand).is_ok()),
        };
        active.extend(is_active.then_some(id));
    }
    Ok(active)
}

/// False where an operand acts only through steps: a condition, a guard, an index, `floor`.
fn has_slope(node: Node, operand: usize) -> bool {
    match node {
        Node::Op(op, _) => op.row().slopes.get(operand) != Some(&"0"),
        Node::Call(_) => operand > 0,
        _ => false,
    }
}

struct ChainRule<'a> {
    terms: Terms<'a>,
    budget: &'a mut Budget,
    /// The size of the graph when the budget was last charged.
    charged_nodes: usize,
    parsed_slopes: Vec<(&'static str, Rc<[Entry]>)>,
}

impl<'a> ChainRule<'a> {
    fn new(builder: &'a mut Builder, is_tidy: bool, budget: &'a mut Budget) -> Self {
        let charged_nodes = builder.graph.len();
        let terms = Terms::new(Algebra { builder, is_tidy });
        Self { terms, budget, charged_nodes, parsed_slopes: Vec::new() }
    }

    fn graph(&self) -> &Graph {
        &self.terms.algebra.builder.graph
    }

    fn charge(&mut self) -> Result<(), Error> {
        let nodes = self.graph().len();
        let added = nodes - core::mem::replace(&mut self.charged_nodes, nodes);
        self.budget.spend(added.max(1))
    }

    fn added_up(&mut self, terms: &[Term]) -> Vec<Term> {
        Vec::from_iter(self.terms.sum(terms))
    }

    /// Collects in `terms` what an operand's tangent gives through node `id`.
    fn each_through(
        &mut self,
        id: Id,
        operand: usize,
        tangent: &mut Vec<Term>,
        terms: &mut Vec<Term>,
    ) -> Result<(), Error> {
        if tangent.len() > FEW_TERMS {
            *tangent = self.added_up(tangent);
        }
        let [node, inner] =
            [id, self.graph().operands(id)[operand]].map(|id| self.graph().node(id));
        let is_apart = self.terms.algebra.is_tidy && goes_term_by_term(node, inner);
        for part in if is_apart { tangent.clone() } else { self.added_up(tangent) } {
            if let Some(term) = self.through(id, operand, part)? {
                self.terms.collect(terms, term);
            }
        }
        Ok(())
    }

    /// The term where a subscript's `index` is `offset`.
    fn select(&mut self, term: Term, index: Id, offset: u32) -> Result<Option<Term>, Error> {
        self.charge()?;
        let offset = self.terms.algebra.builder.constant(offset.into());
        let is_selected = self.terms.algebra.builder.op(Op::Equal, &[index, offset]);
        Ok(self.terms.restrict(term, is_selected, true))
    }

    /// The term times the slope of node `id` by one of its operands.
    fn through(&mut self, id: Id, operand: usize, term: Term) -> Result<Option<Term>, Error> {
        self.charge()?;
        let node = self.graph().node(id);
        let slope = match node {
            _ if !has_slope(node, operand) => return Ok(None),
            Node::Op(op, _) if let Some(&slope) = op.row().slopes.get(operand) => slope,
            _ => return Err(self.no_derivative(id)),
        };
        let (formula, restriction) = match (slope.split_once(" if "), slope.split_once(" unless "))
        {
            (Some((formula, condition)), _) => (formula, Some((condition, true))),
            (_, Some((formula, condition))) => (formula, Some((condition, false))),
            _ => (slope, None),
        };
        let term = term.with_value(self.instantiate(formula, id, term.value));
        let Some((condition, holds)) = restriction else { return Ok(Some(term)) };
        let condition = self.instantiate(condition, id, Product::ONE);
        let condition = self.terms.algebra.node(condition);
        Ok(self.terms.restrict(term, condition, holds))
    }

    fn parsed(&mut self, formula: &'static str) -> Rc<[Entry]> {
        if let Some((_, entries)) = self.parsed_slopes.iter().find(|(known, _)| *known == formula) {
            return entries.clone();
        }
        let entries = convert(&Grammar::standard(), formula, &Options::default(), &mut ());
        self.parsed_slopes.push((formula, entries.expect(VALID).into()));
        self.parsed(formula)
    }

    /// Works out a formula of the table for node `id`.
    fn instantiate(&mut self, formula: &'static str, id: Id, d: Product) -> Product {
        let entries = self.parsed(formula);
        let mut stack: Vec<Product> = Vec::new();
        for entry in entries.iter() {
            let word = entry.span.of(formula);
            let first = stack.len() - entry.operands();
            let value = match (entry.kind, entry.rule.meaning, &stack[first..]) {
                (Kind::Name, ..) if word == "d" => d,
                (Kind::Name | Kind::Number, ..) => {
                    let node = match ["x", "y", "z"].iter().position(|&name| name == word) {
                        Some(operand) => self.graph().operands(id)[operand],
                        None if word == "r" => id,
                        None => {
                            let value = builtins::constant(word).or_else(|| word.parse().ok());
                            self.terms.algebra.builder.constant(value.expect(VALID))
                        }
                    };
                    self.terms.algebra.product(node)
                }
                (_, Meaning::Builtin(Op::Neg), &[a]) => a.negated(),
                (_, Meaning::Builtin(op @ (Op::Mul | Op::Div)), &[a, b]) => {
                    self.terms.algebra.combine(a, op, b)
                }
                (_, Meaning::Builtin(op), operands) => self.terms.algebra.apply(op, operands),
                (.., operands) => match Function::find(word, operands.len()) {
                    Some(Function::Fixed(op)) => self.terms.algebra.apply(op, operands),
                    _ => unreachable!("{VALID}"),
                },
            };
            stack.truncate(first);
            stack.push(value);
        }
        stack[0]
    }

    fn no_derivative(&self, id: Id) -> Error {
        let (what, hint) = match self.graph().node(id) {
            Node::Op(Op::Factorial, _) => ("`!`".into(), "it is defined on whole numbers only"),
            Node::Op(op, _) => (
                format!("`{}`", op.row().names[0]),
                "it needs the digamma function, which formulas lack",
            ),
            _ => ("a user function".into(), "write its formula out, with `let` if it is long"),
        };
        let error = Error::new(ErrorKind::NoDerivative, format!("cannot differentiate {what}"));
        let written = self.graph().spans.iter().find(|&&(noted, _)| noted == id);
        written.into_iter().fold(error.with_hint(hint), |error, &(_, span)| error.at(span))
    }
}
