//! The rule for column lengths, which every way to evaluate columns shares.

use crate::error::{Error, ErrorKind, counted, quoted};
use alloc::format;

/// Each column must have one value for each of the `rows`, or a single one for all of them.
#[inline]
pub(crate) fn check_lengths(
    columns: &[&[f64]],
    names: &[impl AsRef<str>],
    rows: usize,
) -> Result<(), Error> {
    match columns.iter().position(|column| column.len() != rows && column.len() != 1) {
        None => Ok(()),
        Some(odd) => Err(unequal(names[odd].as_ref(), columns[odd].len(), rows)),
    }
}

#[cold]
fn unequal(name: &str, length: usize, rows: usize) -> Error {
    let (name, length) = (quoted(name), counted(length, "value"));
    let cause = format!("the column for {name} has {length}, but the output has {rows}");
    Error::new(ErrorKind::ColumnLength, cause)
        .with_hint("a column has one value a row, or just one")
}

/// A checked column's value in a row.
#[inline(always)]
pub(crate) fn value_at(column: &[f64], row: usize) -> f64 {
    column[row.min(column.len() - 1)]
}
