//! When two spellings are one name, and a table that finds things by name.

use crate::text::characters::{is_invisible, is_line_end, twin};
use alloc::{borrow::Cow, collections::BTreeMap, string::String, vec::Vec};
use unicode_normalization::UnicodeNormalization;

/// The form in which names are compared: spellings that look the same get the same key.
#[inline]
pub(crate) fn key(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { Cow::Borrowed(name) } else { Cow::Owned(unicode_key(name)) }
}

fn unicode_key(name: &str) -> String {
    name.chars().filter(|&c| !is_invisible(c)).map(twin).nfc().collect()
}

/// A name without the backticks that it may be written in.
#[inline]
pub(crate) fn bare(written: &str) -> &str {
    match written.as_bytes() {
        [b'`', .., b'`'] => &written[1..written.len() - 1],
        _ => written,
    }
}

/// Whether a name can stand between backticks.
pub(crate) fn can_be_quoted(name: &str) -> bool {
    let is_barred = |c: char| c == '`' || c.is_control() || is_line_end(c);
    name.contains(|c| !is_invisible(c)) && !name.contains(is_barred)
}

/// A token as it is shown back to the user: as spelled, less what cannot be seen.
pub(crate) fn spelling(token: &str) -> String {
    if token.is_ascii() { token.into() } else { token.replace(is_invisible, "") }
}

/// Values by name, in the order of insertion.
///
/// The first few names are scanned, which is fastest for ordinary formulas. The rest go into an
/// ordered map, which no choice of names can slow down as it could a hash table.
#[derive(Clone, Debug)]
pub(crate) struct NameTable<T> {
    names: Vec<String>,
    values: Vec<T>,
    index: BTreeMap<String, usize>,
}

const SCANNED: usize = 16;

impl<T> Default for NameTable<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> NameTable<T> {
    pub(crate) const fn new() -> Self {
        Self { names: Vec::new(), values: Vec::new(), index: BTreeMap::new() }
    }

    #[inline]
    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        if self.names.is_empty() {
            return None;
        }
        // Names are short, so comparing in line beats a call to `memcmp`.
        let is_same = |known: &String| known.len() == name.len() && known.bytes().eq(name.bytes());
        match self.names.iter().take(SCANNED).position(is_same) {
            None if !self.index.is_empty() || !name.is_ascii() => self.position_by_key(name),
            scanned => scanned,
        }
    }

    fn position_by_key(&self, name: &str) -> Option<usize> {
        let key = key(name);
        let scanned = self.names.iter().take(SCANNED).position(|known| *known == key);
        scanned.or_else(|| self.index.get(&*key).copied())
    }

    /// The position of the name in lower case, in upper case, or with a capital.
    pub(crate) fn in_another_case(&self, name: &str) -> Option<usize> {
        let mut name = key(name).to_ascii_lowercase();
        [0, 1, name.len()].into_iter().find_map(|capitals| {
            name.get_mut(..capitals)?.make_ascii_uppercase();
            self.position(&name)
        })
    }

    #[inline]
    pub(crate) fn get(&self, name: &str) -> Option<&T> {
        self.position(name).map(|position| &self.values[position])
    }

    /// Adds a name that is not in the table, and returns its position.
    pub(crate) fn push(&mut self, name: &str, value: T) -> usize {
        let position = self.names.len();
        let is_ascii = name.is_ascii();
        if position >= SCANNED || !is_ascii {
            self.index.insert(key(name).into_owned(), position);
        }
        if position == 0 {
            self.names = Vec::with_capacity(SCANNED / 2);
            self.values = Vec::with_capacity(SCANNED / 2);
        }
        self.names.push(if is_ascii { name.into() } else { spelling(name) });
        self.values.push(value);
        position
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
        &self.names
    }

    pub(crate) fn values(&self) -> &[T] {
        &self.values
    }

    pub(crate) fn values_mut(&mut self) -> &mut [T] {
        &mut self.values
    }
}
