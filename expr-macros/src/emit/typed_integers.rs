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

/// Whether an operation means on two integers what it does on floats.
fn takes_integers(op: Op) -> bool {
    use Op::*;
    op.is_comparison()
        || op.is_bitwise() && !matches!(op, BitNot | ShiftLeft)
        || matches!(op, Min | Max | Fmin | Fmax | Clamp | Signum | Index)
}

/// For each node, the operands where the user's integers may first meet arithmetic or a float.
/// Without `#[typed]`, that must not become Rust's own. In a subscript only a quotient counts, since
/// that has to be an integer.
pub(super) fn checked_operands(call: &Call, is_integer: &[bool]) -> Vec<Vec<usize>> {
    let graph = &call.plan.code.graph;
    let mut checked = vec![Vec::new(); graph.len()];
    if call.signature.typed.is_some() {
        return checked;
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
        let is_float = |&id: &Id| !may_be_integer[id.index()] && graph.operands(id).is_empty();
        let operands = graph.operands(id);
        may_be_integer[id.index()] = match graph.node(id) {
            Node::Constant(_) => is_integer[id.index()],
            Node::Input(slot) => {
                let meaning = call.signature.types.get(call.plan.owner(slot).0);
                meaning.is_none_or(|it| !it.is_float())
            }
            Node::Op(Op::If, _) => all(&operands[1..]),
            Node::Op(Op::And | Op::Or | Op::Not, _) => false,
            Node::Op(op, _) if op != Op::Div && is_subscript[id.index()] => {
                !op.is_condition() && all(operands)
            }
            Node::Op(op, _) if takes_integers(op) && !operands.iter().any(is_float) => {
                !op.is_condition() && all(operands)
            }
            Node::Op(op, _) => {
                // The type of a computed value may be still open, and would then pass for an integer.
                let is_checked = |&at: &usize| {
                    let is_input = matches!(graph.node(operands[at]), Node::Input(_));
                    all(&operands[at..=at])
                        && (is_input || all(operands) || op == Op::Pow && at == 0)
                };
                checked[id.index()] = (0..operands.len()).filter(is_checked).collect();
                false
            }
            _ => true,
        };
    }
    checked
}
