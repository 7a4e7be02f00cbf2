//! Rules: formulas over a program's own data.
//!
//! `names` and `compile` turn postfix into steps, and `check` gives each step a type. `interpret`
//! then runs them, or `rule!` writes them as Rust. Both call the functions in `operations`.

pub(crate) mod absence;
pub(crate) mod built;
mod check;
mod compared;
mod compile;
#[cfg(feature = "editor")]
pub(crate) mod complete;
pub(crate) mod context;
pub(crate) mod draft;
pub(crate) mod field;
mod flow;
pub(crate) mod function;
pub(crate) mod gap;
pub(crate) mod interpret;
#[cfg(feature = "json")]
mod json;
mod keys;
mod known;
mod literals;
pub(crate) mod load;
mod message;
mod mistake;
mod names;
pub(crate) mod operations;
#[cfg(feature = "regex")]
pub(crate) mod patterns;
mod plan;
mod repairs;
pub(crate) mod result;
mod review;
pub(crate) mod shape;
mod standard_types;
pub(crate) mod step;
#[cfg(feature = "serde")]
pub(crate) mod stored;
pub(crate) mod value;
mod vocabulary;
mod write;
