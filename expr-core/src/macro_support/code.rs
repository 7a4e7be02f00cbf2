//! Cuts a macro's formula into the statements that it is written as.

use crate::builtins::{Math, Op};
use crate::error::limits::Budget;
use crate::graph::fold::Builder;
use crate::graph::inputs::{Inputs, Shape};
use crate::graph::schedule::Calls;
use crate::graph::schedule::{Place, TREE_DEPTH, places};
use crate::graph::{FIRST_PARAMETER, Graph, Id, Node};
use crate::resolve::formula::Formula;
use alloc::{vec, vec::Vec};
use core::ops::Range;

/// The most branches and calls in one function. LLVM's time grows much faster than their number.
const MOST_BRANCHES: usize = 400;
/// A formula with more has shallow trees, so that no single statement can be large.
const SPLIT_TREE_DEPTH: u8 = 4;

/// The most parts that `batch!` computes apart.
const MOST_PARTS: usize = 12;

/// The slot from which the inputs of a [`Parts`] are its parts.
pub const FIRST_PART: u32 = FIRST_PARAMETER;

/// Straight-line code.
pub struct Code {
    /// The lowered graph, or for a typed formula the graph as written.
    pub graph: Graph,
    /// What it computes.
    pub results: Vec<Id>,
    /// Where each node is computed.
    pub places: Vec<Place>,
    /// Whether the statements are too much for one function.
    pub is_split: bool,
}

impl Code {
    pub(super) fn new(
        graph: &Graph,
        roots: &[Id],
        inputs: &Inputs,
        is_fast: bool,
        may_split: bool,
    ) -> Self {
        Self::with_branches(graph, roots, inputs, is_fast, may_split.then_some(0))
    }

    /// If the code may be split, `added` says how many branches the macro adds to the graph's own.
    pub(super) fn with_branches(
        graph: &Graph,
        roots: &[Id],
        inputs: &Inputs,
        is_fast: bool,
        added: Option<usize>,
    ) -> Self {
        let (graph, results) = graph.lowered(roots);
        let is_staged =
            |id| is_fast && matches!(graph.node(id), Node::Op(op, _) if op.has_fast_version());
        let is_split = added.is_some_and(|added| added + branches(&graph, inputs) > MOST_BRANCHES);
        let places = if is_split {
            let mut is_result = vec![false; graph.len()];
            results.iter().for_each(|result| is_result[result.index()] = true);
            places(&graph, &results, SPLIT_TREE_DEPTH, |id, is_shared| {
                is_shared || is_result[id.index()]
            })
        } else {
            places(&graph, &results, TREE_DEPTH, |id, is_shared| is_shared || is_staged(id))
        };
        Self { graph, results, places, is_split }
    }

    /// A guard is read once more by each statement that it stands over, so it is a statement too.
    pub(super) fn as_written(formula: &Formula, origins: &[(Range<usize>, Option<Id>)]) -> Self {
        let (graph, mut needed) = (&formula.graph, formula.roots.clone());
        let mut is_guard = vec![false; graph.len()];
        loop {
            let places = places(graph, &needed, TREE_DEPTH, |id, is_shared| {
                is_shared || is_guard[id.index()]
            });
            let statements = graph.ids().filter(|id| places[id.index()] == Place::Statement);
            let guards = statements.filter_map(|id| origins[id.index()].1);
            let new = guards.filter(|guard| !is_guard[guard.index()]).collect::<Vec<_>>();
            if new.is_empty() {
                return Self {
                    graph: graph.clone(),
                    results: formula.roots.clone(),
                    places,
                    is_split: false,
                };
            }
            new.iter().for_each(|guard| is_guard[guard.index()] = true);
            needed.extend(new);
        }
    }
}

/// A formula whose costly parts, which each need only some of the columns, stand apart.
pub struct Parts {
    /// Each with one bit for each column that it needs. A part may read earlier ones.
    pub parts: Vec<(u64, Code)>,
    /// The formula, which reads the parts.
    pub rest: Code,
    /// One bit for each column that it reads besides.
    pub rest_reads: u64,
}

impl Parts {
    /// `None` if there is no such part.
    pub(super) fn new(
        code: &Code,
        inputs: &Inputs,
        columns: &[u32],
        is_fast: bool,
    ) -> Option<Self> {
        let graph = &code.graph;
        // A part would copy the tables that it reads.
        if code.is_split
            || columns.len() > 64
            || graph.called_functions().next().is_some()
            || !graph.tables.is_empty()
        {
            return None;
        }
        let (mut needs, mut is_costly) = (vec![0_u64; graph.len()], vec![false; graph.len()]);
        let mut is_part = vec![false; graph.len()];
        let bit = |node: Node| match node {
            Node::Input(slot) => columns.binary_search(&slot).map_or(0, |column| 1 << column),
            _ => 0,
        };
        for id in graph.ids() {
            let own = bit(graph.node(id));
            needs[id.index()] =
                graph.operands(id).iter().fold(own, |all, operand| all | needs[operand.index()]);
            is_costly[id.index()] = matches!(graph.node(id), Node::Op(op, _) if takes_long(op));
            for operand in graph.operands(id).iter().map(|operand| operand.index()) {
                if needs[operand] == needs[id.index()] {
                    is_costly[id.index()] |= is_costly[operand];
                } else {
                    is_part[operand] |= is_costly[operand] && needs[operand] != 0;
                }
            }
        }
        let chosen: Vec<Id> =
            graph.ids().filter(|id| is_part[id.index()]).take(MOST_PARTS).collect();
        let reading = |earlier: &[Id], roots: &[Id]| {
            let mut builder = Builder::new(graph.len(), graph.numbers, Budget::UNLIMITED);
            let roots = builder.import(graph, roots, Calls::All, &mut |builder, node, _| {
                earlier
                    .iter()
                    .position(|&part| graph.node(part) == node)
                    .map(|part| builder.input(FIRST_PART + part as u32))
            });
            Code::new(&builder.graph, &roots, inputs, is_fast, true)
        };
        let parts = (0..chosen.len()).map(|part| {
            (needs[chosen[part].index()], reading(&chosen[..part], &chosen[part..=part]))
        });
        (!chosen.is_empty()).then(|| {
            let rest = reading(&chosen, &code.results);
            let rest_reads = rest.graph.ids().fold(0, |all, id| all | bit(rest.graph.node(id)));
            Self { parts: parts.collect::<Vec<_>>(), rest, rest_reads }
        })
    }
}

fn takes_long(op: Op) -> bool {
    op == Op::Div || matches!(op.math(), Math::Exact | Math::Rounded | Math::Special)
}

/// About how many branches and calls the formula's Rust code has.
fn branches(graph: &Graph, inputs: &Inputs) -> usize {
    let is_checked = |&&id: &&Id| match graph.node(id) {
        Node::Input(slot @ ..FIRST_PART) => inputs.at(slot).shape == Shape::Slice,
        _ => false,
    };
    let own = |id| match graph.node(id) {
        Node::Constant(_) | Node::Input(_) => 0,
        Node::Op(op, _) => op.row().branches.into(),
        _ => 1,
    };
    graph.ids().map(|id| own(id) + graph.operands(id).iter().filter(is_checked).count()).sum()
}
