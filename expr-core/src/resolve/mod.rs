//! Turns postfix into a graph of real scalars.
//!
//! `outline` cuts a text into statements, `link` looks up their names, `order` sorts them, and
//! `expand` runs them on the `machine`. Definitions, vectors and ranges end here, and so do complex
//! numbers. A bare formula with its `let`s takes `one_pass`, and plain arithmetic a `shortcut`.

#[cfg(feature = "complex")]
pub(crate) mod complex;
mod expand;
pub(crate) mod formula;
pub(crate) mod hints;
mod link;
mod machine;
mod number;
pub(crate) mod one_pass;
mod operations;
mod order;
pub(crate) mod outline;
pub(crate) mod request;
pub(crate) mod scope;
pub(crate) mod shortcut;
mod step;
mod template;
mod vectors;
mod warnings;

pub(crate) use warnings::Warnings;
