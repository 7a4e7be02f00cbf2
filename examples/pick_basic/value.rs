//! Pick's one type: a string, which may be read as a number or as a dynamic array.

use std::fmt;

const MARKS: [char; 3] = ['^', ']', '\\'];

pub struct Value(String);

impl Value {
    /// The empty string counts as zero.
    pub fn number(&self) -> Result<f64, String> {
        let digits = if self.0.is_empty() { "0" } else { &self.0 };
        digits.parse().map_err(|_| format!("{digits:?} is not a number"))
    }

    pub fn count(&self) -> Result<usize, String> {
        Ok(self.number()? as usize)
    }

    pub fn length(&self) -> usize {
        self.0.chars().count()
    }

    /// `S[start, length]`, counted from 1.
    pub fn substring(&self, start: usize, length: usize) -> Self {
        Self(self.0.chars().skip(start.saturating_sub(1)).take(length).collect())
    }

    /// `A<attribute, value, subvalue>`, counted from 1. An index of 0 takes the whole.
    pub fn extract(&self, indices: &[Self]) -> Result<Self, String> {
        let mut part = self.0.as_str();
        for (index, mark) in indices.iter().zip(MARKS) {
            if let Some(position) = index.count()?.checked_sub(1) {
                part = part.split(mark).nth(position).unwrap_or("");
            }
        }
        Ok(part.into())
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self(text.into())
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self(number.to_string())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
