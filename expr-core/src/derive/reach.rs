//! Finds the part of a graph that a derivative has to look at.

use crate::builtins::Slope;
use crate::error::Error;
use crate::error::limits::Budget;
use crate::graph::{Graph, Id, Node};
use alloc::{collections::BinaryHeap, vec::Vec};

/// The nodes that the roots depend on other than through steps, operands first.
pub(super) struct Reach {
    pub(super) nodes: Vec<Id>,
    /// For each, whether it depends on a variable of the derivative.
    is_active: Vec<bool>,
}

impl Reach {
    pub(super) fn new(
        graph: &Graph,
        roots: &[Id],
        is_variable: &dyn Fn(Id) -> bool,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let mut nodes = Vec::new();
        let mut pending = BinaryHeap::from(roots.to_vec());
        while let Some(id) = pending.pop() {
            if nodes.last() != Some(&id) {
                budget.spend(1 + graph.operands(id).len() / 4)?;
                sloped_operands(graph, id).for_each(|(_, operand)| pending.push(operand));
                nodes.push(id);
            }
        }
        nodes.reverse();
        let mut reach = Self { is_active: Vec::with_capacity(nodes.len()), nodes };
        for &id in &reach.nodes {
            let is_active = is_variable(id) || reach.active_operands(graph, id).next().is_some();
            reach.is_active.push(is_active);
        }
        Ok(reach)
    }

    pub(super) fn position(&self, id: Id) -> Option<usize> {
        // Most derivatives reach nearly all of a compact graph, so the node is near its own number.
        let unreached = self.nodes.last()?.index() + 1 - self.nodes.len();
        let end = self.nodes.len().min(id.index() + 1);
        let start = id.index().saturating_sub(unreached).min(end);
        Some(start + self.nodes[start..end].binary_search(&id).ok()?)
    }

    pub(super) fn active_position(&self, id: Id) -> Option<usize> {
        self.position(id).filter(|&position| self.is_active[position])
    }

    /// The active nodes with their positions, operands first.
    pub(super) fn active(&self) -> impl Iterator<Item = (usize, Id)> {
        self.nodes.iter().copied().enumerate().filter(|&(position, _)| self.is_active[position])
    }

    /// For each operand that is active, which operand it is and its position.
    pub(super) fn active_operands(
        &self,
        graph: &Graph,
        id: Id,
    ) -> impl Iterator<Item = (usize, usize)> {
        sloped_operands(graph, id)
            .filter_map(|(operand, id)| Some((operand, self.active_position(id)?)))
    }
}

/// Leaves out the operands that act only through steps: a condition, a guard, an index, `floor`'s.
pub(super) fn sloped_operands(graph: &Graph, id: Id) -> impl Iterator<Item = (usize, Id)> {
    let node = graph.node(id);
    graph.operands(id).iter().copied().enumerate().filter(move |&(operand, _)| match node {
        Node::Op(op, _) => !matches!(op.row().slopes.get(operand), Some(Slope::Flat)),
        Node::Call(_) => operand > 0,
        _ => false,
    })
}
