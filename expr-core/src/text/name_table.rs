//! A table that finds things by name.

use super::names::{is_ascii, key, spelling};
use alloc::{boxed::Box, collections::BTreeMap, string::String, vec::Vec};

/// Values by name, in the order of insertion.
#[derive(Clone, Debug)]
pub(crate) struct NameTable<T> {
    names: Names,
    values: Vec<T>,
}

/// The first few names are scanned, which is fastest for ordinary formulas. The rest go into an
/// ordered map, which no choice of names can slow down as it could a hash table.
#[derive(Clone, Debug)]
struct Names {
    spellings: Vec<String>,
    #[allow(clippy::box_collection, reason = "most tables have none, and then drop at no cost")]
    by_key: Option<Box<BTreeMap<String, usize>>>,
}

const SCANNED: usize = 16;

impl Names {
    #[inline(always)]
    fn scan(&self, name: &str) -> Option<usize> {
        // Names are short, so comparing in line beats a call to `memcmp`.
        let is_same = |known: &String| {
            known.len() == name.len() && known.bytes().zip(name.bytes()).all(|(a, b)| a == b)
        };
        self.spellings[..self.spellings.len().min(SCANNED)].iter().position(is_same)
    }

    fn position(&self, name: &str) -> Option<usize> {
        match self.scan(name) {
            None if self.by_key.is_some() || !is_ascii(name) => self.position_by_key(name),
            scanned => scanned,
        }
    }

    #[inline(never)]
    fn position_by_key(&self, name: &str) -> Option<usize> {
        let key = key(name);
        self.scan(&key).or_else(|| self.by_key.as_ref()?.get(&*key).copied())
    }

    fn in_another_case(&self, name: &str) -> Option<usize> {
        let mut name = key(name).into_owned();
        name.make_ascii_lowercase();
        [0, 1, name.len()].into_iter().find_map(|capitals| {
            name.get_mut(..capitals)?.make_ascii_uppercase();
            self.position(&name)
        })
    }

    fn push(&mut self, name: &str) {
        if self.spellings.len() >= SCANNED || !is_ascii(name) {
            return self.push_by_key(name);
        } else if self.spellings.is_empty() {
            self.spellings = Vec::with_capacity(SCANNED / 2);
        }
        self.spellings.push(name.into());
    }

    #[inline(never)]
    fn push_by_key(&mut self, name: &str) {
        self.by_key.get_or_insert_default().insert(key(name).into_owned(), self.spellings.len());
        self.spellings.push(spelling(name));
    }
}

impl<T> Default for NameTable<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> NameTable<T> {
    pub(crate) const fn new() -> Self {
        Self { names: Names { spellings: Vec::new(), by_key: None }, values: Vec::new() }
    }

    #[inline]
    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        if self.values.is_empty() { None } else { self.names.position(name) }
    }

    /// The position of the name in lower case, in upper case, or with a capital.
    pub(crate) fn in_another_case(&self, name: &str) -> Option<usize> {
        self.names.in_another_case(name)
    }

    #[inline]
    pub(crate) fn get(&self, name: &str) -> Option<&T> {
        self.values.get(self.position(name)?)
    }

    /// Adds a name that is not in the table, and returns its position.
    #[inline]
    pub(crate) fn push(&mut self, name: &str, value: T) -> usize {
        if self.values.is_empty() {
            self.values = Vec::with_capacity(SCANNED / 2);
        }
        self.names.push(name);
        self.values.push(value);
        self.values.len() - 1
    }

    /// The name's value, which starts as the default.
    pub(crate) fn entry(&mut self, name: &str) -> &mut T
    where
        T: Default,
    {
        let position = self.position(name).unwrap_or_else(|| self.push(name, T::default()));
        &mut self.values[position]
    }

    /// Adds a name, or replaces its value.
    pub(crate) fn set(&mut self, name: &str, value: T) {
        match self.position(name) {
            Some(position) => self.values[position] = value,
            None => _ = self.push(name, value),
        }
    }

    pub(crate) fn names(&self) -> &[String] {
        &self.names.spellings
    }

    pub(crate) fn values(&self) -> &[T] {
        &self.values
    }

    pub(crate) fn values_mut(&mut self) -> &mut [T] {
        &mut self.values
    }
}
