//! Cuts a graph into statements: trees of bounded depth, which a back end may walk recursively.

use super::{Graph, Id, Node};
use alloc::{vec, vec::Vec};

/// The deepest tree that back ends get. It bounds their recursion, and rustc's.
pub(crate) const TREE_DEPTH: u8 = 24;

/// Where a node's value is computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// Nowhere: nothing needs it.
    Dead,
    /// Inside the tree of each user, so not at all in a branch that is not taken.
    Inline,
    /// Once, in the graph's order, into a variable of its own.
    Statement,
}

/// Which calls to user functions count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Calls {
    All,
    /// Those that the roots need.
    Needed,
}

/// How often each node is read, up to 255. A root counts as read.
pub(crate) fn use_counts(graph: &Graph, roots: &[Id], calls: Calls) -> Vec<u8> {
    let mut uses = vec![0_u8; graph.len()];
    let count = |uses: &mut [u8], id: &Id| uses[id.index()] = uses[id.index()].saturating_add(1);
    roots.iter().for_each(|root| count(&mut uses, root));
    for id in graph.ids().rev() {
        if calls == Calls::All && matches!(graph.node(id), Node::Call(_)) {
            count(&mut uses, &id);
        }
        if uses[id.index()] > 0 {
            graph.operands(id).iter().for_each(|operand| count(&mut uses, operand));
        }
    }
    uses
}

/// The place of each node. Calls and too-deep nodes are statements; so is any other operation for
/// which `is_statement`, told whether it is shared, says so.
pub(crate) fn places(
    graph: &Graph,
    roots: &[Id],
    max_depth: u8,
    is_statement: impl Fn(Id, bool) -> bool,
) -> Vec<Place> {
    // Each node's count gives way to the depth of its tree once the node is placed.
    let mut counts = use_counts(graph, roots, Calls::All);
    let place = |id: Id| {
        let uses = core::mem::take(&mut counts[id.index()]);
        match graph.node(id) {
            _ if uses == 0 => Place::Dead,
            Node::Constant(_) | Node::Input(_) => Place::Inline,
            Node::Call(_) => Place::Statement,
            _ => {
                let depths = graph.operands(id).iter().map(|operand| counts[operand.index()]);
                let depth = 1 + depths.max().unwrap_or(0);
                if depth > max_depth || is_statement(id, uses > 1) {
                    return Place::Statement;
                }
                counts[id.index()] = depth;
                Place::Inline
            }
        }
    };
    graph.ids().map(place).collect::<Vec<_>>()
}
