//! A table that finds things by name.

use super::names::{key, spelling};
use alloc::{collections::BTreeMap, string::String, vec::Vec};

/// So many plain names are scanned, which is fastest for ordinary formulas.
const SCANNED: usize = 16;

/// Values by name, in the order of insertion.
#[derive(Clone, Debug)]
pub struct NameTable<T> {
    names: Vec<String>,
    values: Vec<T>,
    /// The names that are not scanned. No choice of names can slow an ordered map down.
    by_key: BTreeMap<String, usize>,
}

impl<T> Default for NameTable<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> NameTable<T> {
    /// A table with no names.
    pub const fn new() -> Self {
        Self { names: Vec::new(), values: Vec::new(), by_key: BTreeMap::new() }
    }

    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        if self.names.is_empty() {
            return None;
        }
        let key = key(name);
        let scanned =
            self.names.iter().take(SCANNED).position(|known| known.bytes().eq(key.bytes()));
        scanned.or_else(|| self.by_key.get(&*key).copied())
    }

    /// The position of the name in lower case, with a capital, or in upper case.
    pub(crate) fn in_another_case(&self, name: &str) -> Option<usize> {
        let lower = key(name).to_ascii_lowercase();
        let mut capital = lower.clone();
        capital.get_mut(..1)?.make_ascii_uppercase();
        [&lower, &capital, &lower.to_ascii_uppercase()].iter().find_map(|it| self.position(it))
    }

    pub(crate) fn get(&self, name: &str) -> Option<&T> {
        self.values.get(self.position(name)?)
    }

    pub(crate) fn contains(&self, name: &str) -> bool {
        self.position(name).is_some()
    }

    /// Adds a name that is not in the table, and returns its position.
    pub(crate) fn push(&mut self, name: &str, value: T) -> usize {
        let position = self.names.len();
        if position < SCANNED && name.is_ascii() {
            self.names.push(name.into());
        } else {
            self.by_key.insert(key(name).into_owned(), position);
            self.names.push(spelling(name));
        }
        self.values.push(value);
        position
    }

    /// The name's value, which starts as the default.
    pub fn entry(&mut self, name: &str) -> &mut T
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
        &self.names
    }

    pub(crate) fn values(&self) -> &[T] {
        &self.values
    }

    pub(crate) fn values_mut(&mut self) -> &mut [T] {
        &mut self.values
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, &T)> {
        self.names.iter().map(String::as_str).zip(&self.values)
    }
}
