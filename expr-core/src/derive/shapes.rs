//! Recognises the forms of a formula that have a corner, or are safe from one.

use super::reach::Reach;
use crate::builtins::Op::*;
use crate::graph::{Graph, Id, Node};
use alloc::{vec, vec::Vec};

/// The nodes that one search for poles or squares may visit, which keeps its cost constant.
pub(super) const MOST_SEARCHED: usize = 64;

/// Whether an exponent is negative, or is written with a minus sign.
pub(super) fn is_negated(graph: &Graph, exponent: Id) -> bool {
    let first = match graph.node(exponent) {
        Node::Op(Mul | Div, [first, ..]) => first,
        _ => exponent,
    };
    matches!(graph.node(first), Node::Op(Neg, _)) || graph.constant(first).is_some_and(|n| n < 0.0)
}

pub(super) fn is_root(graph: &Graph, id: Id) -> bool {
    match graph.node(id) {
        Node::Op(Pow, [_, n, _]) => graph.constant(n).is_some_and(|n| 0.0 < n && n < 1.0),
        node => matches!(node, Node::Op(Sqrt | HalfPower | Cbrt, _)),
    }
}

/// What a sum adds to a positive number.
pub(super) fn beside_number(graph: &Graph, id: Id) -> Option<Id> {
    let Node::Op(Add, [x, y, _]) = graph.node(id) else { return None };
    [(x, y), (y, x)].into_iter().find(|pair| graph.constant(pair.0) > Some(0.0)).map(|pair| pair.1)
}

/// The `[n, d]` of a node `1 + n / d`, with any positive number for the 1.
pub(super) fn added_quotient(graph: &Graph, id: Id) -> Option<[Id; 2]> {
    match graph.node(beside_number(graph, id)?) {
        Node::Op(Div, [above, below, _]) if graph.constant(below).is_none() => Some([above, below]),
        _ => None,
    }
}

/// Whether a node is a number or a variable over a square, with either sign.
pub(super) fn is_inverse_square(graph: &Graph, id: Id) -> bool {
    let is_plain = |id| graph.operands(unsigned(graph, id)).is_empty();
    match graph.node(unsigned(graph, id)) {
        Node::Op(WholePower, [_, n, _]) if graph.constant(n) == Some(-2.0) => true,
        Node::Op(Div, [above, below, _]) => is_plain(above) && is_square(graph, below),
        _ => false,
    }
}

fn unsigned(graph: &Graph, id: Id) -> Id {
    if let Node::Op(Neg, [inner, ..]) = graph.node(id) { inner } else { id }
}

/// Each `u` for which a conditional has an `AtPole` test of `abs(u)`, as an earlier slope writes it.
pub(super) fn tested_for_overflow(graph: &Graph, id: Id) -> Vec<Id> {
    let Node::Op(If, [condition, ..]) = graph.node(id) else { return Vec::new() };
    let (mut pending, mut tested) = (vec![condition], Vec::new());
    for _ in 0..MOST_SEARCHED {
        let Some(id) = pending.pop() else { break };
        match graph.node(id) {
            Node::Op(And | Or | Not, _) => pending.extend_from_slice(graph.operands(id)),
            Node::Op(AtPole, [_, size, _]) => match graph.node(size) {
                Node::Op(Abs, [part, ..]) if !tested.contains(&part) => tested.push(part),
                _ => {}
            },
            _ => {}
        }
    }
    tested
}

/// Whether a node is one square, with any positive number for a factor.
pub(super) fn is_square(graph: &Graph, id: Id) -> bool {
    matches!(graph.node(id), Node::Op(Mul | Div | WholePower, _)) && is_sum_of_squares(graph, id)
}

/// Whether a node and its slope are 0 together.
pub(super) fn is_sum_of_squares(graph: &Graph, root: Id) -> bool {
    let is_positive = |id| graph.constant(id).is_some_and(|value| value > 0.0);
    let mut pending = vec![root];
    // A sum grows to the left, so the stack stays low however long it is.
    for _ in 0..MOST_SEARCHED * MOST_SEARCHED {
        match pending.pop().map(|id| graph.node(id)) {
            None => return true,
            Some(Node::Op(Add, [x, y, _])) => pending.extend_from_slice(&[x, y]),
            Some(Node::Op(Mul, [x, y, _])) if x == y => {}
            Some(Node::Op(WholePower, [_, n, _]))
                if graph.constant(n).is_some_and(|n| n > 0.0 && n % 2.0 == 0.0) => {}
            Some(Node::Op(Mul, [x, y, _])) if is_positive(x) => pending.push(y),
            Some(Node::Op(Mul | Div, [x, y, _])) if is_positive(y) => pending.push(x),
            Some(_) => break,
        }
    }
    false
}

/// Whether a node's slope is one multiple of it: all that changes in it is powers of one variable,
/// or of one exponential.
pub(super) fn is_monomial(graph: &Graph, reach: &Reach, root: Id) -> bool {
    let (mut pending, mut base) = (vec![root], None);
    for _ in 0..MOST_SEARCHED {
        let Some(id) = pending.pop() else { return true };
        match graph.node(id) {
            _ if reach.active_position(id).is_none() => {}
            Node::Op(Mul | Div | Neg | WholePower, _) => {
                pending.extend_from_slice(graph.operands(id))
            }
            Node::Input(_) | Node::Op(Hold | Exp | Exp2, _) if *base.get_or_insert(id) == id => {}
            _ => break,
        }
    }
    false
}

/// The highest power that a product holds, where powers of powers multiply, and those of like
/// bases add up.
pub(super) fn highest_power(graph: &Graph, reach: &Reach, root: Id) -> f64 {
    let (mut pending, mut bases) = (vec![(root, 1.0)], Vec::<(Id, f64)>::new());
    for _ in 0..MOST_SEARCHED {
        let Some((id, power)) = pending.pop() else { break };
        match graph.node(id) {
            _ if reach.active_position(id).is_none() => {}
            Node::Op(Neg, [x, ..]) => pending.push((x, power)),
            Node::Op(Mul, [x, y, _]) => pending.extend_from_slice(&[(x, power), (y, power)]),
            Node::Op(Div, [x, y, _]) => pending.extend_from_slice(&[(x, power), (y, -power)]),
            Node::Op(WholePower, [x, n, _]) => {
                pending.push((x, power * graph.constant(n).unwrap_or(1.0)))
            }
            _ => match bases.iter_mut().find(|(base, _)| *base == id) {
                Some((_, sum)) => *sum += power,
                None => bases.push((id, power)),
            },
        }
    }
    bases.iter().fold(0.0, |highest, (_, power)| power.abs().max(highest))
}

/// Whether a node is a variable's third power, whose slope holds no more than a square.
pub(super) fn is_cube(graph: &Graph, id: Id) -> bool {
    matches!(graph.node(id), Node::Op(WholePower, [base, n, _])
        if graph.constant(n) == Some(3.0) && graph.operands(base).is_empty())
}
