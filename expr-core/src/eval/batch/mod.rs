//! Evaluates a formula down whole columns, with the widest vectors that the machine has.

mod compile;
pub(crate) mod instruction_sets;
mod kernels;
mod machine;
mod order;
mod program;
mod variants;
mod vector_inverses;
mod vector_math;

pub(super) use kernels::apply_fast;
pub(crate) use machine::Lanes;
pub(crate) use program::Program;
pub(crate) use variants::Variants;
