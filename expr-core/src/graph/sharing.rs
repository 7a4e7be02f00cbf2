//! Finds an equal node that is already in the graph.
//!
//! An operation is filed under its newest operand, whose list is nearly always empty or short.
//! A full list overflows into an ordered map. So no text can make a search long.

use super::{Id, Node};
use crate::builtins::Op;
use crate::text::Positions;
use alloc::{boxed::Box, vec::Vec};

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
    overflow: Option<Box<Positions>>,
}

impl Sharing {
    pub(super) fn with_capacity(nodes: usize) -> Self {
        let links = Vec::with_capacity(nodes);
        Self { links, leaves: [NONE; LEAF_LISTS], overflow: None }
    }

    /// Returns the node's position in `nodes`, appending it if it is new.
    #[inline(always)]
    pub(super) fn intern(&mut self, nodes: &mut Vec<Node>, node: Node) -> Id {
        let new = Id(nodes.len() as u32);
        let mut links = Links { first: NONE, next: NONE };
        if let Some(&mut mut id) = self.head(node) {
            let mut length = 0;
            while id != NONE {
                if canonical(nodes[id.index()]) == canonical(node) {
                    return id;
                }
                (id, length) = (self.links[id.index()].next, length + 1);
            }
            if length < LONGEST_LIST {
                links.next = self.head(node).map_or(NONE, |head| core::mem::replace(head, new));
            } else if let Some(known) = self.overflow(node, new) {
                return known;
            }
        }
        nodes.push(node);
        self.links.push(links);
        new
    }

    #[cold]
    fn overflow(&mut self, node: Node, new: Id) -> Option<Id> {
        let key = match canonical(node) {
            Node::Constant(bits) => [0, bits as u32, (bits >> 32) as u32, 0],
            Node::Input(slot) => [1, slot, 0, 0],
            Node::Call(call) => [2, call, 0, 0],
            Node::Element { first, length, index } => [3, first, length, index.0],
            Node::Op(op, [x, y, z]) => [4 + op as u32, x.0, y.0, z.0],
        };
        let known = *self.overflow.get_or_insert_default().entry(key).or_insert(new.index());
        (known != new.index()).then_some(Id(known as u32))
    }

    #[inline(always)]
    fn head(&mut self, node: Node) -> Option<&mut Id> {
        Some(match node {
            Node::Constant(bits) => &mut self.leaves[!(bits >> 50) as usize % LEAF_LISTS],
            Node::Input(slot) => &mut self.leaves[slot as usize % LEAF_LISTS],
            Node::Op(_, [x, y, z]) => &mut self.links[x.max(y).max(z).index()].first,
            Node::Element { index, .. } => &mut self.links[index.index()].first,
            Node::Call(_) => return None,
        })
    }
}

/// `a * b` and `b * a` have the same bits, so they are one node.
#[inline]
fn canonical(node: Node) -> Node {
    match node {
        Node::Op(op @ (Op::Add | Op::Mul), [x, y, z]) if x > y => Node::Op(op, [y, x, z]),
        _ => node,
    }
}
