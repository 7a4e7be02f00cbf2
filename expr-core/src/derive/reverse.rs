//! All partial derivatives of one value after another, with a sweep back from each.
//!
//! A sweep visits only what its value depends on. Where many values share a long computation on
//! few variables, that gets a sweep of its own, at whose result the others stop.

use super::chain_rule::{ChainRule, Link};
use super::corners::{Corners, Mode};
use super::reach::Reach;
use super::terms::{FEW_TERMS, Term};
use crate::builtins::Op;
use crate::error::Error;
use crate::error::limits::Budget;
use crate::graph::fold::Builder;
use crate::graph::{Id, Node};
use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::mem::take;

/// The nodes behind a shared one from which a sweep of its own may pay.
const LONG_COMPUTATION: i64 = 64;

/// A value's partial derivatives that are not always 0, each with its slot, in order.
pub(crate) type Row = Vec<(u32, Id)>;

/// The row of each root, by the sorted `slots`.
pub(crate) fn jacobian(
    builder: &mut Builder,
    roots: &[Id],
    slots: &[u32],
    budget: &mut Budget,
) -> Result<Vec<Row>, Error> {
    let graph = &builder.graph;
    let reach =
        Reach::new(graph, roots, &|id| !read_slots(graph.node(id), slots).is_empty(), budget)?;
    // Each slot that a subscript may read takes a test, a choice and a sum.
    let selections: usize = reach
        .active()
        .map(|(_, id)| read_slots(graph.node(id), slots).len().saturating_sub(1))
        .sum();
    budget.foresee(selections.saturating_mul(3))?;
    let corners = Corners::find(graph, &reach, Mode::Reverse);
    let mut sweeper = Sweeper {
        chain: ChainRule::new(builder, &reach, &corners, budget),
        reach: &reach,
        slots,
        adjoints: vec![Vec::new(); reach.nodes.len()],
        pending: BinaryHeap::new(),
        partials: vec![Vec::new(); slots.len()],
        known_rows: Vec::new(),
        links: Vec::new(),
        visited: 0,
    };
    if roots.len() > 1 {
        sweeper.sweep_shared_computations(roots)?;
    }
    let row = |&root| {
        reach.active_position(root).map_or(Ok(Row::new()), |position| sweeper.sweep(position))
    };
    roots.iter().map(row).collect::<Result<Vec<_>, _>>()
}

/// The partial by each of the `slots`, which may come in any order.
pub(crate) fn dense(builder: &mut Builder, row: &Row, slots: &[u32], entries: &mut Vec<Id>) {
    let zero = builder.constant(0.0);
    let entry =
        |slot| row.binary_search_by_key(slot, |&(known, _)| known).map_or(zero, |at| row[at].1);
    entries.extend(slots.iter().map(entry));
}

/// Those of the `slots` that a node reads itself.
fn read_slots(node: Node, slots: &[u32]) -> &[u32] {
    let (first, length) = match node {
        Node::Input(slot) => (slot, 1),
        Node::Element { first, length, .. } => (first, length),
        _ => return &[],
    };
    let [start, end] =
        [first, first + length].map(|bound| slots.partition_point(|&slot| slot < bound));
    &slots[start..end]
}

struct Sweeper<'a> {
    chain: ChainRule<'a>,
    reach: &'a Reach,
    slots: &'a [u32],
    /// In the order of the reach. All are empty between sweeps.
    adjoints: Vec<Vec<Term>>,
    pending: BinaryHeap<usize>,
    /// In the order of the slots. All are empty between sweeps.
    partials: Vec<Vec<Term>>,
    /// Sorted by position.
    known_rows: Vec<(usize, Row)>,
    links: Vec<(Link, usize)>,
    /// The nodes that the last sweep visited.
    visited: usize,
}

