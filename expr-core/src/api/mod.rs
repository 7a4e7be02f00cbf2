//! The public types and their calls.

pub(crate) mod by_name;
mod check;
#[cfg(feature = "complex")]
pub(crate) mod complex;
pub(crate) mod decode;
#[cfg(feature = "editor")]
mod editing;
pub(crate) mod expr;
pub(crate) mod function;
pub(crate) mod gradient;
#[cfg(feature = "jit")]
pub(crate) mod jit;
mod outputs_line;
pub(crate) mod parser;
#[cfg(feature = "rules")]
pub(crate) mod rule;
pub(crate) mod single_precision;
#[cfg(feature = "steps")]
mod steps;
#[cfg(feature = "serde")]
pub(crate) mod stored;
#[cfg(feature = "serde")]
mod stored_loading;
pub(crate) mod system;
mod upgrade;
