//! Evaluates a formula down whole columns, with the widest vectors that the machine has.

mod compile;
mod in_memory;
pub(crate) mod instruction_sets;
mod kernels;
mod lanes;
mod machine;
mod memory;
mod order;
#[cfg(feature = "complex")]
mod pairs;
mod program;
mod tables;
mod variants;
mod vector_inverses;
mod vector_math;

pub(crate) use kernels::apply_fast;
pub(crate) use lanes::Lanes;

pub(crate) use program::Program;
pub(crate) use variants::Variants;
