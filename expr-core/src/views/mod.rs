//! The ways to show a formula: infix, prefix, a tree, and step tables.

pub(crate) mod infix;
pub(crate) mod print;
#[cfg(feature = "steps")]
pub(crate) mod steps;
#[cfg(feature = "steps")]
pub(crate) mod table;
#[cfg(feature = "steps")]
pub(crate) mod trace;
pub(crate) mod tree;
