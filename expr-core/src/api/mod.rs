//! The public calls, and the macros' plan.

pub(crate) mod by_name;
mod check;
mod columns;
mod compiled;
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
pub(crate) mod parser;
pub(crate) mod plan;
pub(crate) mod plan_code;
mod recipe;
mod settings;
pub(crate) mod single;
#[cfg(feature = "steps")]
mod steps;
#[cfg(feature = "serde")]
pub(crate) mod stored;
#[cfg(feature = "serde")]
mod stored_text;
pub(crate) mod system;
