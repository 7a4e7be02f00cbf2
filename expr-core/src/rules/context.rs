//! What one evaluation may spend, and where it keeps what it builds.

use super::absence::Absence;
use super::value::{Map, Value, Visit};
use crate::error::{Error, ErrorKind};
use alloc::vec::Vec;
use bumpalo::Bump;

/// How deeply lists and maps may nest where a value is compared or copied.
const DEEPEST: usize = 64;
/// The bytes of text that one step reads.
const BYTES_A_STEP: usize = 64;
/// The steps for each element of a list that is built.
pub(super) const ELEMENT_STEPS: usize = 4;

pub struct Context<'a> {
    pub(crate) arena: &'a Bump,
    limit: usize,
    left: usize,
}

impl<'a> Context<'a> {
    #[inline(always)]
    pub fn new(arena: &'a Bump, steps: usize) -> Self {
        Self { arena, limit: steps, left: steps }
    }

    #[inline(always)]
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Error> {
        match self.left.checked_sub(steps) {
            Some(left) => self.left = left,
            None => return Err(too_many_steps(self.limit)),
        }
        Ok(())
    }

    /// Fails if so many steps would be too many.
    #[inline(always)]
    pub(crate) fn foresee(&self, steps: usize) -> Result<(), Error> {
        if steps > self.left { Err(too_many_steps(self.limit)) } else { Ok(()) }
    }

    /// Pays for searching so many bytes of text, which may take them one by one.
    #[inline(always)]
    pub(crate) fn search(&mut self, bytes: usize) -> Result<(), Error> {
        self.scan(bytes.saturating_mul(4))
    }

    /// Pays for reading so many bytes of text.
    #[inline(always)]
    pub(crate) fn scan(&mut self, bytes: usize) -> Result<(), Error> {
        if bytes < BYTES_A_STEP { Ok(()) } else { self.spend(bytes / BYTES_A_STEP) }
    }

    /// Pays for finding a key in a map.
    #[inline(always)]
    pub(crate) fn look_up(&mut self, key: &str) -> Result<(), Error> {
        self.spend(1 + key.len() / BYTES_A_STEP)
    }

    /// Pays for visiting a part of a value, so many levels down.
    pub(crate) fn descend(&mut self, depth: usize) -> Result<(), Error> {
        if depth > DEEPEST {
            let cause = alloc::format!("a value nests past the limit of {DEEPEST} levels");
            return Err(Error::new(ErrorKind::LimitExceeded, cause));
        }
        self.spend(1)
    }

    pub(crate) fn text(&mut self, text: &str) -> Result<&'a str, Error> {
        self.spend(text.len())?;
        Ok(self.arena.alloc_str(text))
    }

    pub fn list(&mut self, values: &[Value<'a>]) -> Result<Value<'a>, Error> {
        self.spend(values.len() * ELEMENT_STEPS)?;
        Ok(Value::Values(self.arena.alloc_slice_copy(values)))
    }

    /// The first unknown in a list that the rule has made. The input's own lists have none.
    pub(crate) fn unknown_among(
        &mut self,
        elements: &[Value<'_>],
        depth: usize,
    ) -> Result<Option<Absence>, Error> {
        for element in elements {
            self.descend(depth)?;
            let unknown = match *element {
                Value::Values(inner) => self.unknown_among(inner, depth + 1)?,
                _ => element.absence().filter(|absence| !absence.is_null()),
            };
            if unknown.is_some() {
                return Ok(unknown);
            }
        }
        Ok(None)
    }

    /// A copy in the arena, of a value that lives less long.
    #[inline]
    pub(crate) fn keep<'b>(&mut self, value: Value<'b>, depth: usize) -> Result<Value<'a>, Error>
    where
        'a: 'b,
    {
        Ok(match value {
            Value::Absent(absence) => Value::Absent(absence),
            Value::Bool(value) => Value::Bool(value),
            Value::Integer(value) => Value::Integer(value),
            Value::Float(value) => Value::Float(value),
            Value::Text(text) => Value::Text(self.text(text)?),
            _ => self.keep_parts(value, depth + 1)?,
        })
    }

    fn keep_parts<'b>(&mut self, value: Value<'b>, depth: usize) -> Result<Value<'a>, Error>
    where
        'a: 'b,
    {
        self.descend(depth)?;
        if let Some(items) = value.items() {
            self.spend(items.length().saturating_mul(ELEMENT_STEPS))?;
            let values = self.arena.alloc_slice_fill_copy(items.length(), Value::NULL);
            for (index, slot) in values.iter_mut().enumerate() {
                *slot = self.keep(items.at(index, self.arena), depth)?;
            }
            return Ok(Value::Values(values));
        }
        let mut entries = Vec::new();
        value.try_entries(self.arena, |key, value| {
            self.spend(ELEMENT_STEPS)?;
            entries.push((self.text(key)?, self.keep(value, depth)?));
            Ok::<(), Error>(())
        })?;
        entries.sort_by_key(|&(key, _)| key);
        Ok(Value::Map(self.arena.alloc(Sorted(self.arena.alloc_slice_copy(&entries)))))
    }
}

#[cold]
fn too_many_steps(limit: usize) -> Error {
    let cause = alloc::format!("the rule takes more than the limit of {limit} steps");
    Error::new(ErrorKind::LimitExceeded, cause).with_hint("`Parser::max_rule_steps` raises it")
}

/// A map in the arena.
struct Sorted<'a>(&'a [(&'a str, Value<'a>)]);

impl Map for Sorted<'_> {
    fn length(&self) -> usize {
        self.0.len()
    }

    fn find<'a>(&'a self, key: &str, _: &'a Bump) -> Option<Value<'a>> {
        Some(self.0[self.0.binary_search_by_key(&key, |&(key, _)| key).ok()?].1)
    }

    fn visit<'a>(&'a self, _: &'a Bump, visit: Visit<'a, '_>) {
        self.0.iter().all(|&(key, value)| visit(key, value));
    }
}
