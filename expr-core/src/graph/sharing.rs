//! Finds an equal node that is already in the graph.
//!
//! An operation is filed under its newest operand, whose list is nearly always empty or short.
//! A full list overflows into an ordered map. So no text can make a search long.

use super::{Id, Node};
use crate::builtins::Op;
use alloc::{collections::BTreeMap, vec::Vec};

const LONGEST_LIST: usize = 8;
/// Leaves have no operand to be filed under, so they are spread over lists of their own.
const LEAF_LISTS: usize = 16;
/// Ends a list.
const NONE: Id = Id(u32::MAX);

#[derive(Clone, Copy)]
struct Links {
    /// The newest node filed under this one.
    first: Id,
    /// The next node in the list that this one is in.
    next: Id,
}

pub(super) struct Sharing {
    links: Vec<Links>,
    leaves: [Id; LEAF_LISTS],
    overflow: BTreeMap<Node, Id>,
}

impl Sharing {
    pub(super) fn with_capacity(nodes: usize) -> Self {
        let links = Vec::with_capacity(nodes);
        Self { links, leaves: [NONE; LEAF_LISTS], overflow: BTreeMap::new() }
    }

    /// Returns the node's position in `nodes`, appending it if it is new.
    #[inline]
    pub(super) fn intern(&mut self, nodes: &mut Vec<Node>, node: Node) -> Id {
        let (new, wanted) = (Id(nodes.len() as u32), canonical(node));
        let mut links = Links { first: NONE, next: NONE };
        if let Some(&mut mut id) = self.head(node) {
            let mut length = 0;
            while id != NONE {
                if canonical(nodes[id.index()]) == wanted {
                    return id;
                }
                (id, length) = (self.links[id.index()].next, length + 1);
            }
            if length < LONGEST_LIST {
                links.next = self.head(node).map_or(NONE, |head| core::mem::replace(head, new));
            } else {
                let known = *self.overflow.entry(wanted).or_insert(new);
                if known != new {
                    return known;
                }
            }
        }
        nodes.push(node);
        self.links.push(links);
        new
    }

    /// The list that a node belongs in, unless it is never shared.
    fn head(&mut self, node: Node) -> Option<&mut Id> {
        Some(match node {
            Node::Constant(bits) => &mut self.leaves[!(bits >> 50) as usize % LEAF_LISTS],
            Node::Input(slot) => &mut self.leaves[slot as usize % LEAF_LISTS],
            Node::Call(_) | Node::Op(Op::Hold, _) => return None,
            Node::Op(_, [x, y, z]) => &mut self.links[x.max(y).max(z).index()].first,
            Node::Element { index: operand, .. }
            | Node::Table { operand, .. }
            | Node::Slice { operand, .. } => &mut self.links[operand.index()].first,
        })
    }
}

/// `a * b` and `b * a` have the same bits, so they are one node.
fn canonical(node: Node) -> Node {
    match node {
        Node::Op(op @ (Op::Add | Op::Mul), [x, y, z]) if x > y => Node::Op(op, [y, x, z]),
        _ => node,
    }
}
