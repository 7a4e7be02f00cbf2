//! Turns postfix into a graph.

pub(crate) mod build;
pub(crate) mod scope;
