//! Rules: formulas over a program's own data.
//!
//! `names` and `compile` turn postfix into steps, and `check` gives each step a type. `interpret`
//! then runs them, or `rule!` writes them as Rust. Both call the functions in `operations`.

pub(crate) mod built;
mod check;
mod compile;
#[cfg(feature = "editor")]
pub(crate) mod complete;
pub(crate) mod context;
pub(crate) mod field;
pub(crate) mod function;
pub(crate) mod interpret;
#[cfg(feature = "json")]
mod json;
mod literals;
pub(crate) mod load;
mod message;
mod mistake;
mod names;
pub(crate) mod operations;
mod plan;
pub(crate) mod result;
pub(crate) mod shape;
mod standard_types;
pub(crate) mod step;
pub(crate) mod value;
mod vocabulary;
mod write;
