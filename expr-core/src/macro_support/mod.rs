//! What `expr-macros` asks of this crate, and the loops that its expansions run in.

pub(crate) mod code;
pub(crate) mod columns;
pub(crate) mod conversion;
pub(crate) mod module;
pub(crate) mod operands;
pub(crate) mod plan;
#[cfg(feature = "regex")]
pub(crate) mod rule;
mod slopes;
mod uses;
