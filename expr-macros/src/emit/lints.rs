//! Keeps clippy from finding its patterns in a formula.
//!
//! Clippy also reads what a macro writes, and an `allow` would not do, since a crate may forbid any
//! lint. Its advice, such as `mul_add`, would change the bits.

use expr_core::__private::{Graph, Id, Node, Op};
use std::f64::consts::*;

/// A power of two, so scaling by it is exact. It lifts the least constant above the greatest.
pub(super) const DISGUISE: f64 = 32.0;

/// Whether to write the number as a quotient by [`DISGUISE`].
pub(super) fn resembles_constant(value: f64) -> bool {
    let of_pi = [1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 0.5].map(|divisor| PI / divisor);
    let of_logarithms = [E, LN_2, LN_10, LOG2_10, LOG2_E, LOG10_2, LOG10_E];
    let others = [FRAC_1_PI, FRAC_1_SQRT_2, FRAC_2_PI, FRAC_2_SQRT_PI, SQRT_2, 0.5772, 1.618];
    [of_pi, of_logarithms, others]
        .as_flattened()
        .iter()
        .any(|constant| (value.abs() / constant - 1.0).abs() < 0.004)
}

/// Whether the operand at a position has to stand in a block, which hides most patterns.
/// `inline` gives the operation of a node that is written in place.
pub(super) fn needs_block(
    graph: &Graph,
    inline: impl Fn(Id) -> Option<Op>,
    (op, operands): (Op, &[Id]),
    position: usize,
) -> bool {
    let operand = operands[position];
    let has_number = |ids: &[Id], number| ids.iter().any(|&id| graph.constant(id) == Some(number));
    match (op, inline(operand)) {
        (Op::Add | Op::Sub, Some(Op::Mul)) => true,
        (Op::Sub, Some(Op::Exp)) => has_number(operands, 1.0),
        (Op::Ln, Some(Op::Add)) => has_number(graph.operands(operand), 1.0),
        (Op::Div, Some(Op::Ln | Op::Log2 | Op::Log10)) => {
            position == 1 && inline(operands[0]) == inline(operand)
        }
        (Op::Div, Some(Op::Mul)) => {
            has_number(operands, 180.0) || has_number(graph.operands(operand), 180.0)
        }
        (Op::Mul, None) => has_number(&[operand], -1.0),
        // Two comparisons of one value.
        (Op::And | Op::Or, Some(inner)) if position == 1 && inner.is_comparison() => {
            let is_chain = inline(operands[0]) == Some(op);
            let earlier = if is_chain { graph.operands(operands[0])[1] } else { operands[0] };
            let is_shared = |id: &Id| graph.operands(earlier).contains(id);
            graph.operands(operand).iter().any(|id| graph.constant(*id).is_none() && is_shared(id))
        }
        _ => false,
    }
}

/// Whether it has to be a local, for the patterns that are seen through a block.
pub(super) fn needs_local(graph: &Graph, (op, operands): (Op, &[Id]), position: usize) -> bool {
    match (op, graph.node(operands[position])) {
        (Op::If, Node::Op(Op::Neg, [inner, ..])) => operands.contains(&inner),
        (Op::Pow, Node::Constant(bits)) => {
            let value = f64::from_bits(bits);
            if position == 0 {
                resembles_constant(value)
            } else {
                (3.0 * value).fract() == 0.0 || (3.0 * value) as f32 == 1.0
            }
        }
        _ => false,
    }
}

/// Whether `==` between these operands is taken for a mistake.
pub(super) fn doubts_equality(graph: &Graph, operands: &[Id]) -> bool {
    !operands.iter().any(|&id| graph.constant(id) == Some(0.0))
}
