//! Exact derivatives, as more nodes in the same graph.
//!
//! One variable goes forward, which keeps repeated derivatives small and readable. Gradients and
//! Jacobians go in reverse, which gives a row of partials for a few times the cost of its value.
//! Both apply the slopes in the table of built-ins.

mod algebra;
mod chain_rule;
mod corners;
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
