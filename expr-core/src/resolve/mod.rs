//! Turns postfix into a graph of real scalars.
//!
//! `outline` cuts a text into statements, `link` looks up their names, `order` sorts them, `doubts`
//! refuses what has two readings, and `expand` runs them on the `machine`. Definitions, vectors and
//! ranges end here, and so do complex numbers.

pub(crate) mod bracket_calls;
pub(crate) mod carets;
#[cfg(feature = "complex")]
pub(crate) mod complex;
pub(crate) mod doubts;
mod expand;
pub(crate) mod formula;
pub(crate) mod hints;
pub(crate) mod link;
mod machine;
pub(crate) mod mentions;
pub(crate) mod number;
mod operations;
pub(crate) mod order;
pub(crate) mod outline;
pub(crate) mod request;
pub(crate) mod scope;
pub(crate) mod step;
mod tables;
mod template;
mod vector_functions;
pub(crate) mod vectors;
