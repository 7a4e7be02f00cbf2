//! A table that finds things by name.

use super::Positions;
use super::names::{is_ascii, key, spelling, with_capitals};
use alloc::{boxed::Box, string::String, vec::Vec};

/// Values by name, in the order of insertion.
#[derive(Clone, Debug)]
pub struct NameTable<T> {
    names: Names,
    values: Vec<T>,
}

/// The first few names are scanned, which is fastest for ordinary formulas. The rest go into an
/// ordered map, which no choice of names can slow down as it could a hash table.
#[derive(Clone, Debug)]
struct Names {
    spellings: Vec<String>,
    by_key: Option<Box<Keys>>,
}

/// A tree in which each step is twelve bytes of a key. Its last, shorter step leads to the position.
#[derive(Clone, Debug, Default)]
struct Keys(Positions);

impl Keys {
    const STEP: usize = 12;

    fn get(&self, key: &str) -> Option<usize> {
        let mut node = 0;
        for start in (0..=key.len()).step_by(Self::STEP) {
            node = *self.0.get(&Self::step(node, &key.as_bytes()[start..]))?;
        }
        Some(node)
    }

    fn insert(&mut self, key: &str, position: usize) {
        let mut node = 0;
        for start in (0..=key.len()).step_by(Self::STEP) {
            let is_last = key.len() - start < Self::STEP;
            let new = if is_last { position } else { self.0.len() + 1 };
            let next = self.0.entry(Self::step(node, &key.as_bytes()[start..])).or_insert(new);
            node = if is_last { core::mem::replace(next, new) } else { *next };
        }
    }

    /// Unused bytes are 0xFF, which no text holds.
    fn step(node: usize, rest: &[u8]) -> [u32; 4] {
        let bytes =
            rest.iter().take(Self::STEP).fold(u128::MAX, |all, &byte| all << 8 | u128::from(byte));
        [node as u32, bytes as u32, (bytes >> 32) as u32, (bytes >> 64) as u32]
    }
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

    #[inline(never)]
    fn position(&self, name: &str) -> Option<usize> {
        self.position_in_line(name)
    }

    #[inline(always)]
    fn position_in_line(&self, name: &str) -> Option<usize> {
        match self.scan(name) {
            None if self.by_key.is_some() || !is_ascii(name) => self.position_by_key(name),
            scanned => scanned,
        }
    }

    #[inline(never)]
    fn position_by_key(&self, name: &str) -> Option<usize> {
        let key = key(name);
        self.scan(&key).or_else(|| self.by_key.as_ref()?.get(&key))
    }

    fn in_another_case(&self, name: &str) -> Option<usize> {
        let name = key(name);
        // Most tables hold no other spelling, which shows with no allocation.
        let is_other = |known: &String| known.eq_ignore_ascii_case(&name);
        if self.by_key.is_none() && !self.spellings.iter().any(is_other) {
            return None;
        }
        [0, 1, name.len()]
            .iter()
            .find_map(|&capitals| self.position(&with_capitals(&name, capitals)))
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
        self.by_key.get_or_insert_default().insert(&key(name), self.spellings.len());
        self.spellings.push(spelling(name));
    }
}

impl<T> Default for NameTable<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> NameTable<T> {
    /// A table with no names.
    pub const fn new() -> Self {
        Self { names: Names { spellings: Vec::new(), by_key: None }, values: Vec::new() }
    }

    #[inline]
    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        if self.values.is_empty() { None } else { self.names.position(name) }
    }

    /// The same without a call, for the hottest place.
    #[inline(always)]
    pub(crate) fn position_in_line(&self, name: &str) -> Option<usize> {
        self.names.position_in_line(name)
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
        &self.names.spellings
    }

    pub(crate) fn values(&self) -> &[T] {
        &self.values
    }

    pub(crate) fn values_mut(&mut self) -> &mut [T] {
        &mut self.values
    }
}
