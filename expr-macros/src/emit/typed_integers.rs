//! What can be told of integers in a typed formula, whose types only rustc knows.

use crate::read::Call;
use expr_core::__private::{Code, Id, Node, Op};

/// Which nodes are integers: those of bit operators, and the arithmetic that touches them.
pub(super) fn integers(code: &Code) -> Vec<bool> {
    let (graph, mut is_integer) = (&code.graph, vec![false; code.graph.len()]);
    let keeps_type = |op| {
        matches!(op, Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem | Op::Neg | Op::Min | Op::Max)
    };
    for id in graph.ids().chain(graph.ids().rev()) {
        let (Node::Op(op, _), operands) = (graph.node(id), graph.operands(id)) else { continue };
        let is_touched = is_integer[id.index()] || operands.iter().any(|it| is_integer[it.index()]);
        if op.is_bitwise()
            || op == Op::Index
            || is_touched && (keeps_type(op) || op.is_comparison())
        {
            operands.iter().for_each(|it| is_integer[it.index()] = true);
            is_integer[id.index()] = !op.is_comparison();
        }
    }
    is_integer
}

/// Whether Rust's operator on integers can have another value than the formula's.
fn differs_on_integers(op: Op) -> bool {
    use Op::*;
    matches!(op, Add | Sub | Mul | Div | Rem | Neg | Abs | Pow | BitNot | ShiftLeft)
}

/// Which nodes may be the first arithmetic on the user's integers. Without `#[typed]`, that must not
/// become Rust's own. In a subscript only a quotient counts, since that has to be an integer.
pub(super) fn first_arithmetic(call: &Call, is_integer: &[bool]) -> Vec<bool> {
    let graph = &call.plan.code.graph;
    let mut is_first = vec![false; graph.len()];
    if call.signature.typed.is_some() {
        return is_first;
    }
    let mut is_subscript = vec![false; graph.len()];
    for id in graph.ids().rev() {
        if let Node::Op(op, _) = graph.node(id) {
            let is_within = op == Op::Index || is_subscript[id.index()];
            graph.operands(id).iter().for_each(|it| is_subscript[it.index()] |= is_within);
        }
    }
    let mut may_be_integer = vec![false; graph.len()];
    for id in graph.ids() {
        let all = |ids: &[Id]| ids.iter().all(|it| may_be_integer[it.index()]);
        let operands = graph.operands(id);
        may_be_integer[id.index()] = match graph.node(id) {
            Node::Constant(_) => is_integer[id.index()],
            Node::Input(slot) => {
                let meaning = call.signature.types.get(call.plan.owner(slot).0);
                meaning.is_none_or(|it| !it.is_float())
            }
            Node::Op(Op::If, _) => all(&operands[1..]),
            Node::Op(op, _) if op.is_condition() => false,
            Node::Op(op, _)
                if differs_on_integers(op) && (op == Op::Div || !is_subscript[id.index()]) =>
            {
                is_first[id.index()] = all(if op == Op::Pow { &operands[..1] } else { operands });
                false
            }
            Node::Op(..) => all(operands),
            _ => true,
        };
    }
    is_first
}
