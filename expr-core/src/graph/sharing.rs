//! Finds an equal node that is already in the graph.
//!
//! An operation is filed under its newest operand, whose list is nearly always empty or short.
//! A full list overflows into an ordered map. Nothing is hashed, so no text can cause collisions.

use super::{Id, Node};
use crate::builtins::Op;
use alloc::{collections::BTreeMap, vec::Vec};

const LONGEST_LIST: usize = 8;

#[derive(Clone, Copy, Default)]
struct Links {
    /// The newest node filed under this one.
    first: Option<Id>,
    /// The next node in the list that this one is in.
    next: Option<Id>,
}

#[derive(Default)]
pub(super) struct Sharing {
    links: Vec<Links>,
    constants: Option<Id>,
    inputs: Option<Id>,
    overflow: BTreeMap<Node, Id>,
}

impl Sharing {
    pub(super) fn with_capacity(nodes: usize) -> Self {
        Self { links: Vec::with_capacity(nodes), ..Self::default() }
    }

    /// Returns the node's position in `nodes`, appending it if it is new.
    #[inline]
    pub(super) fn intern(&mut self, nodes: &mut Vec<Node>, node: Node) -> Id {
        let new = Id(nodes.len() as u32);
        let mut links = Links::default();
        let key = canonical(node);
        if let Some(head) = self.head(node).copied() {
            let mut length = 0;
            for id in core::iter::successors(head, |id| self.links[id.index()].next) {
                if canonical(nodes[id.index()]) == key {
                    return id;
                }
                length += 1;
            }
            if length < LONGEST_LIST {
                links.next = self.head(node).and_then(|head| head.replace(new));
            } else {
                let id = *self.overflow.entry(key).or_insert(new);
                if id != new {
                    return id;
                }
            }
        }
        nodes.push(node);
        self.links.push(links);
        new
    }

    #[inline]
    fn head(&mut self, node: Node) -> Option<&mut Option<Id>> {
        Some(match node {
            Node::Constant(_) => &mut self.constants,
            Node::Input(_) => &mut self.inputs,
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
