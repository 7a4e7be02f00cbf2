//! Spans, characters and names: what every stage needs to know about text.

pub(crate) mod characters;
pub(crate) mod names;
pub(crate) mod span;
