//! Cuts a graph into functions of bounded size. Allocating registers takes more than linear time,
//! so that is what keeps compiling linear, and stack frames small.

use crate::builtins::Op;
use crate::graph::schedule::{Place, TREE_DEPTH, places};
use crate::graph::{Graph, Id, Node};
use alloc::{collections::BTreeMap, vec, vec::Vec};
use core::cell::RefCell;

/// Both are in operations, and a branch counts as several.
const LARGEST_TREE: usize = 200;
const LARGEST_PIECE: usize = 600;
const BRANCH: usize = 8;

pub(super) struct Pieces {
    /// The statements of each.
    pub(super) pieces: Vec<Vec<Id>>,
    pub(super) outputs: BTreeMap<Id, Vec<u32>>,
    /// For each node, its place in scratch memory: a constant's, or that of a value for later pieces.
    pub(super) cells: Vec<Option<u32>>,
    pub(super) scratch: Vec<f64>,
    /// Whether it is one function that returns the one output, and calls none of the user's.
    pub(super) is_whole: bool,
}

impl Pieces {
    pub(super) fn new(graph: &Graph, roots: &[Id]) -> Self {
        let mut outputs: BTreeMap<Id, Vec<u32>> = BTreeMap::new();
        roots
            .iter()
            .zip(0..)
            .for_each(|(&root, output)| outputs.entry(root).or_default().push(output));
        let sizes = RefCell::new(vec![0; graph.len()]);
        let places = places(graph, roots, TREE_DEPTH, |id, is_shared| {
            let mut sizes = sizes.borrow_mut();
            let size = weight(graph, id)
                + graph.operands(id).iter().map(|operand| sizes[operand.index()]).sum::<usize>();
            let is_statement = is_shared || size > LARGEST_TREE || outputs.contains_key(&id);
            sizes[id.index()] = if is_statement { 0 } else { size };
            is_statement
        });
        let sizes = sizes.into_inner();
        let (mut pieces, mut size, mut homes) = (vec![Vec::new()], 0, vec![0; graph.len()]);
        let is_statement =
            |id: Id| places[id.index()] == Place::Statement || outputs.contains_key(&id);
        for id in graph.ids().filter(|&id| is_statement(id)) {
            if size > LARGEST_PIECE {
                pieces.push(Vec::new());
                size = 0;
            }
            size += weight(graph, id)
                + graph.operands(id).iter().map(|operand| sizes[operand.index()]).sum::<usize>();
            homes[id.index()] = pieces.len() - 1;
            pieces[homes[id.index()]].push(id);
        }
        let (mut cells, mut scratch) = (vec![None; graph.len()], Vec::new());
        let mut is_kept = vec![false; graph.len()];
        for id in graph.ids().rev().filter(|_| pieces.len() > 1) {
            for &operand in graph.operands(id) {
                match graph.node(operand) {
                    Node::Input(_) => {}
                    // A load is shorter than the instructions that make a constant.
                    Node::Constant(_) => is_kept[operand.index()] = true,
                    _ if is_statement(operand) => {
                        is_kept[operand.index()] |= homes[operand.index()] != homes[id.index()]
                    }
                    _ => homes[operand.index()] = homes[id.index()],
                }
            }
        }
        for id in graph.ids().filter(|id| is_kept[id.index()]) {
            cells[id.index()] = Some(scratch.len() as u32);
            scratch.push(graph.constant(id).unwrap_or(0.0));
        }
        let is_whole = pieces.len() == 1 && roots.len() == 1 && !graph.has_calls();
        Self { pieces, outputs, cells, scratch, is_whole }
    }
}

fn weight(graph: &Graph, id: Id) -> usize {
    match graph.node(id) {
        Node::Op(Op::If, _) | Node::Element { .. } => BRANCH,
        Node::Call(_) => BRANCH + graph.operands(id).len(),
        _ => 1,
    }
}
