//! Spans, characters and names: what every stage needs to know about text.

pub(crate) mod characters;
mod name_table;
pub(crate) mod names;
pub(crate) mod span;

pub use name_table::NameTable;

/// What shares immutable data. Processors with no atomics have no threads to share it between.
#[cfg(not(target_has_atomic = "ptr"))]
pub(crate) use alloc::rc::Rc as Shared;
#[cfg(target_has_atomic = "ptr")]
pub(crate) use alloc::sync::Arc as Shared;
