//! What stands behind the public types: a parser's settings, how a formula came about, and the
//! programs that run it.

pub(crate) mod columns;
pub(crate) mod compiled;
pub(crate) mod recipe;
pub(crate) mod settings;
