//! Orders a graph's operations so that those which only one branch needs stand together, where a
//! block of rows that never takes the branch can skip them.

use crate::builtins::Op;
use crate::graph::{Graph, Id, Node};
use alloc::{vec, vec::Vec};

/// Branches inside so many others are not skipped on their own, which bounds the recursion.
const DEEPEST: u8 = 16;
/// What a branch must cost, in additions, to be worth a test.
const WORTH_SKIPPING: usize = 8;

#[derive(Clone, Copy)]
pub(super) enum Item {
    Node(Id),
    /// Starts what is needed only in rows where the condition is as stated.
    Branch {
        condition: Id,
        holds: bool,
    },
    End,
}

#[derive(Default)]
struct Region {
    parent: usize,
    depth: u8,
    cost: usize,
    /// From the last to the first, each with the first of its own two regions, if it has them.
    nodes: Vec<(Id, Option<usize>)>,
}

/// The nodes for which `is_computed` holds, operands first.
pub(super) fn order(graph: &Graph, roots: &[Id], is_computed: &dyn Fn(Id) -> bool) -> Vec<Item> {
    let mut regions = vec![Region::default()];
    // For each node, the innermost region that holds all its users.
    let mut homes: Vec<Option<usize>> = vec![None; graph.len()];
    let mut users = vec![(0, Id::default()); graph.len()];
    roots.iter().for_each(|root| homes[root.index()] = Some(0));
    for id in graph.ids().rev().filter(|&id| is_computed(id)) {
        let node = graph.node(id);
        // A call has a guard of its own, and must keep its place among the calls.
        let home = homes[id.index()].filter(|_| !matches!(node, Node::Call(_))).unwrap_or(0);
        let depth = regions[home].depth + 1;
        let branches = (matches!(node, Node::Op(Op::If, _)) && depth <= DEEPEST).then(|| {
            regions.extend([(); 2].map(|()| Region { parent: home, depth, ..Region::default() }));
            regions.len() - 2
        });
        for (position, operand) in graph.operands(id).iter().enumerate() {
            let mut user =
                branches.filter(|_| position > 0).map_or(home, |first| first + position - 1);
            let mut other = homes[operand.index()].unwrap_or(user);
            while user != other {
                let deeper =
                    if regions[user].depth > regions[other].depth { &mut user } else { &mut other };
                *deeper = regions[*deeper].parent;
            }
            homes[operand.index()] = Some(user);
            users[operand.index()] = (users[operand.index()].0 + 1, id);
        }
        regions[home].nodes.push((id, branches));
        regions[home].cost += match node {
            Node::Op(Op::Add | Op::Sub | Op::Mul | Op::Neg | Op::Abs, _) => 1,
            _ => WORTH_SKIPPING,
        };
    }
    let is_placed = graph.ids().map(|id| !is_computed(id)).collect();
    let mut list = List { graph, regions: &regions, users, is_placed, items: Vec::new() };
    list.append(0);
    list.items
}

struct List<'a> {
    graph: &'a Graph,
    regions: &'a [Region],
    /// For each node, how many read it, and one of those.
    users: Vec<(u32, Id)>,
    is_placed: Vec<bool>,
    items: Vec<Item>,
}

impl List<'_> {
    fn append(&mut self, region: usize) {
        for &(id, branches) in self.regions[region].nodes.iter().rev() {
            for (branch, holds) in
                branches.into_iter().flat_map(|first| [(first, true), (first + 1, false)])
            {
                let is_tested = self.regions[branch].cost >= WORTH_SKIPPING;
                let condition = self.graph.operands(id)[0];
                self.items.extend(is_tested.then_some(Item::Branch { condition, holds }));
                self.append(branch);
                self.items.extend(is_tested.then_some(Item::End));
            }
            let mut next = Some(id).filter(|id| !self.is_placed[id.index()]);
            while let Some(id) = next {
                self.items.push(Item::Node(id));
                self.is_placed[id.index()] = true;
                next = self.follower(id);
            }
        }
    }

    /// An operation's only user, if that can come next and so spare it a trip through memory.
    fn follower(&self, id: Id) -> Option<Id> {
        let ((1, user), Node::Op(..)) = (self.users[id.index()], self.graph.node(id)) else {
            return None;
        };
        let is_ready =
            self.graph.operands(user).iter().all(|operand| self.is_placed[operand.index()]);
        (is_ready && matches!(self.graph.node(user), Node::Op(op, _) if op != Op::If))
            .then_some(user)
    }
}
