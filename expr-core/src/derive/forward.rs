//! The derivative by one variable.

use super::algebra::{is_product, is_sum};
use super::chain_rule::{ChainRule, Link};
use super::corners::{Corners, Mode};
use super::reach::Reach;
use super::terms::{FEW_TERMS, Term};
use crate::builtins::Op;
use crate::error::Error;
use crate::error::limits::Budget;
use crate::graph::fold::Builder;
use crate::graph::{Id, Node, Numbers};
use alloc::{vec, vec::Vec};

/// How many terms a growing sum keeps apart in the hope of like ones. The bound keeps each step's
/// cost constant.
const MOST_TERMS: usize = 64;

/// The derivative of `root` by an input, or by a held argument.
pub(crate) fn derivative(
    builder: &mut Builder,
    root: Id,
    by: Id,
    budget: &mut Budget,
) -> Result<Id, Error> {
    let graph = &builder.graph;
    let variable = graph.node(by);
    let offset_in = |node| match (node, variable) {
        (Node::Element { first, length, .. }, Node::Input(slot)) => {
            slot.checked_sub(first).filter(|&offset| offset < length)
        }
        _ => None,
    };
    let reach =
        Reach::new(graph, &[root], &|id| id == by || offset_in(graph.node(id)).is_some(), budget)?;
    // Nobody prints an `f32` derivative, and regrouping would strain its narrow range.
    let mode = if graph.numbers == Numbers::Single { Mode::Forward } else { Mode::Printed };
    let corners = Corners::find(graph, &reach, mode);
    let is_tidy = corners.mode == Mode::Printed;
    let mut chain = ChainRule::new(builder, &reach, &corners, budget);
    // Both in the order of the reach. A tangent is a list of terms that are not yet added up.
    let mut tangents: Vec<Vec<Term>> = vec![Vec::new(); reach.nodes.len()];
    let mut users = vec![0_u32; reach.nodes.len()];
    let mut links = Vec::new();
    for (_, id) in reach.active() {
        chain.links(id, &mut links);
        links.iter().for_each(|&(_, at)| users[at] += 1);
    }
    for (own_position, id) in reach.active() {
        let node = chain.graph().node(id);
        let mut terms = match (node, offset_in(node)) {
            (Node::Element { index, .. }, Some(offset)) => {
                Vec::from_iter(chain.select(Term::ONE, index, offset)?)
            }
            _ => Vec::from_iter((id == by).then_some(Term::ONE)),
        };
        chain.links(id, &mut links);
        for &(link, position) in &links {
            users[position] -= 1;
            let tangent = &mut tangents[position];
            let is_growing_sum =
                users[position] == 0 && matches!(link, Link::Operand(0)) && is_kind(node, is_sum);
            if is_growing_sum {
                terms = core::mem::take(tangent);
            } else {
                let inner = chain.graph().node(reach.nodes[position]);
                each_through(
                    &mut chain,
                    id,
                    link,
                    is_tidy && goes_term_by_term(node, inner),
                    tangent,
                    &mut terms,
                )?;
            }
            if users[position] == 0 {
                *tangent = Vec::new();
            }
        }
        let stays_apart = is_kind(node, is_sum) || is_kind(node, is_product);
        if !stays_apart || terms.len() > MOST_TERMS {
            terms = Vec::from_iter(chain.terms.sum(&terms));
        }
        tangents[own_position] = terms;
    }
    let sum = chain.terms.sum(&tangents.pop().unwrap_or_default());
    Ok(chain.terms.finish(sum))
}

/// Collects in `terms` what a tangent gives through node `id`.
fn each_through(
    chain: &mut ChainRule<'_>,
    id: Id,
    link: Link,
    is_apart: bool,
    tangent: &mut Vec<Term>,
    terms: &mut Vec<Term>,
) -> Result<(), Error> {
    if tangent.len() > FEW_TERMS {
        *tangent = Vec::from_iter(chain.terms.sum(tangent));
    }
    for part in if is_apart { tangent.clone() } else { Vec::from_iter(chain.terms.sum(tangent)) } {
        if let Some(term) = chain.through(id, link, part)? {
            chain.terms.collect(terms, term);
        }
    }
    Ok(())
}

/// The product rule spans a whole run of factors, but a sum is never multiplied out.
fn goes_term_by_term(node: Node, operand: Node) -> bool {
    is_kind(node, |op| is_sum(op) || op == Op::Neg)
        || is_kind(node, is_product) && !is_kind(operand, is_sum)
}

fn is_kind(node: Node, kind: fn(Op) -> bool) -> bool {
    matches!(node, Node::Op(op, _) if kind(op))
}
