//! Exact derivatives, as more nodes in the same graph.
//!
//! One variable goes forward, which keeps repeated derivatives small and readable. Gradients and
//! Jacobians go in reverse, which gives a row of partials for a few times the cost of its value.
//!
//! # The rules
//!
//! 1. **Slopes come from the table** of built-ins (`slope`), and the chain rule multiplies them
//!    along each path from a variable to the value (`chain_rule`). A path through an operand that
//!    acts only through steps does not exist (`reach`).
//! 2. **A term carries the condition under which it applies**, and is exactly nothing elsewhere.
//!    So a branch that is not taken leaks no NaN (`terms`).
//! 3. **A product stays a list of factors** while it can, so that like factors cancel before they
//!    are computed. Sums are never multiplied out (`algebra`).
//! 4. **Four corners leave the plain chain rule**, where it would multiply 0 by ∞ although the
//!    slope is plain. `corners` finds them from how each node grows (`growth`), and
//!    `chain_rule::detours` goes around them. Anywhere else 0 × ∞ is NaN, never a guess.
//! 5. **Each step has a bounded cost**, and is paid for from the budget.

mod algebra;
mod chain_rule;
mod corners;
mod degrees;
mod forward;
mod growth;
mod reach;
mod reverse;
mod shapes;
mod slope;
mod terms;
#[cfg(test)]
mod tests;

pub(crate) use forward::derivative;
pub(crate) use reverse::{Row, dense, jacobian};