impl Sweeper<'_> {
    fn sweep_shared_computations(&mut self, roots: &[Id]) -> Result<(), Error> {
        let reach = self.reach;
        let mut uses = vec![0_u32; reach.nodes.len()];
        for (_, id) in reach.active() {
            for (_, at) in reach.active_operands(self.chain.graph(), id) {
                uses[at] += 1;
            }
        }
        for at in roots.iter().filter_map(|&root| reach.position(root)) {
            uses[at] += 1;
        }
        // A lower bound on the nodes behind each, less those that a sweep has tried in vain.
        let mut lengths = vec![0_i64; reach.nodes.len()];
        for (position, id) in reach.active() {
            let (mut own, mut longest_shared) = (0, 0_i64);
            for (_, at) in reach.active_operands(self.chain.graph(), id) {
                if uses[at] == 1 {
                    own += lengths[at];
                } else if lengths[at].abs() >= longest_shared.abs() {
                    longest_shared = lengths[at];
                }
            }
            lengths[position] = 1 + own + longest_shared;
            if uses[position] > 1 && lengths[position] > LONG_COMPUTATION {
                let row = self.sweep(position)?;
                lengths[position] = -(self.visited as i64);
                if 4 * row.len() < self.visited {
                    lengths[position] = 0;
                    self.known_rows.push((position, row));
                }
            }
        }
        Ok(())
    }

    fn sweep(&mut self, root: usize) -> Result<Row, Error> {
        let (slots, mut partials) = (self.slots, take(&mut self.partials));
        let mut reached = BinaryHeap::new();
        let mut add = |slot: u32, term: Option<Term>| {
            let at = slots.partition_point(|&known| known < slot);
            if term.is_some() && partials[at].is_empty() {
                reached.push(at);
            }
            partials[at].extend(term);
        };
        (self.visited, self.chain.root) = (0, self.reach.nodes[root]);
        self.pass(root, Term::ONE);
        while let Some(position) = self.pending.pop() {
            let id = self.reach.nodes[position];
            self.visited += 1;
            let Some(adjoint) = self.next_adjoint(position) else { continue };
            let known = self.known_rows.binary_search_by_key(&position, |known| known.0);
            match (self.chain.graph().node(id), known) {
                (_, Ok(known)) => {
                    for &(slot, partial) in &self.known_rows[known].1 {
                        self.chain.charge()?;
                        let algebra = &mut self.chain.terms.algebra;
                        let value =
                            algebra.combine(adjoint.value, Op::Mul, algebra.product(partial));
                        add(slot, Some(adjoint.with_value(value)));
                    }
                }
                (Node::Input(slot), _) => add(slot, Some(adjoint)),
                (node @ Node::Element { first, index, .. }, _) => {
                    for &slot in read_slots(node, self.slots) {
                        add(slot, self.chain.select(adjoint, index, slot - first)?);
                    }
                }
                _ => {
                    self.chain.links(id, &mut self.links);
                    for number in 0..self.links.len() {
                        let (link, operand) = self.links[number];
                        if let Some(term) = self.chain.through(id, link, adjoint)? {
                            self.pass(operand, term);
                        }
                    }
                }
            }
        }
        let (terms, mut row) = (&mut self.chain.terms, Row::with_capacity(reached.len()));
        for at in reached.into_sorted_vec() {
            if let Some(sum) = terms.sum(&take(&mut partials[at])) {
                row.push((slots[at], terms.finish(Some(sum))));
            }
        }
        self.partials = partials;
        Ok(row)
    }

    /// The sum of a node's terms, or one of them, for which the node stays pending.
    fn next_adjoint(&mut self, position: usize) -> Option<Term> {
        let (id, terms) = (self.reach.nodes[position], &mut self.adjoints[position]);
        let is_exponential = matches!(self.chain.graph().node(id), Node::Op(Op::Exp, _));
        let most_apart = if is_exponential { FEW_TERMS } else { 2 };
        // Added up here, divisors that still wait for a large factor would underflow.
        if (2..=most_apart).contains(&terms.len())
            && self.chain.terms.algebra.mark(id).factors.is_steep
        {
            self.pending.push(position);
            return terms.pop();
        }
        // One list for each node of a long sum would outweigh the graph.
        self.chain.terms.sum(&take(terms))
    }

    fn pass(&mut self, position: usize, term: Term) {
        if self.adjoints[position].is_empty() {
            self.pending.push(position);
        }
        self.adjoints[position].push(term);
    }
}
