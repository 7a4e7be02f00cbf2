//! The public calls, and the macros' plan.

mod columns;
pub(crate) mod decode;
pub(crate) mod expr;
pub(crate) mod function;
pub(crate) mod gradient;
#[cfg(feature = "jit")]
pub(crate) mod jit;
pub(crate) mod parser;
pub(crate) mod plan;
#[cfg(feature = "steps")]
mod steps;
#[cfg(feature = "serde")]
mod stored;
