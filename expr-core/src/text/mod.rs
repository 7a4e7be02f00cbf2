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

/// Positions by a few numbers packed into one. Each type of map is 6 kB of code, so this one serves
/// wherever every program needs one.
pub(crate) type Positions = alloc::collections::BTreeMap<[u32; 4], usize>;
